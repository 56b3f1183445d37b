//! The report on the selected voxels of an image, with no complex built.

use super::answers::{Checks, Groups, Reasons, Report, VoxelCount};
use super::options::ReportOptions;
use crate::image::{Image, Selection, Summary};
use crate::{CellSet, Homology, Result, Stage};

impl Image<'_> {
    /// The report on the [complex](Self::complex) of the selected voxels, with their volume and area.
    /// It names no cells, and costs their [`summary`](Self::summary).
    pub fn report(&self, selection: &Selection, options: &ReportOptions) -> Result<Report> {
        let summary = self.in_stage(Stage::Build, || self.summary(selection))?;
        Ok(Report::of_voxels(self, &summary, options))
    }

    /// Does `work` in `stage`, but for the reading that it alternates with.
    pub(crate) fn in_stage<T>(&self, stage: Stage, work: impl FnOnce() -> T) -> T {
        let before = self.reading_time();
        stage.enter();
        let result = work();
        Stage::Read.claim(self.reading_time() - before);
        result
    }
}

impl Report {
    /// From a summary that has just been made, whose labelling of components gets its own stage.
    pub(crate) fn of_voxels(image: &Image, summary: &Summary, options: &ReportOptions) -> Self {
        let labelling = if options.homology { Stage::Homology } else { Stage::Check };
        labelling.claim(summary.homology_time);
        let sizes = |counts: &[u64]| Vec::from_iter(counts.iter().map(|&count| count as usize));
        let betti = sizes(&summary.betti);

        let mut report = Self::of_counts(sizes(&summary.cells));
        if options.checks {
            let pinch = ": voxels, or the gaps between them, meet at an edge or a corner alone";
            report.checks = Some(Checks {
                valid: true,
                invalid_cells: CellSet::default(),
                components: betti[0],
                boundary_facets: summary.boundary_facets as usize,
                nonmanifold_facets: 0,
                manifold: Some(summary.manifold),
                orientable: Some(true),
                reasons: Reasons { nonmanifold: pinch.into(), ..Reasons::default() },
            });
        }
        if options.homology {
            report.homology = Some(Groups::Found(Homology::without_torsion(betti)));
        }
        let total = image.shape().iter().map(|&size| size as u64).product();
        report.voxels = Some(VoxelCount { selected: summary.voxels, total });
        if image.dimension() == 2 {
            report.area = Some(summary.volume);
            report.perimeter = Some(summary.area);
        } else {
            report.volume = Some(summary.volume);
            report.area = Some(summary.area);
        }
        report
    }
}
