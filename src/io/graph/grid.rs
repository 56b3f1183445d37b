//! Adjacency tables: a matrix with a row on each line, perhaps with labels above and beside it.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use super::listing::Listing;
use super::numbering::{Names, side_label};
use crate::graph::Labels;
use crate::io::text::table::{
    Content, Dialect, Kind, Notation, Record, Table, TableOptions, id, is_missing, is_number,
    is_total, share,
};
use crate::io::text::{line_number, quoted, text_of};
use crate::io::{Contents, ReadOptions};
use crate::primitives::{TryCollect, TryGrow};
use crate::{Error, Result};

/// A matrix of at least so many rows is no edge list by chance.
const BEYOND_DOUBT: usize = 6;

/// Where the numbers of a matrix stand among its labels.
pub(super) struct Grid<'a> {
    dialect: Dialect,
    notation: Notation,
    /// The first rows.
    rows: Vec<Record<'a>>,
    /// The labels of the columns.
    pub headings: Option<Vec<Cow<'a, [u8]>>>,
    /// 1 if the first field of a row is its label, and otherwise 0.
    first_column: usize,
    /// The numbers of rows and of columns.
    shape: [usize; 2],
    pub warnings: Vec<String>,
}

impl<'a> Grid<'a> {
    pub fn find(bytes: &'a [u8], options: &TableOptions) -> Result<Self> {
        let mut table = Table::sample(bytes, Content::Numbers, &options.clone().header(false))?;
        table.start("row of a matrix")?;
        let width = table.kinds.len();
        if options.header != Some(false) {
            (0..titles(&table.rows, width)).for_each(|_| table.drop_first_row());
        }
        let first = &table.rows[0];
        let below = &table.rows[1..];
        let count = match table.is_whole {
            true => table.rows.len(),
            false => count_lines(&bytes[first.start..]),
        };

        let is_word = |field: &[u8]| Kind::of(field) == Kind::Text;
        let has_corner =
            first.field(0).is_empty() && below.iter().all(|row| !row.field(0).is_empty());
        let is_short = !below.is_empty() && below.iter().all(|row| row.width == first.width + 1);
        let are_named = share(below, |row| is_word(row.field(0))) > 0.5;
        let heads_numbers =
            is_word(first.field(0)) && !are_named && !first.filled().skip(1).any(is_word);
        let counts_up = |fields: Vec<&[u8]>| {
            let ids = fields.iter().map(|field| id(field));
            fields.len() > 2
                && (0..2).any(|from| ids.clone().eq((from..).map(Some).take(fields.len())))
        };
        let has_header = options.header.unwrap_or_else(|| {
            has_corner
                || is_short && !is_lower_triangle(&table.rows)
                || heads_numbers
                || first.filled().skip(1).any(is_word)
                || count == width + 1 && counts_up(first.filled().collect())
        });
        let rows = &table.rows[usize::from(has_header)..];
        let count = count - usize::from(has_header);
        let has_labels = are_named
            || has_header && (has_corner || is_short || heads_numbers)
            || count + 1 == width && counts_up(rows.iter().map(|row| row.field(0)).collect());
        let first_column = usize::from(has_labels);
        let headings = has_header.then(|| {
            first.fields[usize::from(has_labels && !is_short).min(first.fields.len())..].to_vec()
        });
        let columns = headings.as_ref().map_or(width - first_column, Vec::len);
        if has_header {
            table.drop_first_row();
            table.start("row of a matrix")?;
        }
        let (notation, doubt) = table.notation(&Vec::from_iter(first_column..width), options);
        let Table { dialect, rows, mut warnings, .. } = table;
        warnings.extend(doubt);
        Ok(Self {
            dialect,
            notation,
            rows,
            headings,
            first_column,
            shape: [count, columns],
            warnings,
        })
    }

    /// Calls `visit` with the offset and the numbers of each row, where an empty field is nothing.
    /// Gives the labels of the rows, if they have any.
    pub fn each_row(
        &self,
        bytes: &'a [u8],
        mut visit: impl FnMut(usize, &[Option<f64>]) -> Result<()>,
    ) -> Result<Vec<Cow<'a, [u8]>>> {
        let mut tokens = self.dialect.tokens_at(bytes, self.rows[0].start);
        let mut record = Record::default();
        let mut labels = Vec::new();
        let mut numbers = Vec::new();
        while tokens.next_record()?
            && self.dialect.next(&mut tokens, &mut record).map_err(|fault| fault.locate(bytes))?
        {
            numbers.clear();
            for column in self.first_column..record.width {
                let field = record.field(column);
                let number = self.number(field).ok_or_else(|| {
                    let cause = format!(
                        "expected a number in column {}, found {}",
                        column + 1,
                        quoted(field)
                    );
                    tokens.error_at(record.start, cause)
                })?;
                numbers.try_push(number)?;
            }
            visit(record.start, &numbers)?;
            if self.first_column == 1 {
                labels.try_push(std::mem::take(&mut record.fields[0]))?;
            }
        }
        Ok(labels)
    }

    /// The number in a field or its absence, unless the field is neither.
    #[inline]
    fn number(&self, field: &[u8]) -> Option<Option<f64>> {
        match field {
            [digit @ b'0'..=b'9'] => Some(Some(f64::from(digit - b'0'))),
            b"True" | b"TRUE" | b"true" => Some(Some(1.0)),
            b"False" | b"FALSE" | b"false" => Some(Some(0.0)),
            _ if is_missing(field) || field == b"-" => Some(None),
            _ => self.notation.parse(field).map(Some),
        }
    }
}

