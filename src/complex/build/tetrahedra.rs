//! δ0, δ1 and δ2 of tetrahedra, with the same numbers and signs as the general builder, but in one
//! pass over the vertices and with no sorting of faces.
//!
//! The edges that start at a vertex lead to a few higher neighbours, and the faces that start there
//! are pairs of those. So the faces are the bits of a small table, which is in lexicographic order.
//!
//! A tetrahedron a < b < c < d has three faces that start at a, one at b, and an edge at c.

use std::ops::Range;

use super::canonical::sort_with_sign;
use super::facets::{KeySink, KeySource, Simplices};
use super::partitions::{KeyPartition, PartitionedKeys};
use crate::backend::Csr;
use crate::primitives::{arrays, prefix_sums};
use crate::{Result, parallel};

/// The most higher neighbours that a vertex may have: the bits of a word.
const WIDTH: usize = 64;
/// The neighbours that are compared with a vertex all at once.
const LANES: usize = 8;
/// The faces whose edges are fetched together.
const BATCH: usize = 256;

/// The last K corners of each sorted tetrahedron.
struct LastCorners<'a>(&'a [[u32; 4]]);

impl<const K: usize> KeySource<K> for LastCorners<'_> {
    fn cells(&self) -> usize {
        self.0.len()
    }

    fn work(&self) -> usize {
        3 * self.0.len()
    }

    #[inline]
    fn emit(&self, cells: Range<usize>, sink: &mut impl KeySink<K>) {
        for corners in &self.0[cells] {
            sink.key(std::array::from_fn(|k| corners[4 - K + k]), 1);
        }
    }
}

/// What the tetrahedra have at some consecutive vertices.
struct VertexRange<'a> {
    solids: KeyPartition<'a, 4>,
    faces: KeyPartition<'a, 3>,
    edges: KeyPartition<'a, 2>,
}

/// The edges and faces that start at the vertices of one group of partitions, in order.
struct LowerCells {
    vertices: Range<usize>,
    /// The number of edges at each vertex.
    degrees: Vec<u8>,
    /// The higher end of each edge.
    heads: Vec<u32>,
    /// The first edge of each face, as a position in `heads`, and how far after it the second is.
    first_edges: Vec<u32>,
    gaps: Vec<u8>,
    /// The number of faces in each partition.
    counts: Vec<u32>,
}

/// The matrices, and the corners of each tetrahedron in an order that gives its orientation.
pub(super) struct Tetrahedra {
    pub coboundaries: Vec<Csr<i8>>,
    pub corners: Vec<[u32; 4]>,
}

/// `None` if a tetrahedron is listed twice, or a vertex has too many higher neighbours.
pub(super) fn build(vertices: usize, cells: &[[u32; 4]]) -> Result<Option<Tetrahedra>> {
    crate::complex::check_incidences(6 * cells.len())?;
    let mut corners = arrays::zeroed::<[u32; 4]>(cells.len())?;
    parallel::map_pieces(&mut corners, 4 * cells.len(), |range, corners| {
        for (corners, &(mut cell)) in corners.iter_mut().zip(&cells[range]) {
            sort_with_sign(&mut cell);
            *corners = cell;
        }
    });
    let mut solids = PartitionedKeys::<4>::new(vertices, &LastCorners(&corners), &Simplices(&[]))?;
    let mut faces = PartitionedKeys::<3>::new(vertices, &LastCorners(&corners), &Simplices(&[]))?;
    let mut edges = PartitionedKeys::<2>::new(vertices, &LastCorners(&corners), &Simplices(&[]))?;
    let ranges = solids.partitions().zip(faces.partitions()).zip(edges.partitions());
    let ranges = ranges.map(|((solids, faces), edges)| VertexRange { solids, faces, edges });
    let groups = parallel::groups(ranges.collect(), VertexRange::work);
    let groups = parallel::try_map(groups, |group| number(vertices, group))?;
    let Some(groups) = groups.into_iter().collect::<Option<Vec<LowerCells>>>() else {
        return Ok(None);
    };
    drop(edges);

    let mut bases = Vec::from_iter(groups.iter().flat_map(|group| group.counts.iter().copied()));
    let face_count = prefix_sums::exclusive(&mut bases);
    let mut top = Csr::zeroed(cells.len(), face_count, 4 * cells.len())?;
    let chunks = solids.chunks[0].iter().zip(&faces.chunks[0]);
    let sizes = || solids.chunks[0].iter().map(|chunk| chunk.cells.len());
    let blocks = top.split(sizes().map(|size| (size, 4 * size)));
    let pieces = blocks.into_iter().zip(parallel::split(&mut corners, sizes()));
    parallel::map(chunks.zip(pieces).collect(), |((chunk, face_chunk), (block, corners))| {
        let mut next_solid = solids.replay(chunk, &bases);
        let mut next_face = faces.replay(face_chunk, &bases);
        let row = |(corners, cell): (&mut [u32; 4], &[u32; 4])| {
            let (at_a, a) = next_solid(corners[0]);
            let (at_b, b) = next_face(corners[1]);
            let sign = sort_with_sign(&mut { *cell });
            *corners = *cell;
            ([a + at_a[0], a + at_a[1], a + at_a[2], b + at_b[0]], [-sign, sign, -sign, sign])
        };
        block.write_uniform(corners.iter_mut().zip(&cells[chunk.cells.clone()]).map(row));
    });
    drop((solids, faces));
    let [bottom, middle] = lower_coboundaries(vertices, groups)?;
    Ok(Some(Tetrahedra { coboundaries: vec![bottom, middle, top], corners }))
}

