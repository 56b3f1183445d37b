//! The classes of near points across the ranks.
//!
//! Any two near points share a box of the welding grid, and each box has a home rank. That rank finds
//! the classes among the points that it gets, and the few points in boxes of several ranks join them.

use super::fetch_points::fetch_points;
use crate::congruence::centroids::centroids;
use crate::congruence::classes::{not_finite, partition};
use crate::congruence::grid::Grid;
use crate::congruence::metric::Metric;
use crate::congruence::partition::Partition;
use crate::distributed::messages::words::{WordReader, bits};
use crate::distributed::messages::{Queries, Ranks};
use crate::distributed::numbering::{ComponentRoots, SortedIds};
use crate::primitives::arrays::concatenated;
use crate::{Points, Result};

/// The ids and the points in queries that have one of each.
fn unpack(words: &[u64], axes: usize) -> Result<(Vec<u64>, Points)> {
    let records = words.chunks_exact(1 + axes);
    let mut coordinates = Vec::with_capacity(records.len() * axes);
    records
        .clone()
        .for_each(|record| coordinates.extend(record[1..].iter().map(|&x| f64::from_bits(x))));
    Ok((records.map(|record| record[0]).collect(), Points::new(axes, coordinates)?))
}

/// For each of `members`, which are numbers of local points, the least id in its class.
pub(crate) fn least_ids(
    ranks: &Ranks,
    points: &Points,
    ids: &[u64],
    members: &[usize],
    metric: Metric,
) -> Result<Vec<u64>> {
    let grid = Grid::plain(metric, ranks.size());
    let mut queries = Queries::new(ranks);
    let mut homes = Vec::new();
    let mut copies = Vec::with_capacity(members.len());
    for &member in members {
        let point = &points[member];
        if !point.iter().all(|x| x.is_finite()) {
            return Err(not_finite(ids[member] as usize, point));
        }
        homes.clear();
        grid.boxes(point, |rank, _| homes.extend((!homes.contains(&rank)).then_some(rank)));
        homes
            .iter()
            .for_each(|&rank| queries.push(rank, [ids[member]].into_iter().chain(bits(point))));
        copies.push(homes.len() as u8);
    }
    let answers = queries.ask(1, |received| {
        let (ids, points) = unpack(&received.words, points.dimension())?;
        let Partition { labels, firsts } = partition(&points, metric)?;
        let mut least = vec![u64::MAX; firsts.len()];
        labels
            .iter()
            .zip(ids)
            .for_each(|(&class, id)| least[class as usize] = id.min(least[class as usize]));
        Ok(labels.iter().map(|&class| least[class as usize]).collect())
    })?;
    let mut answers = WordReader(&answers);
    let mut labels = Vec::new();
    let mut edges = Vec::new();
    for count in copies {
        let least = answers.take(count.into());
        labels.push(least[0]);
        edges.extend(least[1..].iter().map(|&other| [least[0], other]));
    }
    ComponentRoots::new(ranks, edges)?.rename(&mut labels)?;
    Ok(labels)
}

/// The centroids of classes, with the width of the widest and its centroid.
pub(crate) struct Centres {
    pub(crate) points: Points,
    pub(crate) widest: f64,
    pub(crate) widest_at: Vec<f64>,
}

/// The centroid of each of the `wanted` classes. `members` has this rank's points, each with its class,
/// and a point is among the members of one rank only.
pub(crate) fn centres<'a>(
    ranks: &Ranks,
    axes: usize,
    members: impl Iterator<Item = (u64, &'a [f64])>,
    wanted: &[u64],
) -> Result<Centres> {
    let home = ranks.home();
    let mut outgoing = ranks.empty_lists();
    members.for_each(|(class, point)| {
        outgoing[home(class)].extend([class].into_iter().chain(bits(point)))
    });
    let (names, points) = unpack(&concatenated(ranks.exchange(outgoing)?)?, axes)?;
    let classes = SortedIds::new(names.iter().copied())?;
    let labels = names.iter().map(|&name| classes.position(name) as u32).collect::<Vec<_>>();
    let (coordinates, widest) = centroids(axes, points.coordinates(), &labels, classes.len())?;
    let centres = Points::new(axes, coordinates)?;

    let mut candidate = vec![widest.width];
    candidate.extend(centres.get(widest.class).map_or(vec![0.0; axes], <[f64]>::to_vec));
    let candidates = ranks.concat(&candidate)?;
    let best =
        candidates.chunks(1 + axes).max_by(|a, b| a[0].total_cmp(&b[0])).unwrap_or(&candidate);
    let points = fetch_points(ranks, wanted, home, &centres, |name| classes.position(name))?;
    Ok(Centres { points, widest: best[0], widest_at: best[1..].to_vec() })
}
