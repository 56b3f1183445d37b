//! `topoblas hodge`: the gradient, curl and harmonic parts of a flow.

use crate::files::HodgeQuery;
use crate::report::words::{all_cells, figure};
use crate::{Backend, Result};

use super::input::Input;
use super::run::Run;
use super::solver::{SolverArgs, describe};

/// How many of the highest vertices a person is shown.
const SHOWN: usize = 10;

#[derive(clap::Args)]
pub struct Args {
    /// The field to split, as NAME[@DIMENSION] [default: the values of a graph, or the only field]
    #[arg(long, value_name = "NAME")]
    field: Option<String>,
    /// Give an edge that is listed several times the mean of its flows, and not their sum
    #[arg(long)]
    mean: bool,
    #[command(flatten)]
    solver: SolverArgs,
    #[command(flatten)]
    input: Input,
}

pub fn run<B: Backend>(args: &Args, run: &mut Run) -> Result<()> {
    let files = args.input.files::<B>()?;
    args.solver.check_output(&files)?;
    let query = HodgeQuery::new()
        .star(args.solver.star.into())
        .solve(args.solver.options())
        .average_repeats(args.mean);
    let found = files.hodge(&args.field.iter().fold(query, HodgeQuery::field))?;
    run.weld(found.report.weld.as_ref());
    run.keys(found.to_json());

    let parts = &found.parts;
    let total = parts.gradient.energy + parts.curl.energy + parts.harmonic_energy;
    let share = |energy: f64| {
        format!("{:5.1}%  energy {}", 100.0 * energy / total.max(f64::MIN_POSITIVE), figure(energy))
    };
    run.line("Cells", all_cells(&found.report.cells));
    for (label, part) in [("Gradient", &parts.gradient), ("Curl", &parts.curl)] {
        run.line(label, format!("{} ({})", share(part.energy), describe(part.convergence)));
    }
    run.line("Harmonic", share(parts.harmonic_energy));
    if found.report.cells.len() == 2 && found.field.dimension() == 1 {
        run.line("", "a graph has no faces, and so no curl; --cliques 2 fills in its triangles");
    }
    for (k, (vertex, potential)) in found.ranking(SHOWN).into_iter().enumerate() {
        let vertex = vertex.replace(char::is_control, "\u{fffd}");
        run.line(if k == 0 { "Highest" } else { "" }, format!("{vertex}: {}", figure(potential)));
    }
    if let Some(output) = &args.solver.output {
        run.written(output, &found.write(output, &args.solver.style.options())?);
    }
    Ok(())
}
