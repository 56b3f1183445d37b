//! Simplices that have the low homology of some facets, however large those are.
//!
//! Of a large facet only the (k+1)-faces at one vertex are needed: they have all its k-faces, and
//! fill every k-cycle among those. Vertices that lie in the same facets dominate each other, so all
//! but one of them need only an edge to that one.

use rustc_hash::{FxHashMap, FxHashSet};

use super::limit::Size;
use crate::primitives::{FlatLists, TryCollect};
use crate::{Cells, Result, Shape};

/// How much of a facet list is needed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LowFaces {
    /// The highest dimension k whose homology must be kept.
    pub top: usize,
    /// Whether all cells up to that dimension must be kept too.
    pub whole_skeleton: bool,
}

impl LowFaces {
    /// Simplices of dimension at most k + 1, unless they pass the limit. No facet repeats a vertex.
    pub fn cells(self, vertices: usize, facets: &[&[u32]], limit: usize) -> Result<Cells> {
        let size = self.top.saturating_add(2);
        let is_large = |facet: &[u32]| facet.len() > size;
        let mut cells = Cells::new();
        let mut listed = FxHashSet::default();
        for &facet in facets.iter().filter(|facet| !is_large(facet)) {
            cells.try_push_words(Shape::Simplex(facet.len() - 1), facet.iter().copied())?;
        }
        if cells.len() == facets.len() {
            return Ok(cells);
        }
        listed.try_reserve(cells.len())?;
        listed.extend(facets.iter().filter(|facet| !is_large(facet)).map(|facet| sorted(facet)));
        let mut add = |face: Vec<u32>| -> Result<()> {
            if !listed.contains(&face) {
                cells.try_push_words(Shape::Simplex(face.len() - 1), face.iter().copied())?;
                listed.try_reserve(1)?;
                listed.insert(face);
            }
            Ok(())
        };

        let incidences =
            (0_u32..).zip(facets).flat_map(|(k, facet)| facet.iter().map(move |&v| (v, k)));
        let stars = FlatLists::group(vertices, incidences)?;
        let mut firsts = FxHashMap::default();
        firsts.try_reserve(vertices)?;
        let mut twin = |vertex: u32| {
            let star = &stars[vertex];
            let can_go = !self.whole_skeleton && star.iter().all(|&k| is_large(facets[k as usize]));
            if can_go && !star.is_empty() { *firsts.entry(star).or_insert(vertex) } else { vertex }
        };
        let twins = (0..vertices as u32).map(&mut twin).try_vec()?;
        (0..)
            .zip(&twins)
            .filter(|(vertex, twin)| vertex != *twin)
            .try_for_each(|(v, &twin)| add(vec![twin, v]))?;

        let kept = |facet: &&[u32]| {
            let mut own = sorted(facet);
            own.retain(|&vertex| twins[vertex as usize] == vertex);
            own
        };
        let large = facets.iter().filter(|facet| is_large(facet)).map(kept).try_vec()?;
        let mut total = Size::default();
        large.iter().for_each(|facet| total.add(size - 1, binomial(facet.len() - 1, size - 1)));
        total.check(limit, "the part of the facets that these groups need", true)?;
        for facet in large {
            let size = size.min(facet.len());
            let mut chosen = Vec::from_iter(0..size);
            loop {
                add(chosen.iter().map(|&k| facet[k]).collect())?;
                let Some(k) = (1..size).rfind(|&k| chosen[k] < facet.len() - size + k) else {
                    break;
                };
                let next = chosen[k] + 1;
                chosen[k..].iter_mut().zip(next..).for_each(|(own, place)| *own = place);
            }
        }
        Ok(cells)
    }
}

fn sorted(facet: &[u32]) -> Vec<u32> {
    let mut vertices = facet.to_vec();
    vertices.sort_unstable();
    vertices
}

/// C(n, k), roughly if it is huge.
fn binomial(n: usize, k: usize) -> usize {
    (0..k.min(n + 1)).fold(1.0, |product, j| product * (n - j) as f64 / (j + 1) as f64).round()
        as usize
}
