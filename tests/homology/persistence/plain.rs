//! The textbook reduction of a whole boundary matrix, and the checks of a result against it.

use std::collections::{BTreeMap, HashMap};

use topoblas::persistence::{Interval, Pair, Persistence};
use topoblas::{CellSet, Complex, HomologyOptions};

/// A complex with a value on each cell, of which low ones enter first.
pub struct Valued {
    pub complex: Complex,
    pub values: Vec<Vec<f64>>,
}

impl Valued {
    /// Each cell enters with the last of its facets, or later if `own` says so.
    pub fn raised(complex: Complex, mut own: impl FnMut(usize, usize) -> f64) -> Self {
        let mut values: Vec<Vec<f64>> = Vec::new();
        for p in 0..=complex.dimension() {
            let mut level = Vec::from_iter((0..complex.count(p)).map(|cell| own(p, cell)));
            for (facet, cell, _) in complex.boundary(p).iter() {
                level[cell] = level[cell].max(values[p - 1][facet]);
            }
            values.push(level);
        }
        Self { complex, values }
    }

    /// The intervals of the dimensions up to `top`, of the cells up to `last`.
    pub fn diagram(&self, top: usize, prime: i64, last: f64) -> Vec<Vec<Interval>> {
        let all =
            self.values.iter().enumerate().flat_map(|(p, own)| (0..own.len()).map(move |k| (p, k)));
        let value = |&(p, cell): &(usize, usize)| self.values[p][cell];
        let mut order = Vec::from_iter(all.filter(|cell| value(cell) <= last));
        order.sort_by(|a, b| value(a).total_cmp(&value(b)).then(a.cmp(b)));
        let places: HashMap<_, _> = order.iter().copied().zip(0_usize..).collect();
        let mut reduced = HashMap::<usize, BTreeMap<usize, i64>>::new();
        let mut alive = BTreeMap::new();
        for (place, &(p, cell)) in order.iter().enumerate() {
            let mut column = BTreeMap::new();
            if p > 0 {
                let facets = self.complex.coboundary(p - 1);
                let entry = |(facet, x): (usize, i8)| {
                    (places[&(p - 1, facet)], i64::from(x).rem_euclid(prime))
                };
                column.extend(facets.row(cell).unwrap().map(entry).filter(|term| term.1 != 0));
            }
            while let Some((low, &own)) = column.last_key_value()
                && let Some(other) = reduced.get(low)
            {
                let factor = (1..prime).find(|k| (own + k * other[low]) % prime == 0).unwrap();
                other.iter().for_each(|(&row, x)| {
                    let entry = column.entry(row).or_insert(0);
                    *entry = (*entry + factor * x) % prime;
                });
                column.retain(|_, x| *x != 0);
            }
            match column.keys().next_back().copied() {
                Some(low) => {
                    alive.insert(low, Some(value(&(p, cell))));
                    reduced.insert(low, column);
                }
                None => drop(alive.insert(place, None)),
            }
        }
        let mut diagram = vec![Vec::new(); top + 1];
        for (birth, death) in alive.into_iter().map(|(place, death)| (order[place], death)) {
            if birth.0 <= top && death != Some(value(&birth)) {
                diagram[birth.0].push((value(&birth), death));
            }
        }
        let key = |own: &Interval| [own.0, own.1.unwrap_or(f64::INFINITY)];
        diagram
            .iter_mut()
            .for_each(|list| list.sort_by(|a, b| key(a).partial_cmp(&key(b)).unwrap()));
        diagram
    }

    /// Whether a cycle on these cells bounds among the cells whose values pass a test.
    fn bounds(
        &self,
        p: usize,
        terms: &[(usize, i64)],
        prime: u64,
        test: impl Fn(f64) -> bool,
    ) -> bool {
        let (part, map) = self.complex.subcomplex(&self.cells(test)).unwrap();
        let moved = terms.iter().map(|&(cell, x)| (map.get(p, cell).unwrap().0, x));
        let basis = part.homology_basis(&HomologyOptions::new().modulo(prime)).unwrap();
        // This fails if the chain has a boundary.
        basis.bounds(&part.chain(p, moved).unwrap()).unwrap()
    }

    fn cells(&self, test: impl Fn(f64) -> bool) -> CellSet {
        let all =
            self.values.iter().enumerate().flat_map(|(p, own)| (0..own.len()).map(move |k| (p, k)));
        all.filter(|&(p, cell)| test(self.values[p][cell])).collect()
    }

    /// The cycle is there at its birth and not before, and it bounds at its death and not before.
    pub fn check_cycle(&self, pair: &Pair, terms: &[(usize, i64)], prime: u64, last: f64) {
        let p = pair.dimension;
        let born = terms.iter().map(|term| self.values[p][term.0]).fold(f64::MIN, f64::max);
        assert_eq!(born, pair.birth, "{pair:?}");
        let is_before = |value: f64| value <= last && pair.death.is_none_or(|death| value < death);
        assert!(!self.bounds(p, terms, prime, is_before), "{pair:?}");
        assert!(
            pair.death.is_none_or(|death| self.bounds(p, terms, prime, |value| value <= death)),
            "{pair:?}"
        );
    }

    /// The diagram is the plain one, and has the Betti numbers of `homology` at a threshold.
    pub fn check(&self, found: &Persistence, last: f64, threshold: f64) {
        let top = found.max_dimension();
        let diagram = found.diagram();
        let expected = self.diagram(top, found.modulus() as i64, last);
        (0..=top).for_each(|p| assert_eq!(diagram.intervals(p), expected[p], "dimension {p}"));
        let threshold = threshold.min(last);
        let part = self.complex.subcomplex(&self.cells(|value| value <= threshold)).unwrap().0;
        let options = HomologyOptions::new().modulo(found.modulus()).max_dimension(top);
        assert_eq!(diagram.betti_at(threshold), part.homology_with(&options).unwrap().betti());
    }
}
