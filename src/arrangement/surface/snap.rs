//! Joins each vertex to the vertex or the edge that it lies on up to the tolerance.
//!
//! That collapses short edges, flips the long edge of a flat triangle, and closes T-junctions.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::workpiece::{Face, Freedom, Workpiece, from_least, normal};
use crate::Result;
use crate::arrangement::exact::{along_segment, cross, difference, dot};
use crate::arrangement::search::{Bounds, ShapeIndex};
use crate::arrangement::terms::ascending;
use crate::primitives::{DisjointSets, TryCollect, TryGrow, arrays, parallel};

/// What a vertex lies on.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Touched {
    Vertex(u32),
    /// Ascending.
    Edge([u32; 2]),
    Face(u32),
}

/// A vertex, and something that it lies on without being a corner of it.
pub(super) type Contact = (Touched, u32);

impl Workpiece {
    /// All contacts of free vertices, sorted.
    pub fn contacts(&self) -> Result<Vec<Contact>> {
        let corners = |face: u32| {
            let [a, b, c] = self.faces[face as usize].corners;
            [(a, self.at(a)), (b, self.at(b)), (c, self.at(c))]
        };
        let index = ShapeIndex::new(self.faces.len(), &corners, 0.0)?;
        let mut is_used = arrays::filled(false, self.points.len())?;
        self.faces.iter().flat_map(|face| face.corners).for_each(|it| is_used[it as usize] = true);
        let vertices = (0..self.points.len() as u32).filter(|&it| is_used[it as usize]);
        let vertices = vertices.filter(|&vertex| self.is_free(vertex)).try_vec()?;
        let search = |range: Range<usize>| {
            let mut all = Vec::new();
            let mut own = Vec::new();
            for &vertex in &vertices[range] {
                let query = Bounds::round([self.at(vertex)]).widened(self.tolerance);
                index.search(&query, |face| self.touch(vertex, face, &mut own));
                all.try_extend(own.drain(..))?;
            }
            Ok(all)
        };
        let ranges = parallel::ranges(vertices.len(), 256 * vertices.len());
        let mut contacts = arrays::concatenated(parallel::try_map(ranges, search)?)?;
        contacts.sort_unstable();
        contacts.dedup();
        Ok(contacts)
    }

    fn touch(&self, vertex: u32, face: u32, contacts: &mut Vec<Contact>) {
        let corners @ [a, b, c] = self.faces[face as usize].corners;
        if corners.contains(&vertex) {
            return;
        }
        let point = self.at(vertex);
        let offset = |corner: u32| difference(&self.at(corner), &point);
        let offsets = [offset(a), offset(b), offset(c)];
        let normal = normal(&self.points, corners);
        let height = dot(&normal, &offsets[0]);
        // Most are clear of its plane, by more than the normal of a sliver can be wrong.
        let [u, v] = [difference(&offsets[1], &offsets[0]), difference(&offsets[2], &offsets[0])];
        let clearance = self.tolerance + 32.0 * f64::EPSILON;
        let square = |edge: &[f64; 3]| dot(edge, edge) + clearance * clearance;
        if height * height > 4.0 * clearance * clearance * square(&u) * square(&v) {
            return;
        }
        let limit = self.tolerance * self.tolerance;
        let before = contacts.len();
        let equal = (0..3).filter(|&k| dot(&offsets[k], &offsets[k]) <= limit);
        contacts.extend(equal.map(|k| (Touched::Vertex(corners[k]), vertex)));
        for edge in [[a, b], [b, c], [c, a]] {
            let edge = ascending(edge).0;
            // From the nearer end, the distance is wrong by only a few units of that offset's last place.
            let [tail, head] = [offset(edge[0]), offset(edge[1])].map(|it| dot(&it, &it));
            let [near, far] = if tail <= head { edge } else { [edge[1], edge[0]] };
            let (share, square) = along_segment([self.at(near), self.at(far)], point);
            let noise = (2.0 * f64::EPSILON).powi(2) * tail.min(head);
            if square <= limit.max(noise) && 0.0 < share && share < 1.0 && self.owns(edge) {
                contacts.push((Touched::Edge(edge), vertex));
            }
        }
        let is_within = |k: usize| dot(&cross(&offsets[k], &offsets[(k + 1) % 3]), &normal) > 0.0;
        if contacts.len() == before
            && height * height <= limit * dot(&normal, &normal)
            && (0..3).all(is_within)
        {
            contacts.push((Touched::Face(face), vertex));
        }
    }

    /// Merges the vertices that touch or, if there are none, splits the edges that vertices touch.
    /// Says whether there was either.
    pub fn snap(&mut self, contacts: &[Contact]) -> Result<bool> {
        match contacts.first() {
            Some((Touched::Vertex(_), _)) => self.merge(contacts)?,
            Some((Touched::Edge(_), _)) => self.split(contacts)?,
            _ => return Ok(false),
        }
        self.cancel()?;
        Ok(true)
    }

