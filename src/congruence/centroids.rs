//! The centroid and the width of each class of points.
//!
//! Offsets from the low corner of a class are summed as integers. So a centroid is the same to the
//! last bit in any order of the points, is accurate far from the origin, and stays inside its class.

use rayon::prelude::*;

use super::metric::{Bounds, include, unrolled};
use crate::Result;
use crate::primitives::bins::{BinEntry, Bins};
use crate::primitives::{TryGrow, arrays};

/// Classes to a bin.
const CLASSES: usize = 1 << 11;

/// The greatest width of a class, and the first class that has it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Widest {
    pub(crate) width: f64,
    pub(crate) class: usize,
}

impl Widest {
    /// The wider of two, where `self` comes first.
    pub(super) fn or(self, later: Self) -> Self {
        if later.width > self.width { later } else { self }
    }
}

pub(crate) fn centroids(
    dimension: usize,
    coordinates: &[f64],
    labels: &[u32],
    classes: usize,
) -> Result<(Vec<f64>, Widest)> {
    let bins = Bins::new(labels.len(), classes.div_ceil(CLASSES), |run, sink| {
        for (&class, item) in labels[run.clone()].iter().zip(run) {
            sink.push(class as usize / CLASSES, class % CLASSES as u32, item);
        }
    })?;
    let mut centroids = arrays::zeroed(classes * dimension)?;
    let widest = centroids.par_chunks_mut(CLASSES * dimension).enumerate().map_init(
        BinSums::default,
        |scratch, (bin, centroids)| {
            bins.read(bin, &mut scratch.entries)?;
            let widest = unrolled!(dimension, |d| scratch.average(d, coordinates, centroids))?;
            Result::<_>::Ok(Widest { class: bin * CLASSES + widest.class, ..widest })
        },
    );
    let widest = widest.try_reduce(Widest::default, |a, b| Ok(a.or(b)))?;
    Ok((centroids, widest))
}

#[derive(Default)]
struct BinSums {
    entries: Vec<BinEntry>,
    corners: Vec<f64>,
    sizes: Vec<u32>,
    sums: Vec<i64>,
}

/// The steps across a class of `size` points: the most for which no sum passes 2⁶².
#[inline(always)]
fn steps(size: u32) -> f64 {
    (1i64 << (30 + size.leading_zeros())) as f64
}

impl BinSums {
    #[inline(always)]
    fn average(&mut self, d: usize, coordinates: &[f64], centroids: &mut [f64]) -> Result<Widest> {
        let count = centroids.len() / d;
        let members = || {
            self.entries.iter().map(|e| (e.key as usize, &coordinates[e.item as usize * d..][..d]))
        };
        self.corners.clear();
        arrays::reserve(&mut self.corners, 2 * count * d)?;
        for _ in 0..count {
            self.corners.extend(std::iter::repeat_n(f64::INFINITY, d));
            self.corners.extend(std::iter::repeat_n(f64::NEG_INFINITY, d));
        }
        self.sizes.clear();
        self.sizes.resize(count, 0);
        for (class, point) in members() {
            include(&mut self.corners[class * 2 * d..][..2 * d], point);
            self.sizes[class] += 1;
        }
        self.sums.clear();
        self.sums.try_resize(count * d, 0)?;
        // A side is never zero, and never infinite.
        let side = |low: f64, high: f64| (high - low).clamp(f64::MIN_POSITIVE, f64::MAX);
        for (class, point) in members() {
            let Bounds { low, high } = Bounds::of(&self.corners[class * 2 * d..][..2 * d]);
            let steps = steps(self.sizes[class]);
            let sums = &mut self.sums[class * d..][..d];
            for axis in 0..d {
                let part = (point[axis] - low[axis]) / side(low[axis], high[axis]);
                sums[axis] += (part.min(1.0) * steps) as i64;
            }
        }
        let mut widest = Widest::default();
        for (class, centroid) in centroids.chunks_exact_mut(d).enumerate() {
            let bounds = Bounds::of(&self.corners[class * 2 * d..][..2 * d]);
            let whole = steps(self.sizes[class]) * f64::from(self.sizes[class]);
            for (axis, x) in centroid.iter_mut().enumerate() {
                let low = bounds.low[axis];
                let high = bounds.high[axis];
                *x = low + side(low, high) * (self.sums[class * d + axis] as f64 / whole);
            }
            widest = widest.or(Widest { width: bounds.width(), class });
        }
        Ok(widest)
    }
}
