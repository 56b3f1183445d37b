//! What two triangles have in common, decided from their corners alone.
//!
//! No point is constructed here. An end of an intersection is named by the edges and triangles
//! that make it.

use std::ops::Range;

use smallvec::SmallVec;

use super::split::Triangle;
use crate::Result;
use crate::arrangement::exact::{Equation, Point, Sides, side, sure_turn, turn};
use crate::arrangement::search::ShapeIndex;
use crate::arrangement::terms::ascending;
use crate::primitives::{TryCollect, arrays, parallel};

/// A point, named by the input that defines it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Site {
    Corner(u32),
    /// Where an edge passes through the plane of a triangle.
    Piercing {
        edge: [u32; 2],
        triangle: u32,
    },
    /// Where two edges cross, in a plane that is not parallel to `axis`.
    Crossing {
        edges: [[u32; 2]; 2],
        axis: u8,
    },
}

impl Site {
    /// A number that is quick to sort. Sites with the same one are the same point.
    pub fn key(&self) -> u128 {
        let words = match *self {
            Self::Corner(vertex) => [vertex; 4],
            Self::Piercing { edge: [a, b], triangle } => [triangle, triangle, a, b],
            Self::Crossing { edges: [[a, b], [c, d]], .. } => [a, b, c, d],
        };
        words.iter().fold(0, |key, &word| key << 32 | u128::from(word))
    }
}

/// A segment in a triangle that another triangle leaves there. A point has equal ends.
pub(crate) struct Mark {
    pub triangle: u32,
    pub ends: [Site; 2],
    /// The other triangle, if the segment lies on the line where their planes meet.
    pub source: Option<u32>,
}

#[derive(Clone, Copy)]
pub(crate) struct Mesh<'a> {
    /// Distinct, so that corners with different numbers lie in different places.
    pub points: &'a [Point],
    pub triangles: &'a [Triangle],
    /// For each triangle, simpler points than its corners with the same plane and orientation.
    pub planes: Option<&'a [[&'a Point; 3]]>,
}

/// An end of a triangle's section by a plane: where the edge from `below` to `above` meets it.
#[derive(Clone, Copy)]
struct End {
    below: u32,
    above: u32,
    site: Site,
}

