//! `convert`, `boundary`, and the options that every command takes for its files.

use std::path::Path;

use assert_cmd::Command;
use serde_json::{Value, json};
use tempfile::TempDir;
use topoblas::io;

use crate::encode::{Mode, Simplices, gzip};
use crate::fixtures::{OBJ, OFF, STL, TETGEN, VTK};
use crate::support::{failure, json, topoblas};
use crate::{enclosed, regions};

/// A folder with these files and the samples.
fn folder(files: &[(&str, &[u8])]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for sample in std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("samples"))
        .unwrap()
        .map(Result::unwrap)
        .filter(|sample| sample.path().is_file())
    {
        std::fs::copy(sample.path(), folder.path().join(sample.file_name())).unwrap();
    }
    files.iter().for_each(|(name, bytes)| std::fs::write(folder.path().join(name), bytes).unwrap());
    folder
}

fn command(folder: &TempDir, line: &str) -> Command {
    let mut command = topoblas();
    command.current_dir(folder).args(line.split(' '));
    command
}

fn stages(report: &Value) -> Vec<&str> {
    report["seconds"].as_object().unwrap().keys().map(String::as_str).collect()
}

fn warnings(command: &mut Command) -> String {
    String::from_utf8_lossy(&command.assert().success().get_output().stderr).into_owned()
}

#[test]
fn convert_reports_on_the_files_side_by_side() {
    let folder = folder(&[("a.stl", STL.as_bytes()), ("b.obj", OBJ.as_bytes())]);
    for backend in ["graphblas", "native"] {
        let report = json(&mut command(
            &folder,
            &format!("convert a.stl b.obj -o both.VTU --backend {backend}"),
        ));
        assert_eq!((&report["cells"], &report["components"]), (&json!([9, 11, 4]), &json!(2)));
        assert_eq!(stages(&report), ["read", "near", "build", "check", "write"]);
        assert_eq!(
            io::read(folder.path().join("both.VTU"))
                .unwrap()
                .regions()
                .cells("right")
                .unwrap()
                .iter()
                .collect::<Vec<_>>(),
            [(2, 3)]
        );
    }
}

#[test]
fn standard_input_may_be_gzipped_or_need_a_format() {
    let folder = folder(&[]);
    assert_eq!(
        json(command(&folder, "info -").write_stdin(gzip(OFF.as_bytes())))["cells"],
        json!([5, 6, 2])
    );
    assert_eq!(
        json(command(&folder, "info - --format TetGen").write_stdin(TETGEN))["cells"],
        json!([4, 6, 4, 1])
    );
    assert!(
        failure(command(&folder, "info -").write_stdin(&OFF[..30]))
            .contains("standard input: line")
    );
    command(&folder, "info - --format word").assert().code(2);
}

#[test]
fn errors_name_the_file_the_place_and_the_cause() {
    let folder = folder(&[
        ("bad.off", OFF.replace("1 4 2", "1 9 2").as_bytes()),
        ("twice.obj", format!("{OBJ}f 3 2 5").as_bytes()),
    ]);
    let message = failure(&mut command(&folder, "info torus.obj bad.off"));
    assert_eq!(
        message,
        "error: bad.off: line 9: vertex 9 is out of range: there are 5 vertices, numbered from 0\n"
    );
    assert!(failure(&mut command(&folder, "info absent.obj")).starts_with("error: absent.obj: "));
    assert_eq!(
        warnings(&mut command(&folder, "info twice.obj")),
        "warning: twice.obj: dropped 1 repeated element\n"
    );
}

#[test]
fn an_output_is_whole_or_absent_and_never_an_input() {
    let folder = folder(&[("solid.vtk", VTK.as_bytes()), ("old.obj", OBJ.as_bytes())]);
    assert!(
        failure(&mut command(&folder, "convert solid.vtk -o old.obj"))
            .contains("3-cells would be lost")
    );
    assert!(failure(&mut command(&folder, "convert solid.vtk -o new.docx")).contains("extension"));
    assert!(
        failure(&mut command(&folder, "convert solid.vtk -o absent/new.vtk"))
            .contains("absent/new.vtk")
    );
    #[cfg(unix)]
    std::os::unix::fs::symlink("old.obj", folder.path().join("link.obj")).unwrap();
    for line in [
        "convert old.obj -o ./old.obj",
        "boundary torus.obj old.obj -o old.obj",
        "convert old.obj -o link.obj",
    ]
    .into_iter()
    .take(2 + usize::from(cfg!(unix)))
    {
        assert!(failure(&mut command(&folder, line)).contains("replace an input"));
    }
    assert_eq!(std::fs::read_to_string(folder.path().join("old.obj")).unwrap(), OBJ);
}

