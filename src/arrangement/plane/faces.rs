//! Gift wrapping in the plane: the faces of a graph, from the order of the edges round each vertex.
//!
//! Half-edge `2e` runs along edge `e` from its lower vertex to its higher one, and `2e + 1` runs
//! back. Each has a face on its left.

use crate::Result;
use crate::arrangement::exact::{Point, turn};
use crate::arrangement::partition::{EXTERIOR, Sides};
use crate::primitives::{FlatLists, TryCollect, TryGrow, arrays};

/// The faces of a graph whose edges meet only at their ends, seen along `axis`.
///
/// The points are sorted and each edge ascends. The cost is O(n log n), plus, for each connected
/// component, the number of edges that a line across its first vertex meets.
pub(crate) fn faces(points: &[Point], edges: &[[u32; 2]], axis: usize) -> Result<Sides> {
    let tail = |half: u32| edges[half as usize / 2][half as usize % 2];
    let turn = |a: u32, b: u32, c: u32| {
        turn(&points[a as usize], &points[b as usize], &points[c as usize], axis)
    };
    let halves = 2 * edges.len() as u32;
    let mut stars = FlatLists::group(points.len(), (0..halves).map(|half| (tail(half), half)))?;
    let mut next = arrays::zeroed(halves as usize)?;
    for vertex in 0..points.len() {
        // Counter-clockwise: the ascending half-edges fill one half-plane, the rest the other.
        let star = stars.list_mut(vertex);
        star.sort_unstable_by(|&g, &h| {
            let within = || 0.cmp(&turn(vertex as u32, tail(g ^ 1), tail(h ^ 1)));
            (g % 2).cmp(&(h % 2)).then_with(within)
        });
        for (i, half) in star.iter().enumerate() {
            next[(half ^ 1) as usize] = star[(i + star.len() - 1) % star.len()];
        }
    }

    // Whether edge f lies to the left of edge e, where a sweep line meets both.
    let beyond = |e: u32, f: u32| {
        let [a, b] = edges[e as usize];
        let [c, d] = edges[f as usize];
        match a.cmp(&c) {
            std::cmp::Ordering::Equal => turn(a, b, d) > 0,
            std::cmp::Ordering::Less => turn(a, b, c) > 0,
            std::cmp::Ordering::Greater => turn(c, d, a) < 0,
        }
    };
    let mut left: Vec<Option<u32>> = arrays::filled(None, halves as usize)?;
    let trace = |left: &mut [Option<u32>], mut half: u32, face: u32| {
        while left[half as usize].replace(face).is_none() {
            half = next[half as usize];
        }
    };
    let mut count = 0;
    let mut swept = Vec::new();
    for vertex in 0..points.len() as u32 {
        let ascending = stars[vertex].iter().copied().take_while(|half| half % 2 == 0);
        // A cycle is first met at its least vertex. It is the outside of a component if it takes
        // the reflex corner there, and then belongs to the face that the vertex lies in.
        if let Some(&last) = stars[vertex].last()
            && left[last as usize].is_none()
        {
            swept.retain(|&e: &u32| edges[e as usize][1] > vertex);
            let passed = |&e: &u32| turn(tail(2 * e), tail(2 * e + 1), vertex) > 0;
            let nearest = swept.iter().copied().filter(passed);
            let nearest = nearest.reduce(|e, f| if beyond(e, f) { f } else { e });
            let around = nearest.and_then(|e| left[2 * e as usize]);
            trace(&mut left, last, around.unwrap_or(EXTERIOR));
        }
        for half in ascending {
            if left[half as usize].is_none() {
                trace(&mut left, half, count);
                count += 1;
            }
            swept.try_push(half / 2)?;
        }
    }
    let sides = left.chunks(2).map(|pair| [0, 1].map(|i| pair[i].unwrap_or(EXTERIOR)));
    Ok(Sides { cells: count as usize, of: sides.try_vec()? })
}
