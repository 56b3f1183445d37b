//! The operations of GraphBLAS, each as an [`Expression`](super::Expression) where it can be masked.
//!
//! Every foreign call in this folder is sound for the same reason: the pointers in
//! [`Arguments`](super::target::Arguments) are live, the operators have the types of their operands,
//! and the library checks that the shapes agree. Where it is at fault, a comment names the call and
//! the versions, and the code goes round it on all of them.

mod apply;
mod blocks;
mod elementwise;
mod extract;
mod products;
mod reduce;
mod reduce_rows;
mod rows;
mod select;

pub use apply::{apply, apply_indexed, apply_left, apply_right, copy, map, transpose};
pub use blocks::{concat, flatten, reshape, split};
pub use elementwise::{ewise_add, ewise_multiply, ewise_union};
pub use extract::{extract, extract_column, extract_row, extract_vector};
pub use products::{inner, kronecker, mxm, mxv, outer, power, vxm};
pub use reduce::{reduce, reduce_scalar};
pub use reduce_rows::{reduce_columns, reduce_rows};
pub use rows::{compact, scan, sort, sort_by, take};
pub use select::{filter, select};
