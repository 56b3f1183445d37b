//! A simple graph as the higher neighbours of each vertex.

use std::ops::Range;

use crate::backend::Rows;
use crate::grb::Buffer;
use crate::primitives::counting_sort;
use crate::{Error, Result, parallel};

/// The edges in lexicographic order. The position of an edge in that order is its *place*.
pub(super) struct HigherNeighbours {
    /// The places of the edges from each vertex upward.
    pub offsets: Buffer<usize>,
    /// The higher end of the edge at each place.
    pub heads: Buffer<u32>,
    /// Twice its number in the complex, plus one if it runs downward there.
    pub edges: Buffer<u64>,
}

impl HigherNeighbours {
    /// From the rows of δ0, by a counting sort on the lower end.
    pub fn new(rows: Rows<'_, i8>) -> Result<Self> {
        let vertices = rows.columns;
        let count = rows.len();
        let mut upper = Self {
            offsets: Buffer::zeroed(vertices + 1)?,
            heads: Buffer::zeroed(count)?,
            edges: Buffer::zeroed(count)?,
        };
        let joins_two = |edge: usize| {
            let first = rows.offsets[edge];
            rows.span(edge).len() == 2
                && matches!((rows.value(first), rows.value(first + 1)), (-1, 1) | (1, -1))
        };
        if let Some(edge) = (0..count).find(|&edge| !joins_two(edge)) {
            return Err(not_simple(edge, "it does not run from one vertex to another"));
        }
        let ends = rows.indices.as_chunks::<2>().0;
        let mut places = counting_sort(&mut upper.offsets[1..], ends.iter().map(|ends| ends[0]));
        // Until the buckets are sorted, `edges` holds the higher end above the edge's number.
        for (edge, &[low, high]) in ends.iter().enumerate() {
            upper.edges[places.take(low)] = (high as u64) << 32 | edge as u64;
        }

        let ranges = parallel::ranges(vertices, 8 * count);
        let offsets = &upper.offsets;
        let sizes = || ranges.iter().map(|range| offsets[range.end] - offsets[range.start]);
        let parts = parallel::split(&mut upper.edges, sizes())
            .into_iter()
            .zip(parallel::split(&mut upper.heads, sizes()));
        let sorted = parallel::map(
            ranges.iter().cloned().zip(parts).collect(),
            |(range, (edges, heads))| {
                let base = offsets[range.start];
                for vertex in range {
                    let bucket = &mut edges[offsets[vertex] - base..offsets[vertex + 1] - base];
                    bucket.sort_unstable();
                    if let Some(pair) =
                        bucket.windows(2).find(|pair| pair[0] >> 32 == pair[1] >> 32)
                    {
                        return Err(not_simple(
                            pair[1] as u32 as usize,
                            &format!("it has the ends of edge {}", pair[0] as u32),
                        ));
                    }
                }
                for (key, head) in edges.iter_mut().zip(heads) {
                    let edge = *key as u32 as usize;
                    *head = (*key >> 32) as u32;
                    *key = 2 * edge as u64 + u64::from(rows.value(2 * edge) > 0);
                }
                Ok(())
            },
        );
        sorted.into_iter().collect::<Result<()>>()?;
        Ok(upper)
    }

    pub fn vertices(&self) -> usize {
        self.offsets.len() - 1
    }

    #[inline]
    pub fn places(&self, vertex: usize) -> Range<usize> {
        self.offsets[vertex]..self.offsets[vertex + 1]
    }

    /// The higher neighbours of a vertex, ascending.
    #[inline]
    pub fn above(&self, vertex: usize) -> &[u32] {
        &self.heads[self.places(vertex)]
    }
}

pub(super) fn not_simple(edge: usize, fault: &str) -> Error {
    Error::cell(1, edge, format!("{fault}, and cliques need a simple graph"))
}

/// One list must be this many times as long as the other for binary searches to beat a scan.
pub(super) const SKEW: usize = 16;

/// Visits the positions in `a` and in `b` of each item that these ascending lists share. The cost is
/// that of the shorter list, times a logarithm.
#[inline]
pub(super) fn shared(a: &[u32], b: &[u32], mut visit: impl FnMut(usize, usize)) {
    let mut i = 0;
    let mut j = 0;
    let skewed = a.len().max(b.len()) > SKEW * a.len().min(b.len());
    while let (Some(&x), Some(&y)) = (a.get(i), b.get(j)) {
        if x == y {
            visit(i, j);
        }
        if skewed && x < y {
            i += a[i..].partition_point(|&other| other < y);
        } else if skewed && y < x {
            j += b[j..].partition_point(|&other| other < x);
        } else {
            i += usize::from(x <= y);
            j += usize::from(y <= x);
        }
    }
}