    /// Merges each cluster of vertices that short edges join. Where many planes nearly meet in a
    /// point, that leaves far fewer contacts to search for.
    pub fn collapse_short_edges(&mut self) -> Result<()> {
        let is_short = |a: u32, b: u32| {
            let offset = difference(&self.at(a), &self.at(b));
            dot(&offset, &offset) <= self.tolerance * self.tolerance && self.owns([a, b])
        };
        let mut short = Vec::new();
        for &Face { corners: [a, b, c], .. } in &self.faces {
            for [tail, head] in [[a, b], [b, c], [c, a]] {
                if tail < head && is_short(tail, head) {
                    short.try_push([tail, head])?;
                }
            }
        }
        if short.is_empty() {
            return Ok(());
        }
        let mut clusters = DisjointSets::new(self.points.len())?;
        for &[a, b] in &short {
            clusters.join_mut(a as usize, b as usize);
        }
        let member = |&it: &u32| (clusters.root(it as usize), self.freedom[it as usize], it);
        let mut members = short.as_flattened().iter().map(member).try_vec()?;
        members.sort_unstable();
        members.dedup();
        let mut contacts = Vec::new();
        for cluster in members.chunk_by(|a, b| a.0 == b.0) {
            let stays = cluster[0].2;
            let near = cluster[1..].iter().filter(|it| self.is_free(it.2) && is_short(stays, it.2));
            contacts.try_extend(near.map(|it| (Touched::Vertex(stays), it.2)))?;
        }
        self.snap(&contacts).map(drop)
    }

    /// No vertex moves to one that itself moves, so none goes further than the tolerance.
    fn merge(&mut self, contacts: &[Contact]) -> Result<()> {
        let mut targets = (0..self.points.len() as u32).try_vec()?;
        let mut is_target = arrays::filled(false, self.points.len())?;
        for &(touched, vertex) in contacts {
            let Touched::Vertex(other) = touched else { break };
            let mut pair = [vertex, other].map(|it| it as usize);
            pair.sort_by_key(|&it| (self.freedom[it], !is_target[it], it));
            let [stays, goes] = pair;
            if pair.iter().all(|&it| targets[it] as usize == it) && !is_target[goes] {
                targets[goes] = stays as u32;
                is_target[stays] = true;
                self.loosen(stays as u32);
            }
        }
        for face in &mut self.faces {
            face.corners = face.corners.map(|vertex| targets[vertex as usize]);
        }
        Ok(())
    }

    fn loosen(&mut self, vertex: u32) {
        if self.freedom[vertex as usize] == Freedom::Snapped {
            self.freedom[vertex as usize] = Freedom::Dropped;
        }
    }

    pub fn split(&mut self, contacts: &[Contact]) -> Result<()> {
        let mut stops: FxHashMap<[u32; 2], Vec<u32>> = FxHashMap::default();
        for &(touched, vertex) in contacts {
            if let Touched::Edge(edge) = touched {
                stops.entry(edge).or_default().try_push(vertex)?;
                self.loosen(vertex);
            }
        }
        for (edge, path) in &mut stops {
            let share = |vertex: u32| along_segment(edge.map(|it| self.at(it)), self.at(vertex)).0;
            path.sort_by(|&a, &b| share(a).total_cmp(&share(b)));
            path.insert(0, edge[0]);
            path.push(edge[1]);
        }
        // Each edge is split once, in all faces that have it now. The edges that this makes inside
        // a face stay whole, even if they have the same ends as one that is split.
        let mut faces = arrays::with_capacity(self.faces.len() + 2 * contacts.len())?;
        let mut pending = Vec::new();
        for face in &self.faces {
            pending.push((face.corners, [true; 3]));
            while let Some((corners, is_old)) = pending.pop() {
                let path = |k: usize| {
                    let (edge, direction) = ascending([corners[k], corners[(k + 1) % 3]]);
                    Some((k, stops.get(&edge)?, direction))
                };
                let Some((k, path, direction)) = (0..3).filter(|&k| is_old[k]).find_map(path)
                else {
                    faces.try_push(Face { corners, ..*face })?;
                    continue;
                };
                let [next, last] = [(k + 1) % 3, (k + 2) % 3];
                for step in path.windows(2) {
                    let [a, b] =
                        if direction > 0 { [step[0], step[1]] } else { [step[1], step[0]] };
                    let old_after = is_old[next] && b == corners[next];
                    let old_before = is_old[last] && a == corners[k];
                    pending.push(([a, b, corners[last]], [false, old_after, old_before]));
                }
            }
        }
        self.faces = faces;
        Ok(())
    }

    /// Drops the triangles with a repeated corner, and pairs that have the same corners and face
    /// opposite ways.
    pub fn cancel(&mut self) -> Result<()> {
        self.faces.retain(|Face { corners: [a, b, c], .. }| a != b && b != c && c != a);
        self.faces.iter_mut().for_each(|face| face.corners = from_least(face.corners));
        let key = |&Face { corners: [a, b, c], .. }: &Face| [a, b.min(c), b.max(c)];
        self.faces.sort_unstable_by_key(|face| (key(face), face.corners[1], face.origin));
        let mut kept = arrays::with_capacity(self.faces.len())?;
        for copies in self.faces.chunk_by(|a, b| key(a) == key(b)) {
            let ascending = copies.partition_point(|face| face.corners[1] < face.corners[2]);
            let pairs = ascending.min(copies.len() - ascending);
            kept.extend_from_slice(&copies[..ascending - pairs]);
            kept.extend_from_slice(&copies[ascending + pairs..]);
        }
        self.faces = kept;
        Ok(())
    }
}
