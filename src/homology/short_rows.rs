//! Elimination that adds no entry: the pivots are the cells that have only one or two facets left.
//!
//! A boundary ±a says that a is zero, and ±a ± b that b is a or −a. So the facets fall into disjoint
//! sets with signs, and a cell's boundary is read through those. Longer boundaries wait for the next
//! pass, by which most have become short. The passes read the rows in order and need no transpose,
//! and they leave little of a mesh. They keep nothing from which a cycle could be lifted.

use super::boundary::{BoundaryView, IntegerRows};
use super::matching::Role;
use crate::Result;
use crate::primitives::{TryCollect, TryGrow, arrays};
use crate::progress::Progress;

/// The cells between two reports of progress.
const BLOCK: usize = 1 << 16;
/// The cells whose rows are fetched together.
const BATCH: usize = 256;
/// Longer rows are left to the rounds of matching.
const LONGEST: usize = 64;

/// A smaller chain complex with the same homology, but for some free generators.
pub(super) struct Eliminated {
    pub boundaries: Vec<IntegerRows>,
    /// For each dimension, the cells that neither have a boundary nor lie in one.
    pub free: Vec<usize>,
}

/// Eliminates over the integers, without the cells that are `Upper`. Nothing if a coefficient is
/// not ±1, or if more than half of the entries would be left. Nearly linear.
pub(super) fn eliminate(
    views: &[BoundaryView<'_>],
    roles: &[Vec<Role>],
    progress: &Progress,
) -> Result<Option<Eliminated>> {
    if !views.iter().all(|view| view.len() < MOST_CELLS && view.is_signs()) {
        return Ok(None);
    }
    let total: usize = views.iter().map(BoundaryView::nnz).sum();
    let mut classes: Vec<_> =
        roles.iter().map(|roles| Classes::new(roles)).collect::<Result<_>>()?;
    let mut waiting = vec![Vec::new()];
    let mut done = 0;
    for (p, &view) in views.iter().enumerate().skip(1) {
        let (below, own) = classes.split_at_mut(p);
        let mut level = Level { view, facets: &mut below[p - 1], cells: &mut own[0] };
        waiting.push(level.run(&|entries| progress.report("homology", done + entries, total))?);
        done += view.nnz();
    }
    let mut left = 0;
    for ((cells, classes), view) in waiting.iter_mut().zip(&classes).zip(views) {
        cells.retain(|&cell| classes.is_root(cell));
        left += cells.iter().map(|&cell| view.facets(cell as usize).len()).sum::<usize>();
    }
    if 2 * left > total {
        return Ok(None);
    }
    remainder(views, classes, waiting).map(Some)
}

/// A cell with a sign: twice the number after that of the cell, plus one if it is negated. Both 0
/// and 1 are zero.
type Term = u32;
const MOST_CELLS: usize = (1 << 31) - 1;

#[inline(always)]
fn term(cell: usize, is_negated: bool) -> Term {
    2 * (cell as u32 + 1) + u32::from(is_negated)
}

#[inline(always)]
fn is_zero(term: Term) -> bool {
    term < 2
}

/// For zero and then for each cell of one dimension, a term that it equals: an earlier one, or itself
/// if it is the *root* of its class.
struct Classes(Vec<Term>);

impl Classes {
    fn new(roles: &[Role]) -> Result<Self> {
        let own = |(cell, &role)| if role == Role::Upper { 0 } else { term(cell, false) };
        let mut parents = arrays::with_capacity(roles.len() + 1)?;
        parents.push(0);
        parents.extend(roles.iter().enumerate().map(own));
        Ok(Self(parents))
    }

    #[inline(always)]
    fn parent(&self, term: Term) -> Term {
        self.0[term as usize / 2] ^ (term & 1)
    }

    /// Makes `term` equal to an earlier one.
    #[inline(always)]
    fn set(&mut self, term: Term, earlier: Term) {
        self.0[term as usize / 2] = earlier ^ (term & 1);
    }

    /// The root that a term equals. The path to it is halved.
    #[inline(always)]
    fn root(&mut self, mut term: Term) -> Term {
        loop {
            let above = self.parent(self.parent(term));
            self.set(term, above);
            if self.parent(above) == above {
                return above;
            }
            term = above;
        }
    }

    fn is_root(&self, cell: u32) -> bool {
        let own = term(cell as usize, false);
        self.parent(own) == own
    }

    fn count_roots(&self) -> usize {
        (1..).zip(&self.0[1..]).filter(|&(place, &parent)| parent == 2 * place).count()
    }

    /// The boundary of a cell as roots with their coefficients, ascending.
    fn boundary(&mut self, view: BoundaryView<'_>, cell: u32) -> Result<Vec<(u32, i64)>> {
        let roots = view.entries(cell as usize).map(|(facet, a)| self.root(term(facet, a < 0)));
        let mut roots = roots.filter(|&root| !is_zero(root)).try_vec()?;
        roots.sort_unstable();
        let sum = |run: &[Term]| run.iter().map(|&root| 1 - 2 * i64::from(root & 1)).sum();
        let sums = roots.chunk_by(|a, b| a / 2 == b / 2).map(|run| (run[0] / 2 - 1, sum(run)));
        sums.filter(|entry| entry.1 != 0).try_vec()
    }
}

/// The elimination between the cells of one dimension and their facets.
struct Level<'a> {
    view: BoundaryView<'a>,
    facets: &'a mut Classes,
    /// A pivot becomes zero here, since the cells above lose it from their boundaries.
    cells: &'a mut Classes,
}

