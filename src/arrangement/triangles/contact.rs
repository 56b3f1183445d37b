//! What two triangles have in common, decided from their corners alone.
//!
//! No point is constructed here. An end of an intersection is named by the edges and triangles
//! that make it.

use smallvec::SmallVec;

use super::split::Triangle;
use crate::Result;
use crate::arrangement::exact::{Point, side, surely_clockwise, turn};
use crate::arrangement::search::ShapeIndex;
use crate::arrangement::terms::ascending;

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

/// A segment in a triangle that another triangle leaves there. A point has equal ends.
pub(crate) struct Mark {
    pub triangle: u32,
    pub ends: [Site; 2],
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
        self.triangles[triangle as usize].corners.map(|v| self.at(v))
    }

    #[inline]
    pub fn plane(self, triangle: u32) -> [&'a Point; 3] {
        self.planes.map_or_else(|| self.corners(triangle), |planes| planes[triangle as usize])
    }

    /// The index of the triangles, each widened by `margin`.
    pub fn index(self, margin: f64) -> Result<ShapeIndex> {
        let corners = |t: u32| self.triangles[t as usize].corners.map(|v| (v, self.at(v).near));
        ShapeIndex::new(self.triangles.len(), &corners, margin)
    }

    pub fn construct(self, site: Site) -> Point {
        let ends = |edge: [u32; 2]| edge.map(|v| self.at(v));
        match site {
            Site::Corner(vertex) => self.at(vertex).clone(),
            Site::Piercing { edge, triangle } => Point::piercing(ends(edge), self.plane(triangle)),
            Site::Crossing { edges: [e, f], axis } => {
                Point::crossing(ends(e), ends(f), axis.into())
            }
        }
    }

    /// Pushes the marks that two different triangles leave on each other. Corners and whole edges
    /// of a triangle are not marked on it, so neighbours in a mesh leave none.
    pub fn mark(self, first: u32, second: u32, marks: &mut Vec<Mark>) {
        let t = &self.triangles[first as usize];
        let u = &self.triangles[second as usize];
        if !(t.rounded | u.rounded) && (self.edge_separates(t, u) || self.edge_separates(u, t)) {
            return;
        }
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
        let order = t_ends.map(|p| {
            u_ends.map(|q| {
                let edge = [p.below, p.above, q.below].map(|v| self.at(v));
                if p.site == q.site { 0 } else { side(edge, self.at(q.above)) }
            })
        });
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
        self.leave(first, &common, marks);
        self.leave(second, &common, marks);
    }

    /// Whether, seen along t's axis, some edge of t has every corner of u clearly outside it or
    /// at one of its ends. Then the two meet in shared corners at most. This settles nearly all
    /// pairs in a smooth mesh, and never asks whether neighbours are exactly coplanar.
    #[inline]
    fn edge_separates(self, t: &Triangle, u: &Triangle) -> bool {
        // Mirrored if need be, so that t turns counter-clockwise.
        let (i, j) = [(1, 2), (2, 0), (0, 1)][usize::from(t.axis)];
        let (i, j) = if t.turn > 0 { (i, j) } else { (j, i) };
        let flat = |v: u32| (v, [self.at(v).near[i], self.at(v).near[j]]);
        let [a, b, c] = t.corners;
        let [p, q, r] = u.corners;
        let a = flat(a);
        let b = flat(b);
        let c = flat(c);
        let p = flat(p);
        let q = flat(q);
        let r = flat(r);
        type Corner = (u32, [f64; 2]);
        let clear = |a: Corner, b: Corner, v: Corner| {
            (v.0 == a.0) | (v.0 == b.0) | surely_clockwise(a.1, b.1, v.1)
        };
        // No short cuts: the tests cost less than the mispredicted branches would.
        let all_clear = |a, b| clear(a, b, p) & clear(a, b, q) & clear(a, b, r);
        all_clear(a, b) | all_clear(b, c) | all_clear(c, a)
    }

    /// The side of t's plane for each corner of u, unless u meets it in shared corners at most.
    fn sides(self, u: &Triangle, t: u32) -> Option<[i8; 3]> {
        let plane = self.plane(t);
        let t = &self.triangles[t as usize];
        let mut free = 0;
        let sides = u.corners.map(|v| {
            if t.corners.contains(&v) {
                return 0;
            }
            free += 1;
            side(plane, self.at(v))
        });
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
            self.leave(target, &common, marks);
        }
    }

    /// Marks the segment between `sites`, which name at most two points, the first and the last.
    fn leave(self, triangle: u32, sites: &[Site], marks: &mut Vec<Mark>) {
        let corners = self.triangles[triangle as usize].corners.map(Site::Corner);
        if sites.iter().any(|site| !corners.contains(site)) {
            marks.push(Mark { triangle, ends: [sites[0], sites[sites.len() - 1]] });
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
