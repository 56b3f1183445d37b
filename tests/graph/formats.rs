//! One small graph in every format. Those in `files` were written by SciPy, bzip2, xz and zstd.

use topoblas::io::{Contents, Format, ReadOptions, TableOptions};
use topoblas::{ErrorKind, Native};

use crate::tables::{listed, parse};

/// A triangle with the weights 2, 5 and 7, and a fourth vertex.
pub const KITES: [&str; 17] = [
    "% a comment\n4 3 1\n2 2 3 7\n1 2 3 5\n% another\n1 7 2 5\n\n",
    "4 3 011 2\n1 1 2 2 3 7\n1 1 1 2 3 5\n1 1 1 7 2 5\n1 1\n",
    "c roads\np sp 4 3\na 1 2 2\nc\na 2 3 5\na 1 3 7\n",
    "p edge 4 6\ne 1 2 2\ne 2 1 2\ne 2 3 5\ne 3 2 5\ne 1 3 7\ne 3 1 7\n",
    "0,2,7,0\n2,0,5,0\n7,5,0,0\n0,0,0,0\n",
    ",a,b,c,d\na,,2.0,7.0,\nb,2.0,,5.0,\nc,7.0,5.0,,\nd,,,,\n",
    "\"V1\" \"V2\" \"V3\" \"V4\"\n\"1\" 0 2 7 0\n\"2\" 0 0 5 0\n\"3\" 0 0 0 0\n\"4\" 0 0 0 0\n",
    "0,1,2,3\n0,2,7,0\n2,0,5,0\n7,5,0,0\n0,0,0,0\n",
    "Distances;;;;\nnode;d;c;b;a\na;0;7,0;2;0\nb;0;5;0;0\nc;0;0;0;0\nd;0;0;0;0\n",
    "#nx\n# GMT Mon\n# \n0 2\n1 {'weight': 2}\n2 {'weight': 7}\n1 1\n2 {'weight': 5}\n2 0\n3 0\n",
    "*Vertices 4\n1 \"a #1\" 0.1 0.2\n2 b\n*Edges\n1 2 2 c Red\n*Arcs :1 \"likes\"\n2 3 5\n1 3 7\n",
    "*Network kite\n*vertices 4\n*Matrix\n0 2 7 0\n2 0 5 0\n7 5 0 0\n0 0 0 0\n*Partition p\n*Vertices 4\n1\n1\n2\n2\n",
    "Creator \"me [1]\"\ngraph [ edge [ source 1 target 2 weight 2 ] node [ id 1 label \"Zo&#235;\" graphics [ x 1 ] ]\n\
     node [ id 2 ] node [id 3] node [ id 4 ]\nedge [ source 2 target 3 weight 5.0 ]\nedge [ source 1 target 3 weight 7 ] ]",
    "<?xml version='1.0'?>\n<graphml><key id='w' for='edge' attr.name='weight' attr.type='double'><default>5</default></key>\n\
     <graph edgedefault='undirected'><node id='a'/><node id='b&amp;'><graph><node id='c'/></graph></node><node id='d'/>\n\
     <edge source='a' target='b&amp;'><data key='w'> 2 </data></edge><edge source='b&amp;' target='c'/>\n\
     <edge source='a' target='c'><data key='w'>7</data></edge></graph></graphml>",
    "%%MatrixMarket matrix coordinate real symmetric\n4 4 3\n2 1 2\n3 2 5\n3 1 7\n",
    "%%MatrixMarket matrix array real symmetric\n4 4\n0\n2\n7\n0\n0\n5\n0\n0\n0\n0\n",
    "Title\nSource,Target,w\n\"a \"\"b\",c,2\nc,d,5\n\"a \"\"b\",d,7\ne,e,9\n",
];

