//! The progress bar.

use std::io::IsTerminal;
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

/// Work that ends sooner shows no bar.
const PATIENCE: Duration = Duration::from_millis(500);

/// Runs `work` with a progress bar, which shows only on a terminal and once the work proves long.
pub fn with_bar<T>(work: impl FnOnce() -> T) -> T {
    if !std::io::stderr().is_terminal() {
        return work();
    }
    let style = ProgressStyle::with_template("{msg:<13} {wide_bar} {percent:>3}%");
    let bar =
        ProgressBar::new(1).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    let shown = bar.clone();
    let start = Instant::now();
    let draw = move |step: crate::Step| {
        if step.done >= step.total {
            shown.finish_and_clear();
        } else if start.elapsed() > PATIENCE {
            if shown.is_finished() {
                shown.reset();
            }
            shown.set_length(step.total);
            shown.set_position(step.done);
            shown.set_message(step.task);
        }
        ControlFlow::Continue(())
    };
    let result = crate::with_progress(draw, work);
    bar.finish_and_clear();
    result
}
