//! Homology: how many pieces, tunnels and cavities a complex has, and where they are.
//!
//! Hₚ = ker ∂p / im ∂(p+1) is found exactly, in every dimension. Elimination without fill and rounds
//! of Morse matching shrink the complex, and what they leave is brought to Smith normal form with
//! integers of any size.
//!
//! ```
//! use topoblas::{Cells, Complex, Shape};
//!
//! // The projective plane, on six vertices.
//! let triangles = [
//!     0, 1, 2, 0, 2, 3, 0, 3, 4, 0, 4, 5, 0, 5, 1, 1, 2, 4, 2, 3, 5, 3, 4, 1, 4, 5, 2, 5, 1, 3,
//! ];
//! let plane = Complex::from_cells(6, &Cells::uniform(Shape::Simplex(2), &triangles)?)?;
//! let homology = plane.homology()?;
//! assert_eq!(homology.betti(), [1, 0, 0]);
//! assert_eq!(homology.torsion(1), [2]);
//! assert_eq!(homology.betti_modulo(2)?, [1, 1, 1]);
//! assert_eq!(homology.to_string(), "H0 = Z, H1 = Z/2, H2 = 0");
//! # Ok::<(), topoblas::Error>(())
//! ```

mod basis;
mod boundary;
mod exchange;
pub(crate) mod fingerprint;
mod flow;
mod holes;
pub(crate) mod implicit;
mod known;
mod loops;
mod matching;
mod morse;
mod nested;
mod operations;
mod order;
mod reduction;
#[cfg(any(test, feature = "mpi"))]
pub(crate) mod remainder;
mod ring;
mod round;
mod short_rows;
mod smith;
mod space;
mod walk_order;
mod walls;

use std::fmt;

pub use basis::{Generator, HomologyBasis};
pub(crate) use boundary::IntegerRows;

pub(crate) use known::check_dimension;
pub use order::Order;
pub(crate) use ring::Ring;

use crate::complex::{CellSet, joined_columns};
use crate::{Backend, Complex, Error, Result};

/// Which homology to compute. The default is that of the whole space, over the integers.
#[derive(Clone, Debug, Default)]
#[must_use]
#[non_exhaustive]
pub struct HomologyOptions {
    modulus: Option<u64>,
    subcomplex: CellSet,
    cellular: bool,
    pub(crate) max_dimension: Option<usize>,
}

impl HomologyOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes coefficients in the integers modulo a prime.
    pub fn modulo(mut self, prime: u64) -> Self {
        self.modulus = Some(prime);
        self
    }

    /// Gives H(X, A), where the subcomplex A holds these cells and all their faces.
    pub fn relative_to(mut self, cells: CellSet) -> Self {
        self.subcomplex = cells;
        self
    }

    /// Gives the homology of the boundary matrices as they stand, without a search for cells with holes.
    pub fn cellular(mut self) -> Self {
        self.cellular = true;
        self
    }

    /// Gives only H₀ to H_k, so that there are k + 1 Betti numbers. No cell above dimension k + 1
    /// is looked at, unless cells may have holes.
    pub fn max_dimension(mut self, k: usize) -> Self {
        self.max_dimension = Some(k);
        self
    }

    /// The groups that are asked for.
    pub(crate) fn cut(&self, homology: Homology) -> Result<Homology> {
        self.max_dimension.into_iter().try_fold(homology, Homology::up_to)
    }

    pub(crate) fn ring(&self) -> Result<Ring> {
        self.max_dimension.map_or(Ok(()), check_dimension)?;
        self.modulus.map_or(Ok(Ring::INTEGERS), Ring::modulo)
    }

    pub(crate) fn is_relative(&self) -> bool {
        !self.subcomplex.is_empty()
    }
}

/// The homology groups H₀ to H_d of a complex. Over the integers, Hₚ = Z^βₚ ⊕ Z/t₁ ⊕ Z/t₂ ⊕ ….
///
/// It prints as `H0 = Z, H1 = Z^2 + Z/2, H2 = 0`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Homology {
    ring: Ring,
    betti: Vec<usize>,
    torsion: Vec<Vec<Order>>,
}

impl Homology {
    /// The Betti numbers β₀ to β_d, not reduced. Modulo a prime, the dimensions of the vector spaces.
    pub fn betti(&self) -> &[usize] {
        &self.betti
    }

