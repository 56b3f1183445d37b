//! The homology of a chain complex: rounds of shrinking, then a diagonal form of what is left.

use dashu_int::{IBig, UBig};

use super::boundary::{Boundary, BoundaryView, IntegerRows, views};
use super::fingerprint::{Fingerprint, Fingerprints};
use super::matching::{Matching, Role};
use super::operations::Operations;
use super::order::{Factor, invariant_factors};
use super::ring::{Ring, Terms};
use super::round::{self, Round, Survivors};
use super::short_rows;
use super::smith::{self, BasisChanges, Line};
use super::{Homology, Order};
use crate::primitives::{TryCollect, TryGrow, arrays};
use crate::progress::Progress;
use crate::{Error, Result};

/// A round after the first must find at least one pivot for this many cells that have a boundary,
/// or for this many of their facets. Below that the matrix is dense, and elimination is cheaper.
const LEAST_YIELD: usize = 32;

/// Shrinks a complex in rounds, hands each to `finished`, and gives what is left. The cells that
/// are `Upper` in `roles` are left out, and those that are `Locked` stay.
pub(super) fn shrink<'a>(
    mut boundaries: Vec<Boundary<'a>>,
    mut roles: Vec<Vec<Role>>,
    ring: Ring,
    progress: &Progress,
    finished: &mut dyn FnMut(Round<'a>),
) -> Result<Vec<IntegerRows>> {
    let mut matching = Matching::find(&views(&boundaries), copy_roles(&roles)?, ring, progress)?;
    loop {
        let mut contracted = round::contract(&views(&boundaries), &matching, ring, progress)?;
        let overflow = contracted.is_none();
        if overflow {
            // With no pivots nothing can overflow, and the subcomplex is still left out.
            matching = Matching { pivots: vec![Vec::new(); roles.len()], roles };
            contracted = round::contract(&views(&boundaries), &matching, ring, progress)?;
        }
        let (survivors, rest) =
            contracted.ok_or_else(|| Error::limit("a coefficient of a boundary passes 64 bits"))?;
        let carry = |(kept, roles): (&Vec<u32>, &Vec<Role>)| {
            kept.iter().map(|&cell| roles[cell as usize]).try_vec()
        };
        roles = survivors.kept.iter().zip(&matching.roles).map(carry).collect::<Result<_>>()?;
        finished(Round::new(boundaries, matching, survivors, ring));

        let views: Vec<BoundaryView<'_>> = rest.iter().map(IntegerRows::view).collect();
        let bound = rank_bound(&views);
        if overflow || bound == 0 {
            return Ok(rest);
        }
        matching = Matching::find(&views, copy_roles(&roles)?, ring, progress)?;
        if matching.pivots.iter().map(Vec::len).sum::<usize>() * LEAST_YIELD < bound {
            return Ok(rest);
        }
        boundaries = rest.into_iter().map(Boundary::Derived).collect();
    }
}

/// A bound on the sum of the ranks, which is zero only if they all are.
fn rank_bound(views: &[BoundaryView<'_>]) -> usize {
    let bounded = |view: &BoundaryView<'_>| {
        (0..view.len()).filter(|&cell| !view.facets(cell).is_empty()).count()
    };
    views.windows(2).map(|pair| pair[0].len().min(bounded(&pair[1]))).sum()
}