impl Level<'_> {
    /// Passes to and fro while that pays, and gives the cells that may still have a boundary.
    fn run(&mut self, report: &dyn Fn(usize) -> Result<()>) -> Result<Vec<u32>> {
        let count = self.view.len();
        let mut waiting = Vec::new();
        for first in (0..count).step_by(BLOCK) {
            report(self.view.entries_before(first))?;
            arrays::reserve(&mut waiting, BLOCK.min(count - first))?;
            self.pass(first as u32..count.min(first + BLOCK) as u32, &mut waiting);
        }
        let mut before = count;
        while waiting.len() < before - before / 8 {
            report(self.view.nnz())?;
            before = waiting.len();
            let cells = std::mem::replace(&mut waiting, arrays::with_capacity(before)?);
            for batch in cells.rchunks(BATCH) {
                self.view.preload(batch.iter().copied());
                self.pass(batch.iter().rev().copied(), &mut waiting);
            }
        }
        Ok(waiting)
    }

    /// Adds the cells that are neither pivots nor cycles to `waiting`, which has room for them.
    #[inline(never)]
    fn pass(&mut self, cells: impl Iterator<Item = u32>, waiting: &mut Vec<u32>) {
        let mut terms = [0; LONGEST];
        for cell in cells {
            let pair = match self.view.facets(cell as usize).len() {
                2 => Some(self.roots(cell)),
                3 => last_two(self.roots::<3>(cell)),
                4 => last_two(self.roots::<4>(cell)),
                ..=LONGEST => self.short_boundary(cell, &mut terms),
                _ => None,
            };
            match pair {
                Some([a, b]) if a / 2 != b / 2 => {
                    self.facets.set(a.max(b), a.min(b) ^ 1);
                    self.cells.set(term(cell as usize, false), 0);
                }
                Some([a, b]) if is_zero(a) || a != b => {}
                _ => waiting.push(cell),
            }
        }
    }

    /// The terms of the boundary of a cell that has N facets.
    #[inline(always)]
    fn roots<const N: usize>(&mut self, cell: u32) -> [Term; N] {
        let (facets, negative) = self.view.signed_facets::<N>(cell as usize);
        let mut roots = [0; N];
        for k in 0..N {
            roots[k] = self.facets.root(term(facets[k], negative[k]));
        }
        roots
    }

    /// [`last_two`] for a cell with any number of facets.
    fn short_boundary(&mut self, cell: u32, terms: &mut [Term; LONGEST]) -> Option<[Term; 2]> {
        let mut count = 0;
        for (facet, value) in self.view.entries(cell as usize) {
            let root = self.facets.root(term(facet, value < 0));
            if is_zero(root) {
                continue;
            }
            if let Some(k) = terms[..count].iter().position(|&other| other == root ^ 1) {
                count -= 1;
                terms[k] = terms[count];
            } else {
                terms[count] = root;
                count += 1;
            }
        }
        (count <= 2).then(|| std::array::from_fn(|k| if k < count { terms[k] } else { 0 }))
    }
}

/// Two terms with the sum of these, if the others are zero or cancel.
#[inline(always)]
fn last_two<const N: usize>(mut terms: [Term; N]) -> Option<[Term; 2]> {
    for end in (1..N).rev() {
        for i in 0..end {
            (terms[i], terms[i + 1]) = (terms[i].min(terms[i + 1]), terms[i].max(terms[i + 1]));
        }
    }
    if is_zero(terms[N - 3]) {
        return Some([terms[N - 2], terms[N - 1]]);
    }
    let first = (0..N - 1).find(|&i| !is_zero(terms[i]) && terms[i] ^ terms[i + 1] == 1)?;
    let mut others = (0..N).filter(|&i| i != first && i != first + 1).map(|i| terms[i]);
    Some([others.next().unwrap_or(0), others.next().unwrap_or(0)])
}

/// The complex of the roots that have a boundary or lie in one. Only the `waiting` ones can have one.
fn remainder(
    views: &[BoundaryView<'_>],
    mut classes: Vec<Classes>,
    waiting: Vec<Vec<u32>>,
) -> Result<Eliminated> {
    let mut kept = waiting;
    for p in (0..views.len()).rev() {
        let (below, own) = kept.split_at_mut(p);
        own[0].sort_unstable();
        own[0].dedup();
        let Some(facets) = below.last_mut() else { break };
        for &cell in &own[0] {
            let boundary = classes[p - 1].boundary(views[p], cell)?;
            facets.try_extend(boundary.into_iter().map(|entry| entry.0))?;
        }
    }
    let mut boundaries = Vec::new();
    for (p, cells) in kept.iter().enumerate() {
        let mut rows = IntegerRows::default();
        for &cell in cells {
            let boundary =
                if p == 0 { Vec::new() } else { classes[p - 1].boundary(views[p], cell)? };
            let number = |facet: u32| kept[p - 1].partition_point(|&other| other < facet);
            rows.push(boundary.into_iter().map(|(facet, value)| (number(facet), value)))?;
        }
        boundaries.push(rows);
    }
    let free = classes.iter().zip(&kept).map(|(classes, kept)| classes.count_roots() - kept.len());
    Ok(Eliminated { boundaries, free: free.collect() })
}
