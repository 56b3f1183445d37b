//! The arguments that say which files to read, and how.

use std::path::PathBuf;

use crate::field::Merge;
use crate::graph::{CliqueOptions, DEFAULT_MAX_CELLS};
use crate::io::image::ImageFormat;
use crate::io::{Format, ReadOptions};
use crate::{Backend, Error, Files, Result};
use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::image::ImageArgs;
use super::run::warn;
use super::table::TableArgs;

#[derive(clap::Args)]
pub struct Input {
    /// Meshes, graphs or images, which lie side by side in one complex; - is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The input format, when content and extension do not settle it
    #[arg(long, value_name = "NAME", ignore_case = true, value_parser = format_names())]
    format: Option<String>,
    /// Keep only the cells with this label: a name or a number, as [ARRAY=]LABEL[@DIMENSION]; may be repeated
    #[arg(long, value_name = "LABEL", allow_negative_numbers = true)]
    region: Vec<String>,
    /// First merge points at most EPS apart, and the cells that then coincide; 0 merges equal points
    #[arg(long, value_name = "EPS", allow_hyphen_values = true, value_parser = tolerance)]
    weld: Option<f64>,
    /// The value of a field where --weld merges cells; labels are never averaged or summed
    #[arg(long, value_name = "RULE", value_enum, default_value_t, requires = "weld")]
    merge: MergeName,
    /// For a graph: fill in its cliques, up to dimension K
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u64).range(1..))]
    cliques: Option<u64>,
    /// For a graph: an edge runs from its first end to its second, and --cliques gives the directed flag complex
    #[arg(long)]
    directed: bool,
    /// The most cells that cliques or a facet list may give
    #[arg(long, value_name = "N", default_value_t = DEFAULT_MAX_CELLS)]
    pub max_cells: usize,
    /// The most bytes that compressed input may unpack to [default: 64 MiB or 250 times the file]
    #[arg(long, value_name = "BYTES")]
    max_unpacked: Option<usize>,
    #[command(flatten)]
    table: TableArgs,
    #[command(flatten)]
    image: ImageArgs,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum MergeName {
    #[default]
    Mean,
    First,
    Sum,
    Least,
    Greatest,
}

impl From<MergeName> for Merge {
    fn from(name: MergeName) -> Self {
        match name {
            MergeName::Mean => Self::Mean,
            MergeName::First => Self::First,
            MergeName::Sum => Self::Sum,
            MergeName::Least => Self::Least,
            MergeName::Greatest => Self::Greatest,
        }
    }
}

fn format_names() -> impl TypedValueParser<Value = String> {
    let names = Format::all().map(|format| &*format.to_string().leak());
    PossibleValuesParser::new(names.chain([
        "nifti",
        "nrrd",
        "npy",
        "tiff",
        "raw",
        "dicom",
        "metaimage",
        "png",
        "vti",
    ]))
    .map(|name| name.to_ascii_lowercase())
}

fn tolerance(text: &str) -> Result<f64, &'static str> {
    let eps = text.parse().ok().filter(|eps: &f64| *eps >= 0.0 && eps.is_finite());
    eps.ok_or("the tolerance must be a finite number, zero or more, such as 1e-6")
}

impl Input {
    /// The request to the library. Its warnings are printed as they arise.
    pub fn files<B: Backend>(&self) -> Result<Files<B>> {
        self.apply(Files::new_in(&self.files, B::default()).on_warning(|text| warn(text)))
    }

    /// Adds the options to a request.
    fn apply<B: Backend>(&self, files: Files<B>) -> Result<Files<B>> {
        let mut read = ReadOptions::new().max_cells(self.max_cells).table(self.table.options());
        let image_format = self.format.as_ref().and_then(|name| name.parse::<ImageFormat>().ok());
        if let (Some(name), None) = (&self.format, image_format) {
            read = read.format(name.parse()?);
        }
        if let Some(bytes) = self.max_unpacked {
            read = read.max_unpacked(bytes);
        }
        let mut files = files.read_options(read).regions(&self.region).directed(self.directed);
        if let Some(tolerance) = self.weld {
            files = files.weld(tolerance).merge(self.merge.into());
        }
        if let Some(dimension) = self.cliques {
            let dimension = usize::try_from(dimension).unwrap_or(usize::MAX);
            files = files.cliques(dimension, CliqueOptions::new().max_cells(self.max_cells));
        }
        Ok(self.image.apply(files, image_format))
    }
}

/// Adds to a request the options that commands share, such as `--weld=1e-6`.
pub fn with_options(files: Files, options: &[String]) -> Result<Files> {
    let arguments = ["topoblas", "-"].into_iter().chain(options.iter().map(String::as_str));
    let input = <Input as clap::Args>::augment_args(clap::Command::new("topoblas"))
        .try_get_matches_from(arguments)
        .and_then(|matches| <Input as clap::FromArgMatches>::from_arg_matches(&matches));
    let without_usage = |error: clap::Error| {
        let text = error.to_string();
        let cause = text.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default();
        Error::invalid(Vec::from_iter(cause.split_whitespace()).join(" "))
    };
    input.map_err(without_usage)?.apply(files)
}
