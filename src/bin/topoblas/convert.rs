//! `topoblas convert`.

use topoblas::{Backend, Error, Result};

use crate::run::Run;

#[derive(clap::Args)]
pub struct Args {}

pub fn run<B: Backend>(_args: &Args, _run: &mut Run) -> Result<()> {
    Err(Error::invalid("this build has no `convert` command"))
}
