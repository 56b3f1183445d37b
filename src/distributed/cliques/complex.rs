//! The clique complex or the directed flag complex, and the numbers of its cells.

use super::links::Links;
use super::sequences::Sequences;
use crate::complex::Vertices;
use crate::distributed::build::Share;
use crate::distributed::build::join::{Identity, join};
use crate::distributed::complex::DistributedComplex;
use crate::distributed::numbering::{SortedIds, UNPLACED};
use crate::distributed::serial_order::sorted_positions;
use crate::graph::CliqueOptions;
use crate::graph::counts::Counts;
use crate::graph::limit::Size;
use crate::primitives::TryCollect;
use crate::primitives::arrays::concatenated;
use crate::{Backend, Cells, Error, Result, Shape};

impl<B: Backend> DistributedComplex<B> {
    /// [`Graph::cliques`](crate::Graph::cliques) of a distributed graph. The limit of `options` holds
    /// for each rank.
    ///
    /// Undirected cliques are balanced also for graphs with hubs, and cost O(k1^1.5) on all ranks together.
    pub fn cliques(&self, dimension: usize, options: &CliqueOptions) -> Result<Self> {
        self.ranks.together(|| {
            let ids = self.vertex_ids();
            let edges = self.owned_edges(dimension)?;
            // Item p has the ids of the corners of the p-simplices.
            let mut simplices = vec![
                self.owned(0).map(|vertex| ids[vertex]).try_vec()?,
                edges.as_flattened().iter().map(|&vertex| ids[vertex]).try_vec()?,
            ];
            let mut size = Size::default();
            self.for_each_batch_of_links(&edges, dimension, options, |links| {
                let counts = links.count_cones(dimension, options.directed)?;
                for (p, &count) in (1..).zip(&counts).skip(1) {
                    size.add(p, usize::try_from(count).unwrap_or(usize::MAX));
                }
                size.check(options.max_cells, "one rank's part of the clique complex", false)?;
                simplices.resize(simplices.len().max(counts.len() + 1), Vec::new());
                links.list_cones(&mut simplices)
            })?;

            let names = SortedIds::new(simplices.iter().flatten().copied())?;
            let edge_places =
                self.owned(1).take(edges.len()).map(|edge| self.numberings[1].place(edge));
            let mut share = Share {
                ranks: self.ranks.clone(),
                cells: Cells::new(),
                ids: names.sorted.clone(),
                points: None,
                places: edge_places.try_vec()?,
            };
            if let Some(points) = self.local.points() {
                let owned = self.owned(0).map(|vertex| (ids[vertex], &points[vertex]));
                share = share.with_points_from(points.dimension(), owned)?;
            }
            let local = |corners: Vec<u64>| {
                corners.into_iter().map(|id| names.position(id) as u32).try_vec()
            };
            let simplices = simplices.into_iter().map(local).collect::<Result<_>>()?;
            match options.directed {
                true => build_directed(share, simplices, dimension.max(1)),
                false => build_undirected(share, simplices, dimension.max(1)),
            }
        })
    }

    /// [`Graph::clique_counts`](crate::Graph::clique_counts) of a distributed graph. A rank holds its
    /// share of the edges, and the neighbourhoods of a few vertices at a time.
    pub fn clique_counts(&self, dimension: usize, options: &CliqueOptions) -> Result<Vec<usize>> {
        self.ranks.together(|| {
            let edges = self.owned_edges(dimension)?;
            let mut own = Counts::default();
            own.add(1, self.numberings[0].owned_count() as u128);
            own.add(2, edges.len() as u128);
            self.for_each_batch_of_links(&edges, dimension, options, |links| {
                let counts = links.count_cones(dimension, options.directed)?;
                (2..).zip(counts).skip(1).for_each(|(corners, count)| own.add(corners, count));
                Ok(())
            })?;
            let mut all = Counts::default();
            for counts in self.ranks.exchange(vec![own.0; self.ranks.size()])? {
                (1..).zip(counts).for_each(|(corners, count)| all.add(corners, count));
            }
            all.narrow()
        })
    }