impl VertexRange<'_> {
    /// The most edges that can start here, which is more than the faces.
    fn work(&self) -> usize {
        3 * self.solids.keys.len() + 2 * self.faces.keys.len() + self.edges.keys.len()
    }
}

/// The keys of one partition by vertex, each without that vertex.
#[derive(Default)]
struct Buckets<T> {
    ends: Vec<u32>,
    items: Vec<T>,
}

impl<T> Buckets<T> {
    /// Those of the partition's k-th vertex.
    #[inline(always)]
    fn of(&mut self, k: usize) -> &mut [T] {
        let end = |k: usize| self.ends.get(k).map_or(0, |&end| end as usize);
        let span = end(k.wrapping_sub(1))..end(k);
        &mut self.items[span]
    }
}

/// Lists the edges and faces of a group. Each key abcd is overwritten by the ranks of the faces abc,
/// abd and acd within its partition, and each key bcd by its own.
fn number(vertices: usize, group: Vec<VertexRange<'_>>) -> Result<Option<LowerCells>> {
    let start = group.first().map_or(0, |first| first.solids.vertices.start);
    let end = group.last().map_or(0, |last| last.solids.vertices.end);
    // Pages past the cells found are never touched, and cost nothing.
    let room = group.iter().map(VertexRange::work).sum();
    let mut cells = LowerCells {
        vertices: start..end,
        degrees: arrays::with_capacity(end - start)?,
        heads: arrays::with_capacity(room)?,
        first_edges: arrays::zeroed(room)?,
        gaps: arrays::zeroed(room)?,
        counts: Vec::new(),
    };
    let mut table = FaceTable::new(vertices)?;
    let mut solids = Buckets::default();
    let mut faces = Buckets::default();
    let mut edges = Buckets::default();
    let mut face_count = 0;
    for range in group {
        range.solids.bucket(&mut solids.ends, &mut solids.items, |[_, b, c, d], i| [b, c, d, i])?;
        range.faces.bucket(&mut faces.ends, &mut faces.items, |[_, c, d], i| [c, d, i])?;
        range.edges.bucket(&mut edges.ends, &mut edges.items, |[_, d], _| d)?;
        let first_face = face_count;
        for k in 0..range.solids.vertices.len() {
            let solids = solids.of(k);
            let faces = faces.of(k);
            let Some(count) = table.find_neighbours(solids, faces, edges.of(k)) else {
                return Ok(None);
            };
            table.mark_faces(solids, faces);
            face_count += table.rank_faces(
                count,
                (face_count - first_face) as u32,
                cells.heads.len() as u32,
                &mut cells.first_edges[face_count..],
                &mut cells.gaps[face_count..],
            );
            cells.heads.extend_from_slice(&table.neighbours[..count]);
            cells.degrees.push(count as u8);
            if !table.write_ranks(solids, faces, range.solids.keys, range.faces.keys) {
                return Ok(None);
            }
        }
        cells.counts.push((face_count - first_face) as u32);
    }
    cells.first_edges.truncate(face_count);
    cells.gaps.truncate(face_count);
    Ok(Some(cells))
}

/// The faces that start at one vertex, as pairs of the *places* of its higher neighbours.
struct FaceTable {
    /// For each vertex, one more than its place, or zero if it is no neighbour.
    places: Vec<u8>,
    /// Ascending.
    neighbours: [u32; 2 * WIDTH],
    /// For each place, the later ones that make a face with it.
    pairs: [u64; WIDTH],
    /// For each pair: the rank of that face, and the apexes of the tetrahedra over it.
    ranks: [[u32; WIDTH]; WIDTH],
    apexes: [[u64; WIDTH]; WIDTH],
}

