//! The corners of triangles and tetrahedra: kept from their numbering, or read back from their facets.

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use crate::backend::Rows;
use crate::primitives::arrays;
use crate::{Result, parallel};

/// The corners of a complex's triangles, or the oriented ones of its tetrahedra, one cell after
/// another. They are held from when they are known until the checks are over.
#[derive(Default)]
pub(super) struct KeptCorners(Mutex<Option<Arc<Vec<u32>>>>);

impl KeptCorners {
    pub fn set(&self, corners: Option<Vec<u32>>) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = corners.map(Arc::new);
    }

    /// `rows` has the facets of the cells of each dimension.
    pub fn get(&self, rows: &[Rows<'_, i8>]) -> Result<Arc<Vec<u32>>> {
        let kept = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let known = kept().clone();
        // Not under the lock: a worker thread that waited there could be one that the work needs.
        let corners = match known {
            Some(corners) => corners,
            None if rows.len() == 3 => Arc::new(of_triangles(rows)?.into_flattened()),
            None => Arc::new(of_tetrahedra(rows)?.into_flattened()),
        };
        *kept() = Some(Arc::clone(&corners));
        Ok(corners)
    }
}

impl fmt::Debug for KeptCorners {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("the corners of the top cells")
    }
}

/// The ends of a triangle's first edge, and then its third vertex, from two of its edges.
#[inline(always)]
fn triangle([a, b]: [usize; 2], [c, d]: [usize; 2]) -> [u32; 3] {
    let third = if (c == a) | (c == b) { d } else { c };
    [a as u32, b as u32, third as u32]
}

/// The corners of each triangle, in any order. `rows` has the facets of the cells of each dimension.
fn of_triangles(rows: &[Rows<'_, i8>]) -> Result<Vec<[u32; 3]>> {
    let edges = rows[1].indices.as_chunks::<2>().0;
    let faces = rows[2].indices.as_chunks::<3>().0;
    let mut corners = arrays::zeroed(faces.len())?;
    parallel::map_pieces(&mut corners, 4 * faces.len(), |range, corners| {
        for (corners, face) in corners.iter_mut().zip(&faces[range]) {
            *corners = triangle(edges[face[0]], edges[face[1]]);
        }
    });
    Ok(corners)
}

/// The corners of each tetrahedron, in an order that gives its orientation.
fn of_tetrahedra(rows: &[Rows<'_, i8>]) -> Result<Vec<[u32; 4]>> {
    const BATCH: usize = 256;
    let edges = rows[1].indices.as_chunks::<2>().0;
    let faces = rows[2].indices.as_chunks::<3>().0;
    let solids = rows[3].indices.as_chunks::<4>().0;
    let mut corners = arrays::zeroed::<[u32; 4]>(solids.len())?;
    parallel::map_pieces(&mut corners, 8 * solids.len(), |range, corners| {
        let mut signs = [0; BATCH];
        // Each step is a short loop over a whole batch, so that its cache misses overlap.
        for (corners, start) in corners.chunks_mut(BATCH).zip(range.step_by(BATCH)) {
            for ((sides, sign), solid) in corners.iter_mut().zip(&mut signs).zip(start..) {
                let [first, second, ..] = solids[solid];
                let [a, b, _] = faces[first];
                let [c, d, _] = faces[second];
                *sides = [a as u32, b as u32, c as u32, d as u32];
                *sign = rows[3].value(4 * solid) * rows[2].value(3 * first);
            }
            let firsts = corners.iter().map(|sides| edges[sides[0] as usize][0]);
            std::hint::black_box(firsts.fold(0, |all, vertex| all ^ vertex));
            for (own, sign) in corners.iter_mut().zip(signs) {
                let ends = |k: usize| edges[own[k] as usize];
                let [a, b, c] = triangle(ends(0), ends(1));
                let [x, y, z] = triangle(ends(2), ends(3));
                let if_new = |v: u32| v * u32::from((v != a) & (v != b) & (v != c));
                let apex = if_new(x) | if_new(y) | if_new(z);
                // ∂[apex a b c] has +[a b c], whose boundary has +[a b], whose boundary has +b.
                let is_forward = sign == rows[1].value(2 * own[0] as usize + 1);
                *own = if is_forward { [apex, a, b, c] } else { [apex, b, a, c] };
            }
        }
    });
    Ok(corners)
}
