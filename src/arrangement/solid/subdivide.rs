//! Cuts triangles along the marks that others leave on them, into triangles again.

use rayon::prelude::*;

use super::boundary::Origin;
use crate::Result;
use crate::arrangement::exact::{Point, across, distinct, merged, turn};
use crate::arrangement::plane::{Projection, cross};
use crate::arrangement::rings::renumbered;
use crate::arrangement::terms::ascending;
use crate::arrangement::triangles::{Mark, Mesh, Site, Triangle};
use crate::complex::check_count;
use crate::primitives::{TryCollect, TryGrow, arrays};
use crate::progress::Progress;

/// Cut triangles between two reports of progress.
const BATCH: usize = 2048;

const BORDERS: u32 = 3;

/// Triangles that meet only in shared corners and edges, unless they overlap in a plane.
pub(super) struct Subdivision {
    /// Distinct and sorted.
    pub points: Vec<Point>,
    /// Each is oriented like its parent.
    pub pieces: Vec<[u32; 3]>,
    /// The triangle of the mesh that each lies in.
    pub parents: Vec<u32>,
    /// For each triangle of the mesh.
    pub is_cut: Vec<bool>,
}

/// The pieces of one triangle.
struct CutTriangle {
    /// The points where marks cross, which are numbered on from the known points.
    crossings: Vec<Point>,
    pieces: Vec<[u32; 3]>,
}

/// The points of the mesh and of all sites.
struct KnownPoints {
    points: Vec<Point>,
    of_corner: Vec<u32>,
    /// The two ends of each mark.
    of_mark: Vec<[u32; 2]>,
}

impl KnownPoints {
    fn new(mesh: Mesh, marks: &[Mark]) -> Result<Self> {
        let ends = marks.iter().flat_map(|mark| &mark.ends).enumerate();
        let new = ends.clone().filter(|(_, site)| !matches!(site, Site::Corner(_)));
        let mut new = new.map(|(end, site)| (site.key(), end)).try_vec()?;
        new.par_sort_unstable_by_key(|it| it.0);
        let sites = new.chunk_by(|a, b| a.0 == b.0).try_vec()?;
        let site = |k: usize| marks[sites[k][0].1 / 2].ends[sites[k][0].1 % 2];
        let (made, places) = distinct(&mesh.construct(sites.len(), &site)?)?;
        let (points, [of_corner, of_made]) = merged([mesh.points, &made])?;

        let mut of_mark = arrays::zeroed::<[u32; 2]>(marks.len())?;
        let of_end = of_mark.as_flattened_mut();
        for (uses, &place) in sites.iter().zip(&places) {
            uses.iter().for_each(|&(_, end)| of_end[end] = of_made[place as usize]);
        }
        for (end, site) in ends {
            if let Site::Corner(vertex) = *site {
                of_end[end] = of_corner[vertex as usize];
            }
        }
        Ok(Self { points, of_corner, of_mark })
    }
}

/// What is known of a mesh whose triangles are to be cut.
pub(super) struct Cutter<'a> {
    pub mesh: Mesh<'a>,
    /// Triangles with one origin lie in one plane.
    pub origin: &'a (dyn Fn(u32) -> Origin + Sync),
    /// They do not if they all come from a surface that does not meet itself.
    pub marks_may_cross: bool,
}

