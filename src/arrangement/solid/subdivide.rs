//! Cuts triangles along the marks that others leave on them, into triangles again.

use rayon::prelude::*;

use crate::Result;
use crate::arrangement::exact::{Point, distinct, merged, turn};
use crate::arrangement::plane::{Projection, cross};
use crate::arrangement::terms::ascending;
use crate::arrangement::triangles::{Mark, Mesh, Site, Triangle};
use crate::complex::check_count;
use crate::primitives::{TryCollect, TryGrow, arrays};
use crate::progress::Progress;

/// Cut triangles between two reports of progress.
const BATCH: usize = 2048;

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
    sites: Vec<Site>,
    of_site: Vec<u32>,
}

impl KnownPoints {
    fn new(mesh: Mesh, marks: &[Mark]) -> Result<Self> {
        let ends = marks.iter().flat_map(|mark| mark.ends);
        let mut sites = ends.filter(|site| !matches!(site, Site::Corner(_))).try_vec()?;
        sites.par_sort_unstable();
        sites.dedup();
        let made = sites.par_iter().with_min_len(16).map(|&site| mesh.construct(site));
        let (made, places) = distinct(&arrays::collect_parallel(made)?)?;
        let (points, [of_corner, of_made]) = merged([mesh.points, &made])?;
        let of_site = places.iter().map(|&place| of_made[place as usize]).try_vec()?;
        Ok(Self { points, of_corner, sites, of_site })
    }

    fn locate(&self, site: Site) -> u32 {
        match site {
            Site::Corner(vertex) => self.of_corner[vertex as usize],
            _ => self.of_site[self.sites.partition_point(|other| *other < site)],
        }
    }
}

pub(super) fn subdivide(
    mesh: Mesh,
    mut marks: Vec<Mark>,
    progress: &Progress,
) -> Result<Subdivision> {
    marks.par_sort_unstable_by_key(|mark| mark.triangle);
    let known = KnownPoints::new(mesh, &marks)?;
    let jobs: Vec<&[Mark]> = marks.chunk_by(|a, b| a.triangle == b.triangle).try_vec()?;
    let mut is_cut = arrays::filled(false, mesh.triangles.len())?;
    let mut pieces = arrays::with_capacity(mesh.triangles.len() + 4 * marks.len())?;
    let mut parents = arrays::with_capacity(pieces.capacity())?;
    let mut crossings = Vec::new();
    let first_crossing = known.points.len() as u32;
    for (i, batch) in jobs.chunks(BATCH).enumerate() {
        progress.report("cutting faces", i * BATCH, jobs.len())?;
        let cuts = batch.par_iter().with_min_len(4).map(|marks| cut(mesh, marks, &known));
        for (marks, cut) in batch.iter().zip(cuts.collect::<Result<Vec<_>>>()?) {
            check_count(0, known.points.len() + crossings.len() + cut.crossings.len())?;
            let shift = crossings.len() as u32;
            let shifted = |vertex| if vertex < first_crossing { vertex } else { vertex + shift };
            pieces.try_extend(cut.pieces.iter().map(|piece| piece.map(shifted)))?;
            parents.try_resize(pieces.len(), marks[0].triangle)?;
            crossings.try_extend(cut.crossings)?;
            is_cut[marks[0].triangle as usize] = true;
        }
    }
    progress.report("cutting faces", jobs.len(), jobs.len())?;
    for (parent, triangle) in (0..).zip(mesh.triangles).filter(|it| !is_cut[it.0 as usize]) {
        pieces.try_push(triangle.corners.map(|vertex| known.of_corner[vertex as usize]))?;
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

/// The edges of a triangle that a site lies on by its very name, as bits.
fn borders(triangle: &Triangle, site: Site) -> u8 {
    let lies_on = |border: [u32; 2]| match site {
        Site::Corner(vertex) => border.contains(&vertex),
        Site::Piercing { edge, .. } => edge == border,
        Site::Crossing { edges, .. } => edges.contains(&border),
    };
    triangle.edges().into_iter().fold(0, |bits, it| bits << 1 | u8::from(lies_on(ascending(it).0)))
}

/// The triangle's own edges need not be listed, since they are the convex hull of its points.
fn cut(mesh: Mesh, marks: &[Mark], known: &KnownPoints) -> Result<CutTriangle> {
    let triangle = &mesh.triangles[marks[0].triangle as usize];
    let axis = usize::from(triangle.axis);
    let sites = marks.iter().flat_map(|mark| mark.ends).chain(triangle.corners.map(Site::Corner));
    let ends = sites.map(|site| (known.locate(site), borders(triangle, site))).try_vec()?;
    let mut vertices = arrays::copied(&ends)?;
    vertices.sort_unstable();
    vertices.dedup_by(|later, first| {
        first.1 |= if later.0 == first.0 { later.1 } else { 0 };
        later.0 == first.0
    });
    let local = |end: (u32, u8)| vertices.partition_point(|it| it.0 < end.0) as u32;
    let segments = ends[..2 * marks.len()].chunks(2);
    let mut segments = segments.map(|it| ascending([local(it[0]), local(it[1])]).0).try_vec()?;
    segments.sort_unstable();
    segments.dedup();

    let points = vertices.iter().map(|it| known.points[it.0 as usize].clone()).try_vec()?;
    let graph = cross(points, &segments, axis, None)?;
    let mut crossings = Vec::new();
    if graph.points.len() > vertices.len() {
        let mut old = std::mem::take(&mut vertices).into_iter().peekable();
        for point in &graph.points {
            let same = old.next_if(|it| known.points[it.0 as usize].compare(point).is_eq());
            vertices
                .try_push(same.unwrap_or(((known.points.len() + crossings.len()) as u32, 0)))?;
            crossings.try_extend(same.is_none().then(|| point.clone()))?;
        }
    }

    let at = |vertex: u32| &graph.points[vertex as usize];
    let on = |vertex: u32| vertices[vertex as usize].1;
    let projection = Projection {
        turn: &|a, b, c| {
            if on(a) & on(b) & on(c) != 0 { 0 } else { turn(at(a), at(b), at(c), axis) }
        },
        position: &|vertex| [1, 2].map(|i| at(vertex).near[(axis + i) % 3]),
    };
    let edges = graph.edges.iter().map(|&edge| (edge, 0)).try_vec()?;
    let pieces = projection.triangulate(vertices.len(), &edges, 1)?;
    let oriented = |([a, b, c], _): ([u32; 3], i32)| {
        if triangle.turn > 0 { [a, b, c] } else { [a, c, b] }.map(|it| vertices[it as usize].0)
    };
    let pieces = pieces.expect("the edges of a plane graph do not cross");
    Ok(CutTriangle { crossings, pieces: pieces.into_iter().map(oriented).try_vec()? })
}
