//! The arguments that `hodge` and `spectrum` share.

use std::path::PathBuf;

use crate::calculus::{Convergence, SolveOptions};
use crate::report::words::grouped;
use crate::{Backend, Files, Result};

use super::export::StarName;
use super::style::Style;

#[derive(clap::Args)]
pub struct SolverArgs {
    /// Write the results as fields of the complex, or as a .csv with a row for each cell
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub style: Style,
    /// The Hodge star, which gives the inner product
    #[arg(long, value_enum, default_value_t)]
    pub star: StarName,
    /// The relative residual to reach [default: 1e-8, and 1e-5 for eigenvectors]
    #[arg(long, value_name = "T", value_parser = tolerance)]
    tolerance: Option<f64>,
    /// The iterations after which a solve is an error [default: 20000, and 2000 for eigenvectors]
    #[arg(long, value_name = "N")]
    max_iterations: Option<usize>,
}

fn tolerance(text: &str) -> Result<f64, &'static str> {
    let tolerance = text.parse().ok().filter(|&tolerance: &f64| tolerance > 0.0 && tolerance < 1.0);
    tolerance.ok_or("the tolerance must lie between 0 and 1, such as 1e-10")
}

impl SolverArgs {
    pub fn options(&self) -> SolveOptions {
        let options = self.tolerance.into_iter().fold(SolveOptions::new(), SolveOptions::tolerance);
        self.max_iterations.into_iter().fold(options, SolveOptions::max_iterations)
    }

    /// Fails before the long work if the output cannot be written.
    pub fn check_output<B: Backend>(&self, files: &Files<B>) -> Result<()> {
        self.output
            .iter()
            .try_for_each(|output| files.check_output_of_forms(output, &self.style.options()))
    }
}

pub fn describe(convergence: Convergence) -> String {
    let plural = if convergence.iterations == 1 { "" } else { "s" };
    format!(
        "{} iteration{plural}, residual {:.0e}",
        grouped(convergence.iterations),
        convergence.residual
    )
}
