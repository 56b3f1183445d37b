//! The faces of all voxels in the order in which they enter, with none of them stored.
//!
//! A face belongs to its first voxel; voxels of one level go by their place in the array. Its key is
//! that level, that voxel, and its place in the voxel's pattern.

use rustc_hash::{FxHashMap, FxHashSet};

use super::levels::{Levels, OUTSIDE};
use super::patterns::{
    CODES, Pattern, STEPS, UNPAIRED, WHOLE, codimension, extended, side, untouched,
};
use crate::homology::implicit::{Incidences, Term};
use crate::persistence::Cell;
use crate::persistence::paired::OrderedCells;
use crate::primitives::arrays;
use crate::progress::Pacer;
use crate::{Result, parallel};

/// A face of a voxel, by its code.
#[derive(Clone, Copy)]
pub(super) struct Face {
    pub voxel: usize,
    pub code: usize,
}

/// A facet or a cofacet of a face.
struct Incident {
    /// The voxels that have it, ascending, each as a step and its code there.
    holders: Vec<(isize, usize)>,
    sign: i64,
}

pub(in crate::persistence) struct Grid {
    pub(super) levels: Levels,
    voxel_bits: u32,
    /// The step to the neighbour across each face.
    steps: [isize; CODES],
    /// For each voxel, its pattern in the low 16 bits, and marks above those.
    words: Vec<u32>,
    patterns: Vec<Pattern>,
    /// By code.
    facets: Vec<Vec<Incident>>,
    cofacets: Vec<Vec<Incident>>,
}

/// The mark of a square, whose code is even and from 4 to 22, that is known to create a class.
fn mark(code: usize) -> u32 {
    1 << (16 + code / 2)
}

impl Grid {
    pub(super) fn new(levels: Levels) -> Result<Self> {
        let step = |code| (0..3).map(|axis| side(code, axis) * levels.strides[axis] as isize).sum();
        let mut grid = Self {
            voxel_bits: levels.of_voxel.len().next_power_of_two().ilog2(),
            steps: std::array::from_fn(step),
            words: arrays::zeroed(levels.of_voxel.len())?,
            levels,
            patterns: Vec::new(),
            facets: Vec::new(),
            cofacets: Vec::new(),
        };
        grid.facets = (0..CODES).map(|code| grid.list_facets(code)).collect();
        grid.cofacets = (0..CODES).map(|code| grid.list_cofacets(code)).collect();
        grid.find_patterns()?;
        Ok(grid)
    }

    /// The voxels that have a face of the voxel `step` away.
    fn incident(&self, step: isize, code: usize, sign: i64) -> Incident {
        let touches =
            |&way: &usize| (0..3).all(|axis| [0, side(code, axis)].contains(&side(way, axis)));
        let holder = |way: usize| (step + self.steps[way], code + 2 * WHOLE - 2 * way);
        Incident { holders: (0..CODES).filter(touches).map(holder).collect(), sign }
    }

    /// ∂ = Σ (−1)^j (upper side − lower side), over the axes j along which a face extends.
    fn list_facets(&self, code: usize) -> Vec<Incident> {
        let axes = (0..self.levels.dimension).filter(|&axis| side(code, axis) == 0);
        let sides = |(axis, sign): (usize, i64)| {
            [
                self.incident(0, code - STEPS[axis], -sign),
                self.incident(0, code + STEPS[axis], sign),
            ]
        };
        axes.zip([1, -1, 1]).flat_map(sides).collect()
    }

    fn list_cofacets(&self, code: usize) -> Vec<Incident> {
        let both = |axis: usize| {
            let before = (0..axis).filter(|&other| side(code, other) == 0).count();
            let sign = side(code, axis) as i64 * if before.is_multiple_of(2) { 1 } else { -1 };
            let across = side(code, axis) * self.levels.strides[axis] as isize;
            [(0, sign), (across, -sign)]
                .map(|(step, sign)| self.incident(step, extended(code, axis), sign))
        };
        (0..self.levels.dimension).filter(|&axis| side(code, axis) != 0).flat_map(both).collect()
    }

    fn find_patterns(&mut self) -> Result<()> {
        let Self { levels, steps, words, .. } = self;
        let codes = if levels.dimension == 2 { 9..18 } else { 0..CODES };
        let allowed = (1 << codes.end) - (1 << codes.start);
        let margin = steps[codes.end - 1] as usize;
        let count = words.len();
        let inner = &mut words[margin..count - margin];
        let pacer = Pacer::new("gradient", inner.len());
        let occurring = parallel::map_pieces(inner, 8 * count, |range, words| {
            let mut pacer = pacer.clone();
            let mut seen = FxHashSet::default();
            for (start, words) in
                (margin + range.start..).step_by(1 << 10).zip(words.chunks_mut(1 << 10))
            {
                let own = &levels.of_voxel[start..];
                for code in codes.clone().filter(|&code| code != WHOLE) {
                    let theirs = &levels.of_voxel[start.wrapping_add_signed(steps[code])..];
                    let pairs = words.iter_mut().zip(own.iter().zip(theirs));
                    if code < WHOLE {
                        pairs.for_each(|(word, (own, theirs))| {
                            *word |= u32::from(theirs <= own) << code
                        });
                    } else {
                        pairs.for_each(|(word, (own, theirs))| {
                            *word |= u32::from(theirs < own) << code
                        });
                    }
                }
                for (word, &level) in words.iter_mut().zip(own) {
                    *word = if level == OUTSIDE { 0 } else { untouched(*word) & allowed };
                }
                seen.extend(words.iter().copied());
                pacer.advance(words.len(), 16 * words.len())?;
            }
            pacer.report().map(|()| seen)
        });
        let occurring = occurring.into_iter().collect::<Result<Vec<_>>>()?;
        // Pattern 0 has no face, and is that of the border. There are fewer than 2¹⁶ in all.
        let mut sets = Vec::from_iter(occurring.into_iter().flatten().chain([0]));
        sets.sort_unstable();
        sets.dedup();
        let numbers: FxHashMap<u32, u32> = sets.iter().copied().zip(0..).collect();
        parallel::map_pieces(words, count, |_, words| {
            words.iter_mut().for_each(|word| *word = numbers[word])
        });
        self.patterns = sets.into_iter().map(Pattern::new).collect();
        Ok(())
    }

