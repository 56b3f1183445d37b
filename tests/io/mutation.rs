//! Every reader on seeded mutations of its files: no panic, no hang, no outsized allocation, and no
//! error without a place. Some of what is read is then written, which must not panic either.
//!
//! `TOPOBLAS_MUTATIONS` sets the number of mutations of each file.

use std::panic::catch_unwind;
use std::path::Path;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use fastrand::Rng;
use topoblas::io::{Contents, Format, ReadOptions};
use topoblas::{ErrorKind, Native};

use crate::fixtures::{MEDIT, TEXTS, VTU, binaries};
use crate::{attributes, decks, dialects, grids, scenes};

/// The files have a few kilobytes at most, and what they unpack to is limited below.
const MOST_BYTES: u64 = 4 << 20;
/// A read takes microseconds, so only a true hang waits this long.
const PATIENCE: Duration = Duration::from_secs(120);

const WORDS: [&str; 16] = [
    "0",
    "1",
    "2",
    "-1",
    "42",
    "65536",
    "2147483647",
    "4294967295",
    "9223372036854775807",
    "-9223372036854775808",
    "18446744073709551616",
    "1e308",
    "nan",
    "",
    "\n",
    "\"",
];

fn rounds() -> usize {
    std::env::var("TOPOBLAS_MUTATIONS").map_or(400, |count| count.parse().unwrap())
}

fn mutate(rng: &mut Rng, bytes: &mut Vec<u8>) {
    let (at, other) = (rng.usize(..bytes.len()), rng.usize(..bytes.len()));
    let span = |at: usize, length: usize| at..bytes.len().min(at + length);
    match rng.u8(..7) {
        0 => bytes[at] ^= 1 << rng.u8(..8),
        1 => {
            bytes[at] =
                rng.choice([0, 1, 3, 127, 128, 255, b' ', b'\r', b'#', b'\\', b'$', b'<']).unwrap()
        }
        2 => {
            let span = span(at, rng.choice([2, 4, 8]).unwrap());
            bytes[span].fill(rng.choice([0, 0x7f, 0xff]).unwrap());
        }
        3 => drop(bytes.splice(span(at, rng.usize(1..40)), [b' '])),
        4 => drop(bytes.splice(at..at, bytes[span(other, rng.usize(1..80))].to_vec())),
        _ => {
            let start = at + bytes[at..].iter().position(u8::is_ascii_digit).unwrap_or(0);
            let length = bytes[start..].iter().take_while(|byte| byte.is_ascii_digit()).count();
            bytes.splice(start..start + length, rng.choice(WORDS).unwrap().bytes());
        }
    }
}

/// Reads, builds and perhaps writes `copy`, and tells whether there was a model.
fn survives(format: &str, bytes: &[u8], detect: bool, copy: Option<&Path>) -> bool {
    let options = ReadOptions::new().max_unpacked(1 << 20).max_cells(1 << 12);
    let options = if detect { options } else { options.format(format.parse().unwrap()) };
    // Damage to an archive seldom gets past its checksums, so the model in it is damaged too.
    let packed = (format == "3mf" && !bytes.starts_with(b"P")).then(|| scenes::package(bytes));
    let bytes = packed.as_deref().unwrap_or(bytes);
    let mut read = None;
    let used = allocation_counter::measure(|| read = Some(Contents::parse(bytes, &options)));
    assert!(used.bytes_max < MOST_BYTES, "{} bytes were allocated", used.bytes_max);
    let read = read.unwrap();
    if let Err(error) = &read {
        let kinds = [ErrorKind::Parse, ErrorKind::Limit, ErrorKind::Unsupported];
        assert!(kinds.contains(&error.kind()), "an error without a place: {error}");
    }
    let Ok(model) = read.and_then(|contents| contents.merge_equal_vertices()?.build_in(Native))
    else {
        return false;
    };
    if let Some(copy) = copy {
        drop(topoblas::io::write(copy, &model));
    }
    (0..model.complex().count(2).min(8))
        .for_each(|face| drop(model.complex().face_triangles(face)));
    true
}

