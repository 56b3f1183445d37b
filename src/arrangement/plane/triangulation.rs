//! Constrained triangulations of implicit or plain points: valid by exact turns, and well shaped
//! by flips that are chosen in floating point.

use super::sweep::{Turn, WeightedEdge, sweep};
use crate::Result;
use crate::arrangement::rings::ends;
use crate::arrangement::terms::{ascending, simplify};
use crate::primitives::{TryCollect, arrays};

/// The most flips for each triangle. Some inputs would need quadratically many.
const FLIPS: usize = 24;

const FIXED: u32 = u32::MAX;

/// Counter-clockwise triangles, each with the winding number there.
pub(crate) type Wound = Vec<([u32; 3], i32)>;

/// How vertices look in a plane.
#[derive(Clone, Copy)]
pub(crate) struct Projection<'a> {
    pub turn: &'a Turn<'a>,
    /// It need not be exact.
    pub position: &'a dyn Fn(u32) -> [f64; 2],
}

impl Projection<'_> {
    /// The triangles of [`sweep`], flipped towards the constrained Delaunay triangulation.
    pub fn triangulate(
        self,
        count: usize,
        edges: &[WeightedEdge],
        outside: i32,
    ) -> Result<Option<Wound>> {
        let Some(mut triangles) = sweep(count, edges, outside, self.turn) else { return Ok(None) };
        if triangles.len() > 1 {
            self.flip(edges, &mut triangles)?;
        }
        Ok(Some(triangles))
    }

    /// Triangles on some `vertices`, given in lexicographic order, whose boundaries add up to the
    /// `arrows`, and that have even those arrows for edges that cancel. `None` if arrows cross.
    pub fn fill(self, vertices: &[u32], arrows: &[[u32; 2]]) -> Result<Option<Wound>> {
        let mut places: Vec<(u32, u32)> = vertices.iter().copied().zip(0..).try_vec()?;
        places.sort_unstable();
        let place = |vertex: u32| places[places.partition_point(|it| it.0 < vertex)].1;
        let proper = arrows.iter().filter(|arrow| arrow[0] != arrow[1]);
        let mut edges = proper.map(|arrow| ascending(arrow.map(place))).try_vec()?;
        edges.sort_unstable();
        edges.dedup_by(|later, first| {
            first.1 += if later.0 == first.0 { later.1 } else { 0 };
            later.0 == first.0
        });
        let vertex = |place: u32| vertices[place as usize];
        let local = Projection {
            turn: &|a, b, c| (self.turn)(vertex(a), vertex(b), vertex(c)),
            position: &|place| (self.position)(vertex(place)),
        };
        let Some(mut triangles) = local.triangulate(vertices.len(), &edges, 0)? else {
            return Ok(None);
        };
        for (corners, winding) in &mut triangles {
            let [a, b, c] = *corners;
            let sides = [[a, b], [b, c], [c, a]].map(ascending);
            edges.extend(sides.map(|(edge, sign)| (edge, -sign * *winding)));
            *corners = corners.map(vertex);
        }
        simplify(&mut edges);
        Ok(edges.is_empty().then_some(triangles))
    }

    /// Lawson's flips.
    fn flip(self, fixed: &[WeightedEdge], triangles: &mut Wound) -> Result<()> {
        let mut corners: Vec<[u32; 3]> = triangles.iter().map(|it| it.0).try_vec()?;
        let halves = 0..3 * corners.len() as u32;
        let key = |[low, high]: [u32; 2]| u64::from(low) << 32 | u64::from(high);
        let keyed = halves.clone().map(|half| (key(ascending(ends(&corners, half)).0), half));
        let mut keyed = keyed.try_vec()?;
        keyed.sort_unstable_by_key(|it| it.0);
        let mut twins = arrays::filled(FIXED, keyed.len())?;
        let mut fixed = fixed.iter().map(|it| key(it.0)).peekable();
        for ring in keyed.chunk_by(|a, b| a.0 == b.0) {
            let [(edge, half), (_, other)] = *ring else { continue };
            while fixed.next_if(|&it| it < edge).is_some() {}
            if fixed.peek() != Some(&edge) && ends(&corners, half) != ends(&corners, other) {
                twins[half as usize] = other;
                twins[other as usize] = half;
            }
        }
        let mut pending = arrays::with_capacity(twins.len())?;
        pending.extend(halves.filter(|&half| twins[half as usize] < half));
        let mut budget = FLIPS * corners.len();
        while let Some(half) = pending.pop().filter(|_| budget > 0) {
            let other = twins[half as usize];
            if other == FIXED {
                continue;
            }
            let round = |half: u32| {
                let after = |k: u32| (half - half % 3 + (half + k) % 3) as usize;
                [after(0), after(1), after(2)]
            };
            let [ab, bc, ca] = round(half);
            let [_, ad, db] = round(other);
            let tails = corners.as_flattened();
            let [a, b, c, d] = [tails[ab], tails[bc], tails[ca], tails[db]];
            if !self.gains_by_flip([a, b, c, d]) {
                continue;
            }
            budget -= 1;
            let [t, u] = [half, other].map(|half| half - half % 3);
            corners[t as usize / 3] = [c, a, d];
            corners[u as usize / 3] = [d, b, c];
            let outer = [ca, ad, db, bc].map(|half| twins[half]);
            let sides = [t, t + 1, u, u + 1];
            for (half, twin) in sides.into_iter().zip(outer).chain([(t + 2, u + 2)]) {
                twins[half as usize] = twin;
                if twin != FIXED {
                    twins[twin as usize] = half;
                }
            }
            pending.extend(sides);
        }
        triangles.iter_mut().zip(corners).for_each(|(triangle, new)| triangle.0 = new);
        Ok(())
    }

    /// Whether the triangles `a b c` and `b a d` clearly have more than half a turn at `c` and `d`
    /// together, and form a strictly convex quadrilateral.
    fn gains_by_flip(self, [a, b, c, d]: [u32; 4]) -> bool {
        let position = self.position;
        let (p, q, r, s) = (position(a), position(b), position(c), position(d));
        let angle = |apex: [f64; 2]| {
            let u = [p[0] - apex[0], p[1] - apex[1]];
            let v = [q[0] - apex[0], q[1] - apex[1]];
            ((u[0] * v[1] - u[1] * v[0]).abs(), u[0] * v[0] + u[1] * v[1])
        };
        let (sine, cosine) = angle(r);
        let (other_sine, other_cosine) = angle(s);
        let terms = [sine * other_cosine, cosine * other_sine];
        terms[0] + terms[1] < -1e-9 * (terms[0].abs() + terms[1].abs())
            && (self.turn)(c, a, d) > 0
            && (self.turn)(d, b, c) > 0
    }
}