fn is_lower_triangle(rows: &[Record]) -> bool {
    rows.windows(2).all(|rows| rows[0].fields.len() < rows[1].fields.len())
}

/// How many short rows stand above a matrix: lines of a title, and perhaps its size.
fn titles(rows: &[Record], width: usize) -> usize {
    let is_worded = |row: &Record| match row.fields.len() {
        1 => !is_number(row.field(0)),
        length => 2 * length <= width && row.width != width && !row.filled().any(is_number),
    };
    let is_title = |&k: &usize| is_worded(&rows[k]) && !is_lower_triangle(&rows[k..]);
    let worded = (0..(rows.len() - 1).min(10)).take_while(is_title).count();
    let first = &rows[worded];
    let is_size = first.counts().is_some_and(|counts| counts.len() <= 2)
        && first.width + 1 < width
        && !is_lower_triangle(&rows[worded..]);
    worded + usize::from(is_size)
}

/// The lines that are neither blank nor comments.
fn count_lines(text: &[u8]) -> usize {
    let starts =
        std::iter::once(0).chain(memchr::memchr2_iter(b'\n', b'\r', text).map(|end| end + 1));
    let first_sign = |start: usize| text[start..].iter().find(|byte| !matches!(byte, b' ' | b'\t'));
    starts.filter_map(first_sign).filter(|sign| !b"\n\r#%".contains(sign)).count()
}

/// Whether a table is a matrix, and not a list of edges or facets.
pub(super) fn looks_like(bytes: &[u8], options: &TableOptions) -> bool {
    let Ok(grid) = Grid::find(bytes, options) else { return false };
    let [rows, columns] = grid.shape;
    let is_labelled_alike = grid.first_column == 1
        && grid.headings.as_ref().is_some_and(|headings| {
            let headings: FxHashSet<&[u8]> = headings.iter().map(|heading| &**heading).collect();
            let labels: FxHashSet<&[u8]> = grid.rows.iter().map(|row| row.field(0)).collect();
            let shared = labels.intersection(&headings).count();
            shared > 1 && 4 * shared >= 3 * grid.rows.len().min(columns) && rows <= columns + 2
        });
    if is_labelled_alike && columns > 3 {
        return true;
    }
    // Only the last row may be cut.
    let is_even =
        grid.rows.iter().rev().skip(1).all(|row| row.width >= grid.first_column + columns);
    let numbers = |row: &Record| -> Option<Vec<f64>> {
        (0..columns)
            .map(|k| Some(grid.number(row.field(grid.first_column + k))?.unwrap_or(0.0)))
            .collect()
    };
    let block =
        is_even.then(|| grid.rows.iter().map(numbers).collect::<Option<Vec<_>>>()).flatten();
    let Some(block) = block.filter(|_| rows >= 2 && columns >= 2) else { return false };
    let order = block.len().min(columns);
    let is_hollow = (0..order).all(|k| block[k][k] == 0.0);
    let is_symmetric = (0..order).all(|i| (0..i).all(|j| block[i][j] == block[j][i]));
    let is_binary = block.iter().flatten().all(|&value| value == 0.0 || value == 1.0);
    let is_sparse = (0..2).all(|k| share(&block, |row| row[k] == 0.0) >= 0.5);
    let is_cross_table =
        grid.headings.is_some() && grid.first_column == 1 && columns > 3 && is_sparse;
    if is_cross_table || is_labelled_alike && (is_hollow || is_symmetric) {
        return true;
    }
    let has_zeros = share(block.iter().flatten(), |&value| value == 0.0) > 0.3;
    match columns {
        2 => false,
        _ if is_binary => rows > 2,
        3 => rows == 3 && is_hollow && is_symmetric,
        _ if rows == columns => {
            // A facet has no vertex twice.
            let repeats = |row: &Vec<f64>| row[1..].contains(&row[0]) || row[0].fract() != 0.0;
            let is_dense = grid.headings.is_none() && block.iter().any(repeats);
            is_hollow
                || is_symmetric
                || has_zeros && is_sparse
                || rows >= BEYOND_DOUBT && (has_zeros || is_dense)
        }
        _ => {
            columns >= BEYOND_DOUBT
                && rows > 2
                && (is_hollow && rows < columns || is_sparse && has_zeros)
        }
    }
}

