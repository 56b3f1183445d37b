//! `--cliques`, and the limit on the cells that cliques and facets give.

use topoblas::graph::{CliqueOptions, DEFAULT_MAX_CELLS, Graph};
use topoblas::io::Model;
use topoblas::{Backend, Error, Result};

use crate::run::{Run, Stage};

#[derive(clap::Args)]
pub struct Cliques {
    /// For a graph: fill in its cliques, up to dimension K
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u64).range(1..))]
    pub cliques: Option<u64>,
    /// The most cells that cliques or a facet list may give
    #[arg(long, value_name = "N", default_value_t = DEFAULT_MAX_CELLS)]
    pub max_cells: usize,
}

impl Cliques {
    /// The dimension and the options, if cliques were asked for.
    pub fn request(&self) -> Option<(usize, CliqueOptions)> {
        let dimension = usize::try_from(self.cliques?).unwrap_or(usize::MAX);
        Some((dimension, CliqueOptions::new().max_cells(self.max_cells)))
    }

    /// The clique complex of a graph if that was asked for, in the stage `build`.
    pub fn apply<B: Backend>(&self, model: Model<B>, run: &mut Run) -> Result<Model<B>> {
        let Some((dimension, options)) = self.request() else { return Ok(model) };
        let given = model.complex().dimension();
        if given > 1 {
            return Err(Error::invalid(format!(
                "--cliques needs a graph, but this complex has dimension {given}"
            )));
        }
        run.enter(Stage::Build);
        let filled = Graph::from_complex(model.complex())?.cliques(dimension, &options)?;
        let filled = Model::new(filled).with_regions(model.regions().clone())?;
        model.vertex_labels().cloned().into_iter().try_fold(filled, Model::with_vertex_labels)
    }
}
