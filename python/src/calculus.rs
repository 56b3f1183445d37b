//! The options and the results of the solvers.

use std::sync::Arc;

use pyo3::prelude::*;
use topoblas::calculus::SolveOptions;
use topoblas::files::{FoundHodge, FoundSpectrum};
use topoblas::{Calculus, GraphBlas, HodgeStar, Result, Sparse};

use crate::arrays::{Array, array_of};
use crate::errors::named;
use crate::model::Model;
use crate::worker::run;
use crate::writing::Output;

type Operator = fn(&Calculus<'_, GraphBlas>, usize) -> Result<Sparse<f64>>;

pub const OPERATORS: [(&str, Operator); 4] = [
    ("laplacian", |calculus, p| calculus.laplacian(p)),
    ("weak_laplacian", |calculus, p| calculus.weak_laplacian(p)),
    ("codifferential", |calculus, p| calculus.codifferential(p)),
    ("star", |calculus, p| Sparse::from_diagonal(&calculus.hodge_star(p)?)),
];

pub fn star(name: &str) -> PyResult<HodgeStar> {
    let stars = [
        ("combinatorial", HodgeStar::Combinatorial),
        ("barycentric", HodgeStar::Barycentric),
        ("circumcentric", HodgeStar::Circumcentric),
    ];
    named("the star", name, &stars)
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Solver {
    star: String,
    tolerance: Option<f64>,
    max_iterations: Option<usize>,
}

impl Solver {
    pub fn settings(&self) -> PyResult<(HodgeStar, SolveOptions)> {
        let options = self.tolerance.into_iter().fold(SolveOptions::new(), SolveOptions::tolerance);
        let options = self.max_iterations.into_iter().fold(options, SolveOptions::max_iterations);
        Ok((star(&self.star)?, options))
    }
}

/// A Hodge decomposition.
#[pyclass(frozen, module = "topoblas._native")]
pub struct Parts(pub Arc<FoundHodge>);

#[pymethods]
impl Parts {
    fn model(&self) -> Model {
        self.0.model.clone().into()
    }

    fn json(&self) -> String {
        serde_json::Value::from(self.0.to_json()).to_string()
    }

    /// The gradient, curl and harmonic parts, and the potentials of the first two.
    fn arrays<'py>(&self, py: Python<'py>) -> PyResult<Vec<Array<'py, f64>>> {
        let parts = &self.0.parts;
        let exact = [&parts.gradient, &parts.curl];
        let values = exact.map(|part| &part.values).into_iter().chain([&parts.harmonic]);
        values.chain(exact.map(|part| &part.potential)).map(|it| array_of(py, it)).collect()
    }

    fn ranking(&self, count: usize) -> Vec<(String, f64)> {
        self.0.ranking(count)
    }

    fn write(&self, py: Python<'_>, output: Output) -> PyResult<()> {
        let found = Arc::clone(&self.0);
        run(py, move |warnings| output.write(warnings, |path, options| found.write(path, options)))
    }
}

/// A spectrum.
#[pyclass(frozen, module = "topoblas._native")]
pub struct Modes(pub Arc<FoundSpectrum>);

#[pymethods]
impl Modes {
    fn json(&self) -> String {
        serde_json::Value::from(self.0.to_json()).to_string()
    }

    fn eigenforms<'py>(&self, py: Python<'py>) -> PyResult<Vec<Array<'py, f64>>> {
        self.0.spectrum.eigenforms.iter().map(|form| array_of(py, form)).collect()
    }
}
