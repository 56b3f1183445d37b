//! Safe SuiteSparse:GraphBLAS, usable without the rest of the crate.
//!
//! A function such as [`mxm`] makes an [`Expression`]. Evaluate it into a new [`Matrix`] or
//! [`Vector`], or write it into an old one through a mask and an accumulator with
//! [`Array::update`].
//!
//! ```
//! use topoblas::grb::{self, BinaryOp, Matrix, Monoid, Predicate, Semiring};
//!
//! // The triangles of a graph: Σ (L·Lᵀ)⟨L⟩, where L is its lower triangle.
//! let (from, to) = ([1, 2, 2, 3, 3], [0, 0, 1, 1, 2]);
//! let graph = Matrix::from_tuples((4, 4), &from, &to, &[1i32; 5], BinaryOp::FIRST)?;
//! let l = grb::select(Predicate::lower(-1), &graph).evaluate()?;
//! let wedges = grb::mxm(Semiring::PLUS_PAIR, &l, l.t()).evaluate_within(l.structure())?;
//! assert_eq!(grb::reduce(Monoid::PLUS, &wedges)?, 2);
//! # Ok::<(), grb::Error>(())
//! ```
//!
//! # Types
//!
//! Operands and operators must agree, and a conversion is spelled out with `cast`. Integers wrap.
//! This does not compile:
//!
//! ```compile_fail,E0277
//! # use topoblas::grb::{self, Matrix, Semiring};
//! let (a, b) = (Matrix::<i8>::new(2, 2)?, Matrix::<f64>::new(2, 2)?);
//! grb::mxm(Semiring::PLUS_TIMES, &a, &b).evaluate()?;
//! # Ok::<(), grb::Error>(())
//! ```
//!
//! but this does:
//!
//! ```
//! # use topoblas::grb::{self, Matrix, Semiring};
//! let (a, b) = (Matrix::<i8>::new(2, 2)?, Matrix::<f64>::new(2, 2)?);
//! grb::mxm(Semiring::PLUS_TIMES, a.cast(), &b).evaluate()?;
//! # Ok::<(), grb::Error>(())
//! ```
//!
//! A matrix cannot mask a vector:
//!
//! ```compile_fail,E0308
//! # use topoblas::grb::{self, Matrix, Vector};
//! let (m, v) = (Matrix::<bool>::new(2, 1)?, Vector::<i32>::new(2)?);
//! grb::copy(&v).evaluate_within(m.structure())?;
//! # Ok::<(), grb::Error>(())
//! ```
//!
//! and an output is an input only through [`Update::set_with`]:
//!
//! ```compile_fail,E0502
//! # use topoblas::grb::{self, Matrix, Semiring};
//! let mut a = Matrix::<i32>::new(2, 2)?;
//! a.update().set(grb::mxm(Semiring::PLUS_TIMES, &a, &a))?;
//! # Ok::<(), grb::Error>(())
//! ```
//!
//! # Threads
//!
//! GraphBLAS finishes deferred work on a matrix when it reads it. So a [`Matrix`] can move to
//! another thread but cannot be shared:
//!
//! ```compile_fail,E0277
//! # use topoblas::grb::{self, Matrix};
//! let a = Matrix::<i32>::new(2, 2)?;
//! std::thread::scope(|scope| drop(scope.spawn(|| a.nnz())));
//! # Ok::<(), grb::Error>(())
//! ```
//!
//! [`Matrix::freeze`] gives a [`Frozen`] matrix, which can:
//!
//! ```
//! # use topoblas::grb::{self, Matrix};
//! let a = Matrix::<i32>::new(2, 2)?.freeze()?;
//! std::thread::scope(|scope| drop(scope.spawn(|| a.nnz())));
//! # Ok::<(), grb::Error>(())
//! ```
//!
//! The library starts on first use, unless the host program has started it, and is never finalised.

#![allow(unsafe_code)]

mod array;
mod assign;
mod buffer;
mod bytes;
mod compare;
mod compressed;
mod display;
mod element;
mod error;
mod expression;
mod frozen;
mod handle;
mod indices;
mod input;
mod library;
mod loan;
mod matrix;
mod memory;
mod operations;
mod operator;
mod pattern;
mod raw;
mod storage;
mod target;
mod update;
mod vector;
mod version;
mod view;

pub use array::Array;
pub use buffer::Buffer;
pub use compare::{close, equal};
pub use compressed::CompressedRows;
pub(crate) use element::is_nan;
pub use element::{Element, Float, Integer, Position, Scalar, Unsigned};
pub use error::{Error, Result};
pub use expression::Expression;
pub use frozen::Frozen;
pub use indices::Indices;
pub use library::{set_threads, threads, uses_openmp, version};
pub use loan::with_dense;
pub use matrix::Matrix;
pub use operations::*;
pub use operator::{BinaryOp, IndexOp, Monoid, Predicate, Semiring, UnaryOp};
pub(crate) use pattern::{Pattern, SharedSprs};
pub use storage::{Orientation, Storage};
pub use target::Method;
pub use update::Update;
pub use vector::Vector;
pub use version::Version;
pub use view::{Mask, View};
