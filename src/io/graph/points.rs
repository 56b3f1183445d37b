//! Tables of points: the coordinates of one on each line, in any dimension.

use rustc_hash::FxHashSet;

use crate::io::text::table::heading::Heading;
use crate::io::text::table::{Content, Kind, Notation, Record, Table, id, share};
use crate::io::text::{Gathered, line_number, quoted};
use crate::io::{Contents, ReadOptions};
use crate::primitives::TryGrow;
use crate::{Cells, Error, Points, Result};

/// Whether the first two columns hold fractions that hardly recur, as ids would.
pub(super) fn looks_like(table: &Table) -> bool {
    let mut columns =
        (0..table.kinds.len()).filter(|&k| !is_key(table, k) && table.kind(k).is_numeric());
    let (Some(x), Some(y)) = (columns.next(), columns.next()) else { return false };
    let fields = || table.column(x).chain(table.column(y));
    let has_axes =
        axes(table).is_some_and(|axes| axes.len() == 3 || table.kind(axes[0]) == Kind::Real);
    let names = (0..x).filter(|&k| table.kind(k) == Kind::Text).count();
    has_axes && table.kind(x) == Kind::Real && names < 2
        || table.rows.len() >= 4
            && names < 2
            && [x, y].iter().all(|&k| share(table.column(k), |field| id(field).is_none()) > 0.5)
            && 10 * fields().collect::<FxHashSet<_>>().len() >= 16 * table.rows.len()
}

/// Whether a column numbers the points.
fn is_key(table: &Table, column: usize) -> bool {
    let heading = table.heading(column).map(|heading| Heading::new(heading.as_bytes()));
    let is_named = heading.is_some_and(|heading| {
        heading.plain() != "x"
            && (heading.is_key() || heading.is_id() || heading.is_row_of_a_mesh())
    });
    table.is_index(column)
        || is_named && table.kind(column) != Kind::Real && table.is_unique(column)
}

/// The columns headed `x`, `y` and perhaps `z`.
fn axes(table: &Table) -> Option<Vec<usize>> {
    let headings = Heading::all(table.header.as_ref()?);
    // R heads its row numbers `X`, before the `x` of the data.
    let column = |axis: &&str| headings.iter().rposition(|heading| heading.plain() == *axis);
    Some(["x", "y", "z"].iter().map_while(column).collect()).filter(|axes: &Vec<_>| axes.len() > 1)
}

/// The columns of the coordinates. A warning names the others.
fn coordinates(table: &mut Table) -> Vec<usize> {
    let data: Vec<usize> = (0..table.kinds.len())
        .filter(|&k| !is_key(table, k) && table.kind(k) != Kind::Missing)
        .collect();
    let is_counter = |k: usize| {
        k == 0
            && table.rows.len() >= 8
            && table.kind(1) == Kind::Real
            && table.kinds.len() > 2
            && table.header.is_none()
            && table.is_counter(0)
    };
    let numeric = data.iter().copied().filter(|&k| table.kind(k).is_numeric() && !is_counter(k));
    // With `w` there is a fourth axis, or a weight.
    let has_more_axes = data.iter().any(|&k| table.heading(k).is_some_and(|name| name == "w"));
    let columns = axes(table).filter(|_| !has_more_axes).unwrap_or_else(|| numeric.collect());
    let is_taken: FxHashSet<usize> = columns.iter().copied().collect();
    let others = table.labels(data.into_iter().filter(|k| !is_taken.contains(k)));
    if !others.is_empty() {
        table.warnings.push(format!(
            "these columns were not taken as coordinates: {others}; --columns chooses the coordinates"
        ));
    }
    columns
}

/// Where the points start, and how many there are, if the first line is only their number. The second
/// line of chemistry's XYZ format is then a comment.
fn counted_start(bytes: &[u8], options: &ReadOptions) -> Option<(usize, usize)> {
    let mut tokens = crate::io::text::Tokens::new(bytes);
    let count: usize = std::str::from_utf8(tokens.line()).ok()?.parse().ok()?;
    let second = tokens.offset();
    let second_words = words(tokens.line());
    let third = tokens.offset();
    let third_words = words(tokens.line());
    let is_comment = second_words.len() != third_words.len()
        || second_words.last().is_some_and(|last| Kind::of(last) == Kind::Text)
        || third_words.first().is_some_and(|first| Kind::of(first) == Kind::Text);
    (third_words.len() > 1 && options.table.header != Some(false))
        .then_some((if is_comment { third } else { second }, count))
}

