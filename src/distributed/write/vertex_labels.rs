//! The label of each vertex, in the order of the exported matrices.

use std::path::Path;

use super::shared_draft::SharedDraft;
use crate::distributed::complex::DistributedComplex;
use crate::distributed::examples::VertexLabels;
use crate::files::write_label;
use crate::primitives::arrays::concatenated;
use crate::{Backend, Result};

impl<B: Backend> DistributedComplex<B> {
    /// Each rank writes a run of the vertices, unless their names are in tables on rank 0.
    pub(crate) fn write_vertex_labels(&self, labels: &VertexLabels, path: &Path) -> Result<()> {
        let ranks = &self.ranks;
        let has_tables = ranks.any(labels.files.iter().any(|file| file.table.is_some()))?;
        let runs = ranks.even_blocks(self.counts()[0]);
        let numbers = self.serial_numbers(0)?;
        let mut outgoing = ranks.empty_lists();
        for vertex in self.owned(0) {
            let writer = if has_tables { 0 } else { runs.rank_of(numbers[vertex]) };
            outgoing[writer].push(self.vertex_ids()[vertex]);
        }
        let mut ids = concatenated(ranks.exchange(outgoing)?)?;
        ids.sort_unstable();
        let draft = SharedDraft::write(ranks, path, |out| {
            out.each(ids.len(), |out, k| write_label(out, &labels.of(ids[k]).unwrap_or_default()))
        })?;
        SharedDraft::publish(ranks, vec![draft])
    }
}