impl FaceTable {
    fn new(vertices: usize) -> Result<Self> {
        Ok(Self {
            places: arrays::zeroed(vertices)?,
            neighbours: [0; 2 * WIDTH],
            pairs: [0; WIDTH],
            ranks: [[0; WIDTH]; WIDTH],
            apexes: [[0; WIDTH]; WIDTH],
        })
    }

    /// Gives the neighbours their places, and says how many they are unless they are too many.
    #[inline(never)]
    fn find_neighbours(
        &mut self,
        solids: &[[u32; 4]],
        faces: &[[u32; 3]],
        edges: &[u32],
    ) -> Option<usize> {
        let places = &mut self.places[..];
        let mut found = [0; 2 * WIDTH];
        let mut count = 0;
        let mut meet = |vertex: u32| {
            found[count % (2 * WIDTH)] = vertex;
            count += usize::from(std::mem::replace(&mut places[vertex as usize], 1) == 0);
        };
        solids.iter().for_each(|solid| solid[..3].iter().copied().for_each(&mut meet));
        faces.iter().for_each(|face| face[..2].iter().copied().for_each(&mut meet));
        edges.iter().copied().for_each(&mut meet);
        if count > WIDTH {
            return None;
        }
        for &vertex in &found[..count] {
            let place = count_below(&found, count, vertex);
            self.neighbours[place] = vertex;
            places[vertex as usize] = place as u8 + 1;
        }
        Some(count)
    }

    /// Marks the faces, and replaces the vertices of the keys by their places.
    #[inline(never)]
    fn mark_faces(&mut self, solids: &mut [[u32; 4]], faces: &mut [[u32; 3]]) {
        let places = &self.places[..];
        let place = |vertex: &mut u32| {
            *vertex = u32::from(places[*vertex as usize]) - 1;
            *vertex as usize % WIDTH
        };
        for [b, c, d, _] in solids {
            let [i, j, k] = [place(b), place(c), place(d)];
            self.pairs[i] |= 1 << j | 1 << k;
            self.pairs[j] |= 1 << k;
        }
        for [c, d, _] in faces {
            self.pairs[place(c)] |= 1 << place(d);
        }
    }

    /// Ranks the marked faces from `first_rank` on, lists their edges, and gives their number. The
    /// marks and the places are wiped for the next vertex.
    #[inline(never)]
    fn rank_faces(
        &mut self,
        neighbours: usize,
        first_rank: u32,
        first_edge: u32,
        first_edges: &mut [u32],
        gaps: &mut [u8],
    ) -> usize {
        let mut count = 0;
        for i in 0..neighbours.min(WIDTH) {
            self.places[self.neighbours[i] as usize] = 0;
            let mut seconds = std::mem::take(&mut self.pairs[i]);
            while seconds != 0 {
                let j = seconds.trailing_zeros() as usize;
                seconds &= seconds - 1;
                self.ranks[i][j] = first_rank + count as u32;
                self.apexes[i][j] = 0;
                first_edges[count] = first_edge + i as u32;
                gaps[count] = (j - i) as u8;
                count += 1;
            }
        }
        count
    }

    /// Overwrites the keys by the ranks of their faces, and says whether the tetrahedra are distinct.
    #[inline(never)]
    fn write_ranks(
        &mut self,
        solids: &[[u32; 4]],
        faces: &[[u32; 3]],
        solid_keys: &mut [[u32; 4]],
        face_keys: &mut [[u32; 3]],
    ) -> bool {
        let ranks = &self.ranks;
        let mut repeated = 0;
        for &[i, j, k, position] in solids {
            let [i, j, k] = [i, j, k].map(|place| place as usize % WIDTH);
            repeated |= self.apexes[i][j] & 1 << k;
            self.apexes[i][j] |= 1 << k;
            solid_keys[position as usize] = [ranks[i][j], ranks[i][k], ranks[j][k], 0];
        }
        for &[i, j, position] in faces {
            face_keys[position as usize][0] = ranks[i as usize % WIDTH][j as usize % WIDTH];
        }
        repeated == 0
    }
}

