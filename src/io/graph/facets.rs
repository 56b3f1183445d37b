//! Facet lists: the vertices of one simplex on each line, or a list of lists as in GAP.

use std::borrow::Cow;
use std::ops::Range;

use super::numbering::Names;
use crate::graph::Labels;
use crate::graph::limit::Size;
use crate::io::text::table::heading::Heading;
use crate::io::text::table::{Content, Fault, Kind, Record, Table, TableOptions, id, is_number};
use crate::io::text::{Gathered, Tokens, line_number, quoted};
use crate::io::{Contents, ReadOptions};
use crate::primitives::{TryGrow, arrays};
use crate::{Cells, Error, Result, Shape};

/// The most vertices of a facet. Such a one has 2³² − 1 faces.
const MOST_VERTICES: usize = 32;
/// The same for a count, which must fit 64 bits in each dimension.
const MOST_COUNTED_VERTICES: usize = 67;

/// Reads a facet list, unless its faces must be more than the limit of cells.
pub(super) fn read(bytes: &[u8], options: &ReadOptions) -> Result<Contents> {
    let max_cells = options.cell_limit();
    let mut warnings = Vec::new();
    let mut facets = Facets::default();
    match first_bracket(bytes) {
        Some(start) => facets.read_brackets(bytes, start)?,
        None => warnings = facets.read_lines(bytes, &options.table)?,
    }
    let Facets { names, ends, .. } = facets;
    if ends.is_empty() {
        return Err(Error::parse("line 1", "the file lists no facet"));
    }
    let (labels, words) = names.finish(options.table.numeric_ids, &mut warnings)?;
    warnings.extend(stray_name(&labels));
    let mut cells = Cells::new();
    let mut size = Size::default();
    let mut whole = Vec::new();
    let mut start = 0;
    let mut last_facet = arrays::filled(usize::MAX, labels.len())?;
    for (k, &(end, offset)) in ends.iter().enumerate() {
        let facet = &words[std::mem::replace(&mut start, end)..end];
        let mut known = 0;
        for &vertex in facet {
            match std::mem::replace(&mut last_facet[vertex as usize], k) {
                usize::MAX => {}
                earlier if earlier < k => known += 1,
                _ => {
                    let label = quoted(labels.get(vertex as usize).unwrap_or_default().as_bytes());
                    return Err(Fault::new(
                        offset,
                        format!("the facet has the vertex {label} twice"),
                    )
                    .locate(bytes));
                }
            }
        }
        if options.low_faces.is_some() {
            whole.try_push(facet)?;
            continue;
        }
        if options.counts_only {
            if facet.len() > MOST_COUNTED_VERTICES {
                return Err(Error::limit(format!(
                    "line {}: the faces of a facet of {} vertices are too many to count in 64 bits; \
                     `homology --max-dimension` needs no count",
                    line_number(bytes, offset),
                    facet.len()
                )));
            }
            cells.try_push_words(Shape::Simplex(facet.len() - 1), facet.iter().copied())?;
            continue;
        }
        // The faces with a vertex that no earlier facet has are new, and so many are needed at least.
        let mut own = Size::default();
        own.add_faces(facet.len(), 0);
        size.add_faces(facet.len(), known);
        if own.exceeds(max_cells) || size.exceeds(max_cells) || facet.len() > MOST_VERTICES {
            let subject = format!(
                "line {}: with this facet of {} vertices the complex",
                line_number(bytes, offset),
                facet.len()
            );
            own.check(max_cells, &subject, false).and(size.check(max_cells, &subject, false))?;
            return Err(Error::limit(format!(
                "{subject} passes the limit of {MOST_VERTICES} vertices to a facet"
            )));
        }
        cells.try_push_words(Shape::Simplex(facet.len() - 1), facet.iter().copied())?;
    }
    if let Some(low) = options.low_faces {
        cells = low.cells(labels.len(), &whole, max_cells)?;
    }
    Ok(Contents::labelled(labels, cells, warnings))
}

