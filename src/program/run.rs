//! One run of the program: what it prints, and its exit status.

use std::fmt::Display;
use std::io::{BufWriter, ErrorKind, Write};
use std::path::Path;
use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crate::files::Outcome;
use crate::io::Written;
use crate::report::json_text::JsonText;
use crate::report::words::cells;
use crate::report::{Detail, Line, Provenance, WeldSummary};
use crate::{Backend, Report, ReportOptions, Result, Stopwatch};
use serde_json::{Map, Value};

/// Whether this process prints nothing, as all ranks but one must.
pub static SILENT: AtomicBool = AtomicBool::new(false);

/// Prints a warning on standard error at once.
pub fn warn(text: impl Display) {
    to_stderr("warning", text);
}

fn to_stderr(kind: &str, text: impl Display) {
    if !SILENT.load(Relaxed) {
        // In one piece, so that memory cannot run out halfway. Nothing is left to tell if it fails.
        let _ = std::io::stderr().write_all(format!("{kind}: {text}\n").as_bytes());
    }
}

/// Collects a command's output, as lines for a person and as JSON, and prints one of them at the end.
pub struct Run {
    pub json: bool,
    stopwatch: Stopwatch,
    /// The report is printed, but the exit status is 1.
    failure: Option<String>,
    keys: Map<String, Value>,
    /// The values of some of those keys, as text.
    texts: Vec<(&'static str, JsonText)>,
    lines: Vec<String>,
}

impl Run {
    pub fn new(json: bool, stopwatch: Stopwatch) -> Self {
        Self {
            json,
            stopwatch,
            failure: None,
            keys: Map::new(),
            texts: Vec::new(),
            lines: Vec::new(),
        }
    }

    /// Sets a key of the JSON object.
    pub fn key(&mut self, key: &str, value: impl Into<Value>) {
        self.keys.insert(key.into(), value.into());
    }

    /// Sets a key whose value is long.
    pub(crate) fn long_key(&mut self, key: &'static str, value: JsonText) {
        self.key(key, Value::Null);
        self.texts.push((key, value));
    }

    /// Sets all these keys.
    pub fn keys(&mut self, keys: Map<String, Value>) {
        self.keys.extend(keys);
    }

    /// Adds a labelled line for a person. An empty label continues the line above.
    pub fn line(&mut self, label: &str, text: impl Display) {
        self.text(Line::new(label, text));
    }

    /// Adds a line as it is.
    pub fn text(&mut self, text: impl Display) {
        self.lines.push(text.to_string());
    }

    /// Makes the run end with this message and status 1, after its report.
    pub fn fail(&mut self, text: impl Display) {
        self.failure = Some(text.to_string());
    }

    /// The options for all that this run can print. JSON has no place for examples.
    pub fn report_options(&self) -> ReportOptions {
        ReportOptions::new().detail(if self.json { Detail::Answers } else { Detail::Examples })
    }

    /// The options for the report on what a command makes.
    pub fn result_options(&self) -> ReportOptions {
        self.report_options().homology(false).suggest_weld(false)
    }

    /// Adds a report. That of an invalid complex fails the run.
    pub fn report(&mut self, report: &Report) {
        self.keys(report.to_json());
        report.lines().iter().for_each(|line| self.text(line));
        if let Some(invalidity) = report.invalidity() {
            self.fail(invalidity);
        }
    }

    /// Adds what happened to the files on the way to an answer, and gives that answer.
    pub fn outcome<T>(&mut self, outcome: Outcome<T>) -> T {
        self.weld(outcome.weld.as_ref());
        outcome.value
    }

    /// Adds what a weld did, if there was one.
    pub fn weld(&mut self, weld: Option<&WeldSummary>) {
        if let Some(weld) = weld {
            self.key("weld", weld.to_json());
            weld.lines().iter().for_each(|line| self.text(line));
        }
    }

    /// Tells that a file was written, and how it differs from the complex.
    pub fn written(&mut self, output: &Path, written: &Written) {
        self.line("Written", output.display());
        if written.triangulated > 0 {
            let faces = cells(written.triangulated, 2);
            self.line("", format!("with {faces} split into triangles"));
        }
        for warning in &written.warnings {
            warn(format_args!("{}: {warning}", output.display()));
        }
    }

    /// Prints the report or the error, and gives the exit status.
    pub fn finish<B: Backend>(mut self, outcome: Result<()>) -> ExitCode {
        if let Err(error) = outcome.and_then(|()| self.print::<B>()) {
            self.fail(error);
        }
        let Some(failure) = &self.failure else { return ExitCode::SUCCESS };
        to_stderr("error", failure);
        ExitCode::FAILURE
    }

    fn print<B: Backend>(&mut self) -> Result<()> {
        if SILENT.load(Relaxed) {
            return Ok(());
        }
        if self.json {
            self.keys(Provenance::new::<B>(&self.stopwatch)?.to_json());
        }
        match self.write_to(&mut BufWriter::new(std::io::stdout().lock())) {
            // A reader such as `head` has seen enough.
            Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
            written => Ok(written?),
        }
    }

    fn write_to(&self, out: &mut impl Write) -> std::io::Result<()> {
        if !self.json {
            self.lines.iter().try_for_each(|line| writeln!(out, "{line}"))?;
            return out.flush();
        }
        for (k, (key, value)) in self.keys.iter().enumerate() {
            write!(out, "{}{}:", if k == 0 { '{' } else { ',' }, Value::from(&key[..]))?;
            match self.texts.iter().find(|text| text.0 == key) {
                Some((_, text)) => text.0.iter().try_for_each(|piece| out.write_all(piece))?,
                None => serde_json::to_writer(&mut *out, value)?,
            }
        }
        writeln!(out, "}}")?;
        out.flush()
    }
}
