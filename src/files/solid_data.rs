//! The labels and fields of the solids, on the surface of a result.

use crate::arrangement::{Formula, Source, Surface};
use crate::io::{CornerSample, FaceData, Model, Region, Regions};
use crate::primitives::{TryCollect, TryGrow};
use crate::{Backend, Result};

/// The array that says which solid each face comes from.
const SOURCES: &str = "source_solid";

pub(super) struct SolidData<B: Backend> {
    /// That of all solids side by side, if any has some.
    all: Option<FaceData<B>>,
    /// Where the vertices and the faces of each solid start there, and where the last end.
    starts: Vec<[usize; 2]>,
    labels_sources: bool,
}

impl<B: Backend> SolidData<B> {
    pub fn new(models: Vec<Model<B>>, labels_sources: bool) -> Result<Self> {
        let mut starts = vec![[0; 2]];
        for (solid, model) in models.iter().enumerate() {
            let [vertices, faces] = starts[solid];
            starts.push([vertices + model.complex().count(0), faces + model.complex().count(2)]);
        }
        let mut all = None;
        if models.iter().any(Model::has_data) {
            all = Some(FaceData::new(Model::side_by_side(&models)?, Some(SOURCES))?);
        }
        Ok(Self { all, starts, labels_sources })
    }

    /// For each solid, the kinds of its faces.
    pub fn kinds(&self) -> Result<Vec<Vec<Option<u32>>>> {
        let Some(all) = &self.all else { return Ok(Vec::new()) };
        let kinds = all.kinds()?;
        self.starts
            .windows(2)
            .map(|it| kinds[it[0][1]..it[1][1]].iter().copied().try_vec())
            .collect()
    }

    /// The complex of a surface, with its data.
    pub fn model(&self, surface: &Surface) -> Result<Model<B>> {
        let complex = surface.complex_in(B::default())?;
        let model = match &self.all {
            None => Model::new(complex),
            Some(all) => {
                let parent = |it: Source| (self.starts[it.input][1] + it.cell, it.sign as i8);
                let parents = surface.sources().map(|source| source.map(parent)).try_vec()?;
                all.on_faces(complex, &parents, &self.samples(all, surface)?)?
            }
        };
        if !self.labels_sources {
            return Ok(model);
        }
        with_sources(model, 2, self.starts.len() - 1, surface.inputs())
    }

    fn samples(&self, all: &FaceData<B>, surface: &Surface) -> Result<Vec<CornerSample>> {
        if !all.interpolates() {
            return Ok(Vec::new());
        }
        let samples = surface.corner_sources()?.into_iter().map(|source| {
            let [first_vertex, first_face] = self.starts[source.input];
            let face = first_face + source.face;
            let vertices =
                source.vertices.map(|it| all.own_vertex(face, first_vertex + it as usize));
            CornerSample { corner: source.corner, face, vertices, weights: source.weights }
        });
        samples.try_vec()
    }
}

/// Labels the cells of a dimension with their `sources`, from 1. Those past the `solids` are planes.
pub(super) fn with_sources<B: Backend>(
    model: Model<B>,
    dimension: usize,
    solids: usize,
    sources: impl Iterator<Item = usize>,
) -> Result<Model<B>> {
    let mut cells = vec![Vec::new(); solids + 1];
    for (cell, source) in sources.enumerate() {
        cells[source.min(solids)].try_push(cell)?;
    }
    let regions = cells.into_iter().enumerate().map(|(solid, cells)| {
        let name = if solid < solids { Formula::name(solid) } else { "plane".into() };
        Region::new(dimension, solid as i64 + 1, cells).named(name).in_array(SOURCES)
    });
    let regions = Regions::new(model.regions().iter().chain(regions))?;
    model.with_regions(regions)
}
