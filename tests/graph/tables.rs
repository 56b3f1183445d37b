//! Tables as pandas, R, spreadsheets, databases and public collections save them.

use fastrand::Rng;
use topoblas::io::{Contents, Format, ReadOptions, TableOptions};
use topoblas::{Native, Result};

use crate::support::{failure, json, topoblas};

pub fn parse(text: &str, format: Option<Format>, table: TableOptions) -> Result<Contents> {
    let options = format.into_iter().fold(ReadOptions::new().table(table), ReadOptions::format);
    Contents::parse(text, &options)
}

/// The listed cells by their labels, as `a-b b-c`, and all warnings.
pub fn listed(contents: Contents) -> (String, String) {
    let cells: Vec<Vec<usize>> = contents.cells().unwrap().iter().map(|cell| cell.1).collect();
    let model = contents.build_in(Native).unwrap();
    let label = |&vertex: &usize| model.vertex_labels().unwrap().get(vertex).unwrap();
    let spelled = |cell: &Vec<usize>| cell.iter().map(label).collect::<Vec<_>>().join("-");
    (cells.iter().map(spelled).collect::<Vec<_>>().join(" "), model.warnings().join("\n"))
}

fn edges_with(text: &str, table: TableOptions) -> (String, String) {
    listed(
        parse(text, Some(Format::Edges), table).unwrap_or_else(|error| panic!("{text}: {error}")),
    )
}

fn edges(text: &str) -> (String, String) {
    edges_with(text, TableOptions::new())
}

/// A connected graph on 12 vertices, with 21 edges in random order and directions.
fn random_edges(rng: &mut Rng) -> Vec<[usize; 2]> {
    let mut edges = vec![[0, 1]];
    for vertex in 2..12 {
        edges.extend(rng.choose_multiple(0..vertex, 2).into_iter().map(|other| [vertex, other]));
    }
    edges.iter_mut().for_each(|edge| rng.shuffle(edge));
    rng.shuffle(&mut edges);
    edges
}

/// Each is what stands above the rows, a row, and the flag that a warning must name, if any. In a row,
/// `A` and `B` are the ends, `I` and `J` count from 0 and 1, `W` is a small number and `Y` is a year.
const DRESSES: [(&str, &str, &str); 43] = [
    (",left,right\n", "I,A,B", ""),
    ("\tp\tq\tweight\n", "I\tA\tB\tW", ""),
    (",Unnamed: 0,p,q\n", "I,I,A,B", ""),
    (",0,1\n", "I,A,B", ""),
    ("", "I,A,B", "--columns"),
    ("\"V1\" \"V2\"\n", "\"J\" \"A\" \"B\"", ""),
    ("from\tto\n", "J\tA\tB", "--columns"),
    ("\"\",\"from\",\"to\"\n", "\"J\",\"A\",\"B\"", ""),
    ("id,user_id,friend_id,since\n", "J,A,B,Y-01-31", "--columns"),
    ("pk,followee_id,follower_id\n", "J,B,A", ""),
    ("start,end,source,target\n", "Y,2030,A,B", ""),
    ("from,to,member,partner\n", "Y,2030,A,B", "--columns"),
    ("year,p,q\n", "Y,A,B", "--columns"),
    ("source_type,target_type,source,target\n", "W,W,A,B", ""),
    ("start_time,end_time,start_station,end_station\n", "Y,Y,A,B", ""),
    ("SOURCE_BOARD\tTARGET_BOARD\tPOST\n", "A\tB\tpIx", ""),
    ("", "Y-05-06 10:00,A,B", "--columns"),
    ("source,target,refs\n", "A,B,5I;7I;9I", ""),
    ("", "A,B,5I;7I", ""),
    ("", "A;B;xI,y,z", ""),
    ("\u{feff}sep=;\r\nTies of 2020;;\r\n;;\r\nVon;Nach;Gewicht\r\n", "A;B;W,5\r", ""),
    (",,\n,Source,Target\n", ",A,B", ""),
    (" id | src | dst\n----+-----+----\n", " J | A | B", ""),
    ("+---+---+\n| src | dst |\n+---+---+\n", "| A | B |", ""),
    ("'src','dst'\n", "'A','B'", ""),
    ("# id,source,target\n", "I,A,B", ""),
    ("# Nodes: 12 Edges: 21\n# FromNodeId\tToNodeId\n", "A\tB", ""),
    ("% asym positive\n% 21 12 12\n", "A B W 13000000I", ""),
    ("12 21\n", "A B", "--no-header"),
    ("12\n21\n", "A B W.5", ""),
    ("source,target,0\n", "A,B,W", ""),
    (",,0\n", "A,B,W.5", "--columns"),
    (",,p,q\n", "W,I,A,B", ""),
    (",target,weight\n", "A,B,W.5", "--columns"),
    ("wave,respondent,nominee\n", "W,A,B", "--columns"),
    ("\"row\" \"col\"\n", "\"A\" A B", ""),
    ("from to weight\n", "7J A B W.5", "--columns"),
    ("Source,Target\n", "=\"A\",=\"B\"", ""),
    ("Origen,Destino\n", "A,B", ""),
    ("Project:,Atlas\nDate:,2021-05-03\n,\nPerson,Knows\n", "A,B", ""),
    ("From,To,Length\n[-],[-],[km]\n", "A,B,W.5", "--no-header"),
    ("src\tdst\tn\nUInt32\tUInt32\tInt8\n", "A\tB\tW", "--no-header"),
    ("Von;Nach;Betrag\n", "A;B;W.250", "--decimal ,"),
];

