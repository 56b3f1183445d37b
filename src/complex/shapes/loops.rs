//! A 1-cycle, given as directed edges, split into closed loops of vertices.

use smallvec::SmallVec;

use crate::Points;

/// Directed edges, each `[from, to]`. Those of an everyday face need no allocation.
pub(crate) type Arrows = SmallVec<[[usize; 2]; 8]>;

/// The closed loops of vertices that bound a face. No loop passes a vertex twice.
#[derive(Clone, Debug, Default)]
pub(crate) struct Loops {
    vertices: SmallVec<[usize; 8]>,
    ends: SmallVec<[usize; 2]>,
}

impl Loops {
    /// A single loop.
    pub fn polygon(vertices: &[usize]) -> Self {
        Self {
            vertices: SmallVec::from_slice(vertices),
            ends: SmallVec::from_slice(&[vertices.len()]),
        }
    }

    /// Chains `arrows` into loops, a lone one starting at its least vertex, or gives `None` if they do not close. Cost O(n log n).
    pub fn chain(arrows: &mut [[usize; 2]]) -> Option<Self> {
        arrows.sort_unstable();
        if let &mut [[a, after_a], [b, after_b], [c, after_c]] = arrows
            && a < b
            && b < c
            && ([after_a, after_b, after_c] == [b, c, a]
                || [after_a, after_b, after_c] == [c, a, b])
        {
            return Some(Self::polygon(&if after_a == b { [a, b, c] } else { [a, c, b] }));
        }
        let mut loops = Self::default();
        // Both are kept at the first arrow out of a vertex: how many of its arrows were taken,
        // and its position on the path, from 1.
        let mut state = SmallVec::<[(usize, usize); 8]>::from_elem((0, 0), arrows.len());
        let mut path = SmallVec::<[usize; 8]>::new();
        let first_from = |vertex: usize| {
            let first = arrows.partition_point(|arrow| arrow[0] < vertex);
            (arrows.get(first)?[0] == vertex).then_some(first)
        };
        for start in (0..arrows.len()).filter(|&i| i == 0 || arrows[i - 1][0] != arrows[i][0]) {
            path.push(start);
            state[start].1 = 1;
            while let Some(&here) = path.last() {
                let Some(arrow) =
                    arrows.get(here + state[here].0).filter(|arrow| arrow[0] == arrows[here][0])
                else {
                    if path.len() > 1 {
                        return None;
                    }
                    state[here].1 = 0;
                    path.clear();
                    break;
                };
                state[here].0 += 1;
                let next = first_from(arrow[1])?;
                let position = state[next].1;
                if position == 0 {
                    path.push(next);
                    state[next].1 = path.len();
                } else {
                    loops
                        .vertices
                        .extend(path[position - 1..].iter().map(|&first| arrows[first][0]));
                    loops.ends.push(loops.vertices.len());
                    path.drain(position..).for_each(|first| state[first].1 = 0);
                }
            }
        }
        Some(loops)
    }

    /// The number of loops.
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// The vertices of each loop, in order.
    pub fn iter(&self) -> impl Iterator<Item = &[usize]> + Clone {
        (0..self.len())
            .map(|i| &self.vertices[if i == 0 { 0 } else { self.ends[i - 1] }..self.ends[i]])
    }

    /// The vertices of all loops, one loop after another.
    pub fn vertices(&self) -> &[usize] {
        &self.vertices
    }

    /// The loop, if there is exactly one.
    pub fn single(&self) -> Option<&[usize]> {
        (self.len() == 1).then_some(&self.vertices)
    }

    /// The directed edges of all loops.
    pub fn arrows(&self) -> impl Iterator<Item = [usize; 2]> {
        self.iter().flat_map(arrows_of)
    }

    /// Turns every loop round, keeping its first vertex.
    pub fn reverse(&mut self) {
        let mut start = 0;
        for &end in &self.ends {
            self.vertices[start + 1..end].reverse();
            start = end;
        }
    }

