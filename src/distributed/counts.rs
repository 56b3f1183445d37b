//! The numbers of cliques, of which each rank counts a share.

use super::messages::Ranks;
use crate::files::{Files, Remarks};
use crate::graph::counts::{self, Counts};
use crate::graph::edges::EdgeList;
use crate::{Backend, Result, Stage};

impl<B: Backend> Files<B> {
    /// Rank 0 reads the edges and every rank gets them, at eight bytes each. No cell is stored.
    pub(super) fn clique_counts_on(
        &self,
        ranks: &Ranks,
        dimension: usize,
        remarks: &mut Remarks,
    ) -> Result<Vec<usize>> {
        let read = (ranks.rank() == 0).then(|| self.edge_list(remarks)).transpose()?;
        Stage::Build.enter();
        let vertices = ranks.max(read.as_ref().map_or(0, |graph| graph.vertices))?;
        let edges = ranks.concat(&read.map_or(Vec::new(), |graph| graph.edges))?;
        let graph = EdgeList { vertices, edges, directed: self.is_directed() };
        let own = counts::count(graph, dimension, (ranks.rank(), ranks.size()))?.narrow()?;
        let mut total = Vec::new();
        for p in 0..ranks.max(own.len())? {
            let shares = ranks.each(own.get(p).copied().unwrap_or(0))?;
            total.push(shares.into_iter().map(|share| share as u128).sum());
        }
        Counts(total).narrow()
    }
}
