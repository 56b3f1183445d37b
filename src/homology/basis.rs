//! Cycles that generate the homology groups, and the test of whether a cycle bounds.

use std::fmt;

use dashu_int::IBig;

use super::exchange::Exchange;
use super::holes::obstacle;
use super::matching::Role;
use super::ring::Terms;
use super::space::ReducedSpace;
use super::{Homology, HomologyOptions, Order, loops, nested, walls};
use crate::primitives::arrays;
use crate::progress::Progress;
use crate::{Backend, Chain, Complex, Error, GraphBlas, Result};

/// A cycle that generates one cyclic summand of a homology group.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Generator<B: Backend = GraphBlas> {
    /// The cycle, on the cells of the complex. Modulo a prime, its coefficients are the residues
    /// nearest to zero. Relative to a subcomplex, it has no cell there, and its boundary lies there.
    pub cycle: Chain<i64, B>,
    /// The least multiple of it that bounds, if it generates torsion.
    pub order: Option<Order>,
}

/// The homology of a complex, with the maps between its cycles and their classes.
/// [`Complex::homology_basis`] makes it.
pub struct HomologyBasis<'a, B: Backend = GraphBlas> {
    complex: &'a Complex<B>,
    space: ReducedSpace<'a>,
}

impl<B: Backend> Complex<B> {
    /// [`homology_with`](Self::homology_with), keeping what it takes to give generators and to test
    /// cycles. It costs the same time, and keeps a few words for each cell.
    ///
    /// ```
    /// use topoblas::homology::HomologyOptions;
    /// use topoblas::{Cells, Complex, Shape};
    ///
    /// // Three squares in a ring.
    /// let mut cells = Cells::new();
    /// cells.push(Shape::Polygon, &[0, 1, 4, 3])?;
    /// cells.push(Shape::Polygon, &[1, 2, 5, 4])?;
    /// cells.push(Shape::Polygon, &[2, 0, 3, 5])?;
    /// let tube = Complex::from_cells(6, &cells)?;
    ///
    /// let basis = tube.homology_basis(&HomologyOptions::new())?;
    /// let loops = basis.generators(1)?;
    /// assert_eq!(loops[0].cycle.len(), 3);
    /// assert!(!basis.bounds(&loops[0].cycle)?);
    /// # Ok::<(), topoblas::Error>(())
    /// ```
    pub fn homology_basis(&self, options: &HomologyOptions) -> Result<HomologyBasis<'_, B>> {
        Ok(HomologyBasis { complex: self, space: self.space(options, true)? })
    }
}

impl<B: Backend> HomologyBasis<'_, B> {
    /// The groups.
    pub fn homology(&self) -> &Homology {
        &self.space.homology
    }

    /// A basis of Hₚ: the free generators from the fewest cells up, then one for each invariant factor.
    ///
    /// Free loops are made short, in length if there are points and else in edges, and a cavity of a
    /// solid is given by its wall. That costs O(k1·log² k1), on top of the size of the cycles.
    ///
    /// Fails if a generator must cross a cell with a hole, where the complex has no edge for it, or
    /// if a coefficient passes 64 bits.
    pub fn generators(&self, p: usize) -> Result<Vec<Generator<B>>> {
        let cycles = self.space.generators(p, self.complex.count(p), self.complex.points())?;
        arrays::collect_results(
            cycles.into_iter().map(|(terms, order)| {
                Ok(Generator { cycle: self.complex.chain(p, terms)?, order })
            }),
        )
    }

    /// Whether a cycle is the boundary of a chain, with these coefficients and relative to this
    /// subcomplex. Fails if it is not a cycle. The cost is at most linear, times a logarithm.
    pub fn bounds(&self, cycle: &Chain<i64, B>) -> Result<bool> {
        let p = cycle.dimension();
        cycle.check_space(p, self.complex.count(p))?;
        self.space.bounds(p, cycle.iter().map(|(cell, value)| (cell, value.into())).collect())
    }
}

impl<B: Backend> fmt::Debug for HomologyBasis<'_, B> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("HomologyBasis").field("homology", self.homology()).finish_non_exhaustive()
    }
}

/// Up to so many loops are all sought in balls, which gives the shortest but must test each class.
const FEW_LOOPS: usize = 256;
/// More loops are sought there too if the nested ones have more edges than this, on average, and the
/// complex has so many edges for each. In a more crowded one the balls do no better.
const SHORT: usize = 6;
const LEAST_EDGES: usize = 16;

/// The terms of a generator, and its order.
type Cycle = (Vec<(usize, i64)>, Option<Order>);