#[test]
fn no_mutation_of_a_side_file_panics_or_takes_much_memory() {
    let summary = r#"<VTKFile type="PUnstructuredGrid"><PUnstructuredGrid GhostLevel="0">
        <Piece Source="0.vtu"/><Piece Source="1.vtu"/></PUnstructuredGrid></VTKFile>"#;
    let sets: [&[(&str, &str)]; 4] = [
        &[("a.pvtu", summary), ("0.vtu", VTU), ("1.vtu", VTU)],
        &[("a.mesh", MEDIT), ("a.sol", "Dimension 3\nSolAtVertices 4\n1 1\n1\n2\n3\n4\nEnd\n")],
        &[("a.obj", attributes::PANES), ("panes.mtl", attributes::MTL)],
        &[
            ("a.inp", "*Heading\n*Include, input=1.inp\n*Element, type=S3, input=2.inp\n"),
            ("1.inp", "*Node\n1, 0, 0, 0\n2, 1, 0, 0\n3, 0, 1, 0\n"),
            ("2.inp", "1, 1, 2, 3\n"),
        ],
    ];
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, bytes: &[u8]| std::fs::write(folder.path().join(name), bytes).unwrap();
    let mut rng = Rng::with_seed(19);
    for files in sets {
        let read = || Contents::read(folder.path().join(files[0].0), &ReadOptions::new());
        files.iter().for_each(|(name, text)| write(name, text.as_bytes()));
        read().unwrap();
        for _ in 0..rounds() {
            let &(name, text) = rng.choice(files).unwrap();
            let mut bytes = Vec::from(text);
            mutate(&mut rng, &mut bytes);
            write(name, &bytes);
            let used = allocation_counter::measure(|| {
                let outcome = catch_unwind(|| read()?.build_in(Native).map(drop));
                assert!(outcome.is_ok(), "a panic on {name}: {}", bytes.escape_ascii());
            });
            assert!(used.bytes_max < MOST_BYTES, "{name}: {}", bytes.escape_ascii());
            write(name, text.as_bytes());
        }
    }
}

#[test]
fn no_mutation_panics_hangs_or_takes_much_memory() {
    let rounds = rounds();
    let lists = [
        ("edges", "# a graph\nSource,Target,Weight\n\"a b\",c,1\nc,17,2.5\n"),
        ("edges", "1 2\n2 30\n30 1\n"),
        ("facets", "facets:=[[1,2,3],[2,3,4],\n[4,5]];\n"),
        ("facets", "1 2 3\n2 3 4\n"),
        (
            "mtx",
            "%%MatrixMarket matrix coordinate real symmetric\n% note\n3 3 2\n2 1 1.5\n3 2 -1\n",
        ),
    ];
    let files: Vec<_> = TEXTS
        .into_iter()
        .chain(lists)
        .chain(attributes::TEXTS)
        .chain(grids::TEXTS)
        .chain([("msh", dialects::MSH1), ("msh", dialects::MSH4_0), ("obj", dialects::KEYHOLE)])
        .chain([("inp", decks::ABAQUS), ("mfem", decks::MFEM), ("mfem", decks::PERIODIC)])
        .chain([("gltf", scenes::GLTF), ("3mf", scenes::MODEL)])
        .map(|(format, text)| (format, text.into()))
        .chain(binaries())
        .chain(scenes::binaries())
        .collect();
    let (sender, receiver) = channel();
    let worker = std::thread::spawn(move || {
        let folder = tempfile::tempdir().unwrap();
        let written =
            Format::all().filter(|format| format.holds(2)).map(|format| format.to_string());
        let name = |format: String| {
            format!("copy.{}", format.replace("medit", "mesh").replace("tetgen", "ele"))
        };
        let copies: Vec<_> = written.map(|format| folder.path().join(name(format))).collect();
        let mut failures = Vec::new();
        let mut accepted = 0;
        for (seed, (format, original)) in (0..).zip(&files) {
            assert!(survives(format, original, false, None), "the original {format} file");
            let mut rng = Rng::with_seed(seed);
            for _ in 0..rounds {
                let mut bytes: Vec<u8> = original.clone();
                for _ in 0..rng.usize(1..=3) {
                    mutate(&mut rng, &mut bytes);
                    bytes.extend(bytes.is_empty().then_some(b' '));
                }
                sender.send((*format, bytes.clone())).unwrap();
                let detect = rng.u8(..4) == 0;
                let copy = copies.get(rng.usize(..4 * copies.len())).map(|path| path.as_path());
                match catch_unwind(|| survives(format, &bytes, detect, copy)) {
                    Ok(is_model) => accepted += usize::from(is_model),
                    Err(_) => {
                        failures.push(format!("{format}, {copy:?}: {}", bytes.escape_ascii()))
                    }
                }
            }
        }
        (accepted, rounds * files.len(), failures)
    });
    let mut last = ("", Vec::new());
    let hung = loop {
        match receiver.recv_timeout(PATIENCE) {
            Ok(case) => last = case,
            Err(stop) => break stop == RecvTimeoutError::Timeout,
        }
    };
    let case = format!("this {} file: {}", last.0, last.1.escape_ascii());
    assert!(!hung, "a hang on {case}");
    let (accepted, all, failures) = worker.join().unwrap_or_else(|_| panic!("a failure on {case}"));
    assert!(failures.is_empty(), "failures on these files:\n{}", failures.join("\n"));
    assert!(
        all / 50 < accepted && accepted < all / 2,
        "{accepted} of {all}: the mutations should reach both outcomes"
    );
}
