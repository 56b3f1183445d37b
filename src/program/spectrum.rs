//! `topoblas spectrum`: the smallest eigenvalues of a Hodge Laplacian.

use crate::files::SpectrumQuery;
use crate::report::words::all_cells;
use crate::{Backend, Result};

use super::input::Input;
use super::run::Run;
use super::solver::{FormOutput, SolverArgs};

#[derive(clap::Args)]
pub struct Args {
    /// The dimension of the cells that the Laplacian acts on
    #[arg(long, value_name = "P", default_value_t = 0)]
    dimension: usize,
    /// How many eigenvalues, with the zeros and every copy of a repeated one
    #[arg(long, value_name = "N", default_value_t = 10)]
    count: usize,
    #[command(flatten)]
    solver: SolverArgs,
    #[command(flatten)]
    output: FormOutput,
    #[command(flatten)]
    input: Input,
}

pub fn run<B: Backend>(args: &Args, run: &mut Run) -> Result<()> {
    let files = args.input.files::<B>()?;
    args.output.check(&files)?;
    let query = SpectrumQuery::new(args.dimension, args.count)
        .star(args.solver.star.into())
        .solve(args.solver.options())
        .eigenforms(args.output.output.is_some());
    let found = files.spectrum(&query)?;
    run.weld(found.report.weld.as_ref());
    run.keys(found.to_json());
    run.line("Cells", all_cells(&found.report.cells));
    found.lines().iter().for_each(|line| run.text(line));
    let page = || Ok(found.page()?.title(files.title()));
    args.output.write(run, page, |output, options| found.write(output, options))
}
