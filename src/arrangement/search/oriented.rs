//! A tree of oriented boxes, which hug long thin shapes whatever their direction.
//!
//! No box can part the shapes of a fan, since all hold its hub. So each fan has a subtree of its
//! own, in which two nodes are apart if the directions that they span from the hub are.

use std::ops::Range;

use rayon::prelude::*;

use super::boxes::Bounds;
use crate::Result;
use crate::arrangement::exact::{Vector, cross, difference, dot};
use crate::primitives::{TryCollect, TryGrow, arrays};
use crate::progress::Progress;

/// The number and the rounded position of each corner of a shape.
pub(crate) type Corners = [(u32, Vector<f64>); 3];

/// The most shapes in a leaf.
const LEAF: usize = 4;

/// The most shapes under a node that one thread deals with alone.
const TASK: usize = 512;

/// A vertex in more shapes than this is the hub of a fan.
const FAN: u32 = 32;

const NO_HUB: u32 = u32::MAX;

/// Far more than the relative error of any projection here.
const SLACK: f64 = 1e-13;

const UPRIGHT: [Vector<f64>; 3] = [[1., 0., 0.], [0., 1., 0.], [0., 0., 1.]];

struct Shape {
    /// The hub, if there is one, comes first.
    corners: [Vector<f64>; 3],
    hub: u32,
    number: u32,
}

impl Shape {
    fn middle(&self) -> Vector<f64> {
        [0, 1, 2].map(|i| self.corners.iter().map(|corner| corner[i] / 3.0).sum())
    }

    /// A box round the unit vectors from the hub into the shape.
    fn directions(&self) -> Bounds {
        let [hub, a, b] = self.corners;
        let size = Bounds::round(self.corners).size();
        let spokes = [a, b].map(|end| difference(&end, &hub));
        let [Some(u), Some(v)] = spokes.map(unit) else {
            return Bounds { low: [-2.0; 3], high: [2.0; 3] };
        };
        let shortest = dot(&spokes[0], &u).min(dot(&spokes[1], &v));
        let chord = difference(&u, &v);
        // The arc bulges from its chord c by at most |c|²/4.
        Bounds::round([u, v]).widened(dot(&chord, &chord) / 4.0 + SLACK * size / shortest)
    }
}

fn unit(vector: Vector<f64>) -> Option<Vector<f64>> {
    let square = dot(&vector, &vector);
    (1e-290..1e290).contains(&square).then(|| vector.map(|x| x / square.sqrt()))
}

struct OrientedBox {
    axes: [Vector<f64>; 3],
    /// Along the axes, as is `half`.
    centre: Vector<f64>,
    half: Vector<f64>,
}

impl OrientedBox {
    fn new(axes: [Vector<f64>; 3], along: Bounds) -> Self {
        let slack = SLACK * along.size() + f64::MIN_POSITIVE;
        let centre = [0, 1, 2].map(|i| along.middle(i));
        let half = [0, 1, 2].map(|i| 0.5 * along.high[i] - 0.5 * along.low[i] + slack);
        Self { axes, centre, half }
    }

    /// A box along the longest edge of the middle shape.
    fn round(shapes: &[Shape], margin: f64) -> Self {
        let [a, b, c] = shapes[shapes.len() / 2].corners;
        let edges = [difference(&b, &a), difference(&c, &b), difference(&a, &c)];
        let longer = |u: &Vector<f64>, v: &Vector<f64>| dot(u, u).total_cmp(&dot(v, v));
        let frame = || {
            let along = unit(edges.into_iter().max_by(longer)?)?;
            // Segments have no plane of their own, and take that of their neighbours.
            let others = [a, b, c].into_iter().chain(shapes[0].corners);
            let normals = others.map(|other| cross(&along, &difference(&other, &a)));
            let upright = UPRIGHT.map(|axis| cross(&along, &axis));
            let normal = unit(normals.max_by(longer)?);
            let normal = normal.filter(|normal| dot(normal, &along).abs() < 0.1);
            let normal = normal.or_else(|| unit(upright.into_iter().max_by(longer)?))?;
            let across = unit(cross(&normal, &along))?;
            Some([along, across, cross(&along, &across)])
        };
        let axes = frame().unwrap_or(UPRIGHT);
        let corners = shapes.iter().flat_map(|shape| &shape.corners);
        let along = Bounds::round(corners.map(|corner| axes.map(|axis| dot(&axis, corner))));
        Self::new(axes, along.widened(2.0 * margin))
    }

