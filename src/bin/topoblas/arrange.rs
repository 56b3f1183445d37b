//! `topoblas arrange`: the partition of the plane or of space.

use std::path::{Path, PathBuf};

use topoblas::arrangement::ArrangeOptions;
use topoblas::files::ExactResult;
use topoblas::{Backend, Files, Result};

use crate::input::Input;
use crate::run::Run;
use crate::style::Style;

#[derive(clap::Args)]
pub struct Args {
    /// The file to write: .json, .vtk or .vtu for all cells, or a surface format for the faces
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// The faces are already intersected and merged, so only find the cells that they enclose
    #[arg(long, conflicts_with = "keep_splits")]
    wrap: bool,
    #[command(flatten)]
    operands: Operands,
}

// What `arrange` and `csg` both take.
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

pub fn run<B: Backend>(args: &Args, run: &mut Run) -> Result<()> {
    let output = args.output.as_deref();
    let files = args.operands.files::<B>(output)?;
    let result = if args.wrap {
        files.wrap(&run.result_options())?
    } else {
        files.arrange(&args.operands.options(), &run.result_options())?
    };
    args.operands.deliver(&result, output, run)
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
