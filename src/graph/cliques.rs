//! The clique complex, written one dimension after another in lexicographic order.
//!
//! A simplex is a *child* of its facet that lacks its last vertex, and the children of one simplex
//! are consecutive. So σx is a clique when x ends a child of each of two facets of σ, and the
//! facets of σx are σ and the child that ends in x of each facet of σ.

use std::ops::Range;

use super::flag::FlagFiltration;
use super::limit::Size;
use super::triangles::Triangles;
use super::upper::{HigherNeighbours, shared};
use super::{DEFAULT_MAX_CELLS, Graph, census, directed};
use crate::backend::{Csr, Rows};
use crate::complex::{Guarantees, check_count};
use crate::primitives::{TryGrow, arrays, prefix_sums};
use crate::progress::Progress;
use crate::{Backend, Complex, Error, Result, Sparse, parallel};

/// How [`Graph::cliques`] works.
#[derive(Clone, Debug)]
#[must_use]
#[non_exhaustive]
pub struct CliqueOptions {
    pub(crate) max_cells: usize,
    pub(crate) directed: bool,
    pub(crate) collapse: bool,
}

impl Default for CliqueOptions {
    fn default() -> Self {
        Self { max_cells: DEFAULT_MAX_CELLS, directed: false, collapse: true }
    }
}

impl CliqueOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Replaces [`DEFAULT_MAX_CELLS`].
    pub fn max_cells(mut self, limit: usize) -> Self {
        self.max_cells = limit;
        self
    }

    /// Gives the directed flag complex. Its p-cells are the sequences of p + 1 different vertices
    /// with an edge from each to every later one, so two cells may have the same vertices.
    pub fn directed(self, directed: bool) -> Self {
        Self { directed, ..self }
    }

    /// Whether [`Graph::clique_homology`] first removes dominated vertices and edges, which it does
    /// by default. The groups are the same either way.
    pub fn collapse(self, collapse: bool) -> Self {
        Self { collapse, ..self }
    }
}

impl<B: Backend> Graph<B> {
    /// The clique complex up to `dimension`: a p-simplex for each p + 1 vertices that are all neighbours.
    ///
    /// Vertices and edges stay as they are. The other simplices are in lexicographic order, and
    /// oriented by ascending vertices. They are counted first, and [`Error::Limit`]
    /// gives the count, a bound or an estimate if there are too many. Costs O(k1^1.5·log k1) at worst for the
    /// triangles, and is parallel. Fails unless the graph is simple.
    ///
    /// [Directed](CliqueOptions::directed) cells are in the lexicographic order of their sequences,
    /// and oriented by them. The graph may then have opposite edges.
    pub fn cliques(&self, dimension: usize, options: &CliqueOptions) -> Result<Complex<B>> {
        let edges = self.complex.level(1);
        let mut coboundaries = vec![edges.clone(); dimension.min(1)];
        if dimension >= 3 {
            let flag = FlagFiltration::in_any_order(self.edge_list(options.directed)?)?;
            flag.check_all(dimension, options.max_cells)?;
        }
        if dimension >= 2 && options.directed {
            let counts = self.clique_counts(dimension, options)?;
            Size::of_counts(&counts).check(options.max_cells, "the directed flag complex", true)?;
            let edges = self.edge_list(true)?.edges;
            for csr in directed::coboundaries(self.complex.count(0), &edges, dimension)? {
                coboundaries.push(Sparse::from_csr(csr)?);
            }
            let simplicial = self.complex.guarantees().simplicial;
            let guarantees = Guarantees { simplicial, ..Guarantees::ALL };
            return Complex::assemble(self.complex.vertex_set(), coboundaries, guarantees);
        }
        if dimension >= 2 {
            let upper = HigherNeighbours::new(edges.rows()?)?;
            let triangles = triangles::<B>(&upper, dimension, options.max_cells)?;
            for csr in simplices(&upper, triangles, dimension)? {
                coboundaries.push(Sparse::from_csr(csr)?);
            }
        }
        Complex::assemble(
            self.complex.vertex_set(),
            coboundaries,
            if dimension == 1 { self.complex.guarantees() } else { Guarantees::ALL },
        )
    }
}

/// The triangles, unless the cliques up to `dimension` pass the limit.
fn triangles<B: Backend>(
    upper: &HigherNeighbours,
    dimension: usize,
    limit: usize,
) -> Result<Triangles<'_>> {
    // An exact count costs as much as the search. Well below the limit it is spared, and the search
    // gives up if the estimate proves wrong.
    if dimension == 2
        && let Some(room) = limit.checked_sub(upper.vertices() + upper.heads.len())
        && census::estimate_triangles(upper) <= room - room / 5
    {
        match Triangles::find(upper, room) {
            Err(Error::Limit(_)) => {}
            found => return found,
        }
    }
    census::check::<B>(upper, dimension, limit)?;
    Triangles::find(upper, limit)
}

