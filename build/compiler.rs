//! What the C compiler can do, found by building small programs.

use std::fs;
use std::process::Output;

use crate::{Result, out_dir, target};

/// A compiler set-up that does not depend on the Cargo profile, so that all profiles share objects.
pub fn base() -> cc::Build {
    let mut build = cc::Build::new();
    build
        .opt_level(2)
        .debug(false)
        .warnings(false)
        .inherit_rustflags(false)
        .cargo_metadata(false)
        .cargo_warnings(false);
    build
}

/// Compiles and links `program`, with `arguments` after its file name.
pub fn link(name: &str, program: &str, arguments: &[&str]) -> Result<Output> {
    let file = out_dir().join(format!("{name}.c"));
    fs::write(&file, program)?;
    let tool = base().try_get_compiler()?;
    let mut command = tool.to_command();
    command.current_dir(out_dir()).arg(&file).args(arguments);
    command.output().map_err(|error| format!("{}: {error}", tool.path().display()).into())
}

/// Fails, saying what to install, unless there is a working C compiler.
pub fn require() -> Result<()> {
    if target("ENV") == "msvc" {
        return Err("the embedded build needs C99 complex numbers, which MSVC lacks. Set \
                    GRAPHBLAS_LIB_DIR to the directory of a graphblas.lib, or build under WSL."
            .into());
    }
    let program = "#include <math.h>\n#include <stdlib.h>\nint main(void) { return 0; }\n";
    let cause = match link("compiler", program, &[]) {
        Ok(output) if output.status.success() => return Ok(()),
        Ok(output) => String::from_utf8_lossy(&output.stderr).into_owned(),
        Err(error) => error.to_string(),
    };
    Err(format!(
        "the embedded build needs a C compiler with the standard headers. Install one (on Debian, \
         build-essential) or name it in CC, or set GRAPHBLAS_LIB_DIR to the directory of a \
         GraphBLAS library.\n{cause}"
    )
    .into())
}
