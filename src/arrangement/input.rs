//! The complexes to be arranged, as exact points and directed edges.

use super::exact::{Point, binary_exponent, distinct, scale};
use super::junctions::stops_on;
use super::measures::areas;
use super::options::ArrangeOptions;
use super::terms::Signed;
use super::wrap::Skeleton;
use crate::backend::Rows;
use crate::complex::check_count;
use crate::primitives::{FlatLists, TryCollect, arrays};
use crate::{Backend, Complex, Error, Points, Result};

/// What is being partitioned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Ambient {
    /// A plane across `axis`, seen from its far end.
    Plane {
        axis: usize,
    },
    Space,
}

impl Ambient {
    /// A plane if all points agree in one coordinate.
    pub fn of(points: impl Iterator<Item = [f64; 3]> + Clone) -> Self {
        let first = points.clone().next().unwrap_or_default();
        let level = |&axis: &usize| points.clone().all(|point| point[axis] == first[axis]);
        (0..3).rfind(level).map_or(Self::Space, |axis| Self::Plane { axis })
    }

    pub fn dimension(self) -> usize {
        if self == Self::Space { 3 } else { 2 }
    }
}

/// One complex, borrowed from its backend.
pub(super) struct Operand<'a> {
    points: Option<&'a Points>,
    /// The signed facets of the cells of each dimension.
    rows: Vec<Rows<'a, i8>>,
}

impl<'a> Operand<'a> {
    pub fn new<B: Backend>(complex: &'a Complex<B>) -> Result<Self> {
        let points = (complex.count(0) > 0).then(|| complex.require_points("an arrangement"));
        let points = points.transpose()?;
        if let Some(n) = points.map(Points::dimension).filter(|&n| n > 3) {
            let cause = format!("the points have {n} coordinates, but arrangements take 2 or 3");
            return Err(Error::unsupported(cause));
        }
        let is_finite = |point: &[f64]| point.iter().all(|x| x.is_finite());
        if let Some(vertex) = points.and_then(|points| points.iter().position(|it| !is_finite(it)))
        {
            return Err(Error::cell(0, vertex, "it has a coordinate that is not finite"));
        }
        // Cells that were built from their shapes are valid by construction.
        if !complex.cells_are_balls() {
            complex.validate()?;
        }
        let rows = complex.facet_rows()?;
        if let Some(edges) = rows.get(1)
            && let Some(edge) = (0..edges.len()).find(|&edge| ends(edges, edge).is_none())
        {
            return Err(Error::cell(1, edge, "it does not run from one vertex to another"));
        }
        if let Some((p, cell)) = (2..rows.len()).find_map(|p| {
            let doubles = |&cell: &usize| rows[p].entries(cell).any(|e| e.1.unsigned_abs() > 1);
            (0..rows[p].len()).find(doubles).map(|cell| (p, cell))
        }) {
            return Err(Error::cell(p, cell, "it runs over one of its facets more than once"));
        }
        Ok(Self { points, rows })
    }

    pub fn count(&self, p: usize) -> usize {
        self.rows.get(p).map_or(0, Rows::len)
    }

    /// The signed facets of each p-cell.
    pub fn cells(&self, p: usize) -> Result<FlatLists<Signed>> {
        let mut cells = FlatLists::new();
        for cell in 0..self.count(p) {
            cells.push(self.rows[p].entries(cell).map(|(facet, sign)| (facet as u32, sign)))?;
        }
        Ok(cells)
    }

    fn coordinates(&self) -> impl Iterator<Item = [f64; 3]> + Clone {
        self.points.into_iter().flat_map(|points| (0..points.len()).map(|i| points.xyz(i)))
    }
}

/// The tail and the head of an edge, from its row of δ0.
pub(super) fn ends(edges: &Rows<i8>, edge: usize) -> Option<[u32; 2]> {
    let mut entries = edges.entries(edge);
    match (entries.next()?, entries.next()?, entries.next()) {
        ((tail, -1), (head, 1), None) | ((head, 1), (tail, -1), None) => {
            Some([tail as u32, head as u32])
        }
        _ => None,
    }
}

/// All operands in one frame, which is scaled by a power of two to keep the filter in range.
pub(super) struct Input<'a> {
    pub operands: Vec<Operand<'a>>,
    pub ambient: Ambient,
    /// Distinct and sorted.
    pub points: Vec<Point>,
    /// The caller's coordinates are those of `points` times `2^exponent`.
    pub exponent: i32,
    /// The edges of each operand, as tail and head among `points`.
    pub edges: Vec<Vec<[u32; 2]>>,
    /// The point of each vertex, for one operand after another.
    pub places: Vec<u32>,
    /// For each operand, the points that each edge is led through. Empty without a tolerance.
    stops: Vec<FlatLists<u32>>,
    /// For each operand, the faces that fill its holes, which are numbered on from its own.
    pub lids: Vec<FlatLists<[u32; 2]>>,
}

