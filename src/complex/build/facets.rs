//! The sort keys of the facets of a list of cells.
//!
//! Edges and triangles are their own keys, and are made on the fly. Other facets are put in
//! canonical form once, and their key is their three least vertices and their position.

use std::cmp::Ordering;
use std::ops::Range;

use super::super::cells::vertex_set;
use super::super::{Cells, Shape};
use super::canonical::{canonical, for_each_facet, sort_with_sign};
use crate::primitives::TryGrow;
use crate::{Result, parallel};

/// Takes the keys of one cell after another.
pub(super) trait KeySink<const K: usize> {
    /// A key, and the sign of the facet relative to its canonical orientation.
    fn key(&mut self, key: [u32; K], sign: i8);
    #[inline(always)]
    fn end_cell(&mut self) {}
}

/// A closure as a sink.
pub(super) struct EachKey<F>(pub F);

impl<const K: usize, F: FnMut([u32; K], i8)> KeySink<K> for EachKey<F> {
    #[inline(always)]
    fn key(&mut self, key: [u32; K], sign: i8) {
        self.0(key, sign);
    }
}

/// A list of cells that gives the same keys each time it is asked.
pub(super) trait KeySource<const K: usize>: Sync {
    fn cells(&self) -> usize;
    /// About how many keys there are.
    fn work(&self) -> usize;
    fn emit(&self, cells: Range<usize>, sink: &mut impl KeySink<K>);
}

/// Simplices of K vertices, each as its own key.
pub(super) struct Simplices<'a, const K: usize>(pub &'a [[u32; K]]);

impl<const K: usize> KeySource<K> for Simplices<'_, K> {
    fn cells(&self) -> usize {
        self.0.len()
    }

    fn work(&self) -> usize {
        self.0.len()
    }

    #[inline]
    fn emit(&self, cells: Range<usize>, sink: &mut impl KeySink<K>) {
        for &(mut simplex) in &self.0[cells] {
            let sign = sort_with_sign(&mut simplex);
            sink.key(simplex, sign);
            sink.end_cell();
        }
    }
}

/// The facets of simplices of N = K + 1 vertices, each simplex's in lexicographic order.
pub(super) struct SimplexFacets<'a, const N: usize>(pub &'a [[u32; N]]);

impl<const N: usize, const K: usize> KeySource<K> for SimplexFacets<'_, N> {
    fn cells(&self) -> usize {
        self.0.len()
    }

    fn work(&self) -> usize {
        self.0.len() * N
    }

    #[inline]
    fn emit(&self, cells: Range<usize>, sink: &mut impl KeySink<K>) {
        for &(mut simplex) in &self.0[cells] {
            let sign = sort_with_sign(&mut simplex);
            for omitted in (0..N).rev() {
                let facet = std::array::from_fn(|i| simplex[i + usize::from(i >= omitted)]);
                sink.key(facet, if omitted % 2 == 0 { sign } else { -sign });
            }
            sink.end_cell();
        }
    }
}

/// The edges of polygons.
pub(super) struct PolygonEdges<'a>(pub &'a Cells);

impl KeySource<2> for PolygonEdges<'_> {
    fn cells(&self) -> usize {
        self.0.len()
    }

    fn work(&self) -> usize {
        self.0.word_count()
    }

    #[inline]
    fn emit(&self, cells: Range<usize>, sink: &mut impl KeySink<2>) {
        for cell in cells {
            let corners = self.0.get(cell).1;
            let mut from = corners[corners.len() - 1];
            for &to in corners {
                sink.key([from.min(to), from.max(to)], if from < to { 1 } else { -1 });
                from = to;
            }
            sink.end_cell();
        }
    }
}

/// The given cells of one dimension and then the facets of the cells above, in canonical form.
#[derive(Default)]
pub(super) struct CanonicalCells {
    pub list: Cells,
    signs: Vec<i8>,
    /// Where the items of each given cell, and then of each cell above, end.
    ends: Vec<u32>,
}

