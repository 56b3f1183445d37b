//! The cells of one dimension, and the coboundary that leads up from them.

use std::borrow::Cow;

use super::super::{Cells, Shape};
use super::facets::{
    CanonicalCells, EachKey, KeySink, KeySource, PolygonEdges, SimplexFacets, Simplices,
};
use super::rank::{Key, Ranking, Tie};
use crate::backend::{Block, Csr};
use crate::grb::Buffer;
use crate::primitives::arrays;
use crate::{Error, Result, parallel};

pub(super) struct NumberedCells<'a> {
    /// The distinct given cells, and then the derived ones.
    pub cells: Cow<'a, Cells>,
    /// The number of each given cell. Empty if that is its position.
    pub given: Vec<u32>,
    pub repeated: usize,
    /// The signed facets of the cells above.
    pub coboundary: Csr<i8>,
}

/// The corners of cells that are all simplices of N vertices, or that are none.
pub(super) fn simplices<const N: usize>(cells: &Cells) -> Option<&[[u32; N]]> {
    match cells.as_uniform() {
        Some((shape, size, words)) if size == N && (N <= 3 || shape == Shape::Simplex(N - 1)) => {
            Some(words.as_chunks().0)
        }
        _ => cells.is_empty().then_some(&[]),
    }
}

/// Numbers the `given` p-cells and the facets of the cells `above` them.
pub(super) fn number<'a>(
    vertices: usize,
    p: usize,
    above: &Cells,
    given: Cow<'a, Cells>,
) -> Result<NumberedCells<'a>> {
    fn simplex_list<const K: usize>(keys: &[Buffer<[u32; K]>]) -> Result<Cells>
    where
        [u32; K]: Key,
    {
        let mut words = arrays::with_capacity(keys.iter().map(|keys| K * keys.len()).sum())?;
        keys.iter().for_each(|keys| words.extend_from_slice(keys.as_flattened()));
        Ok(Cells::from_words(Shape::Simplex(K - 1), K, words))
    }
    let numbered = if p == 1 {
        let edges = Simplices::<2>(simplices(&given).unwrap_or_default());
        match simplices::<3>(above) {
            Some(triangles) => {
                by_keys(vertices, p, &edges, &SimplexFacets(triangles), None, simplex_list)
            }
            None => by_keys(vertices, p, &edges, &PolygonEdges(above), None, simplex_list),
        }
    } else if let (2, Some(triangles), Some(tetrahedra)) =
        (p, simplices::<3>(&given), simplices::<4>(above))
    {
        by_keys(vertices, p, &Simplices(triangles), &SimplexFacets(tetrahedra), None, simplex_list)
    } else if let (3, Some(tetrahedra), true) = (p, simplices::<4>(&given), above.is_empty()) {
        by_keys(vertices, p, &Simplices(tetrahedra), &Simplices(&[]), None, simplex_list)
    } else {
        let canonical_cells = CanonicalCells::new(&given, above)?;
        let first = canonical_cells.source(0..given.len());
        let second = canonical_cells.source(given.len()..given.len() + above.len());
        by_keys(vertices, p, &first, &second, Some(&|a, b| canonical_cells.compare(a, b)), |keys| {
            let mut cells = Cells::new();
            for key in keys.iter().flat_map(|keys| keys.iter()) {
                let (shape, corners) = canonical_cells.list.get(key[3] as usize);
                cells.try_push_words(shape, corners.iter().copied())?;
            }
            Ok(cells)
        })
    };
    let Numbered { numbers, derived, coboundary } = numbered?;
    let mut cells = given;
    let mut repeated = 0;
    if !numbers.is_empty() {
        let mut distinct = Cells::new();
        for (i, &number) in numbers.iter().enumerate() {
            if number as usize == i - repeated {
                let (shape, words) = cells.get(i);
                distinct.try_push_words(shape, words.iter().copied())?;
            } else {
                repeated += 1;
            }
        }
        cells = Cow::Owned(distinct);
    }
    if !derived.is_empty() {
        cells.to_mut().append(derived, 0)?;
    }
    Ok(NumberedCells { cells, given: numbers, repeated, coboundary })
}

struct Numbered {
    /// The number of each given cell. Empty if that is its position.
    numbers: Vec<u32>,
    derived: Cells,
    coboundary: Csr<i8>,
}

