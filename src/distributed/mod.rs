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
//! let (rank, size) = (ranks.rank() as u64, ranks.size() as u64);
//! let strip = Share::uniform(&ranks, Shape::Simplex(2), &[rank, rank + 1, rank + 2])?.build()?;
//! assert_eq!(strip.counts(), [size + 2, 2 * size + 1, size]);
//! assert_eq!(strip.components()?, 1);
//! # Ok::<(), topoblas::Error>(())
//! ```

mod balance;
mod checks;
mod cliques;
mod complex;
mod files;
mod halo;
mod homology;
mod ids;
mod join;
mod mail;
mod near;
mod order;
mod parcel;
mod plan;
mod ranks;
mod read;
mod report;
mod roots;
mod share;
mod slabs;
mod surface;
mod weld;
mod write;

pub use checks::FacetCounts;
pub use complex::DistributedComplex;
pub use halo::Halo;
/// The version of the `mpi` crate whose communicators [`Ranks::new`] takes.
pub use mpi;
pub use ranks::Ranks;
pub use read::{DistributedContents, DistributedModel, read};
pub use share::Share;
pub use slabs::{ImageBoundary, image_summary};
pub use surface::DistributedBoundary;
pub use weld::{DistributedClasses, DistributedWeld};
