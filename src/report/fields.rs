//! What a report says of a field.

use super::line::Line;
use super::words::{cells, grouped};
use crate::Field;
use crate::field::{Kind, Role};

/// A field in a [`Report`](super::Report).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FieldSummary {
    /// Its name.
    pub name: String,
    /// The dimension of its cells.
    pub dimension: usize,
    /// How many cells have a value.
    pub cells: usize,
    /// Whether the values are at the corners of those cells.
    pub at_corners: bool,
    /// How many numbers a tuple has.
    pub components: usize,
    /// The type of the numbers, such as `float32`.
    pub number_type: &'static str,
    /// How the values behave.
    pub kind: Kind,
    /// What they mean, if that is known.
    pub role: Option<Role>,
    /// The least and the greatest number, unless all are NaN.
    pub range: Option<[f64; 2]>,
}

impl FieldSummary {
    pub(crate) fn of(field: &Field) -> Self {
        let starts_cell = |&k: &usize| k == 0 || field.support.cell(k - 1) != field.support.cell(k);
        let at_corners = field.corners().is_some();
        // Single precision is shown by its own shortest digits.
        let shortest = |x: f64| (x as f32).to_string().parse().unwrap_or(x);
        let is_single = field.as_slice::<f32>().is_some();
        Self {
            name: field.name().into(),
            dimension: field.dimension(),
            cells: if at_corners {
                (0..field.len()).filter(starts_cell).count()
            } else {
                field.len()
            },
            at_corners,
            components: field.components(),
            number_type: field.values().type_name(),
            kind: field.kind(),
            role: field.role(),
            range: field.range().map(|range| if is_single { range.map(shortest) } else { range }),
        }
    }

    /// Its line in a report, under `label`.
    pub(super) fn line(&self, label: &str) -> Line {
        let name = self.name.replace(char::is_control, "\u{fffd}");
        let place = if self.at_corners { "at the corners of" } else { "on" };
        let kind = match self.kind {
            Kind::Plain => "",
            Kind::Label => "labels ",
            Kind::Cochain => "a cochain ",
        };
        let plural = if self.components == 1 { "" } else { "s" };
        let range = match self.range {
            Some([least, greatest]) => {
                format!("from {} to {}", self.figure(least), self.figure(greatest))
            }
            None => "all NaN".into(),
        };
        let cells = cells(self.cells, self.dimension);
        let components = grouped(self.components);
        let number_type = self.number_type;
        Line::new(
            label,
            format!(
                "{name}: {kind}{place} {cells}, {components} component{plural} of {number_type}, {range}"
            ),
        )
    }

    /// An integer whole, and any other number to six digits.
    fn figure(&self, number: f64) -> String {
        let rounded = format!("{number:.5e}").parse().unwrap_or(number);
        match number.abs() {
            _ if self.number_type.contains("int") => number.to_string(),
            0.0 | 1e-4..1e9 => f64::to_string(&rounded),
            _ => format!("{rounded:e}"),
        }
    }

    /// Its item in the key `fields`. JSON has no infinity, so that is `null`.
    #[cfg(feature = "io")]
    pub(super) fn to_json(&self) -> serde_json::Value {
        let kind = match self.kind {
            Kind::Plain => "plain",
            Kind::Label => "label",
            Kind::Cochain => "cochain",
        };
        serde_json::json!({
            "name": self.name, "dimension": self.dimension, "cells": self.cells, "at_corners": self.at_corners,
            "components": self.components, "type": self.number_type, "kind": kind, "range": self.range,
        })
    }
}
