//! `topoblas hodge`: the gradient, curl and harmonic parts of a flow.

use crate::files::HodgeQuery;
use crate::report::words::all_cells;
use crate::{Backend, Result};

use super::input::Input;
use super::run::Run;
use super::solver::{FormOutput, SolverArgs};

#[derive(clap::Args)]
pub struct Args {
    /// The field to split, as NAME[@DIMENSION] [default: the values of a graph, or the only field]
    #[arg(long, value_name = "NAME")]
    field: Option<String>,
    #[command(flatten)]
    split: SplitArgs,
    #[command(flatten)]
    output: FormOutput,
    #[command(flatten)]
    input: Input,
}

/// The arguments that say how a field is split.
#[derive(clap::Args)]
pub struct SplitArgs {
    /// Give an edge that is listed several times the mean of its flows, and not their sum
    #[arg(long)]
    mean: bool,
    #[command(flatten)]
    solver: SolverArgs,
}

impl SplitArgs {
    pub fn query(&self, field: Option<&str>) -> HodgeQuery {
        let query = HodgeQuery::new()
            .star(self.solver.star.into())
            .solve(self.solver.options())
            .average_repeats(self.mean);
        field.into_iter().fold(query, HodgeQuery::field)
    }
}

pub fn run<B: Backend>(args: &Args, run: &mut Run) -> Result<()> {
    let files = args.input.files::<B>()?;
    args.output.check(&files)?;
    let found = files.hodge(&args.split.query(args.field.as_deref()))?;
    run.weld(found.report.weld.as_ref());
    run.keys(found.to_json());
    run.line("Cells", all_cells(&found.report.cells));
    found.lines().iter().for_each(|line| run.text(line));
    let page = || Ok(found.page()?.title(files.title()));
    args.output.write(run, page, |output, options| found.write(output, options))
}
