//! The same complex over MPI ranks, with GraphBLAS on each. It needs the feature `mpi`.
//!
//! Each rank brings a [`Share`] of the cells, or [`read`]s its share of a file. The result is a
//! [`DistributedComplex`]: an ordinary complex on each rank, in which every cell has one owner and a
//! global number. Answers are the same for any number of ranks.
//!
//! ```no_run
//! use topoblas::distributed::{Ranks, Share, mpi};
//! use topoblas::{GraphBlas, Shape};
//!
//! let (universe, _) = mpi::initialize_with_threading(mpi::Threading::Funneled).unwrap();
//! let ranks = Ranks::new(&universe.world());
//!
//! // A strip of triangles, one on each rank.
//! let rank = ranks.rank() as u64;
//! let size = ranks.size() as u64;
//! let strip = Share::uniform(&ranks, Shape::Simplex(2), &[rank, rank + 1, rank + 2])?.build()?;
//! assert_eq!(strip.counts(), [size + 2, 2 * size + 1, size]);
//! assert_eq!(strip.components()?, 1);
//! # Ok::<(), topoblas::Error>(())
//! ```

mod build;
mod checks;
mod cliques;
mod complex;
mod examples;
mod files;
mod halo;
mod homology;
mod image;
mod load;
mod messages;
mod numbering;
mod read;
mod report;
mod serial_order;
mod surface;
mod write;

pub use build::{DistributedClasses, DistributedWeld, Share};
pub use checks::FacetCounts;
pub use complex::DistributedComplex;
pub use halo::Halo;
pub use image::{ImageBoundary, image_summary};
pub use messages::Ranks;
/// The version of the `mpi` crate whose communicators [`Ranks::new`] takes.
pub use mpi;
pub use read::{DistributedContents, DistributedModel, read};
pub use surface::DistributedBoundary;
