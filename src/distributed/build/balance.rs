//! Moving cells between the ranks, so that each has as many, and those that lie together.

use super::share::Share;
use super::z_order::ZOrderCurve;
use crate::congruence::metric::{distance, include};
use crate::distributed::messages::KeyRanges;
use crate::primitives::TryGrow;
use crate::primitives::arrays::concatenated;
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
            let most = counts.iter().copied().fold(0, usize::max);
            let total = counts.iter().sum::<usize>();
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
            let key_ranges = KeyRanges::new(&ranks, self.cells.len(), key)?;
            let mut groups = ranks.empty_lists();
            for cell in 0..self.cells.len() {
                groups[key_ranges.rank_of(key(cell))].try_push(cell as u32)?;
            }
            self.send(groups)
        })
    }

    /// The point of one corner of a cell. The last word is a vertex in a polyhedron too.
    fn corner(&self, cell: usize) -> Option<&[f64]> {
        self.points.as_ref()?.get(*self.cells.get(cell).1.last()? as usize)
    }

    /// The curve through all points, if most consecutive cells are far apart.
    fn curve(&self) -> Result<Option<ZOrderCurve>> {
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
        Ok(scattered.then_some(ZOrderCurve { low: corners[0], width }))
    }

    /// Sends each group of cells to its rank, with their vertices.
    fn send(mut self, groups: Vec<Vec<u32>>) -> Result<Self> {
        let ranks = self.ranks.clone();
        let mut words = ranks.empty_lists::<u32>();
        let mut places = ranks.empty_lists();
        let mut vertices = ranks.empty_lists::<usize>();
        let mut last_rank = vec![u32::MAX; self.ids.len()];
        let mut number_there = vec![0; self.ids.len()];
        for (rank, group) in groups.into_iter().enumerate() {
            let mut cells = Cells::new();
            for cell in group {
                let (shape, corners) = self.cells.get(cell as usize);
                cells.try_push_words(shape, corners.iter().copied())?;
                places[rank].try_push(self.places[cell as usize])?;
            }
            cells.for_each_vertex_mut(|vertex| {
                let old = *vertex as usize;
                if last_rank[old] != rank as u32 {
                    last_rank[old] = rank as u32;
                    number_there[old] = vertices[rank].len() as u32;
                    vertices[rank].push(old);
                }
                *vertex = number_there[old];
            });
            words[rank] = encode(&cells);
        }
        // Vertices in no cell go to the ranks in turn.
        let lone = (0..last_rank.len()).filter(|&vertex| last_rank[vertex] == u32::MAX);
        lone.zip((0..ranks.size()).cycle()).for_each(|(vertex, rank)| vertices[rank].push(vertex));
        self.cells = Cells::new();
        self.places = Vec::new();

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
                concatenated(ranks.exchange(coordinates.collect())?)?,
            )?);
        }
        let mut shift = 0;
        for (words, ids) in ranks.exchange(words)?.into_iter().zip(&ids) {
            self.cells.append(decode(&words)?, shift)?;
            shift += ids.len();
        }
        self.ids = concatenated(ids)?;
        self.places = concatenated(ranks.exchange(places)?)?;
        self.sorted()
    }
}

/// Runs of like cells: the shape, the words in a cell, the number of cells, and then their words.
fn encode(cells: &Cells) -> Vec<u32> {
    let mut words = Vec::with_capacity(cells.word_count() + 3);
    let mut head = 0;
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

fn decode(mut words: &[u32]) -> Result<Cells> {
    let mut cells = Cells::new();
    while let Some((&[shape, size, count], rest)) = words.split_first_chunk() {
        let shape = Shape::unpack((shape as u16).to_le_bytes());
        let run = size as usize * count as usize;
        words = &rest[run..];
        rest[..run]
            .chunks(size as usize)
            .try_for_each(|corners| cells.try_push_words(shape, corners.iter().copied()))?;
    }
    Ok(cells)
}
