//! From files to one model.

use std::path::Path;

use super::outcome::{Outcome, Remarks};
use super::request::Files;
use crate::io::{Contents, Model, ReadOptions};
use crate::{Backend, Complex, Error, Graph, Result, Stage, congruence};

impl<B: Backend> Files<B> {
    /// The complex of all files, with their labels. Nearly linear in their size, but for cliques.
    pub fn load(&self) -> Result<Outcome<Model<B>>> {
        let mut remarks = self.remarks();
        let model = self.model(&mut remarks)?;
        Ok(remarks.with(model))
    }

    pub(crate) fn model(&self, remarks: &mut Remarks) -> Result<Model<B>> {
        // The images are looked for before they are read, which uses up standard input.
        self.check_image_options(|path| self.is_image(path))?;
        self.read_options_in_force()?;
        let mut parts = self.models.clone();
        for path in &self.paths {
            parts.push(if self.is_image(path) {
                self.build_image(path, remarks)?
            } else {
                let mut contents = self.contents(path)?;
                if let ([_], true, Some(tolerance), Some(points)) =
                    (&self.paths[..], contents.is_soup(), self.weld, contents.points())
                {
                    // The separate triangles of one file need no complex of their own.
                    Stage::Near.enter();
                    let classes = congruence::classes(points, tolerance)?;
                    Stage::Congruence.enter();
                    let (model, weld) = contents.weld_soup(&classes, self.merge)?;
                    remarks.warn_of_losses(path, model.dropped(), model.warnings());
                    remarks.welded(&weld.merged, &weld.dropped, weld.widest, &weld.warnings);
                    drop((classes, weld));
                    return self.select_and_fill(model);
                }
                if self.paths.len() == 1
                    && self.weld.is_none()
                    && self.cliques.is_none()
                    && !self.regions.is_empty()
                {
                    Stage::Build.enter();
                    if contents.narrow_to::<B>(&self.regions)? {
                        return build(path, contents, remarks);
                    }
                }
                build(path, contents, remarks)?
            });
        }
        let model = Model::side_by_side(&parts)?;
        drop(parts);
        self.refine(model, remarks)
    }

    pub(super) fn build_image(&self, path: &Path, remarks: &mut Remarks) -> Result<Model<B>> {
        if self.is_directed() {
            return Err(Error::invalid("--directed needs a graph, not an image").in_file(path));
        }
        let (points, cells) = self.open_image(path)?.cells(remarks)?;
        Complex::from_cells_in(points, &cells, B::default()).map(Model::new)
    }

    /// The options for a mesh or a graph, with directions if any option asks for them.
    pub(crate) fn read_options_in_force(&self) -> Result<ReadOptions> {
        let mut options = self.read.clone();
        options.directed = self.is_directed();
        if options.directed && self.weld.is_some() {
            return Err(Error::invalid(
                "--weld would merge opposite edges, so it does not go with --directed",
            ));
        }
        Ok(options)
    }

    /// The points and cells of a mesh or a graph.
    pub(super) fn contents(&self, path: &Path) -> Result<Contents> {
        Stage::Read.enter();
        let options = self.read_options_in_force()?;
        let contents = match &self.listed {
            Some(listed) => Contents::clone(listed).directed(options.directed),
            None => Contents::read(path, &options)?,
        };
        if !contents.is_soup() || self.weld.is_some() {
            return Ok(contents);
        }
        Stage::Near.enter();
        contents.merge_equal_vertices()
    }

    /// Welds, keeps the regions and fills in cliques, as far as that was asked for.
    pub(super) fn refine(&self, mut model: Model<B>, remarks: &mut Remarks) -> Result<Model<B>> {
        if let Some(tolerance) = self.weld {
            let fields = model.fields().clone().with_merge(self.merge);
            model = weld(&model.with_fields(fields)?, tolerance, remarks)?;
        }
        self.select_and_fill(model)
    }

    /// Keeps the regions and fills in cliques, as far as that was asked for.
    fn select_and_fill(&self, mut model: Model<B>) -> Result<Model<B>> {
        if !self.regions.is_empty() {
            Stage::Build.enter();
            model = model.select(&self.regions)?;
        }
        self.fill(model)
    }

    /// The graph whose cliques are to be filled in.
    pub(super) fn graph_of(&self, model: &Model<B>) -> Result<Graph<B>> {
        let given = model.complex().dimension();
        if given > 1 {
            let cause = format!("--cliques needs a graph, but this complex has dimension {given}");
            return Err(Error::invalid(cause));
        }
        Graph::from_complex(model.complex())
    }

    /// Fills in cliques, if that was asked for.
    pub(super) fn fill(&self, model: Model<B>) -> Result<Model<B>> {
        let Some((dimension, options)) = self.clique_request() else { return Ok(model) };
        Stage::Build.enter();
        Self::labelled_like(&model, self.graph_of(&model)?.cliques(dimension, &options)?)
    }

    /// The labels and fields of a model on a complex that has all its cells, such as that of its cliques.
    pub(super) fn labelled_like(model: &Model<B>, filled: Complex<B>) -> Result<Model<B>> {
        let filled = Model::new(filled)
            .with_regions(model.regions().clone())?
            .with_fields(model.fields().clone())?;
        match model.vertex_labels() {
            Some(labels) => filled.with_vertex_labels(labels.clone()),
            None => Ok(filled),
        }
    }
}

/// The complex of one file. What it lost on the way becomes warnings.
pub(super) fn build<B: Backend>(
    path: &Path,
    contents: Contents,
    remarks: &mut Remarks,
) -> Result<Model<B>> {
    Stage::Build.enter();
    let model = contents.build_in(B::default())?;
    remarks.warn_of_losses(path, model.dropped(), model.warnings());
    Ok(model)
}

/// The labels follow their cells.
fn weld<B: Backend>(model: &Model<B>, tolerance: f64, remarks: &mut Remarks) -> Result<Model<B>> {
    let complex = model.complex();
    let weld = match complex.points() {
        Some(points) => {
            Stage::Near.enter();
            let classes = congruence::classes(points, tolerance)?;
            Stage::Congruence.enter();
            complex.weld_classes(&classes)?
        }
        None => complex.weld(tolerance)?,
    };
    remarks.welded(&weld.merged, &weld.dropped, weld.widest, &weld.warnings);
    model.carry(weld.complex, &weld.map)
}
