//! The labels and fields of a mesh as the arrays that both VTK formats write.

use super::attributes::{implied_role, looks_like_labels};
use crate::field::{Field, Fields, GAP, Layer, Support};
use crate::io::Written;
use crate::io::mesh::columns::without_seams;
use crate::io::mesh::legend::{Column, columns, escape, traits_entry, unescape};
use crate::io::mesh::traits::Traits;
use crate::io::mesh::writable::Mesh;
use crate::primitives::arrays;
use crate::{Result, Shape};

/// A field with seams takes room for the corners of the largest element in every element.
const MOST_CORNERS: usize = 64;

/// The arrays of a file, each with its name as it is written but for XML's own escapes.
pub(super) struct WrittenArrays {
    pub whole: Vec<Field>,
    pub points: Vec<Field>,
    pub cells: Vec<Field>,
}

impl WrittenArrays {
    /// With `words`, names become single words of ASCII.
    pub fn of(mesh: &Mesh, words: bool, written: &mut Written) -> Result<Self> {
        let (labels, mut legend) = columns(mesh, words)?;
        let mut points = mesh.columns.points.clone();
        let mut cells = Vec::new();
        for field in &mesh.columns.elements {
            cells.push((field.clone(), Traits::of(field, mesh.columns.dimensions(field.name()))));
        }
        for field in &mesh.columns.corners {
            let is_linear = mesh.curved.is_empty();
            if let Some(field) = without_seams(field, mesh.points.len())?.filter(|_| is_linear) {
                points.push(mesh.point_column(&field, written)?);
            } else if let Some(column) = corner_column(mesh, field)? {
                field.description_of_names().into_iter().for_each(|lost| written.leave_out(lost));
                cells.push((column, Traits::of_corners(field)));
            } else {
                written.leave_out(field.description());
            }
        }

        let spell = |field: Field| {
            let name = match field.name() {
                "" => "_".into(),
                name if words => escape(name, true),
                name => name.replace(is_not_xml, "\u{fffd}"),
            };
            field.named(name)
        };
        let entry = |field: &Field, traits: Traits| {
            let name = if words { unescape(field.name()) } else { field.name.clone() };
            traits_entry(&name, traits, words)
        };
        let points = distinctly_named(points.into_iter().map(spell));
        for field in points.iter().filter(|field| !is_implied(field)) {
            legend.push(entry(field, Traits::of(field, 0)));
        }

        let label_count = labels.len();
        let mut all = Vec::new();
        for column in labels {
            let field = column.into_field()?;
            // XML has escapes of its own, which other programs undo.
            let plain = unescape(field.name());
            let is_safe = !words && !plain.contains(is_not_xml) && unescape(&plain) == plain;
            all.push(if is_safe { field.named(plain) } else { field });
        }
        all.extend(cells.iter().map(|(field, _)| spell(field.clone())));
        let all = distinctly_named(all.into_iter());
        let dimensions = if cells.is_empty() { 0 } else { mesh.dimensions() };
        for (field, &(_, traits)) in all[label_count..].iter().zip(&cells) {
            if !is_implied(field)
                || looks_like_labels(field)
                || traits != Traits::of(field, dimensions)
            {
                legend.push(entry(field, traits));
            }
        }

        let mut whole = legend.into_iter().map(Column::into_field).collect::<Result<Vec<_>>>()?;
        whole.extend(mesh.columns.whole.iter().cloned().map(spell));
        Ok(Self { whole, points, cells: all })
    }
}

pub(super) fn is_not_xml(letter: char) -> bool {
    letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}')
}

fn distinctly_named(arrays: impl Iterator<Item = Field>) -> Vec<Field> {
    let mut all = Fields::new();
    all.all.extend(arrays.map(|field| Field { dimension: 0, layer: Layer::Cells, ..field }));
    all.rename_repeats();
    all.all
}

/// Whether a reader finds the kind and the role of an array with no entry in the legend.
fn is_implied(field: &Field) -> bool {
    use crate::field::Kind::{Label, Plain};
    let role = implied_role(field);
    let kind = if role.is_none() && field.values().is_integer() { Label } else { Plain };
    field.kind() == kind && field.role() == role
}

/// A column with the tuples of all corners of each element, unless one has too many, or no order of them.
fn corner_column(mesh: &Mesh, field: &Field) -> Result<Option<Field>> {
    let size = |element: usize| match mesh.cells.get(element) {
        (shape, _) if shape.dimension() != field.dimension() => 0,
        (Shape::Polyhedron, _) => usize::MAX,
        (shape, words) => shape.corners().unwrap_or(words.len()),
    };
    let room = (0..mesh.cells.len()).map(size).max().unwrap_or(0).max(1);
    if room > MOST_CORNERS {
        return Ok(None);
    }
    let mut tuples = arrays::filled(GAP, room * mesh.cells.len())?;
    for (element, own) in tuples.chunks_exact_mut(room).enumerate() {
        mesh.with_nodes(element, |_, nodes| {
            for (tuple, &vertex) in own.iter_mut().zip(nodes) {
                *tuple = mesh.corner_tuple(field, element, vertex).map_or(GAP, |own| own as u32);
            }
        });
    }
    let column = field.pick(&tuples, Support::All)?;
    Ok(Some(Field { components: room * field.components, ..column }))
}
