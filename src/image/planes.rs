//! The vertices and cells of a solid or of its boundary, as bits, one plane of vertices at a time.
//!
//! The boundary is ∂3·c for the chain c of selected voxels. On a grid, a row of ∂3 has the two
//! voxels beside a square, so the product is the difference of the bits and the bits shifted by one.

use std::ops::Range;

use rayon::prelude::*;

use super::mask::{Mask, for_each_stars};
use super::{Image, Selection};
use crate::complex::MOST_CELLS;
use crate::primitives::arrays;
use crate::{Error, Result};

/// Which cells are wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Part {
    Solid,
    Boundary,
}

/// 64 consecutive vertices of a row, at least one of them in use, and the cells that they own.
pub(super) struct VertexWord {
    pub y: u32,
    /// The first of the vertices.
    pub x: u32,
    pub vertices: u64,
    /// The boundary facets across x, y and z; or the voxels, in the first place.
    pub cells: [u64; 3],
    /// Where the solid is on the far side of those facets.
    pub beyond: u64,
}

/// A plane of vertices. Its size is in proportion to the output that it stands for.
pub(super) struct Plane {
    pub words: Vec<VertexWord>,
    pub vertices: usize,
    pub cells: usize,
}

/// The planes of some consecutive slices: the one below each, and the one on top of the image.
pub(crate) struct Planes {
    pub(super) part: Part,
    pub(super) first: usize,
    pub(super) planes: Vec<Plane>,
    /// How many of `planes` belong to these slices. One more may follow, for its vertex numbers.
    pub(super) owned: usize,
}

impl Planes {
    /// The numbers of vertices and of cells that these slices own.
    pub(crate) fn counts(&self) -> (usize, usize) {
        self.planes[..self.owned]
            .iter()
            .fold((0, 0), |sum, plane| (sum.0 + plane.vertices, sum.1 + plane.cells))
    }

    /// The number of the first vertex of each plane, if the vertices of these slices start at `first`.
    pub(super) fn first_vertices(&self, first: usize) -> impl Iterator<Item = usize> {
        self.planes
            .iter()
            .scan(first, |next, plane| Some(std::mem::replace(next, *next + plane.vertices)))
    }
}

impl Plane {
    fn between(below: &Mask, above: &Mask, part: Part) -> Result<Self> {
        let mut plane = Self { words: Vec::new(), vertices: 0, cells: 0 };
        let mut full = false;
        let row = below.raster().words() as u32;
        for_each_stars(below, above, |place, stars| {
            let (vertices, cells, beyond) = match part {
                Part::Solid => (stars.any(), [stars.0[7], 0, 0], 0),
                Part::Boundary => (stars.any() & !stars.all(), stars.boundary(), stars.0[7]),
            };
            if vertices == 0 {
                return;
            }
            full = full || plane.words.try_reserve(1).is_err();
            if !full {
                plane.vertices += vertices.count_ones() as usize;
                plane.cells += cells.iter().map(|cells| cells.count_ones() as usize).sum::<usize>();
                plane.words.push(VertexWord {
                    y: place as u32 / row,
                    x: place as u32 % row * 64,
                    vertices,
                    cells,
                    beyond,
                });
            }
        });
        plane.words.shrink_to_fit();
        if full { Err(arrays::out_of_memory()) } else { Ok(plane) }
    }
}

impl Image<'_> {
    /// The planes of some slices. It reads those slices, and the one on either side.
    pub(crate) fn planes(
        &self,
        selection: &Selection,
        part: Part,
        slices: Range<usize>,
    ) -> Result<Planes> {
        let first = slices.start;
        let last = slices.end == self.slices();
        if slices.is_empty() {
            return Ok(Planes { part, first, planes: Vec::new(), owned: 0 });
        }
        let outside = Mask::empty(self.layout.raster())?;
        let mut below = (first == 0).then(|| outside.copy()).transpose()?;
        let mut planes = Vec::new();
        let mut vertices = 0;
        let needed = first.saturating_sub(1)..slices.end + usize::from(!last);
        self.for_each_batch_of_masks(selection, needed, "finding the cells", |mut masks| {
            // A figure in the plane is its own neighbour, so it has no facet across z.
            let before = if self.dimension() == 2 { Some(masks[0].copy()?) } else { below.take() };
            masks.splice(..0, before);
            let batch = masks.par_windows(2).map(|pair| Plane::between(&pair[0], &pair[1], part));
            let batch = batch.collect::<Result<Vec<_>>>()?;
            vertices += batch.iter().map(|plane| plane.vertices).sum::<usize>();
            planes.extend(batch);
            below = masks.pop();
            match vertices {
                ..=MOST_CELLS => Ok(()),
                _ => Err(Error::limit("the result would pass the limit of 2^32 - 2 vertices")),
            }
        })?;
        if let Some(top) = below.filter(|_| last && self.dimension() == 3) {
            planes.push(Plane::between(&top, &outside, part)?);
        }
        Ok(Planes { part, first, owned: planes.len() - usize::from(!last), planes })
    }
}
