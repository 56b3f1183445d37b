//! The list of commands, and the options that all of them take.

use std::num::NonZeroUsize;

use crate::{Backend, Result};
use clap::{CommandFactory, Parser, Subcommand, ValueEnum};

use super::run::Run;
use super::{
    arrange, boundary, compare, convert, csg, export, hodge, homology, info, persistence, spectrum,
    view,
};

/// The topology of meshes, graphs, 3D images and solids, as sparse linear algebra on GraphBLAS.
#[derive(Parser)]
#[command(
    version,
    after_help = "Exit status: 0 for success, 1 for bad input or an invalid complex, 2 for wrong usage."
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    /// Where matrices are held and multiplied
    #[arg(long, global = true, value_enum, default_value_t, help_heading = "General")]
    pub backend: BackendName,
    /// One limit for both Rust and GraphBLAS [default: all cores]
    #[arg(long, global = true, value_name = "N", help_heading = "General")]
    pub threads: Option<NonZeroUsize>,
    /// Share the work among the ranks that mpirun started
    #[arg(long, global = true, help_heading = "General")]
    pub distributed: bool,
    /// Print one JSON object on standard output, and nothing else there
    #[arg(long, global = true, help_heading = "General")]
    pub json: bool,
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub enum BackendName {
    /// SuiteSparse:GraphBLAS
    #[default]
    Graphblas,
    /// Rust kernels on sprs matrices
    Native,
}

#[derive(Subcommand)]
pub enum Command {
    /// Report cells, validity, manifoldness and homology
    Info(info::Args),
    /// Write the facets that lie in exactly one top cell, facing outward
    Boundary(boundary::Args),
    /// Write the complex in the format that the extension of OUT names
    Convert(convert::Args),
    /// Write boundary matrices, relations and Laplacians for other programs
    Export(export::Args),
    /// Print the homology groups, and write a cycle for each generator
    Homology(homology::Args),
    /// Follow the homology of a graph, points, an image or a field through all thresholds
    Persistence(persistence::Args),
    /// Split a flow or a field into its gradient, curl and harmonic parts
    Hodge(hodge::Args),
    /// Print the smallest eigenvalues of a Hodge Laplacian
    Spectrum(spectrum::Args),
    /// Partition the plane or space by the edges or faces in the files
    Arrange(arrange::Args),
    /// Evaluate a formula such as '(a + b) * c - d' on solids
    Csg(csg::Args),
    /// Run each operation on both backends, and print times and whether they agree
    Compare(compare::Args),
    /// Write a self-contained interactive page
    View(view::Args),
    /// Print the completion script for a shell
    Completions {
        /// The shell that will load the script
        shell: clap_complete::Shell,
    },
}

/// Runs a command in this process alone.
pub fn dispatch<B: Backend>(command: &Command, run: &mut Run) -> Result<()> {
    match command {
        Command::Info(args) => info::run::<B>(args, run),
        Command::Boundary(args) => boundary::run::<B>(args, run),
        Command::Convert(args) => convert::run::<B>(args, run),
        Command::Export(args) => export::run::<B>(args, run),
        Command::Homology(args) => homology::run::<B>(args, run),
        Command::Persistence(args) => persistence::run::<B>(args, run),
        Command::Hodge(args) => hodge::run::<B>(args, run),
        Command::Spectrum(args) => spectrum::run::<B>(args, run),
        Command::Arrange(args) => arrange::run::<B>(args, run),
        Command::Csg(args) => csg::run::<B>(args, run),
        Command::Compare(args) => compare::run::<B>(args, run),
        Command::View(args) => view::run::<B>(args, run),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Cli::command(), "topoblas", &mut script);
            run.json = false;
            run.text(String::from_utf8_lossy(&script).trim_end());
            Ok(())
        }
    }
}