/// A warning if a few labels are names and all others numbers.
fn stray_name(labels: &Labels) -> Option<String> {
    if labels.as_numbers().is_some() {
        return None;
    }
    let mut names = labels.iter().filter(|label| id(label.as_bytes()).is_none());
    let first = quoted(names.next()?.as_bytes());
    (4 * (1 + names.count()) <= labels.len())
        .then(|| format!("{first} is not a number, so every id was taken as a name"))
}

/// The columns at the end of a table that describe a facet, by their headings or their values.
fn attribute_columns(table: &Table, first: usize) -> Range<usize> {
    let describes = |&column: &usize| {
        table.heading(column).is_some_and(|name| {
            let heading = Heading::new(name.as_bytes());
            let is_foreign = matches!(table.kind(column), Kind::Text | Kind::Real | Kind::Date);
            heading.is_attribute() || is_foreign && table.kind(first) == Kind::Integer
        })
    };
    let width = table.kinds.len();
    width - (first + 2..width).rev().take_while(describes).count()..width
}

/// Whether the first lines are like `[ann, bob],` or `('ann', 'bob')`.
fn are_bracketed_lines(text: &[u8]) -> bool {
    let lines = text.split(|byte| matches!(byte, b'\n' | b'\r')).filter(|line| !line.is_empty());
    let is_list = |line: &&[u8]| {
        let line = line.trim_ascii();
        match line.strip_suffix(b",").unwrap_or(line) {
            [b'[', first, rest @ .., b']'] | [b'(', first, rest @ .., b')'] => {
                let has_spaces = rest.windows(2).any(|two| two[0] != b',' && two[1] == b' ');
                (first.is_ascii_alphabetic() && !has_spaces || b"'\"".contains(first))
                    && rest.contains(&b',')
                    && !rest.iter().any(|byte| b"[({".contains(byte))
            }
            _ => false,
        }
    };
    lines.take(2).filter(is_list).count() == 2
}

/// Whether the file starts with a list in brackets, perhaps assigned to a name.
pub(super) fn looks_like(head: &[u8]) -> bool {
    first_bracket(head).filter(|&start| !joins_tuples(&head[start..])).is_some_and(|start| {
        let mut tokens = Tokens::new(&head[start..]).comments(b"#").separators(b"[({").free();
        let word = tokens.word().unwrap_or_default();
        word.first().is_some_and(u8::is_ascii_digit)
            && !word.windows(2).any(|pair| pair[0] == b'.' && pair[1] != b'.')
            || head[start..].starts_with(b"[[\"")
            || are_bracketed_lines(&head[start..])
    })
}

/// Whether the first lines are like `(0, 1) (0, 2) {}`: NetworkX writes so the edges of a grid.
fn joins_tuples(text: &[u8]) -> bool {
    let lines = text.split(|byte| matches!(byte, b'\n' | b'\r')).filter(|line| !line.is_empty());
    let is_edge = |line: &[u8]| {
        let ends = line.split(|&byte| byte == b'{').next().unwrap_or_default();
        ends.starts_with(b"(") && memchr::memchr_iter(b'(', ends).count() == 2
    };
    lines.take(3).filter(|line| is_edge(line)).count() == 3
}

/// The offset of the bracket that opens the file, or that follows `name :=` at its start.
fn first_bracket(bytes: &[u8]) -> Option<usize> {
    let mut tokens = Tokens::new(bytes).comments(b"#%");
    tokens.more();
    let rest = tokens.rest();
    let at = rest.iter().take(200).position(|byte| b"[({".contains(byte))?;
    let name = rest[..at].trim_ascii_end();
    let assigned = name
        .strip_suffix(b"=")
        .is_some_and(|name| !name.iter().any(|byte| b"\r\n,\"".contains(byte)));
    (name.is_empty() || assigned).then_some(tokens.offset() + at)
}

#[derive(Default)]
struct Facets<'a> {
    names: Names<'a>,
    /// Where each facet ends among the names, and its offset in the file.
    ends: Vec<(usize, usize)>,
    record: Record<'a>,
}