impl ReducedSpace<'_> {
    fn is_left_out(&self, p: usize, cell: usize) -> bool {
        self.roles.get(p).is_some_and(|roles| roles[cell] == Role::Upper)
    }

    fn check_tunnels(&self, p: usize) -> Result<()> {
        match self.holes.tunnels.first() {
            Some(&(cell, _)) if p == 1 => {
                Err(obstacle(3, cell, "it has a tunnel, so which loops bound cannot be told"))
            }
            _ => Ok(()),
        }
    }

    /// The complex has `count` p-cells; edges past those are cuts.
    fn generators(
        &self,
        p: usize,
        count: usize,
        points: Option<&crate::Points>,
    ) -> Result<Vec<Cycle>> {
        let rank = self.homology.betti.get(p).copied().unwrap_or(0);
        let torsion = self.homology.torsion(p).len();
        if rank + torsion == 0 {
            return Ok(Vec::new());
        }
        self.check_tunnels(p)?;
        let views = self.reduction.views();
        let ring = self.reduction.ring;
        let free = if rank > 0 && p == 1 {
            self.loops(count, points)?
        } else {
            let mut exchange = Exchange::new(&self.reduction, p);
            if rank > 0 && p > 1 && p + 2 == views.len() {
                walls::offer(&mut exchange, &views, points, ring)?;
            }
            exchange.into_cycles()?
        };
        let free = free.into_iter().map(|cycle| Ok((None, cycle)));
        let twisted = self
            .reduction
            .torsion_cycles(p)
            .map(|found| found.map(|(order, cycle)| (Some(order), cycle)));
        let progress = Progress::current();
        let mut cycles = arrays::with_capacity(rank + torsion)?;
        for found in free.chain(twisted) {
            let (order, cycle) = found?;
            cycles.push((self.narrow(p, count, cycle)?, order));
            progress.report("generators", cycles.len(), rank + torsion)?;
        }
        arrays::sort_by_key(&mut cycles[..rank], |cycle| cycle.0.len())?;
        Ok(cycles)
    }

    /// A short loop for each free generator of H₁, on the first `real` edges as far as possible.
    fn loops(&self, real: usize, points: Option<&crate::Points>) -> Result<Vec<Terms>> {
        let views = self.reduction.views();
        let rank = self.reduction.rank(1);
        let size = |cycles: &[Terms]| cycles.iter().map(Vec::len).sum::<usize>();
        let mut nested =
            if rank > FEW_LOOPS { nested::loops(&self.reduction, real)? } else { None };
        let has_faces = views.get(2).is_some_and(|faces| faces.len() > 0);
        let is_crowded = !has_faces || rank * LEAST_EDGES > real;
        if let Some(cycles) = nested.take_if(|cycles| is_crowded || size(cycles) <= SHORT * rank) {
            return Ok(cycles);
        }
        let mut exchange = Exchange::new(&self.reduction, 1);
        loops::shorten(&mut exchange, &views, real, points, self.reduction.ring)?;
        let exchanged = exchange.into_cycles()?;
        Ok(nested.filter(|nested| size(nested) < size(&exchanged)).unwrap_or(exchanged))
    }

    /// A cycle in 64 bits, without the subcomplex.
    fn narrow(&self, p: usize, count: usize, cycle: Terms) -> Result<Vec<(usize, i64)>> {
        let narrow = |(cell, value): (usize, IBig)| {
            if cell >= count {
                let holder = self.holes.inside.iter().find(|inside| inside.1.contains(&cell));
                let &(q, holder) = holder.expect("every cut is inside a cell").0;
                return Err(obstacle(
                    q,
                    holder,
                    "it has a hole, and a generator must cross it where there is no edge",
                ));
            }
            let too_large = |_| {
                Error::limit(format!("a generator of dimension {p} has a coefficient past 64 bits"))
            };
            Ok((cell, i64::try_from(value).map_err(too_large)?))
        };
        arrays::collect_results(
            cycle.into_iter().filter(|term| !self.is_left_out(p, term.0)).map(narrow),
        )
    }

    fn bounds(&self, p: usize, cycle: Terms) -> Result<bool> {
        let views = self.reduction.views();
        let ring = self.reduction.ring;
        let cycle = ring.sum(cycle);
        if cycle.is_empty() {
            return Ok(true);
        }
        if p >= self.homology.betti.len() {
            return Err(Error::invalid(format!("the homology of dimension {p} was not asked for")));
        }
        self.check_tunnels(p)?;
        let sides = cycle
            .iter()
            .flat_map(|(cell, x)| views[p].entries(*cell).map(move |(facet, a)| (facet, x * a)));
        if let Some((facet, _)) =
            ring.sum(sides.collect()).into_iter().find(|term| !self.is_left_out(p - 1, term.0))
        {
            return Err(Error::cell(
                p - 1,
                facet,
                "it is in the boundary of the chain, which is therefore not a cycle",
            ));
        }
        let class = self.reduction.class(p, cycle, &mut { usize::MAX });
        Ok(class.is_some_and(|class| class.free.is_empty() && !class.twisted))
    }
}
