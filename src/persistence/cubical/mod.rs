//! The persistent homology of an image.
//!
//! A discrete gradient pairs nearly all faces within their voxels. Each critical edge joins the two
//! critical corners that its ends flow to, which gives dimension 0 by disjoint sets. Backward in
//! time, each critical facet of a voxel joins two critical voxels or the outside, which gives the top
//! dimension. In 3D the coboundaries of the edges that are left are reduced.

mod grid;
mod levels;
mod patterns;

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use self::grid::{Face, Grid, GridIncidences};
use self::levels::{Levels, OUTSIDE};
use self::patterns::{WHOLE, codimension};
use super::PersistenceOptions;
use super::paired::{Paired, Pairs, merge};
use crate::homology::implicit;
use crate::primitives::{DisjointSets, TryGrow, arrays, sorting};
use crate::progress::Pacer;
use crate::{Image, Result, parallel};

/// The pairs up to dimension `top`.
pub(super) fn pair(
    image: &Image<'_>,
    top: usize,
    options: &PersistenceOptions,
) -> Result<Paired<Grid>> {
    let ring = options.checked_ring()?;
    let levels = Levels::new(image, options)?;
    let mut grid = Grid::new(levels)?;
    let dimension = grid.levels.dimension;
    let critical = critical_faces(&grid)?;
    let mut pairs = Pairs::new(dimension);
    let loops = join_corners(&grid, &critical[0], &critical[1], &mut pairs)?;
    if top > 0 {
        join_voxels(&grid, &critical[dimension], &critical[dimension - 1], &mut pairs)?;
    }
    if top > 0 && dimension == 3 {
        pairs.of_dimension[2].iter().for_each(|pair| grid.mark_as_creator(pair.0));
        let incidences =
            || Ok(Box::new(GridIncidences { grid: &grid, without_creators: true }) as _);
        let found = implicit::reduce_in_field(1, loops, ring, &incidences)?;
        pairs.add(1, found.pairs, found.essential)?;
    }
    Ok(Paired { cells: grid, pairs, ring })
}

/// The keys of the critical faces of each dimension, ascending.
fn critical_faces(grid: &Grid) -> Result<Vec<Vec<u64>>> {
    let levels = &grid.levels;
    let pacer = Pacer::new("critical cells", levels.rows());
    let mut parts =
        parallel::try_map(parallel::ranges(levels.rows(), levels.of_voxel.len()), |rows| {
            let mut keys = vec![Vec::new(); levels.dimension + 1];
            let mut pacer = pacer.clone();
            for start in rows.map(|row| levels.row_start(row)) {
                pacer.advance(1, 8 * levels.shape[0])?;
                for voxel in start..start + levels.shape[0] {
                    let mut codes = grid.pattern(voxel).critical;
                    while codes != 0 {
                        let code = codes.trailing_zeros() as usize;
                        codes &= codes - 1;
                        keys[levels.dimension - codimension(code)]
                            .try_push(grid.key(Face { voxel, code }))?;
                    }
                }
            }
            pacer.report().map(|()| keys)
        })?;
    let of_dimension = |p: usize| {
        let mut keys = arrays::concatenated(
            parts.iter_mut().map(|part| std::mem::take(&mut part[p])).collect(),
        )?;
        sorting::sort_by(&mut keys, Ord::cmp)?;
        Ok(keys)
    };
    (0..=levels.dimension).map(of_dimension).collect()
}

/// Where the gradient leads from each corner or voxel: one more than a number, or zero if that is not
/// known yet. Threads that find the same write the same.
struct Sinks(Vec<AtomicU32>);

impl Sinks {
    /// `known` has the place of each sink, in the order of their numbers.
    fn new(grid: &Grid, known: impl Iterator<Item = usize>) -> Result<Self> {
        let sinks = arrays::tabulate(grid.levels.of_voxel.len(), |_| AtomicU32::new(0))?;
        (1..).zip(known).for_each(|(number, place)| sinks[place].store(number, Relaxed));
        Ok(Self(sinks))
    }

