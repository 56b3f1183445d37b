//! VTK's cell types, which its legacy and XML formats share.

use std::ops::Range;

use smallvec::SmallVec;

use crate::complex::shapes::loops::{arrows_of, cancel};
use crate::field::Values;
use crate::io::cause::Cause;
use crate::io::mesh::curved::types::{QUADRATIC_POLYGON, VTK};
use crate::io::mesh::elements::{Element, Elements};
use crate::io::tags::Tags;
use crate::io::text::{Integers, out_of_range};
use crate::primitives::TryGrow;
use crate::{Result, Shape};

pub(crate) const POLYHEDRON: i64 = 42;
/// The cell types of the four lists of polydata, in the order that numbers their cells:
/// vertices, lines, polygons and triangle strips.
pub(crate) const POLYDATA: [i64; 4] = [2, 4, 7, 6];

/// Adds the cells of one data set, or of one piece of it, to the elements of a file.
pub(crate) struct Piece<'a> {
    elements: &'a mut Elements,
    /// The coordinates of the piece's points, and the number of the first among those of the file.
    points: &'a [[f64; 3]],
    first_point: usize,
    first_element: usize,
    cells: usize,
    /// The number that messages give the first cell.
    pub first_cell: usize,
    /// The cells that are not exactly one element, with their numbers of elements.
    irregular: Vec<(usize, usize)>,
    /// The wedges that were inside out.
    turned: Vec<usize>,
    /// Whether the file has the order of nodes that came with VTK 9, for hexahedra of any order.
    pub has_later_order: bool,
}

impl<'a> Piece<'a> {
    pub fn new(elements: &'a mut Elements, coordinates: &'a [f64], first_point: usize) -> Self {
        let points = &coordinates.as_chunks().0[first_point..];
        let first_element = elements.len();
        Self {
            elements,
            points,
            first_point,
            first_element,
            cells: 0,
            first_cell: 0,
            irregular: Vec::new(),
            turned: Vec::new(),
            has_later_order: false,
        }
    }

    /// The number of cells so far.
    pub fn cells(&self) -> usize {
        self.cells
    }

    /// Adds a cell. The `nodes` of a polyhedron are its number of faces, and then each face's length and vertices.
    #[inline]
    pub fn add(&mut self, code: i64, nodes: &mut [usize]) -> Result<(), Cause> {
        let before = self.elements.len();
        let added =
            if code == POLYHEDRON { self.polyhedron(nodes) } else { self.listed(code, nodes) };
        added.map_err(|cause| match cause {
            Cause::Fault(fault) => format!("cell {}: {fault}", self.first_cell + self.cells).into(),
            other => other,
        })?;
        if self.elements.len() != before + 1 {
            self.irregular.try_push((self.cells, self.elements.len() - before))?;
        }
        self.cells += 1;
        Ok(())
    }

    /// Adds `count` cells at once if all have the type of the first and are linear, and tells whether it did.
    /// Each takes equally many `values`, which start with its length unless there are `ends` as in [`span`].
    pub(super) fn add_alike(
        &mut self,
        count: usize,
        code: impl Fn(usize) -> i64 + Sync,
        values: &Integers,
        ends: Option<(&Integers, usize)>,
    ) -> Result<bool> {
        let lead = usize::from(ends.is_none());
        if count == 0 || values.len() < count || !values.len().is_multiple_of(count) {
            return Ok(false);
        }
        let first = code(0);
        let stride = values.len() / count;
        let size = stride - lead;
        let element = if first == 7 {
            Element::of(Shape::Polygon, size)
        } else {
            fixed(first).filter(|kind| kind.1 == Some(size)).map(|kind| kind.0)
        };
        let Some(element) =
            element.filter(|&element| element != Element::Prism && element.corners().len() == size)
        else {
            return Ok(false);
        };
        let is_alike = |cell: usize| {
            code(cell) == first
                && match ends {
                    Some((ends, skip)) => {
                        ends.get(skip + cell) == ((cell + 1) * size) as i64
                            && (skip == 0 || ends.get(0) == 0)
                    }
                    None => values.get(cell * stride) == size as i64,
                }
        };
        let points = self.points.len();
        let first_point = self.first_point;
        let added = self.elements.add_alike(element, count, |cell, k| {
            let node = values.get(cell * stride + lead + k) as usize;
            (node < points && (k > 0 || is_alike(cell))).then(|| first_point + node)
        })?;
        self.cells += if added { count } else { 0 };
        Ok(added)
    }

    /// Checks the numbers of points of the piece, and turns them into those of the file.
    #[inline]
    fn renumber(&self, nodes: &mut [usize]) -> Result<(), Cause> {
        for node in nodes {
            if *node >= self.points.len() {
                return Err(out_of_range(*node as i64, self.points.len(), 0).into());
            }
            *node += self.first_point;
        }
        Ok(())
    }

