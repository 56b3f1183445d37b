//! `topoblas info`: the report on the complex in some files.

use crate::{Backend, ReportOptions, Result};

use super::input::Input;
use super::run::Run;

#[derive(clap::Args)]
pub struct Args {
    /// Leave homology out of the report
    #[arg(long)]
    no_homology: bool,
    /// Only the dimension, the numbers of cells and the Euler characteristic; no face or clique is stored
    #[arg(long, conflicts_with = "verify")]
    counts: bool,
    /// Multiply out ∂∂ even where the shapes of the cells prove it zero
    #[arg(long)]
    verify: bool,
    #[command(flatten)]
    pub input: Input,
}

impl Args {
    pub fn options(&self, run: &Run) -> ReportOptions {
        let options = run.report_options().homology(!self.no_homology).verify(self.verify);
        if self.counts { options.counts_only() } else { options }
    }
}

pub fn run<B: Backend>(args: &Args, run: &mut Run) -> Result<()> {
    let report = args.input.files::<B>()?.report_with(&args.options(run))?;
    run.report(&report);
    Ok(())
}
