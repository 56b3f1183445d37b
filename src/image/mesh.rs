//! Points and cell lists from planes of bits.
//!
//! Vertices are numbered plane by plane and row by row. Every plane's share of the output is known
//! beforehand, so the planes are written in parallel, each straight into its place.

use super::mask::ones;
use super::planes::{Part, Plane, Planes, VertexWord};
use super::{Image, Selection};
use crate::complex::check_count;
use crate::primitives::arrays;
use crate::{Backend, Cells, Complex, GraphBlas, Points, Result, Shape, parallel};

/// The corners of a cell, each as `x + 2y + 4z` from the lowest. For a facet, the order is the
/// outward one when the solid is on its near side.
pub(super) type Corners<const N: usize> = [[usize; N]; 3];

const EDGES: Corners<2> = [[0, 2], [1, 0], [0, 0]];
pub(super) const SQUARES: Corners<4> = [[0, 2, 4, 6], [0, 4, 1, 5], [0, 1, 2, 3]];
const PIXELS: Corners<4> = [[0, 1, 2, 3]; 3];
const VOXELS: Corners<8> = [[0, 1, 2, 3, 4, 5, 6, 7]; 3];

impl Image<'_> {
    /// The closed complex of the selected voxels, with its points. Linear in the image and the result.
    ///
    /// Its top cells are those of [`cells`](Self::cells).
    pub fn complex(&self, selection: &Selection) -> Result<Complex> {
        self.complex_in(selection, GraphBlas)
    }

    /// [`complex`](Self::complex) on a chosen backend.
    pub fn complex_in<B: Backend>(&self, selection: &Selection, backend: B) -> Result<Complex<B>> {
        let (points, cells) = self.cells(selection)?;
        Complex::from_cells_in(points, &cells, backend)
    }

    /// The selected voxels as hexahedra of positive volume, or as squares in a 2D image, in the order
    /// in which they are stored. Linear in the image and the result.
    pub fn cells(&self, selection: &Selection) -> Result<(Points, Cells)> {
        self.mesh(&self.planes(selection, Part::Solid, 0..self.slices())?, 0)
    }

    /// The boundary ∂3·c of the chain c of selected voxels, without building their complex.
    ///
    /// The squares share their vertices, face outward, and close the solid at the edge of the image
    /// too. A 2D image gives edges that have the figure on their left. One parallel pass, linear in
    /// the image and the result. Apart from the result, memory follows the slab.
    ///
    /// ```
    /// use topoblas::Complex;
    /// use topoblas::image::{Image, Selection};
    ///
    /// let image = Image::new(&[true, true], &[2, 1, 1])?;
    /// let (points, squares) = image.boundary(&Selection::at_least(1.0))?;
    /// assert_eq!(Complex::from_cells(points, &squares)?.counts(), [12, 20, 10]);
    /// # Ok::<(), topoblas::Error>(())
    /// ```
    pub fn boundary(&self, selection: &Selection) -> Result<(Points, Cells)> {
        self.mesh(&self.planes(selection, Part::Boundary, 0..self.slices())?, 0)
    }

    /// The points and cells that some planes own. Their first vertex has the number `first_vertex`,
    /// so the meshes of consecutive slices only need to be put one after another.
    pub(crate) fn mesh(&self, planes: &Planes, first_vertex: usize) -> Result<(Points, Cells)> {
        check_count(
            0,
            first_vertex + planes.planes.iter().map(|plane| plane.vertices).sum::<usize>(),
        )?;
        let cells = match (self.dimension(), planes.part) {
            (2, Part::Boundary) => self.cell_list(planes, first_vertex, Shape::Simplex(1), EDGES),
            (2, Part::Solid) => self.cell_list(planes, first_vertex, Shape::Cuboid(2), PIXELS),
            (_, Part::Boundary) => self.cell_list(planes, first_vertex, Shape::Cuboid(2), SQUARES),
            (_, Part::Solid) => self.cell_list(planes, first_vertex, Shape::Cuboid(3), VOXELS),
        }?;
        let flat = self.dimension() == 2 && self.frame.is_plane();
        Ok((if flat { self.points::<2>(planes) } else { self.points::<3>(planes) }?, cells))
    }

    fn points<const N: usize>(&self, planes: &Planes) -> Result<Points> {
        let mut coordinates = arrays::zeroed(N * planes.counts().0)?;
        let owned = &planes.planes[..planes.owned];
        let shares = parallel::split(
            coordinates.as_chunks_mut::<N>().0,
            owned.iter().map(|plane| plane.vertices),
        );
        parallel::map(shares.into_iter().enumerate().collect(), |(n, share)| {
            self.place_points(planes, n, share, |corner, point| {
                point.copy_from_slice(&corner[..N]);
            });
        });
        Points::new(N, coordinates)
    }

    /// Lets `put` store each point of plane `n` in the next of `places`.
    #[inline]
    pub(super) fn place_points<P>(
        &self,
        planes: &Planes,
        n: usize,
        places: impl IntoIterator<Item = P>,
        mut put: impl FnMut([f64; 3], P),
    ) {
        let frame = self.frame;
        // A 2D image lies in the plane of its centres.
        let z = if self.dimension() == 2 { 0.5 } else { (planes.first + n) as f64 };
        let mut places = places.into_iter();
        for word in &planes.planes[n].words {
            for (bit, place) in ones(word.vertices).zip(&mut places) {
                put(frame.corner([f64::from(word.x + bit as u32), f64::from(word.y), z]), place);
            }
        }
    }

    fn cell_list<const N: usize>(
        &self,
        planes: &Planes,
        first_vertex: usize,
        shape: Shape,
        corners: Corners<N>,
    ) -> Result<Cells> {
        let mut words = arrays::zeroed(N * planes.counts().1)?;
        let owned = &planes.planes[..planes.owned];
        let shares =
            parallel::split(words.as_chunks_mut::<N>().0, owned.iter().map(|plane| plane.cells));
        let firsts = planes.first_vertices(first_vertex);
        parallel::map(firsts.zip(shares).enumerate().collect(), |(n, (first, share))| {
            self.place_cells(planes, n, first, corners, share, |cell, place| *place = cell);
        });
        Ok(Cells::from_words(shape, N, words))
    }

    /// Lets `put` store each cell of plane `n`, whose vertices start at `first`, in the next of `places`.
    #[inline]
    pub(super) fn place_cells<const N: usize, P>(
        &self,
        planes: &Planes,
        n: usize,
        first: usize,
        corners: Corners<N>,
        places: &mut [P],
        put: impl Fn([u32; N], &mut P),
    ) {
        // Turning the first axis round reverses a cell.
        let mut orders = [corners, corners.map(|cell| std::array::from_fn(|n| cell[n ^ 1]))];
        if self.frame.determinant() < 0.0 {
            orders.reverse();
        }
        let width = self.layout.raster().width + 1;
        let above = planes.planes.get(n + 1).map_or(&[][..], |plane| &plane.words);
        write_cells(&planes.planes[n], above, first as u32, width, &orders, places, put);
    }
}

