//! One line of a report.

use std::fmt;

/// One line of a printed report. It prints with its text in the fifteenth column.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Line {
    /// What the line is about; empty if it continues the line above.
    pub label: String,
    /// What there is to say.
    pub text: String,
}

impl Line {
    /// A line with this label and text.
    pub fn new(label: impl Into<String>, text: impl ToString) -> Self {
        Self { label: label.into(), text: text.to_string() }
    }
}

impl fmt::Display for Line {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{:<13} {}", self.label, self.text)
    }
}
