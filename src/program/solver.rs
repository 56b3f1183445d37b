//! The arguments that `hodge` and `spectrum` share.

use std::path::{Path, PathBuf};

use crate::calculus::SolveOptions;
use crate::io::{WriteOptions, Written};
use crate::view::Page;
use crate::{Backend, Files, Result};

use super::export::StarName;
use super::persistence::is_page;
use super::run::Run;
use super::style::Style;

/// Where the forms that were found are written.
#[derive(clap::Args)]
pub struct FormOutput {
    /// Write the results as fields of the complex, as a .csv with a row for each cell, or as an .html page
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    style: Style,
}

impl FormOutput {
    /// Fails before the long work if the output cannot be written.
    pub fn check<B: Backend>(&self, files: &Files<B>) -> Result<()> {
        match &self.output {
            Some(output) if is_page(output) => files.protect(output),
            Some(output) => files.check_output_of_forms(output, &self.style.options()),
            None => Ok(()),
        }
    }

    /// Writes the output, if there is one, in the way that its name asks for.
    pub fn write<B: Backend>(
        &self,
        run: &mut Run,
        page: impl FnOnce() -> Result<Page<B>>,
        file: impl FnOnce(&Path, &WriteOptions) -> Result<Written>,
    ) -> Result<()> {
        match &self.output {
            Some(output) if is_page(output) => {
                let page = page()?;
                page.save(output)?;
                run.line("Page", output.display());
                page.notes().iter().for_each(|note| run.line("Note", note));
            }
            Some(output) => run.written(output, &file(output, &self.style.options())?),
            None => {}
        }
        Ok(())
    }
}

#[derive(clap::Args)]
#[group(id = "solver")]
pub struct SolverArgs {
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
}
