//! δ0, δ1 and δ2 of tetrahedra, with the same numbers and signs as the general builder, but in one
//! pass over the vertices and with no sorting of faces.
//!
//! The edges that start at a vertex lead to a few higher neighbours, and the faces that start there
//! are pairs of those. So the faces are the bits of a small table, which is in lexicographic order.

use super::canonical::sort_with_sign;
use super::facets::{KeySink, KeySource, Simplices};
use super::numbering::edges;
use super::partitions::{KeyPartition, PartitionedKeys};
use crate::backend::Csr;
use crate::grb::Buffer;
use crate::primitives::prefix_sums;
use crate::{Result, parallel};

/// The most higher neighbours that a vertex may have: the bits of a word.
const WIDTH: usize = 64;
const BATCH: usize = 256;

/// What each tetrahedron a < b < c < d has at a, at b and at c, padded with d.
struct TetrahedronTails<'a>(&'a [[u32; 4]]);

impl KeySource<4> for TetrahedronTails<'_> {
    fn cells(&self) -> usize {
        self.0.len()
    }

    fn work(&self) -> usize {
        3 * self.0.len()
    }

    #[inline]
    fn emit(&self, cells: std::ops::Range<usize>, sink: &mut impl KeySink<4>) {
        for &(mut corners) in &self.0[cells] {
            sort_with_sign(&mut corners);
            let [_, b, c, d] = corners;
            sink.key(corners, 1);
            sink.key([b, c, d, d], 1);
            sink.key([c, d, d, d], 1);
        }
    }
}

/// The cells that start at the vertices of one group of partitions.
struct LowerCells {
    edges: Buffer<[u32; 2]>,
    /// The first two edges of each face, as positions in `edges`.
    faces: Buffer<[u32; 2]>,
    /// The number of faces in each partition.
    counts: Vec<u32>,
    vertices: std::ops::Range<usize>,
}

/// `None` if a tetrahedron is listed twice, or a vertex has too many higher neighbours.
pub(super) fn coboundaries(vertices: usize, cells: &[[u32; 4]]) -> Result<Option<Vec<Csr<i8>>>> {
    crate::complex::check_incidences(6 * cells.len())?;
    let mut partitioned =
        PartitionedKeys::new(vertices, &TetrahedronTails(cells), &Simplices(&[]))?;
    let groups = parallel::map(partitioned.groups(), |group| number(vertices, group));
    let Some(groups) = groups.into_iter().collect::<Result<Option<Vec<LowerCells>>>>()? else {
        return Ok(None);
    };

    let mut bases: Vec<u32> =
        groups.iter().flat_map(|group| group.counts.iter().copied()).collect();
    prefix_sums::exclusive(&mut bases);
    let faces = groups.iter().map(|group| group.faces.len()).sum();
    let mut top = Csr::zeroed(cells.len(), faces, 4 * cells.len())?;
    let chunks = &partitioned.chunks[0];
    let blocks = top.split(chunks.iter().map(|chunk| (chunk.cells.len(), 4 * chunk.cells.len())));
    parallel::map(chunks.iter().zip(blocks).collect(), |(chunk, block)| {
        let mut next = partitioned.replay(chunk, &bases);
        let row = |&(mut corners): &[u32; 4]| {
            let sign = sort_with_sign(&mut corners);
            let (at_a, a) = next(corners[0]);
            let (at_b, b) = next(corners[1]);
            let _ = next(corners[2]);
            ([a + at_a[0], a + at_a[1], a + at_a[2], b + at_b[0]], [-sign, sign, -sign, sign])
        };
        block.write_uniform(cells[chunk.cells.clone()].iter().map(row));
    });
    drop(partitioned);
    let middle = face_edges(vertices, &groups)?;
    let bottom = edges(vertices, &groups.iter().map(|group| &*group.edges).collect::<Vec<_>>())?;
    Ok(Some(vec![bottom, middle, top]))
}

