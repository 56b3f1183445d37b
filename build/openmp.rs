//! Finding OpenMP: the compiler's own, or a separate `libomp` for Apple's clang, which has none.

use std::path::{Path, PathBuf};

use crate::{Result, compiler, setting, target};

/// Where Homebrew and MacPorts put the headers and the library.
const MACOS_PLACES: [[&str; 2]; 3] = [
    ["/opt/homebrew/opt/libomp/include", "/opt/homebrew/opt/libomp/lib"],
    ["/usr/local/opt/libomp/include", "/usr/local/opt/libomp/lib"],
    ["/opt/local/include/libomp", "/opt/local/lib/libomp"],
];

/// A way to compile and link a program with OpenMP.
pub struct OpenMp {
    /// The flags that compile.
    pub flags: Vec<String>,
    /// The directory of a separate `libomp`.
    separate: Option<PathBuf>,
}

/// The first way that gives a program that links.
pub fn find() -> Option<OpenMp> {
    let mut places = Vec::new();
    places.extend(setting("OPENMP_DIR").map(|root| [root.join("include"), root.join("lib")]));
    let named = places.len();
    if target("VENDOR") == "apple" {
        places.extend(MACOS_PLACES.map(|place| place.map(PathBuf::from)));
    }
    let separate = |[include, library]: [PathBuf; 2]| OpenMp {
        flags: vec!["-Xpreprocessor".into(), "-fopenmp".into(), format!("-I{}", include.display())],
        separate: Some(library),
    };
    let mut ways = Vec::from_iter(places.into_iter().map(separate));
    ways.insert(named, OpenMp { flags: vec!["-fopenmp".into()], separate: None });
    ways.into_iter().find(OpenMp::works)
}

impl OpenMp {
    fn works(&self) -> bool {
        let program =
            "#include <omp.h>\nint main(void) { return omp_get_max_threads() < _OPENMP; }\n";
        let mut arguments = self.flags.clone();
        if let Some(directory) = &self.separate {
            arguments.extend([format!("-L{}", directory.display()), "-lomp".into()]);
        }
        let arguments = Vec::from_iter(arguments.iter().map(String::as_str));
        compiler::link("openmp", program, &arguments).is_ok_and(|output| output.status.success())
    }

    /// Links the runtime as a library. Unlike a linker flag, that reaches the crates that depend on
    /// this one.
    pub fn link(&self) -> Result<()> {
        let tool = compiler::base().try_get_compiler()?;
        let runtime = if self.separate.is_some() || tool.is_like_clang() { "omp" } else { "gomp" };
        let directory = match &self.separate {
            Some(directory) => Some(directory.clone()),
            None => directory_of(&tool, runtime)?,
        };
        if let Some(directory) = directory {
            println!("cargo::rustc-link-search=native={}", directory.display());
        }
        println!("cargo::rustc-link-lib={runtime}");
        Ok(())
    }
}

/// Where the compiler keeps one of its libraries.
fn directory_of(tool: &cc::Tool, library: &str) -> Result<Option<PathBuf>> {
    for extension in ["so", "dylib", "a"] {
        let question = format!("-print-file-name=lib{library}.{extension}");
        let output = tool.to_command().arg(question).output()?;
        let answer = String::from_utf8_lossy(&output.stdout);
        let file = Path::new(answer.trim());
        if file.is_absolute() {
            return Ok(file.parent().map(Path::to_owned));
        }
    }
    Ok(None)
}
