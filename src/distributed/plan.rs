//! Who holds a copy of whose cells, and the passing of values between copies and owners.

use bytemuck::Pod;

use super::Ranks;
use crate::Result;

#[derive(Clone, Debug)]
pub(super) struct Plan {
    /// For each rank, the places here of the copies of its cells.
    pub(super) borrowed: Vec<Vec<u32>>,
    /// For each rank, the places here of the cells that it has copies of, in the order of its list.
    pub(super) lent: Vec<Vec<u32>>,
}

impl Plan {
    /// From the place here, the owner, and the place at the owner of each copy.
    pub(super) fn new(
        ranks: &Ranks,
        copies: impl IntoIterator<Item = (usize, usize, usize)>,
    ) -> Result<Self> {
        let (mut borrowed, mut wanted) = (ranks.boxes(), ranks.boxes());
        for (here, owner, there) in copies {
            borrowed[owner].push(here as u32);
            wanted[owner].push(there as u32);
        }
        Ok(Self { borrowed, lent: ranks.exchange(wanted)? })
    }

    /// The place of each copy here, with the value that its owner gives.
    pub(super) fn pull<T: Pod>(
        &self,
        ranks: &Ranks,
        value: impl Fn(usize) -> T,
    ) -> Result<Vec<(usize, T)>> {
        pass(ranks, &self.lent, &self.borrowed, value)
    }

    /// For each copy elsewhere of a cell here, the place of that cell and the value that the copy gives.
    pub(super) fn push<T: Pod>(
        &self,
        ranks: &Ranks,
        value: impl Fn(usize) -> T,
    ) -> Result<Vec<(usize, T)>> {
        pass(ranks, &self.borrowed, &self.lent, value)
    }

    /// Gives every copy the value of its owner.
    pub(super) fn spread<T: Pod>(&self, ranks: &Ranks, values: &mut [T]) -> Result<()> {
        self.pull(ranks, |cell| values[cell])?
            .into_iter()
            .for_each(|(cell, value)| values[cell] = value);
        Ok(())
    }

    /// Gives every owner and every copy the sum of their values.
    pub(super) fn total<T: Pod + std::ops::AddAssign>(
        &self,
        ranks: &Ranks,
        values: &mut [T],
    ) -> Result<()> {
        self.push(ranks, |cell| values[cell])?
            .into_iter()
            .for_each(|(cell, value)| values[cell] += value);
        self.spread(ranks, values)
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