/// Writes the cells of a plane whose rows have `width` vertices.
fn write_cells<const N: usize, P>(
    plane: &Plane,
    above: &[VertexWord],
    first: u32,
    width: usize,
    orders: &[Corners<N>; 2],
    cells: &mut [P],
    put: impl Fn([u32; N], &mut P),
) {
    // The numbers of the vertices in the latest even and odd row, of this plane and of the next.
    let mut numbers = vec![0u32; 4 * width];
    let start = |z: usize, y: u32| (2 * z + y as usize % 2) * width;
    let mut pending = [(&plane.words[..], first), (above, first + plane.vertices as u32)];
    let mut cells = cells.iter_mut();
    for row in plane.words.chunk_by(|a, b| a.y == b.y) {
        let y = row[0].y;
        for (z, (words, next)) in pending.iter_mut().enumerate() {
            let (due, later) =
                words.split_at(words.iter().take_while(|word| word.y <= y + 1).count());
            for word in due {
                let numbers = &mut numbers[start(z, word.y) + word.x as usize..];
                *next = ones(word.vertices).fold(*next, |number, bit| {
                    numbers[bit] = number;
                    number + 1
                });
            }
            *words = later;
        }
        let place = |corner: usize| start(corner / 4, y + (corner / 2 % 2) as u32) + corner % 2;
        let places = orders.map(|order| order.map(|cell| cell.map(place)));
        for word in row {
            let numbers = &numbers[word.x as usize..];
            for (axis, &bits) in word.cells.iter().enumerate() {
                for (bit, cell) in ones(bits).zip(&mut cells) {
                    let corners = places[(word.beyond >> bit & 1) as usize][axis];
                    put(corners.map(|place| numbers[place + bit]), cell);
                }
            }
        }
    }
}
