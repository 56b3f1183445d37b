//! Reports from long work, and its cancellation.

use std::cell::RefCell;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::{Error, Result};

/// How far a long task has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Step {
    /// A few words for a person, such as `"homology"`.
    pub task: &'static str,
    /// The units of work that are finished.
    pub done: u64,
    /// The units of work in all.
    pub total: u64,
}

type Callback = Arc<dyn Fn(Step) -> ControlFlow<()> + Send + Sync>;

thread_local! {
    static CURRENT: RefCell<Option<Callback>> = const { RefCell::new(None) };
}

/// Runs `work`, and tells `callback` how the long operations that it starts on this thread advance.
///
/// The callback may be called from worker threads. If it breaks, the operation stops soon after
/// with [`Error::Cancelled`].
///
/// ```
/// use std::ops::ControlFlow;
/// use topoblas::{Cells, Complex, Error, Shape, with_progress};
///
/// let cells = Cells::uniform(Shape::Simplex(2), &[0, 1, 2])?;
/// let built = with_progress(|_| ControlFlow::Break(()), || Complex::from_cells(3, &cells));
/// assert!(matches!(built, Err(Error::Cancelled)));
/// # Ok::<(), Error>(())
/// ```
pub fn with_progress<T>(
    callback: impl Fn(Step) -> ControlFlow<()> + Send + Sync + 'static,
    work: impl FnOnce() -> T,
) -> T {
    /// Puts the outer callback back, also when `work` panics.
    struct Restore(Option<Callback>);
    impl Drop for Restore {
        fn drop(&mut self) {
            CURRENT.set(self.0.take());
        }
    }
    let _outer = Restore(CURRENT.replace(Some(Arc::new(callback))));
    work()
}

/// The caller's callback, in a form that can be taken to worker threads.
#[derive(Clone, Default)]
pub(crate) struct Progress(Option<Callback>);

impl Progress {
    /// The callback in force on this thread.
    pub(crate) fn current() -> Self {
        Self(CURRENT.with_borrow(Clone::clone))
    }

    /// Tells the caller, and fails if the caller cancels.
    pub(crate) fn report(&self, task: &'static str, done: usize, total: usize) -> Result<()> {
        let step = Step { task, done: done as u64, total: total as u64 };
        match &self.0 {
            Some(callback) if callback(step).is_break() => Err(Error::Cancelled),
            _ => Ok(()),
        }
    }
}

/// Reports for a loop whose items differ in cost: after some milliseconds' worth of steps, however
/// few items that is. Each thread takes a clone, and they count the items together.
pub(crate) struct Pacer {
    progress: Progress,
    task: &'static str,
    total: usize,
    done: Arc<AtomicUsize>,
    /// Since the last report.
    items: usize,
    steps: usize,
}

impl Clone for Pacer {
    fn clone(&self) -> Self {
        let done = Arc::clone(&self.done);
        Self { progress: self.progress.clone(), done, items: 0, steps: 0, ..*self }
    }
}

impl Pacer {
    /// The simple steps between two reports.
    const STEPS: usize = 1 << 20;

    /// For `total` items, and the callback in force on this thread.
    pub(crate) fn new(task: &'static str, total: usize) -> Self {
        Self {
            progress: Progress::current(),
            task,
            total,
            done: Arc::default(),
            items: 0,
            steps: 0,
        }
    }

    /// Counts in some finished items, and the simple steps since the last call.
    #[inline]
    pub(crate) fn advance(&mut self, items: usize, steps: usize) -> Result<()> {
        self.items += items;
        self.steps += steps;
        if self.steps < Self::STEPS { Ok(()) } else { self.report() }
    }

    /// Tells the caller now, as each thread should at its end.
    pub(crate) fn report(&mut self) -> Result<()> {
        let items = std::mem::take(&mut self.items);
        self.steps = 0;
        self.progress.report(self.task, self.done.fetch_add(items, Relaxed) + items, self.total)
    }
}
