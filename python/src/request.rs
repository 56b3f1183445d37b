//! Files, models or listed cells with the options of the commands, and each command on them.

use std::path::PathBuf;
use std::sync::Arc;

use numpy::IntoPyArray;
use pyo3::prelude::*;
use topoblas::compare::{CompareOptions, Verdict, compare};
use topoblas::files::{ExportOptions, HodgeQuery, HomologyQuery, PersistenceQuery, SpectrumQuery};
use topoblas::persistence::VertexValues;
use topoblas::report::Detail;
use topoblas::view::Page;
use topoblas::{Files, HomologyOptions, Report, ReportOptions, Result};

use crate::arrays::{Array, Reals, copied, index_array};
use crate::calculus::{self, Modes, Parts, Solver};
use crate::errors::{Warnings, exception, named};
use crate::listed::Listed;
use crate::model::Model;
use crate::pairs::{Pairs, Thresholds};
use crate::solids::{Exact, Modelling};
use crate::worker::run;
use crate::writing::Output;

/// A report as JSON, and as the program prints it.
pub type ReportTexts = (String, String);

pub fn texts(report: &Report) -> ReportTexts {
    (serde_json::Value::from(report.to_json()).to_string(), report.to_string())
}

pub fn html(page: &Page) -> Result<String> {
    let mut bytes = Vec::new();
    page.write(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

/// The dimension of a generator, its order in decimal, and its cells, coefficients and vertices.
type FoundGenerator<'py> =
    (usize, Option<String>, Array<'py, i64>, Array<'py, i64>, Array<'py, i64>);

/// The report as JSON, each group in writing, the generators, and the labels of their vertices.
type FoundGroups<'py> = (String, Vec<String>, Vec<FoundGenerator<'py>>, Option<Vec<String>>);

/// The name of an operation, its seconds on GraphBLAS and on the native backend, and whether they agree.
type Timing = (&'static str, f64, f64, bool);

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Groups {
    modulo: Option<u64>,
    max_dimension: Option<usize>,
    generators: Option<Vec<usize>>,
    relative_to_boundary: bool,
    relative_to_regions: Vec<String>,
}

impl Groups {
    fn query(self) -> HomologyQuery {
        let options = self.modulo.into_iter().fold(HomologyOptions::new(), HomologyOptions::modulo);
        let options = self.max_dimension.into_iter().fold(options, HomologyOptions::max_dimension);
        let query = HomologyQuery::new()
            .options(options)
            .spare_cells(true)
            .relative_to_boundary(self.relative_to_boundary)
            .relative_to_regions(self.relative_to_regions);
        self.generators.into_iter().fold(query, HomologyQuery::generators)
    }
}

#[derive(FromPyObject)]
enum GivenVertexValues<'py> {
    Each(Reals<'py>),
    Rule(String),
    All(f64),
}

#[pyclass(frozen, module = "topoblas._native")]
pub struct Request(Files);

impl Request {
    fn new(files: Files, options: Vec<String>) -> PyResult<Self> {
        topoblas::program::with_options(files, &options).map(Self).map_err(exception)
    }

    fn ask<T: Send + 'static>(
        &self,
        py: Python<'_>,
        command: impl FnOnce(&Files, &Warnings) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let files = self.0.clone();
        run(py, move |warnings| {
            let sink = warnings.clone();
            command(&files.on_warning(move |text| sink.add(text)), warnings)
        })
    }
}

/// The report on an exact result, of which only the measure is used.
fn measure_only() -> ReportOptions {
    ReportOptions::new().checks(false).homology(false)
}

#[pymethods]
impl Request {
    #[staticmethod]
    fn of_paths(paths: Vec<PathBuf>, options: Vec<String>) -> PyResult<Self> {
        Self::new(Files::new(paths), options)
    }

    #[staticmethod]
    fn of_models(models: Vec<PyRef<'_, Model>>, options: Vec<String>) -> PyResult<Self> {
        Self::new(Files::of_models(models.iter().map(|model| &*model.0)), options)
    }

    #[staticmethod]
    fn of_listed(mut listed: PyRefMut<'_, Listed>, options: Vec<String>) -> PyResult<Self> {
        Self::new(Files::of_contents(listed.take()?), options)
    }

    fn load(&self, py: Python<'_>) -> PyResult<Model> {
        self.ask(py, |files, _| Ok(files.load()?.value.into()))
    }

    fn report(
        &self,
        py: Python<'_>,
        counts: bool,
        homology: bool,
        verify: bool,
    ) -> PyResult<ReportTexts> {
        let options =
            ReportOptions::new().detail(Detail::Examples).homology(homology).verify(verify);
        let options = if counts { options.counts_only() } else { options };
        self.ask(py, move |files, _| Ok(texts(&files.report_with(&options)?)))
    }

    fn homology<'py>(&self, py: Python<'py>, groups: Groups) -> PyResult<FoundGroups<'py>> {
        let query = groups.query();
        let (found, vertices) = self.ask(py, move |files, _| {
            let found = files.homology(&query)?;
            let generators = found.generators.iter().flatten();
            let vertices = generators.map(|generator| generator.vertices(found.model.complex()));
            let vertices = vertices.collect::<Result<Vec<_>>>()?;
            Ok((found, vertices))
        })?;
        let mut generators = Vec::new();
        for (generator, vertices) in found.generators.iter().flatten().zip(vertices) {
            let (cells, coefficients): (Vec<usize>, Vec<i64>) = generator.cycle.iter().unzip();
            generators.push((
                generator.cycle.dimension(),
                generator.order.as_ref().map(ToString::to_string),
                index_array(py, cells),
                coefficients.into_pyarray(py),
                index_array(py, vertices),
            ));
        }
        let names = match &found.report.homology {
            Some(topoblas::report::Groups::Found(groups)) => {
                (0..groups.betti().len()).map(|p| groups.group(p)).collect()
            }
            _ => Vec::new(),
        };
        let labels = found.model.vertex_labels().filter(|_| !generators.is_empty());
        let labels = labels.map(|labels| labels.iter().map(String::from).collect());
        Ok((texts(&found.report).0, names, generators, labels))
    }

    fn persistence(
        &self,
        py: Python<'_>,
        thresholds: Thresholds,
        field: Option<String>,
        vertex_values: Option<GivenVertexValues<'_>>,
    ) -> PyResult<Pairs> {
        let query = PersistenceQuery::new().options(thresholds.options());
        let mut query = field.into_iter().fold(query, PersistenceQuery::field);
        if let Some(given) = vertex_values {
            query = query.vertex_values(match given {
                GivenVertexValues::Each(values) => VertexValues::Each(copied(&values)?),
                GivenVertexValues::All(value) => VertexValues::All(value),
                GivenVertexValues::Rule(rule) => {
                    named("a rule for vertex_values", &rule, &[("first-edge", ())])?;
                    VertexValues::FirstEdge
                }
            });
        }
        self.ask(py, move |files, _| Ok(Pairs(Arc::new(files.persistence(&query)?.value))))
    }

    fn hodge(
        &self,
        py: Python<'_>,
        field: Option<String>,
        mean: bool,
        solver: Solver,
    ) -> PyResult<Parts> {
        let (star, options) = solver.settings()?;
        let query = HodgeQuery::new().star(star).solve(options).average_repeats(mean);
        let query = field.into_iter().fold(query, HodgeQuery::field);
        self.ask(py, move |files, _| Ok(Parts(Arc::new(files.hodge(&query)?))))
    }

    fn spectrum(
        &self,
        py: Python<'_>,
        dimension: usize,
        count: usize,
        vectors: bool,
        solver: Solver,
    ) -> PyResult<Modes> {
        let (star, options) = solver.settings()?;
        let query =
            SpectrumQuery::new(dimension, count).star(star).solve(options).eigenforms(vectors);
        self.ask(py, move |files, _| Ok(Modes(Arc::new(files.spectrum(&query)?))))
    }

    fn csg(&self, py: Python<'_>, formula: String, modelling: Modelling) -> PyResult<Exact> {
        self.ask(py, move |files, _| {
            Ok(Exact(Arc::new(files.csg(&formula, &modelling.options()?, &measure_only())?)))
        })
    }

    fn arrange(&self, py: Python<'_>) -> PyResult<Exact> {
        self.ask(py, |files, _| {
            Ok(Exact(Arc::new(files.arrange(&Default::default(), &measure_only())?)))
        })
    }

    fn page(
        &self,
        py: Python<'_>,
        title: Option<String>,
        field: Option<String>,
        homology: bool,
    ) -> PyResult<String> {
        self.ask(py, move |files, _| {
            let page = match &field {
                Some(name) => files.page_of_field(name)?.value,
                None => files.page()?.value,
            };
            let page = title.into_iter().fold(page, Page::title);
            html(&if homology { page.homology()? } else { page })
        })
    }

    fn write_boundary(&self, py: Python<'_>, output: Output) -> PyResult<()> {
        self.ask(py, move |files, warnings| {
            output.write(warnings, |path, options| {
                Ok(files.write_boundary(path, options)?.value.written)
            })
        })
    }

    /// Gives the files of the matrices, the fields and the labels.
    fn export(
        &self,
        py: Python<'_>,
        folder: PathBuf,
        operators: Vec<String>,
        npz: bool,
        star: &str,
    ) -> PyResult<Vec<PathBuf>> {
        let operators = operators.iter().map(|name| name.parse()).collect::<Result<Vec<_>>>();
        let options = ExportOptions::new().operators(operators.map_err(exception)?);
        let options = options.npz(npz).star(calculus::star(star)?);
        self.ask(py, move |files, warnings| {
            let exported = files.export(folder, &options)?.value;
            exported.invalidity.iter().for_each(|sentence| warnings.add(sentence));
            let matrices = exported.files.into_iter().map(|file| file.path);
            let fields =
                exported.fields.into_iter().flat_map(|file| [Some(file.path), file.corners]);
            Ok(matrices.chain(fields.flatten()).chain(exported.vertex_labels).collect())
        })
    }

    fn compare(
        &self,
        py: Python<'_>,
        only: Vec<String>,
        runs: Option<u32>,
    ) -> PyResult<Vec<Timing>> {
        self.ask(py, move |files, _| {
            let options =
                runs.into_iter().fold(CompareOptions::new().only(only)?, CompareOptions::runs);
            let comparisons = compare(files.load()?.value.complex(), &options)?;
            let made = comparisons.iter().filter(|it| !matches!(it.verdict, Verdict::Skipped(_)));
            let timing = |it: &topoblas::compare::Comparison| {
                let agree = it.verdict == Verdict::Agree;
                (it.name, it.graphblas.as_secs_f64(), it.native.as_secs_f64(), agree)
            };
            Ok(made.map(timing).collect())
        })
    }
}
