//! The calls on [`Files`] that all ranks make together.

use std::path::Path;

use super::complex::DistributedComplex;
use super::ranks::Ranks;
use super::read::DistributedContents;
use super::share::Share;
use super::slabs::{ImageBoundary, image_summary};
use crate::files::{
    BoundaryFile, ExportOptions, Exported, Files, MatrixFile, Operator, Outcome, Remarks,
    SelectedVoxels, voxel_surface_options,
};
use crate::io::WriteOptions;
use crate::{Backend, Error, Report, ReportOptions, Result, Stage};

/// Whether the serial numbers and the signs of the cells must be those of one process.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Numbering {
    Any,
    Serial,
}

const NOT_VALID: &str = "the complex is not valid: the boundary of some cell does not close";

impl<B: Backend> Files<B> {
    /// The complex of [`load`](Self::load), spread over the ranks and without labels. All ranks must
    /// see the files, and only rank 0 is sure to get every warning.
    pub fn load_on(&self, ranks: &Ranks) -> Result<Outcome<DistributedComplex<B>>> {
        ranks.together(|| {
            let mut remarks = self.remarks();
            let complex = self.spread(ranks, Numbering::Serial, &mut remarks)?;
            Ok(remarks.with(complex))
        })
    }

    /// [`report_with`](Self::report_with), as [`DistributedComplex::report_with`] gives it.
    pub fn report_on(&self, ranks: &Ranks, options: &ReportOptions) -> Result<Report> {
        ranks.together(|| {
            let mut remarks = self.remarks();
            let report = match self.voxels_on(ranks)? {
                Some(voxels) => voxels.report(
                    |image, selection| image_summary(ranks, image, selection),
                    options,
                    &mut remarks,
                )?,
                None => {
                    let complex = self.spread(ranks, Numbering::Any, &mut remarks)?;
                    complex.report_with(&self.fitted(options))?
                }
            };
            Ok(remarks.in_report(report))
        })
    }

    /// The counts of the cells, and the groups over the integers, as in [`homology`](Self::homology).
    pub fn homology_on(&self, ranks: &Ranks) -> Result<Report> {
        ranks.together(|| {
            let mut remarks = self.remarks();
            let complex = self.spread(ranks, Numbering::Any, &mut remarks)?;
            Stage::Homology.enter();
            let report = match complex.homology()? {
                Some(homology) => Report::of_homology(complex.sizes(), homology),
                None => Report::of_counts(complex.sizes()),
            };
            Ok(remarks.in_report(report))
        })
    }

    /// [`write_boundary`](Self::write_boundary) without labels, as [`DistributedComplex::write`] does it.
    pub fn write_boundary_on(
        &self,
        ranks: &Ranks,
        output: impl AsRef<Path>,
        options: &WriteOptions,
    ) -> Result<Outcome<BoundaryFile>> {
        ranks.together(|| {
            let format = self.check_output(&output, options)?;
            let mut remarks = self.remarks();
            if let Some(voxels) = self.voxels_on(ranks)? {
                let surface = voxels.in_stage(Stage::Surface, || {
                    ImageBoundary::new(ranks, &voxels.image, &voxels.selection)
                })?;
                let facets = surface.count() as usize;
                voxels.warn_if_empty(facets == 0, &mut remarks);
                Stage::Write.enter();
                let written = surface.write(output, &voxel_surface_options(format, options))?;
                let dimension = voxels.image.dimension() - 1;
                return Ok(remarks.with(BoundaryFile { dimension, facets, written }));
            }

            let complex = self.spread(ranks, Numbering::Any, &mut remarks)?;
            Stage::Check.enter();
            if !complex.is_valid()? {
                return Err(Error::invalid(NOT_VALID));
            }
            Stage::Surface.enter();
            let boundary = complex.boundary_complex()?;
            remarks.warn_of_orientation(boundary.coherent, Some(true));
            let dimension = complex.dimension().saturating_sub(1);
            drop(complex);
            let facets = boundary.complex.sizes().get(dimension).copied().unwrap_or(0);
            Stage::Write.enter();
            let written = boundary.complex.write(output, options)?;
            Ok(remarks.with(BoundaryFile { dimension, facets, written }))
        })
    }

