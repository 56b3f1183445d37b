//! The facets, cofacets and apparent pairs of a simplex, from the lists of its vertices.

use std::ops::Range;

use super::key::{Fields, KeyLayout};
use super::{ABSENT, FlagFiltration};
use crate::Result;
use crate::graph::lists::Positions;
use crate::graph::upper::shared;
use crate::homology::implicit::{Incidences, Term};

/// One list must be this many times as long as the other for binary searches to beat marks.
const SKEW: usize = 24;

/// A common neighbour of some vertices of a simplex.
#[derive(Clone, Copy, Default)]
struct Extension {
    /// Without directions: its last edge to them. With directions: the first position that it can take.
    low: u32,
    /// Without directions: the vertex at which that edge ends. With directions: the last position.
    high: u32,
}

/// One thread's scratch space.
pub(super) struct FlagIncidences<'a> {
    flag: &'a FlagFiltration,
    layout: KeyLayout,
    fields: Vec<u32>,
    /// The simplex at hand.
    vertices: Vec<u32>,
    /// A facet or cofacet of it.
    other: Vec<u32>,
    candidates: Vec<u32>,
    extensions: Vec<Extension>,
    /// Pairs of a candidate's position and its place in a list.
    hits: Vec<(u32, u32)>,
    positions: Positions,
}

impl FlagFiltration {
    /// The positions in a directed simplex at which `vertex` fits, by edges before `limit`. Without
    /// directions that is `0..1` or nothing.
    #[inline]
    pub(super) fn fits(&self, simplex: &[u32], vertex: u32, limit: u32) -> Range<u32> {
        let mut positions = 0..if self.directed { simplex.len() as u32 + 1 } else { 1 };
        for (k, &own) in (1..).zip(simplex) {
            let Some(place) = self.place(own, vertex) else { return 0..0 };
            let [to, from] = self.edges_at(place);
            if from >= limit {
                positions.start = k;
            }
            if to >= limit {
                positions.end = positions.end.min(k);
            }
            if positions.is_empty() {
                break;
            }
        }
        positions
    }

    /// Whether a vertex below `bound` is joined to both of these by edges before `limit`. This is
    /// [`insertions`](Self::insertions) for an edge without directions, as one merge.
    #[inline]
    fn has_apex(&self, ends: [u32; 2], limit: u32, bound: u32) -> bool {
        let [low, high] = ends.map(|end| self.neighbours.places(end as usize));
        let items = &self.neighbours.items;
        if low.len() > SKEW * high.len() {
            return self.insertions(&ends, limit, bound).next().is_some();
        }
        let mut i = low.start;
        let mut j = high.start;
        while i < low.end && j < high.end && items[i].max(items[j]) < bound {
            let [a, b] = [items[i], items[j]];
            if (a == b) & (self.outgoing[i].max(self.outgoing[j]) < limit) {
                return true;
            }
            i += usize::from(a <= b);
            j += usize::from(b <= a);
        }
        false
    }

    /// The vertices below `bound` that fit into a simplex by edges before `limit`, ascending, each
    /// with each of its positions.
    #[inline]
    pub(super) fn insertions(
        &self,
        simplex: &[u32],
        limit: u32,
        bound: u32,
    ) -> impl Iterator<Item = (u32, u32)> {
        // The greatest vertex has the least degree.
        let sparsest = simplex.iter().max().map_or(0, |&vertex| vertex as usize);
        let places = self.neighbours.places(sparsest);
        places
            .take_while(move |&place| self.neighbours.items[place] < bound)
            .filter(move |&place| self.edges_at(place).iter().any(|&edge| edge < limit))
            .flat_map(move |place| {
                let vertex = self.neighbours.items[place];
                self.fits(simplex, vertex, limit).map(move |position| (vertex, position))
            })
    }
}

impl<'a> FlagIncidences<'a> {
    pub fn new(flag: &'a FlagFiltration, layout: KeyLayout) -> Result<Self> {
        Ok(Self {
            flag,
            layout,
            fields: Vec::new(),
            vertices: Vec::new(),
            other: Vec::new(),
            candidates: Vec::new(),
            extensions: Vec::new(),
            hits: Vec::new(),
            positions: Positions::new(flag.vertices())?,
        })
    }

    #[inline]
    fn unpack<K: Fields>(&mut self, p: usize, cell: &K) {
        self.fields.resize(self.layout.fields(p), 0);
        self.layout.unpack(cell, &mut self.fields);
    }

