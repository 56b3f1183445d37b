//! Triangulates flats anew, without the vertices that shape nothing.
//!
//! The new triangles cover where the outline of the old ones winds. So where a flat is folded onto
//! itself, as in the skin that a flush cut leaves over a pocket, its two sides cancel.

use rayon::prelude::*;

use super::flats::flats;
use super::snap::{Contact, Touched};
use super::workpiece::{Face, Freedom, Workpiece, from_least, normal};
use crate::Result;
use crate::arrangement::creases::Creases;
use crate::arrangement::exact::{across, along_segment, difference, dot, plain_turn};
use crate::arrangement::plane::Projection;
use crate::arrangement::rings::{EdgeRings, ends};
use crate::arrangement::search::ShapeIndex;
use crate::arrangement::terms::ascending;
use crate::primitives::{TryCollect, TryGrow, arrays};

/// The faces of a workpiece, sorted into flats.
struct Flats<'a> {
    work: &'a Workpiece,
    /// The largest face in the flat of each.
    seeds: Vec<u32>,
    /// For each face, the axis along which its flat is seen, and how it turns then.
    views: Vec<(u8, i8)>,
    /// For each seed, whether its faces do not all turn one way.
    is_folded: Vec<bool>,
}

impl Workpiece {
    /// Says whether a fold was undone or got new vertices, after which there may be more to do.
    pub fn flatten(&mut self, contacts: &[Contact]) -> Result<bool> {
        let corners = self.corners()?;
        let rings = EdgeRings::new(self.points.len(), &corners)?;
        let flats = Flats::new(self, &corners, &rings, contacts)?;
        let is_crease = |half| flats.is_crease(&corners, &rings, half);
        let creases = Creases::new(self.points.len(), &corners, &rings, is_crease)?;
        let mut dropped = self.idle_vertices(&creases)?;

        let key = |&face: &u32| flats.region(face);
        let mut order = (0..self.faces.len() as u32).try_vec()?;
        order.sort_unstable_by_key(|face| (key(face), *face));
        let regions = order.chunk_by(|a, b| key(a) == key(b)).try_vec()?;
        let vertices = |region: &[u32]| -> Vec<usize> {
            region.iter().flat_map(|&face| corners[face as usize]).map(|it| it as usize).collect()
        };
        // A region that cannot be filled keeps its vertices, and so must its neighbours.
        let filled = loop {
            let fill = |region: &&[u32]| {
                let mut all = region.iter().flat_map(|&face| corners[face as usize]);
                let is_due = flats.is_folded(region[0]) || all.any(|it| dropped[it as usize]);
                is_due.then(|| flats.fill(region, &creases, &dropped)).transpose()
            };
            let filled = arrays::collect_parallel(regions.par_iter().with_min_len(256).map(fill))?;
            let filled: Vec<Option<Option<Vec<Face>>>> =
                arrays::collect_results(filled.into_iter())?;
            let failed = regions.iter().zip(&filled).filter(|it| matches!(it.1, Some(None)));
            let mut is_settled = true;
            for vertex in failed.flat_map(|(region, _)| vertices(region)) {
                is_settled &= !std::mem::take(&mut dropped[vertex]);
            }
            if is_settled {
                break filled;
            }
        };

        let mut faces = arrays::with_capacity(self.faces.len())?;
        let mut crossings = Vec::new();
        let mut has_unfolded = false;
        for (region, filled) in regions.iter().zip(filled) {
            let old = region.iter().map(|&face| self.faces[face as usize]);
            if let Some(Some(new)) = filled {
                has_unfolded |= flats.is_folded(region[0]) && !have_same_corners(old, &new);
                faces.try_extend(new)?;
                continue;
            }
            faces.try_extend(old)?;
            if filled.is_some() {
                let arrows = creases.outline(region, &dropped)?.arrows;
                crossings.try_extend(flats.crossings(region[0], arrows)?)?;
            }
        }
        self.faces = faces;
        if crossings.is_empty() {
            return Ok(has_unfolded);
        }
        let mut contacts = Vec::new();
        for Crossing { edges, point } in crossings {
            let vertex = self.add_point(point)?;
            contacts.try_extend(edges.map(|edge| (Touched::Edge(edge), vertex)))?;
        }
        self.split(&contacts)?;
        self.cancel()?;
        Ok(true)
    }

