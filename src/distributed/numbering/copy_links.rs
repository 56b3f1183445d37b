//! Who holds a copy of whose cells, and the passing of values between copies and owners.

use bytemuck::Pod;

use crate::Result;
use crate::distributed::messages::Ranks;

#[derive(Clone, Debug)]
pub(crate) struct CopyLinks {
    /// For each rank, the local numbers of the copies of its cells.
    pub copies: Vec<Vec<u32>>,
    /// For each rank, the local numbers of the cells that it has copies of, in the order of its list.
    pub originals: Vec<Vec<u32>>,
}

/// A copy's local number `here`, and the one that its cell has `there`, on the rank that owns it.
pub(crate) struct CopyOrigin {
    pub here: usize,
    pub owner: usize,
    pub there: usize,
}

impl CopyLinks {
    pub fn new(ranks: &Ranks, all: impl IntoIterator<Item = CopyOrigin>) -> Result<Self> {
        let mut copies = ranks.empty_lists();
        let mut wanted = ranks.empty_lists();
        for CopyOrigin { here, owner, there } in all {
            copies[owner].push(here as u32);
            wanted[owner].push(there as u32);
        }
        Ok(Self { copies, originals: ranks.exchange(wanted)? })
    }

    /// Each copy here, with the value that its owner gives.
    pub fn values_of_owners<T: Pod>(
        &self,
        ranks: &Ranks,
        value: impl Fn(usize) -> T,
    ) -> Result<Vec<(usize, T)>> {
        pass(ranks, &self.originals, &self.copies, value)
    }

    /// For each copy elsewhere of a cell here, that cell and the value that the copy gives.
    pub fn values_of_copies<T: Pod>(
        &self,
        ranks: &Ranks,
        value: impl Fn(usize) -> T,
    ) -> Result<Vec<(usize, T)>> {
        pass(ranks, &self.copies, &self.originals, value)
    }

    /// Gives every copy the value of its owner.
    pub fn update_copies<T: Pod>(&self, ranks: &Ranks, values: &mut [T]) -> Result<()> {
        self.values_of_owners(ranks, |cell| values[cell])?
            .into_iter()
            .for_each(|(cell, value)| values[cell] = value);
        Ok(())
    }

    /// Gives every owner and every copy the sum of their values.
    pub fn sum_over_copies<T: Pod + std::ops::AddAssign>(
        &self,
        ranks: &Ranks,
        values: &mut [T],
    ) -> Result<()> {
        self.values_of_copies(ranks, |cell| values[cell])?
            .into_iter()
            .for_each(|(cell, value)| values[cell] += value);
        self.update_copies(ranks, values)
    }
}

fn pass<T: Pod>(
    ranks: &Ranks,
    from: &[Vec<u32>],
    to: &[Vec<u32>],
    value: impl Fn(usize) -> T,
) -> Result<Vec<(usize, T)>> {
    let outgoing =
        from.iter().map(|cells| cells.iter().map(|&cell| value(cell as usize)).collect());
    let incoming = ranks.exchange(outgoing.collect())?;
    Ok(to.iter().flatten().map(|&cell| cell as usize).zip(incoming.into_iter().flatten()).collect())
}
