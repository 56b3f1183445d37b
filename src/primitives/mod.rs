//! The building blocks that every algorithm shares. Look here before writing a sort or a loop over
//! threads.
//!
//! | Job | Use |
//! | --- | --- |
//! | A large array whose allocation can fail | [`arrays`], [`TryGrow`], [`TryCollect`] |
//! | Items grouped by a small key | [`FlatLists::group`]; [`counting_sort`] into arrays of your own; [`ChunkedSort`] on all threads |
//! | Work on each group of very many items, in the cache | [`visit_groups`] |
//! | Items in the order of a comparison, on all threads | [`sorting`] |
//! | Offsets from counts | [`prefix_sums`] |
//! | Connected components | [`DisjointSets`] |
//! | Hashes, and the first of equal items | [`hashing`] |
//! | Work cut up for threads | [`parallel`] |

pub(crate) mod arrays;
pub(crate) mod bins;
mod counting_sort;
mod disjoint_sets;
mod fill;
mod flat_lists;
mod groups;
pub(crate) mod hashing;
pub(crate) mod huge_pages;
pub(crate) mod parallel;
pub(crate) mod prefix_sums;
pub(crate) mod sorting;

pub(crate) use arrays::{TryCollect, TryGrow};
pub(crate) use counting_sort::{ChunkedItems, ChunkedSort, counting_sort, weighted_counting_sort};
pub(crate) use disjoint_sets::DisjointSets;
pub(crate) use flat_lists::FlatLists;
pub(crate) use groups::visit_groups;
