//! From files to one distributed complex.

use std::path::Path;

use super::build::Share;
use super::complex::DistributedComplex;
use super::examples::{FileLabels, VertexLabels};
use super::messages::Ranks;
use super::read::DistributedContents;
use crate::field::distinct;
use crate::files::{Files, Remarks, SelectedVoxels};
use crate::{Backend, Error, Result, Stage};

/// Whether the serial numbers and the signs of the cells must be those of one process.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Numbering {
    Any,
    Serial,
}

/// A complex, and how its files name its vertices.
pub(super) struct Loaded<B: Backend> {
    pub complex: DistributedComplex<B>,
    pub labels: VertexLabels,
    /// On rank 0, the names of the fields and arrays of labels, which the ranks do not hold.
    pub left_out: Vec<String>,
}

impl<B: Backend> Files<B> {
    pub(super) fn spread(
        &self,
        ranks: &Ranks,
        numbering: Numbering,
        remarks: &mut Remarks,
    ) -> Result<Loaded<B>> {
        if self.needs_one_reader(ranks)? {
            return self.scatter_from_one_reader(ranks, remarks);
        }
        self.check_image_options(|path| self.is_image_file(path))?;
        let mut parts = Vec::new();
        for path in &self.paths {
            parts.push(self.spread_file(ranks, path, remarks)?);
        }
        let is_renumbered = parts.len() > 1 || self.weld.is_some() || self.cliques.is_some();
        // Any report names a cell that is not valid or has a hole.
        let may_name_cells = parts.iter().any(|part| {
            let guarantees = part.complex.local.guarantees();
            !guarantees.valid || !guarantees.balls
        });
        if is_renumbered && (numbering == Numbering::Serial || ranks.any(may_name_cells)?) {
            let settle =
                |part: Loaded<B>| Ok(Loaded { complex: part.complex.settle_order()?, ..part });
            parts = parts.into_iter().map(settle).collect::<Result<_>>()?;
        }
        let Loaded { mut complex, labels, left_out } = Loaded::side_by_side(ranks, parts)?;
        if let Some(tolerance) = self.weld {
            Stage::Near.enter();
            let classes = complex.classes(tolerance)?;
            Stage::Congruence.enter();
            let weld = complex.weld_classes(&classes)?;
            remarks.welded(&weld.merged, &weld.dropped, weld.widest, &weld.warnings);
            complex = weld.complex;
        }
        if let Some((dimension, options)) = self.clique_request() {
            Stage::Build.enter();
            complex = complex.cliques(dimension, &options)?;
        }
        Ok(Loaded { complex, labels, left_out })
    }

    fn scatter_from_one_reader(&self, ranks: &Ranks, remarks: &mut Remarks) -> Result<Loaded<B>> {
        let whole = (ranks.rank() == 0).then(|| self.model(remarks)).transpose()?;
        Stage::Build.enter();
        let table = whole.as_ref().and_then(|model| model.vertex_labels());
        let labels = VertexLabels::of_rank_zero(ranks, table)?;
        let complex = DistributedComplex::scatter(ranks, whole.as_ref().map(|it| it.complex()))?;
        let data = whole.map(|model| model.fields_and_labels()).transpose()?;
        Ok(Loaded {
            complex,
            labels,
            left_out: data.map_or(Vec::new(), |data| data.descriptions()),
        })
    }

    fn spread_file(&self, ranks: &Ranks, path: &Path, remarks: &mut Remarks) -> Result<Loaded<B>> {
        if ranks.any(self.is_image_file(path))? {
            let voxels = unsmoothed(self.open_image(path)?)?;
            let share = voxels.in_stage(Stage::Build, || {
                Share::of_image(ranks, &voxels.image, &voxels.selection)
            })?;
            let complex = share.balance()?.build_in(B::default())?;
            voxels.warn_if_empty(complex.counts()[0] == 0, remarks);
            return Ok(Loaded { complex, labels: VertexLabels::default(), left_out: Vec::new() });
        }
        Stage::Read.enter();
        let mut contents = DistributedContents::read(ranks, path, &self.read_options_in_force()?)?;
        if contents.is_soup() && self.weld.is_none() {
            Stage::Near.enter();
            contents = contents.merge_equal_vertices()?;
        }
        Stage::Build.enter();
        let model = contents.build_in(B::default())?;
        remarks.warn_of_losses(path, model.dropped, &model.warnings);
        Ok(Loaded { complex: model.complex, labels: model.labels, left_out: model.left_out })
    }

    /// The selected voxels, if the input is one image that each rank can read its slab of.
    pub(super) fn voxels_on(&self, ranks: &Ranks) -> Result<Option<SelectedVoxels>> {
        if self.needs_one_reader(ranks)? || self.paths.iter().any(|path| path == "-") {
            return Ok(None);
        }
        self.voxels()?.map(unsmoothed).transpose()
    }

    /// Only rank 0 keeps labels, and only it gets standard input.
    fn needs_one_reader(&self, ranks: &Ranks) -> Result<bool> {
        let piped_image =
            ranks.rank() == 0 && self.paths.iter().any(|path| path == "-" && self.is_image(path));
        // That reader refuses an image with directions.
        let directed_image =
            self.is_directed() && self.paths.iter().any(|path| self.is_image_file(path));
        Ok(ranks.any(piped_image || directed_image)? || !self.regions.is_empty())
    }

    fn is_image_file(&self, path: &Path) -> bool {
        path != "-" && self.is_image(path)
    }
}

impl<B: Backend> Loaded<B> {
    /// Names the data that an answer lacks.
    pub fn warn_of_left_out(&self, remarks: &mut Remarks) {
        if !self.left_out.is_empty() {
            let names = distinct(self.left_out.iter().cloned()).join(", ");
            remarks.warn(format!("--distributed carries no fields or labels; left out: {names}"));
        }
    }

    /// If any part has labels, the vertices of the others go by their numbers in their own file.
    fn side_by_side(ranks: &Ranks, parts: Vec<Self>) -> Result<Self> {
        let has_labels = parts.iter().any(|part| !part.labels.files.is_empty());
        let mut all = VertexLabels::default();
        let mut complexes = Vec::new();
        let mut first_id = 0_u64;
        let mut all_left_out = Vec::new();
        for Self { mut complex, mut labels, left_out } in parts {
            all_left_out.extend(left_out);
            if has_labels {
                if labels.files.is_empty() {
                    complex.numberings[0].places = complex.serial_numbers(0)?;
                }
                let table = labels.files.pop().and_then(|file| file.table);
                all.files.push(FileLabels { first_id, table });
                first_id = first_id.saturating_add(complex.span_of_places(0)?);
            }
            complexes.push(complex);
        }
        let complex = DistributedComplex::side_by_side(ranks, complexes)?;
        Ok(Self { complex, labels: all, left_out: all_left_out })
    }
}

fn unsmoothed(voxels: SelectedVoxels) -> Result<SelectedVoxels> {
    match voxels.smooth {
        Some(_) => Err(Error::unsupported("--smooth does not work with --distributed")),
        None => Ok(voxels),
    }
}
