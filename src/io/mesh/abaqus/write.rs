//! Writes a flat deck: nodes, elements, a set for each region, and a distribution for each field.

use std::collections::BTreeMap;
use std::fmt::Write;

use rustc_hash::FxHashSet;

use super::NODE_SET;
use super::types::name_of;
use crate::Result;
use crate::field::{Field, Site};
use crate::io::Written;
use crate::io::mesh::elements::Element;
use crate::io::mesh::writable::Mesh;
use crate::io::text::Output;
use crate::primitives::{TryCollect, TryGrow};

/// The most integers, and the most real numbers, on a line.
const INTEGERS: usize = 16;
const REALS: usize = 8;
/// The most characters of a number that Abaqus and CalculiX read.
const WIDEST: usize = 20;

pub(crate) fn holds(field: &Field) -> bool {
    matches!(field.site(), Site::Points | Site::Elements(1..))
}

pub(crate) fn write(out: &mut Output, mesh: &Mesh, written: &mut Written) -> Result<()> {
    let dimension = mesh.points.dimension().max(2);
    out.text("*HEADING\nWritten by topoblas\n*NODE\n");
    mesh.each_point(out, |out, i, point| {
        point[..dimension]
            .iter()
            .fold(out.integer(i + 1), |out, &x| real(out.text(", "), x))
            .text("\n");
    })?;
    if mesh.points.coordinates().iter().any(|&x| is_too_wide(x)) {
        let warning =
            format!("coordinates were rounded to the {WIDEST} characters that Abaqus reads");
        written.warnings.push(warning);
    }

    // Single vertices come last, and are no elements.
    let elements = mesh.cells.len() - mesh.count(0);
    let kind =
        |element: usize| mesh.element(element).map(|kind| (kind, mesh.cells.get(element).1.len()));
    mesh.each_element(out, |out, element, _, nodes| {
        let Some((own, _)) = kind(element).filter(|kind| kind.0 != Element::Vertex) else { return };
        if element == 0 || kind(element - 1) != kind(element) {
            out.text("*ELEMENT, TYPE=").text(&name_of(own, nodes.len(), dimension == 2)).text("\n");
        }
        out.integer(element + 1);
        let nodes = match (own, nodes) {
            (Element::Edge, &[start, end, middle]) => &[start, middle, end],
            _ => nodes,
        };
        for (k, node) in (1..).zip(nodes) {
            out.text(if k % INTEGERS == 0 { ",\n" } else { ", " }).integer(u64::from(*node) + 1);
        }
        out.text("\n");
    })?;

    let mut names = Names::default();
    write_regions(out, mesh, &mut names)?;
    for field in &mesh.columns.points {
        match field.name().strip_prefix(NODE_SET).zip(field.as_slice::<u8>()) {
            Some((name, marks)) if field.components() == 1 => {
                let members = (0..).zip(marks).filter(|entry| *entry.1 != 0).map(|entry| entry.0);
                write_set(out, "NSET", &names.fresh("NSET", name), &members.try_vec()?)?;
            }
            _ => write_distribution(out, field, "NODE", field.len(), &mut names)?,
        }
    }
    for field in &mesh.columns.elements {
        write_distribution(out, field, "ELEMENT", elements, &mut names)?;
    }
    Ok(())
}

fn is_too_wide(value: f64) -> bool {
    ryu::Buffer::new().format(value).len() > WIDEST
}

/// Exactly if that fits, and otherwise with as many digits as do.
fn real<'a, 'b>(out: &'a mut Output<'b>, value: f64) -> &'a mut Output<'b> {
    if !is_too_wide(value) {
        return out.text(ryu::Buffer::new().format(value));
    }
    let mut spellings = (0..17).rev().map(|digits| format!("{value:.digits$e}"));
    out.text(&spellings.find(|text| text.len() <= WIDEST).unwrap_or_default())
}

/// The names in use for each keyword. Abaqus ignores their letter case.
#[derive(Default)]
struct Names(FxHashSet<(&'static str, String)>);

impl Names {
    /// `name` as a parameter, with what could end it as `%XX`.
    fn fresh(&mut self, keyword: &'static str, name: &str) -> String {
        let mut plain = String::new();
        for byte in name.bytes() {
            if byte.is_ascii_graphic() && !b"%\",=*.".contains(&byte) || byte == b' ' {
                plain.push(byte.into());
            } else {
                _ = write!(plain, "%{byte:02X}");
            }
        }
        let mut candidates =
            (1..).map(|n| if n == 1 { plain.clone() } else { format!("{plain}_{n}") });
        let name = candidates.find(|name| self.0.insert((keyword, name.to_uppercase())));
        let name = name.unwrap_or_default();
        let is_bare =
            name.starts_with(|first: char| first.is_ascii_alphabetic()) && !name.contains(' ');
        if is_bare { name } else { format!("\"{name}\"") }
    }
}

/// Labels on vertices become sets of nodes, and the others sets of elements.
fn write_regions(out: &mut Output, mesh: &Mesh, names: &mut Names) -> Result<()> {
    for labels in mesh.regions.arrays.iter() {
        let mut sets = BTreeMap::<_, Vec<u32>>::new();
        for element in 0..mesh.cells.len() {
            let (shape, words) = mesh.cells.get(element);
            let p = shape.dimension();
            for &(_, id) in mesh.labels(labels, element) {
                let key = (p == 0, id, labels.names.get(&(p, id)));
                sets.entry(key).or_default().try_push(if p == 0 {
                    words[0]
                } else {
                    element as u32
                })?;
            }
        }
        for ((is_of_nodes, id, name), members) in sets {
            let keyword = if is_of_nodes { "NSET" } else { "ELSET" };
            let name = name.cloned().unwrap_or_else(|| format!("{}_{id}", labels.array));
            write_set(out, keyword, &names.fresh(keyword, &name), &members)?;
        }
    }
    Ok(())
}

fn write_set(out: &mut Output, keyword: &str, name: &str, members: &[u32]) -> Result<()> {
    out.text(&format!("*{keyword}, {keyword}={name}\n"));
    out.each(members.len(), |out, i| {
        let ends_line = (i + 1) % INTEGERS == 0 || i + 1 == members.len();
        out.integer(u64::from(members[i]) + 1).text(if ends_line { "\n" } else { ", " });
    })
}

/// Writes the first `count` tuples, but for those that are missing.
fn write_distribution(
    out: &mut Output,
    field: &Field,
    location: &str,
    count: usize,
    names: &mut Names,
) -> Result<()> {
    let components = field.components();
    let table = names.fresh("TABLE", &format!("table_{}", names.0.len()));
    out.text(&format!("*DISTRIBUTION TABLE, NAME={table}\n"));
    for line in vec!["RATIO"; components].chunks(REALS) {
        out.text(&line.join(", ")).text("\n");
    }
    let name = names.fresh("DISTRIBUTION", field.name());
    out.text(&format!("*DISTRIBUTION, NAME={name}, LOCATION={location}, TABLE={table}\n"));
    out.each(count, |out, i| {
        let tuple = (i * components..(i + 1) * components).map(|k| field.values().real(k));
        if tuple.clone().all(f64::is_nan) {
            return;
        }
        out.integer(i + 1);
        for (k, value) in (1..).zip(tuple) {
            real(out.text(if k % REALS == 0 { ",\n" } else { ", " }), value);
        }
        out.text("\n");
    })
}
