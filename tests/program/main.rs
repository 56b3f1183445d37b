//! The program as scripts see it: `info`, `export`, exit status and the JSON keys of each command.
#![cfg(feature = "cli")]

use topoblas_support as support;

mod export;
mod info;
mod library;
#[cfg(target_os = "linux")]
mod memory;
mod promises;

use std::path::PathBuf;

const TETRAHEDRON: &str =
    "OFF\n4 4 0\n0 0 0\n1 0 0\n0 1 0\n0 0 1\n3 0 2 1\n3 0 1 3\n3 1 2 3\n3 0 3 2\n";

/// A new folder with one file in it.
fn scratch(name: &str, text: &str) -> (tempfile::TempDir, PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    std::fs::write(&path, text).unwrap();
    (folder, path)
}
