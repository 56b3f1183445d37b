//! `topoblas boundary`: the facets that lie in exactly one top cell, facing outward.

use crate::files::{BoundaryFile, Outcome};
use crate::report::words::cells;
use crate::{Backend, Result};

pub use super::convert::Args;
use super::run::Run;

pub fn run<B: Backend>(args: &Args, run: &mut Run) -> Result<()> {
    let outcome = args.input.files::<B>()?.write_boundary(&args.output, &args.style.options())?;
    print(outcome, args, run);
    Ok(())
}

pub fn print(outcome: Outcome<BoundaryFile>, args: &Args, run: &mut Run) {
    let BoundaryFile { dimension, facets, written, .. } = run.outcome(outcome);
    run.key("boundary_facets", facets);
    run.line("Boundary", if facets == 0 { "none".into() } else { cells(facets, dimension) });
    run.written(&args.output, &written);
}
