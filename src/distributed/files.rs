//! The calls on [`Files`] that all ranks make together.

use std::path::Path;

use super::build::Share;
use super::complex::DistributedComplex;
use super::image::{ImageBoundary, image_summary};
use super::load::{Loaded, Numbering};
use super::messages::Ranks;
use crate::files::{
    BoundaryFile, ExportOptions, Exported, Files, HomologyQuery, MatrixFile, Operator, Outcome,
    Remarks, VERTEX_LABELS, voxel_surface_options,
};
use crate::io::{Format, WriteOptions};
use crate::report::Detail;
use crate::{Backend, Error, Points, Report, ReportOptions, Result, Stage};

/// The most cells of a complex whose fields a report lists. One process needs about 100 MB for them.
const MOST_CELLS_FOR_FIELDS: usize = 2_000_000;

impl<B: Backend> Files<B> {
    /// The complex of [`load`](Self::load), spread over the ranks and without fields or labels. All ranks must
    /// see the files, and only rank 0 is sure to get every warning.
    pub fn load_on(&self, ranks: &Ranks) -> Result<Outcome<DistributedComplex<B>>> {
        ranks.together(|| {
            let mut remarks = self.remarks();
            let loaded = self.spread(ranks, Numbering::Serial, &mut remarks)?;
            loaded.warn_of_left_out(&mut remarks);
            Ok(remarks.with(loaded.complex))
        })
    }

    /// [`report_with`](Self::report_with), as [`DistributedComplex::report_with`] gives it.
    ///
    /// Rank 0 also gets the list of fields. Past 2,000,000 cells, or from a pipe, a warning names them instead.
    pub fn report_on(&self, ranks: &Ranks, options: &ReportOptions) -> Result<Report> {
        ranks.together(|| {
            let mut remarks = self.remarks();
            if let Some((dimension, cliques)) = self.clique_request()
                && options.is_counts_only()
            {
                let graph =
                    self.without_cliques().spread(ranks, Numbering::Any, &mut remarks)?.complex;
                let counts = graph.clique_counts(dimension, &cliques)?;
                return Ok(remarks.in_report(Report::of_counts(counts)));
            }
            // Rank 0 would read a facet list alone in any case, and its facets may be too large to build.
            let is_facets =
                |path: &_| self.read.format.or(Format::of_path(path)) == Some(Format::Facets);
            if options.is_counts_only()
                && self.paths.iter().all(is_facets)
                && self.is_plain_closure()
            {
                let counts = (ranks.rank() == 0).then(|| self.closure_counts(&mut remarks));
                let counts = ranks.concat(&counts.transpose()?.unwrap_or_default())?;
                return Ok(remarks.in_report(Report::of_counts(counts)));
            }
            if let Some(voxels) = self.voxels_on(ranks)? {
                if options.checks && options.verify {
                    Stage::Check.enter();
                    let share = Share::of_image(ranks, &voxels.image, &voxels.selection)?;
                    share.build_in(B::default())?.local.validate()?;
                }
                let report = voxels.report(
                    |image, selection| image_summary(ranks, image, selection),
                    options,
                    &mut remarks,
                )?;
                let report =
                    if options.is_counts_only() { Report::of_counts(report.cells) } else { report };
                return Ok(remarks.in_report(report));
            }
            let options = self.fitted(options);
            // The suggestion of a weld samples the edges by their numbers.
            let needs_numbers = options.detail != Detail::Answers || options.suggest_weld;
            let numbering =
                if options.checks && needs_numbers { Numbering::Serial } else { Numbering::Any };
            let loaded = self.spread(ranks, numbering, &mut remarks)?;
            let mut report = loaded.complex.report_with_labels(&loaded.labels, &options)?;
            if ranks.rank() == 0 && !options.is_counts_only() {
                self.add_fields(loaded, &mut report, &mut remarks)?;
            }
            Ok(remarks.in_report(report))
        })
    }

