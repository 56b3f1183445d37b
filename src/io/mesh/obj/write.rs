//! Writes OBJ.

use std::collections::BTreeMap;
use std::path::Path;

use rustc_hash::FxHashMap;

use super::LIBRARY;
use super::materials::{self, Colour};
use crate::Result;
use crate::field::{Field, GAP, Role, Site};
use crate::io::label_array::LabelArray;
use crate::io::mesh::appearance::{colour, first_in_role, is_text, plays};
use crate::io::mesh::writable::Mesh;
use crate::io::text::{Output, Scalar};
use crate::io::{Format, Written};
use crate::primitives::{TryGrow, arrays};

/// OBJ has no header, so this comment tells an empty complex from a file that holds no OBJ.
pub(super) const EMPTY: &str = "# An empty complex";

pub(crate) fn holds(field: &Field) -> bool {
    let is_texture =
        field.role() == Some(Role::TextureCoordinates) && (2..=3).contains(&field.components());
    match field.site() {
        Site::Points => is_texture || plays(field, Role::Normal) || plays(field, Role::Colour),
        Site::Corners(2) => is_texture || plays(field, Role::Normal),
        Site::Elements(2) => plays(field, Role::Normal) || plays(field, Role::Colour),
        _ => is_text(field, LIBRARY) || materials::text_in(field).is_some(),
    }
}

/// A field as `vt` or `vn` statements.
struct Table<'a> {
    field: &'a Field,
    /// The statement of each tuple, or a gap if it is missing.
    rows: Vec<u32>,
}

impl<'a> Table<'a> {
    /// Writes a statement for each point, or else for each distinct tuple.
    fn write(out: &mut Output, keyword: &str, field: &'a Field) -> Result<Self> {
        let tuple = |i: usize| {
            (0..field.components()).map(move |k| field.values().real(i * field.components() + k))
        };
        let is_missing = |i: usize| tuple(i).any(f64::is_nan);
        let mut rows = arrays::filled(GAP, field.len())?;
        let mut listed = Vec::new();
        let mut known = FxHashMap::default();
        for (i, row) in rows.iter_mut().enumerate() {
            let fresh = listed.len() as u32;
            let mut key = [0; 3];
            key.iter_mut().zip(tuple(i)).for_each(|(bits, x)| *bits = x.to_bits());
            let own = if field.site() == Site::Points {
                fresh
            } else {
                *known.entry(key).or_insert(fresh)
            };
            if own == fresh {
                listed.try_push(i)?;
            }
            *row = if is_missing(i) { GAP } else { own };
        }
        out.each(listed.len(), |out, row| {
            out.text(keyword);
            if is_missing(listed[row]) {
                out.reals(Scalar::F64, &[0.0; 3][..field.components()]).end();
            } else {
                out.tuple(field, listed[row]).end();
            }
        })?;
        Ok(Self { field, rows })
    }

    fn row(&self, mesh: &Mesh, element: usize, vertex: u32) -> Option<u32> {
        Some(self.rows[mesh.tuple_at(self.field, element, vertex)?]).filter(|&row| row != GAP)
    }
}

/// Writes the vertices of a face, with their rows in the tables that have one for each of them.
fn write_corners(
    out: &mut Output,
    mesh: &Mesh,
    tables: &[Option<Table>; 2],
    face: usize,
    nodes: &[u32],
) {
    let is_whole =
        |table: &&Table| nodes.iter().all(|&vertex| table.row(mesh, face, vertex).is_some());
    let tables = tables.each_ref().map(|table| table.as_ref().filter(is_whole));
    let slashes = tables.iter().rposition(Option::is_some).map_or(0, |last| last + 1);
    out.text("f");
    for &vertex in nodes {
        out.text(" ").integer(vertex + 1);
        for table in &tables[..slashes] {
            out.text("/");
            if let Some(row) = table.and_then(|table| table.row(mesh, face, vertex)) {
                out.integer(row + 1);
            }
        }
    }
    out.text("\n");
}

/// The colour of each material, unless some faces with a colour have none, or two colours share one.
fn colours_of(mesh: &Mesh, labels: &LabelArray, field: &Field) -> Option<BTreeMap<String, Colour>> {
    let mut colours = BTreeMap::new();
    for face in (0..mesh.cells.len()).filter(|&element| mesh.cells.get(element).0.dimension() == 2)
    {
        let own = colour(field, face);
        if !own[0].is_nan() {
            let &(_, id) = mesh.labels(labels, face).first()?;
            (*colours.entry(id).or_insert(own) == own).then_some(())?;
        }
    }
    Some(colours.into_iter().map(|(id, own)| (spelled("usemtl", labels, 2, id), own)).collect())
}

