//! The algebra of `Sparse` on both backends, against ordered maps of entries.

use topoblas_support as support;

mod algebra;
mod compare;
mod conversions;
mod limits;
mod reference;