    #[inline]
    pub(super) fn pattern(&self, voxel: usize) -> &Pattern {
        &self.patterns[self.words[voxel] as u16 as usize]
    }

    /// The key of a face of its first voxel.
    #[inline]
    pub(super) fn key(&self, Face { voxel, code }: Face) -> u64 {
        let level = u64::from(self.levels.of_voxel[voxel]);
        (level << self.voxel_bits | voxel as u64) << 5 | u64::from(self.pattern(voxel).places[code])
    }

    #[inline]
    pub(super) fn face(&self, key: u64) -> Face {
        let voxel = (key >> 5 & ((1 << self.voxel_bits) - 1)) as usize;
        Face { voxel, code: self.pattern(voxel).codes[key as usize & 31].into() }
    }

    /// The face that one is paired with.
    #[inline]
    pub(super) fn partner(&self, Face { voxel, code }: Face) -> Option<Face> {
        let partner = self.pattern(voxel).partners[code];
        (partner != UNPAIRED).then_some(Face { voxel, code: partner.into() })
    }

    /// An incident face, as one of its first voxel. That is in the border if the face is.
    #[inline]
    fn owned(&self, voxel: usize, incident: &Incident) -> Face {
        let holders = incident
            .holders
            .iter()
            .map(|&(step, code)| Face { voxel: voxel.wrapping_add_signed(step), code });
        holders
            .min_by_key(|face| self.levels.of_voxel[face.voxel])
            .unwrap_or(Face { voxel, code: WHOLE })
    }

    /// One of the two ends of an edge.
    #[inline]
    pub(super) fn end(&self, edge: Face, k: usize) -> Face {
        self.owned(edge.voxel, &self.facets[edge.code][k])
    }

    /// The voxel on the other side of a facet of a voxel.
    #[inline]
    pub(super) fn across(&self, facet: Face) -> usize {
        facet.voxel.wrapping_add_signed(self.steps[facet.code])
    }

    /// A number for a corner that is the same from all its voxels.
    #[inline]
    pub(super) fn corner_number(&self, Face { voxel, code }: Face) -> usize {
        voxel
            + (0..3)
                .filter(|&axis| side(code, axis) > 0)
                .map(|axis| self.levels.strides[axis])
                .sum::<usize>()
    }

    /// Notes that a critical square creates a class.
    pub(super) fn mark_as_creator(&mut self, square: u64) {
        let Face { voxel, code } = self.face(square);
        self.words[voxel] |= mark(code);
    }
}

/// The incidences of a grid.
pub(super) struct GridIncidences<'a> {
    pub grid: &'a Grid,
    /// Whether to leave out the squares that are paired with voxels.
    pub without_creators: bool,
}

impl Incidences<u64> for GridIncidences<'_> {
    fn cofacets(&mut self, _: usize, cell: &u64, terms: &mut Vec<Term<u64>>) {
        let grid = self.grid;
        let own = grid.face(*cell);
        for incident in &grid.cofacets[own.code] {
            let face = grid.owned(own.voxel, incident);
            let creates = || {
                grid.words[face.voxel] & mark(face.code) != 0
                    || usize::from(grid.pattern(face.voxel).partners[face.code]) == WHOLE
            };
            if grid.levels.of_voxel[face.voxel] != OUTSIDE && !(self.without_creators && creates())
            {
                terms.push((grid.key(face), incident.sign));
            }
        }
    }

    fn facets(&mut self, _: usize, cell: &u64, terms: &mut Vec<Term<u64>>) {
        let own = self.grid.face(*cell);
        let term = |incident: &Incident| {
            (self.grid.key(self.grid.owned(own.voxel, incident)), incident.sign)
        };
        terms.extend(self.grid.facets[own.code].iter().map(term));
    }

    fn apparent_facet(&mut self, _: usize, cell: &u64) -> Option<u64> {
        Some(self.grid.key(self.grid.partner(self.grid.face(*cell))?)).filter(|facet| facet < cell)
    }

    fn apparent_cofacet(&mut self, _: usize, cell: &u64) -> Option<u64> {
        Some(self.grid.key(self.grid.partner(self.grid.face(*cell))?))
            .filter(|cofacet| cofacet > cell)
    }
}

impl OrderedCells for Grid {
    type Key = u64;

    fn time(&self, _: usize, cell: &u64) -> f64 {
        self.levels.times[(cell >> (self.voxel_bits + 5)) as usize]
    }

    fn cell(&self, p: usize, cell: &u64) -> Cell {
        let Face { voxel, code } = self.face(*cell);
        debug_assert_eq!(p + codimension(code), self.levels.dimension);
        let voxel = self.levels.index(voxel);
        Cell::Cube {
            voxel,
            corner: std::array::from_fn(|axis| voxel[axis] + usize::from(side(code, axis) > 0)),
            axes: std::array::from_fn(|axis| axis < self.levels.dimension && side(code, axis) == 0),
        }
    }

    fn incidences(&self) -> Result<Box<dyn Incidences<u64> + '_>> {
        Ok(Box::new(GridIncidences { grid: self, without_creators: false }))
    }
}
