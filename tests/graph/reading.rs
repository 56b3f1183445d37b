//! Edge lists, facet lists and Matrix Market files, as programs and people write them.

use fastrand::Rng;
use topoblas::io::{Contents, Format, Model, ReadOptions};
use topoblas::{Error, Native, Result};

fn read(text: impl AsRef<[u8]>, format: Option<Format>) -> Result<Model<Native>> {
    let options = format.into_iter().fold(ReadOptions::new(), ReadOptions::format);
    Contents::parse(text.as_ref(), &options)?.build_in(Native)
}

fn labels(model: &Model<Native>) -> Vec<String> {
    model.vertex_labels().unwrap().iter().map(String::from).collect()
}

fn message(text: &str, format: Option<Format>) -> String {
    read(text, format).unwrap_err().to_string()
}

#[test]
fn numbered_edges_in_every_dress() {
    let plain = read("30 7\n7 100\n100 30\n2 30\n", None).unwrap();
    assert_eq!(labels(&plain), ["2", "7", "30", "100"]);
    assert_eq!(plain.complex().boundary(1).get(2, 0), -1);
    for text in [
        "30 7\r\n7 100\r\n100 30\r\n2 30",
        "30 7\r7 100\r100 30\r2 30\r",
        "\u{feff}# Nodes: 4 Edges: 4\n30\t7\n\n7\t100\n% more\n100\t30\n2\t30\n7\t30\n2\t2\n",
        "  30   7  \n\t7\t100\n100 30 # back\n2\t 30\n",
        "30\t7\n7\t100\n100\t30\n2 30\n",
        "30,7\n7, 100\n,\n100 ,30 # back\n2,30,,\n",
        "30;7;0,5\n7;100;1,5\n100;30;2\n2;30;1\n",
        "30 7 0,5\n7 100 1,5\n100 30 2,5\n2 30 1,0\n",
        "30|7\n7|100\n100|30\n2|30\n",
        "Source,Target\n30,7\n7,100\nSource,Target\n100,30\n2,30\n",
        "sep=;\nFriends in 2024;;\n\nfrom;to;weight\n30;7;5\n7;100;6\n100;30;8\n2;30;9\n",
        "My graph, as of May\n30 7\n7 100\n100 30\n2 30\n",
        "u v\n30 7\n7 100\n100 30\n2 30\n",
        ",source,target\n0,30,7\n1,7,100\n2,100,30\n3,2,30\n",
        "\tsrc\tdst\n0\t30\t7\n1\t7\t100\n2\t100\t30\n3\t2\t30\n",
        "Id,Target,Source,Label\n0,7,30,\"a,\nb\"\n1,100,7,\n2,30,100,c\n3,30,2,d\n",
        "\"30\",\"7\"\n\"7\",\"100\"\n\"100\",\"30\"\n\"2\",\"30\"\n",
        "30 7 {'a': 1, 'b': 2}\n7 100 {'a': 1, 'b': 3}\n100 30 {'a': 1, 'b': 2}\n2 30 {}\n",
        "3.0e+01 7.0e+00\n7.0 100.0\n100 030\n+2 30\n",
        "% sym unweighted\n% 4 4 4\n30 7 11 5\n7 100 12 5\n100 30 13 5\n2 30 14 5\n",
        "30 7 1\n7 100 7\n100 30 1\n2 30 1\n",
    ] {
        let model = read(text, None).unwrap_or_else(|error| panic!("{text:?}: {error}"));
        assert_eq!(
            (labels(&model), model.complex()),
            (labels(&plain), plain.complex()),
            "{text:?}"
        );
    }
}

#[test]
fn named_edges_keep_their_names_in_order_of_appearance() {
    for text in [
        "\"Zoë Ng\" \"O\"\"Hara, B\"\n\"O\"\"Hara, B\" al\n",
        "Zoë Ng,\"O\"\"Hara, B\"\n\"O\"\"Hara, B\" , al\n",
        "Zoë Ng\tO\"Hara, B\t2\nO\"Hara, B\tal\t3\n",
        "Who knows whom\nSource;Target\nZoë Ng;O\"Hara, B\nO\"Hara, B;al\n",
        "Who knows whom;;\nperson;friend;years\nZoë Ng;O\"Hara, B;2\nO\"Hara, B;al;3\n",
        "gene1;gene2\nZoë Ng;O\"Hara, B\nO\"Hara, B;al\n",
    ] {
        let latin: Vec<u8> = text.chars().map(|letter| letter as u8).collect();
        let wide: Vec<u8> =
            [0xfeff].into_iter().chain(text.encode_utf16()).flat_map(u16::to_le_bytes).collect();
        for bytes in [text.as_bytes(), &latin, &wide] {
            let model = read(bytes, None).unwrap_or_else(|error| panic!("{text:?}: {error}"));
            assert_eq!(labels(&model), ["Zoë Ng", "O\"Hara, B", "al"], "{text:?}");
            assert_eq!(model.complex().counts(), [3, 2]);
        }
    }
}

