//! The `topoblas` executable.

#[cfg(unix)]
mod out_of_memory;

use std::process::ExitCode;

fn main() -> ExitCode {
    #[cfg(unix)]
    out_of_memory::watch();
    topoblas::program::main(std::env::args_os().collect())
}