    /// Whether one of the fifteen axes of the separating axis theorem surely parts the two.
    fn is_apart(&self, other: &Self) -> bool {
        let turn = self.axes.map(|u| other.axes.map(|v| dot(&u, &v)));
        let reach = turn.map(|row| row.map(|x| x.abs() + SLACK));
        let offset = [0, 1, 2].map(|i| dot(&turn[i], &other.centre) - self.centre[i]);
        let own = |i: usize| offset[i].abs() > self.half[i] + dot(&reach[i], &other.half);
        let others = |j: usize| {
            let gap = dot(&offset, &turn.map(|row| row[j])).abs();
            gap > other.half[j] + dot(&self.half, &reach.map(|row| row[j]))
        };
        let mixed = |i: usize, j: usize| {
            let [p, q] = [(i + 1) % 3, (i + 2) % 3];
            let [r, s] = [(j + 1) % 3, (j + 2) % 3];
            let own = self.half[p] * reach[q][j] + self.half[q] * reach[p][j];
            let others = other.half[r] * reach[i][s] + other.half[s] * reach[i][r];
            (offset[q] * turn[p][j] - offset[p] * turn[q][j]).abs() > own + others
        };
        (0..3).any(own) || (0..3).any(others) || (0..3).any(|i| (0..3).any(|j| mixed(i, j)))
    }
}

struct Node {
    hull: OrientedBox,
    /// The hub of all its shapes, if they have one, and their directions from it.
    hub: u32,
    directions: Bounds,
    shapes: Range<usize>,
    children: Option<[usize; 2]>,
}

impl Node {
    fn is_apart(&self, other: &Self) -> bool {
        if self.hub == other.hub && self.hub != NO_HUB {
            return !self.directions.overlaps(&other.directions);
        }
        self.hull.is_apart(&other.hull)
    }
}

pub(crate) struct OrientedTree {
    /// The root is the last.
    nodes: Vec<Node>,
    shapes: Vec<Shape>,
}

impl OrientedTree {
    /// The tree of one or more shapes, in O(n log n).
    pub fn new(count: usize, corners: &dyn Fn(u32) -> Corners, margin: f64) -> Result<Self> {
        let all = (0..count as u32).map(corners);
        let last = all.clone().flatten().map(|corner| corner.0).max().unwrap_or(0);
        let mut degrees = arrays::zeroed::<u32>(last as usize + 1)?;
        all.clone().flatten().for_each(|corner| degrees[corner.0 as usize] += 1);
        let shape = |(mut corners, number): (Corners, u32)| {
            corners.sort_by_key(|corner| std::cmp::Reverse(degrees[corner.0 as usize]));
            let first = corners[0].0;
            if corners[1].0 == first {
                corners[1] = corners[2];
            }
            let is_hub = degrees[first as usize] > FAN && corners[1].0 != first;
            let hub = if is_hub { first } else { NO_HUB };
            Shape { corners: corners.map(|corner| corner.1), hub, number }
        };
        let mut shapes = all.zip(0..).map(shape).try_vec()?;
        shapes.sort_unstable_by_key(|shape| (shape.hub, shape.number));
        let mut tree = Self { nodes: Vec::new(), shapes };
        tree.build(0..count, margin)?;
        Ok(tree)
    }

