//! Groups that were found by other means than elimination here.

use super::Homology;
use super::ring::Ring;
use crate::{Error, Result};

/// The highest dimension that can be asked for. Each one up to it gets an answer.
const HIGHEST_DIMENSION: usize = 1 << 16;

pub(crate) fn check_dimension(top: usize) -> Result<()> {
    if top > HIGHEST_DIMENSION {
        let cause = format!("the highest dimension may be at most {HIGHEST_DIMENSION}, not {top}");
        return Err(Error::invalid(cause));
    }
    Ok(())
}

impl Homology {
    /// The free groups over the integers with these Betti numbers.
    pub(crate) fn without_torsion(betti: Vec<usize>) -> Self {
        Self { ring: Ring::INTEGERS, torsion: vec![Vec::new(); betti.len()], betti }
    }

    /// H₀ to H_top. The groups past those that there are, are zero.
    pub(crate) fn up_to(mut self, top: usize) -> Result<Self> {
        check_dimension(top)?;
        self.betti.resize(top + 1, 0);
        self.torsion.resize(top + 1, Vec::new());
        Ok(self)
    }

    /// The groups without so many vertices that stand alone.
    pub(crate) fn without_pieces(mut self, count: usize) -> Self {
        self.betti[0] -= count;
        self
    }

    /// With the one group more of a complex with these counts. It is free, and Σ ±βₚ = Σ ±kₚ.
    pub(crate) fn with_top_from_euler(mut self, counts: &[usize]) -> Self {
        // The rank of ∂(p+1) is that of the p-cycles, less βₚ.
        let rank =
            (counts.iter().zip(&self.betti)).fold(0, |rank, (count, betti)| count - rank - betti);
        self.betti.push(counts[self.betti.len()] - rank);
        self.torsion.push(Vec::new());
        self
    }
}