#[test]
fn one_graph_as_every_tool_saves_it() {
    let names = ["al", "bo", "cy", "di", "ed", "flo", "gus", "hal", "ida", "jo", "kim", "lu"];
    let mut rng = Rng::with_seed(19);
    for round in 0..4 {
        let graph = random_edges(&mut rng);
        let name =
            |vertex: usize| if round % 2 == 0 { vertex.to_string() } else { names[vertex].into() };
        let expected: Vec<String> =
            graph.iter().map(|&[a, b]| format!("{}-{}", name(a), name(b))).collect();
        for (top, row, flag) in DRESSES {
            let mut text = top.to_owned();
            for (k, &[a, b]) in graph.iter().enumerate() {
                text.extend(row.chars().chain(['\n']).map(|letter| match letter {
                    'A' => name(a),
                    'B' => name(b),
                    'I' => k.to_string(),
                    'J' => (k + 1).to_string(),
                    'W' => rng.usize(1..4).to_string(),
                    'Y' => rng.usize(1990..2020).to_string(),
                    _ => letter.into(),
                }));
            }
            let (found, warnings) = edges(&text);
            assert_eq!(found, expected.join(" "), "{text}");
            assert_eq!(warnings.contains("--"), !flag.is_empty(), "{text}{warnings}");
            assert!(warnings.contains(flag), "{text}{warnings}");
        }
    }
}

#[test]
fn what_only_looks_like_an_index_or_a_count_is_data() {
    let ring: String = (0..12).map(|k| format!("{k},{},{}\n", (k + 1) % 12, k * 5 % 12)).collect();
    assert!(edges(&ring).0.starts_with("0-1 1-2"));
    for sign in [' ', ','] {
        let tree: String =
            (1..40).map(|k| format!("{k}{sign}{}{sign}{}\n", k / 2, (k / 2 + 3) % 20)).collect();
        assert!(edges(&tree).0.starts_with("1-0 2-1"));
    }
    let path: String = (1..12).rev().map(|k| format!("{k} {}\n", k - 1)).collect();
    assert!(edges(&path).0.starts_with("11-10 10-9"));
    assert_eq!(edges("3 2\n2 1\n1 3\n"), ("3-2 2-1 1-3".into(), String::new()));
    assert_eq!(edges("start,end,km\n1600,1700,5\n1700,1800,6\n").0, "1600-1700 1700-1800");
    assert_eq!(edges("from,to\n1,2,0.5\n2,5,1.5\n3,1,2.5\n").0, "1-2 2-5 3-1");
}

