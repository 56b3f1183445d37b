//! The neighbour graph of some points, as a sparse matrix. No full matrix of distances is stored.

use super::PersistenceOptions;
use super::cliques::TimedGraph;
use crate::backend::Csr;
use crate::congruence::metric::Metric;
use crate::congruence::tree::KdTree;
use crate::graph::limit::CELLS_PER_COLUMN;
use crate::primitives::{TryCollect, TryGrow, arrays};
use crate::progress::Pacer;
use crate::{Backend, Error, GraphBlas, Points, Result, Sparse, congruence};

/// An estimate of the edges looks at the distances between so many points and so many others.
const SAMPLE: [usize; 2] = [1 << 7, 1 << 15];
/// The most points that are tried as the centre of all.
const TRIES: usize = 1 << 8;

impl Points {
    /// The symmetric matrix of the distances up to `radius`, whose cliques are the Vietoris–Rips
    /// complex. Equal points have no entry, since no zero is stored.
    ///
    /// It is U + Uᵀ, where a k-d tree gives the upper triangle U on all threads. [`Error::Limit`]
    /// suggests a radius if the edges would be too many.
    ///
    /// ```
    /// let points = topoblas::Points::from_rows(&[[0.0, 0.0], [3.0, 4.0], [9.0, 9.0]])?;
    /// let near = points.neighbour_graph(6.0)?;
    /// assert_eq!((near.nnz(), near.get(1, 0)), (2, 5.0));
    /// # Ok::<(), topoblas::Error>(())
    /// ```
    pub fn neighbour_graph(&self, radius: f64) -> Result<Sparse<f64>> {
        self.neighbour_graph_in(radius, GraphBlas)
    }

    /// [`neighbour_graph`](Self::neighbour_graph) on a chosen backend.
    pub fn neighbour_graph_in<B: Backend>(
        &self,
        radius: f64,
        _backend: B,
    ) -> Result<Sparse<f64, B>> {
        if radius.is_nan() || radius < 0.0 {
            return Err(Error::invalid(format!("the radius must be a length, not {radius}")));
        }
        check_finite(self)?;
        let upper = upper_distances(self, radius.min(f64::MAX), &PersistenceOptions::new())?;
        let upper = Sparse::<f64, B>::from_csr(upper)?;
        upper.add(&upper.t())
    }
}

/// The graph of the points that are near enough. Of equal points only the first enters: the others
/// would be born and die at 0.
pub(super) fn graph<B: Backend>(
    points: &Points,
    options: &PersistenceOptions,
) -> Result<TimedGraph> {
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
    let radius =
        if options.max_value.is_some() { last } else { enclosing_radius(&distinct)?.min(last) };
    let upper = Sparse::<f64, B>::from_csr(upper_distances(&distinct, radius, options)?)?;
    let mut edges = arrays::with_capacity(upper.nnz())?;
    let edge = |(a, b, length): (usize, usize, f64)| (length, [firsts[a] as u32, firsts[b] as u32]);
    upper.iter().for_each(|entry| edges.push(edge(entry)));
    Ok(TimedGraph { vertices, edges, directed: false })
}

fn check_finite(points: &Points) -> Result<()> {
    let Some(k) = points.coordinates().iter().position(|x| !x.is_finite()) else { return Ok(()) };
    let cause = format!("it has the coordinate {}, and so no distances", points.coordinates()[k]);
    Err(Error::cell(0, k / points.dimension(), cause))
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
    let mut pacer = Pacer::new("radius", TRIES);
    for _ in 0..TRIES {
        pacer.advance(1, 2 * points.coordinates().len())?;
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
    let pairs = points.len() as f64 * (points.len() as f64 - 1.0) / 2.0;
    if pairs <= most as f64 {
        return Ok(());
    }
    let [from, to] = SAMPLE.map(|size| (0..points.len()).step_by(points.len().div_ceil(size)));
    let mut lengths = Vec::new();
    let mut pacer = Pacer::new("estimating", from.len());
    for a in from {
        let others = to.clone().filter(|&b| a != b);
        lengths.try_extend(others.map(|b| distance(&points[a], &points[b])))?;
        pacer.advance(1, to.len() * points.dimension())?;
    }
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

/// The distances up to `radius` from each point to later ones.
fn upper_distances(points: &Points, radius: f64, options: &PersistenceOptions) -> Result<Csr<f64>> {
    let count = points.len();
    if count < 2 {
        return Csr::zeroed(count, count, 0);
    }
    check_size(points, radius, options)?;
    let tree = KdTree::new(points.dimension(), arrays::copied(points.coordinates())?)?;
    // The tree rounds in its own way, so it is asked for a little more.
    let metric = Metric::new((radius * (1.0 + 1e-9)).min(f64::MAX))?;
    let pacer = Pacer::new("neighbours", count);
    Csr::collect((count, count), count << 9, &|range, rows| {
        let mut pacer = pacer.clone();
        let mut near = Vec::new();
        for a in range {
            tree.search(&points[a], metric, &mut |b| near.extend((b > a).then_some(b)));
            // In many dimensions the search may have looked at every point.
            pacer.advance(1, points.coordinates().len() / 64 + near.len())?;
            near.sort_unstable();
            rows.reserve(near.len())?;
            for b in near.drain(..) {
                let length = distance(&points[a], &points[b]);
                if length <= radius {
                    rows.push(b, length);
                }
            }
            rows.end_row();
        }
        pacer.report()
    })
}
