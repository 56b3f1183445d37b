//! The report on a distributed complex.

use super::complex::DistributedComplex;
use crate::report::{Checks, Groups, Reasons};
use crate::{Backend, CellSet, ErrorKind, Report, ReportOptions, Result, Stage};

impl<B: Backend> DistributedComplex<B> {
    /// [`Complex::report_with`](crate::Complex::report_with) of the whole, without manifoldness and
    /// orientability. Only rank 0 gets the homology.
    pub fn report_with(&self, options: &ReportOptions) -> Result<Report> {
        let mut report = Report::of_counts(self.sizes());
        if options.checks {
            Stage::Check.enter();
            let facets = self.facets()?;
            let skipped = || ": not computed with --distributed".to_owned();
            report.checks = Some(Checks {
                valid: self.is_valid()?,
                invalid_cells: CellSet::default(),
                components: self.components()? as usize,
                boundary_facets: facets.boundary as usize,
                nonmanifold_facets: facets.nonmanifold as usize,
                manifold: None,
                orientable: None,
                reasons: Reasons {
                    invalid: ": the boundary of some cell does not close".into(),
                    nonmanifold: skipped(),
                    nonorientable: skipped(),
                    ..Reasons::default()
                },
            });
        }
        if options.homology {
            Stage::Homology.enter();
            report.homology = match self.homology() {
                Ok(homology) => homology.map(Groups::Found),
                Err(error) if error.kind() == ErrorKind::Unsupported => {
                    Some(Groups::Withheld("a cell is not a ball; run without --distributed".into()))
                }
                Err(error) => return Err(error),
            };
        }
        Ok(report)
    }
}
