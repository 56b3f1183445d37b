//! The homology groups of some files, and their generators.

use std::path::Path;

use serde_json::{Map, Value, json};

use super::request::Files;
use crate::homology::Generator;
use crate::io::{self, Model, WriteOptions, Written};
use crate::report::json::{order, set};
use crate::report::{Groups, Report};
use crate::{Backend, CellSet, GraphBlas, Homology, HomologyOptions, Result, Stage};

/// What [`Files::homology`] is to find. The default is the groups of the whole, over the integers.
#[derive(Clone, Debug, Default)]
#[must_use]
#[non_exhaustive]
pub struct HomologyQuery {
    pub(crate) options: HomologyOptions,
    pub(crate) relative_to_boundary: bool,
    pub(crate) relative_to_regions: Vec<String>,
    pub(crate) generators: Option<Vec<usize>>,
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
    /// The complex, with its labels.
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
        let model = self.model(&mut remarks)?;
        Stage::Homology.enter();
        let complex = model.complex();
        let options = query.options_for(&model)?;
        let (homology, generators) = match &query.generators {
            None => (complex.homology_with(&options)?, None),
            Some(dimensions) => {
                let basis = complex.homology_basis(&options)?;
                let mut generators = Vec::new();
                for p in 0..=complex.dimension() {
                    if dimensions.is_empty() || dimensions.contains(&p) {
                        generators.extend(basis.generators(p)?);
                    }
                }
                (basis.homology().clone(), Some(generators))
            }
        };
        let report = remarks.in_report(Report::of_homology(complex.counts(), homology));
        Ok(FoundHomology { model, report, generators })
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
        Ok(generator.vertices(self.model.complex())?.into_iter().map(label).collect())
    }

    /// The keys of the report, and `generators` if they were asked for.
    pub fn to_json(&self) -> Result<Map<String, Value>> {
        let mut object = self.report.to_json();
        if let Some(generators) = &self.generators {
            let described = generators.iter().map(|generator| self.describe(generator));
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

    fn describe(&self, generator: &Generator<B>) -> Result<Value> {
        let (cells, coefficients): (Vec<usize>, Vec<i64>) = generator.cycle.iter().unzip();
        Ok(json!({
            "dimension": generator.cycle.dimension(),
            "order": generator.order.as_ref().map(order),
            "cells": cells,
            "coefficients": coefficients,
            "vertices": self.vertex_labels(generator)?,
        }))
    }
}
