//! What there is to say besides an answer: warnings, and what a weld did.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use crate::congruence::WeldWarning;
use crate::io::Dropped;
use crate::report::{Report, WeldSummary};

/// The answer of a call on [`Files`](super::Files), and what happened to them on the way.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome<T> {
    /// The answer.
    pub value: T,
    /// What the weld did, if there was one.
    pub weld: Option<WeldSummary>,
    /// What was dropped or guessed, in sentences for a person.
    pub warnings: Vec<String>,
}

#[derive(Clone)]
pub(super) struct WarningCallback(pub Arc<dyn Fn(&str) + Send + Sync>);

impl fmt::Debug for WarningCallback {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("WarningCallback")
    }
}

/// Collects the remarks of one call.
pub(crate) struct Remarks {
    callback: Option<WarningCallback>,
    weld: Option<WeldSummary>,
    warnings: Vec<String>,
}

impl Remarks {
    pub(super) fn new(callback: Option<WarningCallback>) -> Self {
        Self { callback, weld: None, warnings: Vec::new() }
    }

    pub fn warn(&mut self, text: impl ToString) {
        match &self.callback {
            Some(callback) => callback.0(&text.to_string()),
            None => self.warnings.push(text.to_string()),
        }
    }

    pub fn warn_about(&mut self, file: &Path, text: impl fmt::Display) {
        self.warn(format_args!("{}: {text}", file.display()));
    }

    /// Tells what the complex of a file lacks.
    pub fn warn_of_losses(&mut self, file: &Path, dropped: Dropped, warnings: &[String]) {
        dropped.warnings().for_each(|sentence| self.warn_about(file, sentence));
        warnings.iter().for_each(|warning| self.warn_about(file, warning));
    }

    pub fn welded(
        &mut self,
        merged: &[usize],
        dropped: &[usize],
        widest: f64,
        warnings: &[WeldWarning],
    ) {
        self.weld.get_or_insert_default().add(merged, dropped, widest);
        warnings.iter().for_each(|warning| self.warn(warning));
    }

    pub fn with<T>(self, value: T) -> Outcome<T> {
        Outcome { value, weld: self.weld, warnings: self.warnings }
    }

    pub fn in_report(self, report: Report) -> Report {
        Report { weld: self.weld, warnings: self.warnings, ..report }
    }
}
