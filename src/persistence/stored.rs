//! The persistent homology of a complex whose boundaries are stored.

use super::options::sortable;
use super::paired::{OrderedCells, Paired, Pairs, merge};
use super::{Cell, PersistenceOptions};
use crate::backend::Rows;
use crate::homology::Ring;
use crate::homology::implicit::{self, Incidences, Term};
use crate::primitives::{DisjointSets, FlatLists, TryCollect, TryGrow, arrays, sorting};
use crate::progress::Pacer;
use crate::{Error, Result};

/// The cells of one dimension in the order in which they enter. The key of a cell is its place there.
struct OrderedLevel {
    numbers: Vec<u32>,
    times: Vec<f64>,
    /// The places of the facets and of the cofacets of each, ascending, with their coefficients.
    facets: FlatLists<(u32, i8)>,
    cofacets: FlatLists<(u32, i8)>,
}

pub(super) struct StoredCells(Vec<OrderedLevel>);

impl StoredCells {
    /// Item p of each list is about the p-cells.
    fn new(boundaries: &[Rows<'_, i8>], times: Vec<Vec<f64>>, ring: Ring) -> Result<Self> {
        let mut levels: Vec<OrderedLevel> = Vec::new();
        let mut places: Vec<u32> = Vec::new();
        let mut pacer = Pacer::new("ordering", times.iter().map(Vec::len).sum());
        for (p, (rows, times)) in boundaries.iter().zip(times).enumerate() {
            // Ties go by the two youngest facets, which puts nearly all cells in apparent pairs.
            let mut order = arrays::tabulate(rows.len(), |cell| {
                let youngest = rows.row(cell).iter().fold([0; 2], |[first, second], &facet| {
                    [places[facet].max(first), places[facet].min(first).max(second)]
                });
                (sortable(times[cell]), youngest, cell as u32)
            })?;
            sorting::sort_by(&mut order, Ord::cmp)?;
            let numbers = order.into_iter().map(|item| item.2).try_vec()?;
            let mut facets = FlatLists::new();
            let mut own = Vec::new();
            for &cell in &numbers {
                let cell = cell as usize;
                own.extend(rows.entries(cell).map(|(facet, value)| (places[facet], value)));
                own.sort_unstable();
                pacer.advance(1, 64 * (1 + own.len()))?;
                if let (Some(below), Some(&(facet, _))) = (levels.last(), own.last())
                    && below.times[facet as usize] > times[cell]
                {
                    let facet = below.numbers[facet as usize];
                    return Err(Error::cell(
                        p,
                        cell,
                        format!("it would enter before its facet {facet}"),
                    ));
                }
                if p == 1 && !matches!(own[..], [] | [(_, 1), (_, -1)] | [(_, -1), (_, 1)]) {
                    return Err(Error::cell(p, cell, "it does not run from one vertex to another"));
                }
                facets.push(own.drain(..).filter(|facet| ring.is_unit(facet.1.into())))?;
            }
            if let Some(below) = levels.last_mut() {
                let turned = facets.pairs().map(|(cell, (facet, value))| (facet, (cell, value)));
                below.cofacets = FlatLists::group(below.numbers.len(), turned)?;
            }
            pacer.report()?;
            places = arrays::zeroed(numbers.len())?;
            (0..).zip(&numbers).for_each(|(place, &cell)| places[cell as usize] = place);
            let times = numbers.iter().map(|&cell| times[cell as usize]).try_vec()?;
            levels.push(OrderedLevel { numbers, times, facets, cofacets: FlatLists::new() });
        }
        Ok(Self(levels))
    }

    fn cofacets_of(&self, p: usize, cell: u64) -> &[(u32, i8)] {
        if p + 1 < self.0.len() { self.0[p].cofacets.list(cell as usize) } else { &[] }
    }

    fn oldest_cofacet(&self, p: usize, cell: u64) -> Option<u64> {
        Some(self.cofacets_of(p, cell).first()?.0.into())
    }

    fn youngest_facet(&self, p: usize, cell: u64) -> Option<u64> {
        Some(self.0[p].facets.list(cell as usize).last()?.0.into())
    }

    /// Whether the p-cells, each on at most two cells of the top dimension, form a graph among those
    /// whose edges can be directed as the incidences are.
    fn is_dual_graph(&self, p: usize, ring: Ring) -> Result<bool> {
        if p + 2 != self.0.len() || self.0[p].cofacets.iter().any(|cofacets| cofacets.len() > 2) {
            return Ok(false);
        }
        if ring.modulus == Some(2) {
            return Ok(true);
        }
        // Each top cell has two sides, and no chain of neighbours may lead from one to the other.
        let count = self.0[p + 1].numbers.len();
        let Some(sides) = count.checked_mul(2).filter(|&sides| sides < u32::MAX as usize) else {
            return Ok(false);
        };
        let mut sides = DisjointSets::new(sides)?;
        for cofacets in self.0[p].cofacets.iter() {
            let &[(a, x), (b, y)] = cofacets else { continue };
            if x.unsigned_abs() != y.unsigned_abs() {
                return Ok(false);
            }
            let flip = usize::from(x == y);
            sides.join_mut(2 * a as usize, 2 * b as usize + flip);
            sides.join_mut(2 * a as usize + 1, 2 * b as usize + 1 - flip);
        }
        Ok((0..count).all(|cell| sides.root(2 * cell) != sides.root(2 * cell + 1)))
    }

    /// The pairs of vertices and edges, by disjoint sets.
    fn join_vertices(&self, pairs: &mut Pairs<u64>) -> Result<()> {
        let count = self.0[0].numbers.len();
        let mut sets = DisjointSets::new(count)?;
        let edges = self.0.get(1).into_iter().flat_map(|edges| edges.facets.iter());
        for (edge, ends) in (0..).zip(edges) {
            if let [(a, _), (b, _)] = *ends
                && let Some([younger, elder]) = merge(&mut sets, a as usize, b as usize)
            {
                pairs.of_dimension[0].try_push((younger as u64, Some(edge)))?;
                pairs.elders.try_push(elder as u64)?;
            }
        }
        let roots = (0..count).filter(|&vertex| sets.is_root(vertex));
        pairs.of_dimension[0].try_extend(roots.map(|vertex| (vertex as u64, None)))
    }

    /// The pairs of these p-cells with top cells, by disjoint sets on those, backward in time.
    fn join_top_cells(&self, p: usize, columns: Vec<u64>, pairs: &mut Pairs<u64>) -> Result<()> {
        let count = self.0[p + 1].numbers.len();
        // The outside is member 0, and never dies.
        let mut sets = DisjointSets::new(count + 1)?;
        let mut view = self;
        let mut columns = columns.into_iter().rev().peekable();
        let mut pacer = Pacer::new("persistence", self.0[p].numbers.len());
        for cell in (0..self.0[p].numbers.len() as u64).rev() {
            pacer.advance(1, 64)?;
            let cofacets = self.cofacets_of(p, cell);
            let member = |k: usize| cofacets.get(k).map_or(0, |cofacet| count - cofacet.0 as usize);
            let is_column = columns.next_if_eq(&cell).is_some();
            if is_column || view.apparent_cofacet(p, &cell).is_some() {
                let death =
                    merge(&mut sets, member(0), member(1)).map(|[own, _]| (count - own) as u64);
                pairs.of_dimension[p].try_extend(is_column.then_some((cell, death)))?;
            }
        }
        pacer.report()
    }
}

impl Incidences<u64> for &StoredCells {
    fn cofacets(&mut self, p: usize, cell: &u64, terms: &mut Vec<Term<u64>>) {
        terms.extend(self.cofacets_of(p, *cell).iter().map(|&(cell, x)| (cell.into(), x.into())));
    }

