//! The connected components of a graph whose edges are spread over the ranks.
//!
//! Each round hooks every root to its least neighbour, flattens the trees by pointer jumping, and
//! renames the edges. A root that is not hooked, and has nothing hooked to it, is hooked in the next
//! round. So there are O(log n) rounds, however long the paths.

use rustc_hash::FxHashMap;

use super::sorted_ids::SortedIds;
use crate::Result;
use crate::distributed::messages::{Queries, Ranks};

/// The least node of each component. A node is any number, and is kept by its home rank.
pub(crate) struct ComponentRoots<'a> {
    ranks: &'a Ranks,
    /// Nodes that are not here are their own roots.
    parents: FxHashMap<u64, u64>,
}

impl<'a> ComponentRoots<'a> {
    pub fn new(ranks: &'a Ranks, mut edges: Vec<[u64; 2]>) -> Result<Self> {
        let mut roots = Self { ranks, parents: FxHashMap::default() };
        let home = ranks.home();
        loop {
            edges.retain(|[a, b]| a != b);
            edges.iter_mut().for_each(|edge| edge.sort_unstable_by(|a, b| b.cmp(a)));
            edges.sort_unstable();
            edges.dedup();
            if !ranks.any(!edges.is_empty())? {
                return Ok(roots);
            }
            // One offer for each node, so that a hub hears from each rank once.
            let mut offers = ranks.empty_lists();
            edges
                .chunk_by(|a, b| a[0] == b[0])
                .for_each(|run| offers[home(run[0][0])].push(run[0]));
            for [node, lesser] in ranks.exchange(offers)?.into_iter().flatten() {
                let parent = roots.parents.entry(node).or_insert(lesser);
                *parent = lesser.min(*parent);
            }
            while roots.jump()? {}
            roots.rename(edges.as_flattened_mut())?;
        }
    }

    /// Gives each node its grandparent, and tells whether that changed any.
    fn jump(&mut self) -> Result<bool> {
        let mut above: Vec<u64> = self.parents.values().copied().collect();
        self.rename(&mut above)?;
        let changed = !self.parents.values().eq(&above);
        self.parents.values_mut().zip(above).for_each(|(parent, above)| *parent = above);
        self.ranks.any(changed)
    }

    /// Replaces nodes by their roots.
    pub fn rename(&self, nodes: &mut [u64]) -> Result<()> {
        let distinct = SortedIds::new(nodes.iter().copied())?;
        let home = self.ranks.home();
        let mut queries = Queries::new(self.ranks);
        distinct.sorted.iter().for_each(|&node| queries.push(home(node), [node]));
        let parent = |node: &u64| *self.parents.get(node).unwrap_or(node);
        let roots = queries.ask(1, |received| Ok(received.words.iter().map(parent).collect()))?;
        nodes.iter_mut().for_each(|node| *node = roots[distinct.position(*node)]);
        Ok(())
    }

    /// How many nodes are not roots, on all ranks together.
    pub fn joins(&self) -> Result<u64> {
        self.ranks.sum(self.parents.len() as u64)
    }
}
