//! Starting ranks, over shared memory and loopback only.

use std::ffi::OsStr;
use std::process::{Command, Output};
use std::sync::{Mutex, MutexGuard, PoisonError};

use topoblas::distributed::{Ranks, mpi};

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_topoblas");

/// One job at a time, since waiting ranks keep their cores busy.
pub fn turn() -> MutexGuard<'static, ()> {
    static TURN: Mutex<()> = Mutex::new(());
    TURN.lock().unwrap_or_else(PoisonError::into_inner)
}

/// `mpirun`, ready for a program. A job that hangs is ended, and so fails.
pub fn mpirun(ranks: usize) -> Command {
    let mut command = Command::new("mpirun");
    command.args([
        "--allow-run-as-root",
        "--oversubscribe",
        "--bind-to",
        "none",
        "--timeout",
        "300",
    ]);
    for (name, value) in [
        ("pml", "ob1"),
        ("btl", "self,vader"),
        ("oob_tcp_if_include", "lo"),
        ("mpi_yield_when_idle", "1"),
        ("odls_base_sigkill_timeout", "0"),
    ] {
        command.args(["--mca", name, value]);
    }
    command.args(["-n", &ranks.to_string()]).env("OMP_WAIT_POLICY", "passive");
    command
}

/// The program on some ranks.
pub fn program(ranks: usize, arguments: &[&dyn AsRef<OsStr>]) -> Output {
    let _turn = turn();
    mpirun(ranks)
        .arg(PROGRAM)
        .args(arguments)
        .arg("--distributed")
        .output()
        .expect("mpirun must be installed")
}

/// Runs the test of this name again on each number of ranks, where it does `work`.
pub fn on_ranks(test: &str, sizes: &[usize], work: impl FnOnce(&Ranks)) {
    for (size, output) in sizes.iter().zip(outputs_on_ranks(test, sizes, work)) {
        let printed = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success(), "on {size} ranks:\n{printed}");
        assert_eq!(String::from_utf8_lossy(&output.stdout).matches("1 passed").count(), *size);
    }
}

/// What the runs of [`on_ranks`] print, and how they end. Inside a run there are none.
pub fn outputs_on_ranks(test: &str, sizes: &[usize], work: impl FnOnce(&Ranks)) -> Vec<Output> {
    const INSIDE: &str = "TOPOBLAS_TEST_ON_RANKS";
    if std::env::var_os(INSIDE).is_some() {
        let (universe, _) = mpi::initialize_with_threading(mpi::Threading::Funneled).unwrap();
        topoblas::set_threads(1).unwrap();
        work(&Ranks::new(&universe.world()));
        return Vec::new();
    }
    let run = |&size: &usize| {
        let _turn = turn();
        let mut command = mpirun(size);
        command.arg(std::env::current_exe().unwrap()).args(["--exact", test, "--nocapture"]);
        command.env(INSIDE, "1").output().expect("mpirun must be installed")
    };
    sizes.iter().map(run).collect()
}
