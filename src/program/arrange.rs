//! `topoblas arrange`: the partition of the plane or of space.

use std::path::PathBuf;

use crate::{Backend, Result};

use super::operands::Operands;
use super::run::Run;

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
