//! What each command does, as one call on some [`Files`].
//!
//! ```
//! use topoblas::Files;
//!
//! let folder = tempfile::tempdir()?;
//! let path = folder.path().join("cracked.obj");
//! std::fs::write(&path, "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 1 1e-9 0\nv 1 1 0\nf 1 2 3\nf 4 5 3\n")?;
//!
//! let report = Files::new([&path]).weld(1e-6).report()?;
//! assert_eq!(report.cells, [4, 5, 2]);
//! assert_eq!(report.to_json()["weld"]["merged"], serde_json::json!([1, 1, 0]));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | Command | Call |
//! | --- | --- |
//! | `info` | [`Files::report`] |
//! | `convert` | [`Files::convert`] |
//! | `boundary` | [`Files::write_boundary`] |
//! | `export` | [`Files::export`] |
//! | `homology` | [`Files::homology`] |
//! | `persistence` | [`Files::persistence`] |
//! | `hodge` | [`Files::hodge`] |
//! | `spectrum` | [`Files::spectrum`] |
//! | `arrange` | [`Files::arrange`], [`Files::wrap`] |
//! | `csg` | [`Files::csg`] |
//! | `view` | `Files::page`, with the feature `view` |
//! | `compare` | [`Files::load`], then [`compare`](crate::compare::compare) |

mod arrange;
mod boundary;
mod cliques;
mod counts;
mod csg;
mod exact_result;
mod export;
mod export_fields;
mod forms;
mod hodge;
mod homology;
mod load;
mod operator;
mod outcome;
mod pairs;
mod persistence;
mod report;
mod request;
mod solid_data;
mod spectrum;
mod voxels;

pub use boundary::BoundaryFile;
#[cfg(feature = "mpi")]
pub(crate) use boundary::voxel_surface_options;
pub use csg::CsgOptions;
pub use exact_result::ExactResult;
pub use export::{ExportOptions, Exported, MatrixFile};
pub use export_fields::FieldFile;
#[cfg(feature = "mpi")]
pub(crate) use export_fields::{VERTEX_LABELS, write_label};
pub use hodge::{FoundHodge, HodgeQuery};
pub use homology::{FoundHomology, HomologyQuery};
pub use operator::Operator;
pub use outcome::Outcome;
pub(crate) use outcome::Remarks;
pub use pairs::FoundPersistence;
pub use persistence::PersistenceQuery;
pub use request::Files;
pub use spectrum::{FoundSpectrum, SpectrumQuery};
pub(crate) use voxels::SelectedVoxels;
