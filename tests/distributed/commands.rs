//! `--distributed`, against the same command without it.

use std::collections::BTreeSet;
use std::ffi::OsStr;
use std::path::Path;

use fastrand::Rng;
use serde_json::Value;
use topoblas::io;

use crate::files::{edges, image, odd_cells, odd_linear_cells, save, stl, vtk};
use crate::launch::program;
use crate::meshes::Mesh;
use crate::support::{corpus, json, topoblas};

/// The report without what depends on the run, and the warnings.
fn essence(output: std::process::Output) -> (Value, String) {
    let warnings = String::from_utf8_lossy(&output.stderr).into_owned();
    assert!(output.status.success(), "{warnings}");
    let mut report: Value = serde_json::from_slice(&output.stdout).unwrap();
    let varying = ["seconds", "ranks", "bytes_sent", "files", "vertex_labels"];
    report.as_object_mut().unwrap().retain(|key, _| !varying.contains(&key.as_str()));
    (report, warnings)
}

/// Runs a command alone and on some ranks, with `OUT` in its arguments as a name of its own each time.
fn assert_agrees(ranks: usize, arguments: &[&dyn AsRef<OsStr>], outputs: Option<[&Path; 2]>) {
    let with = |k: usize| {
        let mut all = [arguments, &[&"--json"]].concat();
        all.extend(outputs.iter().flat_map(|outputs| [&"-o" as &dyn AsRef<OsStr>, &outputs[k]]));
        all
    };
    let alone = essence(topoblas().args(with(0)).output().unwrap());
    let together = essence(program(ranks, &with(1)));
    assert_eq!(
        together,
        alone,
        "{:?}",
        Vec::from_iter(arguments.iter().map(|argument| argument.as_ref()))
    );
}

