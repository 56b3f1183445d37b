//! A broken file gets an error with the place and the cause.

use topoblas::io::{Contents, Format, ReadOptions};

use crate::encode::{Mode, Simplices, gzip};
use crate::fixtures::*;
use crate::try_parse;

#[track_caller]
fn fails(bytes: impl AsRef<[u8]>, format: &str, place: &str, cause: &str) {
    let message = try_parse(bytes, format).unwrap_err().to_string();
    assert!(message.starts_with(place) && message.contains(cause), "{message}");
}

#[test]
fn an_index_out_of_range_is_located() {
    for end in ["\n", "\r\n", "\r"] {
        let fails = |text: String, format, place| {
            fails(text.replace('\n', end), format, place, "out of range")
        };
        fails(OBJ.replace("f 2 -1", "f 2 6"), "obj", "line 11:");
        fails(OBJ.replace("f 2 -1", "f 2 -6"), "obj", "line 11:");
        fails(OBJ.replace("f 2 -1", "f 2 0"), "obj", "line 11:");
        fails(OFF.replace("3 1 4 2", "3 1 5 2"), "off", "line 9:");
        fails(PLY.replace("\n2 4", "\n2 -1"), "ply", "line 22:");
        fails(VTK.replace("4 0 1 2 3", "4 0 1 2 6"), "vtk", "line 14: cell 1");
        fails(
            VTU.replace(
                "1 2 3</DataArray>\n<DataArray type=\"Int32\" Name=\"face_o",
                "1 2 4</DataArray>\n<DataArray type=\"Int32\" Name=\"face_o",
            ),
            "vtu",
            "line 11:",
        );
        fails(MSH2.replace("1 1 70 2000000000", "1 1 71 2000000000"), "msh", "line 18:");
        fails(MSH4.replace("\n2 70 5", "\n2 70 7"), "msh", "line 35:");
        fails(MEDIT.replace("1 3 2 9", "1 3 0 9"), "medit", "line 17:");
        fails(TETGEN.replace("2 3 4 -", "2 3 5 -"), "tetgen", "line 8:");
        fails(LAR.replace("[0, 1, 2]", "[0, 1, 3]"), "json", "line 6,");
        fails(LISTS.replace("[3, 4]", "[3, 5]"), "json", "EV[2]:");
    }
    fails(
        LISTS.replace("\"index_base\": 1", "\"index_base\": 0"),
        "json",
        "EV[1]",
        "add \"index_base\": 1",
    );
}

