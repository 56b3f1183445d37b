//! Graphs, their clique complexes, and the files that list them.

use topoblas_support as support;

mod cliques;
#[cfg(feature = "cli")]
mod command;
#[cfg(feature = "io")]
mod counts;
#[cfg(feature = "cli")]
mod damage;
mod flag;
#[cfg(feature = "cli")]
mod formats;
mod operators;
#[cfg(feature = "io")]
mod reading;
#[cfg(feature = "cli")]
mod tables;