/// Every cell free to be matched.
pub(super) fn all_critical(boundaries: &[Boundary<'_>]) -> Result<Vec<Vec<Role>>> {
    boundaries
        .iter()
        .map(|boundary| arrays::filled(Role::Critical, boundary.view().len()))
        .collect()
}

pub(super) fn copy_roles(roles: &[Vec<Role>]) -> Result<Vec<Vec<Role>>> {
    roles.iter().map(|roles| arrays::copied(roles)).collect()
}

/// One dimension of the complex that shrinking leaves, in a basis that makes ∂ diagonal.
#[derive(Default)]
struct DiagonalBasis {
    count: usize,
    /// The cycles of which no multiple bounds, ascending.
    free: Vec<usize>,
    /// The cycles of finite order above 1, ascending, with their orders.
    torsion: Vec<(usize, UBig)>,
    factors: Vec<Factor>,
    basis: Operations,
}

/// The class of a cycle.
pub(super) struct Class {
    /// Its coordinates on the free generators.
    pub free: Terms,
    /// Whether its part of finite order is not zero.
    pub twisted: bool,
}

/// A chain complex in normal form. The free generators of each dimension are numbered as they were
/// found: those that each round settled, then those of the core.
pub(super) struct Reduction<'a> {
    pub ring: Ring,
    betti: Vec<usize>,
    /// Empty unless cycles were asked for.
    rounds: Vec<Round<'a>>,
    cores: Vec<DiagonalBasis>,
}

impl<'a> Reduction<'a> {
    /// `cycles` says whether to keep all that the methods on cycles need.
    pub fn new(
        mut boundaries: Vec<Boundary<'a>>,
        mut roles: Vec<Vec<Role>>,
        ring: Ring,
        cycles: bool,
        progress: &Progress,
    ) -> Result<Self> {
        let mut betti = vec![0; boundaries.len()];
        if !cycles && let Some(rest) = short_rows::eliminate(&views(&boundaries), &roles, progress)?
        {
            betti = rest.free;
            boundaries = rest.boundaries.into_iter().map(Boundary::Derived).collect();
            roles = all_critical(&boundaries)?;
        }
        let mut rounds = Vec::new();
        let rest = shrink(boundaries, roles, ring, progress, &mut |round| {
            betti
                .iter_mut()
                .zip(&round.survivors.settled)
                .for_each(|(betti, settled)| *betti += settled.len());
            rounds.extend(cycles.then_some(round));
        })?;
        let cores = diagonalize(
            &rest.iter().map(IntegerRows::view).collect::<Vec<_>>(),
            ring,
            cycles,
            progress,
        )?;
        betti.iter_mut().zip(&cores).for_each(|(betti, core)| *betti += core.free.len());
        let rounds = rounds.into_iter().map(Round::with_flows).collect::<Result<_>>()?;
        Ok(Self { ring, betti, rounds, cores })
    }

    /// The groups of a complex with no subcomplex left out, over the integers.
    pub fn groups(rows: Vec<IntegerRows>, progress: &Progress) -> Result<Homology> {
        let boundaries: Vec<_> = rows.into_iter().map(Boundary::Derived).collect();
        let roles = all_critical(&boundaries)?;
        Ok(Reduction::new(boundaries, roles, Ring::INTEGERS, false, progress)?.homology())
    }

    pub fn homology(&self) -> Homology {
        let orders =
            |core: &DiagonalBasis| core.factors.iter().map(|factor| factor.order.clone()).collect();
        Homology {
            ring: self.ring,
            betti: self.betti.clone(),
            torsion: self.cores.iter().map(orders).collect(),
        }
    }

    pub fn rank(&self, p: usize) -> usize {
        self.betti[p]
    }