impl<'a> Mesh<'a> {
    #[inline]
    pub fn at(self, vertex: u32) -> &'a Point {
        &self.points[vertex as usize]
    }

    #[inline]
    pub fn corners(self, triangle: u32) -> [&'a Point; 3] {
        let [a, b, c] = self.triangles[triangle as usize].corners;
        [self.at(a), self.at(b), self.at(c)]
    }

    #[inline]
    pub fn plane(self, triangle: u32) -> [&'a Point; 3] {
        self.planes.map_or_else(|| self.corners(triangle), |planes| planes[triangle as usize])
    }

    /// The index of the triangles, each widened by `margin`.
    pub fn index(self, margin: f64) -> Result<ShapeIndex> {
        let corners = |t: u32| {
            let [a, b, c] = self.triangles[t as usize].corners;
            [(a, self.at(a).near), (b, self.at(b).near), (c, self.at(c).near)]
        };
        ShapeIndex::new(self.triangles.len(), &corners, margin)
    }

    /// The points of `site(0) … site(count − 1)`, in parallel. It is quicker if those in one triangle
    /// follow each other.
    pub fn construct(
        self,
        count: usize,
        site: &(dyn Fn(usize) -> Site + Sync),
    ) -> Result<Vec<Point>> {
        let part = |range: Range<usize>| self.points_of(range.map(site)).try_vec();
        arrays::concatenated(parallel::try_map(parallel::ranges(count, 1024 * count), part)?)
    }

    fn points_of(self, sites: impl Iterator<Item = Site>) -> impl Iterator<Item = Point> {
        let ends = move |[a, b]: [u32; 2]| [self.at(a), self.at(b)];
        let mut last: Option<(u32, Equation)> = None;
        sites.map(move |site| match site {
            Site::Corner(vertex) => self.at(vertex).clone(),
            Site::Piercing { edge, triangle } => {
                let (_, plane) = match &mut last {
                    Some(known) if known.0 == triangle => known,
                    other => other.insert((triangle, Equation::of(self.plane(triangle)))),
                };
                Point::piercing(ends(edge), plane)
            }
            Site::Crossing { edges: [e, f], axis } => {
                Point::crossing(ends(e), ends(f), axis.into())
            }
        })
    }

    /// Pushes the marks that two different triangles leave on each other. Corners and whole edges
    /// of a triangle are not marked on it, so neighbours in a mesh leave none.
    #[inline]
    pub fn mark(self, first: u32, second: u32, marks: &mut Vec<Mark>) {
        let t = &self.triangles[first as usize];
        let u = &self.triangles[second as usize];
        if !(t.rounded | u.rounded) {
            for [t, u] in [[t, u], [u, t]] {
                if self.edge_separates(t, u) {
                    return;
                }
            }
        }
        self.mark_by_planes(first, second, marks);
    }

    #[inline(never)]
    fn mark_by_planes(self, first: u32, second: u32, marks: &mut Vec<Mark>) {
        let t = &self.triangles[first as usize];
        let u = &self.triangles[second as usize];
        let Some(u_sides) = self.sides(u, first) else { return };
        if u_sides == [0; 3] {
            self.clip(second, first, marks);
            return self.clip(first, second, marks);
        }
        let Some(t_sides) = self.sides(t, second) else { return };

        // Both sections lie on the line where the planes meet. `order[i][j]` says whether end j of
        // u's comes after end i of t's.
        let t_ends = section(t, t_sides, second);
        let u_ends = section(u, u_sides, first);
        let mut order = [[0; 2]; 2];
        for (row, p) in order.iter_mut().zip(&t_ends) {
            for (order, q) in row.iter_mut().zip(&u_ends).filter(|it| p.site != it.1.site) {
                let edge = [self.at(p.below), self.at(p.above), self.at(q.below)];
                *order = side(edge, self.at(q.above));
            }
        }
        let mut common = SmallVec::<[Site; 4]>::new();
        for i in 0..2 {
            if order[i][0] * order[i][1] <= 0 {
                // Of two names for one point, a corner is the cheaper.
                let equal = (0..2).filter(|&j| order[i][j] == 0).map(|j| u_ends[j].site);
                common.push(equal.fold(t_ends[i].site, Site::min));
            }
            if order[0][i] * order[1][i] < 0 {
                common.push(u_ends[i].site);
            }
        }
        self.leave(first, Some(second), &common, marks);
        self.leave(second, Some(first), &common, marks);
    }

    /// Whether, seen along t's axis, the line of some edge clearly parts t from u, but for shared
    /// corners. Then the two meet in those at most. This settles nearly all pairs in a smooth mesh,
    /// and never asks whether neighbours are exactly coplanar.
    ///
    /// There are no short cuts: the tests cost less than the mispredicted branches would.
    #[inline]
    fn edge_separates(self, t: &Triangle, u: &Triangle) -> bool {
        // Mirrored if need be, so that t turns counter-clockwise.
        const VIEWS: [[usize; 2]; 6] = [[2, 1], [1, 2], [0, 2], [2, 0], [1, 0], [0, 1]];
        let [i, j] = VIEWS[2 * usize::from(t.axis) + usize::from(t.turn > 0)];
        let flat = |v: u32| [self.at(v).near[i], self.at(v).near[j]];
        let offset = |from: [f64; 2], to: [f64; 2]| [to[0] - from[0], to[1] - from[1]];
        let [a, b, c] = t.corners;
        let [p, q, r] = u.corners;
        let row = |v: u32| u32::from(v == p) | u32::from(v == q) << 1 | u32::from(v == r) << 2;
        let shared = row(a) | row(b) << 4 | row(c) << 8;
        if shared == 0 {
            let (a, b, c, p, q, r) = (flat(a), flat(b), flat(c), flat(p), flat(q), flat(r));
            let parts = |tail, head| {
                let is_right = |v| sure_turn(offset(tail, head), offset(tail, v))[1];
                is_right(p) & is_right(q) & is_right(r)
            };
            return parts(a, b) | parts(b, c) | parts(c, a);
        }

        // Seen from a shared corner, t is the wedge from b to c, and u that between q and r.
        let first = shared.trailing_zeros() as usize;
        const NEXT: [usize; 5] = [0, 1, 2, 0, 1];
        let corner = |of: &Triangle, k: usize| of.corners[NEXT[k]];
        let [k, l] = [first / 4, first % 4];
        let (hub, b, c) = (corner(t, k), corner(t, k + 1), corner(t, k + 2));
        let (q, r) = (corner(u, l + 1), corner(u, l + 2));
        let spoke = |v: u32| offset(flat(hub), flat(v));
        let [q_after_b, q_before_b] = sure_turn(spoke(b), spoke(q));
        let [_, r_before_b] = sure_turn(spoke(b), spoke(r));
        let [q_after_c, _] = sure_turn(spoke(c), spoke(q));
        let [r_after_c, r_before_c] = sure_turn(spoke(c), spoke(r));
        let [r_after_q, _] = sure_turn(spoke(q), spoke(r));
        (q_before_b | (q == b)) & (r_before_b | (r == b))
            | (q_after_c | (q == c)) & (r_after_c | (r == c))
            | r_after_q & (q_after_b & q_after_c | r_before_b & r_before_c)
    }

    /// The side of t's plane for each corner of u, unless u meets it in shared corners at most.
    #[inline]
    fn sides(self, u: &Triangle, t: u32) -> Option<[i8; 3]> {
        let plane = Sides::of(self.plane(t));
        let [a, b, c] = self.triangles[t as usize].corners;
        let mut free = 0;
        let mut sides = [0; 3];
        for (side, v) in sides.iter_mut().zip(u.corners) {
            if (v != a) & (v != b) & (v != c) {
                free += 1;
                *side = plane.at(self.at(v));
            }
        }
        (sides.iter().sum::<i8>().abs() != free).then_some(sides)
    }

    /// Marks on one triangle the parts of a coplanar one's edges that lie in it.
    fn clip(self, source: u32, target: u32, marks: &mut Vec<Mark>) {
        let u = &self.triangles[source as usize];
        let t = &self.triangles[target as usize];
        let turn = |[a, b]: [u32; 2], v: u32| {
            if v == a || v == b {
                return 0;
            }
            t.turn * turn(self.at(a), self.at(b), self.at(v), t.axis.into())
        };
        let borders = t.edges();
        let inward = u.corners.map(|v| borders.map(|border| turn(border, v)));
        for (i, edge) in u.edges().into_iter().enumerate() {
            let inward = [inward[i], inward[(i + 1) % 3]];
            if (0..3).any(|k| inward[0][k] < 0 && inward[1][k] < 0) {
                continue;
            }
            let inside = (0..2).filter(|&end| !inward[end].contains(&-1));
            let mut common: SmallVec<[Site; 4]> =
                inside.map(|end| Site::Corner(edge[end])).collect();
            let edge = ascending(edge).0;
            let across = t.corners.map(|v| turn(edge, v));
            for (k, corner) in t.corners.into_iter().enumerate() {
                if across[k] == 0 && edge[0] < corner && corner < edge[1] {
                    common.push(Site::Corner(corner));
                }
                if across[k] * across[(k + 1) % 3] < 0 && inward[0][k] * inward[1][k] < 0 {
                    let border = ascending(borders[k]).0;
                    let edges = [edge.min(border), edge.max(border)];
                    common.push(Site::Crossing { edges, axis: t.axis });
                }
            }
            self.leave(target, None, &common, marks);
        }
    }

    /// Marks the segment between `sites`, which name at most two points, the first and the last.
    fn leave(self, triangle: u32, source: Option<u32>, sites: &[Site], marks: &mut Vec<Mark>) {
        let corners = &self.triangles[triangle as usize].corners;
        if sites.iter().any(|site| !matches!(site, Site::Corner(it) if corners.contains(it))) {
            marks.push(Mark { triangle, ends: [sites[0], sites[sites.len() - 1]], source });
        }
    }
}

/// The ends of the section of `t` by the plane of another triangle, which it meets but does not
/// lie in. They are equal if it only touches with a corner.
fn section(t: &Triangle, sides: [i8; 3], triangle: u32) -> [End; 2] {
    let mut ends = SmallVec::<[End; 2]>::new();
    let mut push = |i: usize, j: usize, site| {
        let (below, above) = if sides[i] < sides[j] { (i, j) } else { (j, i) };
        ends.push(End { below: t.corners[below], above: t.corners[above], site });
    };
    for (i, j, k) in [(0, 1, 2), (1, 2, 0), (2, 0, 1)] {
        if sides[i] == 0 {
            push(i, if sides[j] == 0 { k } else { j }, Site::Corner(t.corners[i]));
        } else if sides[i] == -sides[j] {
            let edge = ascending([t.corners[i], t.corners[j]]).0;
            push(i, j, Site::Piercing { edge, triangle });
        }
    }
    [ends[0], ends[ends.len() - 1]]
}
