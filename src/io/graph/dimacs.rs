//! The graphs of the DIMACS and PACE challenges: a letter at the start of each line says what it is.

use super::listing::{Listing, check_claim, vertex};
use crate::Result;
use crate::graph::Labels;
use crate::io::text::{Gathered, Tokens, lower, quoted};
use crate::io::{Contents, ReadOptions};

/// Whether the first line that is no comment is `p`, a word and two counts.
pub(super) fn looks_like(head: &[u8]) -> bool {
    let mut tokens = Tokens::new(head);
    pass_comments(&mut tokens);
    tokens.accept("p")
        && tokens.word().is_some_and(|problem| problem[0].is_ascii_alphabetic())
        && (0..2).all(|_| tokens.count("").is_ok())
}

fn pass_comments(tokens: &mut Tokens) {
    while tokens.more() && matches!(tokens.rest()[0], b'c' | b'C' | b'#' | b'%') {
        tokens.skip_line();
    }
}

/// The lines so far.
struct Lines {
    listing: Listing,
    /// How many describe a vertex, and how many are arcs.
    of_vertices: usize,
    arcs: usize,
}

impl Gathered for Lines {
    fn fork(&self) -> Self {
        Self { listing: self.listing.fork(), of_vertices: 0, arcs: 0 }
    }

    fn join(&mut self, later: Self) -> Result<bool> {
        self.of_vertices += later.of_vertices;
        self.arcs += later.arcs;
        self.listing.join(later.listing)
    }
}

pub(super) fn read(bytes: &[u8], options: &ReadOptions) -> Result<Contents> {
    let mut tokens = Tokens::new(bytes).comments(b"#%");
    pass_comments(&mut tokens);
    tokens.expect("p")?;
    let columns: &[&str] = match lower(tokens.name("the kind of problem")?).as_str() {
        "cnf" | "wcnf" | "sat" | "aux" => {
            return Err(tokens.error("this kind of problem has no graph"));
        }
        "min" => &["lower", "capacity", "cost"],
        "max" => &["capacity"],
        _ => &["weight", "time"],
    };
    let vertices = tokens.count("the number of vertices")?;
    let edges = tokens.count("the number of edges")?;
    tokens.check_room(edges, 2, "edges")?;
    let header = tokens.offset();
    check_claim(vertices, edges, || tokens.place(header), options)?;
    tokens.skip_line();

    let mut listing = Listing::with_columns(columns);
    listing.first_is_default = false;
    let mut lines = Lines { listing, of_vertices: 0, arcs: 0 };
    tokens.records_up_to(usize::MAX, &mut lines, |tokens, lines| {
        let offset = tokens.offset();
        let letter = tokens.rest()[0].to_ascii_lowercase();
        match letter {
            b'0'..=b'9' => {}
            _ if tokens.accept("a") || tokens.accept("e") => {}
            b'c' | b'n' | b'v' | b'd' | b'x' => {
                lines.of_vertices += usize::from(letter != b'c');
                tokens.skip_line();
                return Ok(true);
            }
            _ => {
                let word = quoted(tokens.word().unwrap_or_default());
                return Err(tokens.error(format!(
                    "expected a line that starts with `a`, `e`, `n` or `c`, found {word}"
                )));
            }
        }
        let tail = vertex(tokens, "a vertex", vertices)?;
        lines.listing.push_at(tail, vertex(tokens, "a vertex", vertices)?, offset)?;
        lines.arcs += usize::from(letter == b'a');
        for column in 0..columns.len() {
            if tokens.more_on_line() {
                lines.listing.set(column, tokens.float("a value")?)?;
            }
        }
        tokens.end_line("an edge").map(|()| true)
    })?;

    let Lines { mut listing, of_vertices, arcs } = lines;
    let listed = listing.len();
    // Files for colouring often list an edge both ways, and count it once or twice.
    let is_folded = arcs == 0 && listing.fold_if_symmetric()?;
    if listed != edges && !(is_folded && listing.len() == edges) {
        let cause =
            format!("the header promises {edges} edges, but {listed} follow; the file may be cut");
        if arcs > 0 || 2 * listed != edges {
            return Err(tokens.error_at(header, cause));
        }
        listing.warnings.push(format!("{cause}, or count each twice"));
    }
    if arcs == 0 && !is_folded {
        listing.mark_undirected(0);
    }
    if of_vertices > 0 {
        listing
            .warnings
            .push(format!("lines that describe vertices were passed over ({of_vertices})"));
    }
    listing.finish(bytes, Labels::from_one(vertices), options)
}
