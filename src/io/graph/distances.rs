//! Distance matrices, full or triangular, as the complete graph with the distances as values.

use super::grid::{Grid, labels_of};
use super::listing::Listing;
use crate::io::text::line_number;
use crate::io::{Contents, ReadOptions};
use crate::primitives::TryGrow;
use crate::{Error, Result};

/// The two halves of a full matrix may differ by this share, as rounding makes them.
const TOLERANCE: f64 = 1e-6;

/// A distance of 0 is an edge like any other. An infinite one is no edge.
pub(super) fn read(bytes: &[u8], options: &ReadOptions) -> Result<Contents> {
    let grid = Grid::find(bytes, &options.table)?;
    let mut numbers = Vec::new();
    // The offset of each row, and where its numbers start.
    let mut starts = Vec::new();
    let names = grid.each_row(bytes, |offset, row| {
        starts.try_push((offset, numbers.len()))?;
        let first = row.iter().position(Option::is_some).unwrap_or(0);
        let end = row.iter().rposition(Option::is_some).map_or(0, |last| last + 1);
        numbers.try_extend(row[first..end].iter().map(|number| number.unwrap_or(f64::NAN)))
    })?;
    let count = starts.len();
    let row =
        |i: usize| &numbers[starts[i].1..starts.get(i + 1).map_or(numbers.len(), |next| next.1)];
    let fault = |i: usize, cause: String| {
        Error::parse(format!("line {}", line_number(bytes, starts[i].0)), cause)
    };
    if count == 0 {
        return Err(Error::parse("line 1", "the file lists no distance"));
    }

    let lengths = [row(0).len(), row(count.min(2) - 1).len()];
    let is_lower = lengths[0] < lengths[1] || count == 1 && row(0) != [0.0];
    let is_upper = lengths[0] > lengths[1];
    // A triangle without its diagonal has an empty row, which shows only by its label.
    let has_empty_row = row(0).is_empty() || row(count - 1).is_empty();
    let on_diagonal = |i: usize| if is_lower { row(i).last() } else { row(i).first() };
    let has_diagonal = !has_empty_row && (0..count).all(|i| on_diagonal(i) == Some(&0.0));
    let hidden = usize::from((is_lower || is_upper) && !has_diagonal && !has_empty_row);
    let order = count + hidden;
    let mut listing = Listing::with_columns(&["distance"]);
    for (i, &(offset, _)) in starts.iter().enumerate() {
        let vertex = if is_lower { i + hidden } else { i };
        let columns = match () {
            _ if is_lower => 0..vertex + usize::from(has_diagonal),
            _ if is_upper => vertex + usize::from(!has_diagonal)..order,
            _ => 0..order,
        };
        if row(i).len() != columns.len() {
            return Err(fault(
                i,
                format!(
                    "expected {} distances, found {}; the matrix must be square or a triangle, a row to a line",
                    columns.len(),
                    row(i).len()
                ),
            ));
        }
        for (other, &distance) in columns.zip(row(i)) {
            if !is_lower && !is_upper && other < vertex && !options.directed {
                let mirrored = row(other)[vertex];
                if (distance - mirrored).abs() > TOLERANCE * distance.abs().min(mirrored.abs()) {
                    return Err(fault(
                        i,
                        format!(
                            "column {} has {distance}, but the matrix has {mirrored} the other way round",
                            other + 1
                        ),
                    ));
                }
            } else if other != vertex && distance != f64::INFINITY {
                let [tail, head] = if is_lower { [other, vertex] } else { [vertex, other] };
                listing.push_at(tail, head, offset)?;
                listing.set(0, distance)?;
            }
        }
    }
    if is_lower || is_upper {
        listing.mark_undirected(0);
    }
    listing.warnings = grid.warnings.clone();
    let names =
        [Some(&names), grid.headings.as_ref()].into_iter().flatten().find(|n| n.len() == order);
    listing.finish(bytes, labels_of(names, order)?, options)
}
