//! The `topoblas` program. Each command parses its arguments, calls the public library and prints.
//!
//! It lies here so that the executable and the Python package start the same code. It is no part of
//! the API.

mod arrange;
mod boundary;
mod commands;
mod compare;
mod convert;
mod csg;
#[cfg(feature = "mpi")]
mod distributed;
mod export;
mod hodge;
mod homology;
mod image;
mod info;
mod input;
mod operands;
mod persistence;
mod progress;
mod run;
mod solver;
mod spectrum;
mod style;
mod table;
mod view;

use std::ffi::OsString;
use std::process::ExitCode;

use crate::{Backend, GraphBlas, Native, Stage, Stopwatch};
use clap::Parser;

use commands::{BackendName, Cli, dispatch};
pub use input::with_options;
use run::Run;

#[cfg(not(feature = "mpi"))]
const NO_MPI: &str = "this build has no MPI, which --distributed needs; install an MPI library and \
    libclang (on Debian: libopenmpi-dev, openmpi-bin and libclang-dev), and build topoblas with \
    `--features mpi`";

/// Runs the command that the arguments name; the first is the program's name. Wrong usage and
/// `--help` end the process.
pub fn main(arguments: Vec<OsString>) -> ExitCode {
    let stopwatch = Stopwatch::start(Stage::Read);
    let cli = Cli::parse_from(arguments);
    let run = Run::new(cli.json, stopwatch);
    match cli.backend {
        BackendName::Graphblas => execute::<GraphBlas>(&cli, run),
        BackendName::Native => execute::<Native>(&cli, run),
    }
}

fn execute<B: Backend>(cli: &Cli, mut run: Run) -> ExitCode {
    if cli.distributed {
        #[cfg(feature = "mpi")]
        return distributed::execute::<B>(&cli.command, cli.threads, run);
        #[cfg(not(feature = "mpi"))]
        return run.finish::<B>(Err(crate::Error::Unsupported(NO_MPI.into())));
    }
    let outcome = progress::with_bar(|| {
        if let Some(threads) = cli.threads {
            crate::set_threads(threads.get())?;
        }
        dispatch::<B>(&cli.command, &mut run)
    });
    run.finish::<B>(outcome)
}
