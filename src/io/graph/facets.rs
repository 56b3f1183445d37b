//! Facet lists: the vertices of one simplex on each line, or a list of lists as in GAP.

use std::borrow::Cow;

use super::header::Heading;
use super::numbering::Names;
use crate::graph::limit::Size;
use crate::io::Contents;
use crate::io::text::table::{Dialect, Fault, Record, id, is_number, tokens_at};
use crate::io::text::{Gathered, Tokens, line_number, quoted};
use crate::primitives::{TryGrow, arrays};
use crate::{Cells, Error, Result, Shape};

/// The most vertices of a facet. Such a one has 2³² − 1 faces.
const MOST_VERTICES: usize = 32;

/// Reads a facet list, unless its faces must be more than `max_cells`.
pub(crate) fn read(bytes: &[u8], max_cells: usize) -> Result<Contents> {
    super::guess::check_text(bytes)?;
    let mut facets = Facets::default();
    match first_bracket(bytes) {
        Some(start) => facets.read_brackets(bytes, start)?,
        None => facets.read_lines(bytes)?,
    }
    let Facets { names, ends, .. } = facets;
    if ends.is_empty() {
        return Err(Error::parse("line 1", "the file lists no facet"));
    }
    let (labels, words) = names.finish()?;
    let mut cells = Cells::new();
    let mut size = Size::default();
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
        cells.push_words(Shape::Simplex(facet.len() - 1), facet.iter().copied());
    }
    Ok(Contents::labelled(labels, cells, None))
}

/// Whether the file starts with a list in brackets, perhaps assigned to a name.
pub(crate) fn looks_like(head: &[u8]) -> bool {
    first_bracket(head).is_some_and(|start| {
        let mut tokens = Tokens::new(&head[start..]).comments(b"#").separators(b"[({").free();
        let word = tokens.word().unwrap_or_default();
        word.first().is_some_and(u8::is_ascii_digit)
            && !word.windows(2).any(|pair| pair[0] == b'.' && pair[1] != b'.')
            || head[start..].starts_with(b"[[\"")
    })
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

    fn read_lines(&mut self, bytes: &'a [u8]) -> Result<()> {
        let (dialect, sample) = Dialect::detect(bytes);
        let start = sample
            .get(Heading::find(&sample, usize::MAX).skipped)
            .map_or(sample.last().map_or(0, |_| bytes.len()), |first| first.start);
        tokens_at(bytes, start).records_up_to(usize::MAX, self, |tokens, facets| {
            let mut record = std::mem::take(&mut facets.record);
            if !dialect.next(tokens, &mut record).map_err(|fault| fault.place(tokens))? {
                return Ok(false);
            }
            let end = tokens.offset();
            tokens.seek(record.start);
            record.fields.drain(..).try_for_each(|label| facets.push(label, tokens))?;
            tokens.seek(end);
            facets.ends.try_push((facets.names.len(), record.start))?;
            facets.record = record;
            Ok(true)
        })?;
        Ok(())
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

/// Whether a label is a number with a decimal point.
fn is_fraction(label: &[u8]) -> bool {
    label.contains(&b'.') && is_number(label)
}
