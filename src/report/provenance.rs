//! What answers were computed with, and how long that took.

use std::time::Duration;

use crate::{Backend, Result, Stage, Stopwatch, grb};

/// The keys that every command adds to its JSON.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Provenance {
    /// The name of the backend.
    pub backend: &'static str,
    /// The version of the GraphBLAS that is linked.
    pub graphblas: grb::Version,
    /// Whether that library uses OpenMP. Without it, each of its calls runs on one thread.
    pub openmp: bool,
    /// The wall time of each stage that ran.
    pub times: Vec<(Stage, Duration)>,
}

impl Provenance {
    /// That of the work on backend `B` since the stopwatch started.
    pub fn new<B: Backend>(stopwatch: &Stopwatch) -> Result<Self> {
        let graphblas = grb::version()?;
        let openmp = grb::uses_openmp()?;
        Ok(Self { backend: B::NAME, graphblas, openmp, times: stopwatch.times() })
    }
}
