//! The loops round the holes of a surface.

use crate::Result;
use crate::primitives::{FlatLists, TryCollect, TryGrow, arrays};

/// Simple loops of arrows that use up `edges`, which form a cycle. If they are `directed`, each is
/// followed from its tail to its head, and otherwise either way. Linear.
pub(super) fn loops(
    vertices: usize,
    edges: &[[u32; 2]],
    directed: bool,
) -> Result<FlatLists<[u32; 2]>> {
    let starts = if directed { 1 } else { 2 };
    let exits =
        edges.iter().zip(0..).flat_map(|(ends, i)| ends[..starts].iter().map(move |&it| (it, i)));
    let exits = FlatLists::<u32>::group(vertices, exits)?;
    let mut unseen = exits.iter().map(<[u32]>::iter).try_vec()?;
    let mut is_used = arrays::filled(false, edges.len())?;
    // Where on the path an arrow leaves each vertex.
    let mut places = arrays::filled(None, vertices)?;
    let mut path: Vec<[u32; 2]> = Vec::new();
    let mut loops = FlatLists::new();
    for &[mut vertex, _] in edges {
        while let Some(&edge) = unseen[vertex as usize].find(|&&edge| !is_used[edge as usize]) {
            is_used[edge as usize] = true;
            let [a, b] = edges[edge as usize];
            places[vertex as usize] = Some(path.len());
            path.try_push([vertex, a ^ b ^ vertex])?;
            vertex ^= a ^ b;
            if let Some(start) = places[vertex as usize] {
                path[start..].iter().for_each(|arrow| places[arrow[0] as usize] = None);
                loops.push(path.drain(start..))?;
            }
        }
    }
    Ok(loops)
}
