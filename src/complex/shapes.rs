//! The shapes of cells, recovered from their signed boundaries: the way back to a mesh.
//!
//! Every question is about one cell and costs time nearly linear in that cell's size, so callers
//! may ask from many threads at once.

pub(crate) mod loops;

use smallvec::SmallVec;

use self::loops::{Arrows, Loops, arrows_of, cancel};
use super::triangulate::triangulate;
use super::{Complex, Points, Shape};
use crate::backend::Rows;
use crate::{Backend, Error, Result};

/// The corners of a solid of standard shape, in the order that [`Shape`] describes.
pub(crate) type Corners = SmallVec<[usize; 8]>;

/// A 3-cell, with its orientation.
pub(crate) enum Solid {
    /// A tetrahedron, a pyramid, a prism or a hexahedron.
    Standard(Shape, Corners),
    /// Any other closed solid; see [`Shapes::faces`].
    Polyhedron,
}

/// The boundaries of a complex, borrowed.
pub(crate) struct Shapes<'a> {
    /// The signed facets of the cells of each dimension.
    facets: Vec<Rows<'a, i8>>,
    points: Option<&'a Points>,
    /// Whether every cell is known to be a sound simplex.
    simplicial: bool,
}

impl<B: Backend> Complex<B> {
    /// The loops of vertices that bound a face, each in the direction of the face's boundary.
    ///
    /// The outer loop is first: the widest one, or without points the longest. The others go round
    /// holes. It fails if the boundary is not closed. Cost O(n log n) for n edges.
    ///
    /// ```
    /// use topoblas::{Cells, Complex, Shape};
    ///
    /// let mut cells = Cells::new();
    /// cells.push(Shape::Polygon, &[2, 1, 3, 0])?;
    /// assert_eq!(Complex::from_cells(4, &cells)?.face_loops(0)?, [[0, 2, 1, 3]]);
    /// # Ok::<(), topoblas::Error>(())
    /// ```
    pub fn face_loops(&self, face: usize) -> Result<Vec<Vec<usize>>> {
        self.check_cells(2, &[face])?;
        Ok(self.shapes()?.face(face)?.iter().map(<[usize]>::to_vec).collect())
    }

    /// Triangles on the vertices of a face, whose boundaries sum to the face's boundary.
    ///
    /// With points they cover the face, also if it is not convex or has holes. Cost O(n log n).
    pub fn face_triangles(&self, face: usize) -> Result<Vec<[usize; 3]>> {
        self.check_cells(2, &[face])?;
        let mut triangles = Vec::new();
        self.shapes()?.triangles(face, &mut triangles)?;
        Ok(triangles)
    }

    pub(crate) fn shapes(&self) -> Result<Shapes<'_>> {
        let guarantees = self.guarantees();
        let simplicial = guarantees.valid && guarantees.simplicial;
        Ok(Shapes { facets: self.facet_rows()?, points: self.points(), simplicial })
    }
}