    /// [`export`](Self::export) with its default options, as [`DistributedComplex::write_boundaries`]
    /// does it. Other operators, and `.npz`, are refused.
    pub fn export_on(
        &self,
        ranks: &Ranks,
        folder: impl AsRef<Path>,
        options: &ExportOptions,
    ) -> Result<Outcome<Exported>> {
        ranks.together(|| {
            if options.npz || options.operators.iter().any(|it| *it != Operator::default()) {
                return Err(Error::unsupported(
                    "with --distributed, export writes the boundary matrices as Matrix Market, and takes neither --npz nor --operator",
                ));
            }
            let mut remarks = self.remarks();
            let complex = self.spread(ranks, Numbering::Serial, &mut remarks)?;
            let cells = complex.sizes();
            let mut files = Vec::new();
            for (p, path) in (1..).zip(complex.boundary_paths(folder.as_ref())) {
                self.protect(&path)?;
                let entries = complex.entry_count(p)? as usize;
                files.push(MatrixFile { path, shape: (cells[p - 1], cells[p]), entries });
            }
            Stage::Check.enter();
            let invalidity = (!complex.is_valid()?).then(|| NOT_VALID.into());
            Stage::Write.enter();
            complex.write_boundaries(&folder)?;
            Ok(Exported { cells, files, invalidity }.with(remarks))
        })
    }

    fn spread(
        &self,
        ranks: &Ranks,
        numbering: Numbering,
        remarks: &mut Remarks,
    ) -> Result<DistributedComplex<B>> {
        if self.needs_one_reader(ranks)? {
            let whole = (ranks.rank() == 0).then(|| self.model(remarks)).transpose()?;
            Stage::Build.enter();
            return DistributedComplex::scatter(ranks, whole.as_ref().map(|model| model.complex()));
        }
        self.check_image_options(|path| self.is_image_file(path))?;
        let renumbered = self.paths.len() > 1 || self.weld.is_some() || self.cliques.is_some();
        let settle = renumbered && numbering == Numbering::Serial;
        let mut parts = Vec::new();
        for path in &self.paths {
            let part = self.spread_file(ranks, path, remarks)?;
            parts.push(if settle { part.settle_order()? } else { part });
        }
        let mut complex = DistributedComplex::side_by_side(ranks, parts)?;
        if let Some(tolerance) = self.weld {
            Stage::Near.enter();
            let classes = complex.classes(tolerance)?;
            Stage::Congruence.enter();
            let weld = complex.weld_classes(&classes)?;
            remarks.welded(&weld.merged, &weld.dropped, weld.widest, &weld.warnings);
            complex = weld.complex;
        }
        let Some((dimension, options)) = &self.cliques else { return Ok(complex) };
        Stage::Build.enter();
        complex.cliques(*dimension, options)
    }

    fn spread_file(
        &self,
        ranks: &Ranks,
        path: &Path,
        remarks: &mut Remarks,
    ) -> Result<DistributedComplex<B>> {
        if ranks.any(self.is_image_file(path))? {
            let voxels = unsmoothed(self.open_image(path)?)?;
            let share = voxels.in_stage(Stage::Build, || {
                Share::of_image(ranks, &voxels.image, &voxels.selection)
            })?;
            let complex = share.balance()?.build_in(B::default())?;
            voxels.warn_if_empty(complex.counts()[0] == 0, remarks);
            return Ok(complex);
        }
        Stage::Read.enter();
        let mut contents = DistributedContents::read(ranks, path, &self.read)?;
        if contents.is_soup() && self.weld.is_none() {
            Stage::Near.enter();
            contents = contents.merge_equal_vertices()?;
        }
        Stage::Build.enter();
        let model = contents.build_in(B::default())?;
        remarks.warn_of_losses(path, model.dropped, &model.warnings);
        Ok(model.complex)
    }

    /// The selected voxels, if the input is one image that each rank can read its slab of.
    fn voxels_on(&self, ranks: &Ranks) -> Result<Option<SelectedVoxels>> {
        if self.needs_one_reader(ranks)? || self.paths.iter().any(|path| path == "-") {
            return Ok(None);
        }
        self.voxels()?.map(unsmoothed).transpose()
    }

    /// Only rank 0 keeps labels, and only it gets standard input.
    fn needs_one_reader(&self, ranks: &Ranks) -> Result<bool> {
        let piped_image =
            ranks.rank() == 0 && self.paths.iter().any(|path| path == "-" && self.is_image(path));
        Ok(ranks.any(piped_image)? || !self.regions.is_empty())
    }

    fn is_image_file(&self, path: &Path) -> bool {
        path != "-" && self.is_image(path)
    }
}

fn unsmoothed(voxels: SelectedVoxels) -> Result<SelectedVoxels> {
    match voxels.smooth {
        Some(_) => Err(Error::unsupported("--smooth does not work with --distributed")),
        None => Ok(voxels),
    }
}
