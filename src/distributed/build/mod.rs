//! The ways to a distributed complex: from shares of cells, from rank 0, and from another complex.

mod balance;
pub(super) mod cell_messages;
mod fetch_points;
pub(super) mod join;
pub(super) mod near;
mod scatter;
mod share;
mod union;
mod weld;
mod z_order;

pub(super) use fetch_points::fetch_points;
pub use share::Share;
pub use weld::{DistributedClasses, DistributedWeld};
