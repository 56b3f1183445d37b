//! Welding: near points, the quotient of cells, parts one at a time, and `--weld`.

use topoblas_support as support;

mod cells;
mod command;
mod near;
mod parts;
mod periodic;
mod soups;
mod triangles;
