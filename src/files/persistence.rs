//! The persistent homology of the graph, the points, the image or the field in some files.

use std::path::{Path, PathBuf};

use super::load::build;
use super::outcome::{Outcome, Remarks};
use super::pairs::FoundPersistence;
use super::request::Files;
use crate::graph::Labels;
use crate::io::input::shown;
use crate::io::{Contents, Model, diagram};
use crate::persistence::{Filtration, Persistence, PersistenceOptions, VertexValues};
use crate::primitives::arrays;
use crate::{Backend, Error, ErrorKind, Result, Stage};

/// What [`Files::persistence`] is to find, and from which values.
#[derive(Clone, Debug, Default)]
#[must_use]
#[non_exhaustive]
pub struct PersistenceQuery {
    options: PersistenceOptions,
    field: Option<String>,
    vertex_values: Option<VertexValues>,
    vertex_table: Option<PathBuf>,
}

impl PersistenceQuery {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// The coefficients, the dimensions, and which values enter.
    pub fn options(self, options: PersistenceOptions) -> Self {
        Self { options, ..self }
    }

    /// The field of a mesh, or the column of a graph's edges. A graph's default is its weights.
    pub fn field(self, name: impl Into<String>) -> Self {
        Self { field: Some(name.into()), ..self }
    }

    /// When the vertices of a graph enter.
    pub fn vertex_values(self, values: VertexValues) -> Self {
        Self { vertex_values: Some(values), vertex_table: None, ..self }
    }

    /// Takes the values of a graph's vertices from a table, with a label and a value on each line.
    pub fn vertex_table(self, path: impl Into<PathBuf>) -> Self {
        Self { vertex_values: None, vertex_table: Some(path.into()), ..self }
    }

    fn has_vertex_values(&self) -> bool {
        self.vertex_values.is_some() || self.vertex_table.is_some()
    }

    /// The persistence of anything but a graph.
    fn plain<B: Backend>(&self, filtration: Filtration<'_, B>) -> Result<Persistence<B>> {
        if self.has_vertex_values() {
            return Err(Error::invalid("--vertex-values needs a graph, with values on its edges"));
        }
        Stage::Persistence.enter();
        filtration.persistence(&self.options)
    }

    /// When the `count` vertices enter, if the edges have these values.
    fn vertices(
        &self,
        (count, labels): (usize, Option<&Labels>),
        edges: Option<&[f64]>,
        remarks: &mut Remarks,
    ) -> Result<VertexValues> {
        if let Some(path) = &self.vertex_table {
            let (values, unused) = diagram::read_vertex_values(path, count, labels)?;
            if unused > 0 {
                remarks.warn_about(path, format!("{unused} of its vertices are not in the graph"));
            }
            return Ok(VertexValues::Each(values));
        }
        let is_positive = edges.is_some_and(|values| values.iter().any(|&value| value > 0.0));
        Ok(match &self.vertex_values {
            Some(values) => values.clone(),
            None if self.options.superlevel && is_positive => {
                remarks.warn("with --superlevel each vertex enters with its first edge; --vertex-values chooses otherwise");
                VertexValues::FirstEdge
            }
            None => VertexValues::All(0.0),
        })
    }
}

impl<B: Backend> Files<B> {
    /// The persistent homology of a graph with values on its edges, of points, of an image, or of a
    /// field on a mesh. It costs [`Filtration::persistence`].
    pub fn persistence(&self, query: &PersistenceQuery) -> Result<Outcome<FoundPersistence<B>>> {
        query.options.checked_ring()?;
        let mut remarks = self.remarks();
        let found = match &self.paths[..] {
            [path] if self.weld.is_none() && self.regions.is_empty() => {
                let found = match self.is_image(path) {
                    true => self.persistence_of_image(path, query),
                    false => self.persistence_of_file(path, query, &mut remarks),
                };
                found.map_err(|error| error.in_file(shown(path)))?
            }
            _ => {
                self.persistence_of_model(self.unfilled_model(&mut remarks)?, query, &mut remarks)?
            }
        };
        Ok(remarks.with(found))
    }

    fn persistence_of_image(
        &self,
        path: &Path,
        query: &PersistenceQuery,
    ) -> Result<FoundPersistence<B>> {
        if self.selection.is_some() || self.smooth.is_some() {
            return Err(Error::invalid(
                "persistence looks at all thresholds, so select no voxels; --max-value stops it early",
            ));
        }
        if self.is_directed() || self.cliques.is_some() || query.field.is_some() {
            return Err(Error::invalid(
                "--directed, --cliques and --field do not apply to an image",
            ));
        }
        Stage::Read.enter();
        let image = crate::io::image::open(path, &self.image.clone().unwrap_or_default())?;
        let filtration = Filtration::of_image_in(&image, B::default());
        let persistence = image.in_stage(Stage::Persistence, || query.plain(filtration))?;
        Ok(FoundPersistence::new(persistence, None, None))
    }

