//! The report on some files, alone or with the file that they convert to.

use std::path::Path;

use super::request::Files;
use crate::field::{Field, Layer};
use crate::io::{self, Format, Model, WriteOptions, Written};
use crate::{Backend, Report, ReportOptions, Result, Stage};

impl<B: Backend> Model<B> {
    /// [`Complex::report_with`](crate::Complex::report_with), whose examples call vertices by their labels,
    /// and the list of fields.
    pub fn report_with(&self, options: &ReportOptions) -> Result<Report> {
        let mut report = Report::of_complex(self.complex(), self.vertex_labels(), options)?;
        self.describe_fields(&mut report)?;
        Ok(report)
    }

    pub(super) fn describe_fields(&self, report: &mut Report) -> Result<()> {
        report.fields = self.field_summaries()?;
        report.extra_nodes = self.fields().layer(Layer::NodePositions).map(Field::len).sum();
        Ok(())
    }
}

impl<B: Backend> Files<B> {
    /// What `topoblas info` says. For one image, no complex is built.
    pub fn report(&self) -> Result<Report> {
        self.report_with(&ReportOptions::new())
    }

    /// [`report`](Self::report) of what the options ask for.
    pub fn report_with(&self, options: &ReportOptions) -> Result<Report> {
        let mut remarks = self.remarks();
        let report = match self.voxels()? {
            Some(voxels) => {
                if options.checks && options.verify {
                    Stage::Check.enter();
                    voxels.image.complex_in(&voxels.selection, B::default())?.validate()?;
                }
                voxels.report(|image, selection| image.summary(selection), options, &mut remarks)?
            }
            None => match self.clique_request() {
                Some((dimension, cliques)) => self.report_on_cliques(
                    (dimension, &cliques),
                    &self.fitted(options),
                    &mut remarks,
                )?,
                None if options.is_counts_only() && self.is_plain_closure() => {
                    Report::of_counts(self.closure_counts(&mut remarks)?)
                }
                None => self.model(&mut remarks)?.report_with(&self.fitted(options))?,
            },
        };
        let report =
            if options.is_counts_only() { Report::of_counts(report.cells) } else { report };
        Ok(remarks.in_report(report))
    }

    /// Writes the complex with its labels, as [`io::write_with`] does, and reports on it.
    pub fn convert(
        &self,
        output: impl AsRef<Path>,
        write: &WriteOptions,
        options: &ReportOptions,
    ) -> Result<(Report, Written)> {
        self.check_output(&output, write)?;
        let mut remarks = self.remarks();
        let model = self.model(&mut remarks)?;
        let report = model.report_with(&self.fitted(options))?;
        Stage::Write.enter();
        Ok((remarks.in_report(report), io::write_with(output, &model, write)?))
    }

    /// The format of `output`, which must be one that is written, and no input. Ask before long work.
    pub fn check_output(&self, output: impl AsRef<Path>, options: &WriteOptions) -> Result<Format> {
        self.protect(&output)?;
        options.format_of(output)
    }

    /// What has been welded gets no suggestion to weld it.
    pub(crate) fn fitted(&self, options: &ReportOptions) -> ReportOptions {
        options.clone().suggest_weld(options.suggest_weld && self.weld.is_none())
    }
}