impl CanonicalCells {
    pub fn new(given: &Cells, above: &Cells) -> Result<Self> {
        let count = given.len() + above.len();
        let parts = parallel::try_map(
            parallel::ranges(count, given.word_count() + 4 * above.word_count()),
            |range| {
                let mut part = Self::default();
                let mut facet = Vec::new();
                let mut corners = Vec::new();
                for i in range {
                    let mut stored = Ok(());
                    let mut add = |shape, words: &[u32], sign: i8| {
                        let sign = sign * canonical(shape, words, &mut corners);
                        // The vertex set of a polyhedron is no list of faces.
                        let shape = if shape == Shape::Polyhedron { Shape::Prism } else { shape };
                        if let Err(error) = part.push(shape, &corners, sign) {
                            stored = Err(error);
                        }
                    };
                    if i < given.len() {
                        let (shape, words) = given.get(i);
                        add(shape, words, 1);
                    } else {
                        let (shape, words) = above.get(i - given.len());
                        for_each_facet(shape, words, &mut facet, add);
                    }
                    stored?;
                    part.ends.try_push(part.signs.len() as u32)?;
                }
                Ok(part)
            },
        )?;
        crate::complex::check_incidences(parts.iter().map(|part| part.signs.len()).sum())?;
        let mut all = Self::default();
        for part in parts {
            let start = all.signs.len() as u32;
            all.ends.try_extend(part.ends.iter().map(|end| start + end))?;
            all.signs.try_extend(part.signs)?;
            all.list.append(part.list, 0)?;
        }
        Ok(all)
    }

    #[inline]
    fn push(&mut self, shape: Shape, corners: &[u32], sign: i8) -> Result<()> {
        self.signs.try_push(sign)?;
        self.list.try_push_words(shape, corners.iter().copied())
    }

    /// A source of the keys of some consecutive cells.
    pub fn source(&self, cells: Range<usize>) -> CanonicalKeys<'_> {
        CanonicalKeys { canonical_cells: self, cells }
    }

    /// Orders two items by their sorted vertices. Solids with the same vertices are one cell, but
    /// faces only if they also run through them in the same order.
    pub fn compare(&self, a: u32, b: u32) -> Ordering {
        let (shape, a) = self.list.get(a as usize);
        let (_, b) = self.list.get(b as usize);
        if a == b {
            return Ordering::Equal;
        }
        let sorted = |corners| {
            let mut set = Vec::new();
            vertex_set(Shape::Polygon, corners, &mut set);
            set
        };
        sorted(a).cmp(&sorted(b)).then(if shape.dimension() == 2 {
            a.cmp(b)
        } else {
            Ordering::Equal
        })
    }
}

pub(super) struct CanonicalKeys<'a> {
    canonical_cells: &'a CanonicalCells,
    cells: Range<usize>,
}

impl KeySource<4> for CanonicalKeys<'_> {
    fn cells(&self) -> usize {
        self.cells.len()
    }

    fn work(&self) -> usize {
        self.cells.len()
            * self.canonical_cells.signs.len().div_ceil(self.canonical_cells.ends.len().max(1))
    }

    fn emit(&self, cells: Range<usize>, sink: &mut impl KeySink<4>) {
        let CanonicalCells { list, signs, ends } = self.canonical_cells;
        for cell in cells.map(|cell| self.cells.start + cell) {
            for item in if cell == 0 { 0 } else { ends[cell - 1] }..ends[cell] {
                let mut key = [u32::MAX, u32::MAX, u32::MAX, item];
                for &(mut v) in list.get(item as usize).1 {
                    if !key[..3].contains(&v) {
                        key[..3]
                            .iter_mut()
                            .for_each(|least| v = v.max(std::mem::replace(least, v.min(*least))));
                    }
                }
                sink.key(key, signs[item as usize]);
            }
            sink.end_cell();
        }
    }
}
