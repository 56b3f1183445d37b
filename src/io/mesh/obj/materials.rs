//! The `.mtl` files of an OBJ file. Their text is kept whole, and a material's plain colour goes to its faces.

use std::collections::BTreeMap;
use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::field::{Field, Role, Site};
use crate::io::input::Input;
use crate::io::linked::resolve;
use crate::io::listed_fields::ListedFields;
use crate::io::mesh::appearance::field_of;
use crate::io::tags::Tags;
use crate::io::text::{lower, parse_float, quoted, text_of};
use crate::io::{ReadOptions, Written, write_whole};
use crate::primitives::TryGrow;
use crate::{Cells, Result};

/// The values on the whole data set that hold the text of a library.
const TEXT: &str = "mtl file";
/// The most libraries of one file that are read, and the most bytes of all of them.
const MOST_LIBRARIES: usize = 64;
const MOST_BYTES: usize = 16 << 20;

/// Red, green, blue and opacity, from 0 to 1.
pub(super) type Colour = [f64; 4];

#[derive(Default)]
struct Material {
    diffuse: Option<[f64; 3]>,
    opacity: Option<f64>,
    /// Whether an image gives its colour.
    is_textured: bool,
}

impl Material {
    fn colour(&self) -> Option<Colour> {
        let [red, green, blue] = self.diffuse.filter(|_| !self.is_textured)?;
        Some([red, green, blue, self.opacity.unwrap_or(1.0)])
    }
}

/// The keyword of each line of a library, in lower case, and the rest of the line.
fn statements(text: &[u8]) -> impl Iterator<Item = (String, &[u8])> {
    text.split(|byte| matches!(byte, b'\n' | b'\r')).filter_map(|line| {
        let line = line.trim_ascii();
        let (keyword, rest) = line.split_at(line.iter().position(u8::is_ascii_whitespace)?);
        Some((lower(keyword), rest.trim_ascii()))
    })
}

/// The materials of some libraries, by name. Of two with one name, the first counts.
fn materials(texts: &[&[u8]]) -> FxHashMap<String, Material> {
    let mut listed = Vec::<(String, Material)>::new();
    for (keyword, rest) in texts.iter().copied().flat_map(statements) {
        let words = rest.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
        let mut shares = words.map_while(parse_float).take_while(|x| x.is_finite());
        let mut share = || shares.next().map(|x| x.clamp(0.0, 1.0));
        match (keyword.as_str(), listed.last_mut().map(|last| &mut last.1)) {
            ("newmtl", _) => listed.push((text_of(rest).into(), Material::default())),
            // One number is a grey.
            ("kd", Some(own)) => {
                own.diffuse =
                    share().map(|red| [red, share().unwrap_or(red), share().unwrap_or(red)]);
            }
            ("d", Some(own)) => own.opacity = share(),
            ("map_kd", Some(own)) => own.is_textured = true,
            _ => {}
        }
    }
    listed.into_iter().rev().collect()
}

/// The text of the library that the OBJ file at `from` calls `name`, if that is one.
fn open(from: &Path, name: &[u8], most: usize) -> Option<Vec<u8>> {
    let path = resolve(from, &text_of(name)).ok()?;
    let is_named = path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("mtl"));
    if !is_named || path.metadata().ok()?.len() > most as u64 {
        return None;
    }
    let mut input = Input::open(&path, &ReadOptions::new().max_unpacked(most)).ok()?;
    input.decode().ok().map(|()| input.bytes)
}

/// The texts of the libraries that the `mtllib` statements of the file at `from` name, as far as they are there.
pub(super) fn open_all(from: &Path, statements: &[&[u8]]) -> Vec<Vec<u8>> {
    let mut seen = FxHashSet::default();
    // A statement has one name with spaces, or several.
    let names = statements
        .iter()
        .flat_map(|&all| std::iter::once(all).chain(all.split(u8::is_ascii_whitespace)));
    let mut room = MOST_BYTES;
    let mut texts = Vec::new();
    for name in names.filter(|name| seen.insert(*name)).take(MOST_LIBRARIES) {
        if let Some(text) = open(from, name, room).filter(|text| !text.is_empty()) {
            room = room.saturating_sub(text.len());
            texts.push(text);
        }
    }
    texts
}