    /// The tail and the head of each edge that this rank owns, if the cliques have edges.
    fn owned_edges(&self, dimension: usize) -> Result<Vec<[usize; 2]>> {
        if self.dimension() > 1 {
            let given = self.dimension();
            let cause = format!("--cliques needs a graph, but this complex has dimension {given}");
            return Err(Error::invalid(cause));
        }
        let shapes = self.local.shapes()?;
        let ends = |edge| shapes.edge(edge).map_err(|error| self.on_this_rank(error));
        self.owned(1).filter(|_| dimension > 0).map(ends).collect()
    }

    fn for_each_batch_of_links(
        &self,
        edges: &[[usize; 2]],
        dimension: usize,
        options: &CliqueOptions,
        visit: impl FnMut(Links<'_>) -> Result<()>,
    ) -> Result<()> {
        if dimension < 2 || self.dimension() == 0 {
            return Ok(());
        }
        let degrees = self.coface_counts(1)?;
        let ids = self.vertex_ids();
        let home = self.ranks.home();
        let mut outgoing = self.ranks.empty_lists();
        for mut ends in edges.iter().copied() {
            if !options.directed {
                ends.sort_unstable_by_key(|&vertex| (degrees[vertex], ids[vertex]));
            }
            outgoing[home(ids[ends[0]])].push(ends.map(|vertex| ids[vertex]));
        }
        let mut arrows = concatenated(self.ranks.exchange(outgoing)?)?;
        arrows.sort_unstable();
        if let Some(&[[a, b], _]) = arrows.windows(2).find(|pair| pair[0] == pair[1]) {
            let cause =
                format!("two edges join the vertices {a} and {b}, so the graph is not simple");
            return Err(Error::invalid(cause));
        }
        Links::for_each_batch(&self.ranks, &arrows, visit)
    }
}

/// `share` has the vertices, and the places of the edges. Item p of `simplices` has the local
/// vertices of the p-simplices, and none of dimension `top` is on two ranks.
fn build_undirected<B: Backend>(
    mut share: Share,
    simplices: Vec<Vec<u32>>,
    top: usize,
) -> Result<DistributedComplex<B>> {
    for (p, mut corners) in simplices.into_iter().enumerate().skip(1) {
        if p > 1 {
            corners.chunks_mut(p + 1).for_each(<[u32]>::sort_unstable);
        }
        share.cells.append(Cells::from_words(Shape::Simplex(p), p + 1, corners), 0)?;
    }
    share.places.resize(share.cells.len(), UNPLACED);
    Ok(share.build_counting(Identity::Boundaries { distinct: top })?.0)
}

/// As [`build_undirected`]. The vertices of a sequence do not tell its serial number, so each gets a place.
fn build_directed<B: Backend>(
    share: Share,
    mut simplices: Vec<Vec<u32>>,
    top: usize,
) -> Result<DistributedComplex<B>> {
    let Share { ranks, ids, points, places: edge_places, .. } = share;
    simplices.resize(ranks.max(simplices.len())?, Vec::new());
    let sequences = Sequences::closure(simplices.clone())?;
    let mut places = vec![Vec::new(); simplices.len()];
    let mut own_places = edge_places;
    for (p, corners) in simplices.iter().enumerate().skip(1) {
        let sequence = |k: usize| &corners[k * (p + 1)..][..p + 1];
        if p > 1 {
            own_places = sorted_positions(&ranks, corners.len() / (p + 1), |k, key| {
                key.push(0);
                key.extend(sequence(k).iter().map(|&vertex| ids[vertex as usize]));
            })?;
        }
        places[p] = vec![UNPLACED; sequences.list(p).len() / (p + 1)];
        for (k, &place) in own_places.iter().enumerate() {
            places[p][sequences.position(sequence(k))] = place;
        }
    }
    let local = sequences.complex(points.map_or(ids.len().into(), Vertices::from))?;
    drop((sequences, simplices));
    places[0] = ids;
    join(&ranks, local, places, Identity::SignedBoundaries { distinct: top })
}
