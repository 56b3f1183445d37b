//! The checks of a report: the local answers, corrected on the seams.

mod counts;
mod manifold;
mod sides;
mod tolerance;

pub use counts::FacetCounts;
