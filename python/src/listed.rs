//! Cells as arrays list them, with their values, before there is a complex.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use topoblas::io::Contents;
use topoblas::{Cells, Shape};

use crate::arrays::{GivenVertices, Indices};
use crate::errors::{exception, named};
use crate::model::{GivenField, Model};
use crate::worker::run;

/// The parts of `items` that lie between consecutive offsets.
pub fn slices<'a>(
    items: &'a [usize],
    offsets: &[usize],
) -> impl Iterator<Item = PyResult<&'a [usize]>> {
    offsets.windows(2).map(|ends| {
        items
            .get(ends[0]..ends[1])
            .ok_or_else(|| PyValueError::new_err("an offset is out of range"))
    })
}

#[pyclass(module = "topoblas._native")]
pub struct CellList(Cells);

#[pymethods]
impl CellList {
    #[new]
    fn new() -> Self {
        Self(Cells::new())
    }

    /// Adds cells of one shape. The dimension counts for simplices and cuboids.
    fn extend(&mut self, shape: &str, dimension: usize, corners: Indices<'_>) -> PyResult<()> {
        let shapes = [
            ("simplex", Shape::Simplex(dimension)),
            ("cuboid", Shape::Cuboid(dimension)),
            ("prism", Shape::Prism),
            ("pyramid", Shape::Pyramid),
        ];
        self.0.extend(named("the shape", shape, &shapes)?, corners.as_slice()?).map_err(exception)
    }

    fn extend_polygons(&mut self, corners: Indices<'_>, offsets: Indices<'_>) -> PyResult<()> {
        for polygon in slices(corners.as_slice()?, offsets.as_slice()?) {
            self.0.push(Shape::Polygon, polygon?).map_err(exception)?;
        }
        Ok(())
    }
}

/// It is used up by [`Listed::build`] or by a request, so that the cells are never copied.
#[pyclass(module = "topoblas._native")]
pub struct Listed(Option<Contents>);

impl Listed {
    pub fn take(&mut self) -> PyResult<Contents> {
        self.0.take().ok_or_else(|| PyValueError::new_err("these cells have been used"))
    }
}

#[pymethods]
impl Listed {
    /// Takes the cells out of their list.
    #[new]
    fn new(
        vertices: GivenVertices<'_>,
        mut cells: PyRefMut<'_, CellList>,
        labels: Option<Vec<String>>,
    ) -> PyResult<Self> {
        let contents = Contents::from_cells(vertices.vertices()?, std::mem::take(&mut cells.0));
        let labels = labels.map(|labels| labels.into_iter().collect());
        Ok(Self(Some(labels.into_iter().fold(contents, Contents::with_vertex_labels))))
    }

    /// Adds a field on the vertices if its dimension is 0, and otherwise on the listed elements.
    fn add_field(&mut self, field: GivenField<'_>) -> PyResult<()> {
        let field = field.field()?;
        let contents = self.take()?;
        self.0 = Some(match field.dimension() {
            0 => contents.with_vertex_field(field),
            _ => contents.with_element_field(field),
        });
        Ok(())
    }

    fn build(&mut self, py: Python<'_>, directed: bool) -> PyResult<Model> {
        let contents = self.take()?.directed(directed);
        run(py, |warnings| {
            let model = contents.build()?;
            model.dropped().warnings().for_each(|sentence| warnings.add(sentence));
            Ok(model.into())
        })
    }
}
