//! The files that go with persistence: its pairs as a table, its picture, and the values of vertices.

mod svg;
mod table;
mod vertex_values;

#[cfg(feature = "view")]
pub(crate) use svg::{Panels, draw};
pub(crate) use table::write_csv;
pub(crate) use vertex_values::read_vertex_values;
