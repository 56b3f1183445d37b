//! The links of the vertices that are at home on one rank, a few at a time.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::Result;
use crate::complex::check_count;
use crate::distributed::messages::Ranks;
use crate::distributed::messages::words::{WordReader, list};
use crate::graph::edges::EdgeList;
use crate::primitives::{FlatLists, TryGrow, arrays};
use crate::progress::Progress;

/// About how many other vertices' heads a rank holds at a time.
const BATCH_VERTICES: usize = 1 << 16;
/// About how many edges of links it holds at a time.
const BATCH_EDGES: usize = 1 << 20;

/// The links of some vertices, side by side. Vertex k of this graph is the head of `arrows[k]`.
pub(super) struct Links<'a> {
    /// The ids of the tail and the head of each edge that leaves those vertices.
    pub arrows: &'a [[u64; 2]],
    /// Ascending. Each runs as the edge between the two heads does.
    pub edges: Vec<[u32; 2]>,
}

impl Links<'_> {
    /// Visits the links of all tails of `arrows`, which are sorted. All ranks call this together.
    pub fn for_each_batch(
        ranks: &Ranks,
        arrows: &[[u64; 2]],
        mut visit: impl FnMut(Links<'_>) -> Result<()>,
    ) -> Result<()> {
        check_count(1, arrows.len())?;
        let progress = Progress::current();
        let mut fans = arrows.chunk_by(|a, b| a[0] == b[0]).peekable();
        let mut positions = FxHashMap::default();
        let mut edges = Vec::new();
        let mut start = 0;
        let mut end = 0;
        while ranks.any(fans.peek().is_some())? {
            let mut batch = Vec::new();
            let mut wanted = FxHashSet::default();
            while let Some(fan) = fans.next_if(|_| wanted.len() < BATCH_VERTICES) {
                wanted.extend(fan.iter().filter(|_| fan.len() > 1).map(|arrow| arrow[1]));
                batch.push(fan);
            }
            let (wanted, replies) = fetch_heads(ranks, arrows, wanted)?;
            let lists = replies.iter().flat_map(|words| WordReader(words).lists());
            let heads: FxHashMap<u64, &[u64]> = wanted.into_iter().flatten().zip(lists).collect();
            for fan in batch {
                let numbered = fan.iter().map(|arrow| arrow[1]).zip((end - start) as u32..);
                positions.clear();
                positions.extend(numbered.clone());
                for (head, from) in numbered {
                    let beyond = heads.get(&head).copied().unwrap_or_default();
                    edges.try_extend(
                        beyond.iter().filter_map(|to| Some([from, *positions.get(to)?])),
                    )?;
                }
                end += fan.len();
                if edges.len() >= BATCH_EDGES || end == arrows.len() {
                    visit(Links {
                        arrows: &arrows[start..end],
                        edges: std::mem::take(&mut edges),
                    })?;
                    start = end;
                }
            }
            progress.report("cliques", end, arrows.len())?;
        }
        Ok(())
    }

    /// Item p − 1 is the number of cones of dimension p, from 1 to at most `dimension`.
    pub fn count_cones(&self, dimension: usize, directed: bool) -> Result<Vec<u128>> {
        if dimension == 2 {
            return Ok(vec![self.arrows.len() as u128, self.edges.len() as u128]);
        }
        let graph =
            EdgeList { vertices: self.arrows.len(), edges: arrays::copied(&self.edges)?, directed };
        Ok(graph.counts(dimension - 1)?.0)
    }

    /// Adds the ids of the corners of each cone of dimension p to `simplices[p]`, for each p from 2
    /// on that it has. They come in the order in which the edges run.
    pub fn list_cones(&self, simplices: &mut [Vec<u64>]) -> Result<()> {
        let edges = self.edges.iter().map(|&[from, to]| (from, to));
        let successors = FlatLists::group(self.arrows.len(), edges)?;
        for (first, arrow) in self.arrows.iter().enumerate() {
            self.extend(&successors, &mut arrow.to_vec(), successors.list(first), simplices)?;
        }
        Ok(())
    }

    /// Lists the cliques that start with these `corners`, to each of the `candidates` of which all run.
    fn extend(
        &self,
        successors: &FlatLists<u32>,
        corners: &mut Vec<u64>,
        candidates: &[u32],
        simplices: &mut [Vec<u64>],
    ) -> Result<()> {
        let p = corners.len();
        if p >= simplices.len() {
            return Ok(());
        }
        for &next in candidates {
            corners.push(self.arrows[next as usize][1]);
            simplices[p].try_extend_from_slice(corners)?;
            if p + 1 < simplices.len() {
                let mut common = successors[next].to_vec();
                common.retain(|later| candidates.binary_search(later).is_ok());
                self.extend(successors, corners, &common, simplices)?;
            }
            corners.pop();
        }
        Ok(())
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
