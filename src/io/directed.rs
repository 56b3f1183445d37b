//! The listed edges of a file as a graph in which opposite edges may be two.

use crate::complex::{Placement, Vertices};
use crate::graph::edges::{EdgeList, LOOP, first_listings};
use crate::primitives::{TryGrow, arrays};
use crate::{Backend, Cells, Complex, Error, Result};

/// [`Complex::from_cells_placed_in`] of vertices and directed edges.
pub(crate) fn build<B: Backend>(
    vertices: Vertices,
    cells: &Cells,
) -> Result<(Complex<B>, Placement)> {
    let ends = |item: usize| {
        let (shape, corners) = cells.get(item);
        let p = shape.dimension();
        if p > 1 {
            let cause = format!("--directed needs a graph, but there is a cell of dimension {p}");
            return Err(Error::invalid(cause));
        }
        match corners.iter().find(|&&end| end as usize >= vertices.count) {
            Some(&end) => {
                Err(Error::cell(p, item, vertices.missing(end as usize, end as usize + 1)))
            }
            None => Ok([corners[0], corners[corners.len() - 1]]),
        }
    };
    let mut listed = arrays::with_capacity(cells.len())?;
    (0..cells.len()).try_for_each(|item| listed.try_push(ends(item)?))?;
    let firsts = first_listings(vertices.count, &listed, true)?;
    let edges = EdgeList::of_firsts(vertices.count, &listed, &firsts, true)?;

    let mut places: Vec<Option<(u8, u32)>> = arrays::with_capacity(cells.len())?;
    let mut distinct = 0;
    let mut repeated = 0;
    for (item, &first) in firsts.iter().enumerate() {
        places.push(if first == LOOP {
            (cells.get(item).0.dimension() == 0).then_some((0, listed[item][0]))
        } else if first as usize == item {
            distinct += 1;
            Some((1, distinct - 1))
        } else {
            repeated += 1;
            places[first as usize]
        });
    }
    let complex = edges.graph_on(vertices)?.complex().clone();
    Ok((complex, Placement::of_vertices_and_edges(places, repeated)))
}
