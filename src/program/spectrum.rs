//! `topoblas spectrum`: the smallest eigenvalues of a Hodge Laplacian.

use crate::files::SpectrumQuery;
use crate::report::words::{all_cells, figure};
use crate::{Backend, Result};

use super::input::Input;
use super::run::Run;
use super::solver::{SolverArgs, describe};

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
    input: Input,
}

pub fn run<B: Backend>(args: &Args, run: &mut Run) -> Result<()> {
    let files = args.input.files::<B>()?;
    args.solver.check_output(&files)?;
    let query = SpectrumQuery::new(args.dimension, args.count)
        .star(args.solver.star.into())
        .solve(args.solver.options())
        .eigenforms(args.solver.output.is_some());
    let found = files.spectrum(&query)?;
    run.weld(found.report.weld.as_ref());
    run.keys(found.to_json());
    run.line("Cells", all_cells(&found.report.cells));
    for (k, &value) in found.spectrum.eigenvalues.iter().enumerate() {
        run.line(&format!("λ{}", k + 1), figure(value));
    }
    run.line("Solver", describe(found.spectrum.convergence));
    if let Some(output) = &args.solver.output {
        run.written(output, &found.write(output, &args.solver.style.options())?);
    }
    Ok(())
}
