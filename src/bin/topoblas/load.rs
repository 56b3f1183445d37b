//! From the files on the command line to one complex.

#[derive(clap::Args)]
pub struct Input {}
