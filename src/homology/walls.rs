//! The walls of cavities, as generators of the homology one dimension below the top.

use super::boundary::{BoundaryView, Cofaces};
use super::exchange::Exchange;
use super::ring::{Ring, Terms};
use crate::primitives::{DisjointSets, TryCollect, arrays};
use crate::{Points, Result};

/// Offers `exchange` the closed pieces of the boundary of the top cells, smallest first, so that the
/// outer wall is the one left over. The complex has dimension 3 or more.
pub(super) fn offer(
    exchange: &mut Exchange<'_>,
    views: &[BoundaryView<'_>],
    points: Option<&Points>,
    ring: Ring,
) -> Result<()> {
    let p = views.len() - 2;
    let rim = rim(views[p + 1], views[p].len())?;

    // Walls that touch along a ridge stay apart: only a ridge of exactly two facets joins them.
    let ridges = rim
        .iter()
        .enumerate()
        .flat_map(|(k, term)| views[p].facets(term.0).iter().map(move |&ridge| (ridge, k)));
    let mut ridges: Vec<(usize, usize)> = ridges.try_vec()?;
    ridges.sort_unstable();
    let pieces = DisjointSets::new(rim.len())?;
    for run in ridges.chunk_by(|a, b| a.0 == b.0) {
        if let [a, b] = run {
            pieces.join(a.1, b.1);
        }
    }
    let mut members: Vec<usize> = (0..rim.len()).try_vec()?;
    members.sort_unstable_by_key(|&k| (pieces.root(k), k));

    let mut walls: Vec<(f64, Terms)> = Vec::new();
    for piece in members.chunk_by(|&a, &b| pieces.root(a) == pieces.root(b)) {
        let terms = piece.iter().map(|&k| rim[k]);
        let sides = terms.clone().flat_map(|(facet, x)| {
            views[p].entries(facet).map(move |(ridge, a)| (ridge, (x * a).into()))
        });
        if ring.sum(sides.try_vec()?).is_empty() {
            let size = points.map_or(piece.len() as f64, |points| {
                extent(&views[..=p], terms.clone().map(|term| term.0), points)
            });
            walls.push((size, ring.sum(terms.map(|(facet, x)| (facet, x.into())).try_vec()?)));
        }
    }
    walls.sort_by(|a, b| a.0.total_cmp(&b.0));
    for (_, wall) in walls {
        if let Some(vacancy) = exchange.vacancy(&wall) {
            exchange.fill(vacancy, wall);
        }
    }
    Ok(())
}

/// The facets that lie in one top cell, signed as the boundary of coherently oriented cells.
fn rim(top: BoundaryView<'_>, count: usize) -> Result<Vec<(usize, i64)>> {
    let cofaces = Cofaces::new(top, count)?;
    let mut signs = arrays::zeroed::<i8>(top.len())?;
    let mut pending = Vec::new();
    let mut rim = Vec::new();
    for first in 0..top.len() {
        if signs[first] == 0 {
            signs[first] = 1;
            pending.push(first);
        }
        while let Some(cell) = pending.pop() {
            for (facet, value) in top.entries(cell) {
                let value = value * i64::from(signs[cell]);
                match *cofaces.of(facet) {
                    [_] => rim.push((facet, value)),
                    [a, b] => {
                        let other = (a ^ b) as usize ^ cell;
                        if signs[other] == 0 {
                            signs[other] = -(value * top.coefficient(other, facet)).signum() as i8;
                            pending.push(other);
                        }
                    }
                    _ => {}
                }
            }
        }
    }
    Ok(rim)
}

/// The sum of the sides of the box round one vertex of each of these cells of the last dimension.
fn extent(views: &[BoundaryView<'_>], cells: impl Iterator<Item = usize>, points: &Points) -> f64 {
    let corner = |cell| {
        views[1..].iter().rev().try_fold(cell, |cell, view| view.facets(cell).first().copied())
    };
    let mut ranges = vec![(f64::INFINITY, f64::NEG_INFINITY); points.dimension()];
    for point in cells.filter_map(|cell| points.get(corner(cell)?)) {
        ranges
            .iter_mut()
            .zip(point)
            .for_each(|(range, &x)| *range = (range.0.min(x), range.1.max(x)));
    }
    ranges.iter().map(|range| range.1 - range.0).sum()
}