fn words(line: &[u8]) -> Vec<&[u8]> {
    line.split(|byte| b" \t,;".contains(byte)).filter(|word| !word.is_empty()).collect()
}

#[derive(Default)]
struct Rows<'a> {
    coordinates: Vec<f64>,
    record: Record<'a>,
}

impl Gathered for Rows<'_> {
    fn fork(&self) -> Self {
        Self::default()
    }

    fn join(&mut self, later: Self) -> Result<bool> {
        self.coordinates.join(later.coordinates)
    }
}

/// Reads points, with no cells.
pub(super) fn read(bytes: &[u8], options: &ReadOptions, is_guessed: bool) -> Result<Contents> {
    let counted = counted_start(bytes, options);
    let top = counted.map_or(0, |(start, _)| start);
    let mut table = Table::sample_from(bytes, top, Content::Numbers, &options.table)?;
    let start = table.start("point")?;
    let chosen = table.chosen(&options.table)?;
    // Rows of differing lengths are no points, unless the columns were named.
    let widest = match chosen {
        Some(_) => usize::MAX,
        None => table.header.as_ref().unwrap_or(&table.rows[0]).width.max(table.rows[0].width),
    };
    table.kinds.truncate(widest);
    let columns = chosen.unwrap_or_else(|| coordinates(&mut table));
    if columns.is_empty() {
        let line = line_number(bytes, start);
        return Err(Error::parse(
            format!("line {line}"),
            "no column holds numbers to be coordinates",
        ));
    }
    let (notation, doubt) = table.notation(&columns, &options.table);
    let Table { dialect, header, .. } = &table;
    let is_plain = notation == Notation::Point && columns.iter().copied().eq(0..table.kinds.len());
    let mut all = Rows::default();
    dialect.tokens_at(bytes, start).records_up_to(usize::MAX, &mut all, |tokens, all| {
        let Rows { coordinates, record } = all;
        let before = coordinates.len();
        if is_plain
            && let Some(length) =
                plain_line(tokens.rest(), dialect.delimiter, columns.len(), coordinates)?
        {
            tokens.seek(tokens.offset() + length);
            return Ok(true);
        }
        coordinates.truncate(before);
        if !dialect.next(tokens, record).map_err(|fault| fault.place(tokens))? {
            return Ok(false);
        }
        if header.as_ref().is_some_and(|header| header.fields == record.fields) {
            return Ok(true);
        }
        if record.fields.len() > widest {
            let cause =
                format!("this row has {} fields, and the first has {widest}", record.fields.len());
            return Err(tokens.error_at(record.start, cause));
        }
        for &column in &columns {
            let field = record.field(column);
            let value =
                notation.parse(field).filter(|value| value.is_finite()).ok_or_else(|| {
                    let found = if field.is_empty() { "nothing".into() } else { quoted(field) };
                    let cause = format!(
                        "expected a finite coordinate in column {}, found {found}",
                        column + 1
                    );
                    tokens.error_at(record.start, cause)
                })?;
            coordinates.try_push(value)?;
        }
        Ok(true)
    })?;
    let points = Points::new(columns.len(), all.coordinates)?;
    if let Some((_, count)) = counted.filter(|&(_, count)| count != points.len()) {
        let cause = format!("this counts {count} points, but {} follow", points.len());
        return Err(Error::parse("line 1", cause));
    }
    let mut contents = Contents::mesh(points, Cells::new(), Vec::new());
    let guess = is_guessed
        .then(|| "the rows were read as points; --format edges reads them as edges".into());
    contents.warnings.extend(guess.into_iter().chain(table.warnings).chain(doubt));
    Ok(contents)
}

/// Adds the usual line, which is `count` numbers between single separators, and gives its length.
#[inline]
fn plain_line(
    text: &[u8],
    delimiter: Option<u8>,
    count: usize,
    coordinates: &mut Vec<f64>,
) -> Result<Option<usize>> {
    let mut at = 0;
    for column in 1..=count {
        let Ok((value, length)) = fast_float2::parse_partial::<f64, _>(&text[at..]) else {
            return Ok(None);
        };
        let ends: &[u8] = if column == count { b"\n\r" } else { &[delimiter.unwrap_or(b' ')] };
        if !value.is_finite() || !text.get(at + length).is_some_and(|next| ends.contains(next)) {
            return Ok(None);
        }
        coordinates.try_push(value)?;
        at += length + 1;
    }
    Ok(Some(at))
}
