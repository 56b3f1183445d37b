//! Homology: each rank shrinks its interior, and rank 0 finishes on what is left.

use rustc_hash::FxHashMap;

use super::DistributedComplex;
use super::mail::{Words, list};
use crate::homology::{Homology, IntegerRows};
use crate::{Backend, Error, Result};

impl<B: Backend> DistributedComplex<B> {
    /// The homology over the integers on rank 0, and `None` on the others.
    ///
    /// Each rank reduces the cells that it alone holds. What is left, which is the seams and about
    /// one cell for each generator, is gathered on rank 0 and must fit there. A graph needs only its
    /// components. If the complex is not valid or a cell has a hole, every rank gets
    /// [`Error::Unsupported`] with the reason, and may go on.
    pub fn homology(&self) -> Result<Option<Homology>> {
        let ranks = &self.ranks;
        let outcome = ranks.together(|| {
            let obstacle = match self.local.check_balls() {
                Err(error @ Error::Cell { .. }) => Some(self.on_this_rank(error).to_string()),
                other => other.map(|()| None)?,
            };
            if let Some(reason) = ranks.first_text(obstacle)? {
                return Ok(Err(reason));
            }
            let (boundaries, free) =
                if self.dimension() == 1 { self.graph_groups()? } else { self.remainder()? };
            (ranks.rank() == 0).then(|| Homology::of_rows(boundaries, &free)).transpose().map(Ok)
        });
        outcome?.map_err(Error::unsupported)
    }

    /// β0 and β1 = β0 − χ, with nothing left to reduce.
    fn graph_groups(&self) -> Result<(Vec<IntegerRows>, Vec<usize>)> {
        let (components, counts) = (self.components()?, self.counts());
        let free = [components, components + counts[1] - counts[0]].map(|betti| betti as usize);
        Ok((vec![IntegerRows::default(), IntegerRows::default()], free.to_vec()))
    }

    /// On rank 0, the boundaries of the cells that are left; and the generators that were split off.
    fn remainder(&self) -> Result<(Vec<IntegerRows>, Vec<usize>)> {
        let locked = self.levels[..=self.local.dimension()]
            .iter()
            .map(|level| level.shared.iter().collect());
        let rest = self.local.shrink(&locked.collect::<Vec<_>>())?;
        let (mut boundaries, mut free, mut below) = (Vec::new(), Vec::new(), FxHashMap::default());
        for (p, level) in self.levels.iter().enumerate() {
            let (mut outgoing, mut record) = (self.ranks.boxes(), Vec::new());
            let cells = rest.cells.get(p).into_iter().flatten().enumerate();
            for (row, &cell) in cells.filter(|(_, cell)| !level.copies.contains(**cell)) {
                record.clear();
                record.push(level.number(cell));
                for (facet, value) in rest.boundaries[p].view().entries(row) {
                    record.extend([
                        self.levels[p - 1].number(rest.cells[p - 1][facet]),
                        value as u64,
                    ]);
                }
                outgoing[0].extend(list(&record));
            }
            let (mut rows, mut positions) = (IntegerRows::default(), FxHashMap::default());
            for words in self.ranks.exchange(outgoing)? {
                for record in Words(&words).lists() {
                    positions.insert(record[0], positions.len());
                    let entries = record[1..]
                        .as_chunks()
                        .0
                        .iter()
                        .map(|&[facet, value]| (below[&facet], value as i64));
                    let mut entries: Vec<(usize, i64)> = entries.collect();
                    entries.sort_unstable();
                    rows.push(entries)?;
                }
            }
            crate::complex::check_count(p, positions.len())?;
            boundaries.push(rows);
            free.push(self.ranks.sum(rest.free.get(p).map_or(0, |&count| count as u64))? as usize);
            below = positions;
        }
        Ok((boundaries, free))
    }
}
