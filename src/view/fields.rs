//! A field as a way to colour the complex.

use super::layer::{CellValues, Colouring, NAMED_CLASSES, Scale};
use crate::field::{Field, Kind, Role};
use crate::primitives::TryCollect;
use crate::{Backend, Complex, Result};

/// Colours are shown as they are, a few labels as classes, tuples by their length, and single
/// numbers on a scale. Values at corners are averaged over each cell.
pub(super) fn field_colouring<B: Backend>(
    complex: &Complex<B>,
    field: &Field,
) -> Result<Colouring> {
    field.check_on(complex)?;
    if field.corners().is_some() {
        return field_colouring(complex, &complex.move_field(field, field.dimension())?);
    }
    let numbers = field.to_f64()?;
    let tuples = numbers.chunks_exact(field.components());
    let mut name = field.name().to_owned();
    let mut classes = Vec::new();
    let is_colour = field.role() == Some(Role::Colour) && field.components() >= 3;
    let mut values = if is_colour {
        let full = if field.values().is_integer() { 1.0 } else { 255.0 };
        let packed =
            |sum: f64, channel: &f64| 256.0 * sum + (full * channel).clamp(0.0, 255.0).round();
        tuples.map(|tuple| tuple[..3].iter().fold(0.0, packed)).try_vec()?
    } else if field.components() > 1 {
        name += " (length)";
        tuples.map(|tuple| tuple.iter().copied().fold(0.0, f64::hypot)).try_vec()?
    } else {
        numbers.iter().copied().try_vec()?
    };

    let finite = || values.iter().copied().filter(|value| value.is_finite());
    let ends = [f64::min, f64::max].map(|pick| finite().reduce(pick).unwrap_or(0.0));
    let mut scale = if is_colour { Scale::Colours } else { Scale::Range(ends) };
    if field.kind() == Kind::Label && field.components() == 1 {
        let mut labels = finite().try_vec()?;
        labels.sort_unstable_by(f64::total_cmp);
        labels.dedup();
        if labels.len() <= NAMED_CLASSES {
            for value in values.iter_mut().filter(|value| value.is_finite()) {
                *value = labels.partition_point(|label| label < value) as f64;
            }
            classes = labels.iter().map(|label| format!("{name} {label}")).collect();
            scale = Scale::Classes;
        }
    }
    let cells = (0..field.len()).map(|tuple| field.support.cell(tuple)).try_vec()?;
    let parts = vec![CellValues { dimension: field.dimension(), cells, values }];
    Ok(Colouring {
        name,
        count: classes.len(),
        classes,
        scale,
        dimension: Some(field.dimension()),
        parts,
    })
}
