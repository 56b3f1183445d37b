//! Matrix Market files, as the adjacency matrices of graphs.

use super::labelled;
use crate::complex::check_count;
use crate::graph::Labels;
use crate::io::Contents;
use crate::io::input::reserve;
use crate::io::text::{Tokens, is, lower, quoted};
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
    let (order, columns) =
        (tokens.count("the number of rows")?, tokens.count("the number of columns")?);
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
    let (size_line, most) =
        (tokens.offset(), (2 * count).saturating_add(max_cells / CELLS_PER_CLAIMED_VERTEX));
    if order > most {
        let place = tokens.place(size_line);
        return Err(Error::limit(format!(
            "{place}: {order} vertices for {count} entries pass the limit of {most}; --max-cells raises it"
        )));
    }

    let (mut words, mut zeros) = (Vec::new(), 0);
    reserve(&mut words, if banner.dense { 0 } else { 2 * count })?;
    let mut places = (0..order).flat_map(|column| {
        (banner.triangle.map_or(0, |gap| column + gap)..order).map(move |row| (row, column))
    });
    for done in 0..count {
        if !tokens.next_record()? {
            return Err(tokens.cut(&format!(
                "entry {} of the {count} that {} promises",
                done + 1,
                tokens.place(size_line)
            )));
        }
        let (row, column) = match banner.dense.then(|| places.next()).flatten() {
            Some(place) => place,
            None => (index(&mut tokens, "a row", order)?, index(&mut tokens, "a column", order)?),
        };
        let is_edge = banner.is_edge(&mut tokens)?;
        if is_edge && row != column {
            words.extend([row as u32, column as u32]);
        }
        zeros += usize::from(!is_edge && row != column && !banner.dense);
        if banner.numbers == 0 {
            // Weights and times are often left in a file that calls itself a pattern.
            tokens.skip_line();
        } else if !banner.dense {
            tokens.end_line("an entry")?;
        }
    }
    if tokens.next_record()? {
        return Err(tokens.error(format!(
            "there are more entries than the {count} that {} promises",
            tokens.place(size_line)
        )));
    }
    let warnings =
        (zeros > 0).then(|| format!("stored zeros off the diagonal are not edges ({zeros})"));
    Ok(labelled(Labels::from_one(order), Cells::from_words(Shape::Simplex(1), 2, words), warnings))
}

#[inline]
fn index(tokens: &mut Tokens<'_>, what: &str, order: usize) -> Result<usize> {
    match tokens.count(what)? {
        index if (1..=order).contains(&index) => Ok(index - 1),
        index => Err(tokens.error(format!("expected {what} from 1 to {order}, found {index}"))),
    }
}