#[test]
fn an_index_is_found_in_a_few_rows_and_with_gaps() {
    let few = "1,3,1\n2,3,2\n3,1,2\n4,4,3\n5,2,4\n";
    for top in ["", "S.No,Person,Knows\n", "...1,ego,friend\n"] {
        let (found, warning) = edges(&format!("{top}{few}"));
        assert!(found == "3-1 3-2 1-2 4-3 2-4" && warning.contains("--columns"), "{top}{found}");
    }
    let graph = random_edges(&mut Rng::with_seed(3));
    let rows = graph.iter().zip(5..).map(|([a, b], k)| format!("{},{a},{b}\n", 3 * k));
    let expected = Vec::from_iter(graph.iter().map(|[a, b]| format!("{a}-{b}"))).join(" ");
    assert_eq!(edges(&rows.collect::<String>()).0, expected);
    let (found, warning) = edges("0,1\n5,3\n2,4\n3,2\n4,5\n2,5\n");
    assert!(found.starts_with("0-1") && warning.contains("--header"), "{warning}");
}

#[test]
fn what_a_database_prints_below_its_rows_is_no_edge() {
    for footer in ["2 rows in set (0.00 sec)", "2 rows selected.", "Completion time: 10:11", "\\."]
    {
        for [a, b, c] in [["1", "2", "3"], ["al", "bo", "cy"]] {
            let found = edges(&format!("src dst\n{a} {b}\n{b} {c}\n{footer}\n"));
            assert_eq!(found, (format!("{a}-{b} {b}-{c}"), String::new()), "{footer}");
        }
    }
}

#[test]
fn errors_totals_and_transposed_rows_do_not_pass_for_edges() {
    for (text, expected) in [
        ("from,to\n1,2\n#N/A,3\n", "line 3: `#N/A` is the error of a spreadsheet"),
        ("from,to,n\nal,bo,1\nGrand Total,,1\n", "found only `Grand Total`"),
        ("0,0,1,1,2,3\n1,2,2,3,3,4\n", "save its transpose"),
        ("digraph G {\n a -> b;\n}\n", "this is a Graphviz graph"),
    ] {
        let error = parse(text, None, TableOptions::new()).unwrap_err().to_string();
        assert!(error.contains(expected), "{error}");
    }
    assert_eq!(edges("from,to\nal,#REF!\nbo,#REF!\nal,cy\n").0, "al-al bo-bo al-cy");
    let margins = ",a,b,c,All\na,0,1,0,1\nb,1,0,1,2\nc,0,1,0,1\nAll,1,2,1,4\n";
    assert!(
        listed(parse(margins, None, TableOptions::new()).unwrap()).1.contains("`All` was read")
    );
}

#[test]
fn units_and_attributes_are_no_vertices_or_coordinates() {
    let facets = |text| listed(parse(text, Some(Format::Facets), TableOptions::new()).unwrap());
    for text in [
        "a,b,c\n-,-,-\n5,6,7\n6,7,8\n",
        "a,b,c,material\n5,6,7,1\n6,7,8,2\n",
        "a,b,c,state\n5,6,7,ok\n6,7,8,ok\n",
    ] {
        let (found, warning) = facets(text);
        assert!(found == "5-6-7 6-7-8" && warning.contains("--"), "{text}{found}");
    }
    assert!(facets("1 2 3\n2 3 4\n3 4 S\n").1.contains("`S` is not a number"));
    let lists = parse("[al, bo],\n[bo, cy],\n", None, TableOptions::new()).unwrap();
    assert_eq!(listed(lists).0, "al-bo bo-cy");
    for units in ["-,-,-", ",mm,mm", "[1],[m],[m]"] {
        let text = format!("id,x,y\n{units}\n1,0.5,2\n2,3,4.5\n");
        let points = parse(&text, Some(Format::Points), TableOptions::new()).unwrap();
        assert_eq!(points.points().unwrap().coordinates(), [0.5, 2.0, 3.0, 4.5], "{units}");
    }
}