    fn facets(&mut self, p: usize, cell: &u64, terms: &mut Vec<Term<u64>>) {
        let facets = self.0[p].facets.list(*cell as usize);
        terms.extend(facets.iter().map(|&(cell, x)| (cell.into(), x.into())));
    }

    fn apparent_facet(&mut self, p: usize, cell: &u64) -> Option<u64> {
        let facet = self.youngest_facet(p, *cell)?;
        (self.apparent_cofacet(p - 1, &facet) == Some(*cell)).then_some(facet)
    }

    /// Only pairs that last no time count, since the others have to be listed. Those of vertices are
    /// all listed.
    fn apparent_cofacet(&mut self, p: usize, cell: &u64) -> Option<u64> {
        let cofacet = self.oldest_cofacet(p, *cell).filter(|_| p > 0)?;
        let at_once = self.time(p, cell) == self.time(p + 1, &cofacet);
        (at_once && self.youngest_facet(p + 1, cofacet) == Some(*cell)).then_some(cofacet)
    }
}

impl OrderedCells for StoredCells {
    type Key = u64;

    fn time(&self, p: usize, cell: &u64) -> f64 {
        self.0[p].times[*cell as usize]
    }

    fn cell(&self, p: usize, cell: &u64) -> Cell {
        Cell::Numbered { dimension: p, number: self.0[p].numbers[*cell as usize] as usize }
    }

    fn incidences(&self) -> Result<Box<dyn Incidences<u64> + '_>> {
        Ok(Box::new(self))
    }
}

/// The pairs up to dimension `top` of the cells with these boundaries and times.
pub(super) fn pair(
    boundaries: &[Rows<'_, i8>],
    times: Vec<Vec<f64>>,
    top: usize,
    options: &PersistenceOptions,
) -> Result<Paired<StoredCells>> {
    let ring = options.checked_ring()?;
    let top = top.min(boundaries.len() - 1);
    let cells = StoredCells::new(&boundaries[..boundaries.len().min(top + 2)], times, ring)?;
    let mut pairs = Pairs::new(top);
    cells.join_vertices(&mut pairs)?;
    for p in 1..=top {
        let mut cleared = arrays::filled(false, cells.0[p].numbers.len())?;
        let deaths = pairs.of_dimension[p - 1].iter().filter_map(|pair| pair.1);
        deaths.for_each(|cell| cleared[cell as usize] = true);
        let is_column = arrays::tabulate(cleared.len(), |cell| {
            let mut view = &cells;
            let key = cell as u64;
            !cleared[cell]
                && view.apparent_cofacet(p, &key).or_else(|| view.apparent_facet(p, &key)).is_none()
        })?;
        let columns = (0..).zip(is_column).filter(|cell| cell.1).map(|cell| cell.0).try_vec()?;
        if cells.is_dual_graph(p, ring)? {
            cells.join_top_cells(p, columns, &mut pairs)?;
        } else {
            let found = implicit::reduce_in_field(p, columns, ring, &|| cells.incidences())?;
            pairs.add(p, found.pairs, found.essential)?;
        }
    }
    Ok(Paired { cells, pairs, ring })
}
