//! The sparse operations that every algorithm is written in, on GraphBLAS or on `sprs`.
//!
//! Algorithms see only [`Sparse`]. A [`Backend`] supplies its storage and its kernels, and both
//! give the same results.

mod algebra;
mod assemble;
mod column_union;
mod csr;
mod element;
mod graphblas;
mod kernels;
mod native;
mod sparse;
mod views;

pub use algebra::Product;
pub(crate) use csr::{Block, Csr, Rows};
pub use element::Element;
pub use graphblas::GraphBlas;
pub(crate) use kernels::{Fold, Keep};
pub use native::Native;
pub use sparse::Sparse;

/// Where matrices are held and multiplied: [`GraphBlas`] or [`Native`]. Sealed.
pub trait Backend:
    kernels::Kernels + Copy + Default + std::fmt::Debug + Send + Sync + 'static
{
    /// The name that `--backend` takes.
    const NAME: &'static str;
}
