//! `topoblas csg`: a formula on solids.

use std::path::PathBuf;

use topoblas::files::CsgOptions;
use topoblas::{Backend, Result};

use crate::arrange::Operands;
use crate::run::Run;

#[derive(clap::Args)]
pub struct Args {
    /// Letters name the files in order; + is union, * intersection, - difference, ^ symmetric
    /// difference and ! complement
    formula: String,
    /// The file for the surface of the result, or for its faces in the plane
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Give the atoms of the result as 3-cells, instead of its surface
    #[arg(long)]
    atoms: bool,
    #[command(flatten)]
    operands: Operands,
}

pub fn run<B: Backend>(args: &Args, run: &mut Run) -> Result<()> {
    let output = args.output.as_deref();
    let options = CsgOptions::new().arrange(args.operands.options()).atoms(args.atoms);
    let files = args.operands.files::<B>(output)?;
    let result = files.csg(&args.formula, &options, &run.result_options())?;
    args.operands.deliver(&result, output, run)
}
