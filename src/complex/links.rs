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
const SLOTS: usize = 1 << 11;
/// The hashes that are tried on one link before it is sorted instead.
const ATTEMPTS: usize = 4;
/// 2³² over the golden ratio. Its powers are the multipliers of the hashes.
const GOLDEN: u32 = 0x9E37_79B9;

/// The [`pinches`] of triangles.
pub(super) fn of_surface(
    edges: Rows<'_, i8>,
    cells: &[[u32; 3]],
    all: bool,
) -> Result<Option<CellSet>> {
    pinches(edges, &examine::<3, 2>(edges.columns, cells, &[], all)?, 0, all)
}

/// The [`pinches`] of tetrahedra. The vertices whose links are known to be `spheres` are passed over.
pub(super) fn of_solid(
    edges: Rows<'_, i8>,
    cells: &[[u32; 4]],
    spheres: &[bool],
    all: bool,
) -> Result<Option<CellSet>> {
    let vertices = edges.columns;
    let known = spheres.iter().filter(|&&is_sphere| is_sphere).count();
    if 4 * known <= vertices {
        return pinches(edges, &examine::<4, 3>(vertices, cells, &[], all)?, 0, all);
    }
    let is_known = |cell: &[u32; 4]| cell.iter().fold(true, |all, &v| all & spheres[v as usize]);
    let others = parallel::try_map(parallel::ranges(cells.len(), 4 * cells.len()), |range| {
        cells[range].iter().filter(|cell| !is_known(cell)).copied().try_vec()
    })?;
    let findings = examine::<4, 3>(vertices, &arrays::concatenated(others)?, spheres, all)?;
    // A sphere of n triangles has n/2 + 2 vertices.
    let triangles = 4 * cells.len() - findings.iter().map(|part| part.simplices).sum::<usize>();
    pinches(edges, &findings, triangles / 2 + 2 * known, all)
}

/// The edges and vertices at which the complex is pinched, or whose link has a handle; only some of
/// them unless `all`. `None` if an edge or a vertex lies in no top cell.
///
/// Each facet lies in one or two top cells. The links that were not examined are sound, and have so
/// many `other_neighbours` in all.
fn pinches(
    edges: Rows<'_, i8>,
    findings: &[LinkFindings],
    other_neighbours: usize,
    all: bool,
) -> Result<Option<CellSet>> {
    let vertices = edges.columns;
    let edges = edges.indices.as_chunks::<2>().0;
    let neighbours = other_neighbours + findings.iter().map(|part| part.neighbours).sum::<usize>();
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
    /// The simplices and the vertices in all these links.
    simplices: usize,
    neighbours: usize,
    has_stray_vertex: bool,
    vertices: Vec<usize>,
    /// The ends of the pinched edges, ascending.
    edges: Vec<[usize; 2]>,
    table: StarTable,
}