/// How many of the first `len` items are below `bound`. At least [`LANES`] − 1 more items follow
/// them, so that the comparisons are vectorised.
#[inline(always)]
fn count_below(items: &[u32], len: usize, bound: u32) -> usize {
    let mut count = 0;
    for first in (0..len).step_by(LANES) {
        let left = (len - first) as i32;
        for (lane, &item) in (0..).zip(&items[first..first + LANES]) {
            count += u32::from((item < bound) & (lane < left));
        }
    }
    count as usize
}

/// The first position of an item that is there, with [`LANES`] − 1 more after it.
#[inline(always)]
fn position(items: &[u32], wanted: u32) -> usize {
    let mut first = 0;
    loop {
        let mut hits = 0_u32;
        for (lane, &item) in items[first..first + LANES].iter().enumerate() {
            hits |= u32::from(item == wanted) << lane;
        }
        if hits != 0 {
            return first + hits.trailing_zeros() as usize;
        }
        first += LANES;
    }
}

/// δ0 and δ1. The first two edges of a face abc are known, and bc is looked up among the edges at b.
fn lower_coboundaries(vertices: usize, groups: Vec<LowerCells>) -> Result<[Csr<i8>; 2]> {
    let mut firsts = Vec::from_iter(groups.iter().map(|group| group.heads.len() as u32));
    let edge_count = prefix_sums::exclusive(&mut firsts);
    // The higher end of each edge, and where the edges of each vertex start.
    let mut heads = arrays::zeroed::<u32>(edge_count + LANES)?;
    let mut starts = arrays::zeroed::<u32>(vertices + 1)?;
    let mut bottom = Csr::zeroed(edge_count, vertices, 2 * edge_count)?;
    let sizes = || groups.iter().map(|group| group.heads.len());
    let own_heads = parallel::split(&mut heads, sizes());
    let own_ends =
        parallel::split(&mut starts[1..], groups.iter().map(|group| group.vertices.len()));
    let blocks = bottom.split(sizes().map(|size| (size, 2 * size)));
    let parts = groups.iter().zip(blocks).zip(own_heads.into_iter().zip(own_ends));
    parallel::map(parts.collect(), |((group, block), (heads, ends))| {
        heads.copy_from_slice(&group.heads);
        let first = block.start / 2;
        // Each edge first counts the vertices whose edges end just before it.
        let mut end = 0;
        for (own_end, &degree) in ends.iter_mut().zip(&group.degrees) {
            end += usize::from(degree);
            *own_end = (first + end) as u32;
            if let Some(skipped) = block.ends.get_mut(end) {
                *skipped += 1;
            }
        }
        let mut tail = group.vertices.start;
        let rows = block.indices.as_chunks_mut().0.iter_mut().zip(block.ends);
        for ((edge, &head), (row, end)) in (first..).zip(&group.heads).zip(rows) {
            tail += std::mem::replace(end, 2 * edge + 2);
            *row = [tail, head as usize];
        }
        block.values.as_chunks_mut().0.fill([-1, 1]);
    });

    let heads = &heads[..];
    let starts = &starts[..];
    let face_count = groups.iter().map(|group| group.gaps.len()).sum();
    let mut middle = Csr::zeroed(face_count, edge_count, 3 * face_count)?;
    let blocks = middle.split(groups.iter().map(|group| (group.gaps.len(), 3 * group.gaps.len())));
    parallel::map(
        groups.into_iter().zip(firsts).zip(blocks).collect(),
        |((group, first), block)| {
            (1..).zip(block.ends).for_each(|(k, end)| *end = block.start + 3 * k);
            block.values.as_chunks_mut().0.fill([1, -1, 1]);
            let rows = block.indices.as_chunks_mut::<3>().0.chunks_mut(BATCH);
            let mut at_b = [0; BATCH];
            // Each step is a short loop over a whole batch, so that its cache misses overlap.
            for ((rows, edges), gaps) in
                rows.zip(group.first_edges.chunks(BATCH)).zip(group.gaps.chunks(BATCH))
            {
                for (at_b, &edge) in at_b.iter_mut().zip(edges) {
                    *at_b = starts[group.heads[edge as usize] as usize] as usize;
                }
                std::hint::black_box(
                    at_b.iter().fold(0, |all, &at| all ^ heads[at] ^ heads[at + LANES - 1]),
                );
                for (((row, &edge), &gap), &at_b) in rows.iter_mut().zip(edges).zip(gaps).zip(&at_b)
                {
                    let ab = (first + edge) as usize;
                    let ac = ab + usize::from(gap);
                    *row = [ab, ac, at_b + position(&heads[at_b..], heads[ac])];
                }
            }
        },
    );
    Ok([bottom, middle])
}
