//! Writes a `.node` and an `.ele` file, whichever of them is named.

use std::path::Path;

use super::{MARKERS, NAMES, companion};
use crate::field::{Field, Site, quoted_name};
use crate::io::format::extension;
use crate::io::mesh::components::{column_names, names_comment, word_for};
use crate::io::mesh::elements::Element;
use crate::io::mesh::writable::Mesh;
use crate::io::tags::MOST_REGIONS;
use crate::io::text::Output;
use crate::io::text::Scalar::{F64, I64};
use crate::io::{Written, write_whole};
use crate::{Error, Result};

pub(crate) fn holds(field: &Field) -> bool {
    matches!(field.site(), Site::Points | Site::Elements(_))
}

/// `path` is the name of the file that `out` fills. Under any other than the two, the elements follow the nodes.
pub(crate) fn write(
    out: &mut Output,
    mesh: &Mesh,
    path: &Path,
    written: &mut Written,
) -> Result<()> {
    let kind = if mesh.count(3) > 0 { Element::Tetrahedron } else { Element::Triangle };
    let size = if mesh.cells.is_empty() { 4 } else { mesh.cells.get(0).1.len() };
    let is_other = |&i: &usize| mesh.element(i) != Some(kind) || mesh.cells.get(i).1.len() != size;
    let others = (0..mesh.cells.len()).filter(is_other).count();
    if others > 0 || extension(path) == "face" {
        return Err(Error::unsupported(format!(
            "TetGen cannot hold this complex, so nothing was written: its .ele file has only \
             tetrahedra or only triangles, and {others} other cells would be lost; write .msh or .vtu"
        )));
    }
    let Some(other) = companion(path) else {
        return write_nodes(out, mesh).and_then(|()| write_elements(out, mesh, size, written));
    };
    write_whole(other, |sink| {
        let mut beside = Output::new(sink);
        if extension(path) == "node" {
            write_nodes(out, mesh)?;
            write_elements(&mut beside, mesh, size, written)?;
        } else {
            write_nodes(&mut beside, mesh)?;
            write_elements(out, mesh, size, written)?;
        }
        out.finish().and_then(|()| beside.finish())
    })
}

fn write_nodes(out: &mut Output, mesh: &Mesh) -> Result<()> {
    let is_marker = |field: &&Field| {
        field.name() == MARKERS && field.components() == 1 && field.values().is_integer()
    };
    let (markers, attributes): (Vec<_>, Vec<_>) = mesh.columns.points.iter().partition(is_marker);
    let names: Vec<_> = attributes.iter().flat_map(|field| column_names(field)).collect();
    let dimension = mesh.points.dimension().max(2);
    out.text(&names_comment(NAMES, &names));
    out.text(&format!("{} {dimension} {} {}\n", mesh.points.len(), names.len(), markers.len()));
    mesh.each_point(out, |out, i, point| {
        out.whole(I64, i as i64 + 1).reals(F64, &point[..dimension]);
        attributes.iter().chain(&markers).fold(out, |out, field| out.tuple(field, i)).end();
    })
}

/// The first array of labels is the last attribute, where TetGen has its regions.
fn write_elements(out: &mut Output, mesh: &Mesh, size: usize, written: &mut Written) -> Result<()> {
    let fields = &mesh.columns.elements;
    let arrays = || mesh.regions.arrays.iter().rev();
    let of_fields = fields.iter().flat_map(column_names);
    let names: Vec<_> = of_fields.chain(arrays().map(|labels| word_for(&labels.array))).collect();
    if names.len() > MOST_REGIONS {
        return Err(Error::limit(format!("more than the limit of {MOST_REGIONS} attributes")));
    }
    for labels in arrays() {
        let array = quoted_name(&labels.array);
        if !labels.names.is_empty() {
            written.leave_out(format!("the names of the labels {array}"));
        }
        if !labels.pairs.values().all(|pairs| pairs.is_sorted_by(|a, b| a.0 < b.0)) {
            written.leave_out(format!("the labels {array} but for one on each element"));
        }
    }
    out.text(&names_comment(NAMES, &names));
    out.text(&format!("{} {size} {}\n", mesh.cells.len(), names.len()));
    mesh.each_element(out, |out, element, _, nodes| {
        out.whole(I64, element as i64 + 1).wholes(I64, nodes, 1);
        fields.iter().for_each(|field| _ = out.tuple(field, element));
        let label = |labels| mesh.labels(labels, element).first().map_or(0, |pair| pair.1);
        arrays().fold(out, |out, labels| out.whole(I64, label(labels))).end();
    })
}
