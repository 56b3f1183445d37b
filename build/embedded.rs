//! The embedded build: GraphBLAS compiled with `cc`, optimised, once for each target directory.
//!
//! An object file is named after a hash of all that it depends on, so an interrupted build resumes,
//! and a change to the kernel list recompiles only the files that it touches.

use std::fs::{self, File};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::{env, thread};

use crate::{Result, compiler, entries, kernels, list, notice, openmp, out_dir, read, source};

const INCLUDES: [&str; 12] = [
    "Source",
    "Source/Template",
    "Source/Shared",
    "Source/Factories",
    "Source/JitKernels",
    "Include",
    "JITpackage",
    "xxHash",
    "lz4",
    "zstd",
    "zstd/zstd_subset",
    "rmm_wrap",
];

/// Compiling no more than these needs no explanation.
const FEW_FILES: usize = 50;

/// One C file and the object that it becomes.
struct Unit {
    file: PathBuf,
    optimised: bool,
    object: PathBuf,
}

pub fn build() -> Result<()> {
    compiler::require()?;
    let source = source::locate()?;
    let openmp = openmp::find();
    if openmp.is_none() {
        println!(
            "cargo::warning=the C compiler has no OpenMP, so GraphBLAS will use one thread. On \
             macOS, `brew install libomp` brings it."
        );
    }
    let (cache, _lock) = lock_cache()?;
    let kernels = kernels::choose(&source)?;
    let mut headers = kernels.headers;
    headers.push(("GB_config.h".into(), configuration(&source)?));
    // The original turns kernels off, which is for the kernel list alone to decide.
    headers.push(("GB_control.h".into(), String::new()));
    for (name, text) in &headers {
        fs::write(cache.join(name), text)?;
    }

    let mut build = compiler::base();
    build.std("c11");
    for flag in ["-w", "-fwrapv", "-fno-math-errno", "-fcx-limited-range"] {
        build.flag_if_supported(flag);
    }
    for flag in openmp.iter().flat_map(|openmp| &openmp.flags) {
        build.flag(flag);
    }
    build.define("NJIT", None).define("GBNCPUFEAT", None);
    let toolchain = fingerprint(&build)?;
    build.include(&cache);
    build.includes(INCLUDES.map(|directory| source.join(directory)));

    let mut files: Vec<_> = kernels.files.into_iter().map(|file| (file, true)).collect();
    files.extend(library_files(&source)?);
    let mut units = Vec::new();
    for (file, optimised) in files {
        let text = read(&file)?;
        let mut hasher = DefaultHasher::new();
        (toolchain, optimised, &text).hash(&mut hasher);
        // A kernel includes the original header, which lies beside it.
        if !file.starts_with(source.join("Source/FactoryKernels")) {
            let included = headers.iter().filter(|(name, _)| text.contains(name));
            included.for_each(|header| header.hash(&mut hasher));
        }
        let stem = file.file_stem().unwrap_or_default().to_string_lossy();
        let object = cache.join(format!("{stem}-{:016x}.o", hasher.finish()));
        units.push(Unit { file, optimised, object });
    }
    compile_missing(&build, &units, &cache)?;

    compiler::base().objects(units.iter().map(|unit| &unit.object)).try_compile("graphblas")?;
    println!("cargo::rustc-link-search=native={}", out_dir().display());
    println!("cargo::rustc-link-lib=static=graphblas");
    openmp.map_or(Ok(()), |openmp| openmp.link())
}

/// The directory for objects, locked against the build of another profile. `OUT_DIR` is
/// `TARGET/PROFILE/build/PACKAGE/out`; a build system with another layout gets no sharing.
fn lock_cache() -> Result<(PathBuf, File)> {
    let open = |parent: &Path| -> Result<_> {
        let cache = parent.join("graphblas");
        fs::create_dir_all(&cache)?;
        let lock = File::create(cache.join("lock"))?;
        lock.lock()?;
        Ok((cache, lock))
    };
    let out = out_dir();
    let scripts = out.ancestors().take(4).find(|path| path.ends_with("build"));
    let shared = scripts.and_then(|path| open(path.parent()?.parent()?).ok());
    shared.map_or_else(|| open(&out), Ok)
}

/// `GB_config.h`, which only tells the JIT how to compile, with every `@SETTING@` empty.
fn configuration(source: &Path) -> Result<String> {
    let template = read(&source.join("Config/GB_config.h.in"))?;
    Ok(template.split('@').step_by(2).collect())
}

/// A hash of the compiler, its version and its flags.
fn fingerprint(build: &cc::Build) -> Result<u64> {
    let tool = build.try_get_compiler()?;
    let version = tool.to_command().arg("--version").output()?.stdout;
    let mut hasher = DefaultHasher::new();
    (tool.path(), tool.args(), version).hash(&mut hasher);
    Ok(hasher.finish())
}

/// The files of the library proper that `files.txt` keeps, each with whether to optimise it.
fn library_files(source: &Path) -> Result<Vec<(PathBuf, bool)>> {
    let mut files = vec![(source.join("Config/GB_prejit.c"), false)];
    for file in list(&source.join("Source"))? {
        let name = file.file_name().unwrap_or_default().to_string_lossy();
        let Some(stem) = name.strip_suffix(".c") else {
            continue;
        };
        let treatment = entries(include_str!("../vendor/graphblas/files.txt")).find_map(|line| {
            let mut words = line.split_whitespace();
            let treatment = words.next();
            treatment.filter(|_| words.any(|pattern| matches(pattern, stem)))
        });
        if treatment != Some("skip") {
            files.push((file, treatment != Some("cold")));
        }
    }
    Ok(files)
}

/// Whether `text` fits `pattern`, in which `*` stands for any text.
fn matches(pattern: &str, text: &str) -> bool {
    match pattern.split_once('*') {
        None => pattern == text,
        Some((head, tail)) => text
            .strip_prefix(head)
            .is_some_and(|rest| (0..=rest.len()).any(|skip| matches(tail, &rest[skip..]))),
    }
}

fn compile_missing(build: &cc::Build, units: &[Unit], cache: &Path) -> Result<()> {
    let missing = Vec::from_iter(units.iter().filter(|unit| !unit.object.exists()));
    if missing.len() > FEW_FILES {
        notice::print(&format!(
            "topoblas is compiling {} C files of SuiteSparse:GraphBLAS. That takes about five \
             CPU-minutes, once for each target directory. A system GraphBLAS (on Debian, \
             libgraphblas-dev) spares it.",
            missing.len()
        ));
    }
    let queue = Mutex::new(missing.into_iter());
    let next = || queue.lock().ok()?.next();
    let jobs = env::var("NUM_JOBS")?.parse()?;
    thread::scope(|scope| {
        let work = || std::iter::from_fn(next).try_for_each(|unit| compile(build, unit, cache));
        let workers: Vec<_> = (0..jobs).map(|_| scope.spawn(work)).collect();
        workers
            .into_iter()
            .try_for_each(|worker| worker.join().map_err(|_| "a compiler thread panicked")?)
    })
}

fn compile(build: &cc::Build, unit: &Unit, cache: &Path) -> Result<()> {
    let objects = build
        .clone()
        .opt_level(if unit.optimised { 2 } else { 0 })
        .cargo_warnings(true)
        .file(&unit.file)
        .out_dir(cache.join("partial"))
        .try_compile_intermediates()?;
    // The object gets its name only when it is whole.
    Ok(fs::rename(&objects[0], &unit.object)?)
}