/// Examines the links in simplices of N corners, whose own simplices have K = N − 1, but for those
/// of the vertices that are `skipped`.
fn examine<const N: usize, const K: usize>(
    vertices: usize,
    cells: &[[u32; N]],
    skipped: &[bool],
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
            if skipped.get(vertex) == Some(&true) || is_settled.load(Relaxed) {
                return Ok(());
            }
            found.simplices += link.len();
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
///
/// It never probes. If two vertices meet in a slot, the link is entered again by another hash.
struct StarTable {
    multiplier: u32,
    vertices: Box<[u32; SLOTS]>,
    /// Zero between two links.
    stars: Box<[u64; SLOTS]>,
    /// For each simplex, those that share a facet with it, and itself.
    adjacent: [u64; WORD],
    /// The slot of each corner of each simplex.
    slots: [u16; 3 * WORD],
}

impl Default for StarTable {
    fn default() -> Self {
        Self {
            multiplier: GOLDEN,
            vertices: Box::new([0; SLOTS]),
            stars: Box::new([0; SLOTS]),
            adjacent: [0; WORD],
            slots: [0; 3 * WORD],
        }
    }
}

/// How many vertices a link has, and how many facets that lie in only one of its simplices.
struct LinkCounts {
    vertices: usize,
    rim: usize,
}

impl StarTable {
    /// The number of vertices in a link, if it is small and sound.
    #[inline]
    fn sound_link<const K: usize>(&mut self, link: &[[u32; K]]) -> Option<usize> {
        if link.len() > WORD {
            return None;
        }
        let LinkCounts { vertices, rim } = (0..ATTEMPTS).find_map(|_| self.enter(link))?;
        // For triangles, 2χ = 2·vertices − (3·n + rim) + 2·n.
        let is_simple = K == 2 || 2 * vertices == link.len() + rim + if rim > 0 { 2 } else { 4 };
        (is_simple && is_connected(&self.adjacent[..link.len()])).then_some(vertices)
    }

    /// Finds the adjacent simplices, unless two vertices collide.
    #[inline(never)]
    fn enter<const K: usize>(&mut self, link: &[[u32; K]]) -> Option<LinkCounts> {
        let multiplier = self.multiplier;
        let corners = link.as_flattened();
        let slots = &mut self.slots[..corners.len()];
        for (slot, vertex) in slots.iter_mut().zip(corners) {
            *slot = (vertex.wrapping_mul(multiplier) >> (32 - SLOTS.ilog2())) as u16;
        }
        let slots = slots.as_chunks::<K>().0;
        let index = |slot: u16| usize::from(slot) % SLOTS;
        let vertices = &mut *self.vertices;
        let stars = &mut *self.stars;
        let mut own: u64 = 1;
        for (simplex, slots) in link.iter().zip(slots) {
            for k in 0..K {
                vertices[index(slots[k])] = simplex[k];
                stars[index(slots[k])] |= own;
            }
            own <<= 1;
        }
        let mut counts = LinkCounts { vertices: 0, rim: 0 };
        let mut collisions = 0;
        let mut own: u64 = 1;
        for ((simplex, slots), adjacent) in link.iter().zip(slots).zip(&mut self.adjacent) {
            let at_vertex: [u64; K] = std::array::from_fn(|k| stars[index(slots[k])]);
            *adjacent = 0;
            for k in 0..K {
                collisions |= vertices[index(slots[k])] ^ simplex[k];
                let at_facet =
                    if K == 2 { at_vertex[k] } else { at_vertex[k] & at_vertex[(k + 1) % K] };
                *adjacent |= at_facet;
                counts.rim += usize::from(at_facet == own);
                counts.vertices += usize::from(at_vertex[k] & (own - 1) == 0);
            }
            own <<= 1;
        }
        slots.iter().flatten().for_each(|&slot| stars[index(slot)] = 0);
        if collisions != 0 {
            self.multiplier = multiplier.wrapping_mul(GOLDEN);
        }
        (collisions == 0).then_some(counts)
    }
}

/// Whether every simplex is reached from the first. Sweeps to and fro take no unpredictable branch.
#[inline(never)]
fn is_connected(adjacent: &[u64]) -> bool {
    let everything = u64::MAX >> (WORD - adjacent.len());
    let spread = |reached: u64, &next: &u64| {
        std::hint::select_unpredictable(reached & next != 0, reached | next, reached)
    };
    let mut reached = 1;
    loop {
        let before = reached;
        reached = adjacent.iter().fold(reached, spread);
        reached = adjacent.iter().rfold(reached, spread);
        if reached == everything || reached == before {
            return reached == everything;
        }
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
        let is_one_piece = joins.count() + 1 == count;
        let has_handle = K == 3
            && !touches_itself
            && count + link.len() != arcs.len() / 2 + if has_rim { 1 } else { 2 };
        if !is_one_piece || has_handle {
            self.vertices.try_push(vertex)?;
        }
        Ok(())
    }
}
