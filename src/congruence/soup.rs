//! The weld of separate triangles, straight from the classes of their corners.
//!
//! Triangle t has the vertices 3t, 3t + 1 and 3t + 2, and so the edges 3t, 3t + 1 and 3t + 2. That
//! complex is never built: the rows of δ0·Q0 and δ1·Q1 are read off the classes.

use super::partition::{DROPPED, Partition};
use super::{Classes, Weld};
use crate::backend::Csr;
use crate::complex::{Guarantees, check_incidences};
use crate::primitives::{DisjointSets, arrays, visit_groups};
use crate::progress::Progress;
use crate::{Backend, CellMap, Complex, Error, GraphBlas, Result, Sparse, parallel};

impl Classes {
    /// The weld of a soup in which each three points in a row make a triangle, as in an STL file.
    ///
    /// It gives what [`Complex::weld_classes`] gives for the complex of those separate triangles,
    /// without the time and the memory of building that. Linear in the points.
    ///
    /// ```
    /// use topoblas::{Points, congruence};
    ///
    /// let points = Points::from_rows(&[[0., 0.], [1., 0.], [0., 1.], [1., 1e-9], [1., 1.], [0., 1.]])?;
    /// let weld = congruence::classes(&points, 1e-6)?.weld_triangles()?;
    /// assert_eq!(weld.complex.counts(), [4, 5, 2]);
    /// # Ok::<(), topoblas::Error>(())
    /// ```
    pub fn weld_triangles(&self) -> Result<Weld> {
        self.weld_triangles_in(GraphBlas)
    }

    /// [`weld_triangles`](Self::weld_triangles) on a chosen backend.
    pub fn weld_triangles_in<B: Backend>(&self, _backend: B) -> Result<Weld<B>> {
        let (coboundaries, map, dropped) = weld_soup(&self.partition)?;
        let coboundaries = coboundaries.into_iter().map(Sparse::from_csr).collect::<Result<_>>()?;
        let complex = Complex::assemble(self.centroids().into(), coboundaries, Guarantees::ALL)?;
        let merged =
            (0..dropped.len()).map(|p| map.old_count(p) - map.new_count(p) - dropped[p]).collect();
        let warnings = Vec::from_iter(self.warning());
        Ok(Weld { complex, map, merged, dropped, widest: self.widest(), warnings })
    }
}

/// δ0 and δ1 of the weld, the map to it, and how many cells of each dimension collapsed.
fn weld_soup(vertices: &Partition) -> Result<(Vec<Csr<i8>>, CellMap, Vec<usize>)> {
    let progress = Progress::current();
    let (triangles, rest) = vertices.labels.as_chunks::<3>();
    let count = vertices.labels.len();
    if !rest.is_empty() {
        return Err(Error::invalid(format!("{count} points do not make triangles of three each")));
    }
    check_incidences(count)?;
    let mut map = CellMap::default();
    map.push(arrays::copied(&vertices.labels)?, arrays::filled(1, count)?, vertices.firsts.len());
    if triangles.is_empty() {
        return Ok((Vec::new(), map, vec![0]));
    }

    progress.report("congruence", 0, 2)?;
    let edge_row = |edge: usize| {
        let corners = &triangles[edge / 3];
        let tail = corners[edge % 3 / 2];
        let head = corners[2 - usize::from(edge.is_multiple_of(3))];
        let sign = if tail < head { 1 } else { -1 };
        (tail != head).then_some(([tail.min(head), tail.max(head)], [-sign, sign]))
    };
    let (edges, edge_signs, lower) = merge_rows(count, vertices.firsts.len(), edge_row)?;

    progress.report("congruence", 1, 2)?;
    let sides = edges.labels.as_chunks::<3>().0;
    let side_signs = edge_signs.as_chunks::<3>().0;
    let face_row = |face: usize| {
        // ∂abc = ab − ac + bc. The lowest bit of a term is set if it is negative.
        let term = |k: usize| {
            u64::from(sides[face][k]) << 1 | u64::from((side_signs[face][k] < 0) != (k == 1))
        };
        let [a, b, c] = [term(0), term(1), term(2)];
        let least = a.min(b).min(c);
        let greatest = a.max(b).max(c);
        let middle = a ^ b ^ c ^ least ^ greatest;
        let edge = |term: u64| (term >> 1) as u32;
        let sign = |term: u64| 1 - 2 * (term & 1) as i8;
        (edge(greatest) != DROPPED).then_some((
            [edge(least), edge(middle), edge(greatest)],
            [sign(least), sign(middle), sign(greatest)],
        ))
    };
    let (faces, face_signs, upper) = merge_rows(triangles.len(), edges.firsts.len(), face_row)?;
    progress.report("congruence", 2, 2)?;

    let collapsed = |signs: &[i8]| signs.iter().filter(|&&sign| sign == 0).count();
    let dropped = vec![0, collapsed(&edge_signs), collapsed(&face_signs)];
    map.push(edges.labels, edge_signs, edges.firsts.len());
    map.push(faces.labels, face_signs, faces.firsts.len());
    Ok((vec![lower, upper], map, dropped))
}

/// The classes of `count` rows of simplices, the sign of each against the first of its class, and
/// the matrix of those first rows. `row` gives ascending columns with their signs, unless the simplex
/// has collapsed. Two facets determine a simplex.
#[inline]
fn merge_rows<const N: usize>(
    count: usize,
    columns: usize,
    row: impl Fn(usize) -> Option<([u32; N], [i8; N])> + Sync,
) -> Result<(Partition, Vec<i8>, Csr<i8>)> {
    let sets = DisjointSets::new(count)?;
    let first_column = |i: usize| row(i).map_or(0, |row| row.0[0]);
    let second_column =
        |i: usize| u64::from(row(i).map_or(DROPPED, |row| row.0[1])) << 32 | i as u64;
    visit_groups((count, columns.max(1)), first_column, second_column, |(): &mut (), _, rows| {
        rows.sort_unstable();
        let mut first = 0;
        for (k, &row) in rows.iter().enumerate() {
            first = if k > 0 && row >> 32 == first >> 32 { first } else { row };
            sets.attach(row as u32 as usize, first as u32 as usize);
        }
        Ok(())
    })?;
    let classes = Partition::of_sets(sets, |first| row(first).is_some())?;

    let kept = classes.firsts.len();
    let mut csr = Csr::zeroed(kept, columns, N * kept)?;
    let ranges = parallel::ranges(kept, N * kept);
    let blocks = csr.split(ranges.iter().map(|range| (range.len(), N * range.len())));
    parallel::map(ranges.into_iter().zip(blocks).collect(), |(range, block)| {
        block.write_uniform(
            classes.firsts[range]
                .iter()
                .map(|&first| row(first as usize).unwrap_or(([0; N], [0; N]))),
        );
    });
    let values = &*csr.values;
    let mut signs = arrays::zeroed(count)?;
    parallel::map_pieces(&mut signs, count, |range, signs| {
        for (i, sign) in range.zip(signs) {
            *sign = row(i).map_or(0, |row| row.1[0] * values[N * classes.labels[i] as usize]);
        }
    });
    Ok((classes, signs, csr))
}