    /// The complex that was reduced.
    pub fn views(&self) -> Vec<BoundaryView<'_>> {
        views(&self.rounds[0].boundaries)
    }

    /// Free generator `k` of dimension `p`.
    pub fn free_cycle(&self, p: usize, mut k: usize) -> Result<Terms> {
        for (depth, round) in self.rounds.iter().enumerate() {
            let settled = &round.survivors.settled[p];
            if let Some(&cell) = settled.get(k) {
                return self.lift(p, depth, round.lift(p, vec![(cell as usize, IBig::ONE)])?);
            }
            k -= settled.len();
        }
        self.core_cycle(p, vec![(self.cores[p].free[k], IBig::ONE)])
    }

    /// A generator for each invariant factor of dimension `p`.
    pub fn torsion_cycles(&self, p: usize) -> impl Iterator<Item = Result<(Order, Terms)>> {
        let core = &self.cores[p];
        core.factors.iter().map(move |factor| {
            let terms = factor
                .generator
                .iter()
                .map(|(&k, multiple)| (core.torsion[k].0, multiple.clone().into()));
            Ok((factor.order.clone(), self.core_cycle(p, terms.collect())?))
        })
    }

    fn core_cycle(&self, p: usize, coordinates: Terms) -> Result<Terms> {
        self.lift(p, self.rounds.len(), self.cores[p].basis.backward(coordinates, self.ring))
    }

    /// The cycle of original cells for a cycle of the complex that is left after `depth` rounds.
    fn lift(&self, p: usize, depth: usize, cycle: Terms) -> Result<Terms> {
        self.rounds[..depth].iter().rev().try_fold(cycle, |mut cycle, round| {
            cycle.iter_mut().for_each(|term| term.0 = round.survivors.kept[p][term.0] as usize);
            round.lift(p, cycle)
        })
    }

    /// The class of a p-cycle, unless finding it takes more steps than `allowance` has left.
    pub fn class(&self, p: usize, mut cycle: Terms, allowance: &mut usize) -> Option<Class> {
        let mut class = Class { free: Vec::new(), twisted: false };
        let mut first = 0;
        for round in &self.rounds {
            let Survivors { kept, settled } = &round.survivors;
            for (cell, value) in round.project(p, std::mem::take(&mut cycle), allowance)? {
                match settled[p].binary_search(&(cell as u32)) {
                    Ok(k) => class.free.push((first + k, value)),
                    Err(_) => cycle
                        .push((kept[p].partition_point(|&other| (other as usize) < cell), value)),
                }
            }
            first += settled[p].len();
        }
        let core = &self.cores[p];
        for (cell, value) in core.basis.forward(cycle, self.ring) {
            if let Ok(k) = core.free.binary_search(&cell) {
                class.free.push((first + k, value));
            } else if let Ok(k) = core.torsion.binary_search_by_key(&cell, |cyclic| cyclic.0) {
                class.twisted |= !(value % &core.torsion[k].1).is_zero();
            }
        }
        Some(class)
    }

    /// The original p-cell of each free generator that a round settled. The others follow those.
    pub fn settled_cells(&self, p: usize) -> Result<Vec<u32>> {
        let mut cells = Vec::new();
        for (depth, round) in self.rounds.iter().enumerate() {
            let back = |cell: u32, round: &Round<'_>| round.survivors.kept[p][cell as usize];
            let original = |&cell: &u32| self.rounds[..depth].iter().rev().fold(cell, back);
            cells.try_extend(round.survivors.settled[p].iter().map(original))?;
        }
        Ok(cells)
    }

    /// For each original p-cell, a bound on the `places` of the settled generators in its class; zero
    /// if there is none. This is [`cocycle`](Self::cocycle), with the greatest in place of the sum.
    pub fn last_generators(&self, p: usize, places: &[u32]) -> Result<Vec<u32>> {
        let mut places = places.iter().rev();
        let mut last = arrays::zeroed::<u32>(self.cores[p].count)?;
        for round in self.rounds.iter().rev() {
            let Survivors { kept, settled } = &round.survivors;
            let next = std::mem::replace(&mut last, arrays::zeroed(round.matching.roles[p].len())?);
            kept[p].iter().zip(next).for_each(|(&cell, place)| last[cell as usize] = place);
            let own = settled[p].iter().rev().zip(&mut places);
            own.for_each(|(&cell, &place)| last[cell as usize] = place);
            let Some(gradient) = round.gradient(p + 1) else { continue };
            for pivot in gradient.pivots {
                let facets = gradient.view.facets(pivot.cell as usize).iter();
                last[pivot.facet as usize] = facets.fold(0, |most, &facet| most.max(last[facet]));
            }
        }
        Ok(last)
    }

    /// A cocycle on the original p-cells that takes these values on the free generators.
    pub fn cocycle(
        &self,
        p: usize,
        values: &[Fingerprint],
        prints: Fingerprints,
    ) -> Result<Vec<Fingerprint>> {
        let core = &self.cores[p];
        let mut values = values.iter().rev();
        let mut cocycle = arrays::zeroed(core.count)?;
        core.free.iter().rev().zip(&mut values).for_each(|(&cell, &value)| cocycle[cell] = value);
        for operation in core.basis.list.iter().rev() {
            let change = prints.times_big(cocycle[operation.target], &operation.factor);
            cocycle[operation.source] = prints.add(cocycle[operation.source], change);
        }
        for round in self.rounds.iter().rev() {
            let Survivors { kept, settled } = &round.survivors;
            let next =
                std::mem::replace(&mut cocycle, arrays::zeroed(round.matching.roles[p].len())?);
            kept[p].iter().zip(next).for_each(|(&cell, value)| cocycle[cell as usize] = value);
            settled[p]
                .iter()
                .rev()
                .zip(&mut values)
                .for_each(|(&cell, &value)| cocycle[cell as usize] = value);
            let Some(gradient) = round.gradient(p + 1) else { continue };
            for &pivot in gradient.pivots {
                let (others, factor) = gradient.substitute(pivot);
                let sum = others.fold(0, |sum, (facet, value)| {
                    prints.add(sum, prints.times(cocycle[facet], value))
                });
                cocycle[pivot.facet as usize] = prints.times(sum, factor);
            }
        }
        Ok(cocycle)
    }
}

