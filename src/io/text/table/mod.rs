//! The one reader of tables: text with a record on each line, as edges, facets, points and matrices
//! are saved.
//!
//! [`Table::sample`] looks at the start of a file, and finds its [`Dialect`], its header and what
//! each column holds. The same start and options give the same reading, whatever follows.

mod cell;
mod comments;
mod delimiter;
mod dialect;
mod header;
pub(crate) mod heading;
mod options;
mod sample;
mod statistics;

pub(crate) use cell::{Kind, Notation, id, is_missing, is_number, is_total, leading_error};
pub(crate) use dialect::{Dialect, Fault, Record};
pub use options::TableOptions;
#[cfg(feature = "mpi")]
pub(crate) use sample::SAMPLE_BYTES;
pub(crate) use sample::{Table, check_text};
pub(crate) use statistics::{Content, share};
