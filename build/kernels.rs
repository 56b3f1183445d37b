//! Keeping a few of the 2,439 specialised kernels.
//!
//! Each family of kernels has one header, and its callers fall back on a generic kernel when a call
//! returns `GrB_NO_VALUE`. So a header of the same name, earlier on the include path, turns each
//! kernel that is left out into that constant, and its file need not be compiled at all.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::path::{Path, PathBuf};

use crate::{Result, entries, list, read};

pub struct Kernels {
    /// The kernels to compile.
    pub files: Vec<PathBuf>,
    /// The name and text of each family's replacement header.
    pub headers: Vec<(String, String)>,
}

pub fn choose(source: &Path) -> Result<Kernels> {
    let directory = source.join("Source/FactoryKernels");
    let mut kept = BTreeSet::new();
    for line in entries(include_str!("../vendor/graphblas/kernels.txt")) {
        let mut words = line.split_whitespace();
        let stem = words.next().unwrap_or_default();
        kept.extend(words.map(|element| format!("GB_{stem}_{element}")));
    }

    let mut headers = Vec::new();
    for path in list(&directory)? {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        if let Some((family, _)) = name.split_once("__include") {
            let text = replacement(&name, &read(&path)?, |variant| {
                kept.contains(&format!("{family}__{variant}"))
            })?;
            headers.push((name.into_owned(), text));
        }
    }
    let files = kept.iter().map(|stem| directory.join(format!("{stem}.c"))).collect();
    Ok(Kernels { files, headers })
}

/// The original header, followed by a macro for each function `GB (_method__variant)` whose variant
/// is not kept.
fn replacement(name: &str, original: &str, kept: impl Fn(&str) -> bool) -> Result<String> {
    let mut text = format!("#include \"FactoryKernels/{name}\"\n");
    for declaration in original.split("GB (").skip(1) {
        let function = declaration.split(')').next().unwrap_or_default();
        if function.split_once("__").is_some_and(|(_, v)| !kept(v)) && !function.contains('(') {
            writeln!(text, "#define GB_{function}(...) GrB_NO_VALUE")?;
        }
    }
    Ok(text)
}