    #[inline]
    fn listed(&mut self, code: i64, nodes: &mut [usize]) -> Result<(), Cause> {
        self.renumber(nodes)?;
        let count = nodes.len();
        if let Some((element, size)) = fixed(code)
            && size.map_or(count >= element.corners().len(), |size| {
                size == count || is_higher_order(element, count) && count > size
            })
        {
            if self.has_later_order && matches!((code, count), (72 | 79, 27)) {
                nodes.swap(18, 19);
            }
            if count > element.corners().len() {
                self.elements.curve_next(&VTK, code, nodes)?;
            }
            if element == Element::Prism && self.is_inside_out(nodes) {
                self.turned.try_push(self.elements.len())?;
                nodes.swap(1, 2);
                nodes.swap(4, 5);
            }
            self.elements.add(element, nodes)?;
            return Ok(());
        }
        match (code, count) {
            (0, _) | (2 | 4 | 6 | 7, 0) => {}
            (2, _) | (4, 1) => self.elements.add_vertices(nodes)?,
            (4, _) => self.elements.add_chain(nodes)?,
            (6, 3..) => self.elements.add_strip(nodes)?,
            (7, _) => self.elements.add_face(nodes)?,
            (QUADRATIC_POLYGON, 6..) if count.is_multiple_of(2) => {
                let (ring, extra) = nodes.split_at(count / 2);
                let element = self.elements.len();
                self.elements.fields.curved.add_polygon(element, ring, extra)?;
                self.elements.add_face(&nodes[..count / 2])?;
                self.elements.add_inner_nodes(&nodes[count / 2..])?;
            }
            (15, 10) | (16, 12) => {
                let (bottom, top) = nodes.split_at(count / 2);
                let side = |i: usize| {
                    vec![bottom[i], bottom[(i + 1) % top.len()], top[(i + 1) % top.len()], top[i]]
                };
                let caps = [bottom.iter().rev().copied().collect(), top.to_vec()];
                let faces: Vec<_> = caps.into_iter().chain((0..top.len()).map(side)).collect();
                self.elements
                    .add_polyhedron(&faces.iter().map(Vec::as_slice).collect::<Vec<_>>())?;
            }
            _ if fixed(code).is_some() || matches!(code, 6 | 15 | 16 | 36) => {
                return Err(format!("a cell of type {code} cannot have {count} points").into());
            }
            _ => return Err(format!("the cell type {code} is not supported").into()),
        }
        Ok(())
    }

    /// Whether a wedge's first triangle runs clockwise seen from its second. VTK long documented
    /// that order and now uses the other, and a file does not say which it has.
    fn is_inside_out(&self, nodes: &[usize]) -> bool {
        let point = |i: usize| self.point(nodes[i]);
        let tetrahedra = [[0, 1, 2, 3], [1, 2, 3, 4], [2, 3, 4, 5]];
        tetrahedra
            .iter()
            .map(|&[a, b, c, d]| robust::orient3d(point(a), point(b), point(c), point(d)))
            .sum::<f64>()
            > 0.0
    }

    fn polyhedron(&mut self, stream: &mut [usize]) -> Result<(), Cause> {
        let broken = || "the faces of a polyhedron do not fit the length of its list".to_owned();
        let (&mut count, mut rest) = stream.split_first_mut().ok_or_else(broken)?;
        let mut faces = Vec::new();
        while let Some((&mut size, tail)) = rest.split_first_mut() {
            let (face, tail) = tail.split_at_mut_checked(size).ok_or_else(broken)?;
            self.renumber(face)?;
            faces.push(&*face);
            rest = tail;
        }
        if faces.len() != count || count == 0 {
            return Err(broken().into());
        }
        if cancel(faces.iter().flat_map(|face| arrows_of(face)).collect()).is_empty() {
            self.elements.add_polyhedron(&faces)?;
        } else {
            let turned = self.outward(&faces);
            self.elements.add_polyhedron(&turned.iter().map(Vec::as_slice).collect::<Vec<_>>())?;
        }
        Ok(())
    }

    /// Faces that disagree with each other give a cell no orientation, so each is turned away from
    /// the centre. If the cell is far from convex, the builder corrects the few that are then wrong.
    fn outward(&self, faces: &[&[usize]]) -> Vec<Vec<usize>> {
        let count = faces.iter().map(|face| face.len()).sum::<usize>() as f64;
        let mean = |axis: usize| {
            faces
                .iter()
                .copied()
                .flatten()
                .map(|&node| self.points[node - self.first_point][axis] / count)
                .sum()
        };
        let centre = robust::Coord3D { x: mean(0), y: mean(1), z: mean(2) };
        let turn = |face: &&[usize]| {
            let cone = |[a, b]: [usize; 2]| {
                robust::orient3d(self.point(face[0]), self.point(a), self.point(b), centre)
            };
            if arrows_of(face).map(cone).sum::<f64>() < 0.0 {
                face.iter().rev().copied().collect()
            } else {
                face.to_vec()
            }
        };
        faces.iter().map(turn).collect()
    }

