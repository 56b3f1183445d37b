//! The topology of meshes, graphs, 3D images and solids, as sparse linear algebra on
//! SuiteSparse:GraphBLAS.
//!
//! Everything starts from a [`Complex`]: one sparse signed boundary matrix for each dimension.
//! Build one, ask it, and use the answer.
//!
//! ```
//! use topoblas::{Cells, Complex, Shape};
//!
//! let strip = Cells::uniform(Shape::Simplex(2), &[0, 1, 2, 1, 2, 3, 2, 3, 4, 3, 4, 0, 4, 0, 1])?;
//! let moebius = Complex::from_cells(5, &strip)?;
//! assert_eq!(moebius.homology()?.betti(), [1, 1, 0]);
//! assert_eq!(moebius.is_orientable()?, Some(false));
//! # Ok::<(), topoblas::Error>(())
//! ```
//!
//! | To | Use |
//! | --- | --- |
//! | Build from cells, LAR lists or matrices | [`Complex::from_cells`], [`Complex::from_lists`], [`Complex::from_coboundaries`] |
//! | Read and write files | `io::read` and `io::write`, with the feature `io` |
//! | Get all that `topoblas info` says | [`Complex::report`] |
//! | Do what any command does, in one call | `Files`, with the feature `io` |
//! | Get matrices | [`Complex::boundary`], [`Complex::relation`], [`Complex::calculus`], [`Sparse::to_sprs`] |
//! | Find what is open, pinched or one-sided | [`Complex::facets`], [`Complex::manifoldness`], [`Complex::orient`] |
//! | Count pieces, tunnels and cavities | [`Complex::homology`], [`Graph`] |
//! | Keep values on cells through every operation | [`Field`], [`Fields`] |
//! | Follow them through all thresholds | [`persistence::Filtration`] |
//! | Close cracks and join parts | [`Complex::weld`], [`Welder`] |
//! | Measure and mesh a scan | [`Image`] |
//! | Intersect polygons and solids exactly | [`Arrangement`], [`Csg`] |
//! | Call GraphBLAS itself | [`grb`] |
//!
//! Matrices are held by [`GraphBlas`] unless a constructor that ends in `_in` is given [`Native`].
//! Both backends give the same results.

// docs.rs marks each item with the features that it needs.
#![cfg_attr(docsrs, feature(doc_cfg))]
// Some of the crate's own functions serve only optional modules.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod error;
mod interop;
#[cfg(doctest)]
mod manual;
mod primitives;
mod progress;
mod stopwatch;
mod sys;
mod threads;

pub mod grb;

pub mod arrangement;
pub mod backend;
pub mod calculus;
pub mod compare;
pub mod complex;
pub mod congruence;
#[cfg(feature = "mpi")]
pub mod distributed;
pub mod field;
#[cfg(feature = "io")]
pub mod files;
pub mod graph;
pub mod homology;
pub mod image;
#[cfg(feature = "io")]
pub mod io;
pub mod persistence;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod program;
pub mod report;
#[cfg(feature = "view")]
pub mod view;

pub use arrangement::{Arrangement, Csg};
pub use backend::{Backend, Element, GraphBlas, Native, Sparse};
pub use calculus::{Calculus, HodgeStar};
pub use complex::{
    CellMap, CellSet, Cells, Chain, Cochain, Complex, Lists, Points, Relation, Shape,
};
pub use congruence::{Weld, Welder};
pub use error::{Error, ErrorKind, Result};
pub use field::{Field, Fields};
#[cfg(feature = "io")]
pub use files::Files;
pub use graph::Graph;
pub use homology::{Homology, HomologyOptions};
pub use image::{Image, Selection};
use primitives::parallel;
pub use progress::{Step, with_progress};
pub use report::{Report, ReportOptions};
pub use stopwatch::{Stage, Stopwatch};
pub use threads::set_threads;
