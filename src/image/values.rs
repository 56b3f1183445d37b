//! The range of an image's values, and a threshold to start from.

use rayon::prelude::*;

use super::Image;
use crate::Result;

/// The values of an image after scaling, NaN apart.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Values {
    /// The least value; NaN if there is none.
    pub min: f64,
    /// The greatest value; NaN if there is none.
    pub max: f64,
    /// Whether no value lies between those two, as in a mask.
    pub binary: bool,
    /// A threshold that parts solid from background. In a mask it is the greater value, but an image
    /// of zeros is all background. Otherwise it is Otsu's, rounded to a few digits.
    pub threshold: f64,
}

const BINS: usize = 4096;

/// The extremes of the values seen so far, and whether any lay between them.
#[derive(Clone, Copy)]
struct Extremes {
    min: f64,
    max: f64,
    between: bool,
}

impl Extremes {
    const NONE: Self = Self { min: f64::NAN, max: f64::NAN, between: false };

    fn with(self, value: f64) -> Self {
        if (value == self.min) | (value == self.max) | value.is_nan() {
            return self;
        }
        Self { min: self.min.min(value), max: self.max.max(value), between: self.min < self.max }
    }

    fn union(self, other: Self) -> Self {
        let all = self.with(other.min).with(other.max);
        Self { between: all.between | other.between, ..all }
    }
}

impl Image<'_> {
    /// Finds the range of the values, and suggests a threshold.
    ///
    /// One pass over a mask, and two over any other image.
    pub fn values(&self) -> Result<Values> {
        let add =
            |seen: Extremes, values: &[f64]| values.iter().fold(seen, |seen, &v| seen.with(v));
        let Extremes { min, max, between } =
            self.fold_values(|| Extremes::NONE, add, Extremes::union)?;
        let threshold = match between {
            true => self.otsu(min, max)?,
            false if min < max || max.abs() > 0.0 => max,
            false => 1.0,
        };
        Ok(Values { min, max, binary: !between, threshold })
    }

    /// The scaled value of every voxel, with the first axis fastest.
    pub(crate) fn all_values(&self) -> Result<Vec<f64>> {
        let mut values = crate::primitives::arrays::with_capacity(self.shape().iter().product())?;
        self.for_each_batch(0..self.slices(), "reading the values", |bytes| {
            self.layout.sample.widen(bytes, &mut values);
            Ok(())
        })?;
        values.iter_mut().for_each(|value| *value = self.layout.scale.of(*value));
        Ok(values)
    }

    /// The threshold that maximises the variance between the two classes.
    fn otsu(&self, min: f64, max: f64) -> Result<f64> {
        let mut step = max / BINS as f64 - min / BINS as f64;
        if !step.is_normal() {
            return Ok(0f64.clamp(min, max));
        }
        if self.layout.sample.integer_range().is_some() {
            // Bins that hold equally many of the possible values.
            let unit = self.layout.scale.slope.abs();
            step = unit * ((step / unit).floor() + 1.0);
        }
        let histogram = self.fold_values(
            || vec![0u64; BINS],
            |mut bins, values| {
                for value in values.iter().filter(|value| !value.is_nan()) {
                    bins[(((value - min) / step) as usize).min(BINS - 1)] += 1;
                }
                bins
            },
            |a, b| a.iter().zip(b).map(|(a, b)| a + b).collect(),
        )?;
        let weigh = |(count, sum): (f64, f64), bin: usize| {
            (count + histogram[bin] as f64, sum + histogram[bin] as f64 * bin as f64)
        };
        let (count, sum) = (0..BINS).fold((0.0, 0.0), weigh);
        // The best cuts are a range of bins where the histogram is empty: take its middle.
        let mut low = (0.0, 0.0);
        let mut best = 0.0;
        let mut cuts = (1, 1);
        for cut in 1..BINS {
            low = weigh(low, cut - 1);
            let variance =
                low.0 * (count - low.0) * (low.1 / low.0 - (sum - low.1) / (count - low.0)).powi(2);
            if variance > best {
                best = variance;
                cuts = (cut, cut);
            } else if variance == best {
                cuts.1 = cut;
            }
        }
        let threshold = min + step * usize::midpoint(cuts.0, cuts.1) as f64;
        let decimals = (-step.log10()).ceil().max(0.0) as usize;
        Ok(format!("{threshold:.decimals$}").parse().unwrap_or(threshold))
    }

    /// Folds all the scaled values, in parallel and in no particular order.
    fn fold_values<T: Send>(
        &self,
        start: impl Fn() -> T + Sync,
        add: impl Fn(T, &[f64]) -> T + Sync,
        merge: impl Fn(T, T) -> T + Sync,
    ) -> Result<T> {
        let sample = self.layout.sample;
        let scale = self.layout.scale;
        let mut total = None;
        self.for_each_batch(0..self.slices(), "scanning the values", |bytes| {
            let parts = bytes.par_chunks(4096 * sample.size()).fold(
                || (start(), Vec::new()),
                |(part, mut values), bytes| {
                    values.clear();
                    sample.widen(bytes, &mut values);
                    values.iter_mut().for_each(|value| *value = scale.of(*value));
                    (add(part, &values), values)
                },
            );
            let batch = parts.map(|(part, _)| part).reduce(&start, &merge);
            total = Some(merge(total.take().unwrap_or_else(&start), batch));
            Ok(())
        })?;
        Ok(total.unwrap_or_else(start))
    }
}