    /// The key of a sequence of vertices with this last edge.
    #[inline]
    fn key<K: Fields>(&self, edge: u32, vertices: &[u32]) -> K {
        let ends = self.flag.ends[edge as usize];
        let mut key = K::default();
        key.push(self.layout.edge, edge);
        let others = vertices.iter().filter(|vertex| !ends.contains(vertex));
        if !self.flag.directed {
            others.rev().for_each(|&vertex| key.push(self.layout.vertex, vertex));
            return key;
        }
        let mut bound = u32::MAX;
        while let Some(&vertex) = others.clone().filter(|&&vertex| vertex < bound).max() {
            let before = vertices.iter().take_while(|&&other| other != vertex);
            let position = before.filter(|&other| *other > vertex || ends.contains(other)).count();
            key.push(self.layout.vertex, vertex);
            key.push(self.layout.position, position as u32);
            bound = vertex;
        }
        key
    }

    /// The coboundary of an edge without directions: the general one, in a single scan.
    fn triangles_on<K: Fields>(&mut self, edge: u32, terms: &mut Vec<Term<K>>) {
        let Self { flag, layout, hits, positions, .. } = self;
        let [low, high] = flag.ends[edge as usize];
        flag.preload(low);
        flag.preload(high);
        let [of_low, of_high] = [low, high].map(|end| flag.neighbours.places(end as usize));
        let apexes = &flag.neighbours.items[of_high.clone()];
        let hits = common(apexes, &flag.neighbours.items[of_low.clone()], positions, hits);
        let [of_low, of_high] = [of_low, of_high].map(|places| &flag.outgoing[places]);
        terms.extend(hits.iter().map(|&(i, j)| {
            let apex = apexes[i as usize];
            // Each side, and the vertex that faces it.
            let side = |edge: u32, facing: u32| u64::from(edge) << 32 | u64::from(facing);
            let last = side(edge, apex).max(side(of_high[i as usize], low));
            let last = last.max(side(of_low[j as usize], high));
            let mut key = K::default();
            key.push(layout.edge, (last >> 32) as u32);
            key.push(layout.vertex, last as u32);
            (key, sign(usize::from(low < apex) + usize::from(high < apex)))
        }));
    }

    /// Lists the common neighbours of the simplex at hand.
    fn list_extensions(&mut self) {
        let Self { flag, vertices, candidates, extensions, hits, positions, .. } = self;
        let narrow = |extension: Extension, k: usize, place: usize| {
            let to = flag.outgoing[place];
            if !flag.directed {
                let later = Extension { low: to, high: k as u32 };
                return if to >= extension.low { later } else { extension };
            }
            let k = k as u32;
            Extension {
                low: extension.low.max(if flag.incoming[place] == ABSENT { k + 1 } else { 0 }),
                high: extension.high.min(if to == ABSENT { k } else { u32::MAX }),
            }
        };
        let any = Extension { low: 0, high: vertices.len() as u32 };
        let sparsest = (0..vertices.len()).max_by_key(|&k| vertices[k]).unwrap_or(0);
        let places = flag.neighbours.places(vertices[sparsest] as usize);
        candidates.clear();
        candidates.extend_from_slice(&flag.neighbours.items[places.clone()]);
        extensions.clear();
        extensions.extend(places.map(|place| narrow(any, sparsest, place)));
        for (k, &vertex) in vertices.iter().enumerate().rev().filter(|own| own.0 != sparsest) {
            let theirs = flag.neighbours.list(vertex as usize);
            let hits = common(candidates, theirs, positions, hits);
            let start = flag.neighbours.offsets[vertex as usize];
            let mut kept = 0;
            for &(i, j) in hits {
                let extension = narrow(extensions[i as usize], k, start + j as usize);
                candidates[kept] = candidates[i as usize];
                extensions[kept] = extension;
                kept += usize::from(!flag.directed || extension.low <= extension.high);
            }
            candidates.truncate(kept);
            extensions.truncate(kept);
        }
    }
}

/// The places in both sorted lists of each vertex that they share. The first should be the shorter.
#[inline]
fn common<'a>(
    own: &[u32],
    theirs: &[u32],
    positions: &mut Positions,
    hits: &'a mut Vec<(u32, u32)>,
) -> &'a [(u32, u32)] {
    if hits.len() <= own.len() {
        hits.resize(2 * own.len() + 1, (0, 0));
    }
    let hits = &mut hits[..];
    let mut count = 0;
    if theirs.len() > SKEW * own.len() {
        shared(own, theirs, |i, j| {
            hits[count] = (i as u32, j as u32);
            count += 1;
        });
    } else {
        positions.mark(own.iter().copied());
        // Without a branch, which would be unpredictable.
        for (j, &other) in (0..).zip(theirs) {
            let position = positions.get(other);
            hits[count] = (position.unwrap_or(0) as u32, j);
            count += usize::from(position.is_some());
        }
        positions.unmark(own.iter().copied());
    }
    &hits[..count]
}

/// The incidence of a simplex with the facet that lacks its vertex at this position.
#[inline]
fn sign(position: usize) -> i64 {
    1 - 2 * (position as i64 & 1)
}

