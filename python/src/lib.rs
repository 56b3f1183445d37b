//! `topoblas._native`: arrays and options in, one library call, arrays out. The Python files beside it
//! check and convert what users pass, and `_native.pyi` has the signatures.

mod arrays;
mod calculus;
mod errors;
mod image;
mod listed;
mod matrices;
mod model;
mod pairs;
mod request;
mod solids;
mod worker;
mod writing;

use std::ffi::OsString;
use std::process::ExitCode;

use pyo3::prelude::*;

/// Runs the `topoblas` program, and gives its exit status.
#[pyfunction]
fn run_program(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    u8::from(py.detach(|| topoblas::program::main(arguments)) != ExitCode::SUCCESS)
}

#[pymodule(name = "_native")]
mod native {
    #[pymodule_export]
    use super::{
        calculus::{Modes, Parts},
        image::Voxels,
        listed::{CellList, Listed},
        model::Model,
        pairs::Pairs,
        request::Request,
        run_program,
        solids::Exact,
        worker::set_threads,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
