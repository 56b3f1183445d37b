//! The counts, checks and groups of a clique complex that is not built.

use super::load::build;
use super::outcome::Remarks;
use super::request::Files;
use crate::graph::counts::Counts;
use crate::graph::edges::EdgeList;
use crate::graph::limit::Size;
use crate::graph::{CliqueOptions, DEFAULT_MAX_CELLS};
use crate::io::Model;
use crate::report::{Checks, Detail, Groups};
use crate::{Backend, Graph, HomologyOptions, Report, ReportOptions, Result, Stage};

/// A complex of up to so many cells is built for its report, whose every "no" then names cells.
const SMALL: usize = 1 << 19;

impl<B: Backend> Files<B> {
    /// The model before its cliques are filled in.
    pub(super) fn unfilled_model(&self, remarks: &mut Remarks) -> Result<Model<B>> {
        self.without_cliques().model(remarks)
    }

    pub(crate) fn without_cliques(&self) -> Self {
        let mut files = self.clone();
        files.directed = self.is_directed();
        files.cliques = None;
        files
    }

    /// The edges of the graph in the files. For one edge list no matrix is built.
    pub(crate) fn edge_list(&self, remarks: &mut Remarks) -> Result<EdgeList> {
        let model = match &self.paths[..] {
            [path] if self.weld.is_none() && self.regions.is_empty() && !self.is_image(path) => {
                self.check_image_options(|_| false)?;
                let contents = self.contents(path)?;
                Stage::Build.enter();
                if let Some((edges, dropped)) = contents.edge_list(self.is_directed())? {
                    remarks.warn_of_losses(path, dropped, &contents.warnings);
                    return Ok(edges);
                }
                build(path, contents, remarks)?
            }
            _ => self.unfilled_model(remarks)?,
        };
        self.graph_of(&model)?.edge_list(self.is_directed())
    }

    /// The report on the cliques up to `dimension`. A large complex is built only if a check needs it.
    pub(super) fn report_on_cliques(
        &self,
        (dimension, cliques): (usize, &CliqueOptions),
        options: &ReportOptions,
        remarks: &mut Remarks,
    ) -> Result<Report> {
        if options.is_counts_only() {
            let counts = self.edge_list(remarks)?.counts(dimension)?;
            return Ok(Report::of_counts(counts.narrow()?));
        }
        let model = self.unfilled_model(remarks)?;
        let built = |options: &ReportOptions| self.fill(model.clone())?.report_with(options);
        let needs_cells = options.verify || options.detail == Detail::Cells;
        if dimension == 2
            && !needs_cells
            && let Some(report) = self.report_on_triangles(&model, cliques, options)?
        {
            return Ok(report);
        }
        if needs_cells || dimension < 2 || (dimension == 2 && !options.homology) {
            return built(options);
        }
        Stage::Build.enter();
        let graph = self.graph_of(&model)?;
        let edges = graph.edge_list(cliques.directed)?;
        if options.homology {
            edges.check_reduction(dimension, cliques)?;
        }
        let counts = edges.try_clone()?.counts(dimension)?;
        let mut report = Report::of_counts(counts.narrow()?);
        let size = Size::of_counts(&report.cells);
        let fits = !size.exceeds(cliques.max_cells);
        // A limit that the user lowered is meant to refuse.
        if !size.exceeds(SMALL)
            || report.dimension < 2
            || (!fits && cliques.max_cells < DEFAULT_MAX_CELLS)
        {
            return built(options);
        }
        if options.checks {
            Stage::Check.enter();
            report.checks = checks(&graph, &edges, &report.cells, fits)?;
            if report.checks.is_none() && fits {
                report = built(&options.clone().homology(false))?;
            } else if report.checks.is_none() {
                remarks.warn("the checks are left out, since the complex passes --max-cells");
            }
        }
        if options.homology {
            Stage::Homology.enter();
            let groups =
                edges.homology_of_counted(dimension, &counts, cliques, &HomologyOptions::new())?;
            report.homology = Some(Groups::Found(groups));
        }
        Ok(report)
    }

    /// The report on a graph with its triangles, from how many lie on each edge. Nothing if they pass
    /// the limit, or if they do not branch: they are then fewer than the edges, and cheap to build.
    fn report_on_triangles(
        &self,
        model: &Model<B>,
        cliques: &CliqueOptions,
        options: &ReportOptions,
    ) -> Result<Option<Report>> {
        let has_points = model.complex().points().is_some();
        if cliques.directed || !options.checks || (has_points && options.suggest_weld) {
            return Ok(None);
        }
        Stage::Build.enter();
        let graph = self.graph_of(model)?;
        let complex = graph.complex();
        let room = cliques.max_cells.saturating_sub(complex.count(0) + complex.count(1));
        let Some(found) = graph.edge_list(false)?.triangle_degrees(room)? else { return Ok(None) };
        Stage::Check.enter();
        let labels = model.vertex_labels();
        let Some(mut report) =
            Report::of_branching_triangles(complex, labels, &found, options.detail)?
        else {
            return Ok(None);
        };
        model.describe_fields(&mut report)?;
        if options.homology {
            Stage::Homology.enter();
            let counts = Counts(report.cells.iter().map(|&count| count as u128).collect());
            let edges = graph.edge_list(false)?;
            let groups = edges.homology_of_counted(2, &counts, cliques, &HomologyOptions::new())?;
            report.homology = Some(Groups::Found(groups));
        }
        Ok(Some(report))
    }
}

/// The checks of a clique complex with these counts, from the numbers of cofacets. Nothing if they
/// are directed, or if a question stays open that the complex, which `fits`, would answer.
fn checks<B: Backend>(
    graph: &Graph<B>,
    edges: &EdgeList,
    counts: &[usize],
    fits: bool,
) -> Result<Option<Checks>> {
    if edges.directed {
        return Ok(None);
    }
    let facets = counts.len() - 2;
    let [stray, boundary, inner] = edges.try_clone()?.few_cofacets(facets)?;
    let branching = counts[facets] - stray - boundary - inner;
    let manifold = (stray + branching > 0).then_some(false);
    let orientable = (branching + inner == 0).then_some(true);
    let is_open = manifold.is_none() || (orientable.is_none() && branching == 0);
    if is_open && fits {
        return Ok(None);
    }
    let mut checks = Checks {
        valid: true,
        invalid_cells: Default::default(),
        components: graph.components()?.count,
        boundary_facets: boundary,
        nonmanifold_facets: branching,
        manifold,
        orientable,
        reasons: Default::default(),
    };
    let unbuilt = ": the complex passes --max-cells";
    checks.reasons.nonmanifold = match manifold {
        None => unbuilt,
        Some(_) if branching > 0 => ": it branches",
        Some(_) => ": it has stray cells",
    }
    .into();
    checks.reasons.nonorientable =
        if branching > 0 { ": the complex branches" } else { unbuilt }.into();
    Ok(Some(checks))
}
