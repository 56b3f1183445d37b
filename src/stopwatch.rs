//! The wall time of each stage of some work.

use std::cell::RefCell;
use std::rc::Rc;
use std::time::{Duration, Instant};

/// A part of the way from files to answers. Each moment belongs to exactly one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Stage {
    /// From bytes to points and cell lists.
    Read,
    /// Classes of near or equal points.
    Near,
    /// All cells and boundary matrices.
    Build,
    /// Merging cells.
    Congruence,
    /// The boundary.
    Surface,
    /// An arrangement.
    Arrange,
    /// A CSG formula, or operators.
    Evaluate,
    /// Validity, components, manifoldness and orientability.
    Check,
    /// Groups and generators.
    Homology,
    /// Output files.
    Write,
    /// Persistent homology, and its cycles.
    Persistence,
    /// Linear systems and eigenvalues.
    Solve,
}

impl Stage {
    /// Its key under `seconds` in JSON, such as `read`.
    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    /// Gives this stage all time until another is entered, if a [`Stopwatch`] runs on this thread.
    pub fn enter(self) {
        with_running(|times| times.enter(self));
    }

    /// Gives this stage some time of the current one, when the two alternate too finely to enter each.
    pub(crate) fn claim(self, spent: Duration) {
        with_running(|times| {
            let spent = spent.min(times.since.elapsed());
            times.since += spent;
            times.credit(self, spent);
        });
    }
}

/// Times the stages that reports and the calls on files enter on this thread, while it lives. Of
/// several on one thread, the last one started counts them.
///
/// ```
/// use topoblas::{Complex, Stage, Stopwatch};
///
/// let stopwatch = Stopwatch::start(Stage::Build);
/// Complex::cuboidal_grid(&[3, 3])?.report()?;
/// let stages = Vec::from_iter(stopwatch.times().into_iter().map(|(stage, _)| stage));
/// assert_eq!(stages, [Stage::Build, Stage::Check, Stage::Homology]);
/// # Ok::<(), topoblas::Error>(())
/// ```
#[derive(Debug)]
pub struct Stopwatch(Rc<RefCell<StageTimes>>);

#[derive(Debug)]
struct StageTimes {
    current: Stage,
    since: Instant,
    spent: Vec<(Stage, Duration)>,
}

thread_local! {
    static RUNNING: RefCell<Vec<Rc<RefCell<StageTimes>>>> = const { RefCell::new(Vec::new()) };
}

fn with_running(change: impl FnOnce(&mut StageTimes)) {
    RUNNING.with_borrow(|running| {
        if let Some(times) = running.last() {
            change(&mut times.borrow_mut());
        }
    });
}

impl Stopwatch {
    /// Starts in this stage.
    pub fn start(stage: Stage) -> Self {
        let times = StageTimes { current: stage, since: Instant::now(), spent: Vec::new() };
        let times = Rc::new(RefCell::new(times));
        RUNNING.with_borrow_mut(|running| running.push(times.clone()));
        Self(times)
    }

    /// The time of each stage so far. They add up to the time since the start.
    pub fn times(&self) -> Vec<(Stage, Duration)> {
        let mut times = self.0.borrow_mut();
        let current = times.current;
        times.enter(current);
        times.spent.clone()
    }
}

impl Drop for Stopwatch {
    fn drop(&mut self) {
        // The list is gone already if the thread is ending.
        let _ = RUNNING
            .try_with(|running| running.borrow_mut().retain(|times| !Rc::ptr_eq(times, &self.0)));
    }
}

impl StageTimes {
    fn enter(&mut self, stage: Stage) {
        let now = Instant::now();
        self.credit(self.current, now - self.since);
        self.current = stage;
        self.since = now;
    }

    fn credit(&mut self, stage: Stage, spent: Duration) {
        match self.spent.iter_mut().find(|(known, _)| *known == stage) {
            Some((_, total)) => *total += spent,
            None => self.spent.push((stage, spent)),
        }
    }
}