#[test]
fn data_is_not_mistaken_for_a_header() {
    for (text, expected) in [
        ("source target\nsource a\na target\n", &["source", "target", "a"][..]),
        ("node1,node2\nnode3,node4\n", &["node1", "node2", "node3", "node4"]),
        ("root 1\n1 2\n", &["root", "1", "2"]),
        ("a b 3\nc d\nd e\n", &["a", "b", "c", "d", "e"]),
        ("C#,F#\nF#,12E3\n", &["C#", "F#", "12E3"]),
    ] {
        assert_eq!(labels(&read(text, Some(Format::Edges)).unwrap()), expected);
    }
    let stray = read("5 1\n1 2\n2 total\n", None).unwrap();
    assert!(stray.warnings()[0].contains("`total` on line 3"));
    assert!(
        read("from,to\n-,-\n1,2\n2,3\n", None).unwrap().warnings()[0]
            .contains("line 2 was taken as the units")
    );
    assert!(
        read("ann,bo\nBo,cy\n", None).unwrap().warnings()[0].contains("`bo` and `Bo` look alike")
    );
}

#[test]
fn ids_take_all_64_bits_and_either_sign() {
    let wide = read("18446744073709551615 9007199254740993\n9007199254740992 0\n", None).unwrap();
    assert_eq!(
        labels(&wide),
        ["0", "9007199254740992", "9007199254740993", "18446744073709551615"]
    );
    assert_eq!(labels(&read("3 -10\n-2 3\n", None).unwrap()), ["-10", "-2", "3"]);
}

#[test]
fn a_file_of_several_chunks_is_read_in_order() {
    let (mut rng, padding) = (Rng::with_seed(5), "x".repeat(1000));
    for stride in [1, 1 << 40] {
        let edges: Vec<[u64; 2]> =
            (0..4500).map(|k| [k * stride, (k + 1 + rng.u64(..50)) * stride]).collect();
        let text: String = edges.iter().map(|[a, b]| format!("{a},{b},{padding}\r\n")).collect();
        let model = read(&text, None).unwrap();
        let names = labels(&model);
        for (k, edge) in edges.iter().enumerate() {
            let ends = model.complex().vertices(1, k).unwrap();
            assert_eq!([0, 1].map(|end| names[ends[end]].parse::<u64>().unwrap()), *edge);
        }
        assert!(message(&(text + "7\n"), None).starts_with("line 4501: expected the two ends"));
    }
}

#[test]
fn facets_in_every_dress() {
    let plain = read("# facets\n1 2 3\n2 3 4 5\n9\n", None).unwrap();
    assert_eq!(plain.complex().counts(), [6, 8, 5, 1]);
    assert_eq!(labels(&plain), ["1", "2", "3", "4", "5", "9"]);
    for text in [
        "1 2 3\n2 3 4 5\n9",
        "A small complex\n1,2,3,\n2,3,4,5\n9,,,\n",
        "## note\nfacets:=[ [ 1, 2, 3 ], # first\n  [ 2 .. 5 ],\r\n [9] ];;\n",
        "[[1,2,3],[2,3,4,5],[9]]",
        "K = [(1, 2, 3), (2, 3, 4, 5), (9,)]",
        "{1 2 3}\n{2 3 4 5}\n{9}\n",
    ] {
        let model = read(text, None).unwrap_or_else(|error| panic!("{text:?}: {error}"));
        assert_eq!(
            (labels(&model), model.complex()),
            (labels(&plain), plain.complex()),
            "{text:?}"
        );
    }
    assert_eq!(labels(&read("z y x\nx w\n", Some(Format::Facets)).unwrap()), ["z", "y", "x", "w"]);
    assert_eq!(labels(&read("[[\"b c\",\"a\"]]", None).unwrap()), ["b c", "a"]);
}

#[test]
fn what_could_be_either_asks_for_the_format() {
    for text in ["1 2 3\n2 3 4\n", "1 2\n2 3 4\n", "a b c\nb c d\n", "1 2 5\n2 3 6\n3 4"] {
        assert!(message(text, None).contains("--format edges or --format facets"), "{text:?}");
        assert_eq!(read(text, Some(Format::Edges)).unwrap().complex().dimension(), 1);
        assert_eq!(read(text, Some(Format::Facets)).unwrap().complex().dimension(), 2);
    }
    for text in [
        "Dear reader, this is a letter.\nIt holds no graph at all, only words.\nBye\n",
        "0.5 1.5 2\n1.5 2 3\n",
        "\u{1}\u{2} \u{3}",
    ] {
        assert!(read(text, None).is_err(), "{text:?}");
    }
}