#[test]
fn a_header_that_promises_more_is_not_believed() {
    for count in ["4000000000", "1000000000000000000"] {
        let fails = |text: &str, old: &str, new: &str, format| {
            fails(text.replace(old, &new.replace('#', count)), format, "line", "promises")
        };
        fails(OFF, "5 2 0", "# 2 0", "off");
        fails(OFF, "5 2 0", "5 # 0", "off");
        fails(PLY, "vertex 5", "vertex #", "ply");
        fails(PLY, "face 1", "face #", "ply");
        fails(VTK, "POINTS 6", "POINTS #", "vtk");
        fails(VTK, "CELLS 2 9", "CELLS 2 #", "vtk");
        fails(VTU, "Points=\"4", "Points=\"#", "vtu");
        fails(VTU, "Cells=\"1", "Cells=\"#", "vtu");
        fails(MSH2, "$Nodes\n4", "$Nodes\n#", "msh");
        fails(MSH4, "2 4 5", "2 # 5", "msh");
        fails(MEDIT, "Vertices\n4", "Vertices\n#", "medit");
        fails(TETGEN, "4 3 0 1", "# 3 0 1", "tetgen");
    }
    let mut stl = vec![0; 84 + 50];
    stl[80..84].fill(255);
    fails(stl, "stl", "byte 80", "promises 4294967295 triangles, but the file holds 1");
    fails(LAR.replace("[1, 3]", "[4000000000, 3]"), "json", "`coboundaries`", "promise");
    fails(r#"{"EV": [[0, 4000000000]]}"#, "json", "the lists", "imply 4000000001 vertices");
}

#[test]
fn a_header_that_promises_less_loses_nothing_silently() {
    fails(OFF.replace("5 2 0", "5 1 0"), "off", "line 9", "more data follows");
    fails(PLY.replace("edge 1", "edge 0"), "ply", "line 22", "more data follows");
    fails(VTK.replace("CELLS 2 9", "CELLS 1 9"), "vtk", "line 12", "1 cells, but 2 cell types");
    fails(MSH2.replace("$Elements\n3", "$Elements\n2"), "msh", "line 20", "`$EndElements`");
    fails(MEDIT.replace("Triangles\n1", "Triangles\n0"), "medit", "line 17", "too low");
    fails(TETGEN.replace("1 4 1\n", "0 4 1\n"), "tetgen", "line 8", "more data follows");
    fails([0; 84 + 50], "stl", "byte 80", "promises 0 triangles");
}

#[test]
fn other_faults_name_their_cause() {
    fails(OBJ.replace("v 0 1 0", "v 0 nan 0"), "obj", "line 5", "not a finite number");
    fails(OBJ.replace("v 0 1 0", "v0 1 0"), "obj", "line 5", "expected a space");
    fails(OBJ.replace("f 2 -1 3\n", "f 2 -1"), "obj", "line 11", "at least 3 vertices");
    fails(STL.replace("vertex 1 1 0", "vertex 1 1e999 0"), "stl", "line 12", "not a finite number");
    fails(VTK.replace("UNSTRUCTURED_GRID", "OVERLAPPING_AMR"), "vtk", "line 4", "not supported");
    fails(VTK.replace("\n10\n", "\n12\n"), "vtk", "line 14", "type 12 cannot have 4 points");
    fails(MSH4.replace("4.1 0", "3 0"), "msh", "line 2", "version 3 is not supported");
    fails(MSH2.replace("\n6 0", "\n70 0"), "msh", "line 14", "defined twice");
    fails(LAR.replace("\"version\": 1", "\"version\": 2"), "json", "line 2", "newer");
    fails(LAR.replace("[0, 1]],", "[0, 1, 2]],"), "json", "V[2]", "3 coordinates");
    fails(LAR.replace("1.5e+00", "NaN"), "json", "line 3, column 16", "at `NaN`");
    fails(LAR.replace("\"cells\": [0]", "\"cells\": [1]"), "json", "face 1", "only 1 cells");
    fails(
        LAR.replace("[[0, 0], [1.5e+00, 0], [0, 1]]", "[[0, 1.5, 0], [0, 0, 1]]"),
        "json",
        "coboundary 0 is 3 × 3",
        "2 × 3",
    );
}

#[test]
fn a_file_that_holds_nothing_of_its_format_is_an_error() {
    for format in Format::all().map(|format| format.to_string()) {
        for text in [
            "",
            " \n\n",
            "\u{feff}",
            "# only a comment\n",
            "{}",
            "<html><body>Not found</body></html>",
        ] {
            // A line of words is a facet.
            if format != "facets" && format != "edges" {
                assert!(try_parse(text, &format).is_err(), "{format} took {text:?}");
            }
        }
    }
}

#[test]
fn a_file_cut_anywhere_is_an_error_or_complete() {
    // OBJ has neither counts nor an end, and the `End` of Medit is optional, so a cut between their records cannot be seen.
    let texts = TEXTS
        .into_iter()
        .filter(|file| !matches!(file.0, "obj" | "medit"))
        .map(|(format, text)| (format, text.into()));
    for (format, bytes) in
        texts.chain(binaries()).filter(|file| !file.1.starts_with(b"MeshVersion"))
    {
        let whole = try_parse(&bytes, format).unwrap().complex().counts();
        for length in 0..bytes.len() {
            match try_parse(&bytes[..length], format) {
                Ok(model) => {
                    assert_eq!(model.complex().counts(), whole, "{format} cut at {length}")
                }
                Err(error) => assert!(
                    error.to_string().starts_with("line") || error.to_string().starts_with("byte"),
                    "{format} cut at {length}: {error}"
                ),
            }
        }
    }
    fails(&MEDIT[..MEDIT.find("3 4 0").unwrap()], "medit", "line 19", "may be cut");
    fails(&MEDIT[..MEDIT.find("hedra").unwrap()], "medit", "line 18", "may be cut");
    fails(&OBJ[..OBJ.find(" 2.5").unwrap()], "obj", "line 6", "may be cut");
}

#[test]
fn endless_nesting_is_an_error() {
    fails(format!("{{\"V\": {}", "[".repeat(1 << 20)), "", "line 1", "expected a coordinate");
    fails(format!("{{\"other\": {}", "[".repeat(1 << 20)), "", "line 1", "ends too early");
    fails(format!("<VTKFile>{}", "<a>".repeat(1 << 18)), "", "line 1", "nest deeper");
    fails(gzip(&gzip(&gzip(OFF.as_bytes()))), "", "more than 2 layers", "gzip");
}

#[test]
fn compressed_data_is_limited() {
    let read = |bytes: &[u8], limit| {
        Contents::parse(bytes, &ReadOptions::new().max_unpacked(limit))
            .map_err(|error| error.to_string())
    };
    let padded = gzip((OFF.to_owned() + &" ".repeat(100_000)).as_bytes());
    let zeros = Simplices { points: vec![[0.0; 3]; 4000], size: 3, corners: vec![0, 1, 2] };
    for bytes in [
        padded,
        zeros.xml(Mode::Little, "raw", "ZLib", 4),
        zeros.xml(Mode::Little, "inline", "LZ4", 8),
    ] {
        assert!(read(&bytes, 200_000).is_ok());
        assert!(read(&bytes, 50_000).unwrap_err().contains("more than the limit of 50000 bytes"));
    }
}
