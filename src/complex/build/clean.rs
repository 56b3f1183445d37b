//! The caller's cells, checked, freed of repeated corners and sorted by dimension.
//!
//! Afterwards every edge is a `Simplex(1)`, and every face a `Simplex(2)` or a `Polygon`.

use std::borrow::Cow;

use super::super::cells::{polyhedron_faces, vertex_set};
use super::super::cycle::{Incidence, Shells, closes};
use super::super::{Cells, Guarantees, Shape, Vertices};
use crate::primitives::arrays;
use crate::{Error, Result, parallel};

pub(super) struct Cleaned<'a> {
    /// The cells of each dimension, up to the highest that has one.
    pub given: Vec<Cow<'a, Cells>>,
    /// As in [`Placement`](super::Placement).
    pub origins: Vec<Option<(u8, u32)>>,
    /// What the shapes of the cells prove.
    pub guarantees: Guarantees,
}

pub(super) fn clean<'a>(vertices: &Vertices, cells: &'a Cells) -> Result<Cleaned<'a>> {
    if let Some((shape, size, words)) = cells.as_uniform()
        && is_final(shape, size)
        && all_sound(words, size, vertices.count as u32)
    {
        let mut given = vec![Cow::default(); shape.dimension()];
        given.push(Cow::Borrowed(cells));
        return Ok(Cleaned { given, origins: Vec::new(), guarantees: guarantees(shape, size) });
    }
    let mut given = vec![Cells::new()];
    let mut origins = arrays::with_capacity(cells.len())?;
    let mut proved = Guarantees::ALL;
    let mut set = Vec::new();
    let mut words = Vec::new();
    for i in 0..cells.len() {
        let (shape, corners) = cells.get(i);
        vertex_set(shape, corners, &mut set);
        if let Some(&vertex) = set.last().filter(|&&vertex| vertex as usize >= vertices.count) {
            let needed =
                cells.iter().flat_map(|cell| cell.1).max().map_or(0, |greatest| greatest + 1);
            return Err(Error::invalid(format!(
                "cell {i}: {}",
                vertices.missing(vertex as usize, needed)
            )));
        }
        let p = shape.dimension();
        words.clear();
        let tidied =
            if set.len() > p { tidy(shape, corners, set.len(), &mut words) } else { Ok(None) };
        let Some(new_shape) =
            tidied.map_err(|cause| Error::invalid(format!("cell {i}: {cause}")))?
        else {
            origins.push(None);
            continue;
        };
        // A prism with a collapsed edge is checked as any polyhedron is, but it has no hole.
        proved = proved.and(Guarantees {
            balls: shape != Shape::Polyhedron,
            ..guarantees(new_shape, words.len())
        });
        given.resize(given.len().max(p + 1), Cells::new());
        origins.push(Some((p as u8, given[p].len() as u32)));
        given[p].try_push_words(new_shape, words.iter().copied())?;
    }
    Ok(Cleaned { given: given.into_iter().map(Cow::Owned).collect(), origins, guarantees: proved })
}

/// What holds of a complex of such cells, with `size` distinct corners each.
fn guarantees(shape: Shape, size: usize) -> Guarantees {
    Guarantees {
        // Solids on the same vertices are one cell, though two cuboids may join those differently.
        valid: !matches!(shape, Shape::Polyhedron | Shape::Cuboid(4..)),
        balls: shape != Shape::Polyhedron,
        simplicial: matches!((shape, size), (Shape::Simplex(_), _) | (Shape::Polygon, 3)),
    }
}

/// Whether small cells of this kind can be used as they stand.
fn is_final(shape: Shape, size: usize) -> bool {
    match shape {
        Shape::Cuboid(p) => p == 3,
        Shape::Polygon => (3..=8).contains(&size),
        Shape::Polyhedron => false,
        _ => true,
    }
}