#[test]
fn broken_lists_name_the_line_and_the_cause() {
    for (text, format, expected) in [
        ("1 2\n2 3\n4", Format::Edges, "line 3: expected the two ends of an edge, found only `4`"),
        ("a,b\nb,c\n,c\n", Format::Edges, "line 3: expected the two ends"),
        ("a,b\n\"c,d\n", Format::Edges, "line 2: a quote is never closed"),
        (
            "1,2\n1.23457E+17,3\n",
            Format::Edges,
            "line 2: the id `1.23457E+17` is not an exact whole number",
        ),
        ("1 2\n\0\0\0", Format::Edges, "line 2: expected text"),
        ("Source,Target\n", Format::Edges, "line 1: the file lists no edge"),
        ("# nothing\n", Format::Edges, "line 1: the file lists no edge"),
        ("# nothing\n", Format::Facets, "line 1: the file lists no facet"),
        ("1 2 3\n4 5 4\n", Format::Facets, "line 2: the facet has the vertex `4` twice"),
        ("1 2 3\n4 5 0.5\n", Format::Facets, "line 2: expected a whole number or a name"),
        ("f:=[[1,2],\n[2,3]", Format::Facets, "line 2: expected a closing bracket"),
        ("[[1,2]]\ng:=[[2,3]]", Format::Facets, "line 2: more follows the list"),
        ("[[1,2)]", Format::Facets, "line 1: `)` closes no list"),
        (&"[".repeat(100_000), Format::Facets, "line 1: expected a vertex, found a list"),
        ("[[1..99999999999]]", Format::Facets, "line 1: expected a range"),
    ] {
        let found = message(text, Some(format));
        assert!(found.starts_with(expected), "{found}");
    }
}

#[test]
fn facets_with_too_many_faces_are_refused() {
    let facet = |vertices: std::ops::Range<usize>| {
        vertices.map(|v| format!("{v} ")).collect::<String>() + "\n"
    };
    let found = message(&(facet(0..3) + &facet(0..40)), Some(Format::Facets));
    assert!(
        found.starts_with("line 2: with this facet of 40 vertices")
            && found.contains("1099511627775 cells"),
        "{found}"
    );
    assert!(matches!(read(facet(0..5000), Some(Format::Facets)), Err(Error::Limit(_))));
    assert!(matches!(
        read((0..999).map(|k| facet(k..k + 22)).collect::<String>(), Some(Format::Facets)),
        Err(Error::Limit(_))
    ));
    let limited = |limit| {
        Contents::parse(facet(0..5), &ReadOptions::new().format(Format::Facets).max_cells(limit))
    };
    assert!(limited(31).is_ok() && limited(30).is_err());
}

#[test]
fn matrix_market_in_every_layout() {
    for text in [
        "%%MatrixMarket matrix coordinate pattern symmetric\n% note\n4 4 2\n2 1\n3 2\n",
        "%MatrixMarket MATRIX Coordinate Real General\n\n4 4 5\n2 1 1D0\n1 2 nan\n3 2 -.5\n4 4 1\n4 1 0",
        "%%MatrixMarket matrix coordinate complex hermitian\n4 4 2\n2 1 0 1\n3 2 1 0\n",
        "%%MatrixMarket matrix array integer skew-symmetric\n4 4\n1\n0\n0\n7\n0\n0\n",
        "%%MatrixMarket matrix array real symmetric\n4 4\n9\n1\n0\n0\n9\n7\n0\n9\n0\n9\n",
        "%%MatrixMarket matrix array real general\n4 4\n0 1 0 0\n0 0 1 0\n0 0 0 0\n0 0 0 0\n",
    ] {
        let model = read(text, None).unwrap_or_else(|error| panic!("{text:?}: {error}"));
        assert_eq!(labels(&model), ["1", "2", "3", "4"]);
        let edges: Vec<_> = model.complex().coboundary(0).iter().collect();
        assert_eq!(edges, [(0, 0, 1), (0, 1, -1), (1, 1, 1), (1, 2, -1)], "{text:?}");
    }
}

#[test]
fn a_matrix_market_header_is_not_trusted() {
    for (body, expected) in [
        ("3 3 3\n1 2 1.0\n2 3 1.0\n", "line 4: expected entry 3 of the 3 that line 2 promises"),
        ("3 3 1\n1 2 1\n2 3 1\n", "line 4: there are more entries than the 1 that line 2 promises"),
        ("3 3 99999999999\n1 2 1\n", "line 2: the header promises 99999999999 entries"),
        (
            "4000000000 4000000000 1\n1 2 1\n",
            "line 2: 4000000000 vertices for 1 entries pass the limit",
        ),
        ("3 4 1\n1 2 1\n", "line 2: the matrix is 3 × 4"),
        ("3 3 1\n1 4 1\n", "line 3: expected a column from 1 to 3, found 4"),
        ("3 3 1\n0 2 1\n", "line 3: expected a row from 1 to 3, found 0"),
        ("3 3 1\n1 2\n", "line 3: expected a value"),
    ] {
        let found =
            message(&format!("%%MatrixMarket matrix coordinate real general\n{body}"), None);
        assert!(found.starts_with(expected), "{found}");
    }
}
