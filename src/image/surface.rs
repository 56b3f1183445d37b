//! The boundary of a solid as bits, from which a writer takes one plane of points or squares at a time.

use super::mesh::SQUARES;
use super::planes::{Part, Planes};
use super::{Image, Selection};
use crate::Result;
use crate::complex::check_count;

/// The points and squares of [`Image::boundary`], in the same order, in a tenth of the memory.
pub(crate) struct Surface<'a> {
    image: &'a Image<'a>,
    planes: Planes,
    /// The number of the first vertex of each plane.
    firsts: Vec<usize>,
}

impl Image<'_> {
    /// The boundary of the selected voxels of a 3D image.
    pub(crate) fn surface(&self, selection: &Selection) -> Result<Surface<'_>> {
        let planes = self.planes(selection, Part::Boundary, 0..self.slices())?;
        check_count(0, planes.counts().0)?;
        Ok(Surface { image: self, firsts: planes.first_vertices(0).collect(), planes })
    }
}

impl Surface<'_> {
    pub fn points(&self) -> usize {
        self.planes.counts().0
    }

    pub fn squares(&self) -> usize {
        self.planes.counts().1
    }

    pub fn planes(&self) -> usize {
        self.planes.owned
    }

    pub fn points_in(&self, plane: usize) -> usize {
        self.planes.planes[plane].vertices
    }

    pub fn squares_in(&self, plane: usize) -> usize {
        self.planes.planes[plane].cells
    }

    /// Lets `put` store each point of a plane in the next of `places`.
    #[inline]
    pub fn place_points<P>(
        &self,
        plane: usize,
        places: impl IntoIterator<Item = P>,
        put: impl FnMut([f64; 3], P),
    ) {
        self.image.place_points(&self.planes, plane, places, put);
    }

    /// Lets `put` store each square of a plane, as its corners in order round it, in the next of `places`.
    #[inline]
    pub fn place_squares<P>(&self, plane: usize, places: &mut [P], put: impl Fn([u32; 4], &mut P)) {
        let round = |[a, b, d, c]: [u32; 4], place: &mut P| put([a, b, c, d], place);
        self.image.place_cells(&self.planes, plane, self.firsts[plane], SQUARES, places, round);
    }
}
