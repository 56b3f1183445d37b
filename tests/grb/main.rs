//! The safe GraphBLAS wrapper, against dense arithmetic on seeded random input.

mod compressed;
mod dense;
mod entries;
mod faults;
mod functions;
mod host;
mod model;
mod operations;
mod refusals;
mod sharing;
mod whole;
mod writes;