fn by_keys<const K: usize>(
    vertices: usize,
    p: usize,
    given: &impl KeySource<K>,
    above: &impl KeySource<K>,
    tie: Tie<'_>,
    spell: impl FnOnce(&[Buffer<[u32; K]>]) -> Result<Cells>,
) -> Result<Numbered>
where
    [u32; K]: Key,
{
    let ranking = Ranking::new(vertices, given, above, tie)?;
    let count = ranking.len();
    if above.cells() == 0 && count == given.cells() {
        return Ok(Numbered {
            numbers: Vec::new(),
            derived: Cells::new(),
            coboundary: Csr::zeroed(0, count, 0)?,
        });
    }

    // The number and the sign of the cell of each rank, where given cells upset the order.
    let mut cells: Vec<(u32, i8)> =
        arrays::filled((0, 0), if given.cells() == 0 { 0 } else { count })?;
    let mut numbers = arrays::with_capacity(given.cells())?;
    let mut next = 0;
    for chunk in &ranking.chunks()[0] {
        let mut rank = ranking.replay(chunk);
        let number = |key, sign| {
            let cell = &mut cells[rank(key)];
            if cell.1 == 0 {
                *cell = (next, sign);
                next += 1;
            }
            numbers.push(cell.0);
        };
        given.emit(chunk.cells.clone(), &mut EachKey(number));
    }
    let distinct_given = next;
    if distinct_given as usize == numbers.len() {
        numbers = Vec::new();
    }
    for cell in cells.iter_mut().filter(|cell| cell.1 == 0) {
        *cell = (next, 1);
        next += 1;
    }

    let chunks = &ranking.chunks()[1];
    let mut coboundary =
        Csr::zeroed(above.cells(), count, chunks.iter().map(|chunk| chunk.keys).sum())?;
    let blocks = coboundary.split(chunks.iter().map(|chunk| (chunk.cells.len(), chunk.keys)));
    let repeats = parallel::map(chunks.iter().zip(blocks).collect(), |(chunk, block)| {
        let mut rows = RowSink {
            rank: ranking.replay(chunk),
            cells: &cells,
            block,
            row: 0,
            start: 0,
            at: 0,
            repeats: false,
            scratch: Vec::new(),
        };
        above.emit(chunk.cells.clone(), &mut rows);
        rows.repeats
    });
    if repeats.contains(&true) {
        coboundary = sum_repeats(&coboundary, p + 1)?;
    }

    let mut derived = ranking.into_distinct();
    let mut is_derived = cells.iter().map(|cell| cell.0 >= distinct_given);
    for keys in derived.iter_mut().filter(|_| distinct_given > 0) {
        let mut kept = 0;
        for i in 0..keys.len() {
            keys[kept] = keys[i];
            kept += usize::from(is_derived.next() == Some(true));
        }
        keys.truncate(kept);
    }
    Ok(Numbered { numbers, derived: spell(&derived)?, coboundary })
}

/// Writes the facets of each cell as a sorted row.
struct RowSink<'a, R> {
    rank: R,
    cells: &'a [(u32, i8)],
    block: Block<'a, i8>,
    row: usize,
    /// Where the open row starts in the block, and where its next entry goes.
    start: usize,
    at: usize,
    /// Whether some cell has the same facet twice.
    repeats: bool,
    scratch: Vec<(usize, i8)>,
}

impl<const K: usize, R: FnMut([u32; K]) -> usize> KeySink<K> for RowSink<'_, R> {
    #[inline(always)]
    fn key(&mut self, key: [u32; K], sign: i8) {
        let rank = (self.rank)(key);
        let entry = self
            .cells
            .get(rank)
            .map_or((rank, sign), |&(cell, turned)| (cell as usize, sign * turned));
        (self.block.indices[self.at], self.block.values[self.at]) = entry;
        self.at += 1;
    }

    #[inline(always)]
    fn end_cell(&mut self) {
        let span = std::mem::replace(&mut self.start, self.at)..self.at;
        self.block.ends[self.row] = self.block.start + self.at;
        self.row += 1;
        if !self.block.indices[span.clone()].is_sorted_by(|a, b| a < b) {
            self.repeats |= sort_row(
                &mut self.block.indices[span.clone()],
                &mut self.block.values[span],
                &mut self.scratch,
            );
        }
    }
}

/// Sorts a row by column, and says whether a column repeats.
fn sort_row(indices: &mut [usize], values: &mut [i8], scratch: &mut Vec<(usize, i8)>) -> bool {
    scratch.clear();
    scratch.extend(indices.iter().copied().zip(values.iter().copied()));
    scratch.sort_unstable_by_key(|entry| entry.0);
    for (k, &entry) in scratch.iter().enumerate() {
        (indices[k], values[k]) = entry;
    }
    !indices.is_sorted_by(|a, b| a < b)
}

/// The same rows of p-cells, with the entries of one column summed.
fn sum_repeats(csr: &Csr<i8>, p: usize) -> Result<Csr<i8>> {
    let rows = csr.rows();
    Csr::collect((rows.len(), rows.columns), rows.indices.len(), &|range, out| {
        out.reserve(rows.entries_in(&range))?;
        for cell in range {
            let mut position = rows.offsets[cell];
            for run in rows.row(cell).chunk_by(|a, b| a == b) {
                let sum: i64 =
                    (position..position + run.len()).map(|k| i64::from(rows.value(k))).sum();
                let too_often = |_| {
                    Error::cell(
                        p,
                        cell,
                        format!("it covers one facet {} times, and the limit is 127", sum.abs()),
                    )
                };
                out.push(run[0], i8::try_from(sum).map_err(too_often)?);
                position += run.len();
            }
            out.end_row();
        }
        Ok(())
    })
}

/// δ0: each edge is its second vertex minus its first.
pub(super) fn edges(vertices: usize, ends: &[[u32; 2]]) -> Result<Csr<i8>> {
    let count = ends.len();
    let mut csr = Csr::zeroed(count, vertices, 2 * count)?;
    let share = parallel::ranges(count, 2 * count).first().map_or(1, |range| range.len());
    let pieces: Vec<_> = ends.chunks(share).collect();
    let blocks = csr.split(pieces.iter().map(|piece| (piece.len(), 2 * piece.len())));
    parallel::map(pieces.into_iter().zip(blocks).collect(), |(piece, block)| {
        let row = |&[from, to]: &[u32; 2]| {
            ([from.min(to), from.max(to)], if from < to { [-1, 1] } else { [1, -1] })
        };
        block.write_uniform(piece.iter().map(row));
    });
    Ok(csr)
}
