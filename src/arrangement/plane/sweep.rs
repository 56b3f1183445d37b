//! Triangulates a plane graph by a sweep, with no other predicate than the turn of three vertices.
//!
//! The edges that the sweep line meets cut it into gaps. What lies behind the line in each gap is
//! triangulated, but for two concave chains that run from its two edges to its latest vertex.

/// 1 if three vertices run counter-clockwise, −1 if clockwise, and 0 if they are in line.
pub(crate) type Turn<'a> = dyn Fn(u32, u32, u32) -> i8 + 'a;

/// An ascending edge, and by how much the winding number on its left exceeds that on its right.
pub(crate) type WeightedEdge = ([u32; 2], i32);

const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Gap {
    /// The edge on its right.
    edge: [u32; 2],
    winding: i32,
    /// The last links of the chains from its right and from its left.
    chains: [u32; 2],
}

#[derive(Clone, Copy)]
struct Link {
    vertex: u32,
    previous: u32,
}

/// The counter-clockwise triangles of the convex hull whose winding number is not zero, with that
/// number. It is `outside` before any edge is crossed.
///
/// The vertices `0..count` are distinct and in lexicographic order, and the edges are sorted. The
/// answer is `None` or wrong if edges meet away from their ends. About O(n log n).
pub(super) fn sweep(
    count: usize,
    mut edges: &[WeightedEdge],
    outside: i32,
    turn: &Turn,
) -> Option<Vec<([u32; 3], i32)>> {
    let mut triangles = Vec::with_capacity(2 * count);
    let mut links: Vec<Link> = Vec::with_capacity(2 * count + 2 * edges.len());
    let mut gaps = Vec::with_capacity(1 + edges.len());
    gaps.push(Gap { edge: [NONE; 2], winding: outside, chains: [NONE; 2] });
    // The gaps on the sweep line, from right to left.
    let mut line: Vec<u32> = Vec::with_capacity(1 + edges.len());
    line.push(0);
    let mut leaving = Vec::new();
    for vertex in 0..count as u32 {
        let edge = |gap: &u32| gaps[*gap as usize].edge;
        let is_passed = |[tail, head]: [u32; 2]| head != vertex && turn(tail, head, vertex) > 0;
        let first = line[1..].partition_point(|gap| is_passed(edge(gap)));
        let last = first + line[first + 1..].iter().take_while(|it| edge(it)[1] == vertex).count();
        if let Some([tail, head]) = line.get(last + 1).map(edge)
            && turn(tail, head, vertex) >= 0
        {
            return None;
        }

        for &gap in &line[first..=last] {
            let gap = &mut gaps[gap as usize];
            for (end, concave) in gap.chains.iter_mut().zip([-1, 1]) {
                while let Some(near) = links.get(*end as usize)
                    && let Some(far) = links.get(near.previous as usize)
                    && turn(far.vertex, near.vertex, vertex) == concave
                {
                    let mut corners = [far.vertex, near.vertex, vertex];
                    if concave < 0 {
                        corners.swap(0, 1);
                    }
                    triangles.extend((gap.winding != 0).then_some((corners, gap.winding)));
                    *end = near.previous;
                }
                links.push(Link { vertex, previous: *end });
                *end = links.len() as u32 - 1;
            }
        }

        let (own, later) = edges.split_at(edges.partition_point(|edge| edge.0[0] == vertex));
        edges = later;
        leaving.clear();
        leaving.extend_from_slice(own);
        leaving.sort_unstable_by(|a, b| 0.cmp(&turn(vertex, a.0[1], b.0[1])));
        links.push(Link { vertex, previous: NONE });
        let fresh = links.len() as u32 - 1;
        let left_chain = gaps[line[last] as usize].chains[1];
        let mut latest = line[first] as usize;
        let born = gaps.len() as u32;
        for &(edge, weight) in &leaving {
            gaps[latest].chains[1] = fresh;
            let winding = gaps[latest].winding + weight;
            latest = gaps.len();
            gaps.push(Gap { edge, winding, chains: [fresh; 2] });
        }
        gaps[latest].chains[1] = left_chain;
        line.splice(first + 1..last + 1, born..gaps.len() as u32);
    }
    (line.len() == 1).then_some(triangles)
}
