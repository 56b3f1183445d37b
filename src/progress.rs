//! Reports from long work, and its cancellation.

use std::cell::RefCell;
use std::ops::ControlFlow;
use std::sync::Arc;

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