/// Whether every cell has distinct corners, all below `count`.
fn all_sound(words: &[u32], size: usize, count: u32) -> bool {
    #[inline(always)]
    fn sound(cells: &[u32], size: usize, count: u32) -> bool {
        let mut sound = true;
        for cell in cells.chunks_exact(size) {
            for i in 0..size {
                sound &= cell[i] < count;
                (0..i).for_each(|j| sound &= cell[i] != cell[j]);
            }
        }
        sound
    }
    let check = |range: std::ops::Range<usize>| {
        let cells = &words[range.start * size..range.end * size];
        // Constant sizes unroll the loops.
        match size {
            3 => sound(cells, 3, count),
            4 => sound(cells, 4, count),
            _ => sound(cells, size, count),
        }
    };
    parallel::map(parallel::ranges(words.len() / size, words.len()), check)
        .into_iter()
        .all(|sound| sound)
}

/// Writes the words of a cell that has `distinct` vertices, enough for its dimension, and gives
/// its shape; or nothing if it has collapsed all the same.
fn tidy(
    shape: Shape,
    corners: &[u32],
    distinct: usize,
    words: &mut Vec<u32>,
) -> Result<Option<Shape>, String> {
    Ok(match shape {
        Shape::Cuboid(2) => {
            return tidy(Shape::Polygon, &[0, 1, 3, 2].map(|i| corners[i]), distinct, words);
        }
        Shape::Polygon => {
            push_cycle(corners.iter().copied(), words);
            Some(if words.len() == 3 { Shape::Simplex(2) } else { Shape::Polygon })
        }
        Shape::Polyhedron => polyhedron(polyhedron_faces(corners).map(<[u32]>::to_vec), words),
        _ if distinct == corners.len() => {
            words.extend(corners);
            Some(if shape.dimension() < 2 { Shape::Simplex(shape.dimension()) } else { shape })
        }
        Shape::Cuboid(p) if p > 3 => {
            return Err(format!("a cuboid of dimension {p} repeats a corner"));
        }
        _ => polyhedron(
            shape.faces().iter().map(|face| face.iter().map(|&i| corners[i]).collect()),
            words,
        ),
    })
}

/// Sets `cycle` to the corners without consecutive repeats.
fn push_cycle(corners: impl Iterator<Item = u32>, cycle: &mut Vec<u32>) {
    cycle.clear();
    cycle.extend(corners);
    cycle.dedup();
    if cycle.len() > 1 && cycle.first() == cycle.last() {
        cycle.pop();
    }
}

/// Writes the faces that have not collapsed, turned to agree with each other where they can.
fn polyhedron(faces: impl Iterator<Item = Vec<u32>>, words: &mut Vec<u32>) -> Option<Shape> {
    let mut kept = Vec::new();
    let mut set = Vec::new();
    let mut incidences = Vec::new();
    for face in faces {
        let mut cycle = Vec::new();
        push_cycle(face.into_iter(), &mut cycle);
        vertex_set(Shape::Polygon, &cycle, &mut set);
        if set.len() < 3 {
            continue;
        }
        for (&a, &b) in cycle.iter().zip(cycle.iter().cycle().skip(1)) {
            let ridge = u64::from(a.min(b)) << 32 | u64::from(a.max(b));
            incidences.push(Incidence {
                ridge,
                facet: kept.len() as u32,
                sign: if a < b { 1 } else { -1 },
            });
        }
        kept.push(cycle);
    }
    // Two faces back to back enclose nothing.
    if kept.len() < 3 {
        return None;
    }
    let mut shells = Shells::default();
    if shells.tie(&mut incidences, kept.len()) && !closes(&incidences, |_| 1) {
        let mut votes = vec![0_i64; kept.len()];
        (0..kept.len())
            .for_each(|face| votes[shells.root[face] as usize] += i64::from(shells.sign[face]));
        for (face, cycle) in kept.iter_mut().enumerate() {
            if (shells.sign[face] < 0) != (votes[shells.root[face] as usize] < 0) {
                cycle.reverse();
            }
        }
    }
    for cycle in kept {
        words.push(cycle.len() as u32);
        words.extend(cycle);
    }
    Some(Shape::Polyhedron)
}
