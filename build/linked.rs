//! Linking a GraphBLAS library that is already built.

use std::env;
use std::path::{Path, PathBuf};

use crate::source::{Version, header_version};
use crate::{Result, compiler, entries, list, openmp, target};

/// Links the library in `directory`, preferring a shared one. No header is needed, and the name may
/// carry a suffix, as it does in a Python wheel.
pub fn named(directory: &Path) -> Result<()> {
    let directory = directory
        .canonicalize()
        .map_err(|error| format!("GRAPHBLAS_LIB_DIR is {}: {error}", directory.display()))?;
    let files = list(&directory)?;
    let names: Vec<&str> = files.iter().filter_map(|file| file.file_name()?.to_str()).collect();
    let shared = names
        .iter()
        .filter(|name| name.starts_with("libgraphblas.") || name.starts_with("libgraphblas-"))
        .filter(|name| name.contains(".so") || name.ends_with(".dylib"))
        .min_by_key(|name| name.len());

    println!("cargo::rustc-link-search=native={}", directory.display());
    if let Some(name) = shared {
        // Apple's linker has no way to name a file after `-l`, and needs none: a version stands
        // before the extension there.
        match name.strip_prefix("lib").and_then(|name| name.strip_suffix(".dylib")) {
            Some(stem) => println!("cargo::rustc-link-lib=dylib={stem}"),
            None => println!("cargo::rustc-link-lib=dylib:+verbatim={name}"),
        }
        run_from(&directory);
    } else if names.contains(&"libgraphblas.a") {
        let archive = directory.join("libgraphblas.a");
        println!("cargo::rerun-if-changed={}", archive.display());
        println!("cargo::rustc-link-lib=static:-bundle=graphblas");
        if let Some(openmp) = openmp::find() {
            openmp.link()?;
        }
    } else if names.contains(&"graphblas.lib") {
        println!("cargo::rustc-link-lib=graphblas");
    } else {
        return Err(format!(
            "GRAPHBLAS_LIB_DIR is {}, which holds no libgraphblas.so, .dylib or .a",
            directory.display()
        )
        .into());
    }
    Ok(())
}

/// Lets this package's programs find a shared library at run time. Cargo does not pass the flag on,
/// so dependents get the directory as `DEP_GRAPHBLAS_LIB_DIR`.
fn run_from(directory: &Path) {
    if target("FAMILY") == "unix" {
        println!("cargo::rustc-link-arg=-Wl,-rpath,{}", directory.display());
    }
    println!("cargo::metadata=lib_dir={}", directory.display());
}

/// Links the system's library, if it has one of a supported version that the linker can find.
pub fn system() -> Result<bool> {
    let package =
        pkg_config::Config::new().cargo_metadata(false).print_system_libs(false).probe("GraphBLAS");
    let (mut includes, directories) = match package {
        Ok(package) => (package.include_paths, package.link_paths),
        Err(_) => Default::default(),
    };
    // Debian 12 ships no pkg-config file.
    if env::var("HOST")? == env::var("TARGET")? {
        for root in ["/usr/local/include", "/usr/include"].map(PathBuf::from) {
            includes.extend([root.join("suitesparse"), root]);
        }
    }
    let Some((header, version)) = includes.iter().find_map(|directory| {
        let header = directory.join("GraphBLAS.h");
        header_version(&header).map(|version| (header, version))
    }) else {
        return Ok(false);
    };
    // The choice is made again when that library is upgraded or removed.
    println!("cargo::rerun-if-changed={}", header.display());
    if !supported(version) {
        let [major, minor, patch] = version;
        println!(
            "cargo::warning=the system's GraphBLAS {major}.{minor}.{patch} is not supported; \
             building the embedded one"
        );
        return Ok(false);
    }

    let search: Vec<String> =
        directories.iter().map(|directory| format!("-L{}", directory.display())).collect();
    let mut arguments: Vec<&str> = search.iter().map(String::as_str).collect();
    arguments.push("-lgraphblas");
    let program = "int GrB_init(int);\nint main(void) { return GrB_init(0); }\n";
    if !compiler::link("system", program, &arguments).is_ok_and(|output| output.status.success()) {
        return Ok(false);
    }
    for directory in &directories {
        println!("cargo::rustc-link-search=native={}", directory.display());
        run_from(directory);
    }
    println!("cargo::rustc-link-lib=dylib=graphblas");
    Ok(true)
}

/// From 7.4 to 10, except the releases in `faulty.txt`. The library checks again when it starts,
/// since a shared one can be replaced.
fn supported(version: Version) -> bool {
    let parse = |text: &str| Vec::from_iter(text.split('.').flat_map(str::parse::<u32>));
    let listed = |line: &str| match Vec::from_iter(line.split_whitespace())[..] {
        [first, last, ref only @ ..] => {
            (parse(first)..=parse(last)).contains(&version.to_vec())
                && only.iter().all(|&only| only == target("ARCH"))
        }
        _ => false,
    };
    ([7, 4, 0]..[11, 0, 0]).contains(&version)
        && !entries(include_str!("../vendor/graphblas/faulty.txt")).any(listed)
}
