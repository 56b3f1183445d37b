//! `--distributed`.

use topoblas::{Backend, Error, Result};

use crate::Command;
use crate::run::Run;

pub fn run<B: Backend>(_command: &Command, _run: &mut Run) -> Result<()> {
    Err(Error::invalid("this build has no MPI; build topoblas with `--features mpi`"))
}
