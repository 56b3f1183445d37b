//! Graphs, their clique complexes, and the files that list them.

#[path = "../support/mod.rs"]
mod support;

mod cliques;
mod operators;
#[cfg(feature = "io")]
mod reading;
