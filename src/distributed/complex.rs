//! One complex, of which each rank holds a closed part.

use super::Ranks;
use super::ids::Marks;
use super::plan::Plan;
use super::ranks::Blocks;
use crate::{Backend, Complex, Error, GraphBlas, Result};

/// The place of a cell that nobody gave.
pub(super) const UNPLACED: u64 = u64::MAX;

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
    pub(super) ranks: Ranks,
    pub(super) local: Complex<B>,
    /// One for each dimension of the whole.
    pub(super) levels: Vec<Level>,
}

/// The local cells of one dimension, as part of the whole.
#[derive(Clone, Debug)]
pub(super) struct Level {
    pub(super) len: usize,
    /// The global numbers that each rank owns, and the first of this one.
    pub(super) blocks: Blocks,
    first: u64,
    /// The cells that other ranks own, and their global numbers.
    pub(super) copies: Marks,
    numbers: Vec<u64>,
    /// The cells that other ranks hold too, whoever owns them.
    pub(super) shared: Marks,
    pub(super) plan: Plan,
    /// Where the first cells came in the input: a vertex's id, or a cell's position among those
    /// given. The others, and those that are `UNPLACED`, were derived.
    pub(super) places: Vec<u64>,
}

impl Level {
    pub(super) fn new(ranks: &Ranks, len: usize, plan: Plan, places: Vec<u64>) -> Result<Self> {
        let borrowed = plan.borrowed.iter().flatten().map(|&cell| cell as usize);
        let lent = plan.lent.iter().flatten().map(|&cell| cell as usize);
        let (copies, shared) =
            (Marks::new(len, borrowed.clone()), Marks::new(len, borrowed.chain(lent)));
        let blocks = ranks.blocks(len - copies.count())?;
        let (first, mut numbers) = (blocks.of(ranks.rank()).start, vec![0; copies.count()]);
        for (cell, number) in
            plan.pull(ranks, |cell| first + (cell - copies.before(cell)) as u64)?
        {
            numbers[copies.before(cell)] = number;
        }
        Ok(Self { len, blocks, first, copies, numbers, shared, plan, places })
    }

    #[inline]
    pub(super) fn number(&self, cell: usize) -> u64 {
        let before = self.copies.before(cell);
        if self.copies.contains(cell) {
            self.numbers[before]
        } else {
            self.first + (cell - before) as u64
        }
    }

    #[inline]
    pub(super) fn place(&self, cell: usize) -> u64 {
        self.places.get(cell).copied().unwrap_or(UNPLACED)
    }

    pub(super) fn owned(&self) -> impl Iterator<Item = usize> + Clone + '_ {
        (0..self.len).filter(|&cell| !self.copies.contains(cell))
    }

    pub(super) fn owned_count(&self) -> usize {
        self.len - self.copies.count()
    }

    /// A value for each local cell: those of the owned ones, and `other` for the copies.
    pub(super) fn expand<T: Copy>(&self, owned: &[T], other: T) -> Vec<T> {
        let mut values = vec![other; self.len];
        self.owned().zip(owned).for_each(|(cell, &value)| values[cell] = value);
        values
    }
}

impl<B: Backend> DistributedComplex<B> {
    /// The cells that this rank holds, with local numbers.
    pub fn local(&self) -> &Complex<B> {
        &self.local
    }

    /// The highest dimension that has a cell on any rank.
    pub fn dimension(&self) -> usize {
        self.levels.len() - 1
    }

    /// The global numbers of cells of dimension 0 to d.
    pub fn counts(&self) -> Vec<u64> {
        self.levels.iter().map(|level| level.blocks.total()).collect()
    }

    /// The [`counts`](Self::counts) as a report has them.
    pub(super) fn sizes(&self) -> Vec<usize> {
        self.counts().into_iter().map(|count| count as usize).collect()
    }

    /// The local numbers of the p-cells that this rank owns, ascending.
    pub fn owned(&self, p: usize) -> impl Iterator<Item = usize> + Clone + '_ {
        self.levels.get(p).into_iter().flat_map(Level::owned)
    }

    /// The global number of a local p-cell, if there is such a cell.
    pub fn number(&self, p: usize, cell: usize) -> Option<u64> {
        self.levels.get(p).filter(|level| cell < level.len).map(|level| level.number(cell))
    }

    /// The rank that owns the p-cell with this global number, if there is such a cell.
    pub fn owner(&self, p: usize, number: u64) -> Option<usize> {
        let blocks = &self.levels.get(p)?.blocks;
        (number < blocks.total()).then(|| blocks.rank_of(number))
    }

    /// The id that was given for each local vertex. After a weld, the least of its class.
    pub fn vertex_ids(&self) -> &[u64] {
        &self.levels[0].places
    }

    /// ∂p·c for a distributed p-chain c. One local product, and one message across each seam.
    pub fn boundary_of(&self, p: usize, chain: &[f64]) -> Result<Vec<f64>> {
        self.ranks.together(|| {
            self.check_owned(p, chain.len())?;
            let Some(below) = p.checked_sub(1).and_then(|p| self.levels.get(p)) else {
                return Ok(Vec::new());
            };
            let chain = self.levels.get(p).map_or(Vec::new(), |level| level.expand(chain, 0.0));
            let mut sums = self.local.boundary(p).mxv(&chain)?;
            below
                .plan
                .push(&self.ranks, |cell| sums[cell])?
                .into_iter()
                .for_each(|(cell, sum)| sums[cell] += sum);
            Ok(below.owned().map(|cell| sums[cell]).collect())
        })
    }

    /// δp·f for a distributed p-cochain f. One message across each seam, and one local product.
    pub fn coboundary_of(&self, p: usize, cochain: &[f64]) -> Result<Vec<f64>> {
        self.ranks.together(|| {
            let image = self.local.coboundary(p).mxv(&self.localise(p, cochain)?)?;
            Ok(self.owned(p.saturating_add(1)).map(|cell| image[cell]).collect())
        })
    }

    /// From a value for each owned p-cell to one for each local p-cell, as its owner gives it.
    pub fn localise<T: bytemuck::Pod>(&self, p: usize, owned: &[T]) -> Result<Vec<T>> {
        self.ranks.together(|| {
            self.check_owned(p, owned.len())?;
            let Some(level) = self.levels.get(p) else { return Ok(Vec::new()) };
            let mut values = level.expand(owned, T::zeroed());
            level.plan.spread(&self.ranks, &mut values)?;
            Ok(values)
        })
    }

    fn check_owned(&self, p: usize, given: usize) -> Result<()> {
        check_owned(&self.ranks, p, given, self.levels.get(p).map_or(0, Level::owned_count))
    }

    /// An error of the local complex, which says whose numbers it uses.
    pub(super) fn on_this_rank(&self, error: Error) -> Error {
        match error {
            Error::Cell { .. } if self.ranks.size() > 1 => {
                Error::invalid(format!("among the cells of rank {}, {error}", self.ranks.rank()))
            }
            error => error,
        }
    }
}

pub(super) fn check_owned(ranks: &Ranks, p: usize, given: usize, owned: usize) -> Result<()> {
    if given != owned {
        let rank = ranks.rank();
        return Err(Error::invalid(format!(
            "rank {rank} gave {given} values, but owns {owned} cells of dimension {p}"
        )));
    }
    Ok(())
}
