//! Bad input on one rank, and a rank that is killed.

use std::fs;
use std::process::{Command, Stdio};

use fastrand::Rng;

use crate::files::{edges, save, stl, vtk};
use crate::launch::{PROGRAM, mpirun, outputs_on_ranks, program, turn};
use crate::meshes::Mesh;
use crate::support::{failure, topoblas};

/// The one message of a run that must end with status 1.
fn message(output: std::process::Output) -> String {
    let printed = String::from_utf8_lossy(&output.stderr);
    let messages: Vec<&str> = printed.lines().filter(|line| line.starts_with("error: ")).collect();
    assert!(
        output.status.code() == Some(1) && messages.len() == 1 && output.stdout.is_empty(),
        "{printed}"
    );
    messages[0].to_owned()
}

#[test]
fn a_fault_in_the_last_share_gives_the_message_of_one_process() {
    let folder = tempfile::tempdir().unwrap();
    let mut solid = Mesh::tetrahedra(2);
    let mut flat = Mesh::mobius_strip();
    solid.cells[47].1[2] = 27;
    flat = flat.torn(&mut Rng::with_seed(1), 0.0);
    flat.points[25][1] = f64::INFINITY;
    let files = [
        save(folder.path(), "range.vtk", vtk(&solid, 3)),
        save(folder.path(), "infinite.stl", stl(&flat)),
        save(folder.path(), "short.edges", edges(&mut Rng::with_seed(2), 300) + "17\r\n1\t2\r\n"),
        save(folder.path(), "text.obj", "v 0 0 0\nf 1 2 3\n"),
        folder.path().join("missing.vtk"),
    ];
    for file in files {
        let output = folder.path().join("out.obj");
        let together = message(program(3, &[&"boundary", &file, &"-o", &output]));
        assert_eq!(together, failure(topoblas().arg("info").arg(&file)).trim_end());
        assert!(!output.exists());
    }
}

#[test]
fn cut_files_and_requests_that_cannot_be_met_are_refused() {
    let folder = tempfile::tempdir().unwrap();
    let bytes = vtk(&Mesh::tetrahedra(2), 5);
    let whole = save(folder.path(), "whole.vtk", &bytes);
    let cut = save(folder.path(), "cut.vtk", &bytes[..bytes.len() - 500]);
    assert!(message(program(2, &[&"info", &cut])).ends_with("the file may be cut"));
    assert!(message(program(2, &[&"compare", &whole])).contains("works with the commands"));
    assert!(
        message(program(2, &[&"boundary", &whole, &"-o", &whole]))
            .contains("would replace an input")
    );
    assert!(message(program(2, &[&"export", &whole, &"-o", &whole])).contains("whole.vtk"));
    assert_eq!(fs::read(&whole).unwrap(), bytes);
}

#[test]
fn a_panic_between_two_calls_ends_the_job() {
    let outputs =
        outputs_on_ranks("faults::a_panic_between_two_calls_ends_the_job", &[3], |ranks| {
            assert!(ranks.rank() != 1, "no luck");
            ranks.barrier().unwrap();
        });
    // A job that mpirun had to end for hanging has another status.
    assert_eq!(outputs[0].status.code(), Some(101));
    assert!(String::from_utf8_lossy(&outputs[0].stderr).contains("no luck"));
}

#[cfg(target_os = "linux")]
#[test]
fn a_killed_rank_leaves_no_hang_and_no_output() {
    let folder = tempfile::tempdir().unwrap();
    let outputs = tempfile::tempdir().unwrap();
    let input = save(
        folder.path(),
        "solid.vtk",
        vtk(&Mesh::tetrahedra(if cfg!(debug_assertions) { 16 } else { 40 }), 3),
    );
    for victim in [0, 2] {
        let _turn = turn();
        let note = folder.path().join(victim.to_string());
        let mut job = mpirun(3);
        job.current_dir(folder.path()).args([
            "sh",
            "-c",
            r#"echo $$ > "$OMPI_COMM_WORLD_RANK"; exec "$0" "$@""#,
            PROGRAM,
        ]);
        job.args(["export", "--distributed"]).arg(&input).arg("-o").arg(outputs.path());
        let _ = fs::remove_file(&note);
        let mut job = job.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();

        // The moment at which part of the output has been written.
        let is_written = |handle: fs::DirEntry| {
            let ours =
                fs::read_link(handle.path()).is_ok_and(|file| file.starts_with(outputs.path()));
            ours && fs::metadata(handle.path()).is_ok_and(|file| file.len() > 0)
        };
        let writer = || {
            let process = fs::read_to_string(&note).ok()?.strip_suffix('\n')?.to_owned();
            fs::read_dir(format!("/proc/{process}/fd"))
                .ok()?
                .flatten()
                .any(is_written)
                .then_some(process)
        };
        let process = loop {
            assert!(job.try_wait().unwrap().is_none(), "the job ended before it could be killed");
            match writer() {
                Some(process) => break process,
                None => std::thread::sleep(std::time::Duration::from_millis(2)),
            }
        };
        assert!(
            Command::new("sh")
                .args(["-c", r#"kill -KILL "$0""#, &process])
                .status()
                .unwrap()
                .success()
        );
        // 128 and the signal. A job that mpirun had to end for hanging has another status.
        assert_eq!(job.wait().unwrap().code(), Some(137));
        assert_eq!(fs::read_dir(outputs.path()).unwrap().count(), 0);
    }
}