    /// The invariant factors t₁, t₂, … above 1 of Hₚ, each a divisor of the next. There are none
    /// modulo a prime, or above the dimension of the complex.
    pub fn torsion(&self, p: usize) -> &[Order] {
        self.torsion.get(p).map_or(&[], Vec::as_slice)
    }

    /// The prime that the coefficients were taken modulo, if any.
    pub fn modulus(&self) -> Option<u64> {
        self.ring.modulus
    }

    /// The Betti numbers modulo a prime, by the universal coefficient theorem: βₚ, plus the invariant
    /// factors of Hₚ and Hₚ₋₁ that the prime divides. Fails if these groups are modulo another prime.
    pub fn betti_modulo(&self, prime: u64) -> Result<Vec<usize>> {
        Ring::modulo(prime)?;
        if let Some(own) = self.ring.modulus.filter(|&own| own != prime) {
            return Err(Error::invalid(format!(
                "homology modulo {own} does not tell that modulo {prime}"
            )));
        }
        let divided =
            |p: usize| self.torsion[p].iter().filter(|order| &order.0 % prime == 0).count();
        Ok((0..self.betti.len())
            .map(|p| self.betti[p] + divided(p) + p.checked_sub(1).map_or(0, divided))
            .collect())
    }

    /// Hₚ in writing, such as `Z^2 + (Z/2)^3 + Z/6`, or `0`.
    pub fn group(&self, p: usize) -> String {
        let cyclic = |order: &dyn fmt::Display, times: usize| match times {
            1 => format!("Z/{order}"),
            _ => format!("(Z/{order})^{times}"),
        };
        let free = match (self.betti.get(p).copied().unwrap_or(0), self.ring.modulus) {
            (0, _) => None,
            (rank, Some(prime)) => Some(cyclic(&prime, rank)),
            (1, None) => Some("Z".into()),
            (rank, None) => Some(format!("Z^{rank}")),
        };
        let torsion = self.torsion(p).chunk_by(PartialEq::eq).map(|run| cyclic(&run[0], run.len()));
        let summands: Vec<String> = free.into_iter().chain(torsion).collect();
        if summands.is_empty() { "0".into() } else { summands.join(" + ") }
    }
}

impl fmt::Display for Homology {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let groups: Vec<String> =
            (0..self.betti.len()).map(|p| format!("H{p} = {}", self.group(p))).collect();
        out.pad(&groups.join(", "))
    }
}

impl<B: Backend> Complex<B> {
    /// The homology of the space that the cells make up, over the integers, in every dimension.
    ///
    /// For meshes, images and most clique complexes the cost is linear in the entries of the
    /// boundaries. At worst it is that of a dense Smith normal form.
    ///
    /// Cells with holes are allowed for. [`Error::Cell`] names a cell for which that is not possible,
    /// or one whose boundary is not a cycle.
    pub fn homology(&self) -> Result<Homology> {
        self.homology_with(&HomologyOptions::new())
    }

    /// [`homology`](Self::homology) modulo a prime, or relative to a subcomplex.
    ///
    /// ```
    /// use topoblas::complex::CellSet;
    /// use topoblas::homology::HomologyOptions;
    /// use topoblas::{Cells, Complex, Shape};
    ///
    /// let disc = Complex::from_cells(3, &Cells::uniform(Shape::Simplex(2), &[0, 1, 2])?)?;
    /// let rim = CellSet::new(1, disc.facets()?.boundary);
    /// let options = HomologyOptions::new().modulo(3).relative_to(rim);
    /// assert_eq!(disc.homology_with(&options)?.betti(), [0, 0, 1]);
    /// # Ok::<(), topoblas::Error>(())
    /// ```
    pub fn homology_with(&self, options: &HomologyOptions) -> Result<Homology> {
        if self.dimension() == 1 && self.cells_are_balls() && !options.is_relative() {
            // A graph needs no elimination, nor the memory for it: β₀ − β₁ = χ.
            let ring = options.ring()?;
            let pieces = joined_columns(self.level(1).rows()?)?.into_labels()?.0;
            let betti = vec![pieces, pieces + self.count(1) - self.count(0)];
            return options.cut(Homology { ring, betti, torsion: vec![Vec::new(); 2] });
        }
        Ok(self.space(options, false)?.homology)
    }
}
