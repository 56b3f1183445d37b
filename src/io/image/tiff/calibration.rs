//! ImageJ's density calibration: the value that it shows for each stored number.

use std::ops::Range;

use super::super::Opened;
use super::super::store::resize;
use crate::image::{Layout, SampleType, Scale, Source};
use crate::{Error, Result};

/// The codes that are no curve with coefficients.
const NONE: u32 = 20;
const OPTICAL_DENSITY: u32 = 21;
/// The number of coefficients of each curve, by its code.
const COEFFICIENTS: [usize; 14] = [2, 3, 4, 5, 2, 2, 2, 4, 4, 3, 4, 3, 4, 3];

#[derive(PartialEq)]
pub(super) struct Calibration {
    function: u32,
    coefficients: [f64; 5],
    /// Whether negative values are shown as 0.
    clips: bool,
    inverted: bool,
}

impl Calibration {
    pub fn new(
        function: u32,
        mut coefficients: Vec<f64>,
        clips: bool,
        inverted: bool,
    ) -> Result<Option<Self>> {
        let needed = match function {
            NONE => return Ok(None),
            OPTICAL_DENSITY => Some(0),
            _ => COEFFICIENTS.get(function as usize).copied(),
        };
        let is_finite = coefficients.iter().all(|c| c.is_finite());
        if !is_finite || needed.is_none_or(|needed| coefficients.len() < needed) {
            let cause = format!(
                "the calibration cf={function} is unknown or lacks coefficients; \
                 convert the image to 32 bits in ImageJ"
            );
            return Err(Error::parse("the description", cause));
        }
        coefficients.resize(needed.unwrap_or(0), 0.0);
        let coefficients = std::array::from_fn(|n| coefficients.get(n).copied().unwrap_or(0.0));
        Ok(Some(Self { function, coefficients, clips, inverted }))
    }

    fn value(&self, x: f64) -> f64 {
        let [a, b, c, d, e] = self.coefficients;
        let value = match self.function {
            0..=3 => a + x * (b + x * (c + x * (d + x * e))),
            4 => a * (b * x).exp(),
            5 => a * x.powf(b),
            6 if x == 0.0 => -1000.0 * a,
            6 => a * (b * x).ln(),
            // Rodbard's curve, a gamma variate, and the inverse of the first.
            7 => d + (a - d) / (1.0 + (x / c).powf(b)),
            8 if x <= a => 0.0,
            8 => b * (x - a).powf(c) * ((a - x) / d).exp(),
            10 if x >= d || x < a => 0.0,
            10 => c * ((x - a) / (d - x)).powf(1.0 / b),
            9 if x <= c => f64::NAN,
            9 => a + b * (x - c).ln(),
            11 => a * (-b * x).exp() + c,
            12 => a + (b - a) * (-(x - c).powi(2) / (2.0 * d * d)).exp(),
            13 => a * (1.0 - (-b * x).exp()) + c,
            _ => (255.0 / if self.inverted { 255.0 - x } else { x }.max(0.5)).log10(),
        };
        if self.clips && value < 0.0 { 0.0 } else { value }
    }

    /// The image of 8 or 16 bits with these values.
    pub fn apply(&self, mut opened: Opened) -> Result<Opened> {
        let [intercept, slope, ..] = self.coefficients;
        if let Some(scale) =
            Scale::new(slope, intercept).filter(|_| self.function == 0 && !self.clips)
        {
            opened.layout.scale = scale;
            return Ok(opened);
        }
        let size = opened.layout.sample.size();
        let table = (0..1 << (8 * size)).map(|x| self.value(f64::from(x)) as f32).collect();
        let layout = Layout::new(opened.layout.shape(), SampleType::F32)?;
        let source = Box::new(LookedUp { stored: opened.source, size, table, values: Vec::new() });
        Ok(Opened { layout, source, ..opened })
    }
}

/// Stored numbers of `size` bytes, replaced by their entries in a table.
struct LookedUp {
    stored: Box<dyn Source>,
    size: usize,
    table: Vec<f32>,
    values: Vec<u8>,
}

impl Source for LookedUp {
    fn read(&mut self, slices: Range<usize>) -> Result<&[u8]> {
        let stored = self.stored.read(slices)?;
        resize(&mut self.values, stored.len() / self.size * 4)?;
        for (value, number) in
            self.values.as_chunks_mut().0.iter_mut().zip(stored.chunks(self.size))
        {
            let number = match *number {
                [a, b] => u16::from_ne_bytes([a, b]),
                _ => number[0].into(),
            };
            *value = self.table[usize::from(number)].to_ne_bytes();
        }
        Ok(&self.values)
    }
}
