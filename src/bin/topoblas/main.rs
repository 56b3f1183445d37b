//! The `topoblas` program. Each command parses its arguments, calls the library and prints.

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
#[cfg(unix)]
mod out_of_memory;
mod persistence;
mod progress;
mod run;
mod solver;
mod spectrum;
mod style;
mod table;
mod view;

use std::process::ExitCode;

use clap::Parser;
use topoblas::{Backend, GraphBlas, Native, Stage, Stopwatch};

use commands::{BackendName, Cli, dispatch};
use run::Run;

#[cfg(not(feature = "mpi"))]
const NO_MPI: &str = "this build has no MPI, which --distributed needs; install an MPI library and \
    libclang (on Debian: libopenmpi-dev, openmpi-bin and libclang-dev), and build topoblas with \
    `--features mpi`";

fn main() -> ExitCode {
    #[cfg(unix)]
    out_of_memory::watch();
    let stopwatch = Stopwatch::start(Stage::Read);
    let cli = Cli::parse();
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
        return run.finish::<B>(Err(topoblas::Error::Unsupported(NO_MPI.into())));
    }
    let outcome = progress::with_bar(|| {
        if let Some(threads) = cli.threads {
            topoblas::set_threads(threads.get())?;
        }
        dispatch::<B>(&cli.command, &mut run)
    });
    run.finish::<B>(outcome)
}