#[test]
fn the_boundary_of_a_solid_faces_outward_whatever_its_cells_do() {
    let mut mesh = Simplices::tetrahedra(2, 0.5);
    mesh.corners.chunks_mut(4).step_by(2).for_each(|cell| cell.swap(0, 1));
    let folder = folder(&[("mixed.vtk", &mesh.vtk(Mode::Text))]);
    for (out, backend) in [("skin.stl", "graphblas"), ("skin.obj", "native")] {
        let report = json(&mut command(
            &folder,
            &format!("boundary mixed.vtk -o {out} --backend {backend}"),
        ));
        assert_eq!(
            (&report["boundary_facets"], stages(&report)),
            (&json!(48), vec!["read", "build", "check", "surface", "write"])
        );
        let skin = io::read(folder.path().join(out)).unwrap().into_complex();
        assert_eq!(skin.counts(), [26, 72, 48]);
        approx::assert_relative_eq!(enclosed(&skin), 1.0, epsilon = 1e-12);
    }
}

#[test]
fn the_boundary_of_a_surface_is_curves_or_nothing() {
    let folder = folder(&[("book.obj", format!("{OBJ}v 2 2 -1\nf 2 6 3").as_bytes())]);
    assert!(
        warnings(&mut command(&folder, "boundary book.obj -o rim.obj"))
            .contains("no outward orientation")
    );
    assert_eq!(json(&mut command(&folder, "boundary torus.obj -o none.off"))["boundary_facets"], 0);
    assert_eq!(io::read(folder.path().join("none.off")).unwrap().complex().counts(), [0]);
    assert!(warnings(&mut command(&folder, "boundary moebius.off -o rim.obj")).contains("orient"));
    assert_eq!(io::read(folder.path().join("rim.obj")).unwrap().complex().counts(), [64, 64]);
}

#[test]
fn a_region_gives_the_surface_of_one_material() {
    let folder = folder(&[]);
    for (options, faces, volume) in [
        ("--region steel", 14, 3.0),
        ("--region 2", 22, 5.0),
        ("--region steel --region rubber", 32, 8.0),
    ] {
        assert_eq!(
            json(&mut command(&folder, &format!("boundary frame.msh {options} -o skin.ply")))["boundary_facets"],
            faces
        );
        approx::assert_relative_eq!(
            enclosed(io::read(folder.path().join("skin.ply")).unwrap().complex()),
            volume,
            epsilon = 1e-12
        );
    }
    assert!(
        failure(&mut command(&folder, "info frame.msh --region wood"))
            .contains("1 (steel) of dimension 3, 2 (rubber)")
    );
}

#[test]
fn labels_survive_convert_and_weld() {
    let folder = folder(&[]);
    for line in [
        "convert frame.msh --region steel -o bar.vtk",
        "convert frame.msh --region rubber -o arch.json",
        "convert bar.vtk arch.json --weld 1e-9 -o both.msh",
    ] {
        command(&folder, line).assert().success();
    }
    let both = io::read(folder.path().join("both.msh")).unwrap();
    assert_eq!(both.complex().counts(), [32, 64, 40, 8]);
    assert_eq!(regions(&both), ["region=1 (steel)@3 ×3", "region=2 (rubber)@3 ×5"]);
}

#[test]
fn the_samples_are_what_the_manual_says() {
    let folder = folder(&[]);
    for (line, betti) in [
        ("torus.obj", json!([1, 2, 1])),
        ("frame.msh", json!([1, 1, 0, 0])),
        ("cracked.stl", json!([6, 0, 0])),
        ("cracked.stl --weld 1e-4", json!([1, 0, 1])),
    ] {
        assert_eq!(json(&mut command(&folder, &format!("info {line}")))["betti"], betti, "{line}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_compression_bomb_is_an_error_under_a_memory_cap() {
    // Three gigabytes, as gzip members of one megabyte each.
    let folder = folder(&[("bomb.obj.gz", &gzip(&vec![b' '; 1 << 20]).repeat(3 << 10))]);
    let mut capped = Command::new("sh");
    capped.current_dir(&folder).args([
        "-c",
        "ulimit -v 2000000 && exec \"$0\" info bomb.obj.gz",
        env!("CARGO_BIN_EXE_topoblas"),
    ]);
    assert!(
        failure(&mut capped)
            .starts_with("error: bomb.obj.gz: the compressed data unpacks to more than the limit")
    );
}
