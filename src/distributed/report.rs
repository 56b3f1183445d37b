//! The report on a distributed complex.

use super::complex::DistributedComplex;
use super::examples::{DistributedNames, VertexLabels};
use crate::files::HomologyQuery;
use crate::report::{Checks, Detail, Evidence, Groups, Reasons};
use crate::{Backend, Report, ReportOptions, Result, Stage};

impl<B: Backend> DistributedComplex<B> {
    /// [`Complex::report_with`](crate::Complex::report_with) of the whole, with cells by their
    /// [serial numbers](Self::serial_numbers). Only rank 0 gets the homology.
    ///
    /// It has no [`evidence`](Report::evidence), and names no ring of cells that comes back reversed.
    pub fn report_with(&self, options: &ReportOptions) -> Result<Report> {
        self.ranks.together(|| self.report_with_labels(&VertexLabels::default(), options))
    }

    pub(super) fn report_with_labels(
        &self,
        labels: &VertexLabels,
        options: &ReportOptions,
    ) -> Result<Report> {
        let mut report = Report::of_counts(self.sizes());
        if options.checks {
            Stage::Check.enter();
            let (checks, boundary) = self.check(labels, options)?;
            if options.suggest_weld && checks.valid && checks.boundary_facets > 0 {
                report.suggested_weld = self.suggest_tolerance(&boundary)?;
            }
            report.checks = Some(checks);
        }
        self.local.end_checks();
        if options.homology {
            Stage::Homology.enter();
            report.homology = match self.homology_or_obstacle(&HomologyQuery::new())? {
                Ok(homology) => homology.map(Groups::Found),
                Err(obstacle) => Some(Groups::Withheld(obstacle.to_string())),
            };
        }
        Ok(report)
    }

    /// The answers, and the boundary facets that this rank owns.
    fn check(
        &self,
        labels: &VertexLabels,
        options: &ReportOptions,
    ) -> Result<(Checks, Vec<usize>)> {
        let own_invalid = self.own_invalid_cells(options.verify)?;
        let invalid_cells = self.invalid_cells(&own_invalid)?;
        let valid = invalid_cells.is_empty();
        let degrees = self.facet_degrees()?;
        let facets = self.owned_facets(&degrees)?;
        let nonmanifold_facets = self.ranks.total(facets.nonmanifold.len())?;
        let mut evidence = Evidence { boundary: facets.boundary, ..Evidence::default() };

        let mut manifold = valid.then_some(false);
        let mut orientable = None;
        if valid && nonmanifold_facets == 0 {
            orientable = Some(self.has_two_sides(&degrees)?);
            drop(degrees);
            (manifold, evidence.nonmanifold) =
                self.manifoldness(options.detail != Detail::Answers)?;
        }
        let mut checks = Checks {
            valid,
            invalid_cells,
            components: self.components()? as usize,
            boundary_facets: self.ranks.total(evidence.boundary.len())?,
            nonmanifold_facets,
            manifold,
            orientable,
            reasons: Reasons::default(),
        };
        checks.explain_open_questions(self.dimension());
        let names = DistributedNames { complex: self, labels };
        checks.name_invalid_cells(&names, &own_invalid)?;
        if options.detail != Detail::Answers {
            checks.name_examples(&names, &evidence, &facets.nonmanifold)?;
        }
        Ok((checks, evidence.boundary))
    }
}
