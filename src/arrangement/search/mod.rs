//! Spatial search: which things may meet.

mod boxes;

pub(super) use boxes::{Bounds, BoxTree};