impl<'a> Input<'a> {
    pub fn read<B: Backend>(
        complexes: &[&'a Complex<B>],
        options: &ArrangeOptions,
    ) -> Result<Self> {
        let operands = complexes.iter().enumerate();
        let operands = operands.map(|(i, complex)| Operand::new(complex).map_err(options.blame(i)));
        let operands = operands.collect::<Result<Vec<_>>>()?;
        let given = operands.iter().flat_map(Operand::coordinates);
        let ambient = Ambient::of(given.clone());
        let exponent = given.clone().flatten().map(binary_exponent).max().unwrap_or(0);
        let lossless = given.flatten().all(|x| scale(scale(x, -exponent), exponent) == x);
        Self::new(operands, ambient, if lossless { exponent } else { 0 }, options)
    }

    /// One complex in the caller's own frame.
    pub fn in_space<B: Backend>(complex: &'a Complex<B>, options: &ArrangeOptions) -> Result<Self> {
        Self::new(vec![Operand::new(complex)?], Ambient::Space, 0, options)
    }

    fn new(
        operands: Vec<Operand<'a>>,
        ambient: Ambient,
        exponent: i32,
        options: &ArrangeOptions,
    ) -> Result<Self> {
        for p in 0..3 {
            check_count(p, operands.iter().map(|operand| operand.count(p)).sum())?;
        }
        let given = operands.iter().flat_map(Operand::coordinates);
        let scaled = given.map(|point| Point::new(point.map(|x| scale(x, -exponent))));
        let (points, places) = distinct(&scaled.try_vec()?)?;

        let mut rest = &places[..];
        let edges = operands.iter().map(|operand| {
            let (own, later) = rest.split_at(operand.count(0));
            rest = later;
            let edges = (0..operand.count(1)).filter_map(|edge| ends(&operand.rows[1], edge));
            edges.map(|ends| ends.map(|vertex| own[vertex as usize])).try_vec()
        });
        let edges: Vec<Vec<_>> = edges.collect::<Result<_>>()?;
        let tolerance = scale(options.junctions, -exponent);
        let stops = edges.iter().filter(|_| tolerance > 0.0);
        let stops =
            stops.map(|edges| stops_on(&points, edges, tolerance)).collect::<Result<_>>()?;
        let lids = vec![FlatLists::new(); operands.len()];
        Ok(Self { operands, ambient, points, exponent, edges, places, stops, lids })
    }

    /// Whether two vertices of an operand lie at one point.
    pub fn has_equal_vertices(&self, operand: usize) -> Result<bool> {
        let first: usize = self.operands[..operand].iter().map(|it| it.count(0)).sum();
        let own = &self.places[first..first + self.operands[operand].count(0)];
        if own.len() == self.places.len() {
            return Ok(own.len() > self.points.len());
        }
        let mut own = arrays::copied(own)?;
        own.sort_unstable();
        Ok(own.windows(2).any(|pair| pair[0] == pair[1]))
    }

    /// The number of an operand's edges in the plane, or of its faces in space.
    pub fn facet_count(&self, operand: usize) -> usize {
        self.operands[operand].count(self.ambient.dimension() - 1) + self.lids[operand].len()
    }

    /// Sets `arrows` to the directed edges of a face in space, or of an edge in the plane.
    pub fn facet(&self, operand: usize, facet: usize, arrows: &mut Vec<[u32; 2]>) {
        arrows.clear();
        let mut follow = |edge: usize, sign: i8| {
            let [mut tail, head] = self.edges[operand][edge];
            let stops = self.stops.get(operand).map_or(&[][..], |stops| stops.list(edge));
            for &next in stops.iter().chain([&head]) {
                arrows.push(if sign > 0 { [tail, next] } else { [next, tail] });
                tail = next;
            }
        };
        let operand_faces = self.operands[operand].count(2);
        if self.ambient != Ambient::Space {
            follow(facet, 1);
        } else if facet < operand_faces {
            self.operands[operand].rows[2]
                .entries(facet)
                .for_each(|(edge, sign)| follow(edge, sign));
        } else {
            arrows.extend_from_slice(self.lids[operand].list(facet - operand_faces));
        }
    }

    /// The faces of an operand in space, as they stand.
    pub fn skeleton(&self, operand: usize) -> Result<Skeleton> {
        Ok(Skeleton {
            points: arrays::copied(&self.points)?,
            edges: arrays::copied(&self.edges[operand])?,
            faces: self.operands[operand].cells(2)?,
            planes: None,
        })
    }

    /// The signed measure inside each cycle of an operand's facets, with the coordinates of
    /// `points` times `2^exponent`.
    pub fn measures(
        &self,
        operand: usize,
        cells: &FlatLists<Signed>,
        exponent: i32,
    ) -> Result<Vec<f64>> {
        match self.ambient {
            Ambient::Plane { axis } => {
                areas(&self.points, &self.edges[operand], cells, axis, exponent)
            }
            Ambient::Space => self.skeleton(operand)?.volumes(cells, exponent),
        }
    }

    /// Points of this frame as the caller would give them.
    pub fn restore(&self, points: &[[f64; 3]]) -> Result<Points> {
        let dimensions = self.operands.iter().filter_map(|operand| operand.points);
        let dimension = dimensions.map(Points::dimension).max().unwrap_or(3);
        let coordinates = points.iter().flat_map(|point| &point[..dimension]);
        Points::new(dimension, coordinates.map(|&x| scale(x, self.exponent)).try_vec()?)
    }

    /// A vertex, for a message.
    pub fn locate(&self, vertex: u32) -> String {
        let [x, y, z] = self.points[vertex as usize].near.map(|x| scale(x, self.exponent));
        match self.ambient {
            Ambient::Plane { axis: 2 } => format!("({x:?}, {y:?})"),
            _ => format!("({x:?}, {y:?}, {z:?})"),
        }
    }
}

/// Whether an arrangement of complexes on these points would be one of space.
pub(crate) fn spans_space<'a>(points: impl Iterator<Item = &'a Points> + Clone) -> bool {
    Ambient::of(points.flat_map(|points| (0..points.len()).map(|i| points.xyz(i))))
        == Ambient::Space
}
