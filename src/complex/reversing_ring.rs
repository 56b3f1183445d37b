//! The ring of cells that shows a complex to be one-sided.

use crate::Result;
use crate::backend::Rows;
use crate::primitives::{TryCollect, TryGrow, arrays};

/// A shortest ring of cells, near `start`, that leads from one side of a cell to its other side.
pub(super) fn reversing_ring(
    top: Rows<'_, i8>,
    cofaces: Rows<'_, i8>,
    start: usize,
) -> Result<Vec<usize>> {
    // A breadth-first tree that orients its cells, until two of them disagree.
    let mut parents = arrays::zeroed::<u32>(top.len())?;
    let mut signs = arrays::zeroed::<i8>(top.len())?;
    let mut queue = arrays::with_capacity(top.len())?;
    signs[start] = 1;
    queue.push(start as u32);
    let mut visited = 0;
    while let Some(&parent) = queue.get(visited) {
        visited += 1;
        let cell = parent as usize;
        for (facet, sign) in top.entries(cell) {
            if sign.abs() == 2 {
                return Ok(vec![cell]);
            }
            for (next, other) in cofaces.entries(facet).filter(|entry| entry.0 != cell) {
                let wanted = if sign == other { -signs[cell] } else { signs[cell] };
                if signs[next] == 0 {
                    signs[next] = wanted;
                    parents[next] = parent;
                    queue.push(next as u32);
                } else if signs[next] != wanted {
                    return ring_through(&parents, start, [cell, next]);
                }
            }
        }
    }
    Ok(Vec::new())
}

/// The path in a tree from one cell up to the last ancestor that it shares with another, and down to that.
fn ring_through(parents: &[u32], root: usize, ends: [usize; 2]) -> Result<Vec<usize>> {
    let parent = |&cell: &usize| (cell != root).then(|| parents[cell] as usize);
    let mut up = std::iter::successors(Some(ends[0]), parent).try_vec()?;
    let down = std::iter::successors(Some(ends[1]), parent).try_vec()?;
    let shared = up.iter().rev().zip(down.iter().rev()).take_while(|(a, b)| a == b).count();
    up.truncate(up.len() - shared + 1);
    up.try_extend(down.into_iter().rev().skip(shared))?;
    Ok(up)
}
