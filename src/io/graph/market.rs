//! Matrix Market files, as the adjacency matrices of graphs.

use super::listing::{Listing, check_claim, vertex};
use super::numbering::sides_of_matrix;
use crate::Result;
use crate::graph::Labels;
use crate::io::text::{Gathered, Tokens, is, lower, quoted};
use crate::io::{Contents, ReadOptions};
use crate::primitives::{TryGrow, arrays};

/// Whether the file starts with the banner. Some collections write it with a single `%`.
pub(super) fn looks_like(head: &[u8]) -> bool {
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

    /// Reads a value, as its real and imaginary parts. That of a pattern is 1.
    #[inline]
    fn value(&self, tokens: &mut Tokens<'_>) -> Result<[f64; 2]> {
        let mut value = [1.0, 0.0];
        for part in &mut value[..self.numbers] {
            *part = tokens.float("a value")?;
        }
        Ok(value)
    }
}

/// Reads a square matrix as the graph with an edge for each value off the diagonal that is not zero.
/// The rows and the columns of a bipartite one are different vertices.
pub(super) fn read(bytes: &[u8], options: &ReadOptions) -> Result<Contents> {
    let banner = Banner::read(bytes)?;
    let mut tokens = Tokens::new(bytes).comments(b"%#");
    tokens.next_record()?;
    let rows = tokens.count("the number of rows")?;
    let columns = tokens.count("the number of columns")?;
    let is_bipartite = options.table.bipartite == Some(true) && banner.triangle.is_none();
    if rows != columns && !is_bipartite {
        return Err(tokens.error(format!(
            "the matrix is {rows} × {columns}, but that of a graph is square; \
             --bipartite makes its rows and its columns two sets of vertices"
        )));
    }
    let count = match (banner.dense, banner.triangle) {
        (false, _) => tokens.count("the number of entries")?,
        (true, None) => rows.saturating_mul(columns),
        (true, Some(gap)) => rows.saturating_sub(gap).saturating_mul(rows + 1 - gap) / 2,
    };
    tokens.end_line("the size of the matrix")?;
    tokens.check_room(count, if banner.dense { 2 } else { 4 }, "entries")?;
    let size_line = tokens.offset();
    let first_column = if is_bipartite { rows } else { 0 };
    check_claim(first_column + columns, count, || tokens.place(size_line), options)?;

    let names = if banner.numbers == 2 { &["real", "imaginary"][..] } else { &["weight"] };
    let listing = Listing::with_columns(&names[..banner.numbers]);
    let mut edges = Edges { listing, first_column, zeros: 0 };
    let done = if banner.dense {
        edges.read_dense(&mut tokens, &banner, [rows, columns], count)?
    } else {
        edges.read_entries(&mut tokens, &banner, [rows, columns], count)?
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
    let Edges { mut listing, zeros, .. } = edges;
    if zeros > 0 {
        listing.warnings.push(format!("stored zeros off the diagonal are not edges ({zeros})"));
    }
    if let Some(gap) = banner.triangle {
        listing.mark_undirected(0);
        listing.is_skew = gap == 1;
    }
    let labels =
        if is_bipartite { sides_of_matrix([rows, columns], 1) } else { Labels::from_one(rows) };
    listing.finish(bytes, labels, options)
}

/// The edges so far.
struct Edges {
    listing: Listing,
    /// The vertex of the first column.
    first_column: usize,
    /// How many entries off the diagonal are zero.
    zeros: usize,
}

impl Gathered for Edges {
    fn fork(&self) -> Self {
        Self { listing: self.listing.fork(), first_column: self.first_column, zeros: 0 }
    }

    fn join(&mut self, later: Self) -> Result<bool> {
        self.zeros += later.zeros;
        self.listing.join(later.listing)
    }
}

impl Edges {
    /// Lists an entry if it stands for an edge, and says whether it does.
    #[inline]
    fn add(&mut self, row: usize, column: usize, value: [f64; 2]) -> Result<bool> {
        let is_edge = row != self.first_column + column && value != [0.0; 2];
        if is_edge {
            self.listing.push(row, self.first_column + column)?;
            let parts = self.listing.values.values.iter_mut().zip(value);
            parts.into_iter().try_for_each(|(values, part)| values.try_push(part))?;
        }
        Ok(is_edge)
    }

    /// Reads up to `count` lines of a row, a column and a value, and gives their number.
    fn read_entries(
        &mut self,
        tokens: &mut Tokens,
        banner: &Banner,
        [rows, columns]: [usize; 2],
        count: usize,
    ) -> Result<usize> {
        self.listing.words = arrays::with_capacity(2 * count)?;
        tokens.records_up_to(count, self, |tokens, edges| {
            let offset = tokens.offset();
            let row = vertex(tokens, "a row", rows)?;
            let column = vertex(tokens, "a column", columns)?;
            let is_edge = edges.add(row, column, banner.value(tokens)?)?;
            edges.zeros += usize::from(!is_edge && row != edges.first_column + column);
            if banner.numbers == 0 {
                // Weights and times are often left in a file that calls itself a pattern.
                tokens.skip_line();
                return Ok(true);
            }
            if is_edge {
                edges.listing.offsets.try_push(offset)?;
            }
            tokens.end_line("an entry").map(|()| true)
        })
    }

    /// Reads up to `count` values, column after column, and gives their number.
    fn read_dense(
        &mut self,
        tokens: &mut Tokens,
        banner: &Banner,
        [rows, columns]: [usize; 2],
        count: usize,
    ) -> Result<usize> {
        let mut values = arrays::with_capacity(count)?;
        tokens.records_up_to(count, &mut values, |tokens, values| {
            values.try_push(banner.value(tokens)?).map(|()| true)
        })?;
        let places = (0..columns).flat_map(|column| {
            (banner.triangle.map_or(0, |gap| column + gap)..rows).map(move |row| (row, column))
        });
        for (&value, (row, column)) in values.iter().zip(places) {
            self.add(row, column, value)?;
        }
        Ok(values.len())
    }
}