    /// The vertices inside a flat, and those on a crease that is straight without them.
    fn idle_vertices(&self, creases: &Creases) -> Result<Vec<bool>> {
        let junction = |vertex: u32| &creases.junctions[vertex as usize];
        let bend = |[a, vertex, b]: [u32; 3]| {
            let (share, square) = along_segment([self.at(a), self.at(b)], self.at(vertex));
            if 0.0 < share && share < 1.0 { square.sqrt() } else { f64::INFINITY }
        };
        let is_idle = |vertex: u32| {
            let [a, b] = junction(vertex).far;
            self.freedom[vertex as usize] >= Freedom::Dropped
                && match junction(vertex).count {
                    0 => true,
                    2 => bend([a, vertex, b]) <= self.tolerance,
                    _ => false,
                }
        };
        let idle = (0..self.points.len() as u32).map(is_idle).try_vec()?;
        let on_crease = |vertex: u32| idle[vertex as usize] && junction(vertex).count == 2;
        let mut dropped = (0..).zip(&idle).map(|(it, &idle)| idle && !on_crease(it)).try_vec()?;

        // Each run of them is simplified as Douglas and Peucker do, so that errors do not add up.
        let mut is_seen = arrays::filled(false, idle.len())?;
        for first in (0..idle.len() as u32).filter(|&vertex| on_crease(vertex)) {
            let start = junction(first).far.into_iter().find(|&far| !on_crease(far));
            let Some(start) = start.filter(|_| !is_seen[first as usize]) else { continue };
            let mut run = vec![start, first];
            while let [.., previous, last] = run[..]
                && on_crease(last)
            {
                is_seen[last as usize] = true;
                run.try_push(junction(last).onward(previous))?;
            }
            let mut pending = vec![&run[..]];
            while let Some(part) = pending.pop() {
                let [a, ref inner @ .., b] = *part else { continue };
                let bends = inner.iter().map(|&vertex| bend([a, vertex, b])).zip(1..);
                match bends.max_by(|x, y| x.0.total_cmp(&y.0)) {
                    Some((bend, k)) if bend > self.tolerance => {
                        pending.extend([&part[..=k], &part[k..]]);
                    }
                    _ => inner.iter().for_each(|&vertex| dropped[vertex as usize] = true),
                }
            }
        }
        Ok(dropped)
    }
}

fn have_same_corners(old: impl Iterator<Item = Face>, new: &[Face]) -> bool {
    let sorted = |faces: &mut dyn Iterator<Item = Face>| {
        let mut corners = Vec::from_iter(faces.map(|face| from_least(face.corners)));
        corners.sort_unstable();
        corners
    };
    sorted(&mut { old }) == sorted(&mut new.iter().copied())
}

/// Where two edges of a flat cross.
struct Crossing {
    edges: [[u32; 2]; 2],
    point: [f64; 3],
}

impl<'a> Flats<'a> {
    fn new(
        work: &'a Workpiece,
        corners: &[[u32; 3]],
        rings: &EdgeRings,
        contacts: &[Contact],
    ) -> Result<Self> {
        let seeds = flats(&work.points, corners, rings, contacts, work.tolerance)?;
        let view = |face: usize| {
            let normal = normal(&work.points, corners[seeds[face] as usize]).map(f64::abs);
            let axis = (0..3).max_by(|&i, &j| normal[i].total_cmp(&normal[j])).unwrap_or(0);
            (axis as u8, plain_turn(corners[face].map(|vertex| work.at(vertex)), axis))
        };
        let views = arrays::tabulate(corners.len(), view)?;
        let mut is_folded = arrays::filled(false, corners.len())?;
        for (&seed, view) in seeds.iter().zip(&views) {
            is_folded[seed as usize] |= view.1 != views[seed as usize].1;
        }
        Ok(Self { work, seeds, views, is_folded })
    }

    fn is_folded(&self, face: u32) -> bool {
        self.is_folded[self.seeds[face as usize] as usize]
    }

    /// A folded flat is filled as a whole, and any other kind by kind.
    fn region(&self, face: u32) -> (u32, u64) {
        let kind = if self.is_folded(face) { 0 } else { self.work.faces[face as usize].kind };
        (self.seeds[face as usize], kind)
    }

    fn is_crease(&self, corners: &[[u32; 3]], rings: &EdgeRings, half: u32) -> bool {
        let face = half as usize / 3;
        let mut others = rings.ring(half).skip(1).map(|other| other as usize / 3);
        let is_seam = others.clone().all(|other| self.seeds[other] == self.seeds[face])
            && rings.is_balanced(corners, half)
            && self.work.owns(ends(corners, half))
            && others.any(|other| {
                self.work.faces[other].kind == self.work.faces[face].kind
                    || self.views[other] != self.views[face]
            });
        !is_seam
    }

