//! The program under limits on its address space, from the least that loads it to one that suffices.

use std::fmt::Write;
use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, Output};

use crate::support::{failure, topoblas};

/// A run with a limit in KiB. Its input, its output and its temporary files are all in `folder`.
fn limited(limit: usize, folder: &Path, arguments: &[&str]) -> Output {
    let mut command = Command::new("sh");
    command.args(["-c", r#"ulimit -c 0; ulimit -v "$0"; exec "$@""#, &limit.to_string()]);
    command.arg(env!("CARGO_BIN_EXE_topoblas")).args(arguments);
    command.current_dir(folder).env("TMPDIR", folder).env("OMP_WAIT_POLICY", "passive");
    command.stdin(File::open(folder.join("input")).unwrap()).output().unwrap()
}

/// The least limit, to 64 KiB, at which the program gets as far as its own code.
fn least_limit(folder: &Path) -> usize {
    let limits = Vec::from_iter((0..1 << 20).step_by(64));
    let fails = |&limit: &usize| !limited(limit, folder, &["--version"]).status.success();
    limits[limits.partition_point(fails)]
}

/// Raises the limit until the command succeeds, and gives the messages of the runs before that.
fn messages_until_success(input: &[u8], step: usize, arguments: &[&str]) -> Vec<String> {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("input"), input).unwrap();
    let mut messages = Vec::new();
    for limit in (least_limit(folder.path())..).step_by(step).take(400) {
        let output = limited(limit, folder.path(), arguments);
        if output.status.success() {
            return messages;
        }
        let message = String::from_utf8_lossy(&output.stderr).trim().to_owned();
        let context = format!("at {limit} KiB, {}: {message}", output.status);
        assert_eq!(output.status.code(), Some(1), "{context}");
        assert!(message.contains("memory") && message.lines().count() == 1, "{context}");
        assert!(output.stdout.is_empty(), "{context}");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1, "a file is left {context}");
        messages.push(message);
    }
    panic!("no limit was enough");
}

#[test]
fn a_conversion_ends_with_one_message_wherever_memory_runs_out() {
    const SIDE: usize = 140;
    let mut mesh = format!("OFF\n{} {} 0\n", SIDE * SIDE, (SIDE - 1) * (SIDE - 1));
    for vertex in 0..SIDE * SIDE {
        writeln!(mesh, "{} {} 0", vertex % SIDE, vertex / SIDE).unwrap();
    }
    for corner in (0..SIDE * (SIDE - 1)).filter(|corner| corner % SIDE < SIDE - 1) {
        writeln!(mesh, "4 {corner} {} {} {}", corner + 1, corner + SIDE + 1, corner + SIDE)
            .unwrap();
    }
    let arguments = ["convert", "input", "-o", "output.ply.gz", "--threads", "2"];
    let messages = messages_until_success(mesh.as_bytes(), 320, &arguments);
    assert!(messages.iter().any(|message| message.contains("a thread could not start")));
    assert!(messages.iter().any(|message| message.ends_with("out of memory")));
}

#[test]
fn an_export_that_fails_late_leaves_none_of_its_files() {
    let (folder, input) = crate::scratch("solid.off", crate::TETRAHEDRON);
    let output = folder.path().join("matrices");
    fs::create_dir_all(output.join("boundary_2.mtx")).unwrap();
    failure(topoblas().arg("export").arg(input).arg("-o").arg(&output));
    assert!(!output.join("boundary_1.mtx").exists());
}

#[test]
fn the_copy_of_a_piped_image_is_removed() {
    let mut image =
        b"NRRD0004\ntype: uchar\ndimension: 3\nsizes: 24 24 24\nencoding: raw\n\n".to_vec();
    let mut rng = fastrand::Rng::with_seed(1);
    image.extend((0..24 * 24 * 24).map(|_| rng.u8(..2)));
    let arguments = ["boundary", "-", "-o", "output.obj", "--threads", "1"];
    let messages = messages_until_success(&image, 128, &arguments);
    assert!(messages.iter().any(|message| message.ends_with("out of memory")));
}
