//! Masks, accumulators, replacement and assignment, in every combination.

use fastrand::Rng;
use topoblas::grb::{self, Array, BinaryOp, Semiring, Update};

use crate::dense::{Dense, seeded, sides, union};

#[derive(Clone, Copy)]
struct Way {
    masked: bool,
    structural: bool,
    complemented: bool,
    accumulated: bool,
    replaced: bool,
}

impl Way {
    fn all() -> impl Iterator<Item = Self> {
        (0..32).map(|bits| [1, 2, 4, 8, 16].map(|bit| bits & bit != 0)).map(|[a, b, c, d, e]| {
            Self { masked: a, structural: b, complemented: c, accumulated: d, replaced: e }
        })
    }

    fn start<'a, const RANK: usize>(
        self,
        c: &'a mut Array<i64, RANK>,
        mask: &'a Array<i64, RANK>,
    ) -> Update<'a, i64, RANK> {
        let mut update = c.update();
        if self.masked {
            let mask = if self.structural { mask.structure() } else { mask.valued() };
            update = update.mask(if self.complemented { !mask } else { mask });
        }
        if self.accumulated {
            update = update.accumulate(BinaryOp::MINUS);
        }
        if self.replaced { update.replace() } else { update }
    }

    /// `new` gives the new entry of a place, or nothing for a place outside the region written.
    fn expect(
        self,
        c: &Dense<i64>,
        mask: &Dense<i64>,
        new: impl Fn(usize, usize) -> Option<Option<i64>>,
    ) -> Dense<i64> {
        Dense::new(c.rows, c.columns, |i, j| {
            let marked = mask.at(i, j).is_some_and(|x| self.structural || x != 0);
            match new(i, j) {
                _ if self.masked && marked == self.complemented => {
                    c.at(i, j).filter(|_| !self.replaced)
                }
                None => c.at(i, j),
                Some(new) if self.accumulated => union(c.at(i, j), new, |x, y| x - y),
                Some(new) => new,
            }
        })
    }
}

#[test]
fn expressions_pass_through_mask_and_accumulator() {
    seeded(|rng| {
        let [m, k, n] = sides(rng);
        let [a, b, c, mask] =
            [(m, k), (k, n), (m, n), (m, n)].map(|(m, n)| Dense::random(rng, m, n));
        let [u, w, marks] = [k, m, m].map(|len| Dense::random(rng, len, 1));
        let (ab, au) =
            (a.product(&b, |x, y| x + y, |x, y| x * y), a.product(&u, |x, y| x + y, |x, y| x * y));
        let (ga, gb, bt, gab, gmask) =
            (a.matrix(), b.matrix(), b.t().matrix(), ab.matrix(), mask.matrix());
        for way in Way::all() {
            let expected = way.expect(&c, &mask, |i, j| Some(ab.at(i, j)));
            let expressions = [
                grb::mxm(Semiring::PLUS_TIMES, &ga, &gb),
                grb::mxm(Semiring::PLUS_TIMES, &ga, bt.t()),
                grb::ewise_add(BinaryOp::MAX, &gab, &gab),
                grb::ewise_multiply(BinaryOp::MIN, &gab, &gab),
                grb::extract(&gab, .., ..),
                grb::transpose(gab.t()),
                grb::copy(&gab),
            ];
            for expression in expressions {
                let mut found = c.matrix();
                way.start(&mut found, &gmask).set(expression).unwrap();
                expected.assert_matrix(&found);
            }
            let mut found = w.vector();
            way.start(&mut found, &marks.vector())
                .set(grb::mxv(Semiring::PLUS_TIMES, &ga, &u.vector()))
                .unwrap();
            way.expect(&w, &marks, |i, _| Some(au.at(i, 0))).assert_vector(&found);
        }
        let outside =
            grb::mxm(Semiring::PLUS_TIMES, &ga, &gb).evaluate_within(!gmask.structure()).unwrap();
        Dense::new(m, n, |i, j| ab.at(i, j).filter(|_| mask.at(i, j).is_none()))
            .assert_matrix(&outside);
    });
}

/// Indices below `side`, in any order and with repeats.
fn some(rng: &mut Rng, side: usize) -> Vec<usize> {
    (0..rng.usize(..=side)).map(|_| rng.usize(..side)).collect()
}

#[test]
fn assignments_pass_through_mask_and_accumulator() {
    let last = |list: &[usize], index| list.iter().rposition(|&listed| listed == index);
    seeded(|rng| {
        let [m, n] = sides(rng);
        let (rows, columns) = (some(rng, m), some(rng, n));
        let [c, mask, a] =
            [(m, n), (m, n), (rows.len(), columns.len())].map(|(m, n)| Dense::random(rng, m, n));
        let [w, marks, u] = [m, m, rows.len()].map(|len| Dense::random(rng, len, 1));
        let (gmask, gmarks) = (mask.matrix(), marks.vector());
        for way in Way::all() {
            let mut found = c.matrix();
            way.start(&mut found, &gmask).assign(&rows, &columns, a.t().matrix().t()).unwrap();
            way.expect(&c, &mask, |i, j| Some(a.at(last(&rows, i)?, last(&columns, j)?)))
                .assert_matrix(&found);

            let mut found = c.matrix();
            way.start(&mut found, &gmask).fill(&rows, n / 2..n, 7).unwrap();
            way.expect(&c, &mask, |i, j| (rows.contains(&i) && j >= n / 2).then_some(Some(7)))
                .assert_matrix(&found);

            let mut found = w.vector();
            way.start(&mut found, &gmarks).assign(&rows, &u.vector()).unwrap();
            way.expect(&w, &marks, |i, _| Some(u.at(last(&rows, i)?, 0))).assert_vector(&found);

            let mut found = w.vector();
            way.start(&mut found, &gmarks).fill(.., 7).unwrap();
            way.expect(&w, &marks, |_, _| Some(Some(7))).assert_vector(&found);
        }
    });
}