    /// The ranks hold no fields. To list them, rank 0 loads the files by itself, if that is cheap.
    fn add_fields(
        &self,
        loaded: Loaded<B>,
        report: &mut Report,
        remarks: &mut Remarks,
    ) -> Result<()> {
        let is_cheap = report.cells.iter().sum::<usize>() <= MOST_CELLS_FOR_FIELDS;
        if loaded.left_out.is_empty()
            || !is_cheap
            || !self.paths.iter().all(|path| path != "-" && path.is_file())
        {
            loaded.warn_of_left_out(remarks);
            return Ok(());
        }
        drop(loaded);
        let model = self.clone().on_warning(|_| ()).load()?.value;
        let whole = model.report_with(&ReportOptions::new().checks(false).homology(false))?;
        report.fields = whole.fields;
        report.extra_nodes = whole.extra_nodes;
        Ok(())
    }

    /// The report of [`homology`](Self::homology), with the groups on rank 0. A query for generators,
    /// or relative to labelled cells, is refused.
    pub fn homology_on(&self, ranks: &Ranks, query: &HomologyQuery) -> Result<Report> {
        ranks.together(|| {
            if query.generators.is_some() || !query.relative_to_regions.is_empty() || query.options.is_relative() {
                return Err(Error::unsupported(
                    "with --distributed, homology gives no generators, and is relative only to the boundary",
                ));
            }
            let mut remarks = self.remarks();
// The low groups need no higher cliques, which are then not counted either.
let mut files = self.clone();
let mut is_counted = true;
if let (Some((dimension, _)), Some(top)) = (&mut files.cliques, query.options.max_dimension)
    && top < *dimension && !query.relative_to_boundary
{
    *dimension = top + 1;
    is_counted = false;
}
let complex = files.spread(ranks, Numbering::Any, &mut remarks)?.complex;
let cells = if is_counted { complex.sizes() } else { Vec::new() };
Stage::Homology.enter();
let report = match complex.homology_or_obstacle(query)?? {
    Some(homology) => Report::of_homology(cells, query.options.cut(homology)?),
    None => Report::of_counts(cells),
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

            let loaded = self.spread(ranks, Numbering::Any, &mut remarks)?;
            loaded.warn_of_left_out(&mut remarks);
            let complex = loaded.complex;
            Stage::Check.enter();
            if let Some(error) = complex.first_invalid_cell()? {
                return Err(error);
            }
            Stage::Surface.enter();
            let boundary = complex.boundary_complex()?;
            // A solid in its own space always has an outside.
            let axes = complex.local.points().map(Points::dimension);
            let evident = axes == Some(complex.dimension()) || boundary.complex.counts()[0] == 0;
            let orientable = if evident { Some(true) } else { complex.is_orientable()? };
            remarks.warn_of_orientation(boundary.coherent, orientable);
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
            let loaded = self.spread(ranks, Numbering::Serial, &mut remarks)?;
loaded.warn_of_left_out(&mut remarks);
let Loaded { complex, labels, .. } = loaded;
let vertex_labels = (!labels.files.is_empty()).then(|| folder.as_ref().join(VERTEX_LABELS));
vertex_labels.iter().try_for_each(|path| self.protect(path))?;
let cells = complex.sizes();
            let mut files = Vec::new();
            for (p, path) in (1..).zip(complex.boundary_paths(folder.as_ref())) {
                self.protect(&path)?;
                let entries = complex.entry_count(p)? as usize;
                files.push(MatrixFile { path, shape: (cells[p - 1], cells[p]), entries });
            }
            Stage::Check.enter();
            let invalidity = complex.first_invalid_cell()?.map(|error| error.to_string());
            Stage::Write.enter();
            complex.write_boundaries(&folder)?;
if let Some(path) = &vertex_labels {
complex.write_vertex_labels(&labels, path)?;
}
            Ok(Exported { cells, files, fields: Vec::new(), vertex_labels, invalidity }.with(remarks))
        })
    }
}