pub fn file(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/graph/files/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

pub fn binary_kites() -> impl Iterator<Item = Vec<u8>> {
    let matrices = ["csr", "csc", "coo", "dia", "bsr"].map(|layout| format!("kite-{layout}.npz"));
    let tables = ["bz2", "xz", "zst"].map(|ending| format!("kite.csv.{ending}"));
    matrices.into_iter().chain(tables).map(|name| file(&name))
}

/// The ends and the value of each edge that is no loop, in ascending order.
fn weighted(contents: &Contents) -> Vec<(usize, usize, f64)> {
    let edges = contents.cells().unwrap().iter().zip(contents.edge_values(None).unwrap());
    let mut edges: Vec<_> = edges.map(|((_, ends), &value)| (ends[0], ends[1], value)).collect();
    edges.retain(|edge| edge.0 != edge.1);
    edges.sort_by_key(|edge| (edge.0, edge.1));
    edges
}

#[test]
fn every_format_gives_the_same_graph() {
    for (k, bytes) in KITES.map(Vec::from).into_iter().chain(binary_kites()).enumerate() {
        // So small a METIS file is not told by its content.
        let options =
            if k < 2 { ReadOptions::new().format(Format::Metis) } else { ReadOptions::new() };
        let contents =
            Contents::parse(bytes, &options).unwrap_or_else(|error| panic!("{k}: {error}"));
        let mut edges: Vec<_> =
            weighted(&contents).iter().map(|&(a, b, w)| (a.min(b), a.max(b), w)).collect();
        edges.sort_by_key(|edge| (edge.0, edge.1));
        assert_eq!(edges, [(0, 1, 2.0), (0, 2, 7.0), (1, 2, 5.0)], "{k}");
        assert_eq!(contents.build_in(Native).unwrap().complex().counts(), [4, 3], "{k}");
    }
}

#[test]
fn edges_without_direction_run_both_ways_if_asked() {
    let directed =
        |text: &str| weighted(&Contents::parse(text, &ReadOptions::new().directed(true)).unwrap());
    let counts = [2, 3, 4, 6, 10, 12, 13, 14].map(|k| directed(KITES[k]).len());
    assert_eq!(counts, [3, 6, 6, 3, 4, 6, 6, 6]);
    assert_eq!(directed(&KITES[12].replace("graph [", "graph [ directed 1")).len(), 3);
    let skew = "%%MatrixMarket matrix coordinate real skew-symmetric\n2 2 1\n2 1 3\n";
    assert_eq!(directed(skew), [(0, 1, -3.0), (1, 0, 3.0)]);
}

#[test]
fn vertices_keep_their_labels_and_numbers() {
    let model = |k: usize, format| {
        parse(KITES[k], format, TableOptions::new()).unwrap().build_in(Native).unwrap()
    };
    let label = |k: usize, vertex| {
        model(k, None).vertex_labels().unwrap().get(vertex).unwrap().into_owned()
    };
    assert_eq!(
        [label(10, 0), label(10, 3), label(12, 0), label(13, 1)],
        ["a #1", "4", "Zoë", "b&"]
    );
    assert_eq!(model(10, None).fields().get("y").unwrap().to_f64().unwrap()[0], 0.2);
    assert_eq!(model(1, Some(Format::Metis)).fields().get("vertex_weight2").unwrap().len(), 4);
    assert!(model(12, None).warnings()[0].contains("`graphics`"));
}

#[test]
fn lists_and_matrices_are_told_from_edges_and_facets() {
    let read = |text: &str| listed(parse(text, None, TableOptions::new()).unwrap());
    assert_eq!(read("a: b, c\nb: a\nc: a\nd:\n").0, "a-b a-c");
    assert_eq!(read("1 -> 2 3\n2 -> 3\n").0, "1-2 1-3 2-3");
    let (found, warning) = read("1 2 3 4\n2 3\n3\n4 5 6\n5\n6 7 8 1\n7 8\n8\n");
    assert!(found.starts_with("1-2 1-3 1-4 2-3 4-5") && warning.contains("--format facets"));
    let (found, warning) = read("4 4\n2 4\n1 3\n2 4\n1 3\n");
    assert!(found == "1-2 1-4 2-3 3-4" && warning.contains("METIS"), "{found}");
    assert_eq!(read("0 1 2\n1 2 2\n2 0 2\n").0, "0-1 1-2 2-0");
    assert_eq!(read("who,p,q,r,s\nal,1,0,0,1\nbo,0,1,0,0\n").0, "al-p al-s bo-q");
    let dirty = parse(
        ",a,b,c,d\na,0,1,1,0\nb,1,0,#REF!,0\nc,1,1,0,2\nd,0,0,2,0\n",
        None,
        TableOptions::new(),
    );
    assert!(dirty.unwrap_err().to_string().starts_with("line 3: expected a number in column 4"));
    let wide = "0,1,0,1\n1,0,0,0\n0,0,0,1\n";
    let error = parse(wide, None, TableOptions::new()).unwrap_err().to_string();
    assert!(error.contains("3 × 4") && error.contains("--bipartite"), "{error}");
    let sides = listed(parse(wide, None, TableOptions::new().bipartite(true)).unwrap()).0;
    assert_eq!(sides, "left:0-right:1 left:0-right:3 left:1-right:0 left:2-right:3");
}

#[test]
fn distances_in_every_shape() {
    for text in [
        "0 2 0\n2 0 5\n0 5 0\n",
        "2\n0,5\n",
        "\n2,\n0,5,\n",
        "0\n2 0\n0 5 0\n",
        "2 0\n5\n",
        "0 2 0\n0 5\n0\n",
        "3\na\nb 2\nc 0 5\n",
        ",a,b,c\na,,,\nb,2,,\nc,0,5,\n",
    ] {
        let contents = parse(text, Some(Format::Distances), TableOptions::new());
        let contents = contents.unwrap_or_else(|error| panic!("{text}: {error}"));
        assert_eq!(weighted(&contents), [(0, 1, 2.0), (0, 2, 0.0), (1, 2, 5.0)], "{text}");
    }
}

#[test]
fn broken_files_name_the_line_and_the_cause() {
    use Format::{Adjacency, Dimacs, Distances, Gml, GraphMl, Metis, Pajek};
    let bomb = "<!DOCTYPE g [<!ENTITY a 'aa'><!ENTITY b SYSTEM 'file:///nowhere'>]>\n<graphml><graph><node id='&a;&b;'/>";
    for (format, text, expected) in [
        (Metis, "3 2\n2\n1 4\n2\n", "line 3: expected a neighbour from 1 to 3, found 4"),
        (Metis, "3 2\n2\n1 3\n", "line 1: the header promises 2 edges"),
        (Metis, "2 1\n2\n1\n1\n", "line 4: more data follows"),
        (Metis, "4000000000 1\n2\n1\n", "line 1: 4000000000 vertices for 1 entries pass the limit"),
        (Dimacs, "p sp 3 2\na 1 2 1\n", "line 1: the header promises 2 edges, but 1 follow"),
        (Dimacs, "p sp 3 99999999999\na 1 2 1\n", "line 1: the header promises 99999999999 edges"),
        (Dimacs, "p cnf 3 1\n1 -2 0\n", "line 1: this kind of problem has no graph"),
        (Pajek, "*Vertices 4000000000\n", "line 1: 4000000000 vertices"),
        (Pajek, "*Vertices 2\n*Edges\n1 3\n", "line 3: expected a vertex from 1 to 2"),
        (Pajek, "*Vertices 2\n*Matrix\n0 1\n", "line 3: expected an entry of the matrix"),
        (Gml, "graph [ node [ id 1 ]\nedge [ source 1 target 2 ] ]", "line 2: the edge names `2`"),
        (Gml, &"a [ ".repeat(100_000), "line 1: expected `]`"),
        (GraphMl, bomb, "line 2: `&a;&b;` holds an entity"),
        (GraphMl, "<graphml><graph>\n<node id='a'/><node id='a'/>", "line 2: a second node"),
        (GraphMl, "<graphml><graph>\n<hyperedge/>", "line 2: GraphML's `hyperedge` is not read"),
        (GraphMl, &format!("<graphml>{}", "<a>".repeat(99)), "line 1: elements nest deeper"),
        (Adjacency, "0 1 1\n1 0 1\n1 1\n", "line 3: expected a row of 3 numbers, found 2"),
        (Distances, "0 1\n2 0\n", "line 2: column 1 has 2, but the matrix has 1"),
    ] {
        let error = parse(text, Some(format), TableOptions::new()).unwrap_err().to_string();
        assert!(error.starts_with(expected), "{error}");
    }
}

#[test]
fn compressed_input_is_checked_and_limited() {
    for ending in ["bz2", "xz", "zst"] {
        let packed = file(&format!("long.edges.{ending}"));
        let read =
            |bytes: &[u8], limit| Contents::parse(bytes, &ReadOptions::new().max_unpacked(limit));
        assert_eq!(read(&packed, 400_000).unwrap().cells().unwrap().len(), 100_000);
        assert_eq!(read(&packed, 399_999).unwrap_err().kind(), ErrorKind::Limit);
        let mut wrong_sum = packed.clone();
        wrong_sum[packed.len() - 3] ^= 1;
        for damaged in [&packed[..packed.len() - 5], &wrong_sum] {
            assert!(read(damaged, 1 << 20).unwrap_err().to_string().contains("cut or damaged"));
        }
        let name = format!("mesh.vtu.{ending}");
        assert_eq!(Format::of_path(&name), Some(Format::Vtu));
        assert!(topoblas::io::WriteOptions::new().format_of(&name).is_err());
    }
    let limited = Contents::parse(file("kite-csr.npz"), &ReadOptions::new().max_unpacked(300));
    assert_eq!(limited.unwrap_err().kind(), ErrorKind::Limit);
}
