//! Homology, generators and cells with holes.

use topoblas_support as support;

mod command;
mod dense;
mod generators;
mod groups;
mod holes;
mod persistence;
mod spaces;
