//! The arrangement of the edges or faces in some files.

use super::exact_result::ExactResult;
use super::outcome::Remarks;
use super::request::Files;
use crate::arrangement::{ArrangeOptions, Arrangement};
use crate::io::Model;
use crate::report::words::cells;
use crate::{Backend, Complex, Error, Fields, ReportOptions, Result, Stage};

impl<B: Backend> Files<B> {
    /// The [`Arrangement`] of all edges or faces, with a warning for the cells that play no part.
    pub fn arrange(
        &self,
        options: &ArrangeOptions,
        report: &ReportOptions,
    ) -> Result<ExactResult<B>> {
        self.partition(report, |given, remarks| {
            let arrangement = Arrangement::with_options(&[given], &self.junctions(options))?;
            warn_of_unused(&arrangement.unused_counts(given), remarks);
            Ok(arrangement)
        })
    }

    /// [`Arrangement::wrap`]: the cells that are enclosed by faces already intersected and merged.
    pub fn wrap(&self, report: &ReportOptions) -> Result<ExactResult<B>> {
        self.partition(report, |given, _| Arrangement::wrap(given))
    }

    /// A weld also closes T-junctions.
    pub(super) fn junctions(&self, options: &ArrangeOptions) -> ArrangeOptions {
        match self.weld {
            Some(tolerance) => options.clone().close_junctions(tolerance),
            None => options.clone(),
        }
    }

    fn partition(
        &self,
        options: &ReportOptions,
        arrange: impl FnOnce(&Complex<B>, &mut Remarks) -> Result<Arrangement<B>>,
    ) -> Result<ExactResult<B>> {
        let mut remarks = self.remarks();
        let model = self.model(&mut remarks)?;
        let mut fields = Fields::new();
        model.data_names().into_iter().for_each(|name| fields.lose(name));
        let given = model.into_complex();
        Stage::Arrange.enter();
        let blame = |error: Error| match &self.paths[..] {
            [path] => error.in_file(path),
            _ => error,
        };
        let complex = arrange(&given, &mut remarks).map_err(blame)?.complex().clone();
        let report = remarks.in_report(complex.report_with(&self.fitted(options))?);
        let prefers_triangles = complex.dimension() == 3 && has_only_triangles(&given)?;
        let result = ExactResult::new(Model::new(complex).with_fields(fields)?, report);
        Ok(ExactResult { faces_suffice: true, prefers_triangles, ..result })
    }
}

/// Whether a complex has faces, and all of them are triangles.
pub(super) fn has_only_triangles<B: Backend>(complex: &Complex<B>) -> Result<bool> {
    let faces = complex.level(2).rows()?;
    Ok(faces.len() > 0 && (0..faces.len()).all(|face| faces.row(face).len() == 3))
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
