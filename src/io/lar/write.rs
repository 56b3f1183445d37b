//! Writes LAR JSON in the form with coboundaries, which can hold any complex.

use super::syntax::{array, string};
use crate::backend::Rows;
use crate::field::Values;
use crate::graph::Labels;
use crate::io::Regions;
use crate::io::text::Output;
use crate::{Fields, Points, Result};

/// The version that is written, and the highest that is read.
pub(super) const VERSION: i64 = 1;

/// `facets` are the signed facets of the cells of each dimension, from 0.
pub(crate) fn write(
    out: &mut Output,
    points: Option<&Points>,
    facets: &[Rows<i8>],
    regions: &Regions,
    fields: &Fields,
    vertex_labels: Option<&Labels>,
) -> Result<()> {
    out.text("{\"version\":").integer(VERSION);
    if let Some(points) = points {
        array(out.text(",\n\"V\":"), points.len(), |out, i| {
            _ = out.text("[").floats(&points[i], ",").text("]")
        })?;
    }
    out.text(",\n\"coboundaries\":[");
    for (p, rows) in facets[1..].iter().enumerate() {
        out.text(if p == 0 { "\n" } else { ",\n" }).text(&format!(
            "{{\"shape\":[{},{}]",
            rows.len(),
            rows.columns
        ));
        entries(out.text(",\"rows\":"), rows, |row, _, _| row as i64)?;
        entries(out.text(",\"cols\":"), rows, |_, column, _| column as i64)?;
        entries(out.text(",\"values\":"), rows, |_, _, value| value.into())?;
        out.text("}");
    }
    // Only a shape can tell the number of vertices that have neither points nor edges.
    if points.is_none() && facets.len() == 1 {
        out.text(&format!(
            "{{\"shape\":[0,{}],\"rows\":[],\"cols\":[],\"values\":[]}}",
            facets[0].len()
        ));
    }
    out.text("]");
    if let Some(labels) = vertex_labels {
        array(out.text(",\n\"vertex_labels\":"), labels.len(), |out, i| {
            _ = out.text(&string(&labels.get(i).unwrap_or_default()))
        })?;
    }
    super::fields::write(out, fields)?;
    for (i, region) in regions.iter().enumerate() {
        out.text(if i == 0 { ",\n\"regions\":[\n" } else { ",\n" });
        out.text(&format!(
            "{{\"array\":{},\"dimension\":{},\"id\":{}",
            string(&region.array),
            region.dimension,
            region.id
        ));
        if let Some(scalar) = regions.type_of(&region.array) {
            out.text(",\"type\":").text(&string(Values::of(scalar).type_name()));
        }
        if let Some(name) = &region.name {
            out.text(",\"name\":").text(&string(name));
        }
        array(out.text(",\"cells\":"), region.cells.len(), |out, i| {
            _ = out.integer(region.cells[i])
        })?;
        out.text("}");
    }
    out.text(if regions.is_empty() { "}\n" } else { "]}\n" });
    Ok(())
}

/// An array with one `number` for the row, column and value of each entry.
fn entries(
    out: &mut Output,
    rows: &Rows<i8>,
    number: impl Fn(usize, usize, i8) -> i64 + Sync,
) -> Result<()> {
    let first = (0..rows.len()).find(|&row| !rows.row(row).is_empty());
    out.text("[").each(rows.len(), |out, row| {
        for (k, (column, value)) in rows.entries(row).enumerate() {
            if k > 0 || Some(row) != first {
                out.text(",");
            }
            out.integer(number(row, column, value));
        }
    })?;
    out.text("]");
    Ok(())
}
