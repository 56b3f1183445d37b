//! The bottleneck distance, by bisection on the bits of δ.
//!
//! A point is *far* if it is more than δ from the diagonal. By the theorem of Mendelsohn and Dulmage
//! one matching covers the far points of both diagrams, if there is one for those of each.

use super::{Diagram, Interval};
use crate::Result;
use crate::progress::Pacer;

/// The death and the birth. Points are sorted by death, since all births may be the same.
type Point = [f64; 2];

const UNMATCHED: usize = usize::MAX;

impl Diagram {
    /// The least δ for which the intervals of dimension p can be matched so that no birth or death
    /// moves by more than δ. An interval up to 2δ long may stay unmatched. It is infinite if the
    /// numbers of classes that never die differ.
    ///
    /// It is exact. Each of 64 rounds of bisection finds a matching, which takes from linear time, if
    /// few intervals are long, to O(n³) at worst. It is NaN if a
    /// [callback](crate::with_progress) cancels it.
    pub fn bottleneck_distance(&self, other: &Self, p: usize) -> f64 {
        distance(self.intervals(p), other.intervals(p)).unwrap_or(f64::NAN)
    }
}

/// The intervals of each list ascend by birth.
fn distance(first: &[Interval], second: &[Interval]) -> Result<f64> {
    let lasting = |list: &[Interval]| {
        Vec::from_iter(list.iter().filter(|own| own.1.is_none()).map(|own| own.0))
    };
    let [own, theirs] = [first, second].map(lasting);
    if own.len() != theirs.len() {
        return Ok(f64::INFINITY);
    }
    let least = own.iter().zip(&theirs).fold(0.0, |most: f64, (a, b)| most.max((a - b).abs()));
    let [own, theirs] = [first, second].map(|list| {
        let mut points = Vec::from_iter(list.iter().filter_map(|own| Some([own.1?, own.0])));
        points.sort_by(|a, b| a[0].total_cmp(&b[0]));
        points
    });
    let most = own.iter().chain(&theirs).map(to_diagonal).fold(least, f64::max);
    // Numbers that are not negative have the order of their bits.
    let mut range = least.to_bits()..most.to_bits();
    let mut pacer = Pacer::new("matching", 64);
    while !range.is_empty() {
        pacer.advance(1, 0)?;
        pacer.report()?;
        let middle = range.start.midpoint(range.end);
        let delta = f64::from_bits(middle);
        if covers_far_points(&own, &theirs, delta, &mut pacer)?
            && covers_far_points(&theirs, &own, delta, &mut pacer)?
        {
            range.end = middle;
        } else {
            range.start = middle + 1;
        }
    }
    Ok(f64::from_bits(range.start))
}

fn to_diagonal(point: &Point) -> f64 {
    (point[0] / 2.0 - point[1] / 2.0).abs()
}

/// The members of `0..len` that are left, each found from any other in nearly constant time.
struct Remaining(Vec<usize>);

impl Remaining {
    fn new(len: usize) -> Self {
        Self((0..=len).collect())
    }

    /// The first member from `start` on that is left, or `len`.
    fn next(&mut self, mut start: usize) -> usize {
        while self.0[start] != start {
            self.0[start] = self.0[self.0[start]];
            start = self.0[start];
        }
        start
    }

    /// Takes out the first member in `range` that passes the test, and moves the range past it.
    fn take(
        &mut self,
        range: &mut std::ops::Range<usize>,
        test: impl Fn(usize) -> bool,
    ) -> Option<usize> {
        loop {
            let member = Some(self.next(range.start)).filter(|&member| member < range.end)?;
            range.start = member + 1;
            if test(member) {
                self.0[member] = member + 1;
                return Some(member);
            }
        }
    }
}

/// Whether each far point can have a partner of its own within δ. Augmenting paths are sought depth
/// first, in phases that visit each partner once, and a free partner is taken at sight.
fn covers_far_points(
    points: &[Point],
    partners: &[Point],
    delta: f64,
    pacer: &mut Pacer,
) -> Result<bool> {
    let window = |point: usize| {
        let death = points[point][0];
        partners.partition_point(|other| death - other[0] > delta)
            ..partners.partition_point(|other| other[0] - death <= delta)
    };
    let is_near =
        |point: usize, partner: usize| (points[point][1] - partners[partner][1]).abs() <= delta;
    let mut owners = vec![UNMATCHED; partners.len()];
    let mut free = Remaining::new(partners.len());
    let mut waiting =
        Vec::from_iter((0..points.len()).filter(|&k| to_diagonal(&points[k]) > delta));
    while !waiting.is_empty() {
        let mut unvisited = Remaining::new(partners.len());
        let mut postponed = Vec::new();
        for (k, &start) in waiting.iter().enumerate() {
            // Each point of the path, the partners that it has yet to try, and the one that it gives up.
            let mut path = vec![(start, window(start), UNMATCHED)];
            let mut found = free.take(&mut window(start), |partner| is_near(start, partner));
            pacer.advance(0, 64 + path[0].1.len() / 8)?;
            while found.is_none()
                && let Some((point, untried, _)) = path.last_mut()
            {
                pacer.advance(0, 64 + untried.len() / 8)?;
                let Some(partner) = unvisited.take(untried, |partner| is_near(*point, partner))
                else {
                    path.pop();
                    continue;
                };
                let owner = owners[partner];
                path.push((owner, window(owner), partner));
                found = free.take(&mut window(owner), |partner| is_near(owner, partner));
            }
            match found {
                Some(mut partner) => {
                    for (point, _, given_up) in path.into_iter().rev() {
                        owners[std::mem::replace(&mut partner, given_up)] = point;
                    }
                }
                // The first search of a phase may go anywhere, so its failure is final.
                None if k == 0 => return Ok(false),
                None => postponed.push(start),
            }
        }
        waiting = postponed;
    }
    Ok(true)
}