impl Gathered for Facets<'_> {
    fn fork(&self) -> Self {
        Self { names: self.names.fork(), ..Self::default() }
    }

    fn join(&mut self, later: Self) -> Result<bool> {
        let before = self.names.len();
        self.ends.try_extend(later.ends.into_iter().map(|(end, offset)| (before + end, offset)))?;
        self.names.join(later.names)
    }
}

impl<'a> Facets<'a> {
    /// An error is placed at the last token.
    fn push(&mut self, label: Cow<'a, [u8]>, tokens: &Tokens) -> Result<()> {
        if label.is_empty() || (is_fraction(&label) && id(&label).is_none()) {
            let found = if label.is_empty() { "an empty field".into() } else { quoted(&label) };
            let cause = format!("expected a whole number or a name for a vertex, found {found}");
            return Err(tokens.error(cause));
        }
        self.names.push(label)
    }

    /// Gives the warnings.
    fn read_lines(&mut self, bytes: &'a [u8], options: &TableOptions) -> Result<Vec<String>> {
        let mut table = Table::sample(bytes, Content::Facets, options)?;
        let mut start = table.start("facet")?;
        if options.header.is_none() && has_count_line(&table, bytes) {
            let line = line_number(bytes, start);
            table.warnings.push(format!(
                "line {line} was taken as a count of the facets; --no-header reads it as a facet"
            ));
            start = table.rows[1].start;
        }
        let chosen = table.chosen(options)?;
        let is_key = |column: usize| {
            let heading = table.heading(column).map(|heading| Heading::new(heading.as_bytes()));
            heading.is_some_and(|heading| heading.is_key() || heading.is_row_of_a_mesh())
                && table.is_unique(column)
        };
        let is_skipped = |&column: &usize| {
            table.is_index(column)
                || table.kind(column) == Kind::Missing
                || column == 0 && is_key(0)
        };
        let skipped = (0..table.kinds.len()).take_while(is_skipped).count();
        if chosen.is_none() && skipped > 0 && table.heading(0).is_some() && !table.is_index(0) {
            table.warnings.push(format!(
                "the column {} was taken as a key, and not as a vertex; --columns chooses the columns",
                table.label(0)
            ));
        }
        let attributes = attribute_columns(&table, skipped);
        if chosen.is_none() && !attributes.is_empty() {
            table.warnings.push(format!(
                "these columns were not taken as vertices: {}; --columns chooses the columns",
                table.labels(attributes.clone())
            ));
        }
        let widest = if attributes.is_empty() { usize::MAX } else { attributes.start };
        let Table { dialect, header, .. } = &table;
        dialect.tokens_at(bytes, start).records_up_to(usize::MAX, self, |tokens, facets| {
            let mut record = std::mem::take(&mut facets.record);
            if !dialect.next(tokens, &mut record).map_err(|fault| fault.place(tokens))? {
                return Ok(false);
            }
            if header.as_ref().is_none_or(|header| header.fields != record.fields) {
                if let Some(chosen) = &chosen {
                    let field = |&column: &usize| record.fields.get(column).cloned();
                    record.fields = chosen.iter().filter_map(field).collect();
                } else {
                    record.fields.truncate(widest);
                    record.fields.drain(..skipped.min(record.fields.len()));
                }
                // R and pandas fill up the rows of smaller facets.
                let is_filler =
                    |field: &mut Cow<[u8]>| [&b"NA"[..], b"NaN", b""].contains(&&**field);
                while header.is_some() && record.fields.pop_if(is_filler).is_some() {}
                let end = tokens.offset();
                tokens.seek(record.start);
                if record.fields.is_empty() {
                    return Err(tokens.error("expected the vertices of a facet, found none"));
                }
                record.fields.drain(..).try_for_each(|label| facets.push(label, tokens))?;
                tokens.seek(end);
                facets.ends.try_push((facets.names.len(), record.start))?;
            }
            facets.record = record;
            Ok(true)
        })?;
        Ok(table.doubt_about_marks().into_iter().chain(table.warnings).collect())
    }

