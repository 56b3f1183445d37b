//! The report on a complex.

use super::answers::{Checks, Evidence, Groups, Reasons, Report};
use super::examples::{CellNamer, CellNames, SHOWN_CELLS};
use super::options::{Detail, ReportOptions};
use super::words;
use crate::complex::Orientation;
use crate::graph::Labels;
use crate::graph::triangle_degrees::TriangleDegrees;
use crate::{Backend, CellSet, Complex, ErrorKind, Result, Stage};

impl<B: Backend> Complex<B> {
    /// All that `topoblas info` says of this complex. It costs the checks, which are nearly linear
    /// in the entries, and [`homology`](Self::homology).
    pub fn report(&self) -> Result<Report> {
        self.report_with(&ReportOptions::new())
    }

    /// [`report`](Self::report) of what the options ask for.
    pub fn report_with(&self, options: &ReportOptions) -> Result<Report> {
        Report::of_complex(self, None, options)
    }
}

impl Report {
    /// The examples call vertices by these labels.
    pub(crate) fn of_complex<B: Backend>(
        complex: &Complex<B>,
        labels: Option<&Labels>,
        options: &ReportOptions,
    ) -> Result<Self> {
        let mut report = Self::of_counts(complex.counts());
        if options.checks {
            Stage::Check.enter();
            let namer = CellNamer { complex, dimension: complex.dimension(), labels };
            let (checks, evidence) = check(&namer, options)?;
            if options.suggest_weld && checks.valid && checks.boundary_facets > 0 {
                report.suggested_weld = complex.suggest_tolerance(&evidence.boundary)?;
            }
            report.checks = Some(checks);
            report.evidence = (options.detail == Detail::Cells).then_some(evidence);
        }
        complex.end_checks();
        if options.homology {
            Stage::Homology.enter();
            report.homology = Some(match complex.homology() {
                Ok(homology) => Groups::Found(homology),
                Err(error) if error.kind() == ErrorKind::Cell => {
                    Groups::Withheld(error.to_string())
                }
                Err(error) => return Err(error),
            });
        }
        Ok(report)
    }

    /// The counts and checks of a graph with its triangles, if those branch at some edge. The report
    /// is that of the complex, whose edges have the same numbers. No weld is suggested.
    pub(crate) fn of_branching_triangles<B: Backend>(
        graph: &Complex<B>,
        labels: Option<&Labels>,
        TriangleDegrees { triangles, degrees }: &TriangleDegrees,
        detail: Detail,
    ) -> Result<Option<Self>> {
        let edges_with = |degree| (0..degrees.len()).filter(move |&edge| degrees[edge] == degree);
        let count = |degree| degrees.iter().filter(|&&own| own == degree).count();
        if count(3) == 0 {
            return Ok(None);
        }
        let mut checks = Checks {
            valid: true,
            invalid_cells: CellSet::default(),
            components: graph.components()?.count,
            boundary_facets: count(1),
            nonmanifold_facets: count(3),
            manifold: Some(false),
            orientable: None,
            reasons: Reasons::default(),
        };
        checks.explain_open_questions(2);
        if detail != Detail::Answers {
            let first = |degree| Vec::from_iter(edges_with(degree).take(SHOWN_CELLS + 1));
            let evidence = Evidence { boundary: first(1), ..Evidence::default() };
            let namer = CellNamer { complex: graph, dimension: 2, labels };
            checks.name_examples(&namer, &evidence, &first(3))?;
        }
        let counts = vec![graph.count(0), graph.count(1), *triangles];
        Ok(Some(Self { checks: Some(checks), ..Self::of_counts(counts) }))
    }
}

