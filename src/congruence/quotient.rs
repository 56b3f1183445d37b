//! The quotient of a complex by classes of its vertices: the paper's chain complex congruence.

use super::centroids::centroids;
use super::classes::check_finite;
use super::partition::Partition;
use super::warning::Place;
use super::{Classes, WeldWarning, classes, rows};
use crate::backend::{Csr, Rows};
use crate::complex::Vertices;
use crate::error::cell_name;
use crate::primitives::{TryCollect, arrays};
use crate::progress::Progress;
use crate::{
    Backend, CellMap, Complex, Element, Error, GraphBlas, Points, Result, Sparse, parallel,
};

/// A complex whose congruent cells have been made one, and what became of the old cells.
///
/// In each dimension of the old complex, old cells = new cells + `merged` + `dropped`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Weld<B: Backend = GraphBlas> {
    /// The new complex. It is valid if the old one was.
    pub complex: Complex<B>,
    /// The signed map π from old cells to new. It commutes with the boundary: ∂·π = π·∂.
    pub map: CellMap,
    /// For each dimension, how many cells became the same as an earlier one.
    pub merged: Vec<usize>,
    /// For each dimension, how many cells collapsed.
    pub dropped: Vec<usize>,
    /// The extent of the widest class of points, as in [`Classes::widest`]; zero without points.
    pub widest: f64,
    /// Signs that the tolerance was too large.
    pub warnings: Vec<WeldWarning>,
}

/// Welds several complexes into one. Their coboundaries are accumulated block-diagonally, so the
/// map numbers the old cells part after part. See [`Complex::weld`].
pub fn weld<B: Backend>(parts: &[Complex<B>], tolerance: f64) -> Result<Weld<B>> {
    Complex::side_by_side(parts)?.weld(tolerance)
}

impl<B: Backend> Complex<B> {
    /// Makes near points one vertex, at their centroid, and then congruent cells one cell.
    ///
    /// The vertex classes are those of [`classes`]. Then, for p = 0, 1, …, with Qp the signed class
    /// matrix of the p-cells: the empty rows of δp·Qp are cells that collapsed, and its rows that
    /// are equal up to sign are one cell, which has the place and the orientation of the first.
    /// Linear in the entries of the boundaries.
    ///
    /// Fails, and names the cell, if one would be wrapped twice round a facet.
    ///
    /// ```
    /// use topoblas::{Cells, Complex, Points, Shape};
    ///
    /// let points = Points::from_rows(&[[0., 0.], [1., 0.], [0., 1.], [1., 1e-9], [1., 1.], [0., 1.]])?;
    /// let soup = Complex::from_cells(points, &Cells::uniform(Shape::Simplex(2), &[0, 1, 2, 3, 4, 5])?)?;
    /// let weld = soup.weld(1e-6)?;
    /// assert_eq!(weld.complex.counts(), [4, 5, 2]);
    /// assert_eq!(weld.merged, [2, 1, 0]);
    /// assert_eq!(weld.map.get(0, 3), Some((1, 1)));
    /// # Ok::<(), topoblas::Error>(())
    /// ```
    pub fn weld(&self, tolerance: f64) -> Result<Weld<B>> {
        self.weld_classes(&classes(&points_to_weld(self)?, tolerance)?)
    }

    /// [`weld`](Self::weld), with classes that were found beforehand: one point for each vertex.
    pub fn weld_classes(&self, classes: &Classes) -> Result<Weld<B>> {
        check_length(0, classes.labels().len(), self.count(0))?;
        let weld =
            quotient(self, arrays::copied(&classes.partition.labels)?, classes.centroids().into())?;
        Ok(Weld { widest: classes.widest(), warnings: Vec::from_iter(classes.warning()), ..weld })
    }

    /// [`weld`](Self::weld), by the caller's class for each vertex. It needs no points.
    ///
    /// Any numbers may name the classes. The new vertices come in the order of those numbers, so
    /// classes 0, 1, …, k − 1 become vertices 0, 1, …, k − 1. Points, if any, become centroids.
    ///
    /// ```
    /// use topoblas::{Cells, Complex, Shape};
    ///
    /// let path = Complex::from_cells(4, &Cells::uniform(Shape::Simplex(1), &[0, 1, 1, 2, 2, 3])?)?;
    /// assert_eq!(path.quotient(&[0, 1, 2, 0])?.complex.counts(), [3, 3]);
    /// # Ok::<(), topoblas::Error>(())
    /// ```
    pub fn quotient(&self, classes: &[usize]) -> Result<Weld<B>> {
        check_length(0, classes.len(), self.count(0))?;
        let classes = Partition::by_names(classes)?;
        let Some(points) = self.points() else {
            return quotient(self, classes.labels, classes.firsts.len().into());
        };
        check_finite(points)?;
        let (coordinates, widest) = centroids(
            points.dimension(),
            points.coordinates(),
            &classes.labels,
            classes.firsts.len(),
        )?;
        let weld =
            quotient(self, classes.labels, Points::new(points.dimension(), coordinates)?.into())?;
        Ok(Weld { widest: widest.width, ..weld })
    }
}

/// The points of a complex. One without vertices needs none.
pub(super) fn points_to_weld<B: Backend>(complex: &Complex<B>) -> Result<Points> {
    if complex.count(0) == 0 && complex.points().is_none() {
        return Points::new(3, []);
    }
    complex.require_points("welding by distance").cloned()
}

pub(super) fn check_length(p: usize, given: usize, cells: usize) -> Result<()> {
    if given != cells {
        return Err(Error::invalid(format!(
            "{given} classes were given for {cells} cells of dimension {p}"
        )));
    }
    Ok(())
}

