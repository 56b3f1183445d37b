//! Files in and out.
//!
//! [`read`] turns a file into a [`Model`], which is a complex with the labels that the file gave
//! its cells, and [`write()`] writes one in the format that the extension names.
//!
//! ```
//! let folder = tempfile::tempdir()?;
//! let (square, copy) = (folder.path().join("square.obj"), folder.path().join("square.vtk"));
//! std::fs::write(&square, "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\ng lid\nf 1 2 3 4\n")?;
//!
//! let model = topoblas::io::read(&square)?;
//! assert_eq!(model.complex().counts(), [4, 4, 1]);
//! topoblas::io::write(&copy, &model)?;
//! assert_eq!(topoblas::io::read(&copy)?.regions(), model.regions());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The steps are also there one by one: [`Contents::read`] parses, [`Contents::merge_equal_vertices`]
//! joins the triangles of an STL file, and [`Contents::build`] builds on any backend.

pub(crate) mod cause;
pub(crate) mod compression;
mod contents;
mod cycles;
mod detect;
pub(crate) mod diagram;
pub(crate) mod directed;
pub(crate) mod draft;
pub(crate) mod field_arrays;
mod foreign;
pub(crate) mod format;
pub(crate) mod graph;
pub mod image;
mod in_memory;
pub(crate) mod input;
mod label_array;
mod lar;
mod linked;
mod listed_fields;
mod matrices;
pub(crate) mod matrix;
pub(crate) mod mesh;
mod model;
mod narrowing;
mod npy_header;
mod operations;
mod read;
mod read_options;
mod regions;
mod resample;
mod tags;
mod temporary;
pub(crate) mod text;
mod whole_file;
pub(crate) mod write;
mod written;

pub use contents::Contents;
pub use format::Format;
pub use matrix::write_matrix;
pub use model::{Dropped, Model};
pub use read::{read, read_with};
pub use read_options::ReadOptions;
pub use regions::{Region, Regions};
pub(crate) use resample::{CornerSample, FaceData};
pub use temporary::remove_temporary_files;
pub use text::table::TableOptions;
pub(crate) use whole_file::write_together;
pub use whole_file::write_whole;
pub(crate) use write::write_surface;
pub use write::{Encoding, WriteOptions, write, write_cells, write_with};
pub use written::Written;
