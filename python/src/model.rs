//! A complex with its labels and fields.

use std::sync::Arc;

use numpy::{IntoPyArray, PyReadonlyArray1};
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use topoblas::complex::{Extrusion, Orientation};
use topoblas::field::Kind;
use topoblas::io::{self, Contents, Format, ReadOptions};
use topoblas::{Complex, Error, Field, Lists, Relation, Result, Sparse};

use crate::arrays::{
    Array, GivenVertices, Indices, PointArray, array_of, array_of_values, copied, index_array,
    values_of,
};
use crate::calculus::{self, Solver};
use crate::errors::{exception, named};
use crate::listed::slices;
use crate::matrices::{CompressedRows, by_rows, compressed};
use crate::worker::run;
use crate::writing::Output;

const KINDS: [(&str, Kind); 3] =
    [("plain", Kind::Plain), ("label", Kind::Label), ("cochain", Kind::Cochain)];

/// A name, a dimension, a number of components, the numbers, and the name of a kind.
#[derive(FromPyObject)]
pub struct GivenField<'py>(String, usize, usize, Bound<'py, PyAny>, String);

impl GivenField<'_> {
    pub fn field(&self) -> PyResult<Field> {
        let Self(name, dimension, components, values, kind) = self;
        let field = Field::new(name, *dimension, *components, values_of(values)?);
        Ok(field.map_err(exception)?.with_kind(named("the kind", kind, &KINDS)?))
    }
}

/// The same, and the cell of each tuple or its cell and vertex, if those are not evident.
type FoundField<'py> = (
    (String, usize, usize, Bound<'py, PyAny>, &'static str),
    Option<Array<'py, i64>>,
    Option<Array<'py, i64>>,
);

/// The shape of a matrix, and the rows, columns and values of its entries.
type Entries<'py> = ((usize, usize), Indices<'py>, Indices<'py>, PyReadonlyArray1<'py, i8>);

/// An array, a dimension, a label, its name, and its cells.
type FoundRegion<'py> = (String, usize, i64, Option<String>, Array<'py, i64>);

#[pyclass(frozen, module = "topoblas._native")]
pub struct Model(pub Arc<io::Model>);

impl From<io::Model> for Model {
    fn from(model: io::Model) -> Self {
        Self(Arc::new(model))
    }
}

impl From<Complex> for Model {
    fn from(complex: Complex) -> Self {
        io::Model::new(complex).into()
    }
}

impl Model {
    fn ask<T: Send + 'static>(
        &self,
        py: Python<'_>,
        question: impl FnOnce(&io::Model) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let model = Arc::clone(&self.0);
        run(py, move |_| question(&model))
    }

    fn make(
        &self,
        py: Python<'_>,
        operation: impl FnOnce(&io::Model) -> Result<io::Model> + Send + 'static,
    ) -> PyResult<Self> {
        self.ask(py, operation).map(Self::from)
    }
}

#[pymethods]
impl Model {
    /// Each list has a dimension, the vertices of its cells, and their offsets.
    #[staticmethod]
    fn from_lists(
        py: Python<'_>,
        vertices: GivenVertices<'_>,
        lists: Vec<(usize, Indices<'_>, Indices<'_>)>,
    ) -> PyResult<Self> {
        let vertices = vertices.vertices()?;
        let mut all = Lists::new();
        for (p, items, offsets) in &lists {
            for cell in slices(items.as_slice()?, offsets.as_slice()?) {
                all.push(*p, cell?).map_err(exception)?;
            }
        }
        run(py, move |_| Complex::from_lists(vertices, &all).map(Self::from))
    }

    #[staticmethod]
    fn from_coboundaries(
        py: Python<'_>,
        vertices: GivenVertices<'_>,
        matrices: Vec<Entries<'_>>,
    ) -> PyResult<Self> {
        let vertices = vertices.vertices()?;
        let mut copies = Vec::new();
        for (shape, rows, columns, values) in &matrices {
            copies.push((*shape, copied(rows)?, copied(columns)?, copied(values)?));
        }
        run(py, move |_| {
            let mut coboundaries = Vec::new();
            for (shape, rows, columns, values) in copies {
                let entries = rows.into_iter().zip(columns).zip(values);
                coboundaries
                    .push(Sparse::from_entries(shape, entries.map(|((i, j), x)| (i, j, x)))?);
            }
            Complex::from_coboundaries(vertices, coboundaries).map(Self::from)
        })
    }

    #[staticmethod]
    fn grid(py: Python<'_>, shape: Vec<usize>, simplices: bool) -> PyResult<Self> {
        let grid = if simplices { Complex::simplicial_grid } else { Complex::cuboidal_grid };
        run(py, move |_| grid(&shape).map(Self::from))
    }

