//! The smallest eigenvalues of a Laplacian of some files.

use std::path::Path;

use serde_json::{Map, Value};

use super::forms::{self, Form, convergence_to_json, describe};
use super::request::Files;
use crate::calculus::{SolveOptions, Spectrum};
use crate::io::{Model, WriteOptions, Written};
use crate::report::json::set;
use crate::report::words::figure;
use crate::report::{Line, Report};
use crate::{Backend, Error, Field, GraphBlas, HodgeStar, Result, Stage};

/// What [`Files::spectrum`] is to find.
#[derive(Clone, Debug)]
#[must_use]
#[non_exhaustive]
pub struct SpectrumQuery {
    dimension: usize,
    count: usize,
    star: HodgeStar,
    solve: SolveOptions,
    has_forms: bool,
}

impl SpectrumQuery {
    /// The `count` smallest eigenvalues of the combinatorial Laplacian on the cells of a `dimension`.
    pub fn new(dimension: usize, count: usize) -> Self {
        Self {
            dimension,
            count,
            star: HodgeStar::default(),
            solve: SolveOptions::new(),
            has_forms: false,
        }
    }

    /// The inner product.
    pub fn star(self, star: HodgeStar) -> Self {
        Self { star, ..self }
    }

    /// When the solver stops.
    pub fn solve(self, solve: SolveOptions) -> Self {
        Self { solve, ..self }
    }

    /// Also finds the eigenforms, so that they can be written.
    pub fn eigenforms(self, has_forms: bool) -> Self {
        Self { has_forms, ..self }
    }
}

/// What [`Files::spectrum`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FoundSpectrum<B: Backend = GraphBlas> {
    /// The complex, with its labels and fields.
    pub model: Model<B>,
    /// The counts of its cells.
    pub report: Report,
    /// The eigenvalues, and the eigenforms if they were asked for.
    pub spectrum: Spectrum,
    dimension: usize,
}

impl<B: Backend> Files<B> {
    /// The eigenvalues that [`Calculus::spectrum`](crate::calculus::Calculus::spectrum) gives.
    pub fn spectrum(&self, query: &SpectrumQuery) -> Result<FoundSpectrum<B>> {
        let SpectrumQuery { dimension, count, star, ref solve, has_forms } = *query;
        let mut remarks = self.remarks();
        let model = self.model(&mut remarks)?;
        Stage::Solve.enter();
        let calculus = model.complex().calculus(star);
        let spectrum = match has_forms {
            true => calculus.eigenforms(dimension, count, solve)?,
            false => calculus.spectrum(dimension, count, solve)?,
        };
        let found = spectrum.eigenvalues.len();
        if found < count {
            remarks.warn(format!(
                "there are only {found} cells of dimension {dimension}, and as many eigenvalues"
            ));
        }
        let report = remarks.in_report(Report::of_counts(model.complex().counts()));
        Ok(FoundSpectrum { model, report, spectrum, dimension })
    }
}

impl<B: Backend> FoundSpectrum<B> {
    /// The keys of the report, and `eigenvalues` and `solver`.
    pub fn to_json(&self) -> Map<String, Value> {
        let mut object = self.report.to_json();
        set(&mut object, "eigenvalues", self.spectrum.eigenvalues.clone());
        set(&mut object, "solver", convergence_to_json(self.spectrum.convergence));
        object
    }

    /// Writes the eigenforms as the fields `mode1`, `mode2`, … with the complex, or as columns of a `.csv`.
    pub fn write(&self, output: impl AsRef<Path>, options: &WriteOptions) -> Result<Written> {
        self.with_forms(|forms| forms::write(output.as_ref(), &self.model, forms, options))
    }

    /// The fields that [`write`](Self::write) adds to the complex.
    pub fn fields(&self) -> Result<Vec<Field>> {
        self.with_forms(forms::as_fields)
    }

    /// The eigenvalues and the work of the solver, for a person.
    pub fn lines(&self) -> Vec<Line> {
        let line = |(k, &value): (usize, &f64)| Line::new(format!("λ{}", k + 1), figure(value));
        let values = self.spectrum.eigenvalues.iter().enumerate().map(line);
        values.chain([Line::new("Solver", describe(self.spectrum.convergence))]).collect()
    }

    fn with_forms<T>(&self, take: impl FnOnce(&[Form]) -> Result<T>) -> Result<T> {
        let Spectrum { eigenvalues, eigenforms, .. } = &self.spectrum;
        if eigenforms.len() < eigenvalues.len() {
            return Err(Error::invalid(
                "the query did not ask for eigenforms, so there are none to write",
            ));
        }
        let names: Vec<String> = (1..=eigenforms.len()).map(|k| format!("mode{k}")).collect();
        let columns =
            names.iter().zip(eigenforms).map(|(name, form)| (&name[..], self.dimension, &form[..]));
        take(&columns.collect::<Vec<_>>())
    }
}