/// Keeps the `texts` of the libraries. Unless the vertices have colours, the faces get those of their materials.
pub(super) fn keep(
    texts: &[Vec<u8>],
    used: &Tags,
    cells: &Cells,
    fields: &mut ListedFields,
) -> Result<()> {
    texts.iter().try_for_each(|text| fields.keep_text(TEXT, text))?;
    if texts.is_empty() || fields.nodes.iter().any(|field| field.role() == Some(Role::Colour)) {
        return Ok(());
    }
    let materials = materials(&Vec::from_iter(texts.iter().map(Vec::as_slice)));
    let mut by_label: FxHashMap<i64, Option<Colour>> = FxHashMap::default();
    for (_, id, name) in &used.names {
        by_label.insert(*id, materials.get(name).and_then(Material::colour));
    }
    let is_opaque = materials.values().filter_map(Material::colour).all(|own| own[3] == 1.0);
    let components = if is_opaque { 3 } else { 4 };
    let mut faces = Vec::new();
    let mut values = Vec::new();
    for (run, id) in &used.runs {
        // A material whose name is a number has that as its label.
        let numbered = || materials.get(&id.to_string()).and_then(Material::colour);
        let Some(colour) = *by_label.entry(*id).or_insert_with(numbered) else { continue };
        for face in run.clone().filter(|&element| cells.get(element).0.dimension() == 2) {
            faces.try_push(face)?;
            values.try_extend_from_slice(&colour[..components])?;
        }
    }
    if !faces.is_empty() {
        fields.on_elements(field_of(Role::Colour, components, values)?.on_cells(&faces)?);
    }
    Ok(())
}

/// The text of a library, if a field is what [`keep`] made of one.
pub(super) fn text_in(field: &Field) -> Option<&[u8]> {
    field.as_slice().filter(|_| field.site() == Site::Whole && field.name().starts_with(TEXT))
}

/// The library for the OBJ file at `path`: the kept `texts`, and a material for each of the `colours`
/// that they lack. Gives its name, unless the `named` libraries lie there already and hold all that.
pub(super) fn write(
    path: &Path,
    named: &[&[u8]],
    texts: &[&[u8]],
    colours: &BTreeMap<String, Colour>,
    written: &mut Written,
) -> Result<Option<String>> {
    let known = materials(texts);
    let mut added = String::new();
    for (name, [red, green, blue, opacity]) in colours.iter().filter(|it| !known.contains_key(it.0))
    {
        added += &format!("newmtl {name}\nKd {red} {green} {blue}\nd {opacity}\n");
    }
    if added.is_empty() && (texts.is_empty() || open_all(path, named) == texts) {
        return Ok(None);
    }
    let parts = texts.iter().copied().chain([added.as_bytes()]).filter(|part| !part.is_empty());
    let library = Vec::from_iter(parts).join(&b'\n');
    let is_image = |keyword: &str| keyword.starts_with("map_") || keyword == "bump";
    let is_there = |rest: &[u8]| {
        let last = rest.rsplit(u8::is_ascii_whitespace).next().unwrap_or_default();
        [rest, last].iter().any(|name| resolve(path, &text_of(name)).is_ok())
    };
    if let Some((_, image)) = statements(&library).find(|it| is_image(&it.0) && !is_there(it.1)) {
        written.leave_out(format!("the images that its materials name, such as {}", quoted(image)));
    }

    // A library of that name may belong to another file, so only its like is taken over.
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let stem = stem.replace(|letter: char| letter.is_whitespace() || "#\\".contains(letter), "_");
    let mut name = format!("{stem}.mtl");
    for number in 2.. {
        let target = path.with_file_name(&name);
        if target.symlink_metadata().is_err() {
            write_whole(target, |out| Ok(out.write_all(&library)?))?;
            break;
        }
        if open(path, name.as_bytes(), library.len()).is_some_and(|there| there == library) {
            break;
        }
        name = format!("{stem}_{number}.mtl");
    }
    Ok(Some(name))
}
