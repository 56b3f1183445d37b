//! One run of the program: its clock, what it prints, and its exit status.

use std::fmt::Display;
use std::io::{ErrorKind, IsTerminal, Write};
use std::ops::ControlFlow;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use serde_json::{Map, Value};
use topoblas::Result;

/// The parts of a run. Each moment belongs to exactly one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Read,
    Near,
    Build,
    Congruence,
    Surface,
    Arrange,
    Evaluate,
    Check,
    Homology,
    Write,
}

/// Collects a command's output, as lines for a person and as JSON, and prints one of them at the end.
pub struct Run {
    pub json: bool,
    pub backend: &'static str,
    /// The value of `--threads`.
    pub threads: Option<std::num::NonZeroUsize>,
    /// Prints nothing, as all ranks but one must.
    pub silent: bool,
    /// The report is printed, but the exit status is 1.
    failure: Option<String>,
    keys: Map<String, Value>,
    lines: Vec<String>,
    stage: Stage,
    since: Instant,
    seconds: Vec<(Stage, f64)>,
}

impl Run {
    /// Starts the clock, in the stage `read`.
    pub fn start() -> Self {
        Self {
            json: false,
            backend: "",
            threads: None,
            silent: false,
            failure: None,
            keys: Map::new(),
            lines: Vec::new(),
            stage: Stage::Read,
            since: Instant::now(),
            seconds: Vec::new(),
        }
    }

    /// All time from now until the next call belongs to this stage.
    pub fn enter(&mut self, stage: Stage) {
        let now = Instant::now();
        let spent = (now - std::mem::replace(&mut self.since, now)).as_secs_f64();
        let ended = std::mem::replace(&mut self.stage, stage);
        self.credit(ended, spent);
    }

    /// Counts some of the current stage's time for another, when the two alternate too finely to enter each.
    pub fn transfer(&mut self, to: Stage, spent: Duration) {
        let spent = spent.min(self.since.elapsed());
        self.since += spent;
        self.credit(to, spent.as_secs_f64());
    }

    fn credit(&mut self, stage: Stage, spent: f64) {
        match self.seconds.iter_mut().find(|known| known.0 == stage) {
            Some(known) => known.1 += spent,
            None => self.seconds.push((stage, spent)),
        }
    }

    /// Sets a key of the JSON object.
    pub fn key(&mut self, key: &str, value: impl Into<Value>) {
        self.keys.insert(key.into(), value.into());
    }

    /// A key that has been set.
    pub fn get(&self, key: &str) -> Option<&Value> {
        self.keys.get(key)
    }

    /// Adds a labelled line to the report for a person. An empty label continues the line above.
    pub fn line(&mut self, label: &str, text: impl Display) {
        self.text(format!("{label:<13} {text}"));
    }

    /// Adds a line as it is.
    pub fn text(&mut self, text: impl Display) {
        self.lines.push(text.to_string());
    }

    /// Prints a warning on standard error at once.
    pub fn warn(&self, text: impl Display) {
        self.to_stderr("warning", text);
    }

    /// Makes the run end with this message and status 1, after its report.
    pub fn fail(&mut self, text: impl Display) {
        self.failure = Some(text.to_string());
    }

    fn to_stderr(&self, kind: &str, text: impl Display) {
        if !self.silent {
            // Nothing is left to tell if standard error is closed.
            let _ = writeln!(std::io::stderr(), "{kind}: {text}");
        }
    }

    /// Prints the report or the error, and gives the exit status.
    pub fn finish(mut self, outcome: Result<()>) -> ExitCode {
        if let Err(error) = outcome.and_then(|()| self.print()) {
            self.fail(error);
        }
        let Some(failure) = &self.failure else { return ExitCode::SUCCESS };
        self.to_stderr("error", failure);
        ExitCode::FAILURE
    }

    fn print(&mut self) -> Result<()> {
        if self.silent {
            return Ok(());
        }
        if self.json {
            self.key("backend", self.backend);
            self.key("graphblas", topoblas::grb::version()?.to_string());
            self.enter(self.stage);
            let seconds = self
                .seconds
                .iter()
                .map(|(stage, spent)| (format!("{stage:?}").to_lowercase(), (*spent).into()));
            self.key("seconds", seconds.collect::<Map<_, _>>());
            self.lines = vec![Value::from(std::mem::take(&mut self.keys)).to_string()];
        }
        let mut out = std::io::stdout().lock();
        match self.lines.iter().try_for_each(|line| writeln!(out, "{line}")) {
            // A reader such as `head` has seen enough.
            Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
            written => Ok(written?),
        }
    }
}

/// Runs `work` with a progress bar, which shows only on a terminal and once the work proves long.
pub fn with_bars<T>(work: impl FnOnce() -> T) -> T {
    const PATIENCE: Duration = Duration::from_millis(500);
    if !std::io::stderr().is_terminal() {
        return work();
    }
    let style = ProgressStyle::with_template("{msg:<13} {wide_bar} {percent:>3}%");
    let bar =
        ProgressBar::new(1).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    let (shown, start) = (bar.clone(), Instant::now());
    let draw = move |step: topoblas::Step| {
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
    let result = topoblas::with_progress(draw, work);
    bar.finish_and_clear();
    result
}

/// A count with its thousands apart, as in `1,296,000`.
pub fn grouped(count: usize) -> String {
    indicatif::HumanCount(count as u64).to_string()
}

/// A count of cells of one dimension, as in `1 vertex` or `12 edges`.
pub fn cells(count: usize, dimension: usize) -> String {
    let (one, many) = match dimension {
        0 => ("vertex".into(), "vertices".into()),
        1 => ("edge".into(), "edges".into()),
        2 => ("face".into(), "faces".into()),
        3 => ("solid".into(), "solids".into()),
        p => (format!("cell of dimension {p}"), format!("cells of dimension {p}")),
    };
    format!("{} {}", grouped(count), if count == 1 { one } else { many })
}