/// Lists the edges and faces of a group. Each key (v, x, y, z) is overwritten by the ranks of the
/// faces vxy, vxz and vyz within its partition.
fn number(vertices: usize, group: Vec<KeyPartition<'_, 4>>) -> Result<Option<LowerCells>> {
    let span = group.first().map_or(0, |first| first.vertices.start)
        ..group.last().map_or(0, |last| last.vertices.end);
    // Pages past the cells found are never touched, and cost nothing.
    let room = 3 * group.iter().map(|partition| partition.keys.len()).sum::<usize>();
    let mut edge_list = Buffer::<[u32; 2]>::zeroed(room)?;
    let mut face_list = Buffer::<[u32; 2]>::zeroed(room)?;
    // One more than the place of a vertex among the neighbours at hand, or zero.
    let mut places = Buffer::<u8>::zeroed(vertices)?;
    let edges = &mut *edge_list;
    let faces = &mut *face_list;
    let places = &mut *places;
    let mut edge_count = 0;
    let mut face_count = 0;
    let mut counts = Vec::new();
    let mut ends = Vec::new();
    let mut items = Vec::<[u32; 4]>::new();
    let mut neighbours = [0; WIDTH + 4];
    let mut pairs = [0_u64; WIDTH];
    // For each pair of places: the rank of that face, and the apexes of the tetrahedra over it.
    let mut ranks = [[0_u32; WIDTH]; WIDTH];
    let mut apexes = [[0_u64; WIDTH]; WIDTH];

    for partition in group {
        partition.bucket(&mut ends, &mut items, |[_, x, y, z], position| [x, y, z, position])?;
        let first_face = face_count;
        let mut start = 0;
        let mut repeated = 0;
        for (vertex, &end) in (partition.vertices.start as u32..).zip(&ends) {
            let bucket = &mut items[std::mem::replace(&mut start, end as usize)..end as usize];
            let mut count = 0;
            for item in &*bucket {
                // All three are read before any is marked, so that no load waits for a store.
                let [x, y, z, _] = *item;
                let is_new = |v: u32| places[v as usize] == 0;
                for (v, new) in
                    [(x, is_new(x)), (y, is_new(y) & (y != x)), (z, is_new(z) & (z != y))]
                {
                    (neighbours[count], places[v as usize]) = (v, 1);
                    count += usize::from(new);
                }
                if count > WIDTH {
                    return Ok(None);
                }
            }
            neighbours[..count].sort_unstable();
            for (i, &x) in neighbours[..count].iter().enumerate() {
                (places[x as usize], pairs[i], edges[edge_count + i]) =
                    (i as u8 + 1, 0, [vertex, x]);
            }
            for item in bucket.iter_mut() {
                let place = |x: u32| u32::from(places[x as usize] - 1) % WIDTH as u32;
                let i = place(item[0]);
                let j = place(item[1]);
                let k = place(item[2]);
                pairs[i as usize] |= 1 << j | 1 << k;
                pairs[j as usize] |= 1 << k;
                item[0] = i | j << 8 | k << 16;
            }
            for i in 0..count {
                // Padding pairs a place with itself.
                let mut seconds = pairs[i] & !(1 << i);
                while seconds != 0 {
                    let j = seconds.trailing_zeros() as usize;
                    seconds &= seconds - 1;
                    (ranks[i][j], apexes[i][j]) = ((face_count - first_face) as u32, 0);
                    faces[face_count] = [(edge_count + i) as u32, (edge_count + j) as u32];
                    face_count += 1;
                }
                places[neighbours[i] as usize] = 0;
            }
            edge_count += count;
            for item in &*bucket {
                let place = |shift: u32| (item[0] >> shift) as usize % WIDTH;
                let (i, j, k) = (place(0), place(8), place(16));
                let apex = u64::from(j != k) << k;
                repeated |= apexes[i][j] & apex;
                apexes[i][j] |= apex;
                partition.keys[item[3] as usize] = [ranks[i][j], ranks[i][k], ranks[j][k], 0];
            }
        }
        if repeated != 0 {
            return Ok(None);
        }
        counts.push((face_count - first_face) as u32);
    }
    edge_list.truncate(edge_count);
    face_list.truncate(face_count);
    Ok(Some(LowerCells { edges: edge_list, faces: face_list, counts, vertices: span }))
}

/// δ1. The first two edges of a face abc are known, and bc is looked up among the edges at b.
fn face_edges(vertices: usize, groups: &[LowerCells]) -> Result<Csr<i8>> {
    let mut firsts: Vec<u32> = groups.iter().map(|group| group.edges.len() as u32).collect();
    let count = firsts.iter().sum::<u32>() as usize;
    prefix_sums::exclusive(&mut firsts);
    // The higher end of each edge, and where the edges of each vertex end.
    let mut heads = Buffer::<u32>::zeroed(count)?;
    let mut ends = Buffer::<u32>::zeroed(vertices + 1)?;
    let own_heads = parallel::split(&mut heads, groups.iter().map(|group| group.edges.len()));
    let own_ends = parallel::split(&mut ends[1..], groups.iter().map(|group| group.vertices.len()));
    let parts = groups.iter().zip(&firsts).zip(own_heads.into_iter().zip(own_ends));
    parallel::map(parts.collect(), |((group, &first), (heads, ends))| {
        for ((&[tail, head], place), end) in group.edges.iter().zip(heads).zip(first + 1..) {
            (*place, ends[tail as usize - group.vertices.start]) = (head, end);
        }
        let mut last = first;
        for end in ends {
            last = last.max(*end);
            *end = last;
        }
    });

    let heads = &*heads;
    let ends = &*ends;
    let faces = groups.iter().map(|group| group.faces.len()).sum();
    let mut csr = Csr::zeroed(faces, count, 3 * faces)?;
    let blocks = csr.split(groups.iter().map(|group| (group.faces.len(), 3 * group.faces.len())));
    parallel::map(groups.iter().zip(&firsts).zip(blocks).collect(), |((group, &first), block)| {
        // The edges at each b are fetched a batch ahead, so that those cache misses overlap.
        let own = &heads[first as usize..][..group.edges.len()];
        let mut fetched = 0;
        let row = |face: &[u32; 2]| {
            while fetched <= face[0] as usize {
                let batch = own[fetched..].iter().take(BATCH);
                let starts = batch.filter_map(|&b| heads.get(ends[b as usize] as usize));
                std::hint::black_box(starts.fold(0, |all, head| all ^ head));
                fetched += BATCH;
            }
            let (ab, ac) = (first + face[0], first + face[1]);
            let b = heads[ab as usize] as usize;
            let c = heads[ac as usize];
            let before =
                heads[ends[b] as usize..ends[b + 1] as usize].partition_point(|&head| head < c);
            ([ab, ac, ends[b] + before as u32], [1, -1, 1])
        };
        block.write_uniform(group.faces.iter().map(row));
    });
    Ok(csr)
}
