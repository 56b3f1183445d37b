//! `topoblas convert`: the complex in another format.

use std::path::PathBuf;

use crate::{Backend, Result};

use super::input::Input;
use super::run::Run;
use super::style::Style;

#[derive(clap::Args)]
pub struct Args {
    /// The file to write: .json, .obj, .off, .ply, .stl, .gltf, .glb, .3mf, .vtk, .vtu, .msh, .inp, .mesh, .meshb or .ele, perhaps with .gz
    #[arg(short, long, value_name = "OUT")]
    pub output: PathBuf,
    #[command(flatten)]
    pub style: Style,
    #[command(flatten)]
    pub input: Input,
}

pub fn run<B: Backend>(args: &Args, run: &mut Run) -> Result<()> {
    let files = args.input.files::<B>()?;
    let (report, written) =
        files.convert(&args.output, &args.style.options(), &run.result_options())?;
    run.report(&report);
    run.written(&args.output, &written);
    Ok(())
}
