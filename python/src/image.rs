//! An array as an image.

use std::sync::Arc;

use pyo3::prelude::*;
use topoblas::field::Values;
use topoblas::image::{Frame, smooth};
use topoblas::persistence::Filtration;
use topoblas::{Complex, Error, Image, ReportOptions, Result, Selection};

use crate::arrays::{values_of, with_numbers};
use crate::model::Model;
use crate::pairs::{Pairs, Thresholds};
use crate::request::{ReportTexts, texts};
use crate::worker::run;

#[derive(FromPyObject)]
enum Chosen {
    #[pyo3(from_item_all)]
    Between { low: f64, high: f64 },
    #[pyo3(from_item_all)]
    Labels { labels: Vec<i128> },
}

impl From<Chosen> for Selection {
    fn from(chosen: Chosen) -> Self {
        match chosen {
            Chosen::Between { low, high } => Self::between(low, high),
            Chosen::Labels { labels } => Self::labels(labels),
        }
    }
}

#[pyclass(frozen, module = "topoblas._native")]
pub struct Voxels {
    values: Arc<Values>,
    /// The size of x, which runs fastest, comes first.
    shape: Vec<usize>,
    spacing: [f64; 3],
}

impl Voxels {
    fn ask<T: Send + 'static>(
        &self,
        py: Python<'_>,
        question: impl FnOnce(&Image<'_>) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let values = Arc::clone(&self.values);
        let shape = self.shape.clone();
        let frame = Frame::spaced(self.spacing);
        run(py, move |_| {
            let image = with_numbers!(
                &*values,
                numbers => Image::new(numbers, &shape),
                Err(Error::invalid(format!("an image cannot hold {}", values.type_name())))
            );
            question(&image?.with_frame(frame)?)
        })
    }
}

#[pymethods]
impl Voxels {
    #[new]
    fn new(values: &Bound<'_, PyAny>, shape: Vec<usize>, spacing: [f64; 3]) -> PyResult<Self> {
        Ok(Self { values: Arc::new(values_of(values)?), shape, spacing })
    }

    fn report(&self, py: Python<'_>, chosen: Chosen) -> PyResult<ReportTexts> {
        self.ask(py, |image| Ok(texts(&image.report(&chosen.into(), &ReportOptions::new())?)))
    }

    fn solid(&self, py: Python<'_>, chosen: Chosen) -> PyResult<Model> {
        self.ask(py, |image| Ok(image.complex(&chosen.into())?.into()))
    }

    fn surface(&self, py: Python<'_>, chosen: Chosen, steps: usize) -> PyResult<Model> {
        self.ask(py, move |image| {
            let (mut points, cells) = image.boundary(&chosen.into())?;
            if steps > 0 {
                points = smooth(&points, &cells, steps)?;
            }
            Ok(Complex::from_cells(points, &cells)?.into())
        })
    }

    fn persistence(&self, py: Python<'_>, thresholds: Thresholds) -> PyResult<Pairs> {
        self.ask(py, move |image| thresholds.pairs_of(Filtration::of_image(image)))
    }
}