    /// Puts the loops in order of falling area, so the outer one is first. Without points, longer loops come first.
    pub fn outer_first(self, points: Option<&Points>) -> Self {
        if self.len() < 2 {
            return self;
        }
        let view = points
            .filter(|points| points.dimension() >= 2)
            .map(|points| View::of(self.iter(), points));
        let size =
            |ring: &[usize]| view.as_ref().map_or(ring.len() as f64, |view| view.area(ring).abs());
        let mut rings: Vec<_> = self.iter().map(|ring| (size(ring), ring)).collect();
        rings.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut sorted = Self::default();
        for (_, ring) in rings {
            sorted.vertices.extend_from_slice(ring);
            sorted.ends.push(sorted.vertices.len());
        }
        sorted
    }
}

/// The directed edges of one loop.
pub(crate) fn arrows_of(ring: &[usize]) -> impl Iterator<Item = [usize; 2]> {
    (0..ring.len()).map(|i| [ring[i], ring[if i + 1 == ring.len() { 0 } else { i + 1 }]])
}

/// What is left of `arrows` when each is cancelled against its opposite: their sum as a 1-chain.
pub(crate) fn cancel(mut arrows: Vec<[usize; 2]>) -> Vec<[usize; 2]> {
    let edge = |&[a, b]: &[usize; 2]| [a.min(b), a.max(b)];
    arrows.sort_unstable_by_key(edge);
    let mut left = Vec::new();
    for run in arrows.chunk_by(|a, b| edge(a) == edge(b)) {
        let [low, high] = edge(&run[0]);
        let sum: isize = run.iter().map(|&[a, b]| b.cmp(&a) as isize).sum();
        left.extend(std::iter::repeat_n(
            if sum > 0 { [low, high] } else { [high, low] },
            sum.unsigned_abs(),
        ));
    }
    left
}

/// Each pair of coordinate axes.
fn planes(points: &Points) -> impl Iterator<Item = [usize; 2]> {
    (0..points.dimension()).flat_map(|y| (0..y).map(move |x| [x, y]))
}

/// A face seen along all coordinate axes but two, at a scale where products of coordinates neither
/// overflow nor vanish. Both steps are exact, so collinear points stay so.
pub(crate) struct View<'a> {
    points: &'a Points,
    axes: [usize; 2],
    /// A power of two that brings the largest coordinate near 1.
    scale: f64,
}

impl<'a> View<'a> {
    /// The view in which `rings` enclose the most area, and run counter-clockwise. The points must
    /// have two coordinates or more.
    pub fn of<'b>(rings: impl Iterator<Item = &'b [usize]> + Clone, points: &'a Points) -> Self {
        let largest = rings
            .clone()
            .flatten()
            .flat_map(|&vertex| &points[vertex])
            .fold(0.0, |largest, x| x.abs().max(largest));
        let scale = f64::from_bits((2046 - (largest.to_bits() >> 52).clamp(1, 2045)) << 52);
        let mut best = [0, 1];
        let mut widest = 0.0;
        for [x, y] in planes(points) {
            let view = Self { points, axes: [x, y], scale };
            let area: f64 = rings.clone().map(|ring| view.area(ring)).sum();
            if area.abs() > widest {
                best = if area > 0.0 { [x, y] } else { [y, x] };
                widest = area.abs();
            }
        }
        Self { points, axes: best, scale }
    }

    #[inline]
    pub fn position(&self, vertex: usize) -> [f64; 2] {
        self.axes.map(|axis| self.points[vertex][axis] * self.scale)
    }

    /// Twice the signed area of a loop, taken about its first vertex to keep the digits far from the origin.
    fn area(&self, ring: &[usize]) -> f64 {
        let [x, y] = self.position(ring[0]);
        let wedge = |[a, b]: [[f64; 2]; 2]| (a[0] - x) * (b[1] - y) - (a[1] - y) * (b[0] - x);
        ring[1..]
            .windows(2)
            .map(|edge| wedge([self.position(edge[0]), self.position(edge[1])]))
            .sum()
    }

    /// Twice the area of a triangle in space, at the scale of the view.
    pub fn extent(&self, triangle: [usize; 3]) -> f64 {
        let area = |axes| Self { axes, ..*self }.area(&triangle);
        planes(self.points).map(area).fold(0.0, f64::hypot)
    }

    /// Whether the corners run strictly counter-clockwise. It is exact.
    #[inline]
    pub fn turns_left(&self, corners: [usize; 3]) -> bool {
        let [a, b, c] =
            corners.map(|vertex| self.position(vertex)).map(|[x, y]| robust::Coord { x, y });
        robust::orient2d(a, b, c) > 0.0
    }
}