/// The quotient in which old vertex v becomes `labels[v]` among `vertices`.
pub(crate) fn quotient<B: Backend>(
    old: &Complex<B>,
    mut labels: Vec<u32>,
    vertices: Vertices,
) -> Result<Weld<B>> {
    let progress = Progress::current();
    let dimension = old.dimension();
    let mut signs = arrays::filled(1, labels.len())?;
    let mut count = vertices.count;
    let mut map = CellMap::default();
    let mut merged = vec![labels.len() - count];
    let mut dropped = vec![0];
    let mut coboundaries = Vec::new();
    // The quotient map is a chain map onto the result, and takes a simplex to a simplex or to nothing.
    let mut guarantees = old.guarantees();
    for p in 1..=dimension {
        progress.report("congruence", p - 1, dimension)?;
        // S = δ(p−1)·Q(p−1): the columns of each class summed, and zeros selected away.
        let summed = sum_columns(old, p, &class_matrix(&labels, &signs, count)?)?;
        map.push(labels, signs, count);
        let (classes, row_signs) = rows::classes(summed.rows()?)?;
        signs = row_signs;
        // δ′(p−1) = S(first rows, :)
        let firsts: Vec<usize> = classes.firsts.iter().map(|&first| first as usize).try_vec()?;
        let whole = summed.nnz() == old.level(p).nnz();
        guarantees.balls &= whole || keeps_facets(old.level(p).rows()?, summed.rows()?, &firsts);
        coboundaries.push(if firsts.len() == signs.len() {
            summed
        } else {
            summed.extract_rows(&firsts)?
        });
        labels = classes.labels;
        count = firsts.len();
        dropped.push(signs.iter().filter(|&&sign| sign == 0).count());
        merged.push(signs.len() - count - dropped[p]);
    }
    map.push(labels, signs, count);
    progress.report("congruence", dimension, dimension)?;
    let complex = Complex::assemble(vertices, coboundaries, guarantees)?;
    Ok(Weld { complex, map, merged, dropped, widest: 0.0, warnings: Vec::new() })
}

/// Whether no facet of these cells collapsed or cancelled, which could have left one with a hole.
fn keeps_facets(old: Rows<'_, i8>, new: Rows<'_, i8>, cells: &[usize]) -> bool {
    cells.iter().all(|&cell| old.span(cell).len() == new.span(cell).len())
}

/// Q, with a row for each old cell: its sign, in the column of its class. Sign 0 is an empty row.
pub(crate) fn class_matrix<B: Backend>(
    labels: &[u32],
    signs: &[i8],
    classes: usize,
) -> Result<Sparse<i8, B>> {
    Sparse::from_csr(class_rows(labels, signs, classes)?)
}

fn class_rows(labels: &[u32], signs: &[i8], classes: usize) -> Result<Csr<i8>> {
    let ranges = parallel::ranges(labels.len(), labels.len());
    let kept = parallel::map(ranges.clone(), |range| {
        signs[range].iter().filter(|&&sign| sign != 0).count()
    });
    let mut csr = Csr::zeroed(labels.len(), classes, kept.iter().sum())?;
    let blocks = csr.split(ranges.iter().map(ExactSizeIterator::len).zip(kept));
    parallel::map(ranges.into_iter().zip(blocks).collect(), |(range, block)| {
        let mut at = 0;
        for ((&label, &sign), end) in
            labels[range.clone()].iter().zip(&signs[range]).zip(block.ends)
        {
            if sign != 0 {
                block.indices[at] = label as usize;
                block.values[at] = sign;
                at += 1;
            }
            *end = block.start + at;
        }
    });
    Ok(csr)
}

/// δ(p−1)·Q, unless that wraps some p-cell round a facet more often than it was before.
fn sum_columns<B: Backend>(
    old: &Complex<B>,
    p: usize,
    classes: &Sparse<i8, B>,
) -> Result<Sparse<i8, B>> {
    match old.level(p).mxm(classes) {
        Ok(summed) => check_wrapping(old, p, &summed, classes).map(|()| summed),
        // The sum does not even fit a byte. Find where.
        Err(Error::Limit(limit)) => {
            check_wrapping(old, p, &old.level(p).cast::<i64>()?.mxm(&classes.cast()?)?, classes)?;
            Err(Error::Limit(limit))
        }
        Err(error) => Err(error),
    }
}

fn check_wrapping<T: Element, B: Backend>(
    old: &Complex<B>,
    p: usize,
    summed: &Sparse<T, B>,
    classes: &Sparse<i8, B>,
) -> Result<()> {
    if summed.magnitude() <= 1.0 {
        return Ok(());
    }
    let before = old.level(p).rows()?;
    let after = summed.rows()?;
    for cell in 0..after.len() {
        let allowed =
            before.entries(cell).map(|(_, value)| i64::from(value).abs()).max().unwrap_or(0);
        let Some((class, times)) =
            after.entries(cell).find(|entry| entry.1.as_i64().abs() > allowed)
        else {
            continue;
        };
        let facet = before
            .row(cell)
            .iter()
            .copied()
            .find(|&facet| classes.get(facet, class) != 0)
            .unwrap_or(0);
        let place = match (old.points(), old.vertices(p - 1, facet)?.first()) {
            (Some(points), Some(&vertex)) => format!(", near {}", Place(&points[vertex])),
            _ => String::new(),
        };
        let times = times.as_i64().abs();
        let name = cell_name(p - 1);
        let cause = format!(
            "welding would wrap it {times} times round {name} {facet}{place}, and that is no cell; \
             weld fewer vertices, with a smaller tolerance"
        );
        return Err(Error::cell(p, cell, cause));
    }
    Ok(())
}