/// The answers, and as much evidence as this detail needs.
fn check<B: Backend>(
    namer: &CellNamer<'_, B>,
    options: &ReportOptions,
) -> Result<(Checks, Evidence)> {
    let complex = namer.complex;
    let detail = options.detail;
    let is_proved = complex.is_known_valid() && !options.verify;
    let invalid_cells = if is_proved { CellSet::default() } else { complex.invalid_cells()? };
    let valid = invalid_cells.is_empty();
    let facets = complex.facets()?;
    let branches = !facets.nonmanifold.is_empty();
    let mut evidence = Evidence { boundary: facets.boundary, ..Evidence::default() };

    let manifold = match detail {
        _ if !valid => None,
        // A facet at which the complex branches settles it, with no search for pinches.
        Detail::Answers | Detail::Examples if branches => Some(false),
        Detail::Answers => complex.is_manifold()?,
        Detail::Examples | Detail::Cells => {
            let found = complex.manifoldness()?;
            evidence.nonmanifold = found.defects;
            found.manifold
        }
    };
    let components = complex.components()?;
    if detail == Detail::Cells {
        evidence.components = components.labels;
    } else {
        drop(components.labels);
    }
    let orientable = if valid && !branches { complex.is_orientable()? } else { None };
    if orientable == Some(false)
        && detail != Detail::Answers
        && let Orientation::OneSided(ring) = complex.orient()?
    {
        evidence.one_sided_ring = ring;
    }

    let mut checks = Checks {
        valid,
        invalid_cells: invalid_cells.clone(),
        components: components.count,
        boundary_facets: evidence.boundary.len(),
        nonmanifold_facets: facets.nonmanifold.len(),
        manifold,
        orientable,
        reasons: Reasons::default(),
    };
    checks.explain_open_questions(complex.dimension());
    match detail {
        Detail::Answers => checks.name_invalid_cells(namer, &invalid_cells)?,
        Detail::Examples => {
            checks.name_invalid_cells(namer, &invalid_cells)?;
            checks.name_examples(namer, &evidence, &facets.nonmanifold)?;
        }
        Detail::Cells => count_evidence(&evidence, &mut checks),
    }
    Ok((checks, evidence))
}

impl Checks {
    /// Says why a valid complex has no answer to a question.
    pub(crate) fn explain_open_questions(&mut self, dimension: usize) {
        if self.valid && self.manifold.is_none() {
            self.reasons.nonmanifold = match dimension {
                ..=3 => ": a cell touches itself".into(),
                _ => ": no defect found, but above dimension 3 that is no proof".into(),
            };
        }
        if self.valid && self.orientable.is_none() {
            self.reasons.nonorientable = ": the complex branches".into();
        }
    }

    pub(crate) fn name_invalid_cells(
        &mut self,
        names: &dyn CellNames,
        cells: &CellSet,
    ) -> Result<()> {
        if let Some(cells) = names.set(cells)? {
            self.reasons.invalid = format!(": the boundary does not close on {cells}");
        }
        Ok(())
    }

    pub(crate) fn name_examples(
        &mut self,
        names: &dyn CellNames,
        evidence: &Evidence,
        branching: &[usize],
    ) -> Result<()> {
        let top = names.dimension();
        let below = top.saturating_sub(1);
        if let Some(facets) = names.first(below, &evidence.boundary)? {
            self.reasons.boundary = format!(": {facets}");
        }
        if let Some(cells) = names.set(&evidence.nonmanifold)? {
            self.reasons.nonmanifold = format!(": stray or pinched at {cells}");
        } else if self.valid
            && let Some(facets) = names.first(below, branching)?
        {
            self.reasons.nonmanifold = format!(": it branches, as at {facets}");
        }
        if let Some(ring) =
            names.set(&CellSet::new(top, evidence.one_sided_ring.iter().copied()))?
        {
            self.reasons.nonorientable = format!(": a ring of {ring} comes back reversed");
        }
        Ok(())
    }
}

fn count_evidence(evidence: &Evidence, checks: &mut Checks) {
    if !checks.valid {
        checks.reasons.invalid = format!(", at {}", words::size(&checks.invalid_cells));
    }
    if !evidence.nonmanifold.is_empty() {
        checks.reasons.nonmanifold = format!(", at {}", words::size(&evidence.nonmanifold));
    }
}
