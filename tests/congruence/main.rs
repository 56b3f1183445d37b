//! Welding: near points, the quotient of cells, parts one at a time, and `--weld`.

#[path = "../support/mod.rs"]
mod support;

mod cells;
mod command;
mod near;
mod parts;
mod periodic;
mod soups;
