//! Numbers as reports write them for a person.

use crate::CellSet;

/// A count with its thousands apart, as in `1,296,000`.
pub fn grouped(count: usize) -> String {
    match count {
        ..1000 => count.to_string(),
        _ => format!("{},{:03}", grouped(count / 1000), count % 1000),
    }
}

/// A count of cells of one dimension, as in `1 vertex` or `12 edges`.
pub fn cells(count: usize, dimension: usize) -> String {
    let name = match (dimension, count) {
        (0, 1) => "vertex",
        (0, _) => "vertices",
        (1, 1) => "edge",
        (1, _) => "edges",
        (2, 1) => "face",
        (2, _) => "faces",
        (3, 1) => "solid",
        (3, _) => "solids",
        (_, 1) => return format!("1 cell of dimension {dimension}"),
        _ => return format!("{} cells of dimension {dimension}", grouped(count)),
    };
    format!("{} {name}", grouped(count))
}

/// The counts of all dimensions from 0, as in `3 vertices, 3 edges, 1 face`.
pub fn all_cells(counts: &[usize]) -> String {
    Vec::from_iter(counts.iter().enumerate().map(|(p, &count)| cells(count, p))).join(", ")
}

/// As [`all_cells`], without the counts that are zero.
pub(crate) fn some_cells(counts: &[usize]) -> String {
    let some = counts.iter().enumerate().filter(|&(_, &count)| count > 0);
    Vec::from_iter(some.map(|(p, &count)| cells(count, p))).join(", ")
}

/// The size of a set, as in `2 vertices, 1 edge`.
pub(crate) fn size(set: &CellSet) -> String {
    some_cells(&set.counts())
}

/// A measure: whole, or with eight digits.
pub fn figure(number: f64) -> String {
    let rounded = match format!("{number:.7e}").parse() {
        Ok(rounded) if number.fract() != 0.0 => rounded,
        _ => number,
    };
    format!("{rounded:?}").trim_end_matches(".0").to_owned()
}
