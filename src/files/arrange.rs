//! The arrangement of the edges or faces in some files.

use std::path::Path;

use super::outcome::Remarks;
use super::request::Files;
use crate::arrangement::{ArrangeOptions, Arrangement};
use crate::io::{self, Format, WriteOptions, Written};
use crate::report::words::cells;
use crate::{Backend, Complex, Error, GraphBlas, Report, ReportOptions, Result, Stage};

/// An arrangement or the result of a formula, with its report.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ExactResult<B: Backend = GraphBlas> {
    /// The cells. Their points are the exact ones, rounded.
    pub complex: Complex<B>,
    /// The report on them.
    pub report: Report,
    /// Whether a file may do without the 3-cells, which were not asked for by name.
    pub(super) faces_suffice: bool,
}

impl<B: Backend> Files<B> {
    /// The [`Arrangement`] of all edges or faces, with a warning for the cells that play no part.
    pub fn arrange(
        &self,
        options: &ArrangeOptions,
        report: &ReportOptions,
    ) -> Result<ExactResult<B>> {
        self.partition(report, |given, remarks| {
            let arrangement = Arrangement::with_options(&[given], options)?;
            warn_of_unused(&arrangement.unused_counts(given), remarks);
            Ok(arrangement)
        })
    }

    /// [`Arrangement::wrap`]: the cells that are enclosed by faces already intersected and merged.
    pub fn wrap(&self, report: &ReportOptions) -> Result<ExactResult<B>> {
        self.partition(report, |given, _| Arrangement::wrap(given))
    }

    fn partition(
        &self,
        options: &ReportOptions,
        arrange: impl FnOnce(&Complex<B>, &mut Remarks) -> Result<Arrangement<B>>,
    ) -> Result<ExactResult<B>> {
        let mut remarks = self.remarks();
        let given = self.model(&mut remarks)?.into_complex();
        Stage::Arrange.enter();
        let blame = |error: Error| match &self.paths[..] {
            [path] => error.in_file(path),
            _ => error,
        };
        let complex = arrange(&given, &mut remarks).map_err(blame)?.complex().clone();
        let report = remarks.in_report(complex.report_with(&self.fitted(options))?);
        Ok(ExactResult { complex, report, faces_suffice: true })
    }
}

fn warn_of_unused(counts: &[usize], remarks: &mut Remarks) {
    for (p, &count) in counts.iter().enumerate().filter(|&(_, &count)| count > 0) {
        let is_facet = p + 1 == counts.len();
        let why = match (is_facet, p) {
            (true, 1) => "of no length",
            (true, _) => "of no area",
            (false, 0) => "outside any edge",
            (false, _) => "outside any face",
        };
        remarks.warn(format!("left out {} {why}", cells(count, p)));
    }
}

impl<B: Backend> ExactResult<B> {
    /// Writes the cells, even if some of their vertices were rounded to one point. Of an arrangement
    /// of space, a format without general polyhedra gets the faces, with a warning.
    pub fn write(&self, output: impl AsRef<Path>, options: &WriteOptions) -> Result<Written> {
        Stage::Write.enter();
        let options = options.clone().merge_coincident();
        let polyhedra =
            matches!(options.format_of(&output)?, Format::Lar | Format::Vtk | Format::Vtu);
        if polyhedra || !self.faces_suffice || self.complex.dimension() < 3 {
            return io::write_with(output, &self.complex, &options);
        }
        let mut written = io::write_with(output, &self.complex.skeleton(2)?.0, &options)?;
        let atoms = cells(self.complex.count(3), 3);
        let warning = format!("the format holds the faces, but not the {atoms}; write .json");
        written.warnings.insert(0, warning);
        Ok(written)
    }
}