/// δ1, δ2, … up to `dimension`, or until there are no more cliques.
fn simplices(
    upper: &HigherNeighbours,
    triangles: Triangles<'_>,
    dimension: usize,
) -> Result<Vec<Csr<i8>>> {
    let progress = Progress::current();
    check_count(2, triangles.len())?;
    let mut coboundaries = vec![triangles.coboundary()?];
    if dimension > 2 {
        let mut tree = SimplexTree {
            first_child: arrays::zeroed(upper.heads.len() + 1)?,
            last: arrays::with_capacity(triangles.len())?,
        };
        // The rows of δ1 name edges by their numbers, and the children of an edge go by its place.
        let mut places = arrays::with_capacity(triangles.len())?;
        triangles.for_each(|sides| {
            tree.first_child[sides[0] as usize + 1] += 1;
            tree.last.push(upper.heads[sides[2] as usize]);
            places.push(sides);
        })?;
        drop(triangles);
        prefix_sums::inclusive(&mut tree.first_child);
        for p in 3..=dimension {
            progress.report("cliques", p - 1, dimension.min(2 * p))?;
            let facets = if p == 3 {
                SimplexFacets::Places(&places)
            } else {
                SimplexFacets::Rows(coboundaries[p - 3].rows())
            };
            let Some((csr, next)) = tree.children(p, facets)? else { break };
            coboundaries.push(csr);
            tree = next;
        }
    }
    progress.report("cliques", 1, 1)?;
    Ok(coboundaries)
}

/// The facets of each simplex of one dimension, in lexicographic order.
#[derive(Clone, Copy)]
enum SimplexFacets<'a> {
    Places(&'a [[u32; 3]]),
    Rows(Rows<'a, i8>),
}

impl SimplexFacets<'_> {
    #[inline]
    fn get(self, simplex: usize, k: usize) -> usize {
        match self {
            Self::Places(places) => places[simplex][k] as usize,
            Self::Rows(rows) => rows.row(simplex)[k],
        }
    }
}

/// The simplices of one dimension.
struct SimplexTree {
    /// Where the children of each simplex of the dimension below start, and where the last end.
    first_child: Vec<u32>,
    /// The last vertex of each simplex.
    last: Vec<u32>,
}

impl SimplexTree {
    #[inline]
    fn span(&self, parent: usize) -> Range<usize> {
        self.first_child[parent] as usize..self.first_child[parent + 1] as usize
    }

    /// The simplices of the next dimension p, with δ(p−1), if there are any.
    fn children(&self, p: usize, facets: SimplexFacets<'_>) -> Result<Option<(Csr<i8>, Self)>> {
        let count = self.last.len();
        let parts = parallel::try_map(parallel::ranges(count, 16 * count), |range| {
            let mut counts = arrays::with_capacity(range.len())?;
            let mut last = Vec::new();
            for simplex in range.clone() {
                let siblings = &self.last[simplex + 1..self.span(facets.get(simplex, 0)).end];
                let before = last.len();
                arrays::reserve(&mut last, siblings.len())?;
                shared(siblings, &self.last[self.span(facets.get(simplex, p - 1))], |i, _| {
                    last.push(siblings[i])
                });
                counts.push((last.len() - before) as u32);
            }
            Ok((range, counts, last))
        })?;
        let total = parts.iter().map(|part| part.2.len()).sum();
        check_count(p, total)?;
        if total == 0 {
            return Ok(None);
        }
        let mut csr = Csr::zeroed(total, count, (p + 1) * total)?;
        let blocks = csr.split(parts.iter().map(|part| (part.2.len(), (p + 1) * part.2.len())));
        parallel::map(parts.iter().zip(blocks).collect(), |((range, counts, last), block)| {
            (1..).zip(block.ends).for_each(|(k, end)| *end = block.start + (p + 1) * k);
            // Facet k in lexicographic order lacks vertex p − k.
            for signs in block.values.chunks_exact_mut(p + 1) {
                (0..=p).for_each(|k| signs[k] = if (p - k).is_multiple_of(2) { 1 } else { -1 });
            }
            let parents = range
                .clone()
                .zip(counts)
                .flat_map(|(simplex, &count)| std::iter::repeat_n(simplex, count as usize));
            for ((simplex, &vertex), row) in
                parents.zip(last).zip(block.indices.chunks_exact_mut(p + 1))
            {
                row[0] = simplex;
                for (k, facet) in row[1..].iter_mut().enumerate() {
                    let span = self.span(facets.get(simplex, k));
                    *facet = span.start + self.last[span].partition_point(|&other| other < vertex);
                }
            }
        });
        let mut next = Self { first_child: vec![0], last: arrays::with_capacity(total)? };
        for (_, counts, last) in parts {
            next.first_child.try_extend(counts)?;
            next.last.extend(last);
        }
        prefix_sums::inclusive(&mut next.first_child);
        Ok(Some((csr, next)))
    }
}