    /// The new faces of a region, unless its outline crosses itself or winds twice.
    fn fill(
        &self,
        region: &[u32],
        creases: &Creases,
        dropped: &[bool],
    ) -> Result<Option<Vec<Face>>> {
        let axis = usize::from(self.views[region[0] as usize].0);
        let at = |vertex: u32| self.work.at(vertex);
        let position = |vertex: u32| across(&at(vertex), axis);
        let mut outline = creases.outline(region, dropped)?;
        outline.vertices.sort_unstable_by(|&a, &b| {
            let [p, q] = [a, b].map(position);
            p[0].total_cmp(&q[0]).then(p[1].total_cmp(&q[1]))
        });
        if outline.vertices.windows(2).any(|pair| position(pair[0]) == position(pair[1])) {
            return Ok(None);
        }
        let turn = |a, b, c| plain_turn([at(a), at(b), at(c)], axis);
        let filled = Projection { turn: &turn, position: &position };
        let filled = filled.fill(&outline.vertices, &outline.arrows)?;
        let Some(filled) = filled.filter(|all| all.iter().all(|it| it.1.abs() == 1)) else {
            return Ok(None);
        };

        let old = |face: &u32| &self.work.faces[*face as usize];
        let facing = |turn| region.iter().filter(move |&&it| self.views[it as usize].1 == turn);
        // A sliver may have come into the flat from another face, so the largest speaks for it.
        let size = |face: &Face| normal(&self.work.points, face.corners)[axis].abs().to_bits();
        let only_kind = [-1, 1].map(|turn| {
            let first = facing(turn).map(old).max_by_key(|face| (size(face), face.origin))?;
            facing(turn).all(|face| old(face).kind == first.kind).then_some(first)
        });
        let face = |([a, b, c], winding): ([u32; 3], i32)| {
            let holder = || {
                let middle = [0, 1, 2].map(|i| (at(a)[i] + at(b)[i] + at(c)[i]) / 3.0);
                let holds = |face: &&Face| {
                    let [p, q, r] = face.corners.map(at);
                    let turns =
                        [[p, q], [q, r], [r, p]].map(|[p, q]| plain_turn([p, q, middle], axis));
                    !turns.contains(&(-winding as i8))
                };
                facing(winding as i8).map(old).find(holds)
            };
            let like = only_kind[usize::from(winding > 0)].or_else(holder);
            let corners = if winding > 0 { [a, b, c] } else { [a, c, b] };
            Face { corners, near: true, ..*like.unwrap_or(old(&region[0])) }
        };
        filled.into_iter().map(face).try_vec().map(Some)
    }

    /// Where arrows in the flat of `face` cross away from their ends.
    fn crossings(&self, face: u32, arrows: Vec<[u32; 2]>) -> Result<Vec<Crossing>> {
        let work = self.work;
        let axis = usize::from(self.views[face as usize].0);
        let owned = arrows.into_iter().filter(|&arrow| work.owns(arrow));
        let mut edges = owned.map(|arrow| ascending(arrow).0).try_vec()?;
        edges.sort_unstable();
        edges.dedup();
        let corners =
            |edge: u32| [0, 1, 1].map(|k| edges[edge as usize][k]).map(|it| (it, work.at(it)));
        let index = ShapeIndex::new(edges.len(), &corners, work.tolerance)?;
        index.pairs(None, |e, f, found| {
            let edges = [e.min(f), e.max(f)].map(|edge| edges[edge as usize]);
            let [[a, b], [c, d]] = edges.map(|edge| edge.map(|vertex| work.at(vertex)));
            let straddles =
                |p, q, r, s| plain_turn([p, q, r], axis) * plain_turn([p, q, s], axis) < 0;
            if !straddles(a, b, c, d) || !straddles(c, d, a, b) {
                return;
            }
            let heights = [a, b].map(|end| normal(&[c, d, end], [0, 1, 2])[axis].abs());
            let share = heights[0] / (heights[0] + heights[1]);
            let point = [0, 1, 2].map(|i| a[i] + share * (b[i] - a[i]));
            let is_clear = |end: [f64; 3]| {
                let offset = difference(&end, &point);
                dot(&offset, &offset).sqrt() > work.tolerance
            };
            if [a, b, c, d].into_iter().all(is_clear) {
                found.push(Crossing { edges, point });
            }
        })
    }
}
