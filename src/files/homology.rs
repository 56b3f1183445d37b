//! The homology groups of some files, and their generators.

use std::path::Path;

use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::{Map, Value, json};

use super::outcome::Remarks;
use super::request::Files;
use crate::graph::CliqueOptions;
use crate::graph::edges::EdgeList;
use crate::graph::low_faces::LowFaces;
use crate::homology::Generator;
use crate::io::{self, Model, WriteOptions, Written};
use crate::primitives::{TryCollect, TryGrow};
use crate::report::json::{order, set};
use crate::report::{Groups, Report};
use crate::{Backend, CellSet, Complex, GraphBlas, Homology, HomologyOptions, Result, Stage};

/// What [`Files::homology`] is to find. The default is the groups of the whole, over the integers.
#[derive(Clone, Debug, Default)]
#[must_use]
#[non_exhaustive]
pub struct HomologyQuery {
    pub(crate) options: HomologyOptions,
    pub(crate) relative_to_boundary: bool,
    pub(crate) relative_to_regions: Vec<String>,
    pub(crate) generators: Option<Vec<usize>>,
    spare_cells: bool,
}

impl HomologyQuery {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// The coefficients, and the treatment of cells with holes.
    pub fn options(self, options: HomologyOptions) -> Self {
        Self { options, ..self }
    }

    /// Gives the homology relative to the boundary.
    pub fn relative_to_boundary(self, relative_to_boundary: bool) -> Self {
        Self { relative_to_boundary, ..self }
    }

    /// Gives the homology relative to the cells with these labels, written as for [`Files::regions`].
    pub fn relative_to_regions(self, labels: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { relative_to_regions: labels.into_iter().map(Into::into).collect(), ..self }
    }

    /// Also finds the generators of these dimensions, or of all if none is given.
    pub fn generators(self, dimensions: impl IntoIterator<Item = usize>) -> Self {
        Self { generators: Some(dimensions.into_iter().collect()), ..self }
    }

    /// Builds no cell of a clique complex that the answer can do without, as the
    /// program does. [`FoundHomology::model`] then has only as much as the generators need.
    /// [`HomologyOptions::max_dimension`] implies it, also for the faces of a facet list.
    pub fn spare_cells(self, spare_cells: bool) -> Self {
        Self { spare_cells, ..self }
    }

    fn is_relative(&self) -> bool {
        self.relative_to_boundary
            || !self.relative_to_regions.is_empty()
            || self.options.is_relative()
    }

    /// The dimensions of these groups whose generators are wanted.
    fn wanted(&self, homology: &Homology) -> Vec<usize> {
        let asked = |p: &usize| {
            self.generators.as_ref().is_some_and(|own| own.is_empty() || own.contains(p))
        };
        (0..homology.betti().len()).filter(asked).collect()
    }

    pub(crate) fn options_for<B: Backend>(&self, model: &Model<B>) -> Result<HomologyOptions> {
        let complex = model.complex();
        let mut subcomplex = CellSet::default();
        if self.relative_to_boundary && complex.dimension() > 0 {
            subcomplex = subcomplex.with(complex.dimension() - 1, complex.facets()?.boundary);
        }
        for label in &self.relative_to_regions {
            let region = model.region(label)?;
            for p in 0..=complex.dimension() {
                subcomplex = subcomplex.with(p, region.cells(p).iter().copied());
            }
        }
        let options = self.options.clone();
        Ok(if subcomplex.is_empty() { options } else { options.relative_to(subcomplex) })
    }
}

/// What [`Files::homology`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FoundHomology<B: Backend = GraphBlas> {
    /// The complex, with its labels; but see [`HomologyQuery::spare_cells`].
    pub model: Model<B>,
    /// The counts of its cells, and the groups.
    pub report: Report,
    /// The generators by ascending dimension, if they were asked for.
    pub generators: Option<Vec<Generator<B>>>,
}

impl<B: Backend> Files<B> {
    /// The groups, and generators if the query asks for them. It costs
    /// [`Complex::homology_with`](crate::Complex::homology_with) and those generators.
    pub fn homology(&self, query: &HomologyQuery) -> Result<FoundHomology<B>> {
        let mut remarks = self.remarks();
        let spare =
            (query.spare_cells || query.options.max_dimension.is_some()) && !query.is_relative();
        if spare && let Some((dimension, cliques)) = self.clique_request() {
            return self.clique_homology(dimension, &cliques, query, remarks);
        }
        let mut files = self.clone();
        let top = query.options.max_dimension.filter(|_| spare);
        let whole_skeleton = query.generators.is_some();
        files.read.low_faces = top.map(|top| LowFaces { top, whole_skeleton });
        let model = files.model(&mut remarks)?;
        Stage::Homology.enter();
        let complex = model.complex();
        let options = query.options_for(&model)?;
        let (homology, generators) = match &query.generators {
            None => (complex.homology_with(&options)?, None),
            Some(_) => {
                let basis = complex.homology_basis(&options)?;
                let mut generators = Vec::new();
                for p in query.wanted(basis.homology()) {
                    generators.try_extend(basis.generators(p)?)?;
                }
                (basis.homology().clone(), Some(generators))
            }
        };
        // Of a facet list only a part may have been built.
        let is_part = model.vertex_labels().is_some() && top.is_some();
        let counts = if is_part { Vec::new() } else { complex.counts() };
        let report = remarks.in_report(Report::of_homology(counts, homology));
        Ok(FoundHomology { model, report, generators })
    }

