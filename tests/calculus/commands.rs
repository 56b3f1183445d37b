//! `hodge` and `spectrum`, as a user runs them.

use std::path::Path;

use crate::support::{failure, json, topoblas};

fn command(folder: &Path, arguments: &str) -> assert_cmd::Command {
    let mut command = topoblas();
    command.current_dir(folder).args(arguments.split(' '));
    command
}

fn folder_with(name: &str, text: &str) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), text).unwrap();
    folder
}

fn energies(report: &serde_json::Value) -> [f64; 3] {
    ["gradient", "curl", "harmonic"]
        .map(|part| (report["energy"][part].as_f64().unwrap() * 1e6).round() / 1e6)
}

#[test]
fn comparisons_give_a_ranking_and_a_table_of_text() {
    // Scores of 0, 1 and 5, and a circulation of 1.
    let folder =
        folder_with("games.csv", "from,to,margin\n=1+1,\"Li, Bo\",2\n\"Li, Bo\",cy,5\n=1+1,cy,4\n");
    let report = json(&mut command(folder.path(), "hodge games.csv --cliques 2 -o parts.csv"));
    assert_eq!(energies(&report), [42.0, 3.0, 0.0]);
    assert_eq!(report["ranking"][0]["vertex"], "cy");
    assert!(report["seconds"]["solve"].is_number() && report["solver"]["curl"]["iterations"] == 1);
    let table = std::fs::read_to_string(folder.path().join("parts.csv")).unwrap();
    let rows: Vec<&str> = table.lines().collect();
    assert_eq!(
        rows[0],
        "dimension,cell,vertex1,vertex2,vertex3,potential,value,gradient,curl,harmonic,curl_potential"
    );
    assert!(rows[4].starts_with("1,0,\"'=1+1\",\"Li, Bo\",,,2"), "{table}");
    assert!(rows.len() == 8 && rows[7].starts_with("2,0,\"'=1+1\",\"Li, Bo\",cy,,,,,,"), "{table}");

    // The parts are fields, and the curl is all curl.
    json(&mut command(folder.path(), "hodge games.csv --cliques 2 -o parts.json"));
    assert_eq!(
        energies(&json(&mut command(folder.path(), "hodge parts.json --field curl"))),
        [0.0, 3.0, 0.0]
    );
    assert!(
        failure(&mut command(folder.path(), "hodge parts.json"))
            .contains("choose one with --field")
    );
    assert!(failure(&mut command(folder.path(), "hodge games.csv -o games.csv")).contains("input"));
}

#[test]
fn repeated_lines_add_up_and_a_missing_flow_names_its_line() {
    let folder = folder_with("roads.edges", "1 2 7\n2 1 3\n1 2 2\n");
    assert_eq!(energies(&json(&mut command(folder.path(), "hodge roads.edges"))), [36.0, 0.0, 0.0]);
    assert_eq!(
        energies(&json(&mut command(folder.path(), "hodge roads.edges --mean"))),
        [4.0, 0.0, 0.0]
    );
    let output = command(folder.path(), "hodge roads.edges").output().unwrap();
    assert!(
        String::from_utf8_lossy(&output.stderr)
            .contains("repeat an edge (2); its flow is their sum")
    );
    let folder = folder_with("gap.edges", "# flows\n1 2 7\n2 3 nan\n");
    assert!(
        failure(&mut command(folder.path(), "hodge gap.edges")).contains("line 3: the flow is NaN")
    );
}

#[test]
fn eigenforms_are_written_as_fields() {
    let folder = folder_with("square.off", "OFF\n4 1 0\n0 0 0\n1 0 0\n1 1 0\n0 1 0\n4 0 1 2 3\n");
    let report = json(&mut command(folder.path(), "spectrum square.off --count 2 -o modes.vtu"));
    assert!(
        report["eigenvalues"][0] == 0.0
            && (report["eigenvalues"][1].as_f64().unwrap() - 2.0).abs() < 1e-9
    );
    let modes = topoblas::io::read(folder.path().join("modes.vtu")).unwrap();
    assert!(
        modes
            .field("mode1")
            .unwrap()
            .to_f64()
            .unwrap()
            .iter()
            .all(|x| (x.abs() - 0.5).abs() < 1e-9)
    );
    assert!(
        failure(&mut command(folder.path(), "spectrum square.off --dimension 3"))
            .contains("dimension 2")
    );
}
