//! Named values on cells, and how they follow their cells through every operation.
//!
//! A [`Field`] has a tuple of numbers for each cell of one dimension, for some of them, or for their
//! corners. [`Fields`] are those of one complex.
//!
//! ```
//! use topoblas::{CellSet, Cells, Complex, Field, Fields, Shape};
//!
//! let square = Complex::from_cells(4, &Cells::uniform(Shape::Simplex(2), &[0, 1, 2, 2, 1, 3])?)?;
//! let fields = Fields::from_iter([
//!     Field::new("temperature", 0, 1, vec![10.0_f32, 20.0, 30.0, 40.0])?,
//!     Field::new("material", 2, 1, vec![7_u8, 9])?,
//! ]);
//! let (_half, map) = square.subcomplex(&CellSet::new(2, [1]))?;
//! let fields = fields.carry(&map)?;
//! assert_eq!(fields.get("temperature")?.as_slice(), Some(&[20.0_f32, 30.0, 40.0][..]));
//! assert_eq!(fields.get("material")?.as_slice(), Some(&[9_u8][..]));
//! # Ok::<(), topoblas::Error>(())
//! ```

mod blend;
mod carry;
mod collection;
pub(crate) mod lineage;
mod moves;
mod single;
mod support;
mod transfer;
mod union;
pub(crate) mod values;

pub(crate) use blend::Mixture;
pub use collection::Fields;
pub(crate) use collection::distinct;
pub(crate) use single::{CURVED_NODES, Layer, Site, quoted_name};
pub use single::{Field, Kind, Merge, Role};
pub(crate) use support::Support;
pub(crate) use values::GAP;
pub use values::{Number, Values};
