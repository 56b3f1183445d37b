//! Fields at points between the vertices that have their values.

use super::{Field, Kind, Role, Support};
use crate::Result;
use crate::primitives::{TryCollect, TryGrow};

/// A new tuple as a weighted mean of three old ones.
#[derive(Clone, Copy)]
pub(crate) struct Mixture {
    pub tuples: [usize; 3],
    pub weights: [f64; 3],
    /// Whether the surface there now faces the other way.
    pub is_reversed: bool,
}

impl Field {
    /// A tuple for each mixture, on `support`. Labels take the heaviest of the three, and normals
    /// turn with the surface and keep their length.
    pub(crate) fn blend(&self, mixtures: &[Mixture], support: Support) -> Result<Self> {
        let heaviest = |mixture: &Mixture| {
            let heavier =
                |&i: &usize, &j: &usize| mixture.weights[i].total_cmp(&mixture.weights[j]);
            mixture.tuples[(0..3).max_by(heavier).unwrap_or(0)]
        };
        if self.kind == Kind::Label {
            return self.pick(&mixtures.iter().map(|it| heaviest(it) as u32).try_vec()?, support);
        }
        let value = |tuple: usize, j: usize| self.values.real(tuple * self.components + j);
        let mut reals = Vec::new();
        for mixture in mixtures {
            // Summed as differences, so that equal values stay just what they are.
            let base = heaviest(mixture);
            let terms = mixture.tuples.into_iter().zip(mixture.weights).filter(|it| it.1 > 0.0);
            let component = |j: usize| {
                let others = terms.clone().filter(|it| value(it.0, j) != value(base, j));
                others.fold(value(base, j), |sum, (it, weight)| {
                    sum + weight * (value(it, j) - value(base, j))
                })
            };
            let first = reals.len();
            reals.try_extend((0..self.components).map(component))?;
            if self.role == Some(Role::Normal) {
                let wanted: f64 = (0..self.components).map(|j| value(base, j).powi(2)).sum();
                let found: f64 = reals[first..].iter().map(|x| x.powi(2)).sum();
                let factor = if found > 0.0 { (wanted / found).sqrt() } else { 1.0 };
                let factor = if mixture.is_reversed { -factor } else { factor };
                reals[first..].iter_mut().for_each(|x| *x = *x * factor + 0.0);
            }
        }
        Ok(self.with_values(self.values.nearest(&reals)?, support))
    }
}
