//! Groups that were found by other means than elimination here.

use super::Homology;
use super::ring::Ring;

impl Homology {
    /// The free groups over the integers with these Betti numbers.
    pub(crate) fn without_torsion(betti: Vec<usize>) -> Self {
        Self { ring: Ring::INTEGERS, torsion: vec![Vec::new(); betti.len()], betti }
    }
}
