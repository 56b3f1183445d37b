//! Regenerating the C declarations from the pinned header.

use crate::{Result, entries, out_dir, setting, source};

/// Writes `bindings.rs` to the output directory, and a copy to `GRAPHBLAS_BINDINGS_OUT` if set.
pub fn generate() -> Result<()> {
    println!("cargo::rerun-if-changed=vendor/graphblas/wrapper.h");
    let include = source::locate()?.join("Include");
    let mut builder = bindgen::builder()
        .header("vendor/graphblas/wrapper.h")
        .clang_arg(format!("-I{}", include.display()))
        .formatter(bindgen::Formatter::Prettyplease)
        .disable_header_comment()
        .generate_comments(false)
        .layout_tests(false)
        .merge_extern_blocks(true)
        .use_core()
        // The numbers in these enums differ between versions, so only the types are declared.
        .blocklist_type("GrB_Info|GrB_Mode|GrB_WaitMode|GrB_Desc_Field|GxB_Option_Field")
        .blocklist_type("GrB_Index");
    for pattern in entries(include_str!("../vendor/graphblas/symbols.txt")) {
        let pattern = pattern
            .replace("TYPE", "(BOOL|NUMBER)")
            .replace("NUMBER", "(INTEGER|FLOAT)")
            .replace("FLOAT", "FP(32|64)")
            .replace("INTEGER", "U?INT(8|16|32|64)");
        builder = builder.allowlist_function(&pattern).allowlist_var(&pattern);
    }
    let bindings = builder.generate()?;
    bindings.write_to_file(out_dir().join("bindings.rs"))?;
    if let Some(copy) = setting("GRAPHBLAS_BINDINGS_OUT") {
        bindings.write_to_file(copy)?;
    }
    Ok(())
}
