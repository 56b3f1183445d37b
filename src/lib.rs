//! The topology of meshes, graphs, 3D images and solids, as sparse linear algebra on
//! SuiteSparse:GraphBLAS.

mod disjoint;
mod error;
mod parallel;
mod progress;
mod sys;
mod threads;

pub mod grb;

pub mod arrangement;
pub mod backend;
pub mod calculus;
pub mod complex;
pub mod congruence;
#[cfg(feature = "mpi")]
pub mod distributed;
pub mod graph;
pub mod homology;
pub mod image;
#[cfg(feature = "io")]
pub mod io;
#[cfg(feature = "view")]
pub mod view;

pub use arrangement::{Arrangement, Csg};
pub use backend::{Backend, Element, GraphBlas, Native, Sparse};
pub use complex::{
    CellMap, CellSet, Cells, Chain, Cochain, Complex, Lists, Points, Relation, Shape,
};
pub use congruence::{Weld, Welder};
pub use error::{Error, Result};
pub use graph::Graph;
pub use homology::{Homology, HomologyOptions};
pub use image::{Image, Selection};
pub use progress::{Step, with_progress};
pub use threads::set_threads;
