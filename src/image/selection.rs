//! From a cochain to a chain: which voxels are solid, one bit each.

use super::mask::{Mask, Raster};
use super::sample::{SampleType, half};
use super::{Layout, Scale};

/// Which voxels of an image make the solid. NaN is never selected.
///
/// Values are compared after the file's scaling. For an unscaled `f32` image the bounds are rounded
/// to `f32` first, so a threshold of 0.7 keeps the voxels that were stored as 0.7. In a scaled
/// image they allow for the rounding of the scaling, so a threshold of 1 keeps a 0.99999994.
#[derive(Clone, Debug, PartialEq)]
pub struct Selection(Rule);

#[derive(Clone, Debug, PartialEq)]
enum Rule {
    Between(f64, f64),
    Labels(Vec<i128>),
}

impl Selection {
    /// The voxels with `value ≥ threshold`.
    pub fn at_least(threshold: f64) -> Self {
        Self::between(threshold, f64::INFINITY)
    }

    /// The voxels with `low ≤ value ≤ high`.
    pub fn between(low: f64, high: f64) -> Self {
        Self(Rule::Between(low, high))
    }

    /// The voxels whose value is one of these. Labels of 64 bits are compared exactly. Where a
    /// scaling steps by less than 1, a label is the value that lies nearest to it.
    pub fn labels(labels: impl IntoIterator<Item = impl Into<i128>>) -> Self {
        Self(Rule::Labels(labels.into_iter().map(Into::into).collect()))
    }
}

/// A selection in terms of the numbers as they are stored, so that integers need no scaling.
pub(super) struct Selector {
    sample: SampleType,
    scale: Scale,
    /// The closed intervals to keep in an integer image, as stored.
    integers: Vec<(i128, i128)>,
    /// The closed intervals to keep in a floating-point image, after scaling.
    reals: Vec<(f64, f64)>,
}

impl Selector {
    pub(super) fn new(selection: &Selection, layout: &Layout) -> Self {
        let Layout { sample, scale, .. } = *layout;
        // From one value that the file can hold to the next.
        let step = if sample.integer_range().is_some() { scale.slope.abs() } else { f64::INFINITY };
        let rounding = |value: f64| scale.rounding(value).min(step / 4.0);
        let around = |label: f64| {
            let reach = rounding(label) + if step < 1.0 { step / 2.0 } else { 0.0 };
            (label - reach, label + reach)
        };
        let mut reals = match selection.0 {
            Rule::Between(low, high) if low > high => Vec::new(),
            Rule::Between(low, high) => vec![(low - rounding(low), high + rounding(high))],
            Rule::Labels(ref labels) => labels.iter().map(|&n| around(n as f64)).collect(),
        };
        reals.retain(|(low, high)| low <= high);
        let mut integers = Vec::new();
        if let Some(range) = sample.integer_range() {
            integers = match &selection.0 {
                Rule::Labels(labels) if scale == Scale::NONE => {
                    labels.iter().map(|&n| (n, n)).collect()
                }
                _ => reals.iter().map(|&bounds| preimage(scale, range, bounds)).collect(),
            };
            integers.retain(|&(low, high)| range.0 <= low && low <= high && high <= range.1);
            reals.clear();
        }
        Self { sample, scale, integers, reals }
    }

    /// The selected voxels of one slice.
    pub(super) fn mask(&self, raster: Raster, bytes: &[u8]) -> crate::Result<Mask> {
        let mut mask = Mask::empty(raster)?;
        macro_rules! keep {
            ($load:expr, $low:expr, $high:expr) => {{
                let low = $low;
                let high = $high;
                pack(&mut mask, bytes, |b| {
                    let value = $load(b);
                    (low <= value) & (value <= high)
                })
            }};
        }
        for &(low, high) in &self.integers {
            match self.sample {
                SampleType::U8 => keep!(u8::from_ne_bytes, low as u8, high as u8),
                SampleType::I8 => keep!(i8::from_ne_bytes, low as i8, high as i8),
                SampleType::U16 => keep!(u16::from_ne_bytes, low as u16, high as u16),
                SampleType::I16 => keep!(i16::from_ne_bytes, low as i16, high as i16),
                SampleType::U32 => keep!(u32::from_ne_bytes, low as u32, high as u32),
                SampleType::I32 => keep!(i32::from_ne_bytes, low as i32, high as i32),
                SampleType::U64 => keep!(u64::from_ne_bytes, low as u64, high as u64),
                _ => keep!(i64::from_ne_bytes, low as i64, high as i64),
            }
        }
        let scale = self.scale;
        for &(low, high) in &self.reals {
            match self.sample {
                SampleType::F32 if scale == Scale::NONE => {
                    keep!(f32::from_ne_bytes, low as f32, high as f32)
                }
                SampleType::F32 => keep!(|b| scale.of(f32::from_ne_bytes(b).into()), low, high),
                SampleType::F16 => keep!(|b| scale.of(half(b).into()), low, high),
                _ => keep!(|b| scale.of(f64::from_ne_bytes(b)), low, high),
            }
        }
        Ok(mask)
    }
}

/// The integers of `range` whose scaled value lies in `low..=high`. The scaling is monotone even as
/// rounded, so bisection gives exactly the voxels that scaling each one would.
fn preimage(scale: Scale, range: (i128, i128), (low, high): (f64, f64)) -> (i128, i128) {
    let first = |holds: &dyn Fn(f64) -> bool| {
        let mut from = range.0;
        let mut to = range.1 + 1;
        while from < to {
            let middle = from + (to - from) / 2;
            match holds(scale.of(middle as f64)) {
                true => to = middle,
                false => from = middle + 1,
            }
        }
        from
    };
    match scale.slope > 0.0 {
        true => (first(&|v| v >= low), first(&|v| v > high) - 1),
        false => (first(&|v| v <= high), first(&|v| v < low) - 1),
    }
}

/// Sets the bit of each voxel that passes `keep`. The tests fill bytes, so that they vectorise.
fn pack<const N: usize>(mask: &mut Mask, bytes: &[u8], keep: impl Fn([u8; N]) -> bool) {
    let width = mask.raster().width;
    let mut flags = vec![0u8; width.next_multiple_of(64)];
    for (y, row) in bytes.as_chunks::<N>().0.chunks_exact(width).enumerate() {
        for (flag, &voxel) in flags.iter_mut().zip(row) {
            *flag = u8::from(keep(voxel));
        }
        for (word, flags) in mask.row_mut(y).iter_mut().zip(flags.as_chunks::<64>().0) {
            for (n, &eight) in flags.as_chunks::<8>().0.iter().enumerate() {
                // The product moves the low bit of byte k to bit 56 + k, with no carries.
                *word |= (u64::from_le_bytes(eight).wrapping_mul(0x0102_0408_1020_4080) >> 56)
                    << (8 * n);
            }
        }
    }
}
