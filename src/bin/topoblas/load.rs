//! From the files on the command line to one complex.

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use topoblas::io::{Contents, Dropped, Format, Model, ReadOptions};
use topoblas::{Backend, Complex, Error, Result};

use crate::graph::Cliques;
use crate::image::{ImageArgs, Solid};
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
    /// The most bytes that compressed input may unpack to [default: 64 MiB or 250 times the file]
    #[arg(long, value_name = "BYTES")]
    pub max_unpacked: Option<usize>,
    #[command(flatten)]
    pub image: ImageArgs,
}

fn format_names() -> impl TypedValueParser<Value = String> {
    let names = Format::all().map(|format| &*format.to_string().leak());
    PossibleValuesParser::new(names.chain(["nifti", "nrrd", "npy", "tiff", "raw", "dicom"]))
        .map(|name| name.to_ascii_lowercase())
}

impl Input {
    /// The complex of all files, welded and cut down to its regions if that was asked for.
    pub fn load<B: Backend>(&self, run: &mut Run) -> Result<Model<B>> {
        self.load_files(&self.files, run)
    }

    /// As [`load`](Self::load), for some of the files.
    pub fn load_files<B: Backend>(&self, files: &[PathBuf], run: &mut Run) -> Result<Model<B>> {
        // The images are looked for before they are read, which uses up standard input.
        if files == self.files
            && self.image.given()
            && !files.iter().any(|path| self.is_image(path))
        {
            return Err(Error::invalid("an option for images was given, but no file is an image"));
        }
        let parts = files.iter().map(|path| self.build(path, run)).collect::<Result<Vec<_>>>()?;
        let model = Model::side_by_side(&parts)?;
        drop(parts);
        let model = self.weld.weld(model, run)?;
        let model = if self.region.is_empty() {
            model
        } else {
            run.enter(Stage::Build);
            model.select(&self.region)?
        };
        self.cliques.apply(model, run)
    }

    /// The selected voxels, if the input is one image on which nothing needs a complex first.
    pub fn solid(&self, run: &mut Run) -> Result<Option<Solid>> {
        let plain =
            self.weld.eps.is_none() && self.region.is_empty() && self.cliques.cliques.is_none();
        match &self.files[..] {
            [path] if plain && self.is_image(path) => {
                self.image.open(path, self.format.as_deref(), run).map(Some)
            }
            _ => Ok(None),
        }
    }

    pub fn is_image(&self, path: &Path) -> bool {
        self.image.is_image(path, self.format.as_deref())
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

    pub fn options(&self) -> Result<ReadOptions> {
        let mut options = ReadOptions::new().max_cells(self.cliques.max_cells);
        if let Some(name) = &self.format {
            options = options.format(name.parse()?);
        }
        Ok(self.max_unpacked.into_iter().fold(options, ReadOptions::max_unpacked))
    }

    /// The complex of one file. What it lost on the way is told as warnings.
    fn build<B: Backend>(&self, path: &Path, run: &mut Run) -> Result<Model<B>> {
        if self.is_image(path) {
            let (points, cells) = self.image.open(path, self.format.as_deref(), run)?.cells(run)?;
            return Complex::from_cells_in(points, &cells, B::default()).map(Model::new);
        }
        let contents = self.contents(path, run)?;
        run.enter(Stage::Build);
        let model = contents.build_in(B::default())?;
        warn_of_losses(path, model.dropped(), model.warnings(), run);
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

/// Tells the user what the complex of a file lacks.
pub fn warn_of_losses(path: &Path, dropped: Dropped, warnings: &[String], run: &Run) {
    let counts = [(dropped.degenerate, "degenerate"), (dropped.repeated, "repeated")]
        .into_iter()
        .filter(|count| count.0 > 0);
    let counts = counts.map(|(count, kind)| {
        format!("dropped {} {kind} element{}", grouped(count), if count == 1 { "" } else { "s" })
    });
    counts
        .chain(warnings.iter().cloned())
        .for_each(|warning| run.warn(format!("{}: {warning}", path.display())));
}
