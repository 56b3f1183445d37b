//! Where the library's calls run: never on a thread of Python, but on a pool that belongs to it.
//!
//! The Python thread is then free to wait without the GIL and to notice Ctrl-C. A forked child has none
//! of its parent's threads, and so starts a pool of its own. OpenMP keeps its team with the thread that
//! calls it, so the child gets a new team too. Rayon's global pool, which would hang there, is not used.

use std::cell::RefCell;
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::Duration;

use pyo3::exceptions::{PyMemoryError, PyRuntimeError};
use pyo3::prelude::*;

use crate::errors::{Warnings, exception};

/// How often a waiting call looks for a signal.
const POLL: Duration = Duration::from_millis(25);
/// How long an interrupted call waits for its work to stop, before it leaves that to end by itself.
const GRACE: Duration = Duration::from_millis(300);
/// That of a program's main thread.
const STACK_BYTES: usize = 8 << 20;

/// The size of new pools; 0 for all cores.
static THREADS: AtomicUsize = AtomicUsize::new(0);

type Job = Box<dyn FnOnce() + Send>;

/// A pool, one of whose threads runs the jobs in turn. It ends when this is dropped.
struct Worker {
    process: u32,
    threads: usize,
    jobs: Sender<Job>,
}

thread_local! {
    static WORKER: RefCell<Option<Worker>> = const { RefCell::new(None) };
}

impl Worker {
    fn start() -> PyResult<Self> {
        let threads = THREADS.load(Relaxed);
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES);
        let pool = pool.build().map_err(|cause| {
            PyMemoryError::new_err(format!("out of memory, or at the limit on threads: {cause}"))
        })?;
        let (jobs, queue) = mpsc::channel::<Job>();
        pool.spawn(move || queue.into_iter().for_each(|job| job()));
        Ok(Self { process: std::process::id(), threads, jobs })
    }

    /// Hands a job to the worker of this thread.
    fn submit(job: Job) -> PyResult<()> {
        let worker = match WORKER.take() {
            Some(parents) if parents.process != std::process::id() => {
                // Its channel may be locked by a thread that the fork left behind.
                std::mem::forget(parents);
                Self::start()?
            }
            Some(worker) if worker.threads == THREADS.load(Relaxed) => worker,
            _ => Self::start()?,
        };
        worker.jobs.send(job).map_err(|_| internal("the worker has ended"))?;
        WORKER.set(Some(worker));
        Ok(())
    }
}

fn internal(cause: &str) -> PyErr {
    PyRuntimeError::new_err(format!("an internal error of topoblas: {cause}"))
}

fn wait<T: Send>(
    py: Python<'_>,
    answer: &mut Receiver<T>,
    time: Duration,
) -> Result<T, RecvTimeoutError> {
    // Only a mutable reference to a receiver may go where the GIL is not held.
    py.detach(move || answer.recv_timeout(time))
}

/// Does `work` without the GIL, issues its warnings, and turns its error into an exception. An
/// exception from a signal handler cancels it.
pub fn run<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce(&Warnings) -> topoblas::Result<T> + Send + 'static,
) -> PyResult<T> {
    let warnings = Warnings::default();
    let (sender, mut answer) = mpsc::channel();
    let is_cancelled = Arc::new(AtomicBool::new(false));
    let flag = Arc::clone(&is_cancelled);
    let progress = move |_| {
        if flag.load(Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    let sink = warnings.clone();
    Worker::submit(Box::new(move || {
        let watched = || topoblas::with_progress(progress, || work(&sink));
        // Nobody waits for work that was interrupted.
        let _ = sender.send(catch_unwind(AssertUnwindSafe(watched)));
    }))?;

    let outcome = loop {
        match wait(py, &mut answer, POLL) {
            Ok(outcome) => break outcome,
            Err(RecvTimeoutError::Disconnected) => return Err(internal("the worker has ended")),
            Err(RecvTimeoutError::Timeout) => {}
        }
        if let Err(interrupt) = py.check_signals() {
            is_cancelled.store(true, Relaxed);
            if wait(py, &mut answer, GRACE).is_err() {
                WORKER.take();
            }
            return Err(interrupt);
        }
    };
    warnings.issue(py)?;
    outcome.map_err(|panic| internal(panic_message(&*panic)))?.map_err(exception)
}

fn panic_message(panic: &(dyn std::any::Any + Send)) -> &str {
    let owned = panic.downcast_ref::<String>().map(String::as_str);
    owned.or_else(|| panic.downcast_ref::<&str>().copied()).unwrap_or("a panic")
}

/// Limits the threads of each later call, in Rust and in GraphBLAS alike.
#[pyfunction]
pub fn set_threads(py: Python<'_>, threads: usize) -> PyResult<()> {
    run(py, move |_| Ok(topoblas::grb::set_threads(threads)?))?;
    THREADS.store(threads, Relaxed);
    Ok(())
}
