//! Operations in which each new cell comes from one old cell, of its own dimension or another.

use rustc_hash::FxHashMap;

use super::transfer::Transfer;
use super::{Field, Fields, Kind, Layer, Site};
use crate::primitives::{TryCollect, TryGrow, arrays};
use crate::{Backend, Complex, Result};

/// For each new cell of one dimension, the old cell that it comes from, and their relative sign.
pub(crate) type Parents = Vec<Option<(usize, i8)>>;

/// Where the cells of a new complex come from.
pub(crate) struct Lineage<'a, B: Backend> {
    pub complex: &'a Complex<B>,
    /// By how many dimensions the operation raises a cell.
    pub rise: usize,
    /// The parents of dimension p of the new cells of dimension q.
    pub parents: &'a dyn Fn(usize, usize) -> Result<Parents>,
}

impl<B: Backend> Lineage<'_, B> {
    /// The fields on the new cells. Those on points and cochains keep their dimension, which is the
    /// pullback, and the others rise with their cells. Curved cells become straight.
    pub fn fields(&self, old: &Fields) -> Result<Fields> {
        let mut new = old.emptied();
        for field in &old.all {
            let p = field.dimension;
            let stays = field.site() == Site::Points || field.kind == Kind::Cochain;
            let q = if stays { p } else { p + self.rise };
            if field.layer == Layer::Whole {
                new.all.push(field.clone());
            } else if !field.is_shown() {
                new.lose(field.description());
            } else {
                let field = self.field(field, q, &(self.parents)(p, q)?)?;
                new.all.extend(Some(field).filter(|field| !field.is_empty()));
            }
        }
        new.rename_repeats();
        Ok(new)
    }

    /// One field on the new q-cells, which have these `parents`.
    pub fn field(&self, field: &Field, q: usize, parents: &Parents) -> Result<Field> {
        if field.corners().is_none() {
            return field.inherit::<B>(q, parents);
        }
        let old_vertices = (self.parents)(0, 0)?;
        let corners = self.complex.characteristic(q)?;
        let corners = corners.rows()?;
        let mut moves = Vec::new();
        for (cell, parent) in parents.iter().enumerate() {
            let Some((parent, sign)) = *parent else { continue };
            for &vertex in corners.row(cell) {
                let tuple = old_vertices[vertex].and_then(|old| field.tuple_at(parent, old.0));
                moves.try_extend(
                    tuple.map(|tuple| ([cell as u32, vertex as u32], tuple as u32, sign)),
                )?;
            }
        }
        Transfer::<B>::of_corners(moves, field.len(), q)?.apply(field)
    }
}

/// The parents of the n-cells of `factors[0]` × `factors[1]` among the p-cells of one `factor`.
pub(crate) fn parents_in_product<B: Backend>(
    factors: [&Complex<B>; 2],
    factor: usize,
    p: usize,
    n: usize,
) -> Result<Parents> {
    let mut parents = Vec::new();
    for left in 0..=n {
        let rights = factors[1].count(n - left);
        let is_own = [left, n - left][factor] == p;
        let parent = |pair: usize| is_own.then(|| ([pair / rights, pair % rights][factor], 1));
        parents.try_extend((0..factors[0].count(left) * rights).map(parent))?;
    }
    Ok(parents)
}

/// The parents among the `old` p-simplices of the `new` q-simplices, under the simplicial map that
/// takes each run of `levels` new vertices to one old one.
pub(crate) fn parents_by_projection<B: Backend>(
    old: &Complex<B>,
    new: &Complex<B>,
    levels: usize,
    p: usize,
    q: usize,
) -> Result<Parents> {
    let old_corners = old.characteristic(p)?;
    let old_corners = old_corners.rows()?;
    let by_corners: FxHashMap<_, _> =
        (0..old.count(p)).map(|cell| (old_corners.row(cell), cell)).collect();
    let corners = new.characteristic(q)?;
    let corners = corners.rows()?;
    let mut parents = arrays::tabulate(new.count(q), |cell| {
        let mut image: smallvec::SmallVec<[usize; 8]> =
            corners.row(cell).iter().map(|vertex| vertex / levels).collect();
        image.dedup();
        by_corners.get(&image[..]).map(|&parent| (parent, 1))
    })?;
    if p == q && p > 0 {
        // The sign is the one with which the map commutes with ∂ on any one facet.
        let below = parents_by_projection(old, new, levels, p - 1, p - 1)?;
        let facets = new.level(p).rows()?;
        let signed = |(cell, parent): (usize, Option<(usize, i8)>)| {
            let (facet, sign) = facets.entries(cell).next()?;
            let (image, turn) = below[facet]?;
            parent.map(|(parent, _)| (parent, sign * turn * old.level(p).get(parent, image)))
        };
        parents = parents.into_iter().enumerate().map(signed).try_vec()?;
    }
    Ok(parents)
}
