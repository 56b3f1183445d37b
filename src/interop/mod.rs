//! Conversions to and from the types of other crates, each behind the feature of that crate's name.
//! They are methods of the types that they convert, and each makes a copy.

#[cfg(feature = "faer")]
mod faer;
#[cfg(feature = "ndarray")]
mod ndarray;
#[cfg(feature = "petgraph")]
mod petgraph;

#[cfg(any(feature = "faer", feature = "ndarray", feature = "petgraph"))]
mod entries;
