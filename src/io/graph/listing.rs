//! The edges that a graph file lists, in its order and directions, with their values and lines.

use std::ops::Range;

use super::columns::Columns;
use super::edge_notes::{EdgeNotes, Lines};
use crate::complex::check_count;
use crate::graph::Labels;
use crate::io::text::table::heading::Heading;
use crate::io::text::{Gathered, Tokens, quoted};
use crate::io::{Contents, ReadOptions};
use crate::primitives::{TryCollect, TryGrow};
use crate::{Cells, Error, Result, Shape};

/// A header may claim, beyond two vertices for each edge, one for this many cells of the limit.
const CELLS_PER_CLAIMED_VERTEX: usize = 16;

/// What every reader of a graph gathers.
#[derive(Default)]
pub(super) struct Listing {
    /// The two ends of each edge.
    pub words: Vec<u32>,
    /// Where each edge stands in the text, in ascending order. Empty if that is not kept.
    pub offsets: Vec<usize>,
    pub values: Columns,
    pub vertex_values: Columns,
    /// The edges that the file declares to have no direction.
    pub undirected: Vec<Range<usize>>,
    /// Whether the values of those change sign with the direction.
    pub is_skew: bool,
    /// Whether the first column is the value of an edge, whatever the headings say.
    pub first_is_default: bool,
    pub warnings: Vec<String>,
}

impl Gathered for Listing {
    fn fork(&self) -> Self {
        Self { values: self.values.fork(), ..Self::default() }
    }

    fn join(&mut self, later: Self) -> Result<bool> {
        self.values.join(self.len(), later.values)?;
        self.offsets.join(later.offsets)?;
        self.words.join(later.words)
    }
}

impl Listing {
    /// No edges yet. The first of these columns is the value of an edge.
    pub fn with_columns(names: &[&str]) -> Self {
        let values = Columns::new(names.iter().copied());
        Self { values, first_is_default: true, ..Self::default() }
    }

    pub fn len(&self) -> usize {
        self.words.len() / 2
    }

    #[inline]
    pub fn push(&mut self, tail: usize, head: usize) -> Result<()> {
        self.words.try_extend_from_slice(&[tail as u32, head as u32])
    }

    #[inline]
    pub fn push_at(&mut self, tail: usize, head: usize, offset: usize) -> Result<()> {
        self.offsets.try_push(offset)?;
        self.push(tail, head)
    }

    /// Gives the last edge a value.
    #[inline]
    pub fn set(&mut self, column: usize, value: f64) -> Result<()> {
        self.values.set(column, self.len() - 1, value)
    }

    /// Declares that the edges from `first` on have no direction.
    pub fn mark_undirected(&mut self, first: usize) {
        let end = self.len();
        match self.undirected.last_mut() {
            Some(last) if last.end == first => last.end = end,
            _ => self.undirected.push(first..end),
        }
    }

    /// If every edge is also listed the other way round with the same first value, keeps only those
    /// that ascend, as edges without direction. Says whether it did.
    pub fn fold_if_symmetric(&mut self) -> Result<bool> {
        self.values.complete(self.len())?;
        let edges = self.words.as_chunks::<2>().0;
        let bits = |k: usize| self.values.values.first().map_or(0, |values| values[k].to_bits());
        let sorted = |ascends: bool| -> Result<Vec<([u32; 2], u64)>> {
            let half = edges.iter().enumerate().filter(|(_, [a, b])| a != b && (a < b) == ascends);
            let mut half = half.map(|(k, &[a, b])| ([a.min(b), a.max(b)], bits(k))).try_vec()?;
            half.sort_unstable();
            Ok(half)
        };
        if sorted(true)? != sorted(false)? {
            return Ok(false);
        }
        self.retain(|[tail, head]| tail <= head)?;
        self.mark_undirected(0);
        Ok(true)
    }

    /// Drops the edges that stand for the diagonal of a matrix.
    pub fn drop_loops(&mut self) -> Result<()> {
        self.retain(|[tail, head]| tail != head)
    }

    fn retain(&mut self, test: fn([u32; 2]) -> bool) -> Result<()> {
        let is_kept = self.words.as_chunks().0.iter().map(|&edge| test(edge)).try_vec()?;
        for values in &mut self.values.values {
            keep(values, 1, &is_kept);
        }
        keep(&mut self.offsets, 1, &is_kept);
        keep(&mut self.words, 2, &is_kept);
        Ok(())
    }

    /// The contents of the file whose `text` the offsets are in.
    pub fn finish(
        mut self,
        text: &[u8],
        labels: Labels,
        options: &ReadOptions,
    ) -> Result<Contents> {
        let count = self.len();
        self.values.complete(count)?;
        self.vertex_values.complete(labels.len())?;
        let has_values = !self.values.names.is_empty();
        let mut lines = Lines::of(text, if has_values { &self.offsets } else { &[] })?;
        if options.directed && self.undirected.iter().any(|edges| !edges.is_empty()) {
            self.mirror(&mut lines)?;
            self.warnings.push("the file gives edges no direction, so each runs both ways".into());
        }
        let names = &self.values.names;
        let rank = |k: &usize| Heading::new(names[*k].as_bytes()).value_rank();
        let default = match names.len() {
            0 => None,
            1 => Some(0),
            _ if self.first_is_default => Some(0),
            _ => (0..names.len()).filter(|k| rank(k).is_some()).min_by_key(rank),
        };
        let cells = Cells::from_words(Shape::Simplex(1), 2, self.words);
        let mut contents = Contents::labelled(labels, cells, self.warnings);
        contents.edge_notes = EdgeNotes { default, lines };
        for field in self.values.into_fields() {
            contents.fields.on_elements(field?);
        }
        for field in self.vertex_values.into_fields() {
            contents.fields.on_nodes(field?);
        }
        Ok(contents)
    }

