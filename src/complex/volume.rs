//! Signed volumes in any dimension, from the boundary matrices alone.

use smallvec::SmallVec;

use crate::backend::Rows;

/// A point or a direction. Up to four coordinates need no allocation.
pub(super) type Vector = SmallVec<[f64; 4]>;

pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub(super) fn minus(a: &[f64], b: &[f64]) -> Vector {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}

/// (p+1)! times the signed volume of the cone from the origin over a p-cell in (p+1)-space.
/// `facets[q]` has the signed facets of the q-cells, and `position` places a vertex.
///
/// Each cell is cut into cones from one of its vertices over its facets. That is right for cells
/// that are not convex too, since the signs cancel what lies outside.
pub(super) fn cone(
    facets: &[Rows<'_, i8>],
    p: usize,
    cell: usize,
    position: &dyn Fn(usize) -> Vector,
) -> f64 {
    fn pull(
        facets: &[Rows<'_, i8>],
        p: usize,
        cell: usize,
        apexes: &mut SmallVec<[usize; 8]>,
        position: &dyn Fn(usize) -> Vector,
    ) -> f64 {
        let apex = (1..=p).rev().try_fold(cell, |cell, q| facets[q].row(cell).first().copied());
        let Some(apex) = apex.filter(|apex| !apexes.contains(apex)) else { return 0.0 };
        apexes.push(apex);
        let volume = if p == 0 {
            determinant(apexes.iter().map(|&vertex| position(vertex)).collect())
        } else {
            facets[p]
                .entries(cell)
                .map(|(facet, sign)| f64::from(sign) * pull(facets, p - 1, facet, apexes, position))
                .sum()
        };
        apexes.pop();
        volume
    }
    pull(facets, p, cell, &mut SmallVec::new(), position)
}

/// By elimination with partial pivoting.
fn determinant(mut rows: SmallVec<[Vector; 4]>) -> f64 {
    let mut product = 1.0;
    for k in 0..rows.len() {
        let pivot = (k..rows.len())
            .max_by(|&a, &b| rows[a][k].abs().total_cmp(&rows[b][k].abs()))
            .unwrap_or(k);
        rows.swap(k, pivot);
        product *= if pivot == k { rows[k][k] } else { -rows[k][k] };
        if rows[k][k] == 0.0 {
            return 0.0;
        }
        let (done, rest) = rows.split_at_mut(k + 1);
        for row in rest {
            let factor = row[k] / done[k][k];
            row.iter_mut().zip(&done[k]).for_each(|(x, above)| *x -= factor * above);
        }
    }
    product
}