/// Without `cycles` the bases are not followed, and only the lengths of the `free` lists mean anything.
fn diagonalize(
    views: &[BoundaryView<'_>],
    ring: Ring,
    cycles: bool,
    progress: &Progress,
) -> Result<Vec<DiagonalBasis>> {
    let mut cores: Vec<DiagonalBasis> = views
        .iter()
        .map(|view| DiagonalBasis { count: view.len(), ..DiagonalBasis::default() })
        .collect();
    let mut paired: Vec<Vec<usize>> = vec![Vec::new(); views.len()];
    for (p, view) in views.iter().enumerate().skip(1) {
        let (below, above) = cores.split_at_mut(p);
        let lower = &mut below[p - 1];
        let upper = &mut above[0];
        // A boundary is a cycle, so in the new basis it avoids the facets that have a boundary.
        let mut lines = Vec::new();
        for name in (0..view.len()).filter(|&cell| !view.facets(cell).is_empty()) {
            let terms = view.entries(name).map(|(facet, value)| (facet, value.into())).try_vec()?;
            lines.try_push(Line { name, terms: lower.basis.forward(terms, ring) })?;
        }
        let logs =
            cycles.then_some(BasisChanges { cells: &mut upper.basis, facets: &mut lower.basis });
        for entry in smith::diagonalize(lines, lower.count, ring, logs, progress)? {
            paired[p].try_push(entry.cell)?;
            paired[p - 1].try_push(entry.facet)?;
            if !entry.value.is_one() {
                lower.torsion.try_push((entry.facet, entry.value))?;
            }
        }
    }
    for (core, mut paired) in cores.iter_mut().zip(paired) {
        paired.sort_unstable();
        let rank = core
            .count
            .checked_sub(paired.len())
            .ok_or_else(|| Error::invalid("the complex is not valid: ∂∂ is not zero"))?;
        core.free = (0..core.count)
            .filter(|cell| paired.binary_search(cell).is_err())
            .take(rank)
            .try_vec()?;
        core.torsion.sort_unstable();
        core.factors =
            invariant_factors(&core.torsion.iter().map(|cyclic| &cyclic.1).collect::<Vec<_>>());
    }
    Ok(cores)
}
