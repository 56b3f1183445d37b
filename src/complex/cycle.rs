//! Signs that make the facets of one cell a cycle.
//!
//! Facets meet in ridges, which are cells two dimensions down. Where a ridge lies in exactly two
//! facets, their signs must cancel on it, and that ties the facets into shells.

/// Ridge `ridge` lies in facet `facet`, counted within the cell, with this sign.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Incidence {
    pub ridge: u64,
    pub facet: u32,
    pub sign: i8,
}

/// The shells of one cell. It is reused from cell to cell, so that none allocates.
#[derive(Default)]
pub(super) struct Shells {
    /// The least facet in the shell of each facet.
    pub root: Vec<u32>,
    /// The sign of each facet, when that least one is positive.
    pub sign: Vec<i8>,
}

impl Shells {
    /// Ties `facets` facets together, and sorts `incidences` by ridge. False if a shell is one-sided.
    pub fn tie(&mut self, incidences: &mut [Incidence], facets: usize) -> bool {
        incidences.sort_unstable();
        self.root.clear();
        self.root.extend(0..facets as u32);
        self.sign.clear();
        self.sign.resize(facets, 1);
        let mut two_sided = true;
        for ridge in by_ridge(incidences) {
            let [a, b] = ridge else { continue };
            let ((x, s), (y, t)) = (self.find(a.facet), self.find(b.facet));
            let relative = -s * t * a.sign * b.sign;
            if x == y {
                two_sided &= relative == 1;
            } else {
                (self.root[x.max(y) as usize], self.sign[x.max(y) as usize]) = (x.min(y), relative);
            }
        }
        // A parent comes before its child, so one pass takes every facet to its root.
        for facet in 0..facets {
            let parent = self.root[facet] as usize;
            self.root[facet] = self.root[parent];
            self.sign[facet] *= self.sign[parent];
        }
        two_sided
    }

    /// The root of a facet and its sign relative to it, halving the path.
    fn find(&mut self, facet: u32) -> (u32, i8) {
        let (mut at, mut sign) = (facet as usize, 1);
        while self.root[at] as usize != at {
            let parent = self.root[at] as usize;
            self.sign[at] *= self.sign[parent];
            self.root[at] = self.root[parent];
            sign *= self.sign[at];
            at = self.root[at] as usize;
        }
        (at as u32, sign)
    }
}

/// The incidences of each ridge, from a sorted list.
pub(super) fn by_ridge(incidences: &[Incidence]) -> impl Iterator<Item = &[Incidence]> {
    incidences.chunk_by(|a, b| a.ridge == b.ridge)
}

/// Whether the facets, with these signs, cancel on every ridge of a sorted list.
pub(super) fn closes(incidences: &[Incidence], sign: impl Fn(usize) -> i8) -> bool {
    by_ridge(incidences).all(|ridge| {
        ridge.iter().map(|at| i64::from(at.sign * sign(at.facet as usize))).sum::<i64>() == 0
    })
}
