//! What persistent homology is to be computed.

use crate::graph::DEFAULT_MAX_CELLS;
use crate::homology::{Ring, check_dimension};
use crate::{Error, Result};

/// Which persistent homology to compute. By default low values enter first, all cells enter, and
/// the coefficients are modulo 2.
#[derive(Clone, Debug)]
#[must_use]
#[non_exhaustive]
pub struct PersistenceOptions {
    pub(crate) modulus: u64,
    pub(crate) max_dimension: Option<usize>,
    pub(crate) max_value: Option<f64>,
    pub(crate) superlevel: bool,
    pub(crate) max_cells: usize,
    pub(crate) collapse: Option<bool>,
}

impl Default for PersistenceOptions {
    fn default() -> Self {
        Self {
            modulus: 2,
            max_dimension: None,
            max_value: None,
            superlevel: false,
            max_cells: DEFAULT_MAX_CELLS,
            collapse: None,
        }
    }
}

impl PersistenceOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes coefficients modulo this prime.
    pub fn modulo(self, prime: u64) -> Self {
        Self { modulus: prime, ..self }
    }

    /// Gives the dimensions 0 to k. The default is 1 for graphs and points, and otherwise the
    /// dimension of the image or the complex.
    pub fn max_dimension(self, k: usize) -> Self {
        Self { max_dimension: Some(k), ..self }
    }

    /// The last value that enters. What is alive then never dies.
    pub fn max_value(self, value: f64) -> Self {
        Self { max_value: Some(value), ..self }
    }

    /// High values enter first. Births and deaths stay the given values, so a birth is above its death.
    pub fn superlevel(self, superlevel: bool) -> Self {
        Self { superlevel, ..self }
    }

    /// Replaces [`DEFAULT_MAX_CELLS`]. An edge of a graph, or a simplex that the reduction keeps,
    /// counts as four cells.
    pub fn max_cells(self, limit: usize) -> Self {
        Self { max_cells: limit, ..self }
    }

    /// Whether dominated edges are delayed or dropped first. By default they are in dense graphs,
    /// where that pays. It takes a bit for each pair of vertices, and changes no diagram.
    pub fn collapse(self, collapse: bool) -> Self {
        Self { collapse: Some(collapse), ..self }
    }

    /// The coefficients, if the options make sense.
    pub(crate) fn checked_ring(&self) -> Result<Ring> {
        self.max_dimension.map_or(Ok(()), check_dimension)?;
        if self.max_value.is_some_and(f64::is_nan) {
            return Err(Error::invalid("the last value to enter must be a number, not NaN"));
        }
        Ring::modulo(self.modulus)
    }

    /// The *time* at which a value enters, or the value of a time. Times ascend, and none is −0.
    #[inline]
    pub(super) fn time(&self, value: f64) -> f64 {
        if self.superlevel { 0.0 - value } else { value + 0.0 }
    }

    /// The time of a value, or why it has none.
    #[inline]
    pub(super) fn checked_time(&self, value: f64) -> Result<f64, &'static str> {
        match self.time(value) {
            time if time.is_nan() => Err("its value is missing or NaN"),
            f64::NEG_INFINITY => {
                Err("its value is infinite, so it would enter before any threshold")
            }
            time => Ok(time),
        }
    }

    /// The last time that enters. An infinite value never does.
    pub(super) fn last_time(&self) -> f64 {
        self.max_value.map_or(f64::MAX, |value| self.time(value).min(f64::MAX))
    }
}

/// A number that ascends with a time.
#[inline]
pub(super) fn sortable(time: f64) -> u64 {
    let bits = time.to_bits();
    if bits >> 63 == 0 { bits | 1 << 63 } else { !bits }
}
