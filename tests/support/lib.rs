//! What the test programs and the benchmarks share.

pub mod encode;

use std::path::PathBuf;

use serde_json::Value;
use topoblas::{Backend, Cells, Complex, Element, Shape, Sparse};

/// Makes two tests of each generic function `fn name<B: Backend>()`, one for each backend.
#[macro_export]
macro_rules! on_both_backends {
    ($($name:ident),* $(,)?) => {
        mod graphblas {
            $(#[test] fn $name() { super::$name::<topoblas::GraphBlas>() })*
        }
        mod native {
            $(#[test] fn $name() { super::$name::<topoblas::Native>() })*
        }
    };
}

/// A file or folder of the public test data, which must be there. A test that calls this is marked
/// `#[ignore = "needs the files in TOPOBLAS_SHARED"]`.
pub fn shared(relative: &str) -> PathBuf {
    let root = std::env::var_os("TOPOBLAS_SHARED");
    let root = root.expect("TOPOBLAS_SHARED must name the folder of the public test data");
    let path = PathBuf::from(root).join(relative);
    assert!(path.exists(), "{} is missing", path.display());
    path
}

/// The path and the expected values of each file in these folders of the [`shared`] corpus.
pub fn corpus(folders: &[&str]) -> Vec<(PathBuf, Value)> {
    let index = shared("corpus/expected.json");
    let entries: Vec<Value> = serde_json::from_slice(&std::fs::read(index).unwrap()).unwrap();
    let located = entries.into_iter().filter_map(|entry| {
        let file = entry["file"].as_str().unwrap().to_owned();
        folders
            .contains(&file.split('/').next().unwrap())
            .then(|| (shared(&format!("corpus/{file}")), entry))
    });
    let files: Vec<_> = located.collect();
    assert!(!files.is_empty(), "the corpus has no file in {folders:?}");
    files
}

/// The program, ready for arguments.
pub fn topoblas() -> assert_cmd::Command {
    let program = std::env::var_os("CARGO_BIN_EXE_topoblas");
    assert_cmd::Command::new(
        program.expect("`cargo test` names the program, with the feature `cli`"),
    )
}

/// What a command prints with `--json`. It must succeed.
pub fn json(command: &mut assert_cmd::Command) -> Value {
    serde_json::from_slice(&command.arg("--json").assert().success().get_output().stdout).unwrap()
}

/// The message of a command that must end with status 1.
pub fn failure(command: &mut assert_cmd::Command) -> String {
    String::from_utf8_lossy(&command.assert().code(1).get_output().stderr).into_owned()
}

/// The closure of simplices of any dimensions, on the vertices up to the greatest that is used.
pub fn simplicial<B: Backend>(simplices: &[impl AsRef<[usize]>]) -> Complex<B> {
    let mut cells = Cells::new();
    simplices
        .iter()
        .for_each(|s| cells.push(Shape::Simplex(s.as_ref().len() - 1), s.as_ref()).unwrap());
    let count = simplices.iter().flat_map(AsRef::as_ref).max().map_or(0, |greatest| greatest + 1);
    Complex::from_cells_in(count, &cells, B::default()).unwrap()
}

/// `count` random simplices on `vertices` vertices, of dimension up to `dimension`.
pub fn random_simplices(
    rng: &mut fastrand::Rng,
    vertices: usize,
    dimension: usize,
    count: usize,
) -> Vec<Vec<usize>> {
    let simplex = |_| {
        let mut all: Vec<usize> = (0..vertices).collect();
        rng.shuffle(&mut all);
        all.truncate(1 + rng.usize(0..=dimension).max(rng.usize(0..=dimension)));
        all
    };
    (0..count).map(simplex).collect()
}

/// A matrix as rows of values.
pub fn dense<T: Element, B: Backend>(matrix: &Sparse<T, B>) -> Vec<Vec<T>> {
    let (rows, columns) = matrix.shape();
    (0..rows).map(|i| (0..columns).map(|j| matrix.get(i, j)).collect()).collect()
}