impl Shapes<'_> {
    /// The vertices that an edge runs from and to.
    #[inline]
    pub fn edge(&self, edge: usize) -> Result<[usize; 2]> {
        let mut ends = self.facets[1].entries(edge);
        match (ends.next(), ends.next(), ends.next()) {
            (Some((from, -1)), Some((to, 1)), None) | (Some((to, 1)), Some((from, -1)), None) => {
                Ok([from, to])
            }
            _ => Err(Error::cell(1, edge, "it does not run from one vertex to another")),
        }
    }

    /// The loops of a face, the outer one first.
    pub fn face(&self, face: usize) -> Result<Loops> {
        let mut arrows = Arrows::new();
        for (edge, sign) in self.facets[2].entries(face) {
            let [from, to] = self.edge(edge)?;
            arrows.push(match sign {
                1 => [from, to],
                -1 => [to, from],
                _ => {
                    return Err(Error::cell(
                        2,
                        face,
                        format!("its boundary runs more than once along edge {edge}"),
                    ));
                }
            });
        }
        let loops = Loops::chain(&mut arrows).filter(|loops| loops.len() > 0);
        Ok(loops
            .ok_or_else(|| Error::cell(2, face, "its edges do not form closed loops"))?
            .outer_first(self.points))
    }

    /// Appends the triangles of a face, with its orientation.
    pub fn triangles(&self, face: usize, triangles: &mut Vec<[usize; 3]>) -> Result<()> {
        triangulate(&self.face(face)?, self.points, triangles);
        Ok(())
    }

    /// The faces of a 3-cell, with their signs.
    pub fn faces(&self, cell: usize) -> impl Iterator<Item = (usize, i8)> {
        self.facets[3].entries(cell)
    }

    /// The corners that [`standard`] gives a sound tetrahedron, from two of its faces.
    fn tetrahedron(&self, cell: usize) -> Option<Corners> {
        let mut faces = self.faces(cell);
        let (base, outward) = faces.next()?;
        let (edge, sign) = self.facets[2].entries(base).next()?;
        let mut ends = self.facets[1].entries(edge);
        let [(first, towards), (second, _)] = [ends.next()?, ends.next()?];
        let [a, b] = if sign * towards == outward { [first, second] } else { [second, first] };
        // The ends of a triangle's edges are its vertices, twice each.
        let sum_of_ends = |edge: usize| self.facets[1].row(edge).iter().sum::<usize>();
        let base_edges = self.facets[2].row(base);
        let c = (sum_of_ends(*base_edges.get(1)?) + sum_of_ends(*base_edges.get(2)?) - a - b) / 2;
        let mut apex = 0;
        for &edge in self.facets[2].row(faces.next()?.0).get(..2)? {
            for &end in self.facets[1].row(edge) {
                apex = if (end != a) & (end != b) & (end != c) { end } else { apex };
            }
        }
        let least = a.min(b).min(c);
        let [a, b, c] = [[a, b, c], [b, c, a], [c, a, b]]
            [usize::from(least == b) + 2 * usize::from(least == c)];
        Some(Corners::from_buf_and_len([a, b, c, apex, 0, 0, 0, 0], 4))
    }

    /// The shape of a 3-cell.
    pub fn solid(&self, cell: usize) -> Result<Solid> {
        if self.simplicial
            && let Some(corners) = self.tetrahedron(cell)
        {
            return Ok(Solid::Standard(Shape::Simplex(3), corners));
        }
        let mut faces = SmallVec::<[Loops; 6]>::new();
        for (face, sign) in self.faces(cell) {
            let mut loops = self.face(face)?;
            match sign {
                1 => {}
                -1 => loops.reverse(),
                _ => {
                    return Err(Error::cell(
                        3,
                        cell,
                        format!("its boundary covers face {face} more than once"),
                    ));
                }
            }
            faces.push(loops);
        }
        if let Some((shape, corners)) = standard(&faces) {
            return Ok(Solid::Standard(shape, corners));
        }
        if faces.is_empty() || !cancel(faces.iter().flat_map(Loops::arrows).collect()).is_empty() {
            return Err(Error::cell(3, cell, "its faces do not form a closed surface"));
        }
        Ok(Solid::Polyhedron)
    }
}

/// The standard shape that has exactly these oriented faces, if there is one.
fn standard(faces: &[Loops]) -> Option<(Shape, Corners)> {
    let rings =
        faces.iter().take(7).map(Loops::single).collect::<Option<SmallVec<[&[usize]; 7]>>>()?;
    let (shape, base_size) =
        match (rings.len(), rings.iter().filter(|ring| ring.len() == 3).count()) {
            (4, 4) => (Shape::Simplex(3), 3),
            (5, 4) => (Shape::Pyramid, 4),
            (5, 2) => (Shape::Prism, 3),
            (6, 0) => (Shape::Cuboid(3), 4),
            _ => return None,
        };
    // The base, seen from inside. The face beside its edge a → b has that edge, and goes on to the corner above b.
    let base = rings.iter().find(|ring| ring.len() == base_size)?;
    let mut corners: Corners = base[..1].iter().chain(base[1..].iter().rev()).copied().collect();
    let above = |edge: [usize; 2]| {
        rings.iter().find_map(|ring| {
            arrows_of(ring).position(|arrow| arrow == edge).map(|at| ring[(at + 2) % ring.len()])
        })
    };
    for i in 0..shape.corners()? - base_size {
        corners.push(above([corners[(i + base_size - 1) % base_size], corners[i]])?);
    }
    if shape == Shape::Cuboid(3) {
        corners.swap(2, 3);
        corners.swap(6, 7);
    }
    let is_there = |face: &[usize]| {
        rings.iter().filter(|ring| ring.len() == face.len()).any(|ring| {
            let start = ring.iter().position(|&vertex| vertex == corners[face[0]]);
            start.is_some_and(|start| {
                ring[start..]
                    .iter()
                    .chain(&ring[..start])
                    .zip(face)
                    .all(|(&vertex, &i)| vertex == corners[i])
            })
        })
    };
    let distinct = (0..corners.len()).all(|i| !corners[..i].contains(&corners[i]));
    (distinct && shape.faces().iter().all(|face| is_there(face))).then_some((shape, corners))
}
