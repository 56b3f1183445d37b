//! A hashed grid in which any two near points share a box.
//!
//! A point `x` goes into every box that meets `[x, x + ε]`: its home, and as a guest into those
//! just above. For near `x` and `y`, the corner `max(x, y)` lies in both ranges. The argument needs
//! only that the box number is monotone in the coordinate, so it survives rounding and overflow.

use super::metric::Metric;
use crate::primitives::bins::BIN_SIZE;
use crate::primitives::hashing::{mix, scaled};

/// The side of a box, in tolerances. About 3 points in 32 are guests. It is not a round number, so
/// that round coordinates do not gather on the walls.
const SIDE: f64 = 32.618_033_988_749_89;
/// Adding this rounds to an integer, which the low bits of the sum then hold.
const ROUND: f64 = 1.5 * (1u64 << 52) as f64;
/// The grid looks at this many axes at most, so that a point has at most 8 boxes.
const AXES: usize = 3;
const SAMPLE: usize = 2048;

/// The lowest bit of a key tells a guest from a point at home.
pub(super) const GUEST: u32 = 1;

#[derive(Clone, Copy)]
pub(crate) struct Grid {
    axes: [usize; AXES],
    scale: f64,
    round: f64,
    reach: f64,
    /// Boxes whose numbers agree but for this many low bits share a bin. Points that are close in
    /// memory are mostly close in space, so a bin then reads whole cache lines.
    shift: u32,
    pub(super) bins: usize,
}

impl Grid {
    /// The grid with this many bins, which is the same wherever it is made.
    pub(crate) fn plain(metric: Metric, bins: usize) -> Self {
        // With ε = 0, a box is one value of the coordinate.
        let (scale, round) = match metric.tolerance() {
            0.0 => (1.0, 0.0),
            eps => (1.0 / (SIDE * eps).clamp(1e-300, 1e300).max(4.0 * eps), ROUND),
        };
        Self { axes: [0, 1, 2], scale, round, reach: metric.reach(), shift: 0, bins }
    }

    /// Tunes the grid on a sample. The choice changes only the speed.
    pub(super) fn new(dimension: usize, coordinates: &[f64], metric: Metric) -> Self {
        let count = coordinates.len() / dimension;
        let bins = count.div_ceil(BIN_SIZE);
        let mut grid = Self::plain(metric, bins);
        if bins == 1 {
            return grid;
        }
        let pick = |k| scaled(mix(0, k as u64) as u32, count) * dimension;
        let sample: Vec<&[f64]> =
            (0..SAMPLE).map(|k| &coordinates[pick(k)..][..dimension]).collect();
        if dimension > AXES {
            let mut axes: Vec<usize> = (0..dimension).collect();
            axes.sort_by_cached_key(|&axis| {
                collisions(sample.iter().map(|x| grid.number(x[axis])))
            });
            grid.axes.copy_from_slice(&axes[..AXES]);
        }
        // The coarsest blocks of boxes that hold, on average, a quarter of a bin or less.
        let allowed = SAMPLE * SAMPLE / (8 * bins) + SAMPLE / 4;
        for step in [32, 16, 8, 4, 2, 1] {
            let coarser = Self { shift: grid.shift + step, ..grid };
            let blocks = sample.iter().map(|x| coarser.hashes(coarser.numbers(x, 0.0)).0);
            if collisions(blocks) <= allowed {
                grid = coarser;
            }
        }
        grid
    }

    #[inline(always)]
    fn number(&self, x: f64) -> u64 {
        (x * self.scale + self.round).to_bits()
    }

    #[inline(always)]
    fn numbers(&self, point: &[f64], offset: f64) -> [u64; AXES] {
        let axes = if point.len() > AXES { self.axes } else { [0, 1, 2] };
        axes.map(|axis| point.get(axis).map_or(0, |x| self.number((x + offset).min(f64::MAX))))
    }

    /// The hashes of a box's block, and of the box.
    #[inline(always)]
    fn hashes(&self, [x, y, z]: [u64; AXES]) -> (u64, u64) {
        let hash = |shift: u32| mix(mix(mix(0, x >> shift), y >> shift), z >> shift);
        (hash(self.shift), hash(0))
    }

    /// Visits the bin and the key of each box of a point, its home first.
    #[inline(always)]
    pub(crate) fn boxes(&self, point: &[f64], mut visit: impl FnMut(usize, u32)) {
        let mut put = |numbers, guest| {
            let (block, key) = self.hashes(numbers);
            visit(scaled((block >> 32) as u32, self.bins), key as u32 & !GUEST | guest);
        };
        let low = self.numbers(point, 0.0);
        let high = self.numbers(point, self.reach);
        put(low, 0);
        let crossed =
            (0..AXES).fold(0, |set, axis| set | usize::from(low[axis] != high[axis]) << axis);
        let mut subset = crossed;
        while subset != 0 {
            put(
                std::array::from_fn(
                    |axis| if subset >> axis & 1 == 1 { high[axis] } else { low[axis] },
                ),
                GUEST,
            );
            subset = (subset - 1) & crossed;
        }
    }
}

/// How many pairs of the values are equal.
fn collisions(values: impl Iterator<Item = u64>) -> usize {
    let mut values: Vec<u64> = values.collect();
    values.sort_unstable();
    values.chunk_by(|a, b| a == b).map(|run| run.len() * (run.len() - 1) / 2).sum()
}
