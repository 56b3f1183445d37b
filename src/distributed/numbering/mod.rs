//! Global numbers for local things, and the passing of values between the copies of a cell.

mod bit_set;
mod cell_numbering;
mod component_roots;
mod copy_links;
mod sorted_ids;

pub(super) use bit_set::CountedBitSet;
pub(super) use cell_numbering::{CellNumbering, UNPLACED};
pub(super) use component_roots::ComponentRoots;
pub(super) use copy_links::{CopyLinks, CopyOrigin};
pub(super) use sorted_ids::SortedIds;