#[test]
fn a_count_line_adds_isolated_vertices_and_shows_a_cut() {
    let graph = random_edges(&mut Rng::with_seed(2));
    let rows: Vec<String> =
        graph.iter().map(|[a, b]| format!("{} {} 0.5\n", a + 1, b + 1)).collect();
    let read = |text: String, table| parse(&text, None, table)?.build_in(Native);
    let whole = read(format!("14 21\n{}", rows.concat()), TableOptions::new()).unwrap();
    assert_eq!(whole.complex().counts(), [14, 21]);
    let cut = format!("12 21\n{}", rows[..19].concat());
    let error = read(cut.clone(), TableOptions::new()).unwrap_err().to_string();
    assert!(error.starts_with("line 1: this seems to count 21 edges, but 19 follow"), "{error}");
    assert_eq!(read(cut.clone(), TableOptions::new().header(true)).unwrap().complex().count(1), 19);
    assert_eq!(read(cut, TableOptions::new().header(false)).unwrap().complex().count(1), 20);
}

#[test]
fn a_doubtful_header_is_said_and_can_be_overruled() {
    let below = "Al,Bo\nBo,Cy\nCy,Al\nCy,Di\nDi,Al\n";
    let (found, warning) = edges(&format!("mentor,pupil\n{below}"));
    assert!(found.starts_with("Al-Bo") && warning.contains("--no-header"), "{warning}");
    let (found, warning) = edges(&format!("Xu,Yo\n{below}"));
    assert!(found.starts_with("Xu-Yo") && warning.contains("--header"), "{warning}");
    let told = |top: &str, header| {
        edges_with(&format!("{top}\n{below}"), TableOptions::new().header(header))
    };
    assert!(told("mentor,pupil", false).0.starts_with("mentor-pupil"));
    assert_eq!(told("Xu,Yo", true), edges(below));
}

#[test]
fn a_mark_starts_a_name_or_a_comment() {
    assert_eq!(
        edges("source,target\n#a,b\n# note, with a comma\nb,c\n"),
        ("#a-b b-c".into(), String::new())
    );
    assert_eq!(edges("@a #b\n#b #c # note\n#c @a\n").0, "@a-#b #b-#c #c-@a");
    assert_eq!(edges("1,2\n#2,3\n3,4\n"), ("1-2 3-4".into(), String::new()));
    let (found, warning) = edges("a,b\n#b,c\nc,a\n");
    assert!(found == "a-b #b-c c-a" && warning.contains("--comments '#'"), "{warning}");
    let (found, warning) = edges("a b\n#b c\nc a\n");
    assert!(found == "a-b c-a" && warning.starts_with("line 2 has the shape"), "{warning}");
    assert_eq!(edges_with("a b\n#b c\nc a\n", TableOptions::new().comments("")).0, "a-b #b-c c-a");
    assert_eq!(edges_with("a,b\n#b,c\nc,a\n", TableOptions::new().comments("#")).0, "a-b c-a");
}

#[test]
fn zeros_in_front_make_a_code() {
    let (found, warning) = edges("7,007\n007,8\n");
    assert!(found == "7-007 007-8" && warning.contains("--numeric-ids"), "{warning}");
    assert_eq!(edges_with("7,007\n007,8\n", TableOptions::new().numeric_ids(true)).0, "7-7 7-8");
    assert_eq!(
        edges("00501 10001\n10001 02134\n"),
        ("00501-10001 10001-02134".into(), String::new())
    );
    // Far beyond the sample too.
    let late = "1 2\n".repeat(3000) + "02 3\n";
    assert!(edges(&late).0.ends_with("1-2 02-3"));
}

#[test]
fn names_keep_their_quotes_spaces_and_commas() {
    assert_eq!(edges("\"a \\\"b\\\"\" \"c\"\n\"c\" \"d\\\"\"\n").0, "a \"b\"-c c-d\"");
    assert_eq!(edges("Ng, Zoë;Li, Bo\nLi, Bo;Ó, Al\n").0, "Ng, Zoë-Li, Bo Li, Bo-Ó, Al");
    let grid = "(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}\n(1, 1) (0, 0) {}\n";
    assert!(
        listed(parse(grid, None, TableOptions::new()).unwrap())
            .0
            .starts_with("(0, 0)-(0, 1) (0, 1)-")
    );
    assert!(edges("Rome Oslo\nNew York Rome\nOslo Bern\n").1.contains("the first is line 2"));
}