/// Reads a matrix as the graph with an edge for each value off the diagonal that is not zero.
pub(super) fn read(bytes: &[u8], options: &ReadOptions, is_guessed: bool) -> Result<Contents> {
    let grid = Grid::find(bytes, &options.table)?;
    let columns = grid.shape[1];
    let mut listing = Listing::with_columns(&["weight"]);
    let mut rows = 0;
    let row_labels = grid.each_row(bytes, |offset, numbers| {
        if numbers.len() < columns || numbers[columns..].iter().any(Option::is_some) {
            let cause = format!("expected a row of {columns} numbers, found {}", numbers.len());
            return Err(Error::parse(format!("line {}", line_number(bytes, offset)), cause));
        }
        for (column, number) in numbers.iter().enumerate() {
            if let Some(value) = number.filter(|&value| value != 0.0 && value != f64::INFINITY) {
                listing.push_at(rows, column, offset)?;
                listing.set(0, value)?;
            }
        }
        rows += 1;
        Ok(())
    })?;
    listing.warnings = grid.warnings.clone();
    if is_guessed && rows.max(columns) < BEYOND_DOUBT && row_labels.is_empty() {
        let warning =
            "the table was read as an adjacency matrix; --format edges reads a row as an edge";
        listing.warnings.push(warning.into());
    }

    let sides = [Some(&row_labels).filter(|labels| !labels.is_empty()), grid.headings.as_ref()];
    let margin = sides.iter().flatten().filter_map(|side| side.last()).find(|last| is_total(last));
    listing.warnings.extend(margin.map(|label| {
        format!(
            "{} was read as a vertex; if it holds totals, save the table without them",
            quoted(label)
        )
    }));
    let labels = match sides {
        _ if options.table.bipartite == Some(true) => {
            listing.words.iter_mut().skip(1).step_by(2).for_each(|column| *column += rows as u32);
            let label = |side: usize, k: usize| match sides[side] {
                Some(labels) => side_label(side, text_of(&labels[k])),
                None => side_label(side, k),
            };
            (0..2)
                .flat_map(|side| (0..[rows, columns][side]).map(move |k| label(side, k)))
                .collect()
        }
        [Some(beside), Some(above)] if !are_the_same(beside, above) => {
            by_name(beside, above, &mut listing, options.table.bipartite.is_none())?
        }
        _ if rows != columns => {
            let cause = format!(
                "the table is {rows} × {columns}, but the matrix of a graph is square, so it may be \
                 cut; --bipartite makes its rows and its columns two sets of vertices, and \
                 --format edges reads a row as an edge"
            );
            return Err(Error::parse(
                format!("line {}", line_number(bytes, grid.rows[0].start)),
                cause,
            ));
        }
        _ => labels_of(sides[0].or(sides[1]), rows)?,
    };
    listing.drop_loops()?;
    listing.fold_if_symmetric()?;
    listing.finish(bytes, labels, options)
}

/// The names of `count` vertices, or else their numbers from 0.
pub(super) fn labels_of(names: Option<&Vec<Cow<[u8]>>>, count: usize) -> Result<Labels> {
    match names {
        Some(names) => Labels::of_names(names.iter().map(|name| text_of(name))),
        None => (0..count as u64).try_vec().map(Labels::numbers),
    }
}

/// Whether the rows and the columns have the same labels in order, but for what R does to a heading:
/// it writes `X1` or `V1` for `1`, and dots for spaces. Columns that are only numbered match any rows.
fn are_the_same(beside: &[Cow<[u8]>], above: &[Cow<[u8]>]) -> bool {
    let letters = |name: &[u8]| -> Vec<u8> {
        name.iter().copied().filter(u8::is_ascii_alphanumeric).collect()
    };
    let is_same = |k: usize| {
        let [row, column] = [beside, above].map(|names| letters(&names[k]));
        let numbered = column.strip_prefix(b"X").or(column.strip_prefix(b"V"));
        row.eq_ignore_ascii_case(&column) && !row.is_empty()
            || beside[k] == above[k]
            || numbered.is_some_and(|rest| rest == row || id(rest) == Some(k as i128 + 1))
    };
    beside.len() == above.len() && (0..beside.len()).all(is_same)
}

/// Makes a row and a column of one name one vertex, as a cross table needs, and gives the labels.
fn by_name<'a>(
    beside: &[Cow<'a, [u8]>],
    above: &[Cow<'a, [u8]>],
    listing: &mut Listing,
    warns: bool,
) -> Result<Labels> {
    let mut names = Names::default();
    beside.iter().chain(above).try_for_each(|name| names.push(name.clone()))?;
    let (labels, vertices) = names.finish(false, &mut listing.warnings)?;
    for [row, column] in listing.words.as_chunks_mut::<2>().0 {
        *row = vertices[*row as usize];
        *column = vertices[beside.len() + *column as usize];
    }
    if warns && (labels.len() != beside.len() || labels.len() != above.len()) {
        listing.warnings.push(match labels.len() == vertices.len() {
            true => "the rows and the columns have different labels, so they are different vertices".into(),
            false => format!(
                "the {} rows and {} columns share only some labels, and each such label was taken as \
                 one vertex; --bipartite keeps them apart",
                beside.len(),
                above.len()
            ),
        });
    }
    Ok(labels)
}
