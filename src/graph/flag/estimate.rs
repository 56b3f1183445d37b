//! Refusing work from a sample of the simplices (Knuth, "Estimating the efficiency of backtrack
//! programs").
//!
//! A random descent in the search of [`critical`](super::critical) meets each simplex with a known
//! chance, so weighing what it meets gives a count that is right on average. By Markov's inequality a
//! round gives more than twice the truth at most half the time, and all rounds must agree.

use super::FlagFiltration;
use crate::graph::limit::{CELLS_PER_COLUMN, Size};
use crate::primitives::{TryCollect, TryGrow};
use crate::progress::Pacer;
use crate::{Error, Result};

const ROUNDS: usize = 20;
const DESCENTS: usize = 1 << 8;
/// Fewer simplices are soon listed, and then refused with their true number.
const LEAST_REFUSED: f64 = (1 << 22) as f64;

/// Item p of each list is about the p-simplices.
#[derive(Default)]
struct Estimate {
    all: Vec<f64>,
    critical: Vec<f64>,
}

impl Estimate {
    fn add(&mut self, p: usize, all: f64, critical: f64) {
        self.all.resize(self.all.len().max(p + 1), 0.0);
        self.critical.resize(self.all.len(), 0.0);
        self.all[p] += all;
        self.critical[p] += critical;
    }
}

impl FlagFiltration {
    /// Fails if the critical simplices up to dimension `top` are well past the limit on cells.
    pub fn check_critical(&self, top: usize, limit: usize) -> Result<()> {
        let most = (limit / CELLS_PER_COLUMN) as f64;
        let Some(counts) = self.excess(top, most, &|estimate| estimate.critical)? else {
            return Ok(());
        };
        Err(Error::limit(format!(
            "the reduction would keep about {:.1e} simplices, which count as {CELLS_PER_COLUMN} cells each, \
             past the limit of {limit}; try --max-dimension {}, or raise --max-cells",
            counts.iter().sum::<f64>(),
            last_within(&counts, most)
        )))
    }

    /// Fails if all simplices up to dimension `top` are well past the limit on cells.
    pub fn check_all(&self, top: usize, limit: usize) -> Result<()> {
        let Some(counts) = self.excess(top, limit as f64, &|estimate| estimate.all)? else {
            return Ok(());
        };
        let whole = Vec::from_iter(counts.iter().map(|&count| count as usize));
        let fitting =
            (1..whole.len()).take_while(|&p| !Size::of_counts(&whole[..=p]).exceeds(limit));
        Err(Error::limit(format!(
            "the complex would have about {:.1e} cells, past the limit of {limit}; try --cliques {}, or raise \
             --max-cells; `homology` with a low --max-dimension needs fewer",
            counts.iter().sum::<f64>(),
            fitting.last().unwrap_or(1)
        )))
    }

    /// The mean of some counts, if in each round their sum is more than twice `most`.
    fn excess(
        &self,
        top: usize,
        most: f64,
        counts: &dyn Fn(Estimate) -> Vec<f64>,
    ) -> Result<Option<Vec<f64>>> {
        if top < 2 || self.ends.is_empty() {
            return Ok(None);
        }
        let mut pacer = Pacer::new("estimating", ROUNDS);
        let mut state = 0_u64;
        let mut below = |bound: usize| {
            state = state.wrapping_mul(0x5851_F42D_4C95_7F2D).wrapping_add(0x1405_7B7E_F767_814F);
            ((u128::from(state) * bound as u128) >> 64) as usize
        };
        let mut mean = Vec::new();
        for _ in 0..ROUNDS {
            let mut estimate = Estimate::default();
            for _ in 0..DESCENTS {
                self.descend(top, &mut below, &mut estimate, &mut pacer)?;
            }
            let counts = counts(estimate);
            if counts.iter().sum::<f64>() <= LEAST_REFUSED.max(2.0 * most) {
                return Ok(None);
            }
            mean.resize(mean.len().max(counts.len()), 0.0);
            mean.iter_mut().zip(counts).for_each(|(mean, count)| *mean += count / ROUNDS as f64);
            pacer.advance(1, 0)?;
        }
        Ok(Some(mean))
    }

    /// Adds one of the descents of a round. `below` gives a random number.
    fn descend(
        &self,
        top: usize,
        below: &mut dyn FnMut(usize) -> usize,
        estimate: &mut Estimate,
        pacer: &mut Pacer,
    ) -> Result<()> {
        let edge = below(self.ends.len()) as u32;
        let mut weight = self.ends.len() as f64 / DESCENTS as f64;
        let mut insertions =
            self.insertions(&self.ends[edge as usize], edge, u32::MAX).try_vec()?;
        let mut is_first = false;
        for p in 1..=top {
            pacer.advance(0, 64 * (16 + insertions.len()))?;
            estimate.add(p, weight, if insertions.is_empty() && !is_first { weight } else { 0.0 });
            if insertions.is_empty() {
                break;
            }
            weight *= insertions.len() as f64;
            let chosen = below(insertions.len());
            let mut next = Vec::new();
            for &(lower, at) in &insertions[..chosen] {
                let [before, after] = self.orders((lower, at), insertions[chosen], edge);
                next.try_extend(before.then_some((lower, at)))?;
                next.try_extend((after && self.directed).then_some((lower, at + 1)))?;
            }
            insertions = next;
            is_first = chosen == 0;
        }
        Ok(())
    }
}

/// The highest dimension up to which the sum of these counts is at most `most`.
fn last_within(counts: &[f64], most: f64) -> usize {
    (1..counts.len()).take_while(|&p| counts[..=p].iter().sum::<f64>() <= most).last().unwrap_or(0)
}
