//! Arrangements, gift wrapping and CSG. `TOPOBLAS_ROUNDS=100` tries 100 times the random cases.

use topoblas_support as support;

mod checks;
mod commands;
mod degenerate;
mod formula;
mod modelling;
mod plane;
mod random;
mod shapes;
mod solids;
mod surfaces;
mod wrap;
