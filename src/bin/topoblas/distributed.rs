//! `--distributed`.

#[cfg(feature = "mpi")]
mod commands;
#[cfg(feature = "mpi")]
mod load;

use topoblas::{Backend, Error, Result};

use crate::Command;
use crate::run::Run;

#[cfg(not(feature = "mpi"))]
pub fn run<B: Backend>(_command: &Command, _run: &mut Run) -> Result<()> {
    Err(Error::invalid(
        "this build has no MPI, which --distributed needs; install an MPI library and libclang (on Debian: \
         libopenmpi-dev, openmpi-bin and libclang-dev), and build topoblas with `--features mpi`",
    ))
}

/// Runs a command on all ranks. Only rank 0 prints, and all end with the same status.
#[cfg(feature = "mpi")]
pub fn run<B: Backend>(command: &Command, run: &mut Run) -> Result<()> {
    use topoblas::distributed::{Ranks, mpi};

    let (universe, _) = mpi::initialize_with_threading(mpi::Threading::Funneled)
        .ok_or_else(|| Error::invalid("MPI was started already"))?;
    // Unwinding would finalise MPI and wait there for ever. Leaving at once makes mpirun end the others.
    let report_panic = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        report_panic(panic);
        std::process::exit(101);
    }));
    let ranks = Ranks::new(&universe.world());
    run.silent = ranks.rank() != 0;
    let outcome = ranks.together(|| {
        if run.threads.is_none() {
            topoblas::set_threads(share_of_cores(&universe.world()))?;
        }
        commands::run::<B>(&ranks, command, run)?;
        run.key("ranks", ranks.size());
        run.key("bytes_sent", ranks.bytes_sent()?);
        Ok(())
    });
    // The report comes before any rank ends, because mpirun kills the others once one has failed.
    let status = std::mem::replace(run, Run::start()).finish(outcome);
    run.silent = true;
    if ranks.any(status != std::process::ExitCode::SUCCESS)? {
        run.fail("rank 0 has said why");
    }
    Ok(())
}

/// The threads for one rank, so that the ranks of a host together use each of its cores once.
#[cfg(feature = "mpi")]
fn share_of_cores(world: &impl topoblas::distributed::mpi::traits::Communicator) -> usize {
    use topoblas::distributed::mpi::traits::Communicator;

    let neighbours = world.split_shared(0).size() as usize;
    let allowed = std::thread::available_parallelism().map_or(1, usize::from);
    // A rank that mpirun has bound is allowed fewer cores than the host has.
    let cores = std::fs::read_to_string("/proc/cpuinfo")
        .map_or(0, |info| info.lines().filter(|line| line.starts_with("processor")).count());
    (cores.max(allowed) / neighbours).clamp(1, allowed)
}