/// Names the libraries of materials, and writes one beside `path` if it is needed there.
fn write_libraries(
    out: &mut Output,
    mesh: &Mesh,
    labels: Option<&LabelArray>,
    path: Option<&Path>,
    written: &mut Written,
) -> Result<()> {
    let whole = &mesh.columns.whole;
    let names = whole.iter().filter(|field| is_text(field, LIBRARY));
    let mut names = Vec::from_iter(names.filter_map(Field::as_slice));
    let texts = Vec::from_iter(whole.iter().filter_map(materials::text_in));
    let field = first_in_role(&mesh.columns.elements, Role::Colour, written);
    let colours = path.and_then(|_| colours_of(mesh, labels?, field?));
    if let (Some(field), None) = (field, &colours) {
        written.leave_out(format!("{} on faces", field.description()));
    }
    let colours = colours.unwrap_or_default();
    let own = path.map(|path| materials::write(path, &names, &texts, &colours, written));
    let own = own.transpose()?.flatten();
    if let Some(own) = &own {
        names = vec![own.as_bytes()];
    }
    names.iter().for_each(|name| _ = out.text(LIBRARY).text(" ").bytes(name).text("\n"));
    Ok(())
}

/// `path` is the name of the file that `out` fills, if others may lie beside it.
pub(crate) fn write(
    out: &mut Output,
    mesh: &Mesh,
    path: Option<&Path>,
    written: &mut Written,
) -> Result<()> {
    if out.total(mesh.points.len())? == 0 {
        out.text(EMPTY).text("\n");
    }
    // Objects and materials that came by name go back to their statements, and one more array is the groups.
    let mut arrays: Vec<_> = mesh.regions.arrays.iter().collect();
    let mut statements: Vec<(&str, &LabelArray)> = Vec::new();
    for (keyword, array) in [("o", "object"), ("usemtl", "material")] {
        let single = |labels: &LabelArray| {
            labels.pairs.values().all(|pairs| pairs.windows(2).all(|two| two[0].0 != two[1].0))
        };
        let found = arrays
            .iter()
            .position(|labels| labels.array == array && !labels.names.is_empty() && single(labels));
        statements.extend(found.map(|at| (keyword, arrays.remove(at))));
    }
    statements.extend(arrays.first().map(|&labels| ("g", labels)));
    written.left_out(Format::Obj, arrays.iter().skip(1).map(|labels| labels.array.as_str()));

    let columns = &mesh.columns;
    let materials = statements.iter().find(|(keyword, _)| *keyword == "usemtl");
    write_libraries(out, mesh, materials.map(|statement| statement.1), path, written)?;
    let colours = first_in_role(&columns.points, Role::Colour, written);
    mesh.each_point(out, |out, i, point| {
        out.text("v ").reals(Scalar::F64, &point);
        match colours {
            Some(field) if field.values().is_integer() => {
                out.reals(Scalar::F64, &colour(field, i)[..field.components()])
            }
            Some(field) if !colour(field, i)[0].is_nan() => out.tuple(field, i),
            _ => out,
        }
        .end();
    })?;
    let mut tables = [None, None];
    for (table, (keyword, role)) in
        tables.iter_mut().zip([("vt ", Role::TextureCoordinates), ("vn ", Role::Normal)])
    {
        let all = columns.corners.iter().chain(&columns.points).chain(&columns.elements);
        let field = first_in_role(all, role, written);
        *table = field.map(|field| Table::write(out, keyword, field)).transpose()?;
    }
    mesh.each_element(out, |out, element, shape, nodes| {
        for (keyword, labels) in &statements {
            write_change(out, mesh, keyword, labels, element);
        }
        if shape.dimension() == 2 && tables.iter().any(Option::is_some) {
            return write_corners(out, mesh, &tables, element, nodes);
        }
        out.text(["p ", "l ", "f "][shape.dimension()]).wholes(Scalar::U32, nodes, 1).end();
    })
}

/// Names the labels of an element in a statement, if the one before it has others.
fn write_change(out: &mut Output, mesh: &Mesh, keyword: &str, labels: &LabelArray, element: usize) {
    let dimension = |element: usize| mesh.cells.get(element).0.dimension();
    let own = mesh.labels(labels, element);
    let before = if element == 0 { &[] } else { mesh.labels(labels, element - 1) };
    let same_ids = own.iter().map(|pair| pair.1).eq(before.iter().map(|pair| pair.1));
    // A label may have another name in another dimension.
    if same_ids && (own.is_empty() || dimension(element) == dimension(element - 1)) {
        return;
    }
    out.text(keyword);
    if own.is_empty() && keyword == "g" {
        out.text(" default");
    }
    for &(_, id) in own {
        out.text(" ").text(&spelled(keyword, labels, dimension(element), id));
    }
    out.text("\n");
}

/// A label as the statement with this `keyword` has it.
fn spelled(keyword: &str, labels: &LabelArray, dimension: usize, id: i64) -> String {
    let breaks = |letter: char| {
        letter.is_control() || letter == '\\' || letter.is_whitespace() && keyword == "g"
    };
    match labels.names.get(&(dimension, id)) {
        Some(name) => format!(" {}", name.replace(breaks, "_")).replace(" #", " _").trim().into(),
        None => id.to_string(),
    }
}
