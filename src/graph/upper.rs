//! A simple graph as the higher neighbours of each vertex.

use std::ops::Range;

use crate::backend::Rows;
use crate::grb::Buffer;
use crate::homology::counts_to_starts;
use crate::{Error, Result, parallel};

/// The edges in lexicographic order. The position of an edge in that order is its *place*.
pub(super) struct Upper {
    /// The places of the edges from each vertex upward.
    pub offsets: Buffer<usize>,
    /// The higher end of the edge at each place.
    pub heads: Buffer<u32>,
    /// Twice its number in the complex, plus one if it runs downward there.
    pub edges: Buffer<u64>,
}

impl Upper {
    /// From the rows of δ0, by a counting sort on the lower end.
    pub fn new(rows: Rows<'_, i8>) -> Result<Self> {
        let (vertices, count) = (rows.columns, rows.len());
        let not_simple = |edge, fault: &str| {
            Error::cell(1, edge, format!("{fault}, and cliques need a simple graph"))
        };
        let mut upper = Self {
            offsets: Buffer::zeroed(vertices + 1)?,
            heads: Buffer::zeroed(count)?,
            edges: Buffer::zeroed(count)?,
        };
        let next = &mut upper.offsets[1..];
        for edge in 0..count {
            let first = rows.offsets[edge];
            match rows.row(edge) {
                &[low, _]
                    if matches!((rows.value(first), rows.value(first + 1)), (-1, 1) | (1, -1)) =>
                {
                    next[low] += 1
                }
                _ => return Err(not_simple(edge, "it does not run from one vertex to another")),
            }
        }
        counts_to_starts(next);
        // Until the buckets are sorted, `edges` holds the higher end above the edge's number.
        for (edge, ends) in rows.indices.chunks_exact(2).enumerate() {
            upper.edges[next[ends[0]]] = (ends[1] as u64) << 32 | edge as u64;
            next[ends[0]] += 1;
        }

        let (ranges, offsets) = (parallel::ranges(vertices, 8 * count), &upper.offsets);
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
                    (*head, *key) = (
                        (*key >> 32) as u32,
                        2 * edge as u64 + u64::from(rows.value(2 * edge) > 0),
                    );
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

/// One list must be this many times as long as the other for binary searches to beat a scan.
pub(super) const SKEW: usize = 16;

/// Visits the positions in `a` and in `b` of each item that these ascending lists share. The cost is
/// that of the shorter list, times a logarithm.
#[inline]
pub(super) fn shared(a: &[u32], b: &[u32], mut visit: impl FnMut(usize, usize)) {
    let (mut i, mut j) = (0, 0);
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
            (i, j) = (i + usize::from(x <= y), j + usize::from(y <= x));
        }
    }
}

/// Cuts `0..len` into consecutive ranges of about `share` work each.
pub(super) fn batches(
    len: usize,
    share: usize,
    work: impl Fn(usize) -> usize,
) -> Vec<Range<usize>> {
    let (mut batches, mut start, mut sum) = (Vec::new(), 0, 0);
    for item in 0..len {
        sum += work(item);
        if sum >= share || item + 1 == len {
            batches.push(std::mem::replace(&mut start, item + 1)..item + 1);
            sum = 0;
        }
    }
    batches
}
