//! How the ranks talk to each other. Nothing here knows of cells.

mod blocks;
mod collectives;
mod failure;
mod key_ranges;
mod queries;
mod ranks;
pub(super) mod words;

pub(super) use blocks::Blocks;
pub(super) use key_ranges::KeyRanges;
pub(super) use queries::{Queries, ReceivedQueries};
pub use ranks::Ranks;
