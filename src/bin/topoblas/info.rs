//! `topoblas info`: the report on the complex in some files.

use topoblas::{Backend, Result};

use crate::load;
use crate::run::Run;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    pub input: load::Input,
    /// Leave homology out of the report
    #[arg(long)]
    pub no_homology: bool,
}

pub fn run<B: Backend>(_args: &Args, _run: &mut Run) -> Result<()> {
    Ok(())
}
