//! The arguments that `arrange` and `csg` both take.

use std::path::Path;

use crate::arrangement::ArrangeOptions;
use crate::files::ExactResult;
use crate::{Backend, Files, Result};

use super::input::Input;
use super::run::Run;
use super::style::Style;

#[derive(clap::Args)]
pub struct Operands {
    /// Leave polygons split into triangles, so that every face is planar
    #[arg(long)]
    keep_splits: bool,
    #[command(flatten)]
    pub style: Style,
    #[command(flatten)]
    input: Input,
}

impl Operands {
    /// The request to the library, once it is known that `output` can be written.
    pub fn files<B: Backend>(&self, output: Option<&Path>) -> Result<Files<B>> {
        let files = self.input.files()?;
        if let Some(output) = output {
            files.check_output(output, &self.style.options())?;
        }
        Ok(files)
    }

    pub fn options(&self) -> ArrangeOptions {
        ArrangeOptions::new().keep_splits(self.keep_splits)
    }

    /// Adds the report on a result, and writes the result if there is an `output`.
    pub fn deliver<B: Backend>(
        &self,
        result: &ExactResult<B>,
        output: Option<&Path>,
        run: &mut Run,
    ) -> Result<()> {
        run.report(&result.report);
        if let Some(output) = output {
            run.written(output, &result.write(output, &self.style.options())?);
        }
        Ok(())
    }
}
