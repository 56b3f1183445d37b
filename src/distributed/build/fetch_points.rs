//! Points that other ranks have.

use crate::distributed::messages::words::bits;
use crate::distributed::messages::{Queries, Ranks, ReceivedQueries};
use crate::{Points, Result};

/// The points with the `wanted` ids. Rank `home(id)` has each, as number `position(id)` of its `points`.
pub(crate) fn fetch_points(
    ranks: &Ranks,
    wanted: &[u64],
    home: impl Fn(u64) -> usize,
    points: &Points,
    mut position: impl FnMut(u64) -> usize,
) -> Result<Points> {
    let mut queries = Queries::new(ranks);
    wanted.iter().for_each(|&id| queries.push(home(id), [id]));
    let answer = |received: &ReceivedQueries| {
        Ok(received.words.iter().flat_map(|&id| bits(&points[position(id)])).collect())
    };
    let coordinates = queries.ask(points.dimension(), answer)?;
    Points::new(points.dimension(), Vec::from_iter(coordinates.into_iter().map(f64::from_bits)))
}
