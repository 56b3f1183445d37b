//! The counts and the homology of a clique complex, without the complex.

use super::collapse::links::{Collapsed, collapse};
use super::counts::{self, Counts};
use super::edges::EdgeList;
use super::flag::FlagFiltration;
use super::lists::renumber_by_degree;
use super::{CliqueOptions, Graph};
use crate::homology::implicit::{Leftover, groups_of_leftovers};
use crate::primitives::{DisjointSets, TryCollect};
use crate::{Backend, Error, Homology, HomologyOptions, Native, Result};

impl<B: Backend> Graph<B> {
    /// The numbers of cells of [`cliques`](Self::cliques), with none of them stored.
    ///
    /// Inside a large clique they are counted by pivoting, and not one by one. It is parallel, and
    /// needs memory for the edges alone. Fails if a number passes 64 bits.
    ///
    /// ```
    /// use topoblas::graph::{CliqueOptions, Graph};
    ///
    /// let edges = Vec::from_iter((0..60).flat_map(|b| (0..b).map(move |a| [a, b])));
    /// let counts = Graph::from_edges(60, &edges)?.clique_counts(59, &CliqueOptions::new())?;
    /// assert_eq!(counts[29], 118_264_581_564_861_424);
    /// # Ok::<(), topoblas::Error>(())
    /// ```
    pub fn clique_counts(&self, dimension: usize, options: &CliqueOptions) -> Result<Vec<usize>> {
        self.edge_list(options.directed)?.counts(dimension)?.narrow()
    }

    /// The homology of [`cliques`](Self::cliques), without that complex.
    ///
    /// Dominated vertices and edges are removed first, unless the cliques are directed. Of what is
    /// left, only the simplices in no apparent pair are listed, and no matrix is stored. The top
    /// Betti number follows from the counts. With [`HomologyOptions::max_dimension`] below
    /// `dimension` nothing is counted. Relative homology needs the complex, and builds it.
    ///
    /// ```
    /// use topoblas::HomologyOptions;
    /// use topoblas::graph::{CliqueOptions, Graph};
    ///
    /// // A ring of 300 vertices, each joined to the next 40.
    /// let edges = Vec::from_iter((0..300).flat_map(|a| (1..=40).map(move |k| [a, (a + k) % 300])));
    /// let ring = Graph::from_edges(300, &edges)?;
    /// let options = HomologyOptions::new().max_dimension(3);
    /// assert_eq!(ring.clique_homology(40, &CliqueOptions::new(), &options)?.betti(), [1, 1, 0, 0]);
    /// # Ok::<(), topoblas::Error>(())
    /// ```
    pub fn clique_homology(
        &self,
        dimension: usize,
        cliques: &CliqueOptions,
        options: &HomologyOptions,
    ) -> Result<Homology> {
        if options.is_relative() {
            return self.cliques(dimension, cliques)?.homology_with(options);
        }
        Ok(self.edge_list(cliques.directed)?.homology(dimension, cliques, options)?.0)
    }
}

impl EdgeList {
    /// The numbers of simplices up to `dimension`.
    pub fn counts(self, dimension: usize) -> Result<Counts> {
        counts::count(self, dimension, (0, 1))
    }

    /// The groups of the simplices up to `dimension`, and their counts if those were needed.
    pub fn homology(
        self,
        dimension: usize,
        cliques: &CliqueOptions,
        options: &HomologyOptions,
    ) -> Result<(Homology, Option<Counts>)> {
        options.ring()?;
        if let Some(top) = options.max_dimension.filter(|&top| top < dimension) {
            return Ok((self.groups(top, cliques, options)?, None));
        }
        self.check_reduction(dimension, cliques)?;
        let counts = self.try_clone()?.counts(dimension)?;
        Ok((self.homology_of_counted(dimension, &counts, cliques, options)?, Some(counts)))
    }

    /// Fails if the groups of the simplices up to `dimension` are out of reach. Ask before counting
    /// those, which may take hours.
    pub fn check_reduction(&self, dimension: usize, cliques: &CliqueOptions) -> Result<()> {
        if dimension < 3 {
            return Ok(());
        }
        let check = |edges| {
            FlagFiltration::in_any_order(edges)?.check_critical(dimension - 1, cliques.max_cells)
        };
        match check(self.try_clone()?) {
            Err(Error::Limit(_)) if cliques.collapse && !self.directed => {
                check(self.try_clone()?.collapsed()?)
            }
            checked => checked,
        }
    }

    /// The groups of the simplices up to `dimension`, of which there are `counts`.
    pub fn homology_of_counted(
        self,
        dimension: usize,
        counts: &Counts,
        cliques: &CliqueOptions,
        options: &HomologyOptions,
    ) -> Result<Homology> {
        let top = counts.0.len().saturating_sub(1);
        if top < dimension || top == 0 {
            let graph = if top == 0 { Self { edges: Vec::new(), ..self } } else { self };
            return options.cut(graph.groups(top, cliques, options)?);
        }
        // A collapse keeps the groups of the whole flag complex, but not the top one of a skeleton.
        let counts = counts.narrow()?;
        options.cut(self.groups(top - 1, cliques, options)?.with_top_from_euler(&counts))
    }

    /// H₀ to H_top of the whole flag complex.
    fn groups(
        mut self,
        top: usize,
        cliques: &CliqueOptions,
        options: &HomologyOptions,
    ) -> Result<Homology> {
        let ring = options.ring()?;
        let sets = DisjointSets::new(self.vertices)?;
        let mut pieces = self.vertices;
        if top == 0 {
            pieces -=
                self.edges.iter().filter(|&&[a, b]| sets.join(a as usize, b as usize)).count();
            return groups_of_leftovers(vec![Leftover::of_zero_columns(pieces)], ring);
        }
        let mut removed = 0;
        if cliques.collapse && !self.directed {
            renumber_by_degree(self.vertices, &mut self.edges)?;
            Collapsed { edges: self.edges, removed } = collapse(self.vertices, self.edges)?;
        }
        let flag = FlagFiltration::in_any_order(self)?;
        let mut joins = |edge| {
            let [a, b] = flag.ends(edge);
            let joined = sets.join(a as usize, b as usize);
            pieces -= usize::from(joined);
            Ok(joined)
        };
        let Some(pairings) = flag.pairings(top, ring, cliques.max_cells, "homology", &mut joins)?
        else {
            // Integers of any size need the matrices.
            let complex = flag.edge_list()?.graph::<Native>()?.cliques(top + 1, cliques)?;
            let groups = complex.homology_with(&options.clone().max_dimension(top))?;
            return Ok(groups.without_pieces(removed));
        };
        let higher = pairings.into_iter().map(|pairing| pairing.leftover);
        let leftovers = [Leftover::of_zero_columns(pieces - removed)].into_iter().chain(higher);
        groups_of_leftovers(leftovers.collect(), ring)?.up_to(top)
    }

    /// The edges that the collapse leaves, each with its lower end first.
    pub(super) fn collapsed(mut self) -> Result<Self> {
        let originals = renumber_by_degree(self.vertices, &mut self.edges)?;
        let original = |ends: [u32; 2]| ends.map(|end| originals[end as usize]);
        let edges = collapse(self.vertices, self.edges)?.edges.into_iter().map(original);
        Ok(Self { edges: edges.map(|[a, b]| [a.min(b), a.max(b)]).try_vec()?, ..self })
    }
}