#[test]
fn info_gives_the_same_report_for_every_kind_of_file() {
    let folder = tempfile::tempdir().unwrap();
    let rng = &mut Rng::with_seed(1);
    let file = |name: &str, bytes: Vec<u8>| save(folder.path(), name, bytes);
    let shuffled = file("shuffled.vtk", vtk(&Mesh::tetrahedra(4).shuffled(rng), 3));
    let classic = file("classic.vtk", odd_cells(3));
    let offsets = file("offsets.vtk", odd_cells(5));
    let plane = file("plane.stl", stl(&Mesh::projective_plane()));
    let soup = file("soup.stl", stl(&Mesh::projective_plane().torn(rng, 1e-3)));
    let graph = file("graph.txt", edges(rng, 150).into());
    let names = file("names.edges", b"1 2\n2 3\n3 1\n3 four\n".to_vec());
    let text = file("one.obj", b"v 0 0 0\nv 1 0 0\nv 0 1 0\nv 5 5 5\ng a\nf 1 2 3\n".to_vec());
    let lar =
        file("lar.json", br#"{"V":[[0,0],[1,0],[0,1],[1,1]],"FV":[[0,1,2],[1,2,3]]}"#.to_vec());
    let volume = file("volume.nrrd", image(rng, [9, 8, 7]));

    assert_agrees(1, &[&"info", &shuffled], None);
    assert_agrees(3, &[&"info", &shuffled, &classic, &offsets, &plane, &text, &lar, &volume], None);
    assert_agrees(9, &[&"info", &classic, &offsets, &text, &"--backend", &"native"], None);
    assert_agrees(3, &[&"info", &soup, &plane, &"--weld", &"0.01"], None);
    assert_agrees(4, &[&"info", &graph, &names, &"--cliques", &"3"], None);
    assert_agrees(3, &[&"info", &graph, &names, &"--cliques=3", &"--directed"], None);
    assert_agrees(3, &[&"info", &graph, &"--cliques=9", &"--counts"], None);
    assert_agrees(3, &[&"info", &graph, &"--cliques=9", &"--counts", &"--directed"], None);
    let facets = graph.with_file_name("huge.facets");
    std::fs::write(&facets, "[[1 .. 50], [30 .. 70]]").unwrap();
    assert_agrees(2, &[&"info", &facets, &"--counts"], None);
    assert_agrees(3, &[&"homology", &graph, &"--cliques=9", &"--max-dimension=1"], None);
    assert_agrees(2, &[&"info", &text, &"--region", &"a"], None);
    assert_agrees(3, &[&"info", &soup, &shuffled], None);
    assert_agrees(2, &[&"homology", &plane], None);
    assert_agrees(3, &[&"homology", &plane, &shuffled, &"--modulo=2", &"--relative"], None);
    for ranks in [3, 9] {
        assert_agrees(ranks, &[&"info", &volume, &"--threshold", &"5"], None);
    }
}

#[test]
fn a_table_is_read_as_by_one_process() {
    let folder = tempfile::tempdir().unwrap();
    let rng = &mut Rng::with_seed(5);
    let file = |name: &str, text: String| save(folder.path(), name, text);
    let rows = (0..200).map(|k| format!("{k};{};{};{}\n", rng.u8(..40), rng.f32(), rng.u8(..40)));
    let table = file("table.csv", format!("id;a;length;b\n{}", String::from_iter(rows)));
    assert_agrees(3, &[&"info", &table, &"--columns=b,a,length", &"--delimiter=;"], None);

    // Each is longer than the start from which the reading of a table is decided.
    const SIZE: usize = 16_000;
    let neighbours =
        |v: usize| [1, 2, SIZE - 2, SIZE - 1].map(|step| ((v + step) % SIZE + 1).to_string());
    let rows = (0..SIZE).map(|v| neighbours(v).join(" ") + "\n");
    let metis = file("ring.graph", format!("{SIZE} {}\n{}", 2 * SIZE, String::from_iter(rows)));
    let row =
        |v: usize| Vec::from_iter((0..400).map(|w| if v.abs_diff(w) == 1 { "1" } else { "0" }));
    let matrix = file("path.csv", (0..400).map(|v| row(v).join(",") + "\n").collect());
    for file in [metis, matrix] {
        assert_agrees(2, &[&"info", &file, &"--no-homology"], None);
    }
}

#[test]
fn the_printed_report_names_the_same_cells() {
    let folder = tempfile::tempdir().unwrap();
    let rng = &mut Rng::with_seed(4);
    let file = |name: &str, bytes: Vec<u8>| save(folder.path(), name, bytes);
    let pinched = file("pinched.vtk", vtk(&Mesh::cubes(4, |_| rng.bool()).shuffled(rng), 3));
    let soup = file("soup.stl", stl(&Mesh::of(9, (0..6).map(|i| vec![i, i + 1, i + 2]))));
    let graph = file("graph.txt", edges(rng, 30).into());
    let names = file("names.edges", b"ann bo\nbo cy\ncy ann\ncy di\n".to_vec());
    let lists = file("lists.json", br#"{"FV":[[0,1,2],[2,3,4]]}"#.to_vec());
    let jobs: [&[&dyn AsRef<OsStr>]; 4] = [
        &[&"info", &pinched],
        &[&"info", &soup, &"--weld=0"],
        &[&"info", &names, &graph, &"--cliques=2"],
        &[&"info", &graph, &lists, &graph],
    ];
    for job in jobs {
        let alone = String::from_utf8(topoblas().args(job).output().unwrap().stdout).unwrap();
        assert!(alone.contains(" ["), "{alone}");
        assert_eq!(String::from_utf8(program(3, job).stdout).unwrap(), alone);
    }
}

#[test]
#[ignore = "needs the files in TOPOBLAS_SHARED"]
fn the_corpus_gives_the_same_reports() {
    for folders in [&["vtk", "stl", "ply", "off", "obj"][..], &["edgelist"]] {
        let files = corpus(folders);
        let mut arguments: Vec<&dyn AsRef<OsStr>> = vec![&"info"];
        arguments.extend(files.iter().map(|file| &file.0 as &dyn AsRef<OsStr>));
        if folders == ["edgelist"] {
            arguments.extend([&"--format" as &dyn AsRef<OsStr>, &"edges"]);
        }
        assert_agrees(3, &arguments, None);
    }
}

#[test]
fn fields_are_listed_by_info_and_named_when_they_are_left_out() {
    let folder = tempfile::tempdir().unwrap();
    // The arrays are longer than what is read around their headings.
    let mesh = Mesh::tetrahedra(12);
    let mut bytes = vtk(&mesh, 5);
    let points = mesh.points.len();
    bytes.extend(format!("\nPOINT_DATA {points}\nVECTORS flow double\n").bytes());
    bytes.extend(mesh.points.as_flattened().iter().flat_map(|x| x.to_be_bytes()));
    let cells = mesh.cells.len();
    bytes.extend(format!("\nCELL_DATA {cells}\nFIELD data 1\npart 1 {cells} int\n").bytes());
    bytes.extend((0..cells as i32).flat_map(|cell| (cell % 3).to_be_bytes()));
    let solid = save(folder.path(), "solid.vtk", &bytes);
    let groups = save(folder.path(), "one.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\ng a\nf 1 2 3\n");

    let (report, _) = essence(program(2, &[&"info", &solid, &"--no-homology", &"--json"]));
    assert_eq!(report["fields"], json(topoblas().arg("info").arg(&solid))["fields"]);
    assert!(report["fields"].is_array());
    let output = folder.path().join("out.vtk");
    let (_, warnings) =
        essence(program(2, &[&"boundary", &solid, &groups, &"-o", &output, &"--json"]));
    assert!(
        ["TIME", "flow", "part", "group"].iter().all(|name| warnings.contains(name)),
        "{warnings}"
    );

    let cut = save(folder.path(), "cut.vtk", &bytes[..bytes.len() - 8]);
    let message = String::from_utf8(program(2, &[&"info", &cut]).stderr).unwrap();
    assert!(message.contains("only 41464 bytes follow; the file may be cut"), "{message}");
}

#[test]
fn export_writes_the_same_matrices() {
    let folder = tempfile::tempdir().unwrap();
    let rng = &mut Rng::with_seed(2);
    let solid = save(folder.path(), "solid.vtk", vtk(&Mesh::tetrahedra(2).shuffled(rng), 3));
    let odd = save(folder.path(), "odd.vtk", odd_linear_cells());
    let graph = save(folder.path(), "graph.edges", edges(rng, 100));
    let volume = save(folder.path(), "volume.nrrd", image(rng, [3, 3, 4]));
    let jobs: [&[&dyn AsRef<OsStr>]; 5] = [
        &[&"export", &graph, &"--cliques=3", &"--directed"],
        &[&"export", &odd],
        &[&"export", &solid, &odd, &"--weld", &"0"],
        &[&"export", &graph, &"--cliques", &"3"],
        &[&"export", &volume],
    ];
    for (k, job) in jobs.into_iter().enumerate() {
        let [alone, together] =
            ["alone", "together"].map(|name| folder.path().join(format!("{name}/{k}")));
        assert_agrees(3, job, Some([&alone, &together]));
        let [ours, theirs] =
            [&together, &alone].map(|folder| std::fs::read(folder.join("vertex_labels.txt")).ok());
        assert_eq!(ours, theirs, "job {k}");
        for name in (1..=3).map(|p| format!("boundary_{p}.mtx")) {
            let [ours, theirs] = [&together, &alone]
                .map(|folder| std::fs::read_to_string(folder.join(&name)).unwrap());
            assert!(
                ours.lines().take(2).eq(theirs.lines().take(2)) && ours.len() == theirs.len(),
                "job {k}, {name}"
            );
            assert_eq!(
                BTreeSet::from_iter(ours.lines()),
                BTreeSet::from_iter(theirs.lines()),
                "job {k}, {name}"
            );
        }
    }
}

/// The directed edges of all faces, or all edges, by the points at their ends; and the counts of cells.
fn arrows(path: &Path) -> (BTreeSet<String>, Vec<usize>) {
    let complex = io::read(path).unwrap().into_complex();
    let points = complex.points().unwrap();
    let edges = complex.coboundary(0);
    let name = |vertices: &[usize]| {
        format!("{:?}", Vec::from_iter(vertices.iter().map(|&vertex| &points[vertex])))
    };
    let of_face = |face| {
        let ring = complex.face_loops(face).unwrap().remove(0).repeat(2);
        ring.windows(3).map(name).collect::<Vec<_>>()
    };
    let of_edge = |edge| {
        let mut ends: Vec<_> = edges.row(edge).unwrap().collect();
        ends.sort_by_key(|end| end.1);
        name(&[ends[0].0, ends[1].0])
    };
    let arrows = if complex.dimension() == 1 {
        (0..complex.count(1)).map(of_edge).collect()
    } else {
        (0..complex.count(2)).flat_map(of_face).collect()
    };
    (arrows, complex.counts())
}

#[test]
fn boundary_writes_the_same_surface() {
    let folder = tempfile::tempdir().unwrap();
    let rng = &mut Rng::with_seed(3);
    let solid = save(folder.path(), "solid.vtk", vtk(&Mesh::tetrahedra(3).shuffled(rng), 3));
    let disc = save(
        folder.path(),
        "disc.stl",
        stl(&Mesh::of(7, (1..6).map(|i| if i == 3 { vec![0, 4, 3] } else { vec![0, i, i + 1] }))),
    );
    let volume = save(folder.path(), "volume.nrrd", image(rng, [5, 4, 6]));
    for (input, name, option) in [
        (&solid, "a.obj", "--backend=native"),
        (&solid, "b.stl", "--binary"),
        (&solid, "c.stl", "--ascii"),
        (&solid, "d.vtk", "--binary"),
        (&solid, "e.ply", "--ascii"),
        (&solid, "f.vtu", "--binary"),
        (&disc, "g.vtk", "--ascii"),
        (&volume, "h.ply", "--binary"),
        (&volume, "i.off", "--threshold=1"),
        (&volume, "j.obj.gz", "--threshold=1"),
    ] {
        let [alone, together] =
            ["alone", "together"].map(|run| folder.path().join(format!("{run}-{name}")));
        assert_agrees(3, &[&"boundary", input, &option], Some([&alone, &together]));
        assert_eq!(arrows(&together), arrows(&alone), "{name}");
        // Only the numbers of vertices and the order of records may differ.
        let [ours, theirs] = [together, alone].map(|path| std::fs::read(path).unwrap());
        if option == "--binary" && !name.ends_with(".vtu") {
            assert_eq!((&ours[..84], ours.len()), (&theirs[..84], theirs.len()), "{name}");
        }
    }
}
