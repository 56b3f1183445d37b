//! A complex from rank 0 to all ranks, and back.

use super::cell_messages::{ComplexProperties, ReceivedCells, pack};
use super::join::{Identity, join};
use crate::complex::check_count;
use crate::distributed::complex::DistributedComplex;
use crate::distributed::messages::Ranks;
use crate::{Backend, CellSet, Complex, Result};

impl<B: Backend> DistributedComplex<B> {
    /// Shares out a complex that rank 0 holds; what the others pass is ignored. Each rank gets an
    /// equal run of the cells that bound no other, with their faces.
    pub fn scatter(ranks: &Ranks, whole: Option<&Complex<B>>) -> Result<Self> {
        ranks.together(|| {
            let whole = whole.filter(|_| ranks.rank() == 0);
            let properties = ComplexProperties::agree(ranks, whole)?;
            let mut messages = ranks.empty_lists();
            if let Some(whole) = whole {
                let maximal = maximal_cells(whole)?;
                let blocks = ranks.even_blocks(maximal.len() as u64);
                for (rank, message) in messages.iter_mut().enumerate() {
                    let run = blocks.of(rank);
                    let run = CellSet::from_iter(
                        maximal[run.start as usize..run.end as usize].iter().copied(),
                    );
                    pack(whole, whole.closure(&run)?.iter(), |_, cell| cell as u64, message)?;
                }
            }
            let mut received = ReceivedCells::default();
            received.unpack(&ranks.exchange(messages)?[0])?;
            let (local, names) = received.into_complex(properties)?;
            join(ranks, local, names.clone(), Identity::Names(&names))
        })
    }

    /// The whole complex on rank 0, with the global numbers, and `None` on the others. It must fit there.
    pub fn gather(&self) -> Result<Option<Complex<B>>> {
        self.ranks.together(|| self.gather_as(|p, cell| self.numberings[p].number(cell)))
    }

    /// [`gather`](Self::gather) with the serial numbers: the complex that one process would have.
    pub(crate) fn gather_in_serial_order(&self) -> Result<Option<Complex<B>>> {
        let numbers = (0..=self.dimension()).map(|p| self.serial_numbers(p));
        let numbers = numbers.collect::<Result<Vec<_>>>()?;
        self.gather_as(|p, cell| numbers[p][cell])
    }

    fn gather_as(&self, number: impl Fn(usize, usize) -> u64) -> Result<Option<Complex<B>>> {
        let properties = ComplexProperties::agree(&self.ranks, Some(&self.local))?;
        for (p, count) in self.sizes().into_iter().enumerate() {
            check_count(p, count)?;
        }
        let owned = (0..=self.dimension()).flat_map(|p| self.owned(p).map(move |cell| (p, cell)));
        let mut messages = self.ranks.empty_lists();
        pack(&self.local, owned, number, &mut messages[0])?;
        let messages = self.ranks.exchange(messages)?;
        if self.ranks.rank() != 0 {
            return Ok(None);
        }
        let received = ReceivedCells::in_order_of_names(&messages)?;
        drop(messages);
        Ok(Some(received.into_complex(properties)?.0))
    }
}

/// The cells that are in the boundary of no other.
fn maximal_cells<B: Backend>(complex: &Complex<B>) -> Result<Vec<(usize, usize)>> {
    let mut cells = Vec::new();
    for p in 0..=complex.dimension() {
        let cofaces = complex.boundary(p + 1).row_counts()?;
        cells.extend((0..cofaces.len()).filter(|&cell| cofaces[cell] == 0).map(|cell| (p, cell)));
    }
    Ok(cells)
}
