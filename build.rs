//! Links SuiteSparse:GraphBLAS. The first of these that applies is taken:
//!
//! 1. the library in `GRAPHBLAS_LIB_DIR`;
//! 2. a system library of a supported version, unless the `bundled` feature is on;
//! 3. the embedded build.
//!
//! `GRAPHBLAS_BUNDLED=1` goes straight to the embedded build.

mod build {
    #[cfg(feature = "bindgen")]
    pub mod bindings;
    pub mod compiler;
    pub mod embedded;
    pub mod kernels;
    pub mod linked;
    pub mod notice;
    pub mod openmp;
    pub mod source;
}

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs};

use build::{compiler, embedded, kernels, linked, notice, openmp, source};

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
    if target("POINTER_WIDTH") != "64" || target("FAMILY").contains("wasm") {
        let name = env::var("TARGET")?;
        return Err(format!(
            "{name} is not supported: it must be a 64-bit target with a C library"
        )
        .into());
    }
    #[cfg(feature = "bindgen")]
    build::bindings::generate()?;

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

/// A property of the target, such as `OS` or `ARCH`.
fn target(property: &str) -> String {
    env::var(format!("CARGO_CFG_TARGET_{property}")).unwrap_or_default()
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
