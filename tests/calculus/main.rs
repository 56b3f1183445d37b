//! Measures, Hodge stars and differential operators, against closed forms and identities.

#[path = "../support/mod.rs"]
mod support;

mod measures;
mod meshes;
mod operators;
mod poisson;
mod stars;
