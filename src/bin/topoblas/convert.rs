//! `topoblas convert`, and the writing of a complex that other commands share with it.

use std::path::{Path, PathBuf};

use topoblas::io::{self, Encoding, Format, Model, WriteOptions, Written};
use topoblas::{Backend, Result};

use crate::load::Input;
use crate::report;
use crate::run::{Run, Stage, cells};

#[derive(clap::Args)]
pub struct Args {
    /// The file to write: .json, .obj, .off, .ply, .stl, .vtk, .vtu or .msh, perhaps with .gz
    #[arg(short, long, value_name = "OUT")]
    pub output: PathBuf,
    #[command(flatten)]
    pub style: Style,
    #[command(flatten)]
    pub input: Input,
}

#[derive(clap::Args)]
pub struct Style {
    /// Write PLY, STL, VTK, VTU or MSH as text
    #[arg(long, conflicts_with = "binary")]
    pub ascii: bool,
    /// Write PLY, STL, VTK, VTU or MSH as binary; STL then rounds to single precision
    #[arg(long)]
    pub binary: bool,
}

pub fn run<B: Backend>(args: &Args, run: &mut Run) -> Result<()> {
    args.style.check(&args.input, &args.output)?;
    let model = args.input.load::<B>(run)?;
    report::check(model.complex(), run)?;
    args.style.write(&args.output, &model, run)
}

impl Style {
    pub fn options(&self) -> WriteOptions {
        let chosen = [(self.ascii, Encoding::Text), (self.binary, Encoding::Binary)]
            .into_iter()
            .filter(|flag| flag.0);
        chosen.fold(WriteOptions::new(), |options, (_, encoding)| options.encoding(encoding))
    }

    /// The format of `output`, which must be writable and no input. Call it before any long work.
    pub fn check(&self, input: &Input, output: &Path) -> Result<Format> {
        input.protect(output)?;
        self.options().format_of(output)
    }

    /// Writes a `&Complex` or a `&Model`, in the stage `write`.
    pub fn write<B: Backend>(
        &self,
        output: &Path,
        model: impl Into<Model<B>>,
        run: &mut Run,
    ) -> Result<()> {
        run.enter(Stage::Write);
        announce(output, &io::write_with(output, model, &self.options())?, run);
        Ok(())
    }
}

/// Tells the user that a file was written, and how it differs from the complex.
pub fn announce(output: &Path, written: &Written, run: &mut Run) {
    run.line("Written", output.display());
    if written.triangulated > 0 {
        run.line(
            "",
            format!(
                "with {} split into triangles, as the format demands",
                cells(written.triangulated, 2)
            ),
        );
    }
    written
        .warnings
        .iter()
        .for_each(|warning| run.warn(format!("{}: {warning}", output.display())));
}