#[test]
fn a_missing_end_only_names_a_vertex() {
    for missing in ["", "NULL", "\\N", "NA"] {
        let (found, warning) =
            edges(&format!("id,name,manager_id\n1,Al,{missing}\n2,Bo,1\n3,Cy,1\n4,Di,2\n"));
        assert!(
            found == "1-1 2-1 3-1 4-2" && warning.contains("the first is line 2"),
            "{found} {warning}"
        );
    }
    assert_eq!(edges("from,to\nNA,ZA\nZA,BW\n").0, "NA-ZA ZA-BW");
    assert!(
        parse("source,target,weight\na,,1\nb,,2\n", None, TableOptions::new())
            .is_ok_and(|contents| listed(contents).0 == "a-a b-b")
    );
    assert!(parse("from,to,n\n1,2,5\nTotal,,5\n", None, TableOptions::new()).is_err());
}

#[test]
fn two_sides_have_their_own_numbers() {
    let expected = "left:1-right:1 left:1-right:2 left:2-right:1";
    assert_eq!(
        edges("% bip unweighted\n% 3 2 2\n1 1\n1 2\n2 1\n"),
        (expected.into(), String::new())
    );
    assert_eq!(edges_with("1 1\n1 2\n2 1\n", TableOptions::new().bipartite(true)).0, expected);
    let ratings = "userId,movieId\n1,1\n1,2\n2,1\n";
    assert!(edges(ratings).0 == expected && edges(ratings).1.contains("--no-bipartite"));
    assert_eq!(edges_with(ratings, TableOptions::new().bipartite(false)).0, "1-1 1-2 2-1");
    assert!(edges("% sym unweighted\n% 9 5 5\n1 2\n").1.contains("promise 9 edges, but 1 follow"));
}

#[test]
fn values_keep_their_rows_and_lines() {
    for text in [
        "1 2 1234.5\n2 3 -2\n3 1 0\n",
        "a b 1234.5\nb c -2\nc a 0\n",
        "1;2;1.234,5\n2;3;−2\n3;1;0\n",
        "1,2,\"1,234.5\"\n2,3,-200%\n3,1,0\n",
        "1 2 {'tags': ['a', 'b'], 'weight': 1234.5}\n2 3 {'weight': np.float64(-2.0)}\n3 1 {'weight': 0}\n",
        "id,year,from,to,lanes,Weight\n7,1990,1,2,2,1234.5\n8,1991,2,3,2,-2\n9,1992,3,1,4,0\n",
    ] {
        let contents = parse(text, Some(Format::Edges), TableOptions::new()).unwrap();
        assert_eq!(contents.edge_values(None).unwrap(), [1234.5, -2.0, 0.0], "{text}");
    }
    let text =
        "from,to,lanes,speed\n1,2,2,50\n\n# a gap\n2,1,NA,60\n2,3,1,70\n3,4,2,fast\n4,5,3,80\n";
    let contents = parse(text, None, TableOptions::new()).unwrap();
    assert_eq!([0, 1, 2].map(|k| contents.edge_place(k)), ["line 2", "line 5", "line 6"]);
    assert!(contents.edge_values(Some("lanes")).unwrap()[1].is_nan());
    let error = contents.edge_values(None).unwrap_err().to_string();
    assert!(error.contains("`lanes`, `speed`") && error.contains("--field"), "{error}");
    let model = contents.build_in(Native).unwrap();
    assert_eq!(model.fields().get("lanes").unwrap().as_slice(), Some(&[2.0, 1.0, 2.0, 3.0][..]));
    assert!(model.warnings()[0].contains("`fast` on line 7"), "{:?}", model.warnings());

    let thousands = |table| parse("1;2;1,234\n2;3;5\n", Some(Format::Edges), table).unwrap();
    assert_eq!(thousands(TableOptions::new()).edge_values(None).unwrap()[0], 1.234);
    assert!(listed(thousands(TableOptions::new())).1.contains("--decimal ."));
    assert_eq!(
        thousands(TableOptions::new().decimal_comma(false)).edge_values(None).unwrap()[0],
        1234.0
    );
}

