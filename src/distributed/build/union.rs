//! Several distributed complexes as one.

use super::join::{Identity, join};
use crate::distributed::complex::DistributedComplex;
use crate::distributed::messages::Ranks;
use crate::distributed::numbering::UNPLACED;
use crate::{Backend, Complex, Error, Result};

impl<B: Backend> DistributedComplex<B> {
    /// One more than the greatest place of a p-cell: how far the next part's places are raised.
    pub(crate) fn span_of_places(&self, p: usize) -> Result<u64> {
        let places = self.numberings[p].places.iter();
        let greatest = places.filter(|&&place| p == 0 || place != UNPLACED).max();
        self.ranks.max(greatest.map_or(0, |place| place.saturating_add(1)))
    }

    /// The disjoint union. The vertex ids of each part after the first are raised past the earlier ones.
    pub fn side_by_side(ranks: &Ranks, mut parts: Vec<Self>) -> Result<Self> {
        if parts.len() == 1 {
            return Ok(parts.remove(0));
        }
        ranks.together(|| {
            let local = Complex::side_by_side(&Vec::from_iter(
                parts.iter().map(|part| part.local.clone()),
            ))?;
            let dimensions = parts.iter().map(|part| part.numberings.len()).max().unwrap_or(1);
            let mut names = vec![Vec::new(); dimensions];
            let mut places = vec![Vec::new(); dimensions];
            for p in 0..dimensions {
                let mut cells_before = 0;
                let mut places_before = 0u64;
                for part in parts.iter().filter(|part| p <= part.dimension()) {
                    let numbering = &part.numberings[p];
                    let span = part.span_of_places(p)?;
                    names[p].extend(
                        (0..numbering.len).map(|cell| cells_before + numbering.number(cell)),
                    );
                    places[p].extend(
                        (0..numbering.len)
                            .map(|cell| numbering.place(cell).saturating_add(places_before)),
                    );
                    cells_before += numbering.blocks.total();
                    places_before = places_before.checked_add(span).ok_or_else(|| {
                        Error::limit("the vertex ids of the parts together pass 2^64")
                    })?;
                }
            }
            join(ranks, local, places, Identity::Names(&names))
        })
    }
}