    fn build(&mut self, range: Range<usize>, margin: f64) -> Result<usize> {
        let shapes = &mut self.shapes[range.clone()];
        let is_uniform = shapes[0].hub == shapes[shapes.len() - 1].hub;
        let hub = if is_uniform { shapes[0].hub } else { NO_HUB };
        let mut half = shapes.len() / 2;
        if !is_uniform {
            let middle = shapes[half].hub;
            let start = shapes.partition_point(|shape| shape.hub < middle);
            let end = shapes.partition_point(|shape| shape.hub <= middle);
            half = if start >= shapes.len() - end { start } else { end };
        } else if shapes.len() > LEAF {
            let axis = Bounds::round(shapes.iter().map(Shape::middle)).longest_axis();
            shapes
                .select_nth_unstable_by(half, |a, b| a.middle()[axis].total_cmp(&b.middle()[axis]));
        }
        let hull = OrientedBox::round(shapes, margin);
        let mut children = None;
        let directions = if is_uniform && shapes.len() <= LEAF {
            shapes.iter().map(Shape::directions).fold(Bounds::EMPTY, Bounds::union)
        } else {
            let left = self.build(range.start..range.start + half, margin)?;
            let right = self.build(range.start + half..range.end, margin)?;
            children = Some([left, right]);
            self.nodes[left].directions.union(self.nodes[right].directions)
        };
        self.nodes.try_push(Node { hull, hub, directions, shapes: range, children })?;
        Ok(self.nodes.len() - 1)
    }

    pub fn search(&self, query: &Bounds, visit: &mut dyn FnMut(u32)) {
        let query = OrientedBox::new(UPRIGHT, *query);
        let mut pending = vec![self.nodes.len() - 1];
        while let Some(node) = pending.pop() {
            let node = &self.nodes[node];
            match node.children {
                _ if query.is_apart(&node.hull) => {}
                Some(children) => pending.extend(children),
                None => self.shapes[node.shapes.clone()].iter().for_each(|it| visit(it.number)),
            }
        }
    }

    pub fn pairs<T: Send>(
        &self,
        progress: Option<&Progress>,
        visit: &(dyn Fn(u32, u32, &mut Vec<T>) + Sync),
    ) -> Result<Vec<T>> {
        let root = self.nodes.len() - 1;
        let mut tasks = Vec::new();
        self.descend([root; 2], TASK, &mut |pair| tasks.push(pair));
        let run = |(done, &pair): (usize, &[usize; 2])| {
            let mut found = Vec::new();
            let mut of_leaves = Vec::new();
            let mut stored = Ok(());
            self.descend(pair, 0, &mut |[a, b]| {
                let others = &self.nodes[b].shapes;
                for i in self.nodes[a].shapes.clone() {
                    for j in if a == b { i + 1 } else { others.start }..others.end {
                        visit(self.shapes[i].number, self.shapes[j].number, &mut of_leaves);
                    }
                }
                if stored.is_ok() {
                    stored = found.try_extend(of_leaves.drain(..));
                }
            });
            stored?;
            if let Some(progress) = progress {
                progress.report("finding intersections", done, tasks.len())?;
            }
            Ok(found)
        };
        arrays::concatenated(tasks.par_iter().enumerate().map(run).collect::<Result<_>>()?)
    }

    /// Visits the pairs under two nodes that are not apart, and are leaves or at most of `size`.
    fn descend(&self, [a, b]: [usize; 2], size: usize, visit: &mut dyn FnMut([usize; 2])) {
        if a != b && self.nodes[a].is_apart(&self.nodes[b]) {
            return;
        }
        let weight = |node: usize| self.nodes[node].children.map(|_| self.nodes[node].shapes.len());
        let [large, small] = if weight(a) < weight(b) { [b, a] } else { [a, b] };
        let children = self.nodes[large].children.filter(|_| weight(large) > Some(size));
        match children {
            None => visit([a, b]),
            Some([left, right]) if a == b => {
                for pair in [[left, left], [left, right], [right, right]] {
                    self.descend(pair, size, visit);
                }
            }
            Some(children) => {
                for child in children {
                    self.descend([child, small], size, visit);
                }
            }
        }
    }
}
