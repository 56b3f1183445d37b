//! Cuts each triangle by all the others, independently, into a local complex.

use rayon::prelude::*;

use crate::Result;
use crate::arrangement::exact::{Point, distinct};
use crate::arrangement::partition::{EXTERIOR, Sides};
use crate::arrangement::plane::{PlaneGraph, cross, faces};
use crate::arrangement::terms::{Signed, ascending};
use crate::arrangement::triangles::{Mark, Mesh, Site};
use crate::primitives::{FlatLists, TryCollect, TryGrow, arrays};
use crate::progress::Progress;

/// Cut triangles between two reports of progress.
const BATCH: usize = 2048;

/// The local complexes, side by side.
pub(super) struct Fragments {
    /// The mesh's points, then those of each cut triangle.
    pub points: Vec<Point>,
    pub edges: Vec<[u32; 2]>,
    /// Each is oriented like its triangle.
    pub faces: FlatLists<Signed>,
    /// The triangle that each face lies in.
    pub triangles: Vec<u32>,
    /// Pairs of a face and an edge that has it on both sides, which its boundary cannot show.
    pub slits: Vec<[u32; 2]>,
    /// The triangles that are in no local complex, since nothing cuts or overlaps them.
    pub whole: Vec<u32>,
}

pub(super) fn cut(mesh: Mesh, progress: &Progress) -> Result<Fragments> {
    let count = mesh.triangles.len();
    let tree = mesh.index(0.0)?;
    let mut marks = tree.pairs(Some(progress), |t, u, marks| mesh.mark(t, u, marks))?;
    drop(tree);
    marks.par_sort_unstable_by_key(|mark| mark.triangle);

    // Several triangles need each point, and it is constructed once for them all.
    let mut sites: Vec<Site> = marks.iter().flat_map(|mark| mark.ends).try_vec()?;
    sites.par_sort_unstable();
    sites.dedup();
    let located = mesh.construct(sites.len(), &|k| sites[k])?;
    let locate = |site: Site| located[sites.partition_point(|other| *other < site)].clone();

    let mut fragments = Fragments {
        points: arrays::copied(mesh.points)?,
        edges: Vec::new(),
        faces: FlatLists::new(),
        triangles: Vec::new(),
        slits: Vec::new(),
        whole: arrays::with_capacity(count)?,
    };
    let jobs: Vec<&[Mark]> = marks.chunk_by(|a, b| a.triangle == b.triangle).try_vec()?;
    let mut is_cut = arrays::filled(false, count)?;
    let mut touched = arrays::filled(false, mesh.points.len())?;
    for (i, batch) in jobs.chunks(BATCH).enumerate() {
        progress.report("cutting faces", i * BATCH, jobs.len())?;
        let locals = batch.par_iter().map(|marks| local_complex(mesh, marks, &locate));
        for (marks, (graph, sides)) in batch.iter().zip(locals.collect::<Result<Vec<_>>>()?) {
            let triangle = marks[0].triangle;
            fragments.push_cut(mesh, triangle, graph, &sides)?;
            is_cut[triangle as usize] = true;
            mesh.triangles[triangle as usize]
                .corners
                .iter()
                .for_each(|&v| touched[v as usize] = true);
        }
    }
    progress.report("cutting faces", jobs.len(), jobs.len())?;

    // An uncut triangle can equal a piece of another only if local complexes have all its corners.
    for site in sites {
        if let Site::Corner(vertex) = site {
            touched[vertex as usize] = true;
        }
    }
    for (number, triangle) in (0..).zip(mesh.triangles).filter(|&(t, _)| !is_cut[t as usize]) {
        if triangle.corners.iter().all(|&vertex| touched[vertex as usize]) {
            fragments.push_uncut(mesh, number)?;
        } else {
            fragments.whole.push(number);
        }
    }
    Ok(fragments)
}

/// The arrangement of one triangle's edges and the marks on it.
fn local_complex(
    mesh: Mesh,
    marks: &[Mark],
    locate: &impl Fn(Site) -> Point,
) -> Result<(PlaneGraph, Sides)> {
    let triangle = &mesh.triangles[marks[0].triangle as usize];
    let border = triangle.edges().into_iter().flatten().map(|v| mesh.at(v).clone());
    let ends: Vec<Point> = border.chain(marks.iter().flat_map(|m| m.ends).map(locate)).collect();
    let (points, places) = distinct(&ends)?;
    let mut segments: Vec<_> = places.chunks(2).map(|e| ascending([e[0], e[1]]).0).collect();
    segments.sort_unstable();
    segments.dedup();
    let graph = cross(points, &segments, triangle.axis.into(), None)?;
    let sides = faces(&graph.points, &graph.edges, triangle.axis.into())?;
    Ok((graph, sides))
}

impl Fragments {
    fn push_uncut(&mut self, mesh: Mesh, triangle: u32) -> Result<()> {
        let [a, b, c] = mesh.triangles[triangle as usize].corners;
        let first = self.edges.len() as u32;
        self.edges.try_extend([[a, b], [a, c], [b, c]])?;
        self.faces.push([(first, 1), (first + 1, -1), (first + 2, 1)])?;
        self.triangles.try_push(triangle)
    }

    fn push_cut(
        &mut self,
        mesh: Mesh,
        triangle: u32,
        graph: PlaneGraph,
        sides: &Sides,
    ) -> Result<()> {
        let vertex = self.points.len() as u32;
        let edge = self.edges.len() as u32;
        let face = self.faces.len() as u32;
        self.points.try_extend(graph.points)?;
        self.edges.try_extend(graph.edges.iter().map(|ends| ends.map(|v| vertex + v)))?;
        let turn = mesh.triangles[triangle as usize].turn;
        for boundary in sides.boundaries()?.iter() {
            self.faces.push(boundary.iter().map(|&(e, sign)| (edge + e, sign * turn)))?;
            self.triangles.try_push(triangle)?;
        }
        let slits = sides.of.iter().zip(edge..).filter(|(s, _)| s[0] == s[1] && s[0] != EXTERIOR);
        self.slits.try_extend(slits.map(|(s, e)| [face + s[0], e]))
    }
}