impl<K: Fields> Incidences<K> for FlagIncidences<'_> {
    fn cofacets(&mut self, p: usize, cell: &K, terms: &mut Vec<Term<K>>) {
        let flag = self.flag;
        if p == 0 {
            let vertex = cell.clone().pop(self.layout.vertex);
            for place in flag.neighbours.places(vertex as usize) {
                for &edge in flag.edges_at(place)[..1 + usize::from(flag.directed)]
                    .iter()
                    .filter(|&&edge| edge != ABSENT)
                {
                    let is_tail = flag.ends[edge as usize][0] == vertex;
                    terms.push((self.layout.pack(&[edge]), sign(is_tail.into())));
                }
            }
            return;
        }
        if p == 1 && !flag.directed {
            return self.triangles_on(cell.clone().pop(self.layout.edge), terms);
        }
        self.unpack(p, cell);
        flag.sequence(&self.fields, &mut self.vertices);
        self.vertices.iter().for_each(|&vertex| flag.preload(vertex));
        self.list_extensions();
        let own = self.fields[0];
        let mut other = std::mem::take(&mut self.other);
        for (&vertex, &Extension { low, high }) in self.candidates.iter().zip(&self.extensions) {
            if flag.directed {
                for position in low as usize..=high as usize {
                    let (before, after) = self.vertices.split_at(position);
                    let incoming = before.iter().map(|&from| flag.edge(from, vertex));
                    let outgoing = after.iter().map(|&to| flag.edge(vertex, to));
                    let edge = incoming.chain(outgoing).fold(own, u32::max);
                    other.clone_from(&self.vertices);
                    other.insert(position, vertex);
                    terms.push((self.key(edge, &other), sign(position)));
                }
                continue;
            }
            let ends = match low > own {
                true => [vertex, self.vertices[high as usize]],
                false => flag.ends[own as usize],
            };
            let mut key = K::default();
            key.push(self.layout.edge, low.max(own));
            let position = self.vertices.iter().filter(|&&other| other < vertex).count();
            let (lower, higher) = self.vertices.split_at(position);
            let mut push = |next: &u32| {
                if *next != ends[0] && *next != ends[1] {
                    key.push(self.layout.vertex, *next);
                }
            };
            higher.iter().rev().for_each(&mut push);
            push(&vertex);
            lower.iter().rev().for_each(&mut push);
            terms.push((key, sign(position)));
        }
        self.other = other;
    }

    fn facets(&mut self, p: usize, cell: &K, terms: &mut Vec<Term<K>>) {
        self.unpack(p, cell);
        self.flag.sequence(&self.fields, &mut self.vertices);
        for position in 0..=p {
            self.other.clone_from(&self.vertices);
            self.other.remove(position);
            let facet = &self.other;
            let mut key = K::default();
            if let [vertex] = facet[..] {
                key.push(self.layout.vertex, vertex);
            } else {
                let from = |k: usize| facet[k + 1..].iter().map(move |&to| (facet[k], to));
                let edges = (0..p).flat_map(from).map(|(from, to)| self.flag.edge(from, to));
                key = self.key(edges.max().unwrap_or(0), facet);
            }
            terms.push((key, sign(position)));
        }
    }

    fn apparent_facet(&mut self, p: usize, cell: &K) -> Option<K> {
        if p < 2 {
            return None;
        }
        if p == 2 && !self.flag.directed {
            let mut facet = cell.clone();
            let apex = facet.pop(self.layout.vertex);
            let edge = facet.clone().pop(self.layout.edge);
            let ends = self.flag.ends[edge as usize];
            self.flag.preload(ends[0]);
            self.flag.preload(ends[1]);
            return (!self.flag.has_apex(ends, edge, apex)).then_some(facet);
        }
        self.unpack(p, cell);
        let (facet, last) = self.fields.split_at(self.layout.fields(p - 1));
        self.flag.sequence(facet, &mut self.vertices);
        let added = (last[0], last.get(1).copied().unwrap_or(0));
        let bound = added.0 + u32::from(self.flag.directed);
        self.vertices.iter().for_each(|&vertex| self.flag.preload(vertex));
        let first = self.flag.insertions(&self.vertices, facet[0], bound).next();
        first.is_none_or(|first| first == added).then(|| self.layout.pack(facet))
    }

    fn apparent_cofacet(&mut self, p: usize, cell: &K) -> Option<K> {
        if p == 0 {
            return None;
        }
        self.unpack(p, cell);
        self.flag.sequence(&self.fields, &mut self.vertices);
        let bound = if p == 1 { u32::MAX } else { self.fields[self.layout.fields(p - 1)] };
        let (vertex, position) =
            self.flag.insertions(&self.vertices, self.fields[0], bound).next()?;
        self.fields.push(vertex);
        self.fields.extend(self.flag.directed.then_some(position));
        Some(self.layout.pack(&self.fields))
    }
}
