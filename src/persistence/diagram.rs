//! Births and deaths, and what is read off them.

use crate::{Error, Result};

/// A birth, and a death if there is one.
pub type Interval = (f64, Option<f64>);

/// The births and deaths of the classes of each dimension.
///
/// ```
/// use topoblas::persistence::Diagram;
///
/// let one = Diagram::new(vec![vec![(0.0, None), (0.0, Some(4.0))]])?;
/// let other = Diagram::new(vec![vec![(0.0, None), (1.0, Some(4.5)), (2.0, Some(3.0))]])?;
/// assert_eq!(other.betti_curve(0), [(0.0, 1), (1.0, 2), (2.0, 3), (3.0, 2), (4.5, 1)]);
/// assert_eq!(one.bottleneck_distance(&other, 0), 1.0);
/// # Ok::<(), topoblas::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Diagram {
    intervals: Vec<Vec<Interval>>,
    superlevel: bool,
}

impl Diagram {
    /// The diagram whose item p has the intervals of dimension p, in any order. All values must be
    /// finite. If births are above their deaths, high values enter first; they cannot be mixed.
    pub fn new(mut intervals: Vec<Vec<Interval>>) -> Result<Self> {
        let all = || intervals.iter().flatten();
        if let Some(own) =
            all().find(|own| !own.0.is_finite() || own.1.is_some_and(|x| !x.is_finite()))
        {
            return Err(Error::invalid(format!(
                "the interval {own:?} has a value that is not finite"
            )));
        }
        let superlevel = all().any(|own| own.1.is_some_and(|death| death < own.0));
        if superlevel && all().any(|own| own.1.is_some_and(|death| death > own.0)) {
            return Err(Error::invalid("some deaths are below their births, and some above"));
        }
        let death = |own: &Interval| own.1.unwrap_or(f64::INFINITY);
        for list in &mut intervals {
            list.retain(|own| own.1 != Some(own.0));
            list.sort_by(|a, b| a.0.total_cmp(&b.0).then(death(a).total_cmp(&death(b))));
        }
        Ok(Self { intervals, superlevel })
    }

    pub(super) fn of_sorted(intervals: Vec<Vec<Interval>>, superlevel: bool) -> Self {
        Self { intervals, superlevel }
    }

    /// The number of dimensions that it has, from 0 on.
    pub fn dimensions(&self) -> usize {
        self.intervals.len()
    }

    /// Whether high values enter first.
    pub fn is_superlevel(&self) -> bool {
        self.superlevel
    }

    /// The intervals of dimension p, in ascending order of birth, then of death. No death comes last.
    pub fn intervals(&self, p: usize) -> &[Interval] {
        self.intervals.get(p).map_or(&[], Vec::as_slice)
    }

    /// The Betti numbers of all that has entered with this value. Linear in the intervals.
    pub fn betti_at(&self, value: f64) -> Vec<usize> {
        let is_past = |event: f64| if self.superlevel { event >= value } else { event <= value };
        let is_alive = |own: &&Interval| is_past(own.0) && !own.1.is_some_and(is_past);
        self.intervals.iter().map(|list| list.iter().filter(is_alive).count()).collect()
    }

    /// Each value at which βₚ changes, in the order in which they enter, with βₚ from there on.
    /// Costs a sort.
    pub fn betti_curve(&self, p: usize) -> Vec<(f64, usize)> {
        let events =
            |own: &Interval| [(own.0, 1)].into_iter().chain(own.1.map(|death| (death, -1)));
        let mut events: Vec<(f64, isize)> = self.intervals(p).iter().flat_map(events).collect();
        events.sort_by(
            |a, b| if self.superlevel { b.0.total_cmp(&a.0) } else { a.0.total_cmp(&b.0) },
        );
        let mut curve = Vec::new();
        let mut betti = 0_usize;
        for run in events.chunk_by(|a, b| a.0 == b.0) {
            let change: isize = run.iter().map(|event| event.1).sum();
            betti = betti.saturating_add_signed(change);
            curve.extend((change != 0).then_some((run[0].0, betti)));
        }
        curve
    }
}
