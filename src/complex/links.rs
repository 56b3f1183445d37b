//! The pinches of a simplicial surface or solid, from the link of each vertex by itself.
//!
//! No facet lies in more than two top cells. So a vertex is sound when the simplices of its link
//! hang together across their facets and, in a solid, have the Euler characteristic of a sphere, or
//! of a disc if they have a rim. A link that touched itself at a vertex would have less.
//!
//! The top cells are grouped by vertex first, so the cost does not depend on their order.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::{CellSet, check_incidences};
use crate::backend::Rows;
use crate::primitives::{DisjointSets, TryCollect, TryGrow, arrays, visit_groups};
use crate::{Result, parallel};

/// The most simplices of a link that the bits of a word can stand for.
const WORD: usize = 64;
/// The places in the table of a link's vertices. Most stay empty, so that few collide.
const SLOTS: usize = 1 << 10;
const VACANT: u32 = u32::MAX;

/// The edges and vertices at which the complex is pinched, or whose link has a handle; only some of
/// them unless `all`. `None` if an edge or a vertex lies in no top cell.
///
/// `rows` has the facets of the cells of dimension 0 to 2 or 3. Each facet lies in one or two top cells.
pub(super) fn pinches(rows: &[Rows<'_, i8>], all: bool) -> Result<Option<CellSet>> {
    let edges = rows[1].indices.as_chunks::<2>().0;
    let faces = rows[2].indices.as_chunks::<3>().0;
    let vertices = rows[0].len();
    let findings = match rows.get(3) {
        None => examine::<3, 2>(vertices, &triangle_corners(edges, faces)?, all)?,
        Some(solids) => examine::<4, 3>(
            vertices,
            &tetrahedron_corners(edges, faces, solids.indices.as_chunks().0)?,
            all,
        )?,
    };
    let neighbours: usize = findings.iter().map(|part| part.neighbours).sum();
    let is_pure =
        neighbours == 2 * edges.len() && findings.iter().all(|part| !part.has_stray_vertex);
    let pinched_vertices = findings.iter().flat_map(|part| &part.vertices).copied();
    let pinched_edges = findings.iter().flat_map(|part| &part.edges).copied().try_vec()?;
    let is_sound = pinched_vertices.clone().next().is_none() && pinched_edges.is_empty();
    if !is_pure && (all || is_sound) {
        return Ok(None);
    }
    let pinched_edges = edge_numbers(vertices, edges, pinched_edges)?;
    CellSet::try_new(0, pinched_vertices)?.try_with(1, pinched_edges).map(Some)
}

/// The vertices of a triangle, from two of its edges.
#[inline(always)]
fn triangle([a, b]: [usize; 2], [c, d]: [usize; 2]) -> [u32; 3] {
    let third = if (c == a) | (c == b) { d } else { c };
    [a as u32, b as u32, third as u32]
}

fn triangle_corners(edges: &[[usize; 2]], faces: &[[usize; 3]]) -> Result<Vec<[u32; 3]>> {
    let mut corners = arrays::zeroed(faces.len())?;
    parallel::map_pieces(&mut corners, 4 * faces.len(), |range, corners| {
        for (corners, face) in corners.iter_mut().zip(&faces[range]) {
            *corners = triangle(edges[face[0]], edges[face[1]]);
        }
    });
    Ok(corners)
}

fn tetrahedron_corners(
    edges: &[[usize; 2]],
    faces: &[[usize; 3]],
    solids: &[[usize; 4]],
) -> Result<Vec<[u32; 4]>> {
    const BATCH: usize = 256;
    let mut corners = arrays::zeroed::<[u32; 4]>(solids.len())?;
    parallel::map_pieces(&mut corners, 8 * solids.len(), |range, corners| {
        // Each step is a short loop over a whole batch, so that its cache misses overlap.
        for (corners, solids) in corners.chunks_mut(BATCH).zip(solids[range].chunks(BATCH)) {
            for (two_edges_of_two_faces, solid) in corners.iter_mut().zip(solids) {
                let [first, second] = [&faces[solid[0]], &faces[solid[1]]];
                *two_edges_of_two_faces =
                    [first[0] as u32, first[1] as u32, second[0] as u32, second[1] as u32];
            }
            let firsts = corners.iter().map(|own| edges[own[0] as usize][0]);
            std::hint::black_box(firsts.fold(0, |all, vertex| all ^ vertex));
            for own in corners {
                let ends = |k: usize| edges[own[k] as usize];
                let [a, b, c] = triangle(ends(0), ends(1));
                let [x, y, z] = triangle(ends(2), ends(3));
                let if_new = |v: u32| v * u32::from((v != a) & (v != b) & (v != c));
                *own = [a, b, c, if_new(x) | if_new(y) | if_new(z)];
            }
        }
    });
    Ok(corners)
}

/// The numbers of the edges with these ends.
fn edge_numbers(
    vertices: usize,
    edges: &[[usize; 2]],
    mut wanted: Vec<[usize; 2]>,
) -> Result<Vec<usize>> {
    if wanted.is_empty() {
        return Ok(Vec::new());
    }
    wanted.sort_unstable();
    let mut is_tail = arrays::zeroed::<bool>(vertices)?;
    wanted.iter().for_each(|ends| is_tail[ends[0]] = true);
    let is_wanted = |ends: &[usize; 2]| is_tail[ends[0]] && wanted.binary_search(ends).is_ok();
    (0..edges.len()).filter(|&edge| is_wanted(&edges[edge])).try_vec()
}

/// What the links of some consecutive vertices show.
#[derive(Default)]
struct LinkFindings {
    /// The vertices in all these links.
    neighbours: usize,
    has_stray_vertex: bool,
    vertices: Vec<usize>,
    /// The ends of the pinched edges, ascending.
    edges: Vec<[usize; 2]>,
    table: StarTable,
}

/// Examines the links in simplices of N corners, whose own simplices have K = N − 1.
fn examine<const N: usize, const K: usize>(
    vertices: usize,
    cells: &[[u32; N]],
    all: bool,
) -> Result<Vec<LinkFindings>>
where
    [u32; K]: Default,
{
    let corners = cells.as_flattened();
    check_incidences(corners.len())?;
    let opposite = |corner: usize| -> [u32; K] {
        let cell = &cells[corner / N];
        std::array::from_fn(|k| cell[(corner % N + k + 1) % N])
    };
    let is_settled = AtomicBool::new(false);
    visit_groups(
        (corners.len(), vertices),
        |corner| corners[corner],
        opposite,
        |found: &mut LinkFindings, vertex, link| {
            if is_settled.load(Relaxed) {
                return Ok(());
            }
            if link.is_empty() {
                found.has_stray_vertex = true;
            } else if let Some(neighbours) = found.table.sound_link(link) {
                found.neighbours += neighbours;
            } else {
                found.examine_slowly(vertex, link)?;
                if !(all || found.vertices.is_empty() && found.edges.is_empty()) {
                    is_settled.store(true, Relaxed);
                }
            }
            Ok(())
        },
    )
}

/// A hash table from each vertex of one link to the simplices there that have it, as bits.
struct StarTable {
    vertices: Box<[u32; SLOTS]>,
    stars: Box<[u64; SLOTS]>,
}

impl Default for StarTable {
    fn default() -> Self {
        Self { vertices: Box::new([VACANT; SLOTS]), stars: Box::new([0; SLOTS]) }
    }
}

impl StarTable {
    /// The number of vertices in a link, if it is small and sound.
    #[inline]
    fn sound_link<const K: usize>(&mut self, link: &mut [[u32; K]]) -> Option<usize> {
        if link.len() > WORD {
            return None;
        }
        let vertices = &mut *self.vertices;
        let stars = &mut *self.stars;
        // From here on a vertex is known by its slot, which tells it from the others just as well.
        let mut count = 0;
        for (i, simplex) in link.iter_mut().enumerate() {
            for vertex in simplex {
                let mut slot = (vertex.wrapping_mul(0x9E37_79B9) >> (32 - SLOTS.ilog2())) as usize;
                // The least of the two is zero if the slot is this vertex's, or nobody's.
                while (vertices[slot] ^ *vertex).min(vertices[slot] ^ VACANT) != 0 {
                    slot = (slot + 1) % SLOTS;
                }
                count += usize::from(stars[slot] == 0);
                vertices[slot] = *vertex;
                stars[slot] |= 1 << i;
                *vertex = slot as u32;
            }
        }
        // Flood the simplices across their facets, one front after another.
        let mut rim = 0;
        let mut reached: u64 = 1;
        let mut front: u64 = 1;
        while front != 0 {
            let mut touched = 0;
            while front != 0 {
                let simplex = &link[front.trailing_zeros() as usize];
                let own = front & front.wrapping_neg();
                front ^= own;
                let star = |k: usize| stars[simplex[k % K] as usize % SLOTS];
                for k in 0..K {
                    let at_facet = if K == 2 { star(k) } else { star(k) & star(k + 1) };
                    touched |= at_facet;
                    rim += usize::from(at_facet == own);
                }
            }
            front = touched & !reached;
            reached |= touched;
        }
        // For triangles, 2χ = 2·count − (3·n + rim) + 2·n.
        let is_sound = reached == u64::MAX >> (WORD - link.len())
            && (K == 2 || 2 * count == link.len() + rim + if rim > 0 { 2 } else { 4 });
        if !is_sound {
            link.as_flattened_mut().iter_mut().for_each(|slot| *slot = vertices[*slot as usize]);
            *self = Self::default();
            return None;
        }
        for &slot in link.as_flattened() {
            vertices[slot as usize % SLOTS] = VACANT;
            stars[slot as usize % SLOTS] = 0;
        }
        Some(count)
    }
}

impl LinkFindings {
    /// Examines a link of any size by sorting, and notes its defects.
    #[cold]
    fn examine_slowly<const K: usize>(&mut self, vertex: usize, link: &[[u32; K]]) -> Result<()> {
        // Each edge of the link, in both directions.
        let from =
            |simplex: &[u32; K], k: usize, step: usize| [simplex[k], simplex[(k + step) % K]];
        let of_simplex =
            |simplex| (0..K).flat_map(move |k| (1..K).map(move |step| from(simplex, k, step)));
        let mut arcs = link.iter().flat_map(of_simplex).try_vec()?;
        arcs.sort_unstable();
        let has_rim = arcs.chunk_by(|a, b| a == b).any(|copies| copies.len() == 1);
        arcs.dedup();
        let position = |arc: [u32; 2]| arcs.partition_point(|&other| other < arc);

        // The arcs from one vertex that the triangles there join.
        let mut sets = DisjointSets::new(arcs.len())?;
        for (simplex, k) in link.iter().flat_map(|simplex| (0..K).map(move |k| (simplex, k))) {
            sets.join_mut(position(from(simplex, k, 1)), position(from(simplex, k, K - 1)));
        }
        let mut count = 0;
        let mut first = 0;
        let mut touches_itself = false;
        for star in arcs.chunk_by(|a, b| a[0] == b[0]) {
            let others = first + 1..first + star.len();
            let splits = others.filter(|&arc| sets.join_mut(first, arc)).count();
            if K == 3 && splits > 0 {
                touches_itself = true;
                if vertex < star[0][0] as usize {
                    self.edges.try_push([vertex, star[0][0] as usize])?;
                }
            }
            count += 1;
            first += star.len();
        }
        self.neighbours += count;

        let joins = (0..arcs.len())
            .filter(|&arc| sets.join_mut(arc, position([arcs[arc][1], arcs[arc][0]])));
        let is_connected = joins.count() + 1 == count;
        let has_handle = K == 3
            && !touches_itself
            && count + link.len() != arcs.len() / 2 + if has_rim { 1 } else { 2 };
        if !is_connected || has_handle {
            self.vertices.try_push(vertex)?;
        }
        Ok(())
    }
}