    /// Lists each edge without direction again, the other way round.
    fn mirror(&mut self, lines: &mut Lines) -> Result<()> {
        for k in std::mem::take(&mut self.undirected).into_iter().flatten() {
            let [tail, head] = self.words.as_chunks::<2>().0[k];
            if tail == head {
                continue;
            }
            if let Some(line) = lines.get(k) {
                lines.push(self.len(), line)?;
            }
            self.words.try_extend_from_slice(&[head, tail])?;
            for values in &mut self.values.values {
                values.try_push(if self.is_skew { -values[k] } else { values[k] })?;
            }
        }
        Ok(())
    }
}

/// Keeps the rows of `width` items that are flagged.
fn keep<T>(items: &mut Vec<T>, width: usize, is_kept: &[bool]) {
    let mut places = 0..;
    items.retain(|_| places.next().is_some_and(|place| is_kept[place / width]));
}

/// Fails if a header at `place` claims so many vertices that nearly all must be isolated.
pub(super) fn check_claim(
    vertices: usize,
    edges: usize,
    place: impl Fn() -> String,
    options: &ReadOptions,
) -> Result<()> {
    check_count(0, vertices).map_err(|error| Error::parse(place(), error.to_string()))?;
    let most =
        edges.saturating_mul(2).saturating_add(options.cell_limit() / CELLS_PER_CLAIMED_VERTEX);
    if vertices <= most {
        return Ok(());
    }
    Err(Error::limit(format!(
        "{}: {vertices} vertices for {edges} entries pass the limit of {most}; --max-cells raises it",
        place()
    )))
}

/// Reads the number of a vertex, from 1 to `count`, and gives it from 0.
#[inline]
pub(super) fn vertex(tokens: &mut Tokens<'_>, what: &str, count: usize) -> Result<usize> {
    match tokens.count(what)? {
        number if (1..=count).contains(&number) => Ok(number - 1),
        number => Err(tokens.error(format!("expected {what} from 1 to {count}, found {number}"))),
    }
}

impl Contents {
    /// One value for each edge of a graph, in the order of [`cells`](Self::cells), which has the edges
    /// as the file lists them: with their directions, loops and repeats. A missing value is NaN.
    ///
    /// Without a `name` this is the column of weights. If there is none, or several could be, the
    /// error lists the columns.
    pub fn edge_values(&self, name: Option<&str>) -> Result<&[f64]> {
        Ok(self.fields.elements[self.edge_field(name)?].as_slice().unwrap_or_default())
    }

    /// The place of [those values](Self::edge_values) among the fields of the elements.
    pub(super) fn edge_field(&self, name: Option<&str>) -> Result<usize> {
        let fields = &self.fields.elements;
        let position = |name: &str| {
            let exact = fields.iter().position(|field| field.name() == name);
            exact
                .or_else(|| fields.iter().position(|field| field.name().eq_ignore_ascii_case(name)))
        };
        let count = self.cells().map(Cells::len);
        let is_per_edge =
            |&k: &usize| fields[k].as_slice::<f64>().map(<[f64]>::len) == count && count.is_some();
        if let Some(k) = name.map_or(self.edge_notes.default, position).filter(is_per_edge) {
            return Ok(k);
        }
        let names: Vec<String> =
            fields.iter().map(|field| quoted(field.name().as_bytes())).collect();
        let names = names.join(", ");
        let error = Error::invalid(match name.map(|name| quoted(name.as_bytes())) {
            _ if names.is_empty() => {
                "the edges have no values; give each a number, as in the line `u v 2.5`".into()
            }
            Some(name) => format!("the edges have no field {name}; they have {names}"),
            None => format!("the edges have the values {names}; choose one with --field"),
        });
        Err(match &self.path {
            Some(path) => error.in_file(path),
            None => error,
        })
    }

    /// Where the file lists an edge, for a message: `line 12`, or else its two ends.
    pub fn edge_place(&self, edge: usize) -> String {
        let by_ends = || {
            let cells = self.cells().filter(|cells| edge < cells.len())?;
            let &[tail, head] = cells.get(edge).1 else { return None };
            let label = |vertex: u32| {
                Some(quoted(self.vertex_labels.as_ref()?.get(vertex as usize)?.as_bytes()))
            };
            Some(format!("the edge from {} to {}", label(tail)?, label(head)?))
        };
        let line = self.edge_notes.lines.get(edge).map(|line| format!("line {line}"));
        line.or_else(by_ends).unwrap_or_else(|| format!("edge {edge}"))
    }
}
