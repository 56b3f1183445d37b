//! `topoblas compare`.
#![cfg(feature = "cli")]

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