    #[staticmethod]
    fn from_lar_json(py: Python<'_>, bytes: Vec<u8>) -> PyResult<Self> {
        let options = ReadOptions::new().format(Format::Lar);
        run(py, move |_| Contents::parse(bytes, &options)?.build().map(Self::from))
    }

    fn to_lar_json<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        let json = self.ask(py, io::Model::to_lar_json)?;
        PyBytes::new_with(py, json.len(), |bytes| {
            bytes.copy_from_slice(&json);
            Ok(())
        })
    }

    fn write(&self, py: Python<'_>, output: Output) -> PyResult<()> {
        let model = Arc::clone(&self.0);
        run(py, move |warnings| {
            output.write(warnings, |path, options| io::write_with(path, &*model, options))
        })
    }

    fn counts(&self) -> Vec<usize> {
        self.0.complex().counts()
    }

    fn points<'py>(&self, py: Python<'py>) -> PyResult<Option<(usize, Array<'py, f64>)>> {
        let Some(points) = self.0.complex().points() else { return Ok(None) };
        Ok(Some((points.dimension(), array_of(py, points.coordinates())?)))
    }

    fn point_dimension(&self) -> Option<usize> {
        self.0.complex().points().map(|points| points.dimension())
    }

    fn vertex_labels(&self) -> Option<Vec<String>> {
        Some(self.0.vertex_labels()?.iter().map(String::from).collect())
    }

    fn has_vertex_labels(&self) -> bool {
        self.0.vertex_labels().is_some()
    }

    fn simplices<'py>(&self, py: Python<'py>, p: usize) -> PyResult<Option<Array<'py, i64>>> {
        let corners = self.ask(py, move |model| model.complex().simplices(p))?;
        Ok(corners.map(|corners| index_array(py, corners)))
    }

    /// The corners of the faces in order round each, and their offsets.
    fn polygons<'py>(&self, py: Python<'py>) -> PyResult<(Array<'py, i64>, Array<'py, i64>)> {
        let (corners, offsets) = self.ask(py, |model| {
            let mut corners = Vec::new();
            let mut offsets = vec![0];
            for face in 0..model.complex().count(2) {
                let [outline] = &model.complex().face_loops(face)?[..] else {
                    return Err(Error::invalid(format!(
                        "face {face} has holes; triangulate first"
                    )));
                };
                corners.try_reserve(outline.len()).map_err(|_| Error::OutOfMemory)?;
                offsets.try_reserve(1).map_err(|_| Error::OutOfMemory)?;
                corners.extend(outline);
                offsets.push(corners.len());
            }
            Ok((corners, offsets))
        })?;
        Ok((index_array(py, corners), index_array(py, offsets)))
    }

    /// The transpose of ∂p, which is how it is held. Its values are wide enough for users' products.
    fn boundary_columns<'py>(&self, py: Python<'py>, p: usize) -> PyResult<CompressedRows<'py>> {
        let matrix = self.ask(py, move |model| by_rows(model.complex().boundary(p).t()))?;
        compressed::<i8, i32>(py, &matrix)
    }

    fn relation<'py>(
        &self,
        py: Python<'py>,
        name: &str,
        p: usize,
        q: usize,
        through: usize,
    ) -> PyResult<CompressedRows<'py>> {
        let relations = [
            ("incidence", Relation::Incidence),
            ("adjacency", Relation::Adjacency(through)),
            ("shared", Relation::Shared(through)),
        ];
        let relation = named("the relation", name, &relations)?;
        let matrix =
            self.ask(py, move |model| by_rows(model.complex().relation(relation, p, q)?))?;
        compressed::<i32, i32>(py, &matrix)
    }

    fn operator<'py>(
        &self,
        py: Python<'py>,
        name: &str,
        p: usize,
        star: &str,
    ) -> PyResult<CompressedRows<'py>> {
        let operator = named("the operator", name, &calculus::OPERATORS)?;
        let star = calculus::star(star)?;
        let form = move |model: &io::Model| by_rows(operator(&model.complex().calculus(star), p)?);
        compressed::<f64, f64>(py, &self.ask(py, form)?)
    }

    fn measures<'py>(&self, py: Python<'py>, p: usize) -> PyResult<Array<'py, f64>> {
        Ok(self.ask(py, move |model| model.complex().measures(p))?.into_pyarray(py))
    }

    fn components<'py>(&self, py: Python<'py>) -> PyResult<Array<'py, i64>> {
        Ok(index_array(py, self.ask(py, |model| model.complex().components())?.labels))
    }

    fn harmonic_basis<'py>(
        &self,
        py: Python<'py>,
        p: usize,
        solver: Solver,
    ) -> PyResult<Vec<Array<'py, f64>>> {
        let (star, options) = solver.settings()?;
        let basis =
            self.ask(py, move |model| model.complex().calculus(star).harmonic_basis(p, &options))?;
        Ok(basis.into_iter().map(|form| form.into_pyarray(py)).collect())
    }

    /// Gives the values, the iterations and the residual.
    fn poisson<'py>(
        &self,
        py: Python<'py>,
        p: usize,
        source: PyReadonlyArray1<'_, f64>,
        fixed: (Indices<'_>, PyReadonlyArray1<'_, f64>),
        solver: Solver,
    ) -> PyResult<(Array<'py, f64>, usize, f64)> {
        let (star, options) = solver.settings()?;
        let source = copied(&source)?;
        let fixed = Vec::from_iter(copied(&fixed.0)?.into_iter().zip(copied(&fixed.1)?));
        let solution = self.ask(py, move |model| {
            model.complex().calculus(star).poisson(p, &source, &fixed, &options)
        })?;
        let convergence = solution.convergence;
        Ok((solution.values.into_pyarray(py), convergence.iterations, convergence.residual))
    }

    /// The name, the dimension and the number of components of each field, labels included.
    fn field_names(&self, py: Python<'_>) -> PyResult<Vec<(String, usize, usize)>> {
        let fields = self.ask(py, io::Model::fields_and_labels)?;
        Ok(fields.iter().map(|it| (it.name().into(), it.dimension(), it.components())).collect())
    }

    fn field<'py>(&self, py: Python<'py>, name: String) -> PyResult<FoundField<'py>> {
        let field = self.ask(py, move |model| model.field(&name))?;
        let kind = KINDS.iter().find(|kind| kind.1 == field.kind()).map_or("plain", |kind| kind.0);
        let values = array_of_values(py, field.values())?;
        Ok((
            (field.name().into(), field.dimension(), field.components(), values, kind),
            field.cells().map(|cells| index_array(py, cells.collect())),
            field.corners().map(|corners| index_array(py, corners.flatten().collect())),
        ))
    }

    fn regions<'py>(&self, py: Python<'py>) -> PyResult<Vec<FoundRegion<'py>>> {
        let regions = self.ask(py, |model| Ok(Vec::from_iter(model.regions().iter())))?;
        let found =
            |it: io::Region| (it.array, it.dimension, it.id, it.name, index_array(py, it.cells));
        Ok(regions.into_iter().map(found).collect())
    }

    fn with_field(&self, py: Python<'_>, field: GivenField<'_>) -> PyResult<Self> {
        let field = field.field()?;
        self.make(py, move |model| model.clone().with_field(field))
    }

    /// The model with a field on the q-cells too, under a new name.
    fn move_field(&self, py: Python<'_>, name: String, q: usize, to: String) -> PyResult<Self> {
        self.make(py, move |model| {
            model.clone().with_field(model.complex().move_field(&model.field(&name)?, q)?.named(to))
        })
    }

    fn with_points(&self, py: Python<'_>, points: PointArray<'_>) -> PyResult<Self> {
        let points = points.points()?;
        self.make(py, move |model| model.with_points(points))
    }

    fn affine(&self, py: Python<'_>, matrix: Vec<f64>, translation: Vec<f64>) -> PyResult<Self> {
        self.make(py, move |model| model.affine(&matrix, &translation))
    }

    fn skeleton(&self, py: Python<'_>, p: usize) -> PyResult<Self> {
        self.make(py, move |model| model.skeleton(p))
    }

    fn boundary(&self, py: Python<'_>) -> PyResult<Self> {
        self.make(py, io::Model::boundary)
    }

    fn triangulate(&self, py: Python<'_>) -> PyResult<Self> {
        self.make(py, io::Model::triangulate)
    }

    fn orient(&self, py: Python<'_>) -> PyResult<Self> {
        self.make(py, |model| match model.complex().orient()? {
            Orientation::Coherent(complex, map) => model.carry(complex, &map),
            Orientation::OneSided(ring) => Err(Error::invalid(format!(
                "it is not orientable: a ring of {} top cells comes back reversed",
                ring.len()
            ))),
            _ => Err(Error::invalid("it branches: a facet lies in more than two top cells")),
        })
    }

    fn extrude(&self, py: Python<'_>, layers: Vec<f64>, simplices: bool) -> PyResult<Self> {
        let cells = if simplices { Extrusion::Simplices } else { Extrusion::Prisms };
        self.make(py, move |model| model.extrude(&layers, cells))
    }

    fn product(&self, py: Python<'_>, other: &Self) -> PyResult<Self> {
        let other = Arc::clone(&other.0);
        self.make(py, move |model| model.product(&other))
    }
}
