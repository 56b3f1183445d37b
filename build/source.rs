//! Finding the source of GraphBLAS.
//!
//! It travels in a crate that `Cargo.toml` pins for a target that does not exist, so that
//! `cargo fetch` and `cargo vendor` bring it and nothing builds it.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use serde_json::Value;

use crate::{Result, out_dir, read, setting};

pub type Version = [u32; 3];

/// The root of the pinned GraphBLAS source tree.
pub fn locate() -> Result<PathBuf> {
    let pin: Value = serde_json::from_str(include_str!("../vendor/graphblas/source.json"))?;
    let text = |key: &str| pin[key].as_str().ok_or("source.json is incomplete");
    let wanted: Version = serde_json::from_value(pin["graphblas"].clone())?;
    let [major, minor, patch] = wanted;

    let root = match setting("GRAPHBLAS_SOURCE_DIR") {
        Some(root) => root,
        None => carrier(text("crate")?, text("version")?)
            .map_err(|cause| {
                format!(
                    "the source of GraphBLAS could not be fetched. Run `cargo fetch` while \
                     online, or set GRAPHBLAS_SOURCE_DIR to the source of version \
                     {major}.{minor}.{patch}, or GRAPHBLAS_LIB_DIR to a built library.\n{cause}"
                )
            })?
            .join(text("directory")?),
    };
    if header_version(&root.join("Include/GraphBLAS.h")) != Some(wanted) {
        return Err(format!(
            "{} is not the source of GraphBLAS {major}.{minor}.{patch}, which the embedded build \
             needs. For another version, build it and set GRAPHBLAS_LIB_DIR.",
            root.display()
        )
        .into());
    }
    Ok(std::path::absolute(root)?)
}

/// The version that a `GraphBLAS.h` declares.
pub fn header_version(header: &Path) -> Option<Version> {
    let text = read(header).ok()?;
    let number = |part: &str| {
        let (_, rest) = text.split_once(&format!("#define GxB_IMPLEMENTATION_{part} "))?;
        rest.split_whitespace().next()?.parse().ok()
    };
    Some([number("MAJOR")?, number("MINOR")?, number("SUB")?])
}

/// The directory of the crate that carries the source.
fn carrier(name: &str, version: &str) -> Result<PathBuf> {
    // In a vendor directory and in the registry's cache, it lies beside this crate.
    let package = PathBuf::from(env::var("CARGO_MANIFEST_DIR")?);
    for sibling in [format!("{name}-{version}"), name.to_owned()] {
        let directory = package.with_file_name(sibling);
        let manifest = read(&directory.join("Cargo.toml")).unwrap_or_default();
        if manifest.contains(&format!("\nversion = \"{version}\"")) {
            return Ok(directory);
        }
    }

    let probe = out_dir().join("carrier");
    fs::create_dir_all(&probe)?;
    fs::write(probe.join("lib.rs"), "")?;
    fs::write(
        probe.join("Cargo.toml"),
        format!(
            "[package]\nname = \"carrier\"\nedition = \"2021\"\n[lib]\npath = \"lib.rs\"\n\
             [dependencies]\n{name} = \"={version}\"\n[workspace]\n"
        ),
    )?;
    // Cargo takes its source replacements from the working directory. Those of the project being
    // built lie above the output directory, or above this package if the target is elsewhere.
    let mut cause = String::new();
    for offline in [true, false] {
        for directory in [&probe, &package] {
            // A lock file left by a failed attempt could name versions that this one cannot get.
            let _ = fs::remove_file(probe.join("Cargo.lock"));
            let output = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()))
                .current_dir(directory)
                .args(["metadata", "--format-version=1", "--filter-platform"])
                .arg(env::var("HOST")?)
                .arg("--manifest-path")
                .arg(probe.join("Cargo.toml"))
                .args(offline.then_some("--offline"))
                .output()?;
            if output.status.success() {
                return package_directory(&serde_json::from_slice(&output.stdout)?, name)
                    .ok_or_else(|| format!("`cargo metadata` does not list {name}").into());
            }
            cause = String::from_utf8_lossy(&output.stderr).into_owned();
        }
    }
    Err(cause.into())
}

fn package_directory(metadata: &Value, name: &str) -> Option<PathBuf> {
    let packages = metadata["packages"].as_array()?;
    let package = packages.iter().find(|package| package["name"] == name)?;
    Some(Path::new(package["manifest_path"].as_str()?).parent()?.into())
}
