//! Arrays as text for a person: the first rows and columns, as a table.

use std::fmt;

use super::{Array, Element, Frozen, Result, View, extract};

const ROWS: usize = 12;
const COLUMNS: usize = 12;

/// A heading, and a table in which `·` marks a place without an entry.
fn table<T: Element>(a: View<'_, T, 2>, vector: bool, precision: Option<usize>) -> Result<String> {
    let (rows, columns) = a.shape();
    let name = T::TABLE.element.name;
    let entries = a.input.handle.nnz()?;
    let noun = if entries == 1 { "entry" } else { "entries" };
    let mut text = if vector {
        format!("vector of {columns} {name}, {entries} {noun}")
    } else {
        format!("{rows} × {columns} matrix of {name}, {entries} {noun}")
    };
    let height = rows.min(ROWS);
    let width = columns.min(COLUMNS);
    if entries == 0 {
        return Ok(text);
    }
    let mut cells = vec!["·".to_owned(); height * width];
    for (i, j, value) in extract(a, 0..height, 0..width).evaluate()?.iter()? {
        cells[i * width + j] = match precision {
            Some(digits) if T::TABLE.element.is_float() => format!("{value:.digits$?}"),
            _ => format!("{value:?}"),
        };
    }
    let widest = cells.iter().map(|cell| cell.chars().count()).max().unwrap_or(0);
    for row in cells.chunks(width) {
        text.push('\n');
        text.extend(row.iter().map(|cell| format!("  {cell:>widest$}")));
        text.push_str(if columns > width { "  …" } else { "" });
    }
    if rows > height {
        text.push_str(&format!("\n  {:>widest$}", "⋮"));
    }
    Ok(text)
}

fn show<T: Element>(a: View<'_, T, 2>, vector: bool, out: &mut fmt::Formatter<'_>) -> fmt::Result {
    match table(a, vector, out.precision()) {
        Ok(text) => out.write_str(&text),
        Err(error) => write!(out, "({error})"),
    }
}

/// The shape, the type, the number of entries, and the first 12 rows and columns. A precision, as in
/// `{:.3}`, applies to the values.
///
/// ```
/// use topoblas::grb::{BinaryOp, Matrix};
///
/// let a = Matrix::from_tuples((2, 3), &[0, 1], &[0, 2], &[1, -5], BinaryOp::PLUS)?;
/// assert_eq!(a.to_string(), "2 × 3 matrix of i32, 2 entries\n   1   ·   ·\n   ·   ·  -5");
/// # Ok::<(), topoblas::grb::Error>(())
/// ```
impl<T: Element, const RANK: usize> fmt::Display for Array<T, RANK> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let a = View::<T, 2>::new(&self.handle);
        show(if RANK == 1 { a.t() } else { a }, RANK == 1, out)
    }
}

impl<T: Element> fmt::Display for Frozen<T> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        show::<T>(self.cast(), false, out)
    }
}