#[test]
fn the_values_of_a_long_table_stay_in_order() {
    for prefix in ["", "v"] {
        let row = |k: usize| {
            format!("{prefix}{k} {prefix}{} {k}.5{}\n", k + 1, if k == 20_000 { "\n" } else { "" })
        };
        let text: String = (0..30_000).map(row).collect();
        let contents = parse(&text, None, TableOptions::new()).unwrap();
        assert!(
            contents
                .edge_values(None)
                .unwrap()
                .iter()
                .copied()
                .eq((0..30_000).map(|k| f64::from(k) + 0.5))
        );
        assert_eq!([20_000, 29_999].map(|k| contents.edge_place(k)), ["line 20001", "line 30001"]);
    }
}

#[test]
fn facets_and_points_pass_an_index_and_a_header() {
    for text in [
        ",a,b,c\n0,5,6,7\n1,6,7,8\n",
        "\"V1\" \"V2\" \"V3\"\n\"1\" 5 6 7\n\"2\" 6 7 8\n",
        "id;n1;n2;n3\n1;5;6;7\n2;6;7;8\n",
    ] {
        assert_eq!(
            listed(parse(text, Some(Format::Facets), TableOptions::new()).unwrap()).0,
            "5-6-7 6-7-8"
        );
    }
    let chosen = parse(
        "x 5 6 7\ny 6 7 8\n",
        Some(Format::Facets),
        TableOptions::new().columns(["2", "3", "4"]),
    );
    assert_eq!(listed(chosen.unwrap()).0, "5-6-7 6-7-8");
    let points = |text| parse(text, Some(Format::Points), TableOptions::new());
    for text in [
        "0.5 1 -2\n3 4.25 5\n",
        ",0,1,2\n0,0.5,1,-2\n1,3,4.25,5\n",
        "id;x;y;z;mass\n1;0,5;1;-2;7\n2;3;4,25;5;8\n",
        "0,5 1 -2\r\n3 4,25 5",
        "2\nwater, in part\nO 0.5 1 -2\nH 3 4.25 5\n",
        "2\n0.5\t1\t-2\n3\t4.25\t5\n",
    ] {
        let contents = points(text).unwrap_or_else(|error| panic!("{text}: {error}"));
        let expected = topoblas::Points::new(3, vec![0.5, 1.0, -2.0, 3.0, 4.25, 5.0]).unwrap();
        assert_eq!(contents.points(), Some(&expected), "{text}");
    }
    for (text, expected) in [
        ("1 2\n3\n", "line 2: expected a finite coordinate in column 2"),
        ("1 2\n3 4 5\n", "line 2: this row has 3 fields"),
        ("1 2\n3 nan\n", "line 2: expected a finite coordinate"),
        ("3\n1 2\n3 4\n", "line 1: this counts 3 points, but 2 follow"),
    ] {
        let error = points(text).unwrap_err().to_string();
        assert!(error.starts_with(expected), "{error}");
    }
}

#[test]
fn the_flags_overrule_the_reader() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("trips.csv");
    std::fs::write(&path, "source:target:via:km\na:b:x:1\nb:c:x:2\nc:a:x:3\n").unwrap();
    let info = |flags: &str| {
        let mut command = topoblas();
        command.arg("info").arg(&path).args(["--delimiter", ":"]).args(flags.split_whitespace());
        command
    };
    assert_eq!(json(&mut info(""))["cells"], serde_json::json!([3, 3]));
    assert_eq!(json(&mut info("--columns Source,3,km"))["cells"], serde_json::json!([4, 3]));
    assert_eq!(json(&mut info("--no-header"))["cells"], serde_json::json!([5, 4]));
    assert!(
        failure(&mut info("--columns source,dest")).contains("`source`, `target`, `via`, `km`")
    );
    assert!(failure(&mut info("--columns 1,9")).contains("no column `9`"));
    assert!(failure(&mut info("--columns 1,source")).contains("named twice"));
    info("--header --no-header").assert().code(2);
}