    /// The numbers of the two sinks of each face. `start` and `next` give a face and its place.
    #[inline]
    fn follow(
        &self,
        faces: &[u64],
        start: impl Fn(u64) -> [(Face, usize); 2] + Sync,
        next: impl Fn(Face) -> (Face, usize) + Sync,
    ) -> Result<Vec<[u32; 2]>> {
        let mut ends = arrays::zeroed(faces.len())?;
        let pacer = Pacer::new("persistence", faces.len());
        let followed = parallel::map_pieces(&mut ends, 16 * faces.len(), |range, ends| {
            let mut pacer = pacer.clone();
            let mut path = Vec::new();
            for (ends, &face) in ends.iter_mut().zip(&faces[range]) {
                *ends = start(face).map(|(mut face, mut place)| {
                    while self.0[place].load(Relaxed) == 0 {
                        path.push(place);
                        (face, place) = next(face);
                    }
                    let sink = self.0[place].load(Relaxed);
                    path.drain(..).for_each(|place| self.0[place].store(sink, Relaxed));
                    sink - 1
                });
                pacer.advance(1, 1 << 8)?;
            }
            pacer.report()
        });
        followed.into_iter().collect::<Result<()>>()?;
        Ok(ends)
    }
}

/// Adds the pairs of dimension 0, and gives the critical edges that close loops.
fn join_corners(
    grid: &Grid,
    corners: &[u64],
    edges: &[u64],
    pairs: &mut Pairs<u64>,
) -> Result<Vec<u64>> {
    let placed = |corner: Face| (corner, grid.corner_number(corner));
    let sinks = Sinks::new(grid, corners.iter().map(|&corner| placed(grid.face(corner)).1))?;
    let start = |edge: u64| [0, 1].map(|k| placed(grid.end(grid.face(edge), k)));
    let next = |corner: Face| {
        let edge = grid.partner(corner).unwrap_or(corner);
        placed(grid.end(edge, usize::from(corner.code < edge.code)))
    };
    let mut sets = DisjointSets::new(corners.len())?;
    let mut loops = Vec::new();
    for (&edge, [a, b]) in edges.iter().zip(sinks.follow(edges, start, next)?) {
        if let Some([younger, elder]) = merge(&mut sets, a as usize, b as usize) {
            pairs.of_dimension[0].try_push((corners[younger], Some(edge)))?;
            pairs.elders.try_push(corners[elder])?;
        } else {
            loops.try_push(edge)?;
        }
    }
    pairs.of_dimension[0].try_extend(corners.first().map(|&oldest| (oldest, None)))?;
    Ok(loops)
}

/// Adds the pairs of the top dimension. The outside is sink 0, and the voxels follow from the last.
fn join_voxels(grid: &Grid, voxels: &[u64], facets: &[u64], pairs: &mut Pairs<u64>) -> Result<()> {
    let places = voxels.iter().rev().map(|&voxel| grid.face(voxel).voxel);
    let sinks = Sinks::new(grid, [0].into_iter().chain(places))?;
    let placed = |voxel: usize| {
        (
            Face { voxel, code: WHOLE },
            if grid.levels.of_voxel[voxel] == OUTSIDE { 0 } else { voxel },
        )
    };
    let start = |facet: u64| [grid.face(facet).voxel, grid.across(grid.face(facet))].map(placed);
    let next = |voxel: Face| placed(grid.across(grid.partner(voxel).unwrap_or(voxel)));
    let mut sets = DisjointSets::new(voxels.len() + 1)?;
    let own = &mut pairs.of_dimension[grid.levels.dimension - 1];
    for (&facet, [a, b]) in facets.iter().zip(sinks.follow(facets, start, next)?).rev() {
        if let Some([filled, _]) = merge(&mut sets, a as usize, b as usize) {
            own.try_push((facet, Some(voxels[voxels.len() - filled])))?;
        }
    }
    Ok(())
}