    /// One list of lists, or lists one after another, in brackets of any kind.
    fn read_brackets(&mut self, bytes: &'a [u8], start: usize) -> Result<()> {
        let mut tokens = Tokens::new(bytes).comments(b"#%").separators(b",;").free();
        tokens.seek(start);
        // The closing brackets that are due, and where the facet that is open starts.
        let mut due = Vec::new();
        let mut open = None;
        let mut nested = false;
        while tokens.next_record()? {
            let at = tokens.offset();
            let rest = tokens.rest();
            if nested && due.is_empty() {
                return Err(
                    tokens.error("more follows the list of facets; a file holds one complex")
                );
            }
            let length = if let Some(kind) = b"[({".iter().position(|&bracket| bracket == rest[0]) {
                if due.len() == 2
                    || open.is_some_and(|(_, first)| first < self.names.len())
                    || (due.len() == 1 && !nested && !self.ends.is_empty())
                {
                    return Err(tokens.error("expected a vertex, found a list inside a facet"));
                }
                nested |= due.len() == 1;
                due.push(b"])}"[kind]);
                open = Some((at, self.names.len()));
                1
            } else if b"])}".contains(&rest[0]) {
                if due.pop() != Some(rest[0]) {
                    return Err(tokens.error(format!("{} closes no list", quoted(&rest[..1]))));
                }
                if let Some((offset, _)) = open.take().filter(|open| open.1 < self.names.len()) {
                    self.ends.try_push((self.names.len(), offset))?;
                }
                1
            } else if open.is_some() {
                self.read_label(&tokens)?
            } else {
                return Err(tokens.expected("a facet in brackets"));
            };
            tokens.seek(at + length);
        }
        if due.is_empty() { Ok(()) } else { Err(tokens.cut("a closing bracket")) }
    }

    /// Takes the label, or GAP's range `a .. b`, at the cursor, and gives its length.
    fn read_label(&mut self, tokens: &Tokens<'a>) -> Result<usize> {
        let text = tokens.rest();
        if let quote @ (b'"' | b'\'') = text[0] {
            let length = memchr::memchr(quote, &text[1..])
                .ok_or_else(|| tokens.error("a quote is never closed; the file may be cut"))?;
            return self.push(text[1..=length].into(), tokens).map(|()| length + 2);
        }
        let digits = |text: &[u8]| text.iter().take_while(|byte| byte.is_ascii_digit()).count();
        let (first, after) = text.split_at(digits(text));
        if let Some(after) =
            after.trim_ascii_start().strip_prefix(b"..").map(<[u8]>::trim_ascii_start)
        {
            let (last, rest) = after.split_at(digits(after));
            let range = id(first)
                .zip(id(last))
                .filter(|(first, last)| (0..1 << 10).contains(&(last - first)));
            let (first, last) = range.ok_or_else(|| {
                tokens.error("expected a range of a few vertices, such as `1..4`")
            })?;
            (first..=last)
                .try_for_each(|label| self.push(label.to_string().into_bytes().into(), tokens))?;
            return Ok(text.len() - rest.len());
        }
        let length = text
            .iter()
            .take_while(|byte| !byte.is_ascii_whitespace() && !b",;#[](){}".contains(byte))
            .count();
        self.push(text[..length].into(), tokens).map(|()| length)
    }
}

/// Whether the first row is shorter than the others, and one of its numbers counts them.
fn has_count_line(table: &Table, bytes: &[u8]) -> bool {
    let [first, below @ ..] = &table.rows[..] else { return false };
    let is_shorter =
        below.len() > 3 && below.iter().all(|row| row.fields.len() > first.fields.len());
    is_shorter
        && table.header.is_none()
        && first.counts().is_some_and(|counts| {
            counts.contains(&table.dialect.records(bytes, below[0].start).count())
        })
}

/// Whether a label is a number with a decimal point.
fn is_fraction(label: &[u8]) -> bool {
    label.contains(&b'.') && is_number(label)
}
