//! The clique complex of a distributed graph.
//!
//! Each edge is directed to its end of higher degree, which leaves no vertex more than √(2m) edges
//! going out, whatever the hubs. A clique belongs to its first vertex, and is a cone on a clique of
//! the graph among that vertex's heads. Vertices are spread over the ranks by a hash.

use rustc_hash::{FxHashMap, FxHashSet};

use super::share::Share;
use crate::distributed::complex::DistributedComplex;
use crate::distributed::messages::Ranks;
use crate::distributed::messages::words::{WordReader, list};
use crate::distributed::numbering::{SortedIds, UNPLACED};
use crate::graph::limit::Size;
use crate::graph::{CliqueOptions, Graph};
use crate::primitives::arrays::concatenated;
use crate::progress::Progress;
use crate::{Backend, Cells, Error, Result, Shape};

/// About how many other vertices' heads a rank holds at a time.
const BATCH: usize = 1 << 16;

impl<B: Backend> DistributedComplex<B> {
    /// [`Graph::cliques`] of a distributed graph. The limit of `options` holds for each rank.
    ///
    /// The cliques are balanced also for graphs with hubs. Costs O(k1^1.5) on all ranks together.
    pub fn cliques(&self, dimension: usize, options: &CliqueOptions) -> Result<Self> {
        let ranks = &self.ranks;
        ranks.together(|| {
            if options.directed {
                return Err(Error::unsupported("directed cliques are built by `Files::load_on`, or by `Graph::cliques` and `scatter`"));
            }
            if self.dimension() > 1 {
                return Err(Error::invalid(format!(
                    "cliques need a graph, but this complex has dimension {}",
                    self.dimension()
                )));
            }
            let ids = self.vertex_ids();
            let shapes = self.local.shapes()?;
            let owned: Vec<usize> = self.owned(1).filter(|_| dimension > 0).collect();
            let ends = owned
                .iter()
                .map(|&edge| shapes.edge(edge).map_err(|error| self.on_this_rank(error)));
            let ends = ends.collect::<Result<Vec<_>>>()?;
            // Item p has the ids of the corners of the p-simplices.
            let mut simplices = vec![self.owned(0).map(|vertex| ids[vertex]).collect::<Vec<_>>()];
            simplices.push(ends.as_flattened().iter().map(|&vertex| ids[vertex]).collect());
            if dimension > 1 && self.dimension() == 1 {
                let links = VertexLinks::find(ranks, self.arrows(&ends)?, options.max_cells)?;
                simplices.extend(links.cones::<B>(dimension, options)?);
            }

            let names = SortedIds::new(simplices.iter().flatten().copied())?;
            let mut cells = Cells::new();
            for (p, corners) in simplices.into_iter().enumerate().skip(1) {
                let words = corners.into_iter().map(|id| names.position(id) as u32).collect();
                cells.append(Cells::from_words(Shape::Simplex(p), p + 1, words), 0)?;
            }
            let mut places: Vec<u64> =
                owned.iter().map(|&edge| self.numberings[1].place(edge)).collect();
            places.resize(cells.len(), UNPLACED);
            let mut share =
                Share { ranks: ranks.clone(), cells, ids: names.sorted, points: None, places };
            if let Some(points) = self.local.points() {
                share = share.with_points_from(
                    points.dimension(),
                    self.owned(0).map(|vertex| (ids[vertex], &points[vertex])),
                )?;
            }
            Ok(share.build_counting(B::default(), dimension.max(1))?.0)
        })
    }

    /// The directed edges that leave the vertices at home here, as sorted pairs of ids.
    fn arrows(&self, edges: &[[usize; 2]]) -> Result<Vec<[u64; 2]>> {
        let degrees = self.coface_counts(1)?;
        let ids = self.vertex_ids();
        let home = self.ranks.home();
        let mut outgoing = self.ranks.empty_lists();
        for mut ends in edges.iter().copied() {
            ends.sort_unstable_by_key(|&vertex| (degrees[vertex], ids[vertex]));
            outgoing[home(ids[ends[0]])].push(ends.map(|vertex| ids[vertex]));
        }
        let mut arrows = concatenated(self.ranks.exchange(outgoing)?)?;
        arrows.sort_unstable();
        match arrows.windows(2).find(|pair| pair[0] == pair[1]) {
            Some(&[[a, b], _]) => Err(Error::invalid(format!(
                "two edges join the vertices {a} and {b}, so the graph is not simple"
            ))),
            _ => Ok(arrows),
        }
    }
}

