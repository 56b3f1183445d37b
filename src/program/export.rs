//! `topoblas export`: the matrices of a complex, as files for other programs.

use std::path::PathBuf;

use crate::files::{ExportOptions, Exported, Operator, Outcome};
use crate::report::words::grouped;
use crate::{Backend, HodgeStar, Result};
use clap::ValueEnum;
use serde_json::json;

use super::input::Input;
use super::run::Run;

#[derive(clap::Args)]
pub struct Args {
    /// The folder to write into; it is made if need be
    #[arg(short, long, value_name = "DIR")]
    pub output: PathBuf,
    /// Write .npz files for scipy.sparse.load_npz, and .npy for fields, not Matrix Market
    #[arg(long)]
    npz: bool,
    /// What to write; may be repeated
    ///
    /// For every dimension, or for one as NAME:P: boundary, coboundary, characteristic, laplacian,
    /// star. Once: gradient, curl, divergence. Between P-cells and Q-cells: incidence:P,Q,
    /// shared-vertices:P,Q, and through R-cells adjacency:P,Q,R and shared:P,Q,R.
    #[arg(long, value_name = "NAME[:DIMENSIONS]", default_value = "boundary")]
    operator: Vec<Operator>,
    /// The Hodge star that weights laplacian, star and divergence
    #[arg(long, value_enum, default_value_t)]
    star: StarName,
    #[command(flatten)]
    pub input: Input,
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub enum StarName {
    /// All weights are 1
    #[default]
    Combinatorial,
    /// From the barycentric dual, for any cells with points
    Barycentric,
    /// From the circumcentric dual of simplices; gives the cotangent Laplacian
    Circumcentric,
}

impl From<StarName> for HodgeStar {
    fn from(name: StarName) -> Self {
        match name {
            StarName::Combinatorial => Self::Combinatorial,
            StarName::Barycentric => Self::Barycentric,
            StarName::Circumcentric => Self::Circumcentric,
        }
    }
}

impl Args {
    pub fn options(&self) -> ExportOptions {
        ExportOptions::new().operators(self.operator.clone()).npz(self.npz).star(self.star.into())
    }
}

pub fn run<B: Backend>(args: &Args, run: &mut Run) -> Result<()> {
    print(args.input.files::<B>()?.export(&args.output, &args.options())?, run);
    Ok(())
}

pub fn print(outcome: Outcome<Exported>, run: &mut Run) {
    let exported = run.outcome(outcome);
    let mut names = Vec::new();
    for file in &exported.files {
        let name = file.path.display().to_string();
        let [rows, columns, entries] = [file.shape.0, file.shape.1, file.entries].map(grouped);
        run.line("Written", format!("{name}: {rows} × {columns}, {entries} entries"));
        names.push(name);
    }
    run.key("cells", exported.cells);
    run.key("files", names);
    let mut fields = Vec::new();
    for file in &exported.fields {
        let path = file.path.display().to_string();
        let [rows, columns] = [file.shape.0, file.shape.1].map(grouped);
        run.line("Written", format!("{path}: {rows} × {columns}"));
        let corners = file.corners.as_ref().map(|path| path.display().to_string());
        corners.iter().for_each(|path| run.line("Written", path));
        fields.push(json!({ "name": file.name, "dimension": file.dimension, "file": path, "corners": corners }));
    }
    if !fields.is_empty() {
        run.key("fields", fields);
    }
    if let Some(path) = exported.vertex_labels {
        run.line("Written", path.display());
        run.key("vertex_labels", path.display().to_string());
    }
    if let Some(invalidity) = exported.invalidity {
        run.fail(invalidity);
    }
}
