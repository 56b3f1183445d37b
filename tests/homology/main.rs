//! Homology, generators and cells with holes.

#[path = "../support/mod.rs"]
mod support;

mod command;
mod dense;
mod generators;
mod groups;
mod holes;
mod spaces;
