//! The safe GraphBLAS wrapper, against dense arithmetic on seeded random input.

mod compressed;
mod dense;
mod entries;
mod host;
mod operations;
mod refusals;
mod sharing;
mod writes;