impl Cutter<'_> {
    pub fn subdivide(&self, mut marks: Vec<Mark>, progress: &Progress) -> Result<Subdivision> {
        let mesh = self.mesh;
        marks.par_sort_unstable_by_key(|mark| mark.triangle);
        let known = KnownPoints::new(mesh, &marks)?;
        let mut rest = &known.of_mark[..];
        let jobs = marks.chunk_by(|a, b| a.triangle == b.triangle);
        let jobs =
            jobs.map(|own| (own, rest.split_off(..own.len()).unwrap_or_default())).try_vec()?;
        let mut is_cut = arrays::filled(false, mesh.triangles.len())?;
        let mut pieces = arrays::with_capacity(mesh.triangles.len() + 4 * marks.len())?;
        let mut parents = arrays::with_capacity(pieces.capacity())?;
        let mut crossings = Vec::new();
        let first_crossing = known.points.len() as u32;
        for (i, batch) in jobs.chunks(BATCH).enumerate() {
            progress.report("cutting faces", i * BATCH, jobs.len())?;
            let cuts = batch.par_iter().with_min_len(4).map(|job| self.cut(job.0, job.1, &known));
            for ((marks, _), cut) in batch.iter().zip(cuts.collect::<Result<Vec<_>>>()?) {
                check_count(0, known.points.len() + crossings.len() + cut.crossings.len())?;
                let shift = crossings.len() as u32;
                let shifted =
                    |vertex| if vertex < first_crossing { vertex } else { vertex + shift };
                pieces.try_extend(cut.pieces.iter().map(|piece| piece.map(shifted)))?;
                parents.try_resize(pieces.len(), marks[0].triangle)?;
                crossings.try_extend(cut.crossings)?;
                is_cut[marks[0].triangle as usize] = true;
            }
        }
        progress.report("cutting faces", jobs.len(), jobs.len())?;
        for (parent, triangle) in (0..).zip(mesh.triangles).filter(|it| !is_cut[it.0 as usize]) {
            pieces.try_push(renumbered(triangle.corners, &known.of_corner))?;
            parents.try_push(parent)?;
        }

        let mut points = known.points;
        if !crossings.is_empty() {
            let (crossings, places) = distinct(&crossings)?;
            let (all, [mut numbers, of_crossing]) = merged([&points, &crossings])?;
            numbers.try_extend(places.iter().map(|&place| of_crossing[place as usize]))?;
            pieces.as_flattened_mut().iter_mut().for_each(|it| *it = numbers[*it as usize]);
            points = all;
        }
        Ok(Subdivision { points, pieces, parents, is_cut })
    }

    /// Gives the ends of the marks on a triangle a bit for each line that several lie on. Points with a
    /// common bit are in line, which only exact arithmetic could tell otherwise.
    fn note_lines(&self, marks: &[Mark], ends: &mut [(u32, u64)]) -> Result<()> {
        if marks.len() < 2 {
            return Ok(());
        }
        let mut origins = arrays::with_capacity(marks.len())?;
        for (k, mark) in marks.iter().enumerate() {
            origins.extend(mark.source.map(|source| ((self.origin)(source), k)));
        }
        origins.sort_unstable_by_key(|it| it.0);
        let shared = origins.chunk_by(|a, b| a.0 == b.0).filter(|line| line.len() > 1);
        for (line, bit) in shared.zip(BORDERS..u64::BITS) {
            for &(_, mark) in line {
                ends[2 * mark..][..2].iter_mut().for_each(|end| end.1 |= 1 << bit);
            }
        }
        Ok(())
    }

    /// The triangle's own edges need not be listed, since they are the convex hull of its points.
    fn cut(&self, marks: &[Mark], places: &[[u32; 2]], known: &KnownPoints) -> Result<CutTriangle> {
        let triangle = &self.mesh.triangles[marks[0].triangle as usize];
        let axis = usize::from(triangle.axis);
        let mut ends = arrays::with_capacity(2 * marks.len() + 3)?;
        for (mark, places) in marks.iter().zip(places) {
            for (&site, &place) in mark.ends.iter().zip(places) {
                ends.push((place, borders(triangle, site)));
            }
        }
        self.note_lines(marks, &mut ends)?;
        for corner in triangle.corners {
            ends.push((known.of_corner[corner as usize], borders(triangle, Site::Corner(corner))));
        }
        let mut vertices = arrays::copied(&ends)?;
        vertices.sort_unstable_by_key(|it| it.0);
        vertices.dedup_by(|later, first| {
            first.1 |= if later.0 == first.0 { later.1 } else { 0 };
            later.0 == first.0
        });
        let local = |end: (u32, u64)| vertices.partition_point(|it| it.0 < end.0) as u32;
        let segments = ends[..2 * marks.len()].chunks(2);
        let mut segments =
            segments.map(|it| ascending([local(it[0]), local(it[1])]).0).try_vec()?;
        segments.sort_unstable();
        segments.dedup();

        let mut crossings = Vec::new();
        if self.marks_may_cross && segments.len() > 1 {
            let points = vertices.iter().map(|it| known.points[it.0 as usize].clone()).try_vec()?;
            let graph = cross(points, &segments, axis, None)?;
            segments = graph.edges;
            if graph.points.len() > vertices.len() {
                let mut old = std::mem::take(&mut vertices).into_iter().peekable();
                for point in graph.points {
                    let same =
                        old.next_if(|it| known.points[it.0 as usize].compare(&point).is_eq());
                    let next = (known.points.len() + crossings.len()) as u32;
                    vertices.try_push(same.unwrap_or((next, 0)))?;
                    crossings.try_extend(same.is_none().then_some(point))?;
                }
            }
        }

        let at = |vertex: u32| {
            let number = vertices[vertex as usize].0 as usize;
            known.points.get(number).unwrap_or_else(|| &crossings[number - known.points.len()])
        };
        let on = |vertex: u32| vertices[vertex as usize].1;
        let projection = Projection {
            turn: &|a, b, c| {
                if on(a) & on(b) & on(c) != 0 { 0 } else { turn(at(a), at(b), at(c), axis) }
            },
            position: &|vertex| across(&at(vertex).near, axis),
        };
        let edges = segments.iter().filter(|it| it[0] != it[1]).map(|&edge| (edge, 0)).try_vec()?;
        let pieces = projection.triangulate(vertices.len(), &edges, 1)?;
        let number = |vertex: u32| vertices[vertex as usize].0;
        let oriented = |([a, b, c], _): ([u32; 3], i32)| {
            let [b, c] = if triangle.turn > 0 { [b, c] } else { [c, b] };
            [number(a), number(b), number(c)]
        };
        let pieces = pieces.expect("the edges of a plane graph do not cross");
        let pieces = pieces.into_iter().map(oriented).try_vec()?;
        Ok(CutTriangle { crossings, pieces })
    }
}

/// The edges of a triangle that a site lies on by its very name, as the lowest [`BORDERS`] bits.
#[inline]
fn borders(triangle: &Triangle, site: Site) -> u64 {
    let lies_on = |border: [u32; 2]| match site {
        Site::Corner(vertex) => border.contains(&vertex),
        Site::Piercing { edge, .. } => edge == border,
        Site::Crossing { edges, .. } => edges.contains(&border),
    };
    triangle.edges().into_iter().fold(0, |bits, it| bits << 1 | u64::from(lies_on(ascending(it).0)))
}