/// The graphs among the heads of each vertex at home here, side by side. Their vertices are arrows.
struct VertexLinks {
    arrows: Vec<[u64; 2]>,
    edges: Vec<[u32; 2]>,
}

impl VertexLinks {
    fn find(ranks: &Ranks, arrows: Vec<[u64; 2]>, limit: usize) -> Result<Self> {
        crate::complex::check_count(1, arrows.len())?;
        let mut edges = Vec::new();
        let mut done = 0;
        let progress = Progress::current();
        let mut fans = arrows.chunk_by(|a, b| a[0] == b[0]).peekable();
        while ranks.any(fans.peek().is_some())? {
            let mut batch = Vec::new();
            let mut wanted = FxHashSet::default();
            while let Some(fan) = fans.next_if(|_| wanted.len() < BATCH) {
                wanted.extend(fan.iter().filter(|_| fan.len() > 1).map(|arrow| arrow[1]));
                batch.push(fan);
            }
            let (wanted, replies) = fetch_heads(ranks, &arrows, wanted)?;
            let lists = wanted
                .iter()
                .zip(&replies)
                .flat_map(|(ids, words)| ids.iter().copied().zip(WordReader(words).lists()));
            let heads: FxHashMap<u64, &[u64]> = lists.collect();
            let mut positions = FxHashMap::default();
            for fan in batch {
                positions.clear();
                positions.extend(fan.iter().map(|arrow| arrow[1]).zip(done as u32..));
                for (arrow, from) in fan.iter().zip(done as u32..) {
                    let beyond = heads.get(&arrow[1]).copied().unwrap_or_default();
                    edges.extend(
                        beyond.iter().filter_map(|head| Some([from, *positions.get(head)?])),
                    );
                }
                done += fan.len();
                let mut size = Size::default();
                size.add(2, edges.len());
                size.check(limit, "one rank's part of the clique complex", false)?;
            }
            progress.report("cliques", done, arrows.len())?;
        }
        Ok(Self { arrows, edges })
    }

    /// The corners of the cliques of dimension 2, 3, …, each in ascending order.
    fn cones<B: Backend>(self, dimension: usize, options: &CliqueOptions) -> Result<Vec<Vec<u64>>> {
        let cone = |corners: &mut Vec<u64>, base: &mut dyn Iterator<Item = usize>| {
            let start = corners.len();
            let mut tail = 0;
            for arrow in base {
                tail = self.arrows[arrow][0];
                corners.push(self.arrows[arrow][1]);
            }
            corners.push(tail);
            corners[start..].sort_unstable();
        };
        let mut simplices = vec![Vec::with_capacity(3 * self.edges.len())];
        self.edges.iter().for_each(|edge| {
            cone(&mut simplices[0], &mut edge.iter().map(|&arrow| arrow as usize))
        });
        if dimension > 2 {
            let edges: Vec<[usize; 2]> =
                self.edges.iter().map(|edge| edge.map(|arrow| arrow as usize)).collect();
            let bases = Graph::from_edges_in(self.arrows.len(), &edges, B::default())?
                .cliques(dimension - 1, options)?;
            for p in 2..=bases.dimension() {
                let vertices = bases.characteristic(p)?;
                let mut corners = Vec::new();
                let rows = vertices.rows()?;
                (0..rows.len())
                    .for_each(|base| cone(&mut corners, &mut rows.row(base).iter().copied()));
                simplices.push(corners);
            }
        }
        Ok(simplices)
    }
}

/// A list of words for each rank.
type ByRank = Vec<Vec<u64>>;

/// The wanted vertices by their homes, and from each home a list of heads for each.
fn fetch_heads(
    ranks: &Ranks,
    arrows: &[[u64; 2]],
    wanted: FxHashSet<u64>,
) -> Result<(ByRank, ByRank)> {
    let mut asked = ranks.empty_lists();
    let home = ranks.home();
    wanted.into_iter().for_each(|id| asked[home(id)].push(id));
    let answer = |ids: Vec<u64>| {
        let mut words = Vec::new();
        for id in ids {
            let fan = arrows[arrows.partition_point(|arrow| arrow[0] < id)..]
                .iter()
                .take_while(|arrow| arrow[0] == id);
            words.extend(list(&Vec::from_iter(fan.map(|arrow| arrow[1]))));
        }
        words
    };
    let replies =
        ranks.exchange(ranks.exchange(asked.clone())?.into_iter().map(answer).collect())?;
    Ok((asked, replies))
}
