//! The options and the results of CSG.

use std::sync::Arc;

use pyo3::prelude::*;
use topoblas::Result;
use topoblas::arrangement::{ArrangeOptions, Plane};
use topoblas::files::{CsgOptions, ExactResult};

use crate::model::Model;
use crate::worker::run;
use crate::writing::Output;

/// A normal and an offset.
type GivenPlane = ([f64; 3], f64);

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Modelling {
    cuts: Vec<GivenPlane>,
    section: Option<GivenPlane>,
    triangles: Option<bool>,
    split: bool,
    atoms: bool,
    sources: bool,
    fill_holes: bool,
}

impl Modelling {
    pub fn options(&self) -> Result<CsgOptions> {
        let arrange = ArrangeOptions::new().fill_holes(self.fill_holes);
        let mut options = CsgOptions::new().arrange(arrange).atoms(self.atoms);
        options = options.sources(self.sources).split(self.split);
        for &(normal, offset) in &self.cuts {
            options = options.cut(Plane::new(normal, offset)?);
        }
        if let Some((normal, offset)) = self.section {
            options = options.section(Plane::new(normal, offset)?);
        }
        Ok(self.triangles.into_iter().fold(options, CsgOptions::triangles))
    }
}

/// A result that can still be mended for the precision of a format.
#[pyclass(frozen, module = "topoblas._native")]
pub struct Exact(pub Arc<ExactResult>);

#[pymethods]
impl Exact {
    fn model(&self) -> Model {
        self.0.model().clone().into()
    }

    /// The volume, or the area of a result in a plane.
    fn measure(&self) -> Option<f64> {
        self.0.report.volume.or(self.0.report.area)
    }

    fn bodies(&self) -> Vec<Self> {
        self.0.bodies.iter().map(|body| Self(Arc::new(body.clone()))).collect()
    }

    fn write(&self, py: Python<'_>, output: Output) -> PyResult<()> {
        let result = Arc::clone(&self.0);
        run(py, move |warnings| output.write(warnings, |path, options| result.write(path, options)))
    }
}
