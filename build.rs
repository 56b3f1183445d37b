//! Links SuiteSparse:GraphBLAS. The first of these that applies is taken:
//!
//! 1. the library in `GRAPHBLAS_LIB_DIR`;
//! 2. a system library of a supported version, unless the `bundled` feature is on;
//! 3. the embedded build.
//!
//! `GRAPHBLAS_BUNDLED=1` goes straight to the embedded build.

#[cfg(feature = "bindgen")]
#[path = "build/bindings.rs"]
mod bindings;
#[path = "build/compiler.rs"]
mod compiler;
#[path = "build/embedded.rs"]
mod embedded;
#[path = "build/kernels.rs"]
mod kernels;
#[path = "build/linked.rs"]
mod linked;
#[path = "build/source.rs"]
mod source;

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

fn main() -> ExitCode {
    match link() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("topoblas cannot link SuiteSparse:GraphBLAS: {error}");
            ExitCode::FAILURE
        }
    }
}

fn link() -> Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    if env::var("CARGO_CFG_TARGET_POINTER_WIDTH")? != "64" {
        return Err("only 64-bit targets are supported".into());
    }
    #[cfg(feature = "bindgen")]
    bindings::generate()?;

    if setting("DOCS_RS").is_some() {
        return Ok(());
    }
    if setting("GRAPHBLAS_BUNDLED").is_some_and(|value| value.as_os_str() != "0") {
        return embedded::build();
    }
    if let Some(directory) = setting("GRAPHBLAS_LIB_DIR") {
        return linked::named(&directory);
    }
    if !cfg!(feature = "bundled") && linked::system()? {
        return Ok(());
    }
    embedded::build()
}

/// An environment variable that steers the build. An empty one counts as unset.
fn setting(name: &str) -> Option<PathBuf> {
    println!("cargo::rerun-if-env-changed={name}");
    env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from)
}

fn out_dir() -> PathBuf {
    env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR").into()
}

fn read(path: &Path) -> Result<String> {
    let bytes = fs::read(path).map_err(|error| format!("{}: {error}", path.display()))?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

/// The files in `directory`, sorted.
fn list(directory: &Path) -> Result<Vec<PathBuf>> {
    let entries =
        fs::read_dir(directory).map_err(|error| format!("{}: {error}", directory.display()))?;
    let mut paths: Vec<_> = entries.flatten().map(|entry| entry.path()).collect();
    paths.sort();
    Ok(paths)
}

/// The lines of a list in `vendor/graphblas`, without blanks and comments.
fn entries(list: &str) -> impl Iterator<Item = &str> {
    list.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'))
}
