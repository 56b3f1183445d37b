//! One complex, of which each rank holds a closed part.

use super::messages::Ranks;
use super::numbering::CellNumbering;
use crate::primitives::{TryCollect, arrays};
use crate::{Backend, CellSet, Complex, Error, GraphBlas, Result};

/// A complex that is spread over MPI ranks, with 64-bit global numbers.
///
/// Each rank holds a [`local`](Self::local) complex: the cells that it gave, and their faces. A cell
/// that several ranks hold has the same orientation on all, and one of them *owns* it. So the owned
/// columns of the local ∂p are that rank's columns of the global ∂p. The owned p-cells of rank 0 have
/// the first global numbers, in their local order, then come those of rank 1, and so on.
///
/// A distributed chain or cochain is a slice on each rank, with one value for each cell that it owns.
/// No rank holds anything of global size, and each holds fewer than 2³² cells of one dimension.
#[derive(Clone, Debug)]
pub struct DistributedComplex<B: Backend = GraphBlas> {
    pub(crate) ranks: Ranks,
    pub(crate) local: Complex<B>,
    /// One for each dimension of the whole.
    pub(crate) numberings: Vec<CellNumbering>,
}

impl<B: Backend> DistributedComplex<B> {
    /// The cells that this rank holds, with local numbers.
    pub fn local(&self) -> &Complex<B> {
        &self.local
    }

    /// The highest dimension that has a cell on any rank.
    pub fn dimension(&self) -> usize {
        self.numberings.len() - 1
    }

    /// The global numbers of cells of dimension 0 to d.
    pub fn counts(&self) -> Vec<u64> {
        self.numberings.iter().map(|numbering| numbering.blocks.total()).collect()
    }

    /// The [`counts`](Self::counts) as a report has them.
    pub(crate) fn sizes(&self) -> Vec<usize> {
        self.counts().into_iter().map(|count| count as usize).collect()
    }

    /// The local numbers of the p-cells that this rank owns, ascending.
    pub fn owned(&self, p: usize) -> impl Iterator<Item = usize> + Clone + '_ {
        self.numberings.get(p).into_iter().flat_map(CellNumbering::owned)
    }

    /// The global number of a local p-cell, if there is such a cell.
    pub fn number(&self, p: usize, cell: usize) -> Option<u64> {
        self.numberings
            .get(p)
            .filter(|numbering| cell < numbering.len)
            .map(|numbering| numbering.number(cell))
    }

    /// The rank that owns the p-cell with this global number, if there is such a cell.
    pub fn owner(&self, p: usize, number: u64) -> Option<usize> {
        let blocks = &self.numberings.get(p)?.blocks;
        (number < blocks.total()).then(|| blocks.rank_of(number))
    }

    /// The id that was given for each local vertex. After a weld, the least of its class.
    pub fn vertex_ids(&self) -> &[u64] {
        &self.numberings[0].places
    }

    /// ∂p·c for a distributed p-chain c. One local product, and one message across each seam.
    pub fn boundary_of(&self, p: usize, chain: &[f64]) -> Result<Vec<f64>> {
        self.ranks.together(|| {
            self.check_owned(p, chain.len())?;
            let Some(below) = p.checked_sub(1).and_then(|p| self.numberings.get(p)) else {
                return Ok(Vec::new());
            };
            let chain = self
                .numberings
                .get(p)
                .map_or(Ok(Vec::new()), |numbering| numbering.expand(chain, 0.0))?;
            let mut sums = self.local.boundary(p).mxv(&chain)?;
            below
                .links
                .values_of_copies(&self.ranks, |cell| sums[cell])?
                .into_iter()
                .for_each(|(cell, sum)| sums[cell] += sum);
            below.owned().map(|cell| sums[cell]).try_vec()
        })
    }

    /// δp·f for a distributed p-cochain f. One message across each seam, and one local product.
    pub fn coboundary_of(&self, p: usize, cochain: &[f64]) -> Result<Vec<f64>> {
        self.ranks.together(|| {
            let image = self.local.coboundary(p).mxv(&self.localise(p, cochain)?)?;
            self.owned(p.saturating_add(1)).map(|cell| image[cell]).try_vec()
        })
    }

    /// From a value for each owned p-cell to one for each local p-cell, as its owner gives it.
    pub fn localise<T: bytemuck::Pod>(&self, p: usize, owned: &[T]) -> Result<Vec<T>> {
        self.ranks.together(|| {
            self.check_owned(p, owned.len())?;
            let Some(numbering) = self.numberings.get(p) else { return Ok(Vec::new()) };
            let mut values = numbering.expand(owned, T::zeroed())?;
            numbering.links.update_copies(&self.ranks, &mut values)?;
            Ok(values)
        })
    }

    /// The local cells in the closure of any rank's `cells`.
    pub(crate) fn closure(&self, cells: &CellSet) -> Result<CellSet> {
        let mut closure = self.local.closure(cells)?;
        for (p, numbering) in self.numberings.iter().enumerate() {
            let mut holders = arrays::zeroed::<u32>(numbering.len)?;
            closure.cells(p).iter().for_each(|&cell| holders[cell] = 1);
            numbering.links.sum_over_copies(&self.ranks, &mut holders)?;
            closure = closure.with(p, numbering.shared.iter().filter(|&cell| holders[cell] > 0));
        }
        Ok(closure)
    }

    /// Those of some local p-cells that this rank owns.
    pub(crate) fn owned_among(&self, p: usize, cells: &[usize]) -> Vec<usize> {
        cells.iter().copied().filter(|&cell| !self.numberings[p].copies.contains(cell)).collect()
    }

    fn check_owned(&self, p: usize, given: usize) -> Result<()> {
        check_owned(
            &self.ranks,
            p,
            given,
            self.numberings.get(p).map_or(0, CellNumbering::owned_count),
        )
    }

    /// An error of the local complex, which says whose numbers it uses.
    pub(crate) fn on_this_rank(&self, error: Error) -> Error {
        match error {
            Error::Cell { .. } if self.ranks.size() > 1 => {
                Error::invalid(format!("among the cells of rank {}, {error}", self.ranks.rank()))
            }
            error => error,
        }
    }
}

pub(crate) fn check_owned(ranks: &Ranks, p: usize, given: usize, owned: usize) -> Result<()> {
    if given != owned {
        let rank = ranks.rank();
        return Err(Error::invalid(format!(
            "rank {rank} gave {given} values, but owns {owned} cells of dimension {p}"
        )));
    }
    Ok(())
}
