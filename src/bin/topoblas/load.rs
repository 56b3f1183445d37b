//! From the files on the command line to one complex.

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use topoblas::io::{Contents, Format, Model, ReadOptions};
use topoblas::{Backend, Error, Result};

use crate::graph::Cliques;
use crate::run::{Run, Stage, grouped};
use crate::weld::Tolerance;

#[derive(clap::Args)]
pub struct Input {
    /// Meshes, graphs or images, which lie side by side in one complex; - is standard input
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// The input format, when content and extension do not settle it
    #[arg(long, value_name = "NAME", ignore_case = true, value_parser = format_names())]
    pub format: Option<String>,
    /// Keep only the cells with this label: a name or a number, as [ARRAY=]LABEL[@DIMENSION]; may be repeated
    #[arg(long, value_name = "LABEL", allow_negative_numbers = true)]
    pub region: Vec<String>,
    #[command(flatten)]
    pub weld: Tolerance,
    #[command(flatten)]
    pub cliques: Cliques,
    /// The most bytes that compressed input may unpack to [default: 128 MiB or 250 times the file]
    #[arg(long, value_name = "BYTES")]
    pub max_unpacked: Option<usize>,
}

fn format_names() -> impl TypedValueParser<Value = String> {
    let names = Format::all().map(|format| &*format.to_string().leak());
    PossibleValuesParser::new(names).map(|name| name.to_ascii_lowercase())
}

impl Input {
    /// The complex of all files, welded and cut down to its regions if that was asked for.
    pub fn load<B: Backend>(&self, run: &mut Run) -> Result<Model<B>> {
        self.load_files(&self.files, run)
    }

    /// As [`load`](Self::load), for some of the files.
    pub fn load_files<B: Backend>(&self, files: &[PathBuf], run: &mut Run) -> Result<Model<B>> {
        let parts = files.iter().map(|path| self.build(path, run)).collect::<Result<Vec<_>>>()?;
        let model = Model::side_by_side(&parts)?;
        drop(parts);
        if self.weld.eps.is_none() {
            return self.cliques.apply(model, run);
        }
        self.cliques.apply(Model::new(self.weld.apply(model.into_complex(), run)?), run)
    }

    /// The points and cells of one file, in the stages `read` and `near`.
    pub fn contents(&self, path: &Path, run: &mut Run) -> Result<Contents> {
        run.enter(Stage::Read);
        let contents = Contents::read(path, &self.options()?)?;
        if !contents.is_soup() || self.weld.eps.is_some() {
            return Ok(contents);
        }
        run.enter(Stage::Near);
        contents.merge_equal_vertices()
    }

    fn options(&self) -> Result<ReadOptions> {
        let mut options = ReadOptions::new().max_cells(self.cliques.max_cells);
        if let Some(name) = &self.format {
            options = options.format(name.parse()?);
        }
        Ok(self.max_unpacked.into_iter().fold(options, ReadOptions::max_unpacked))
    }

    /// The complex of one file. What it lost on the way is told as warnings.
    fn build<B: Backend>(&self, path: &Path, run: &mut Run) -> Result<Model<B>> {
        let contents = self.contents(path, run)?;
        run.enter(Stage::Build);
        let model = contents.build(B::default())?;
        let dropped = model.dropped();
        let counts = [(dropped.degenerate, "degenerate"), (dropped.repeated, "repeated")]
            .into_iter()
            .filter(|count| count.0 > 0);
        let counts = counts.map(|(count, kind)| {
            format!(
                "dropped {} {kind} element{}",
                grouped(count),
                if count == 1 { "" } else { "s" }
            )
        });
        counts
            .chain(model.warnings().iter().cloned())
            .for_each(|warning| run.warn(format!("{}: {warning}", path.display())));
        Ok(model)
    }

    /// Fails if writing `output` would replace an input, under whatever name.
    pub fn protect(&self, output: &Path) -> Result<()> {
        let Some(target) = output.canonicalize().ok().filter(|target| target.is_file()) else {
            return Ok(());
        };
        // Standard input may be redirected from the file.
        let named = self
            .files
            .iter()
            .map(|path| if path.as_os_str() == "-" { Path::new("/dev/stdin") } else { path });
        if named
            .flat_map(Contents::files)
            .any(|input| input.canonicalize().is_ok_and(|input| input == target))
        {
            return Err(Error::invalid("the output would replace an input; choose another name")
                .in_file(output));
        }
        Ok(())
    }
}
