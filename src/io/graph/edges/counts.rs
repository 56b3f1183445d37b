//! A line above the edges that gives the numbers of vertices and edges, and may look like an edge.

use crate::graph::Labels;
use crate::io::ReadOptions;
use crate::io::graph::listing::{Listing, check_claim};
use crate::io::text::line_number;
use crate::io::text::table::{Record, Table, id};
use crate::primitives::TryCollect;
use crate::{Error, Result};

/// From so many edges on, counts that fit are hardly chance.
const ENOUGH: usize = 8;

/// Numbers at the top of a table that may be its counts.
pub(in crate::io::graph) struct CountLine {
    /// The vertices and the edges, as most files order them, or twice the only number.
    numbers: [usize; 2],
    offset: usize,
    /// The offset of the row below.
    pub next: usize,
    /// Whether it was passed over as a title, so that it is no edge in any case.
    is_title: bool,
    /// Whether its shape differs from that of the rows below.
    stands_out: bool,
    /// Whether the first rows alone suggest that these are counts.
    pub is_likely: bool,
}

pub(super) enum Verdict {
    Counts { vertices: usize, warning: Option<String> },
    Edge { warning: Option<String> },
}

impl CountLine {
    pub fn find(table: &Table) -> Option<Self> {
        let pair = |counts: &[usize]| match *counts {
            [vertices, edges] => Some([vertices, edges]),
            [rows, columns, entries] if rows == columns => Some([rows, entries]),
            _ => None,
        };
        let [first, below @ ..] = &table.rows[..] else { return None };
        let titles: Vec<usize> = table.titles.iter().filter_map(Record::counts).flatten().collect();
        if let Some(title) = table.titles.iter().find(|title| title.counts().is_some()) {
            return Some(Self {
                numbers: pair(&titles).or((titles.len() == 1).then(|| [titles[0]; 2]))?,
                offset: title.start,
                next: first.start,
                is_title: true,
                stands_out: true,
                is_likely: true,
            });
        }
        let numbers = pair(&first.counts().filter(|_| table.header.is_none())?)?;
        let ids = || below.iter().flat_map(|row| [0, 1].map(|end| id(row.field(end))));
        // The path n, n − 1, …, 0 starts with its own counts.
        let descends = (1..).zip(table.rows.iter().take(4)).all(|(k, row)| {
            id(row.field(1)) == Some(numbers[0] as i128 - k)
                && id(row.field(0)) == Some(numbers[0] as i128 - k + 1)
        });
        let stands_out = below.iter().all(|row| row.fields.len() != first.fields.len())
            || ids().all(|id| id.is_none());
        let greatest = ids().flatten().max().unwrap_or(0);
        let is_likely = stands_out || numbers[0].max(numbers[1]) as i128 >= greatest;
        let next = below.first().filter(|_| !descends)?.start;
        Some(Self { numbers, offset: first.start, next, is_title: false, stands_out, is_likely })
    }

    /// Whether the first row of `table` has another shape than the others, and counts them.
    pub fn tops(table: &Table) -> bool {
        Self::find(table).is_some_and(|line| {
            let others = table.rows.len() - usize::from(!line.is_title);
            let edges = line.numbers[1];
            line.stands_out
                && line.numbers[0] != edges
                && others > 3
                && if table.is_whole { edges == others } else { edges >= others }
        })
    }

    pub(super) fn is_a_row_apart(&self) -> bool {
        self.stands_out && !self.is_title
    }

    /// Whether it could count the rows below it, if there are `rows` with itself.
    pub(super) fn counts_all_but_one_of(&self, rows: usize) -> bool {
        let below = rows.saturating_sub(1);
        self.numbers.contains(&below) || 2 * self.numbers[1] as u128 == below as u128
    }

    /// What the line is, given the vertices and the number of edges below it.
    pub(super) fn judge(&self, text: &[u8], labels: &Labels, edges: usize) -> Result<Verdict> {
        let [first, second] = self.numbers;
        let distinct = labels.len();
        let span = span(labels);
        let has_room = first >= distinct
            && span.is_some_and(|[least, greatest]| greatest < first + least.min(1))
            && (self.stands_out || first <= 2 * distinct);
        let fits = second == edges && (first == distinct || has_room)
            || first == distinct && second.checked_mul(2) == Some(edges)
            || [second, first] == [distinct, edges];
        let line = line_number(text, self.offset);
        let differs = format!("line {line} seems to count {second} edges, but {edges} follow");
        if self.is_title {
            let is_single = first == second && (first == edges || first == distinct || has_room);
            let vertices =
                if has_room && (fits || is_single && first != edges) { first } else { 0 };
            let warning = (!fits && !is_single).then(|| format!("{differs}; the file may be cut"));
            return Ok(Verdict::Counts { vertices, warning });
        }
        let are_vertices =
            || self.numbers.iter().all(|n| labels.position(&n.to_string()).is_some());
        if fits && (edges >= ENOUGH || edges > 1 && self.stands_out || edges > 3 && !are_vertices())
        {
            let warning = format!(
                "line {line} was taken as the numbers of vertices and edges; \
                 --no-header reads it as an edge"
            );
            let vertices = if has_room && second == edges { first } else { 0 };
            return Ok(Verdict::Counts { vertices, warning: Some(warning) });
        }
        let is_beyond = span.is_some_and(|[_, greatest]| second > greatest + 1);
        let is_suspect = edges >= ENOUGH && (first == distinct || has_room);
        if is_suspect && self.stands_out {
            let cause = format!(
                "this seems to count {second} edges, but {edges} follow, so the file may be cut; \
                 --header passes over the line, and --no-header reads it as an edge"
            );
            return Err(Error::parse(format!("line {line}"), cause));
        }
        let reason = match () {
            _ if fits && edges > 2 => {
                Some(format!("line {line} could count the vertices and edges"))
            }
            _ if is_suspect && is_beyond => Some(differs),
            _ => None,
        };
        let warning =
            reason.map(|why| format!("{why}; it was read as an edge, and --header passes over it"));
        Ok(Verdict::Edge { warning })
    }

    /// The labels of `count` vertices, if the edges name fewer. The others are then isolated.
    pub(super) fn add_isolated(
        &self,
        text: &[u8],
        count: usize,
        labels: Labels,
        listing: &mut Listing,
        options: &ReadOptions,
    ) -> Result<Labels> {
        let Some([least, _]) = span(&labels).filter(|_| count > labels.len()) else {
            return Ok(labels);
        };
        let place = || format!("line {}", line_number(text, self.offset));
        check_claim(count, listing.len(), place, options)?;
        let first = least.min(1);
        let ids = labels.as_numbers().unwrap_or_default();
        listing
            .words
            .iter_mut()
            .for_each(|word| *word = (ids[*word as usize] - first as u64) as u32);
        listing.warnings.push(format!(
            "{} counts {count} vertices, so the {} that no edge names were added",
            place(),
            count - labels.len()
        ));
        Ok(Labels::numbers((first as u64..).take(count).try_vec()?))
    }
}

/// The least and the greatest label, if they are numbers of a plausible size.
fn span(labels: &Labels) -> Option<[usize; 2]> {
    let ids = labels.as_numbers()?;
    let greatest = u32::try_from(*ids.last()?).ok()?;
    Some([ids[0] as usize, greatest as usize])
}
