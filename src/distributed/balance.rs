//! Moving cells between the ranks, so that each has as many, and those that lie together.

use super::Share;
use super::mail::{Splitters, joined};
use crate::congruence::metric::{distance, include};
use crate::primitives::hashing::{mix, scaled};
use crate::{Cells, Points, Result, Shape};

/// The pairs of consecutive cells that each rank looks at.
const SAMPLE: usize = 256;

impl Share {
    /// Gives each rank about as many cells, and short seams, unless they have that already.
    ///
    /// Cells with points, if they come in no spatial order, are sorted along a Z-order curve, which
    /// sends nearly all of them once. Otherwise they keep their order, and move only if one rank has a
    /// quarter more than the mean. Their serial numbers do not change.
    pub fn balance(self) -> Result<Self> {
        let ranks = self.ranks.clone();
        ranks.together(|| {
            let counts = ranks.each(self.cells.len())?;
            let (most, total) =
                (counts.iter().copied().fold(0, usize::max), counts.iter().sum::<usize>());
            let curve = self.curve()?;
            if ranks.size() == 1
                || curve.is_none() && 4 * (most.max(1) - 1) * ranks.size() <= 5 * total
            {
                return Ok(self);
            }
            let key = |cell: usize| {
                let point = curve.as_ref().zip(self.corner(cell));
                [point.map_or(0, |(curve, point)| curve.key(point)), self.places[cell]]
            };
            let splitters = Splitters::new(&ranks, self.cells.len(), key)?;
            let mut groups = ranks.boxes();
            (0..self.cells.len())
                .for_each(|cell| groups[splitters.rank_of(key(cell))].push(cell as u32));
            self.send(groups)
        })
    }

    /// The point of one corner of a cell. The last word is a vertex in a polyhedron too.
    fn corner(&self, cell: usize) -> Option<&[f64]> {
        self.points.as_ref()?.get(*self.cells.get(cell).1.last()? as usize)
    }

    /// The curve through all points, if most consecutive cells are far apart.
    fn curve(&self) -> Result<Option<Curve>> {
        let Some(points) = self.points.as_ref().filter(|_| self.ranks.size() > 1) else {
            return Ok(None);
        };
        let pairs = self.cells.len().saturating_sub(1);
        let sample = (0..SAMPLE.min(pairs)).map(|k| scaled(mix(0, k as u64) as u32, pairs));
        let sample: Vec<_> =
            sample.filter_map(|cell| self.corner(cell).zip(self.corner(cell + 1))).collect();
        let mut corners = [[f64::INFINITY; 3], [f64::NEG_INFINITY; 3]];
        (0..points.len())
            .for_each(|vertex| include(corners.as_flattened_mut(), &points.xyz(vertex)));
        for [low, high] in self.ranks.each(corners)?.into_iter().filter(|[low, high]| low <= high) {
            [low, high].iter().for_each(|corner| include(corners.as_flattened_mut(), corner));
        }
        let width = distance(&corners[0], &corners[1]);
        let far = sample.iter().filter(|(a, b)| distance(a, b) > width / 10.0).count();
        let scattered = 2 * self.ranks.sum(far as u64)? > self.ranks.sum(sample.len() as u64)?;
        Ok(scattered.then_some(Curve { low: corners[0], width }))
    }

    /// Sends each group of cells to its rank, with their vertices.
    fn send(mut self, groups: Vec<Vec<u32>>) -> Result<Self> {
        let ranks = self.ranks.clone();
        let (mut words, mut places, mut vertices) =
            (ranks.boxes::<u32>(), ranks.boxes(), ranks.boxes::<usize>());
        // The last rank that each vertex went to, and its number there.
        let mut sent = vec![(u32::MAX, 0); self.ids.len()];
        for (rank, group) in groups.into_iter().enumerate() {
            let mut cells = Cells::new();
            for cell in group {
                let (shape, corners) = self.cells.get(cell as usize);
                cells.push_words(shape, corners.iter().copied());
                places[rank].push(self.places[cell as usize]);
            }
            cells.for_each_vertex_mut(|vertex| {
                let last = &mut sent[*vertex as usize];
                if last.0 != rank as u32 {
                    *last = (rank as u32, vertices[rank].len() as u32);
                    vertices[rank].push(*vertex as usize);
                }
                *vertex = last.1;
            });
            words[rank] = encode(&cells);
        }
        // Vertices in no cell are dealt out in turn.
        let lone = (0..sent.len()).filter(|&vertex| sent[vertex].0 == u32::MAX);
        lone.zip((0..ranks.size()).cycle()).for_each(|(vertex, rank)| vertices[rank].push(vertex));
        (self.cells, self.places) = (Cells::new(), Vec::new());

        let ids = ranks.exchange(
            vertices
                .iter()
                .map(|list| list.iter().map(|&vertex| self.ids[vertex]).collect())
                .collect(),
        )?;
        if let Some(points) = &self.points {
            let coordinates = vertices
                .iter()
                .map(|list| list.iter().flat_map(|&v| &points[v]).copied().collect());
            self.points = Some(Points::new(
                points.dimension(),
                joined(ranks.exchange(coordinates.collect())?),
            )?);
        }
        let mut shift = 0;
        for (words, ids) in ranks.exchange(words)?.into_iter().zip(&ids) {
            self.cells.append(decode(&words), shift)?;
            shift += ids.len();
        }
        (self.ids, self.places) = (joined(ids), joined(ranks.exchange(places)?));
        self.sorted()
    }
}

/// Runs of like cells: the shape, the words in a cell, the number of cells, and then their words.
fn encode(cells: &Cells) -> Vec<u32> {
    let (mut words, mut head) = (Vec::with_capacity(cells.word_count() + 3), 0);
    for cell in 0..cells.len() {
        let (shape, corners) = cells.get(cell);
        let kind = [u16::from_le_bytes(shape.pack()).into(), corners.len() as u32];
        if words.get(head..head + 2) != Some(&kind) {
            head = words.len();
            words.extend([kind[0], kind[1], 0]);
        }
        words[head + 2] += 1;
        words.extend(corners);
    }
    words
}

fn decode(mut words: &[u32]) -> Cells {
    let mut cells = Cells::new();
    while let Some((&[shape, size, count], rest)) = words.split_first_chunk() {
        let (shape, run) =
            (Shape::unpack((shape as u16).to_le_bytes()), size as usize * count as usize);
        words = &rest[run..];
        rest[..run]
            .chunks(size as usize)
            .for_each(|corners| cells.push_words(shape, corners.iter().copied()));
    }
    cells
}

/// A Z-order curve through a cube, on the first three axes.
struct Curve {
    low: [f64; 3],
    width: f64,
}

impl Curve {
    fn key(&self, point: &[f64]) -> u64 {
        const STEPS: f64 = ((1 << 21) - 1) as f64;
        // Moves bit k of 21 to bit 3k.
        let spread = |bits: u64| {
            let masks = [
                0x1f_0000_0000_ffff,
                0x1f_0000_ff00_00ff,
                0x100f_00f0_0f00_f00f,
                0x10c3_0c30_c30c_30c3,
                0x1249_2492_4924_9249,
            ];
            masks
                .into_iter()
                .zip([32, 16, 8, 4, 2])
                .fold(bits, |bits, (mask, shift)| (bits | bits << shift) & mask)
        };
        point
            .iter()
            .zip(self.low)
            .fold(0, |key, (x, low)| key << 1 | spread(((x - low) / self.width * STEPS) as u64))
    }
}
