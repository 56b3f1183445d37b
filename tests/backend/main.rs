//! The algebra of `Sparse` on both backends, against ordered maps of entries.

#[path = "../support/mod.rs"]
mod support;

mod algebra;
mod compare;
mod conversions;
mod limits;
mod reference;
