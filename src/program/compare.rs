//! `topoblas compare`: each operation on both backends, with its times and whether they agree.

use crate::compare::{CompareOptions, Comparison, Verdict, compare};
use crate::report::words::all_cells;
use crate::{Backend, GraphBlas, Native, Result};
use serde_json::{Value, json};

use super::input::Input;
use super::run::{Run, warn};

#[derive(clap::Args)]
pub struct Args {
    /// Run only the operations whose names contain this; may be repeated
    #[arg(long, value_name = "TEXT")]
    only: Vec<String>,
    /// Take the best of this many runs [default: up to 5, fewer for slow operations]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    runs: Option<u32>,
    #[command(flatten)]
    input: Input,
}

pub fn run<B: Backend>(args: &Args, run: &mut Run) -> Result<()> {
    let mut options = CompareOptions::new().only(&args.only)?;
    if let Some(runs) = args.runs {
        options = options.runs(runs);
    }
    let complex = run.outcome(args.input.files::<B>()?.load()?).into_complex();
    let comparisons = compare(&complex, &options)?;

    run.text(all_cells(&complex.counts()));
    run.text(format!(
        "\n{:<26} {:>11} {:>11}  {:<16} results",
        "operation", "graphblas", "native", "faster"
    ));
    let table = Value::from_iter(comparisons.iter().map(|comparison| row(comparison, run)));
    let differing = comparisons.iter().filter(|it| matches!(it.verdict, Verdict::Differ(_)));
    let differing = Vec::from_iter(differing.map(|comparison| comparison.name));
    run.key("cells", complex.counts());
    run.key("agree", differing.is_empty());
    run.key("operations", table);
    if !differing.is_empty() {
        run.fail(format!("the backends disagree on: {}", differing.join(", ")));
    }
    Ok(())
}

/// Adds the line of one operation, and gives it as JSON.
fn row(comparison: &Comparison, run: &mut Run) -> Value {
    let name = comparison.name;
    match &comparison.verdict {
        Verdict::Skipped(reason) => {
            run.text(format!("{name:<26} does not apply: {reason}"));
            return json!({ "name": name, "skipped": reason });
        }
        Verdict::Differ(failures) => {
            failures.iter().for_each(|(backend, why)| warn(format!("{name}, on {backend}: {why}")));
        }
        _ => {}
    }
    let agree = comparison.verdict == Verdict::Agree;
    let graphblas = comparison.graphblas.as_secs_f64();
    let native = comparison.native.as_secs_f64();
    let verdict = if agree { "agree" } else { "DIFFER" };
    run.text(format!("{name:<26} {} {verdict}", times(graphblas, native)));
    json!({ "name": name, "graphblas": graphblas, "native": native, "agree": agree })
}

/// Both times, and the faster backend with its lead.
fn times(graphblas: f64, native: f64) -> String {
    let (winner, ratio) = if graphblas < native {
        (GraphBlas::NAME, native / graphblas)
    } else {
        (Native::NAME, graphblas / native)
    };
    let faster = if ratio >= 1.05 { format!("{winner} {ratio:.1}×") } else { "neither".into() };
    format!("{:>8.3} ms {:>8.3} ms  {faster:<16}", 1e3 * graphblas, 1e3 * native)
}
