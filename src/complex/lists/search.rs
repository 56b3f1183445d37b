//! Whether exactly one choice of facets closes up and touches every vertex of a cell.
//!
//! Each ridge must lie in no chosen facet or in two, and each vertex in at least one. Most cells
//! are settled by following what that forces; the rest by a bounded depth-first search.

use super::super::cycle::{Incidence, by_ridge};

pub(super) enum Cycles {
    None,
    /// Whether each facet is in it.
    One(Vec<bool>),
    /// More than one, or the search gave up.
    Several,
}

/// A ridge or a vertex, and how many of its facets are chosen and undecided.
struct Rule {
    facets: Vec<usize>,
    is_ridge: bool,
    chosen: usize,
    open: usize,
}

struct Search {
    rules: Vec<Rule>,
    rules_of: Vec<Vec<usize>>,
    choice: Vec<Option<bool>>,
    /// The decided facets, in order.
    trail: Vec<usize>,
    /// The rules to look at again.
    pending: Vec<usize>,
    steps: usize,
}

/// `vertices[f]` lists the vertices of facet f, which are below `count`.
pub(super) fn cycles(incidences: &[Incidence], vertices: &[Vec<usize>], count: usize) -> Cycles {
    let mut groups = vec![Vec::new(); count];
    vertices
        .iter()
        .enumerate()
        .for_each(|(facet, set)| set.iter().for_each(|&v| groups[v].push(facet)));
    groups.extend(
        by_ridge(incidences).map(|ridge| ridge.iter().map(|at| at.facet as usize).collect()),
    );
    let mut rules_of = vec![Vec::new(); vertices.len()];
    groups
        .iter()
        .enumerate()
        .for_each(|(rule, facets)| facets.iter().for_each(|&facet| rules_of[facet].push(rule)));
    let pending = (0..groups.len()).collect();
    let rule = |(i, facets): (usize, Vec<usize>)| Rule {
        is_ridge: i >= count,
        chosen: 0,
        open: facets.len(),
        facets,
    };
    let rules = groups.into_iter().enumerate().map(rule).collect();
    let mut search = Search {
        rules,
        rules_of,
        choice: vec![None; vertices.len()],
        trail: Vec::new(),
        pending,
        steps: 0,
    };

    let budget = 1_000_000 + 100 * incidences.len();
    // Each guess is the facet that was chosen, and the length of the trail before it.
    let mut guesses = Vec::new();
    let mut found = None;
    let mut next = 0;
    while search.steps < budget {
        if search.propagate() {
            next += search.choice[next..].iter().take_while(|choice| choice.is_some()).count();
            if next < vertices.len() {
                guesses.push((next, search.trail.len()));
                search.decide(next, true);
                continue;
            }
            if found
                .replace(search.choice.iter().map(|&choice| choice == Some(true)).collect())
                .is_some()
            {
                break;
            }
        }
        let Some((facet, length)) = guesses.pop() else {
            return found.map_or(Cycles::None, Cycles::One);
        };
        search.undo(length);
        search.decide(facet, false);
        next = facet;
    }
    Cycles::Several
}

impl Search {
    fn decide(&mut self, facet: usize, chosen: bool) {
        self.choice[facet] = Some(chosen);
        self.trail.push(facet);
        for &rule in &self.rules_of[facet] {
            self.rules[rule].open -= 1;
            self.rules[rule].chosen += usize::from(chosen);
            self.pending.push(rule);
            self.steps += 1;
        }
    }

    fn undo(&mut self, length: usize) {
        self.pending.clear();
        for facet in self.trail.drain(length..) {
            let chosen = self.choice[facet].take() == Some(true);
            for &rule in &self.rules_of[facet] {
                self.rules[rule].open += 1;
                self.rules[rule].chosen -= usize::from(chosen);
            }
        }
    }

    /// Decides all that is forced. False if a rule is broken.
    fn propagate(&mut self) -> bool {
        while let Some(at) = self.pending.pop() {
            let Rule { is_ridge, chosen, open, .. } = self.rules[at];
            let forced = match (is_ridge, chosen, open) {
                (false, 0, 0) | (true, 1, 0) | (true, 3.., _) => return false,
                (false, 0, 1) | (true, 1, 1) => true,
                (true, 0, 1) | (true, 2, 1..) => false,
                _ => continue,
            };
            for i in 0..self.rules[at].facets.len() {
                let facet = self.rules[at].facets[i];
                if self.choice[facet].is_none() {
                    self.decide(facet, forced);
                }
            }
        }
        true
    }
}
