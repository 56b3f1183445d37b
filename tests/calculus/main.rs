//! Measures, Hodge stars and differential operators, against closed forms and identities.

use topoblas_support as support;

#[cfg(feature = "cli")]
mod commands;
mod fields;
mod measures;
mod meshes;
mod operators;
mod solvers;
mod stars;
