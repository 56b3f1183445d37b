//! What is left of the cells of some consecutive ranks, once those that no other rank holds are reduced.
//!
//! A cell that a rank outside the group holds too is locked: it stays, with its boundary unchanged.
//! So the remainders of two groups glue along their common cells, as the complexes themselves do.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::complex::check_count;
use crate::distributed::complex::DistributedComplex;
use crate::distributed::messages::Ranks;
use crate::distributed::messages::words::WordReader;
use crate::distributed::numbering::CellNumbering;
use crate::homology::IntegerRows;
use crate::homology::remainder::Remainder;
use crate::primitives::{TryCollect, TryGrow};
use crate::{Backend, CellSet, Homology, HomologyOptions, Result};

pub(super) struct GroupRemainder {
    rest: Remainder,
    /// For each dimension, what each cell of `rest` is to the other ranks.
    cells: Vec<Vec<GlobalCell>>,
}

#[derive(Clone, Copy)]
struct GlobalCell {
    number: u64,
    /// The lowest and the highest rank that hold it.
    holders: [u32; 2],
}

impl GroupRemainder {
    /// That of this rank alone, without the cells of a subcomplex that is `left_out`.
    pub fn of_rank<B: Backend>(
        complex: &DistributedComplex<B>,
        left_out: &CellSet,
        options: &HomologyOptions,
    ) -> Result<Self> {
        let ranks = &complex.ranks;
        let numberings = &complex.numberings;
        let locked = numberings.iter().map(|numbering| numbering.shared.iter().try_vec());
        let locked = locked.collect::<Result<Vec<_>>>()?;
        let (rest, origins) = complex.local.shrink(&locked, left_out, options)?;
        let mut cells = Vec::new();
        for (numbering, origins) in numberings.iter().zip(origins) {
            let holders = holders_of_shared(ranks, numbering)?;
            let global = |cell: usize| GlobalCell {
                number: numbering.number(cell),
                holders: if numbering.shared.contains(cell) {
                    holders[numbering.shared.before(cell)]
                } else {
                    [ranks.rank() as u32; 2]
                },
            };
            cells.push(origins.into_iter().map(global).try_vec()?);
        }
        Ok(Self { rest, cells })
    }

    /// For each dimension, the numbers of free generators and of cells. Then for each cell its number,
    /// its holders, and a list of its facets, each as a position and a coefficient.
    pub fn into_words(self) -> Result<Vec<u64>> {
        let mut words = Vec::new();
        for (p, cells) in self.cells.iter().enumerate() {
            words.try_extend([self.rest.free[p] as u64, cells.len() as u64])?;
            let rows = self.rest.boundaries[p].view();
            for (row, cell) in cells.iter().enumerate() {
                let length = 2 * rows.facets(row).len() as u64;
                words.try_extend([cell.number, bytemuck::cast(cell.holders), length])?;
                for (facet, value) in rows.entries(row) {
                    words.try_extend([facet as u64, value as u64])?;
                }
            }
        }
        Ok(words)
    }

    /// Glues on the remainder of the following ranks, and reduces what only the `group` of both holds.
    pub fn merge(
        mut self,
        words: Vec<u64>,
        group: Range<usize>,
        options: &HomologyOptions,
    ) -> Result<Self> {
        let mut reader = WordReader(&words);
        let mut positions = Vec::new();
        for (p, cells) in self.cells.iter_mut().enumerate() {
            self.rest.free[p] += reader.word() as usize;
            positions = add_cells(&mut reader, &positions, cells, &mut self.rest.boundaries[p])?;
            check_count(p, cells.len())?;
        }
        drop(words);

        let is_inside =
            |cell: &GlobalCell| cell.holders.iter().all(|&rank| group.contains(&(rank as usize)));
        let locked = |cells: &Vec<GlobalCell>| {
            (0..cells.len()).filter(|&cell| !is_inside(&cells[cell])).try_vec()
        };
        let locked = self.cells.iter().map(locked).collect::<Result<Vec<_>>>()?;
        let (rest, origins) = self.rest.shrink(&locked, options)?;
        let kept = |(cells, origins): (Vec<GlobalCell>, Vec<usize>)| {
            origins.into_iter().map(|cell| cells[cell]).try_vec()
        };
        Ok(Self {
            rest,
            cells: self.cells.into_iter().zip(origins).map(kept).collect::<Result<_>>()?,
        })
    }

    /// The groups, if this is the remainder of all ranks.
    pub fn homology(self, options: &HomologyOptions) -> Result<Homology> {
        self.rest.homology(options)
    }
}

/// Adds those cells of one dimension in a message that are new, and gives the position of each.
/// `below` has the positions of the message's cells of the dimension below.
fn add_cells(
    reader: &mut WordReader<'_>,
    below: &[usize],
    cells: &mut Vec<GlobalCell>,
    boundaries: &mut IntegerRows,
) -> Result<Vec<usize>> {
    let mut known = FxHashMap::default();
    known.try_reserve(cells.len())?;
    known.extend(cells.iter().map(|cell| cell.number).zip(0_u32..));
    let mut positions = Vec::new();
    let mut row = Vec::new();
    for _ in 0..reader.word() {
        let number = reader.word();
        let holders = bytemuck::cast(reader.word());
        let facets = reader.list().as_chunks::<2>().0;
        if let Some(&position) = known.get(&number) {
            positions.try_push(position as usize)?;
            continue;
        }
        row.try_extend(facets.iter().map(|&[facet, value]| (below[facet as usize], value as i64)))?;
        row.sort_unstable();
        boundaries.push(row.drain(..))?;
        positions.try_push(cells.len())?;
        cells.try_push(GlobalCell { number, holders })?;
    }
    Ok(positions)
}

/// For each shared cell, in order, the lowest and the highest rank that hold it.
fn holders_of_shared(ranks: &Ranks, numbering: &CellNumbering) -> Result<Vec<[u32; 2]>> {
    let shared = &numbering.shared;
    let mut holders = vec![[ranks.rank() as u32; 2]; shared.count()];
    for (rank, originals) in (0..).zip(&numbering.links.originals) {
        for &cell in originals {
            let [lowest, highest] = &mut holders[shared.before(cell as usize)];
            *lowest = rank.min(*lowest);
            *highest = rank.max(*highest);
        }
    }
    let at_owner = |cell: usize| holders[shared.before(cell)];
    for (cell, range) in numbering.links.values_of_owners(ranks, at_owner)? {
        holders[shared.before(cell)] = range;
    }
    Ok(holders)
}
