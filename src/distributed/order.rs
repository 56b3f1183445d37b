//! The numbers that the cells would have in one process, by a sample sort across the ranks.

use super::DistributedComplex;
use super::complex::UNPLACED;
use super::mail::{Questions, Splitters, Words, list};
use crate::{Backend, Result};

impl<B: Backend> DistributedComplex<B> {
    /// For each local p-cell, the number that one process would have given it, whatever the number of
    /// ranks: vertices in the order of their ids, given cells in the order of the ranks' lists, and then
    /// derived cells in lexicographic order. Unlike the building, it sends a message for every cell.
    pub fn serial_numbers(&self, p: usize) -> Result<Vec<u64>> {
        let ranks = &self.ranks;
        ranks.together(|| {
            let Some(level) = self.levels.get(p) else { return Ok(Vec::new()) };
            let owned: Vec<usize> = level.owned().collect();
            let derived = p > 0 && owned.iter().any(|&cell| level.place(cell) == UNPLACED);
            let vertices = derived.then(|| self.local.characteristic(p)).transpose()?;
            let vertices = vertices.as_ref().map(|matrix| matrix.rows()).transpose()?;
            // A key has three words at least, and those of given cells come first.
            let spell = |cell: usize, key: &mut Vec<u64>| {
                key.clear();
                match vertices.filter(|_| level.place(cell) == UNPLACED) {
                    None => key.extend([0, level.place(cell), 0]),
                    Some(vertices) => {
                        key.push(1);
                        key.extend(
                            vertices.row(cell).iter().map(|&vertex| self.vertex_ids()[vertex]),
                        );
                        key[1..].sort_unstable();
                        key.resize(key.len().max(3), u64::MAX);
                    }
                }
            };
            let head = |key: &[u64]| [key[0] << 63 | key[1] >> 1, key[1] << 63 | key[2] >> 1];
            let splitters = Splitters::new(ranks, owned.len(), |k| {
                let mut key = Vec::new();
                spell(owned[k], &mut key);
                head(&key)
            })?;
            let (mut questions, mut key) = (Questions::new(ranks), Vec::new());
            for &cell in &owned {
                spell(cell, &mut key);
                questions.push(splitters.rank_of(head(&key)), list(&key));
            }
            let numbers = questions.ask(1, |inbox| {
                let mut keys: Vec<(&[u64], usize)> = Words(&inbox.words).lists().zip(0..).collect();
                keys.sort();
                let mut numbers = vec![0; keys.len()];
                let run = ranks.blocks(keys.len())?.of(ranks.rank());
                keys.iter()
                    .zip(run)
                    .for_each(|(&(_, question), number)| numbers[question] = number);
                Ok(numbers)
            })?;
            self.localise(p, &numbers)
        })
    }

    /// Settles the [serial numbers](Self::serial_numbers) of the derived cells now, as if they had been
    /// given. Do this before [`weld`](Self::weld), [`cliques`](Self::cliques) or
    /// [`side_by_side`](Self::side_by_side) if their results must be numbered and oriented as in one process.
    pub fn settle_order(mut self) -> Result<Self> {
        for p in 1..self.levels.len() {
            self.levels[p].places = self.serial_numbers(p)?;
        }
        Ok(self)
    }
}
