//! `topoblas compare`.
#![cfg(feature = "cli")]

#[path = "../../src/bin/topoblas/compare/operations.rs"]
#[allow(dead_code)]
mod operations;

use operations::Answer;
use topoblas::{Backend, GraphBlas, Native, Sparse};

use crate::support::{failure, json, topoblas};

fn sample(name: &str) -> String {
    format!("{}/samples/{name}", env!("CARGO_MANIFEST_DIR"))
}

#[test]
fn the_backends_agree_on_the_samples() {
    for name in ["moebius.off", "frame.msh", "cube_a.off"] {
        let report = json(topoblas().args(["compare", &sample(name), "--runs", "1"]));
        assert_eq!(report["agree"], true, "{report}");
        let timed = report["operations"].as_array().unwrap().iter().filter(|operation| {
            ["graphblas", "native"].iter().all(|backend| operation[backend].as_f64() > Some(0.0))
        });
        assert!(timed.count() > 20, "{report}");
    }
}

#[test]
fn operations_are_chosen_by_name() {
    let cube = sample("cube_a.off");
    let output = topoblas().args(["compare", &cube, "--only", "VALID"]).output().unwrap();
    let table = String::from_utf8(output.stdout).unwrap();
    let last = table.lines().last().unwrap();
    assert!(last.starts_with("validity") && last.ends_with("agree"), "{table}");
    assert!(!table.contains("transpose"));
    assert!(failure(topoblas().args(["compare", &cube, "--only", "?"])).contains("validity"));
}

#[test]
fn only_rounding_is_forgiven() {
    fn reals<B: Backend>(values: &[f64]) -> Answer<B> {
        Answer::Reals(Sparse::from_diagonal(values).unwrap())
    }
    fn counts<B: Backend>(values: &[i32]) -> Answer<B> {
        Answer::Counts(Sparse::from_diagonal(values).unwrap())
    }
    let one = reals::<GraphBlas>(&[1.0, 0.0]);
    assert!(one.agrees(&reals::<Native>(&[1.0 + 1e-15, 1e-17])));
    assert!(!one.agrees(&reals::<Native>(&[1.0, 1e-9])));
    assert!(!one.agrees(&reals::<Native>(&[1.0, f64::NAN])));
    assert!(!one.agrees(&reals::<Native>(&[1.0])));
    assert!(!counts::<GraphBlas>(&[1, 2]).agrees(&counts::<Native>(&[1, 3])));
}
