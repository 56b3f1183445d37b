//! Damaged graphs and tables. Any outcome will do but a panic, or a complex that is not valid.
//!
//! `TOPOBLAS_MUTATIONS` sets how many are tried of each sample.

use fastrand::Rng;
use topoblas::Native;
use topoblas::io::{Contents, Format, ReadOptions, TableOptions};

use crate::formats::{KITES, binary_kites};

const TABLES: [&str; 12] = [
    "# Edges: 3\n1\t2\n2\t30\n4 5\n",
    "5 4\n1 2 0,5\n2 3 1\n3 4 1e3\n4 5 NA\n",
    "\"from\" \"to\"\n\"1\" \"a\\\"\" #b\n\"2\" 007 7\n",
    "sep=;\nid;start;end;src;dst;w\n1;1990;1991;1;2;1.234,5\n2;1990;1992;2;NULL;3%\n(2 rows)\n",
    "% bip\n% 2 2 2\n1 1 {'w': 1, 'x': [1, 2]}\n2 1 {}\n",
    "0,3,4\n1,4,5\n2,5,3\n3,6,3\n4,6,5\n5,7,6\n6,7,4\n7,3,7\n8,5,7\n",
    "a: b, c\nb -> [a]\n",
    "f:=[[1,2,3],[2..5],['a']];",
    "1 2 3\n2 3 4 5\n6\n",
    "2\nnote\nO 0.5 1 -2\nH 3 4.25 5\n",
    "3\na\nb 2\nc 0 5\n",
    "%%MatrixMarket matrix array real skew-symmetric\n3 3\n1\n0\n1\n",
];

const PIECES: [&str; 14] = [
    "0",
    "-1",
    "4294967296",
    "18446744073709551615",
    "1e400",
    "nan",
    "\n\n",
    "\r",
    "---",
    "\"",
    "#a",
    "&x;",
    "é",
    "170141183460469231731687303715884105727",
];

fn mutate(bytes: &mut Vec<u8>, rng: &mut Rng) {
    let alphabet = b"019a.-e,;:|\t \r\n\"'#%[](){}<>/*=\\\x0b\xff";
    let at = rng.usize(..=bytes.len());
    let end = bytes.len().min(at + rng.usize(..3));
    match rng.usize(..12) {
        0 => bytes.truncate(at),
        1 => drop(bytes.drain(..at)),
        2 => drop(bytes.splice(at..at, bytes[rng.usize(..=at)..at].to_vec())),
        3 | 4 => drop(bytes.splice(at..end, rng.choice(PIECES).unwrap().bytes())),
        5 | 6 => bytes[at..end].fill_with(|| rng.u8(..)),
        _ => {
            drop(bytes.splice(at..end, (0..rng.usize(..3)).map(|_| *rng.choice(alphabet).unwrap())))
        }
    }
}

fn random_options(rng: &mut Rng) -> ReadOptions {
    use Format::{Adjacency, AdjacencyList, Distances, Edges, Facets, Metis, Points};
    let table = TableOptions::new();
    let table = match rng.usize(..16) {
        0 => table.header(rng.bool()),
        1 => table.bipartite(true),
        2 => table.columns(["2", "1", "3"]),
        3 => table.comments(""),
        4 => table.delimiter(rng.choice([' ', '\t', ',', '#']).unwrap()),
        _ => table,
    };
    let options = ReadOptions::new().max_cells(2000).table(table);
    let options = if rng.usize(..4) == 0 { options.directed(true) } else { options };
    let formats = [Edges, Facets, Points, Adjacency, AdjacencyList, Distances, Metis];
    formats.get(rng.usize(..16)).copied().into_iter().fold(options, ReadOptions::format)
}

#[test]
fn mutations_never_panic() {
    let count = std::env::var("TOPOBLAS_MUTATIONS").map_or(60, |count| count.parse().unwrap());
    let samples = KITES.into_iter().chain(TABLES).map(Vec::from).chain(binary_kites());
    for (sample, seed) in samples.zip(6..) {
        let mut rng = Rng::with_seed(seed);
        for _ in 0..count {
            let mut bytes = sample.clone();
            (0..rng.usize(1..5)).for_each(|_| mutate(&mut bytes, &mut rng));
            let options = random_options(&mut rng);
            let is_sound =
                std::panic::catch_unwind(|| match Contents::parse(&bytes[..], &options) {
                    Ok(contents) => match contents.build_in(Native) {
                        Ok(model) => model.complex().is_valid().unwrap(),
                        // Facets can be read, but have no directions.
                        Err(error) => error.to_string().starts_with("--directed needs a graph"),
                    },
                    Err(_) => true,
                });
            assert!(is_sound.unwrap_or(false), "{} with {options:?}", bytes.escape_ascii());
        }
    }
}
