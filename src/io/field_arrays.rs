//! A field as a dense array for other programs: Matrix Market, or NumPy's `.npy`.

use std::path::Path;

use super::npy_header::NpyHeader;
use super::text::{Endian, Output};
use super::write_whole;
use crate::{Field, Result};

/// Writes a row for each tuple and a column for each component, whole or not at all.
pub(crate) fn write_field_array(path: &Path, field: &Field, npy: bool) -> Result<()> {
    write_whole(path, |sink| {
        let mut out = Output::new(sink);
        if npy { write_npy(&mut out, field) } else { write_market(&mut out, field) }?;
        out.finish()
    })
}

fn write_market(out: &mut Output, field: &Field) -> Result<()> {
    let values = field.values();
    let kind = if values.is_integer() { "integer" } else { "real" };
    let rows = field.len();
    let columns = field.components();
    out.text(&format!("%%MatrixMarket matrix array {kind} general\n{rows} {columns}\n"));
    // The format runs down each column. Its readers take doubles, so a single is written as one.
    out.each(values.len(), |out, k| {
        let i = k % rows * columns + k / rows;
        match values.real(i) {
            real if real.is_finite() && !values.is_integer() => out.float(real),
            _ => out.digits(values, i),
        }
        .text("\n");
    })
}

/// A field of one component is a vector.
fn write_npy(out: &mut Output, field: &Field) -> Result<()> {
    let letter = &field.values().type_name()[..1];
    let size = field.values().scalar().size();
    let shape = [field.len(), field.components()];
    let shape = if field.components() == 1 { &shape[..1] } else { &shape };
    out.bytes(&NpyHeader::bytes(&format!("<{letter}{size}"), shape));
    out.binary = Some(Endian::Little);
    out.tuples(field)
}
