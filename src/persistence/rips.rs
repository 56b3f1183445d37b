//! The edges of the Vietoris–Rips filtration of some points. No matrix of distances is stored.

use std::ops::Range;

use super::PersistenceOptions;
use super::cliques::{TimedEdge, TimedGraph};
use crate::congruence::classes::check_finite;
use crate::congruence::metric::Metric;
use crate::congruence::tree::KdTree;
use crate::graph::limit::CELLS_PER_COLUMN;
use crate::primitives::{TryCollect, TryGrow, arrays};
use crate::progress::Progress;
use crate::{Error, Points, Result, congruence, parallel};

/// An estimate of the edges looks at the distances between so many points and so many others.
const SAMPLE: [usize; 2] = [1 << 7, 1 << 15];

/// The graph of the points that are near enough. Of equal points only the first enters: the others
/// would be born and die at 0.
pub(super) fn graph(points: &Points, options: &PersistenceOptions) -> Result<TimedGraph> {
    if options.superlevel {
        return Err(Error::invalid(
            "points enter by ascending distance, so --superlevel does not apply",
        ));
    }
    let last = options.last_time();
    if last < 0.0 {
        return Err(Error::invalid(format!(
            "--max-value is a length, and cannot be negative: {last}"
        )));
    }
    check_finite(points)?;
    let classes = congruence::classes(points, 0.0)?;
    let mut seen = arrays::filled(false, classes.count())?;
    let is_first = |&(_, class): &(usize, usize)| !std::mem::replace(&mut seen[class], true);
    let firsts = classes.labels().enumerate().filter(is_first).map(|point| point.0).try_vec()?;
    let mut vertices = arrays::filled(f64::INFINITY, points.len())?;
    firsts.iter().for_each(|&point| vertices[point] = 0.0);
    let distinct = points.pick(&firsts)?;
    let mut edges =
        if distinct.len() < 2 { Vec::new() } else { near_pairs(&distinct, last, options)? };
    if firsts.len() < points.len() {
        edges.iter_mut().for_each(|edge| edge.1 = edge.1.map(|end| firsts[end as usize] as u32));
    }
    Ok(TimedGraph { vertices, edges, directed: false })
}

#[inline]
fn distance(a: &[f64], b: &[f64]) -> f64 {
    let square: f64 = a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum();
    if square.is_normal() {
        return square.sqrt();
    }
    // The square is too large or too small for a double.
    a.iter().zip(b).fold(0.0, |length: f64, (a, b)| length.hypot(a - b))
}

/// A length past which nothing changes, since one point is then joined to all. Each try starts from
/// a point that no earlier one has ruled out, so few are made as a rule.
fn enclosing_radius(points: &Points) -> Result<f64> {
    // For each point, a distance that it has to some other.
    let mut bounds = arrays::zeroed::<f64>(points.len())?;
    let mut radius = f64::INFINITY;
    for _ in 0..1 << 8 {
        let centre = (0..points.len()).min_by(|&a, &b| bounds[a].total_cmp(&bounds[b]));
        let Some(centre) = centre.filter(|&centre| bounds[centre] < radius) else { break };
        let lengths = points.iter().map(|point| distance(point, &points[centre]));
        let (far, reach) = lengths.enumerate().fold((0, 0.0), |a, b| if b.1 > a.1 { b } else { a });
        radius = radius.min(reach);
        for (bound, point) in bounds.iter_mut().zip(points.iter()) {
            *bound = bound.max(distance(point, &points[far]));
        }
    }
    Ok(radius)
}

/// Refuses a radius that gives too many edges, from a sample of the distances.
fn check_size(points: &Points, radius: f64, options: &PersistenceOptions) -> Result<()> {
    let most = options.max_cells / CELLS_PER_COLUMN;
    let pairs = points.len() as f64 * (points.len() - 1) as f64 / 2.0;
    if pairs <= most as f64 {
        return Ok(());
    }
    let [from, to] = SAMPLE.map(|size| (0..points.len()).step_by(points.len().div_ceil(size)));
    let sample = from.flat_map(|a| to.clone().filter(move |&b| a != b).map(move |b| (a, b)));
    let mut lengths = sample.map(|(a, b)| distance(&points[a], &points[b])).try_vec()?;
    let share =
        lengths.iter().filter(|&&length| length <= radius).count() as f64 / lengths.len() as f64;
    if share * pairs <= most as f64 {
        return Ok(());
    }
    // A thousand neighbours to a point are plenty, and far more take long.
    let wanted = (most as f64 / 4.0).min(500.0 * points.len() as f64);
    let place = (wanted / pairs * lengths.len() as f64) as usize;
    let suggestion = *lengths.select_nth_unstable_by(place, f64::total_cmp).1;
    let suggestion: f64 = format!("{suggestion:.2e}").parse().unwrap_or(suggestion);
    Err(Error::limit(format!(
        "the points would have about {:.0} edges, which count as {CELLS_PER_COLUMN} cells each, past the limit of {}; \
         try --max-value {suggestion}, which gives about {wanted:.0}, or raise --max-cells",
        share * pairs,
        options.max_cells
    )))
}

/// The pairs of these distinct points that enter by `last`.
fn near_pairs(points: &Points, last: f64, options: &PersistenceOptions) -> Result<Vec<TimedEdge>> {
    let radius =
        if options.max_value.is_some() { last } else { enclosing_radius(points)?.min(last) };
    check_size(points, radius, options)?;
    let tree = KdTree::new(points.dimension(), arrays::copied(points.coordinates())?)?;
    // The tree rounds in its own way, so it is asked for a little more.
    let metric = Metric::new((radius * (1.0 + 1e-9)).min(f64::MAX))?;
    let progress = Progress::current();
    let search = |range: Range<usize>| {
        let mut edges = Vec::new();
        let mut near = Vec::new();
        for a in range {
            if a.is_multiple_of(1 << 8) {
                progress.report("neighbours", a, points.len())?;
            }
            tree.search(&points[a], metric, &mut |b| near.extend((b > a).then_some(b)));
            let edge = |b: usize| (distance(&points[a], &points[b]), [a as u32, b as u32]);
            edges.try_extend(near.drain(..).map(edge).filter(|edge| edge.0 <= radius))?;
        }
        Ok(edges)
    };
    arrays::concatenated(parallel::try_map(
        parallel::ranges(points.len(), points.len() << 9),
        search,
    )?)
}