    fn persistence_of_file(
        &self,
        path: &Path,
        query: &PersistenceQuery,
        remarks: &mut Remarks,
    ) -> Result<FoundPersistence<B>> {
        self.check_image_options(|_| false)?;
        let contents = self.contents(path)?;
        let has_no_cells = contents.cells().is_some_and(|cells| cells.is_empty());
        if let Some(points) = contents.points().filter(|_| has_no_cells && query.field.is_none()) {
            remarks.warn_of_losses(path, Default::default(), &contents.warnings);
            self.check_for_cliques(query, true)?;
            let persistence = query.plain(Filtration::of_points_in(points, B::default()))?;
            return Ok(FoundPersistence::new(persistence, contents.vertex_labels.clone(), None));
        }
        let values = contents.edge_values(query.field.as_deref());
        match (contents.listed_edges(), values) {
            (Some(_), Ok(values)) => {
                self.persistence_of_edges(path, &contents, Some(values), query, remarks)
            }
            (Some(_), Err(_)) if query.field.is_none() && query.vertex_table.is_some() => {
                self.persistence_of_edges(path, &contents, None, query, remarks)
            }
            (Some(_), Err(error)) if query.field.is_none() => Err(error),
            _ => self.persistence_of_model(build(path, contents, remarks)?, query, remarks),
        }
    }

    /// Fails if options that shape a complex cannot be followed by a filtration of all cliques.
    fn check_for_cliques(&self, query: &PersistenceQuery, of_points: bool) -> Result<()> {
        let needed = query.options.max_dimension.unwrap_or(1) + 1;
        if self.cliques.as_ref().is_some_and(|(dimension, _)| *dimension < needed) {
            return Err(Error::invalid(format!(
                "persistence fills in the cliques up to dimension {needed} by itself; in place of --cliques, use --max-dimension"
            )));
        }
        if of_points && self.is_directed() {
            return Err(Error::invalid("--directed needs a graph, not points"));
        }
        Ok(())
    }

    fn persistence_of_edges(
        &self,
        path: &Path,
        contents: &Contents,
        values: Option<&[f64]>,
        query: &PersistenceQuery,
        remarks: &mut Remarks,
    ) -> Result<FoundPersistence<B>> {
        self.check_for_cliques(query, false)?;
        remarks.warn_of_losses(path, Default::default(), &contents.warnings);
        let labels = contents.vertex_labels.as_ref();
        let edges = contents.listed_edges().unwrap_or_default();
        let filtration = Filtration::of_listed_edges(
            contents.vertices.clone(),
            edges.into(),
            values.map(Into::into),
        )
        .directed(self.is_directed())
        .vertex_values(query.vertices(
            (contents.vertices.count, labels),
            values,
            remarks,
        )?);
        Stage::Persistence.enter();
        let persistence = filtration.persistence(&query.options).map_err(|error| match error {
            Error::Cell { dimension: 1, cell, cause } => {
                Error::parse(contents.edge_place(cell), cause)
            }
            other => other,
        })?;
        if persistence.repeated_edges > 0 {
            let count = crate::report::words::grouped(persistence.repeated_edges);
            remarks.warn_about(path, format!("of an edge that is listed again, the first value to enter counts; repeats: {count}"));
        }
        Ok(FoundPersistence::new(persistence, labels.cloned(), None))
    }

    fn persistence_of_model(
        &self,
        model: Model<B>,
        query: &PersistenceQuery,
        remarks: &mut Remarks,
    ) -> Result<FoundPersistence<B>> {
        let labels = model.vertex_labels().cloned();
        let complex = model.complex();
        let Some(name) = &query.field else {
            if let Some(points) = complex.points().filter(|_| complex.dimension() == 0) {
                self.check_for_cliques(query, true)?;
                let persistence = query.plain(Filtration::of_points_in(points, B::default()))?;
                return Ok(FoundPersistence::new(persistence, labels, None));
            }
            let fields = Vec::from_iter(model.fields_and_labels()?.descriptions());
            return Err(Error::invalid(match &fields[..] {
                [] => "persistence needs values, and the file has no field".into(),
                _ => format!("choose the values with --field; the file has {}", fields.join(", ")),
            }));
        };
        let field = model.field(name)?;
        if field.components() != 1 || field.corners().is_some() {
            return Err(Error::invalid(format!(
                "persistence needs one value for each cell, which the field `{name}` does not have"
            )));
        }
        let p = field.dimension();
        let mut values = field.to_f64()?;
        if let Some(cells) = field.cells() {
            let mut all = arrays::filled(f64::NAN, complex.count(p))?;
            cells.zip(values.iter()).for_each(|(cell, &value)| all[cell] = value);
            values = all.into();
        }
        let in_field = |error: Error| match error.kind() {
            ErrorKind::Cell => Error::invalid(format!("field `{name}`: {error}")),
            _ => error,
        };
        if p == 1 && complex.dimension() == 1 {
            self.check_for_cliques(query, false)?;
            let filtration = Filtration::of_graph(&self.graph_of(&model)?, &values)?
                .directed(self.is_directed())
                .vertex_values(query.vertices(
                    (complex.count(0), labels.as_ref()),
                    Some(&values),
                    remarks,
                )?);
            Stage::Persistence.enter();
            let persistence = filtration.persistence(&query.options).map_err(in_field)?;
            return Ok(FoundPersistence::new(persistence, labels, None));
        }
        let model = self.fill(model)?;
        let persistence =
            query.plain(Filtration::of_field(model.complex(), p, &values)).map_err(in_field)?;
        Ok(FoundPersistence::new(persistence, labels, Some(model)))
    }
}
