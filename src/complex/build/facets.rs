//! The sort keys of the facets of a list of cells.
//!
//! Edges and triangles are their own keys, and are made on the fly. Other facets are spelled out
//! once, and their key is their three least vertices and their position.

use std::cmp::Ordering;
use std::ops::Range;

use super::super::cells::vertex_set;
use super::super::{Cells, Shape};
use super::canonical::{canonical, for_each_facet, sort_with_sign};
use crate::{Result, parallel};

/// Takes the keys of one cell after another.
pub(super) trait Sink<const K: usize> {
    /// A key, and the sign of the facet relative to its canonical orientation.
    fn key(&mut self, key: [u32; K], sign: i8);
    #[inline(always)]
    fn end_cell(&mut self) {}
}

/// A list of cells that gives the same keys each time it is asked.
pub(super) trait Source<const K: usize>: Sync {
    fn cells(&self) -> usize;
    /// About how many keys there are.
    fn work(&self) -> usize;
    fn emit(&self, cells: Range<usize>, sink: &mut impl Sink<K>);
}

/// Simplices of K vertices, each as its own key.
pub(super) struct Simplices<'a, const K: usize>(pub &'a [[u32; K]]);

impl<const K: usize> Source<K> for Simplices<'_, K> {
    fn cells(&self) -> usize {
        self.0.len()
    }

    fn work(&self) -> usize {
        self.0.len()
    }

    #[inline]
    fn emit(&self, cells: Range<usize>, sink: &mut impl Sink<K>) {
        for &(mut simplex) in &self.0[cells] {
            let sign = sort_with_sign(&mut simplex);
            sink.key(simplex, sign);
            sink.end_cell();
        }
    }
}

/// The facets of simplices of N = K + 1 vertices, each simplex's in lexicographic order.
pub(super) struct SimplexFacets<'a, const N: usize>(pub &'a [[u32; N]]);

impl<const N: usize, const K: usize> Source<K> for SimplexFacets<'_, N> {
    fn cells(&self) -> usize {
        self.0.len()
    }

    fn work(&self) -> usize {
        self.0.len() * N
    }

    #[inline]
    fn emit(&self, cells: Range<usize>, sink: &mut impl Sink<K>) {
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

impl Source<2> for PolygonEdges<'_> {
    fn cells(&self) -> usize {
        self.0.len()
    }

    fn work(&self) -> usize {
        self.0.word_count()
    }

    #[inline]
    fn emit(&self, cells: Range<usize>, sink: &mut impl Sink<2>) {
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
pub(super) struct Spelled {
    pub list: Cells,
    signs: Vec<i8>,
    /// Where the items of each given cell, and then of each cell above, end.
    ends: Vec<u32>,
}

impl Spelled {
    pub fn new(given: &Cells, above: &Cells) -> Result<Self> {
        let count = given.len() + above.len();
        let parts = parallel::map(
            parallel::ranges(count, given.word_count() + 4 * above.word_count()),
            |range| {
                let (mut part, mut facet, mut corners) = (Self::default(), Vec::new(), Vec::new());
                for i in range {
                    let mut add = |shape, words: &[u32], sign: i8| {
                        part.signs.push(sign * canonical(shape, words, &mut corners));
                        // The vertex set of a polyhedron is no list of faces.
                        let shape = if shape == Shape::Polyhedron { Shape::Prism } else { shape };
                        part.list.push_words(shape, corners.iter().copied());
                    };
                    if i < given.len() {
                        let (shape, words) = given.get(i);
                        add(shape, words, 1);
                    } else {
                        let (shape, words) = above.get(i - given.len());
                        for_each_facet(shape, words, &mut facet, add);
                    }
                    part.ends.push(part.signs.len() as u32);
                }
                part
            },
        );
        super::deal::check_keys(parts.iter().map(|part| part.signs.len()).sum())?;
        let mut all = Self::default();
        for part in parts {
            let start = all.signs.len() as u32;
            all.ends.extend(part.ends.iter().map(|end| start + end));
            all.signs.extend(part.signs);
            all.list.append(part.list, 0)?;
        }
        Ok(all)
    }

    /// A source of the keys of some consecutive cells.
    pub fn source(&self, cells: Range<usize>) -> SpelledKeys<'_> {
        SpelledKeys { spelled: self, cells }
    }

    /// Orders two items by their sorted vertices. Solids with the same vertices are one cell, but
    /// faces only if they also run through them in the same order.
    pub fn compare(&self, a: u32, b: u32) -> Ordering {
        let ((shape, a), (_, b)) = (self.list.get(a as usize), self.list.get(b as usize));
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

pub(super) struct SpelledKeys<'a> {
    spelled: &'a Spelled,
    cells: Range<usize>,
}

impl Source<4> for SpelledKeys<'_> {
    fn cells(&self) -> usize {
        self.cells.len()
    }

    fn work(&self) -> usize {
        self.cells.len() * self.spelled.signs.len().div_ceil(self.spelled.ends.len().max(1))
    }

    fn emit(&self, cells: Range<usize>, sink: &mut impl Sink<4>) {
        let Spelled { list, signs, ends } = self.spelled;
        for cell in cells.map(|cell| self.cells.start + cell) {
            for item in if cell == 0 { 0 } else { ends[cell - 1] }..ends[cell] {
                let mut key = [u32::MAX, u32::MAX, u32::MAX, item];
                for &(mut v) in list.get(item as usize).1 {
                    if !key[..3].contains(&v) {
                        key[..3]
                            .iter_mut()
                            .for_each(|least| (*least, v) = (v.min(*least), v.max(*least)));
                    }
                }
                sink.key(key, signs[item as usize]);
            }
            sink.end_cell();
        }
    }
}
