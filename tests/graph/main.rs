//! Graphs, their clique complexes, and the files that list them.

use topoblas_support as support;

mod cliques;
mod operators;
#[cfg(feature = "io")]
mod reading;
