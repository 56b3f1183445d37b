//! Structured data sets, whose cells follow from their numbers of points along each axis.

use super::piece::Piece;
use crate::field::Field;
use crate::io::cause::Cause;
use crate::io::mesh::transform::Transform;
use crate::primitives::arrays;
use crate::{Error, Result};

/// The array whose bits hide cells and points, and those bits.
pub(super) const GHOSTS: &str = "vtkGhostType";
const HIDDEN_CELL: i128 = 32;
const HIDDEN_POINT: i128 = 2;
/// The share of the limit on cells that a grid may have in points, if no array backs them.
const BARE_SHARE: usize = 128;

#[derive(Clone, Copy)]
pub(super) struct Grid {
    /// The index of the first point, and the number of points, along each axis.
    pub start: [i64; 3],
    pub sizes: [usize; 3],
}

impl Grid {
    pub fn points(&self) -> usize {
        self.sizes.iter().fold(1, |count, &size| size.saturating_mul(count))
    }

    pub fn cells(&self) -> usize {
        let along = |size: usize| if size == 1 { 1 } else { size.saturating_sub(1) };
        self.sizes.iter().fold(1, |count, &size| along(size).saturating_mul(count))
    }

    /// Fails if, with the `earlier` points, it is too large for `limit` cells. `is_backed` says that the file has been found to
    /// hold a value for each point or cell.
    pub fn check_size(&self, earlier: usize, is_backed: bool, limit: usize) -> Result<(), String> {
        // A point brings three edges, three faces and a solid.
        let most = limit / if is_backed { 8 } else { BARE_SHARE };
        if self.points().saturating_add(earlier) <= most {
            return Ok(());
        }
        let [x, y, z] = self.sizes;
        Err(format!(
            "a grid of {x} × {y} × {z} points passes the limit of {most}; raise --max-cells{}",
            if is_backed { ", or read a .vti file as an image, with --threshold" } else { "" }
        ))
    }

    /// The position of a point along each axis.
    pub fn position(&self, point: usize) -> [usize; 3] {
        let [x, y, _] = self.sizes;
        [point % x, point / x % y, point / x / y]
    }

    /// The indices of a point within the whole data set.
    pub fn indices(&self, point: usize) -> [i64; 3] {
        let position = self.position(point);
        [0, 1, 2].map(|axis| self.start[axis].wrapping_add(position[axis] as i64))
    }

    /// The coordinates of an image, whose `frame` takes indices to points.
    pub fn uniform(&self, frame: &Transform) -> Result<Vec<f64>> {
        let point = |i: usize| frame.point(self.indices(i).map(|index| index as f64));
        let coordinates = arrays::tabulate(self.points(), point)?.into_flattened();
        if coordinates.iter().all(|x| x.is_finite()) {
            return Ok(coordinates);
        }
        Err(Error::invalid("a coordinate is not a finite number"))
    }

    /// The coordinates of a grid with these coordinates along its `axes`.
    pub fn rectilinear(&self, axes: &[Vec<f64>; 3]) -> Result<Vec<f64>> {
        if let Some(axis) = (0..3).find(|&axis| axes[axis].len() != self.sizes[axis]) {
            return Err(Error::invalid(format!(
                "the header promises {} coordinates along {}, but there are {}",
                self.sizes[axis],
                ["x", "y", "z"][axis],
                axes[axis].len()
            )));
        }
        let point = |i: usize| {
            let position = self.position(i);
            [0, 1, 2].map(|axis| axes[axis][position[axis]])
        };
        Ok(arrays::tabulate(self.points(), point)?.into_flattened())
    }

    /// Adds the cells, but for those that the `ghosts` of points or of cells hide, and tells how many those are.
    pub fn add_to(&self, piece: &mut Piece, ghosts: [Option<&Field>; 2]) -> Result<usize, Cause> {
        let [x, y, _] = self.sizes;
        let strides = [1, x, x.saturating_mul(y)];
        // In binary order, as VTK's pixel and voxel have them.
        let mut offsets = vec![0];
        for axis in (0..3).filter(|&axis| self.sizes[axis] > 1) {
            offsets.extend(offsets.clone().iter().map(|offset| offset + strides[axis]));
        }
        let code = [1, 3, 8, 11][offsets.len().ilog2() as usize];
        let has_bit = |ghosts: Option<&Field>, i: usize, bit: i128| {
            ghosts.is_some_and(|it| i < it.values().len() && it.values().whole(i) & bit != 0)
        };
        let cells = Self { sizes: self.sizes.map(|size| size.saturating_sub(1).max(1)), ..*self };
        let mut nodes = offsets.clone();
        let mut hidden = 0;
        for cell in 0..self.cells() {
            let [i, j, k] = cells.position(cell);
            let first = i + j * strides[1] + k * strides[2];
            nodes.iter_mut().zip(&offsets).for_each(|(node, offset)| *node = first + offset);
            let is_hidden = has_bit(ghosts[1], cell, HIDDEN_CELL)
                || nodes.iter().any(|&node| has_bit(ghosts[0], node, HIDDEN_POINT));
            hidden += usize::from(is_hidden);
            piece.add(if is_hidden { 0 } else { code }, &mut nodes)?;
        }
        Ok(hidden)
    }
}

pub(super) fn hidden_warning(hidden: usize) -> Option<String> {
    (hidden > 0)
        .then(|| format!("{hidden} cells that the file hides were left out; their points stay"))
}
