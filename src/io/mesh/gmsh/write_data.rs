//! Writes the fields of a mesh as the sections of values of an MSH file.

use super::data::{Section, TIME_SUFFIX, TYPES_SECTION, step_suffix};
use crate::field::{Field, Kind, Site, Values};
use crate::io::mesh::traits::Traits;
use crate::io::mesh::writable::Mesh;
use crate::io::text::Output;
use crate::io::text::Scalar::{F64, I32};
use crate::io::{Model, Written};
use crate::primitives::TryCollect;
use crate::{Backend, Result};

/// Whether an MSH file has a place for a field. All its numbers are doubles.
pub(crate) fn holds(field: &Field) -> bool {
    let is_wide = matches!(field.values(), Values::I64(_) | Values::U64(_));
    let is_exact = |i| field.values.real(i) as i128 == field.values.whole(i);
    match field.site() {
        Site::Whole => field.name().ends_with(TIME_SUFFIX) && field.values.len() == 2,
        _ => !is_wide || (0..field.values.len()).all(is_exact),
    }
}

/// The model with one array of labels, which becomes the physical groups. Later arrays join it if
/// they name their regions, and otherwise become fields.
pub(crate) fn with_one_array<B: Backend>(
    model: &Model<B>,
    written: &mut Written,
) -> Result<Model<B>> {
    let (regions, others) = model.regions().in_one_array()?;
    let mut fields = model.fields().clone();
    fields.all.extend(others.fields(&model.complex().counts())?);
    fields.rename_repeats();
    for labels in others.arrays.iter() {
        if labels.pairs.values().any(|pairs| pairs.windows(2).any(|two| two[0].0 == two[1].0)) {
            let array = crate::field::quoted_name(&labels.array);
            written.leave_out(format!("all but the lowest label {array} of each cell"));
        }
    }
    model.clone().with_regions(regions)?.with_fields(fields)
}

/// Nodes and elements have the tags 1, 2, ….
pub(super) fn write(out: &mut Output, mesh: &Mesh) -> Result<()> {
    let columns = &mesh.columns;
    let mut types = Vec::new();
    for field in &columns.points {
        open(out, mesh, Section::Nodes, field, field.len());
        out.each(field.len(), |out, i| doubles(out.whole(I32, i as i64 + 1), field, i).end())?;
        close(out, Section::Nodes);
        types.push((field, Traits::of(field, 0)));
    }
    for field in &columns.elements {
        open(out, mesh, Section::Elements, field, field.len());
        out.each(field.len(), |out, i| doubles(out.whole(I32, i as i64 + 1), field, i).end())?;
        close(out, Section::Elements);
        types.push((field, Traits::of(field, columns.dimensions(field.name()))));
    }
    for field in &columns.corners {
        corners(out, mesh, field)?;
        types.push((field, Traits::of(field, 1 << field.dimension())));
    }

    let dimensions = if types.is_empty() { 0 } else { i64::from(mesh.dimensions()) };
    let is_implied = |(field, traits): &(&Field, Traits)| {
        let is_plain = field.kind() == Kind::Plain && field.role().is_none();
        is_plain
            && field.as_slice::<f64>().is_some()
            && [0, dimensions].contains(&traits.dimensions)
    };
    if !types.iter().all(is_implied) {
        out.text(&format!("${TYPES_SECTION}\n{}\n", types.len()));
        for (field, Traits { code, dimensions }) in types {
            out.text(&format!("{} {code} {dimensions}\n", field.values().type_name()));
        }
        out.text(&format!("$End{TYPES_SECTION}\n"));
    }
    Ok(())
}

fn corners(out: &mut Output, mesh: &Mesh, field: &Field) -> Result<()> {
    let elements = 0..mesh.cells.len();
    let is_valued = |element: usize| {
        mesh.cells
            .get(element)
            .1
            .iter()
            .any(|&node| mesh.corner_tuple(field, element, node).is_some())
    };
    let valued = elements.clone().map(is_valued).try_vec()?;
    open(out, mesh, Section::Corners, field, elements.filter(|&i| valued[i]).count());
    out.each(valued.len(), |out, element| {
        if valued[element] {
            mesh.with_nodes(element, |_, nodes| {
                // Gmsh takes fewer values than nodes for those of a lower order.
                let tuples =
                    nodes.iter().map_while(|&node| mesh.corner_tuple(field, element, node));
                out.whole(I32, element as i64 + 1).whole(I32, tuples.clone().count() as i64);
                tuples.fold(&mut *out, |out, tuple| doubles(out, field, tuple)).end();
            });
        }
    })?;
    close(out, Section::Corners);
    Ok(())
}

fn doubles<'a, 'b>(out: &'a mut Output<'b>, field: &Field, tuple: usize) -> &'a mut Output<'b> {
    let numbers = tuple * field.components..(tuple + 1) * field.components;
    numbers.fold(out, |out, k| match field.values.real(k) {
        real if out.binary.is_none() && !real.is_finite() => out.value(field.values(), k),
        real => out.reals(F64, &[real]),
    })
}

fn open(out: &mut Output, mesh: &Mesh, section: Section, field: &Field, count: usize) {
    let is_its_time = |other: &&Field| other.name().strip_suffix(TIME_SUFFIX) == Some(field.name());
    let moment = mesh.columns.whole.iter().find(is_its_time);
    let [step, time] = [0, 1].map(|i| moment.map_or(0.0, |moment| moment.values.real(i)));
    let step = step as i64;
    let name = field.name().strip_suffix(&step_suffix(step)).unwrap_or(field.name());
    let name = name.replace(char::is_control, "_").replace('"', "'");
    out.text(&format!("${}\n1\n\"{name}\"\n1\n", section.name())).float(time);
    out.text(&format!("\n3\n{step}\n{}\n{count}\n", field.components()));
}

fn close(out: &mut Output, section: Section) {
    out.end_block().text(&format!("$End{}\n", section.name()));
}
