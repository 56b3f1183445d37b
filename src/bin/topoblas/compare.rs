//! `topoblas compare`: each operation on both backends, with its times and whether they agree.

mod operations;

use std::time::{Duration, Instant};

use serde_json::{Value, json};
use topoblas::{Backend, Complex, Error, GraphBlas, Native, Result};

use crate::load;
use crate::run::{Run, Stage, cells};
use operations::{Answer, Arguments, Operation, operations};

/// Without `--runs`, an operation is repeated until it has taken this long, or has run so often.
const PATIENCE: Duration = Duration::from_millis(200);
const MOST_RUNS: u32 = 5;

#[derive(clap::Args)]
pub struct Args {
    /// Run only the operations whose names contain this; may be repeated
    #[arg(long, value_name = "TEXT")]
    only: Vec<String>,
    /// Take the best of this many runs [default: up to 5, fewer for slow operations]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    runs: Option<u32>,
    #[command(flatten)]
    input: load::Input,
}

pub fn run<B: Backend>(args: &Args, run: &mut Run) -> Result<()> {
    let all = operations::<GraphBlas>().into_iter().zip(operations::<Native>());
    let wanted = |name: &str| {
        let named = |part: &String| name.to_lowercase().contains(&part.to_lowercase());
        args.only.is_empty() || args.only.iter().any(named)
    };
    let chosen = Vec::from_iter(all.filter(|((name, _), _)| wanted(name)));
    if chosen.is_empty() {
        let names = Vec::from_iter(operations::<Native>().into_iter().map(|(name, _)| name));
        return Err(Error::invalid(format!("--only matches none of: {}", names.join(", "))));
    }

    let complex = args.input.load::<B>(run)?.into_complex();
    run.enter(Stage::Check);
    let arguments = Arguments::new(&complex)?;
    let counts = complex.counts().into_iter().enumerate().map(|(p, count)| cells(count, p));
    run.text(Vec::from_iter(counts).join(", "));
    run.text(format!(
        "\n{:<26} {:>11} {:>11}  {:<16} results",
        "operation", "graphblas", "native", "faster"
    ));

    let (mut table, mut differing) = (Vec::new(), Vec::new());
    for ((name, on_graphblas), (_, on_native)) in chosen {
        let (first, graphblas) = best(on_graphblas, &complex, &arguments, args.runs)?;
        let (second, native) = best(on_native, &complex, &arguments, args.runs)?;
        let agree = match (&first, &second) {
            (Ok(a), Ok(b)) => a.agrees(b),
            (Err(a), Err(b)) if a.to_string() == b.to_string() => {
                run.text(format!("{name:<26} does not apply: {a}"));
                table.push(json!({ "name": name, "skipped": a.to_string() }));
                continue;
            }
            _ => false,
        };
        for (backend, error) in [(GraphBlas::NAME, first.err()), (Native::NAME, second.err())] {
            error.into_iter().for_each(|error| run.warn(format!("{name}, on {backend}: {error}")));
        }
        let (times, verdict) = (times(graphblas, native), if agree { "agree" } else { "DIFFER" });
        run.text(format!("{name:<26} {times} {verdict}"));
        table.push(
            json!({ "name": name, "graphblas": graphblas, "native": native, "agree": agree }),
        );
        differing.extend((!agree).then_some(name));
    }

    run.key("cells", complex.counts());
    run.key("agree", differing.is_empty());
    run.key("operations", Value::from(table));
    if !differing.is_empty() {
        run.fail(format!("the backends disagree on: {}", differing.join(", ")));
    }
    Ok(())
}

/// The answer of an operation on backend `C`, and its least time in seconds.
fn best<B: Backend, C: Backend>(
    operation: Operation<C>,
    complex: &Complex<B>,
    arguments: &Arguments,
    runs: Option<u32>,
) -> Result<(Result<Answer<C>>, f64)> {
    let (mut least, mut total, mut done) = (Duration::MAX, Duration::ZERO, 0);
    loop {
        // A fresh copy has no transpose kept from before, so each run pays for those that it needs.
        let fresh = complex.to_backend(C::default())?;
        let start = Instant::now();
        let answer = operation(&fresh, arguments);
        let time = start.elapsed();
        (least, total, done) = (least.min(time), total + time, done + 1);
        let enough = runs.map_or(total >= PATIENCE || done == MOST_RUNS, |runs| done == runs);
        if enough || answer.is_err() {
            return Ok((answer, least.as_secs_f64()));
        }
    }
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