    fn point(&self, node: usize) -> robust::Coord3D<f64> {
        let [x, y, z] = self.points[node - self.first_point];
        robust::Coord3D { x, y, z }
    }

    pub fn first_point(&self) -> usize {
        self.first_point
    }

    pub fn elements(&self) -> &Elements {
        self.elements
    }

    /// Whether each cell is one element.
    pub fn is_regular(&self) -> bool {
        self.irregular.is_empty()
    }

    /// The elements that each cell became.
    pub fn element_ranges(&self) -> impl Iterator<Item = Range<usize>> {
        let mut next = self.first_element;
        let mut irregular = self.irregular.iter().peekable();
        (0..self.cells).map(move |cell| {
            let first = next;
            next += irregular.next_if(|entry| entry.0 == cell).map_or(1, |entry| entry.1);
            first..next
        })
    }

    /// The corners of an element, in the order of the file.
    pub fn corners(&self, element: usize) -> SmallVec<[u32; 8]> {
        let mut corners = self.elements.corners(element);
        if self.turned.binary_search(&element).is_ok() {
            corners.swap(1, 2);
            corners.swap(4, 5);
        }
        corners
    }

    /// The labels that an array with one integer for each cell gives the elements.
    pub fn tags(&self, array: &str, values: &Values) -> Result<Tags> {
        let mut tags = Tags { scalar: Some(values.scalar()), ..Tags::new(array) };
        for (cell, elements) in self.element_ranges().enumerate() {
            tags.tag(elements, values.whole(cell) as i64)?;
        }
        Ok(tags)
    }
}

/// The shape of a type whose corners come first, and its number of nodes unless the order is arbitrary.
#[inline]
fn fixed(code: i64) -> Option<(Element, Option<usize>)> {
    use Element::{
        Edge, Hexahedron, Pixel, Prism, Pyramid, Quadrilateral, Tetrahedron, Triangle, Vertex,
        Voxel,
    };
    let (element, size) = match code {
        1 => (Vertex, 1),
        3 => (Edge, 2),
        5 => (Triangle, 3),
        8 => (Pixel, 4),
        9 => (Quadrilateral, 4),
        10 => (Tetrahedron, 4),
        11 => (Voxel, 8),
        12 => (Hexahedron, 8),
        13 => (Prism, 6),
        14 => (Pyramid, 5),
        21 => (Edge, 3),
        22 => (Triangle, 6),
        23 => (Quadrilateral, 8),
        24 => (Tetrahedron, 10),
        25 => (Hexahedron, 20),
        26 => (Prism, 15),
        27 => (Pyramid, 13),
        28 => (Quadrilateral, 9),
        29 => (Hexahedron, 27),
        30 => (Quadrilateral, 6),
        31 => (Prism, 12),
        32 => (Prism, 18),
        33 => (Hexahedron, 24),
        34 => (Triangle, 7),
        35 => (Edge, 4),
        37 => (Pyramid, 19),
        // The Lagrange cells, and then the Bézier cells.
        68..=81 => {
            return Some((
                [Edge, Triangle, Quadrilateral, Tetrahedron, Hexahedron, Prism, Pyramid]
                    [(code as usize - 68) % 7],
                None,
            ));
        }
        _ => return None,
    };
    Some((element, Some(size)))
}

/// Whether `count` nodes are those of a higher-order element of this shape. Some programs list
/// them all under the linear type, of which VTK then uses the corners.
fn is_higher_order(element: Element, count: usize) -> bool {
    (21..=37).filter_map(fixed).any(|kind| kind == (element, Some(count)))
}

/// The range of entry `i` of a list whose entries end at `ends[first + i]`, within `length` values.
#[inline]
pub(super) fn span(
    ends: &Integers,
    first: usize,
    i: usize,
    length: usize,
) -> Result<Range<usize>, String> {
    let start = if first + i == 0 { 0 } else { ends.get(first + i - 1) };
    let end = ends.get(first + i);
    if 0 <= start && start <= end && end as usize <= length {
        Ok(start as usize..end as usize)
    } else {
        Err(format!(
            "entry {i} has the offsets {start} to {end}, which do not lie in order within {length} values"
        ))
    }
}

/// The type of an element with this shape and number of words.
#[inline]
pub(super) fn code_of(shape: Shape, size: usize) -> i64 {
    match Element::of(shape, size) {
        Some(Element::Vertex) => 1,
        Some(Element::Edge) => 3,
        Some(Element::Triangle) => 5,
        Some(Element::Pixel) => 8,
        Some(Element::Quadrilateral) => 9,
        Some(Element::Tetrahedron) => 10,
        Some(Element::Voxel) => 11,
        Some(Element::Hexahedron) => 12,
        Some(Element::Prism) => 13,
        Some(Element::Pyramid) => 14,
        None if shape == Shape::Polyhedron => POLYHEDRON,
        None => 7,
    }
}