    fn clique_homology(
        &self,
        dimension: usize,
        cliques: &CliqueOptions,
        query: &HomologyQuery,
        mut remarks: Remarks,
    ) -> Result<FoundHomology<B>> {
        let groups = |edges: EdgeList| -> Result<_> {
            Stage::Homology.enter();
            let (homology, counts) = edges.homology(dimension, cliques, &query.options)?;
            Ok((homology, counts.and_then(|counts| counts.narrow().ok()).unwrap_or_default()))
        };
        if query.generators.is_none() {
            let (homology, counts) = groups(self.edge_list(&mut remarks)?)?;
            let model = Model::new(Complex::from_coboundaries_in(0, Vec::new(), B::default())?);
            let report = remarks.in_report(Report::of_homology(counts, homology));
            return Ok(FoundHomology { model, report, generators: None });
        }
        let model = self.unfilled_model(&mut remarks)?;
        let graph = self.graph_of(&model)?;
        let (homology, counts) = groups(graph.edge_list(cliques.directed)?)?;
        let (skeleton, generators) =
            graph.clique_generators(dimension, cliques, &homology, &query.wanted(&homology))?;
        let report = remarks.in_report(Report::of_homology(counts, homology));
        Ok(FoundHomology {
            model: Self::labelled_like(&model, skeleton)?,
            report,
            generators: Some(generators),
        })
    }
}

impl Report {
    pub(crate) fn of_homology(cells: Vec<usize>, homology: Homology) -> Self {
        Self { homology: Some(Groups::Found(homology)), ..Self::of_counts(cells) }
    }
}

impl<B: Backend> FoundHomology<B> {
    /// The file's labels, or else the numbers, of the [vertices](Generator::vertices) of a generator.
    pub fn vertex_labels(&self, generator: &Generator<B>) -> Result<Vec<String>> {
        let labels = self.model.vertex_labels();
        let label = |vertex: usize| match labels.and_then(|labels| labels.get(vertex)) {
            Some(label) => label.into(),
            None => vertex.to_string(),
        };
        generator.vertices(self.model.complex())?.into_iter().map(label).try_vec()
    }

    /// The keys of the report, and `generators` if they were asked for.
    pub fn to_json(&self) -> Result<Map<String, Value>> {
        let mut object = self.report.to_json();
        if let Some(generators) = &self.generators {
            let described = generators.iter().map(|generator| Ok(json!(self.describe(generator)?)));
            set(&mut object, "generators", described.collect::<Result<Vec<_>>>()?);
        }
        Ok(object)
    }

    /// Writes a labelled cycle for each generator, as [`Model::of_generators`] gives them.
    pub fn write(&self, output: impl AsRef<Path>, options: &WriteOptions) -> Result<Written> {
        Stage::Write.enter();
        let generators = self.generators.as_deref().unwrap_or_default();
        io::write_with(output, self.model.of_generators(generators)?, options)
    }

    pub(crate) fn describe(&self, generator: &Generator<B>) -> Result<DescribedGenerator> {
        Ok(DescribedGenerator {
            dimension: generator.cycle.dimension(),
            order: generator.order.as_ref().map(order),
            cells: generator.cycle.iter().map(|term| term.0).try_vec()?,
            coefficients: generator.cycle.iter().map(|term| term.1).try_vec()?,
            vertices: self.vertex_labels(generator)?,
        })
    }
}

/// An item of the key `generators`.
pub(crate) struct DescribedGenerator {
    dimension: usize,
    order: Option<Value>,
    cells: Vec<usize>,
    coefficients: Vec<i64>,
    vertices: Vec<String>,
}

impl Serialize for DescribedGenerator {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut object = serializer.serialize_map(Some(5))?;
        object.serialize_entry("dimension", &self.dimension)?;
        object.serialize_entry("order", &self.order)?;
        object.serialize_entry("cells", &self.cells)?;
        object.serialize_entry("coefficients", &self.coefficients)?;
        object.serialize_entry("vertices", &self.vertices)?;
        object.end()
    }
}
