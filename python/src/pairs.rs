//! Persistence: its options, the filtrations of arrays, and the pairs.

use std::sync::Arc;

use numpy::PyArrayMethods;
use pyo3::prelude::*;
use topoblas::Result;
use topoblas::files::FoundPersistence;
use topoblas::persistence::{Filtration, Pair, PersistenceOptions};

use crate::arrays::{Array, PointArray, Reals, copied, empty};
use crate::request::html;
use crate::worker::run;
use crate::writing::Output;

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Thresholds {
    max_dimension: Option<usize>,
    max_value: Option<f64>,
    max_cells: Option<usize>,
    modulo: u64,
    superlevel: bool,
}

impl Thresholds {
    pub fn options(&self) -> PersistenceOptions {
        let options = PersistenceOptions::new().modulo(self.modulo).superlevel(self.superlevel);
        let options =
            self.max_dimension.into_iter().fold(options, PersistenceOptions::max_dimension);
        let options = self.max_value.into_iter().fold(options, PersistenceOptions::max_value);
        self.max_cells.into_iter().fold(options, PersistenceOptions::max_cells)
    }

    pub fn pairs_of(&self, filtration: Filtration<'_>) -> Result<Pairs> {
        Ok(Pairs(Arc::new(filtration.persistence(&self.options())?.into())))
    }
}

#[pyclass(frozen, module = "topoblas._native")]
pub struct Pairs(pub Arc<FoundPersistence>);

impl Pairs {
    /// The longest pairs of one dimension, or of all but 0.
    fn longest(&self, count: usize, dimension: Option<usize>) -> Vec<Pair> {
        let persistence = &self.0.persistence;
        let is_wanted = |&p: &usize| dimension.map_or(p > 0, |wanted| p == wanted);
        persistence.longest((0..=persistence.max_dimension()).filter(is_wanted), count)
    }
}

#[pymethods]
impl Pairs {
    #[staticmethod]
    fn of_points(py: Python<'_>, points: PointArray<'_>, thresholds: Thresholds) -> PyResult<Self> {
        let points = points.points()?;
        run(py, move |_| thresholds.pairs_of(Filtration::of_points(&points)))
    }

    #[staticmethod]
    fn of_distances(
        py: Python<'_>,
        count: usize,
        distances: Reals<'_>,
        thresholds: Thresholds,
    ) -> PyResult<Self> {
        let distances = copied(&distances)?;
        run(py, move |_| thresholds.pairs_of(Filtration::of_distances(count, &distances)?))
    }

    /// For each dimension, each birth and then its death. `never` is the death of what does not die.
    fn intervals<'py>(&self, py: Python<'py>, never: f64) -> PyResult<Vec<Array<'py, f64>>> {
        let persistence = &self.0.persistence;
        let of_dimension = |p| {
            let pairs = persistence.pairs(p);
            let array = empty(py, 2 * pairs.len())?;
            for (row, pair) in array.readwrite().as_slice_mut()?.chunks_exact_mut(2).zip(pairs) {
                row.copy_from_slice(&[pair.birth, pair.death.unwrap_or(never)]);
            }
            Ok(array)
        };
        (0..=persistence.max_dimension()).map(of_dimension).collect()
    }

    fn pairs_json(&self, py: Python<'_>) -> PyResult<String> {
        let found = Arc::clone(&self.0);
        run(py, move |_| Ok(found.pairs_to_json()?.to_string()))
    }

    fn cycles_json(
        &self,
        py: Python<'_>,
        count: usize,
        dimension: Option<usize>,
    ) -> PyResult<String> {
        let found = Arc::clone(&self.0);
        let pairs = self.longest(count, dimension);
        run(py, move |_| Ok(found.cycles_to_json(&pairs)?.to_string()))
    }

    fn write(&self, py: Python<'_>, output: Output, cycles: usize) -> PyResult<()> {
        let found = Arc::clone(&self.0);
        let pairs = self.longest(cycles, None);
        run(py, move |warnings| {
            output.write(warnings, |path, options| found.write(path, &pairs, options))
        })
    }

    fn svg(&self, py: Python<'_>) -> PyResult<String> {
        let found = Arc::clone(&self.0);
        run(py, move |_| {
            let mut svg = Vec::new();
            found.persistence.diagram().write_svg(&mut svg)?;
            Ok(String::from_utf8_lossy(&svg).into_owned())
        })
    }

    fn page(&self, py: Python<'_>) -> PyResult<String> {
        let found = Arc::clone(&self.0);
        run(py, move |_| html(&found.page()?))
    }

    fn betti_at(&self, py: Python<'_>, value: f64) -> PyResult<Vec<usize>> {
        let found = Arc::clone(&self.0);
        run(py, move |_| Ok(found.persistence.diagram().betti_at(value)))
    }

    fn bottleneck_distance(&self, py: Python<'_>, other: &Self, p: usize) -> PyResult<f64> {
        let both = [&self.0, &other.0].map(Arc::clone);
        run(py, move |_| {
            let [own, other] = both.map(|found| found.persistence.diagram());
            Ok(own.bottleneck_distance(&other, p))
        })
    }
}
