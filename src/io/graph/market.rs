//! Matrix Market files, as the adjacency matrices of graphs.

use crate::complex::check_count;
use crate::graph::Labels;
use crate::io::Contents;
use crate::io::text::{Gathered, Tokens, is, lower, quoted};
use crate::primitives::{TryGrow, arrays};
use crate::{Cells, Error, Result, Shape};

/// A header may claim, beyond two vertices for each entry, one for this many cells of the limit.
const CELLS_PER_CLAIMED_VERTEX: usize = 16;

/// Whether the file starts with the banner. Some collections write it with a single `%`.
pub(crate) fn looks_like(head: &[u8]) -> bool {
    head.trim_ascii_start().starts_with(b"%")
        && Tokens::new(head.trim_ascii_start()).separators(b"%").accept("MatrixMarket")
}

/// What the banner says.
struct Banner {
    /// Whether every value is listed, column after column.
    dense: bool,
    /// The numbers in a value.
    numbers: usize,
    /// How far below the diagonal the listed part of a dense column starts, if not at the top.
    triangle: Option<usize>,
}

impl Banner {
    fn read(bytes: &[u8]) -> Result<Self> {
        let mut tokens = Tokens::new(bytes).separators(b"%");
        tokens.more();
        if !tokens.accept("MatrixMarket") {
            return Err(tokens.expected("`%%MatrixMarket`"));
        }
        tokens.expect("matrix")?;
        let mut choose = |choices: &[&str]| {
            let what = format!("one of {}", choices.join(", "));
            let word = tokens.name(&what)?;
            choices
                .iter()
                .any(|choice| is(word, choice))
                .then(|| lower(word))
                .ok_or_else(|| tokens.error(format!("expected {what}, found {}", quoted(word))))
        };
        let dense = choose(&["coordinate", "array"])? == "array";
        let fields = ["real", "integer", "double", "unsigned-integer", "complex", "pattern"];
        let numbers = match choose(&fields[..fields.len() - usize::from(dense)])?.as_str() {
            "pattern" => 0,
            "complex" => 2,
            _ => 1,
        };
        let triangle =
            match choose(&["general", "symmetric", "skew-symmetric", "hermitian"])?.as_str() {
                "general" => None,
                symmetry => Some(usize::from(symmetry == "skew-symmetric")),
            };
        Ok(Self { dense, numbers, triangle })
    }

    /// Reads a value, and says whether it stands for an edge.
    fn is_edge(&self, tokens: &mut Tokens<'_>) -> Result<bool> {
        (0..self.numbers)
            .try_fold(self.numbers == 0, |edge, _| Ok(edge | (tokens.float("a value")? != 0.0)))
    }
}

/// Reads a square matrix as the graph with an edge for each value off the diagonal that is not zero.
pub(crate) fn read(bytes: &[u8], max_cells: usize) -> Result<Contents> {
    let banner = Banner::read(bytes)?;
    let mut tokens = Tokens::new(bytes).comments(b"%#");
    tokens.next_record()?;
    let order = tokens.count("the number of rows")?;
    let columns = tokens.count("the number of columns")?;
    if order != columns {
        return Err(tokens
            .error(format!("the matrix is {order} × {columns}, but that of a graph is square")));
    }
    check_count(0, order).map_err(|error| tokens.error(error))?;
    let count = match (banner.dense, banner.triangle) {
        (false, _) => tokens.count("the number of entries")?,
        (true, None) => order.saturating_mul(order),
        (true, Some(gap)) => order.saturating_sub(gap).saturating_mul(order + 1 - gap) / 2,
    };
    tokens.end_line("the size of the matrix")?;
    tokens.check_room(count, if banner.dense { 2 } else { 4 }, "entries")?;
    let size_line = tokens.offset();
    let most = (2 * count).saturating_add(max_cells / CELLS_PER_CLAIMED_VERTEX);
    if order > most {
        let place = tokens.place(size_line);
        return Err(Error::limit(format!(
            "{place}: {order} vertices for {count} entries pass the limit of {most}; --max-cells raises it"
        )));
    }

    let mut edges = Edges::default();
    let done = if banner.dense {
        edges.read_dense(&mut tokens, &banner, order, count)?
    } else {
        edges.read_entries(&mut tokens, &banner, order, count)?
    };
    if done < count {
        let place = tokens.place(size_line);
        return Err(tokens.cut(&format!("entry {} of the {count} that {place} promises", done + 1)));
    }
    if tokens.next_record()? {
        return Err(tokens.error(format!(
            "there are more entries than the {count} that {} promises",
            tokens.place(size_line)
        )));
    }
    let Edges { words, zeros } = edges;
    let warnings =
        (zeros > 0).then(|| format!("stored zeros off the diagonal are not edges ({zeros})"));
    Ok(Contents::labelled(
        Labels::from_one(order),
        Cells::from_words(Shape::Simplex(1), 2, words),
        warnings,
    ))
}

/// The ends of the edges so far.
#[derive(Default)]
struct Edges {
    words: Vec<u32>,
    /// How many entries off the diagonal are zero.
    zeros: usize,
}

impl Gathered for Edges {
    fn fork(&self) -> Self {
        Self::default()
    }

    fn join(&mut self, later: Self) -> Result<bool> {
        self.zeros += later.zeros;
        self.words.join(later.words)
    }
}

impl Edges {
    /// Reads up to `count` entries, and gives their number.
    fn read_entries(
        &mut self,
        tokens: &mut Tokens,
        banner: &Banner,
        order: usize,
        count: usize,
    ) -> Result<usize> {
        self.words = arrays::with_capacity(2 * count)?;
        tokens.records_up_to(count, self, |tokens, edges| {
            let row = index(tokens, "a row", order)?;
            let column = index(tokens, "a column", order)?;
            let is_edge = banner.is_edge(tokens)?;
            if row != column && is_edge {
                edges.words.extend([row as u32, column as u32]);
            }
            edges.zeros += usize::from(row != column && !is_edge);
            if banner.numbers == 0 {
                // Weights and times are often left in a file that calls itself a pattern.
                tokens.skip_line();
            } else {
                tokens.end_line("an entry")?;
            }
            Ok(true)
        })
    }

    /// Reads up to `count` values, column after column, and gives their number.
    fn read_dense(
        &mut self,
        tokens: &mut Tokens,
        banner: &Banner,
        order: usize,
        count: usize,
    ) -> Result<usize> {
        let mut is_edge = arrays::with_capacity(count)?;
        tokens.records_up_to(count, &mut is_edge, |tokens, is_edge| {
            is_edge.try_push(banner.is_edge(tokens)?).map(|()| true)
        })?;
        let places = (0..order).flat_map(|column| {
            (banner.triangle.map_or(0, |gap| column + gap)..order).map(move |row| (row, column))
        });
        for (&is_edge, (row, column)) in is_edge.iter().zip(places) {
            if is_edge && row != column {
                self.words.try_extend_from_slice(&[row as u32, column as u32])?;
            }
        }
        Ok(is_edge.len())
    }
}

#[inline]
fn index(tokens: &mut Tokens<'_>, what: &str, order: usize) -> Result<usize> {
    match tokens.count(what)? {
        index if (1..=order).contains(&index) => Ok(index - 1),
        index => Err(tokens.error(format!("expected {what} from 1 to {order}, found {index}"))),
    }
}
