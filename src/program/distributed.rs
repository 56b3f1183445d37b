//! `--distributed`: the commands that run on all ranks.

use std::num::NonZeroUsize;
use std::process::ExitCode;
use std::sync::atomic::Ordering::Relaxed;

use crate::distributed::{Ranks, mpi};
use crate::{Backend, Error, Result};

use super::commands::Command;
use super::run::{Run, SILENT};
use super::{boundary, export, homology, progress};

/// Runs a command on all ranks. Only rank 0 prints, and all end with the same status.
pub fn execute<B: Backend>(
    command: &Command,
    threads: Option<NonZeroUsize>,
    mut run: Run,
) -> ExitCode {
    let Some((universe, _)) = mpi::initialize_with_threading(mpi::Threading::Funneled) else {
        return run.finish::<B>(Err(Error::invalid("MPI was started already")));
    };
    let ranks = Ranks::new(&universe.world());
    SILENT.store(ranks.rank() != 0, Relaxed);
    let work = || {
        let share = ranks.share_of_cores()?;
        crate::set_threads(threads.map_or(share, usize::from))?;
        dispatch::<B>(&ranks, command, &mut run)?;
        run.key("ranks", ranks.size());
        run.key("bytes_sent", ranks.bytes_sent()?);
        Ok(())
    };
    let outcome = progress::with_bar(|| ranks.together(work));
    // The report comes before any rank ends, because mpirun kills the others once one has failed.
    let failed = run.finish::<B>(outcome) != ExitCode::SUCCESS;
    if ranks.any(failed).unwrap_or(true) { ExitCode::FAILURE } else { ExitCode::SUCCESS }
}

fn dispatch<B: Backend>(ranks: &Ranks, command: &Command, run: &mut Run) -> Result<()> {
    match command {
        Command::Info(args) => {
            let report = args.input.files::<B>()?.report_on(ranks, &args.options(run))?;
            run.report(&report);
        }
        Command::Homology(args) => {
            let report = args.input.files::<B>()?.homology_on(ranks, &args.query())?;
            homology::print_groups(&report, run);
        }
        Command::Boundary(args) => {
            let files = args.input.files::<B>()?;
            let outcome = files.write_boundary_on(ranks, &args.output, &args.style.options())?;
            boundary::print(outcome, args, run);
        }
        Command::Export(args) => {
            let files = args.input.files::<B>()?;
            export::print(files.export_on(ranks, &args.output, &args.options())?, run);
        }
        _ => {
            return Err(Error::invalid(
                "--distributed works with the commands info, homology, boundary and export",
            ));
        }
    }
    Ok(())
}
