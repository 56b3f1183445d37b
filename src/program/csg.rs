//! `topoblas csg`: a formula on solids.

use std::path::PathBuf;

use crate::arrangement::Plane;
use crate::files::CsgOptions;
use crate::{Backend, Result};

use super::operands::Operands;
use super::run::Run;

#[derive(clap::Args)]
pub struct Args {
    /// Letters name the files in order; + is union, * intersection, - difference, ^ symmetric
    /// difference and ! complement; b.. is the union of b and all after it
    formula: String,
    /// The file for the surface of the result, or for its faces in the plane
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Give the atoms of the result as 3-cells, instead of its surface
    #[arg(long, conflicts_with_all = ["cut", "section", "split"])]
    atoms: bool,
    /// Close each hole of a solid with new faces, and say what was added
    #[arg(long)]
    fill_holes: bool,
    /// Label each face with its solid; JSON, VTK and VTU get that unasked
    #[arg(long)]
    sources: bool,
    /// Keep one side of a plane: 'z<2', 'x>0', or A,B,C,D for Ax + By + Cz <= D; may be repeated
    #[arg(long, value_name = "PLANE", allow_hyphen_values = true)]
    cut: Vec<Plane>,
    /// Give the faces where a plane meets the result: z=2, or A,B,C,D for Ax + By + Cz = D
    #[arg(long, value_name = "PLANE", allow_hyphen_values = true)]
    section: Option<Plane>,
    /// Report each separate body, and write it to OUT with _1, _2, ... before the extension
    #[arg(long)]
    split: bool,
    #[command(flatten)]
    operands: Operands,
}

impl Args {
    fn options(&self) -> Result<CsgOptions> {
        let write = self.operands.style.options();
        let arrange = self.operands.options().fill_holes(self.fill_holes);
        let mut options = CsgOptions::new().arrange(arrange).atoms(self.atoms);
        options = options.sources(self.sources).split(self.split);
        options = self.cut.iter().copied().fold(options, CsgOptions::cut);
        if let Some(plane) = self.section {
            options = options.section(plane);
        }
        if let Some(triangles) = self.operands.style.triangles() {
            options = options.triangles(triangles);
        }
        if let Some(output) = &self.output {
            options = options.written_as(write.format_of(output)?);
        }
        Ok(options)
    }
}

pub fn run<B: Backend>(args: &Args, run: &mut Run) -> Result<()> {
    let output = args.output.as_deref();
    let files = args.operands.files::<B>(output)?;
    let result = files.csg(&args.formula, &args.options()?, &run.result_options())?;
    args.operands.deliver(&result, output.filter(|_| !args.split), run)?;
    run.keys(result.to_json());
    if args.split {
        run.line("Bodies", result.bodies.len());
        if let Some(output) = output {
            let written = files.write_bodies(&result, output, &args.operands.style.options())?;
            written.iter().for_each(|(path, written)| run.written(path, written));
        }
    }
    Ok(())
}
