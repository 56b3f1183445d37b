//! Decodes a grey picture in JPEG-LS, lossless or nearly so (ITU-T T.87, annexes A and C).
//!
//! Each sample is predicted from its neighbours a (left), b (above), c (above left) and d (above right).
//! The error is in a Golomb code that adapts to their gradients. Where they are flat, runs are coded.

use crate::primitives::arrays;
use crate::{Error, Result};

/// J of the standard: the logarithm of the length of a run, as runs get longer.
const RUN_ORDERS: [u32; 32] = [
    0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3, 4, 4, 5, 5, 6, 6, 7, 7, 8, 9, 10, 11, 12, 13,
    14, 15,
];

fn fault(cause: &str) -> Error {
    Error::invalid(format!("the JPEG-LS data {cause}"))
}

/// The parameters of the one scan of a picture, and its coded data.
pub(super) struct Scan<'a> {
    pub width: usize,
    pub height: usize,
    greatest: i64,
    /// How far a sample may be off.
    near: i64,
    thresholds: [i64; 3],
    /// The count at which a context halves its sums.
    reset: i64,
    data: &'a [u8],
}

impl<'a> Scan<'a> {
    pub fn parse(bytes: &'a [u8]) -> Result<Self> {
        let mut rest = bytes.strip_prefix(&[0xff, 0xd8]).ok_or_else(|| fault("lacks its start"))?;
        let mut frame = None;
        let mut presets = [0; 5];
        loop {
            while rest.starts_with(&[0xff, 0xff]) {
                rest = &rest[1..];
            }
            let [0xff, marker, high, low, ..] = *rest else { return Err(fault("lacks a marker")) };
            let end = 2 + usize::from(u16::from_be_bytes([high, low]));
            let segment = rest.get(4..end).ok_or_else(|| fault("ends in its header"))?;
            rest = &rest[end..];
            let short = |at: usize| u16::from_be_bytes([segment[at], segment[at + 1]]);
            match (marker, segment, frame) {
                (0xf7, &[bits @ 2..=16, _, _, _, _, 1, ..], _) => {
                    frame = Some((bits, short(3), short(1)))
                }
                (0xf8, [1, _, _, _, _, _, _, _, _, _, _], _) => {
                    presets = std::array::from_fn(|n| i64::from(short(1 + 2 * n)));
                }
                (0xda, &[1, _, 0, near, _, 0], Some((bits, width, height))) => {
                    let greatest = if presets[0] == 0 { (1 << bits) - 1 } else { presets[0] };
                    let near = i64::from(near);
                    let thresholds =
                        thresholds(greatest, near, [presets[1], presets[2], presets[3]]);
                    let reset = if presets[4] == 0 { 64 } else { presets[4] };
                    let [width, height] = [width, height].map(usize::from);
                    return Ok(Self {
                        width,
                        height,
                        greatest,
                        near,
                        thresholds,
                        reset,
                        data: rest,
                    });
                }
                // Comments, data of applications, and the absence of restarts.
                (0xe0..=0xef | 0xfe, ..) | (0xdd, [0, 0], _) => {}
                _ => return Err(fault("is not one grey scan without tables or restarts")),
            }
        }
    }

    pub fn decode(&self) -> Result<Vec<u64>> {
        let mut decoder = Decoder::new(self);
        let mut samples = arrays::with_capacity(self.width * self.height)?;
        // Each row has a sample more at either end.
        let mut above = vec![0; self.width + 2];
        let mut row = above.clone();
        for _ in 0..self.height {
            above[self.width + 1] = above[self.width];
            row[0] = above[1];
            decoder.row(&above, &mut row).ok_or_else(|| fault("is damaged or ends early"))?;
            samples.extend(row[1..=self.width].iter().map(|&sample| sample as u64));
            std::mem::swap(&mut above, &mut row);
        }
        Ok(samples)
    }
}

/// The bounds between classes of gradients: those `given`, or else the defaults of C.2.4.1.1.
fn thresholds(greatest: i64, near: i64, given: [i64; 3]) -> [i64; 3] {
    let mut least = near + 1;
    std::array::from_fn(|n| {
        let basic = [3, 7, 21][n];
        let floor = n as i64 + 2;
        let spread = (2 * n as i64 + 3) * near;
        let default = match greatest {
            128.. => (greatest.min(4095) + 128) / 256 * (basic - floor) + floor + spread,
            _ => floor.max(basic / (256 / (greatest + 1)) + spread),
        };
        if given[n] != 0 {
            least = given[n];
        } else if (least..=greatest).contains(&default) {
            least = default;
        }
        least
    })
}

/// What the errors in one kind of neighbourhood have been like. The standard's names are A, B, C and N.
#[derive(Clone, Copy)]
struct Context {
    magnitudes: i64,
    /// The sum of the errors or, at the end of a run, the number of negative ones.
    bias: i64,
    correction: i64,
    count: i64,
}

impl Context {
    /// The parameter k of the Golomb code.
    fn order(&self, magnitudes: i64) -> u32 {
        (0..).find(|&k| self.count << k >= magnitudes).unwrap_or(0)
    }

    fn count_one(&mut self, reset: i64) {
        if self.count == reset {
            self.magnitudes >>= 1;
            self.bias >>= 1;
            self.count >>= 1;
        }
        self.count += 1;
    }
}

struct Decoder<'a> {
    scan: &'a Scan<'a>,
    bits: Bits<'a>,
    /// The number of possible errors.
    range: i64,
    /// The most bits of one code.
    limit: u32,
    regular: [Context; 365],
    run_ends: [Context; 2],
    run_index: usize,
}

/// The bits that it takes to number `count` things.
fn bits_for(count: i64) -> u32 {
    (count as u64).next_power_of_two().ilog2()
}

impl<'a> Decoder<'a> {
    fn new(scan: &'a Scan<'a>) -> Self {
        let range = (scan.greatest + 2 * scan.near) / (2 * scan.near + 1) + 1;
        let depth = bits_for(scan.greatest + 1).max(2);
        let context =
            Context { magnitudes: ((range + 32) / 64).max(2), bias: 0, correction: 0, count: 1 };
        Self {
            scan,
            bits: Bits { rest: scan.data, byte: 0, left: 0 },
            range,
            limit: 2 * (depth + depth.max(8)),
            regular: [context; 365],
            run_ends: [context; 2],
            run_index: 0,
        }
    }

    fn row(&mut self, above: &[i64], row: &mut [i64]) -> Option<()> {
        let mut x = 1;
        while x <= self.scan.width {
            let [a, b, c, d] = [row[x - 1], above[x], above[x - 1], above[x + 1]];
            let class = 81 * self.class(d - b) + 9 * self.class(b - c) + self.class(c - a);
            if class == 0 {
                x += self.run(a, &mut row[x..=self.scan.width])?;
                if x <= self.scan.width {
                    row[x] = self.run_end(a, above[x])?;
                }
            } else {
                row[x] = self.regular(class, (a + b - c).clamp(a.min(b), a.max(b)))?;
            }
            x += 1;
        }
        Some(())
    }

    /// From −4 to 4.
    fn class(&self, gradient: i64) -> i64 {
        let size = gradient.abs();
        let passed = self.scan.thresholds.iter().filter(|&&threshold| size >= threshold).count();
        if size <= self.scan.near { 0 } else { gradient.signum() * (1 + passed as i64) }
    }

    fn regular(&mut self, class: i64, predicted: i64) -> Option<i64> {
        let Scan { near, greatest, reset, .. } = *self.scan;
        let sign = class.signum();
        let mut context = self.regular[class.unsigned_abs() as usize];
        let predicted = (predicted + sign * context.correction).clamp(0, greatest);
        let order = context.order(context.magnitudes);
        let code = self.golomb(order, self.limit)?;
        let mut error = if code % 2 == 0 { code / 2 } else { -(code + 1) / 2 };
        if near == 0 && order == 0 && 2 * context.bias <= -context.count {
            error = -error - 1;
        }
        context.magnitudes += error.abs();
        context.bias += error * (2 * near + 1);
        context.count_one(reset);
        if context.bias <= -context.count {
            context.bias = (context.bias + context.count).max(1 - context.count);
            context.correction = (context.correction - 1).max(-128);
        } else if context.bias > 0 {
            context.bias = (context.bias - context.count).min(0);
            context.correction = (context.correction + 1).min(127);
        }
        self.regular[class.unsigned_abs() as usize] = context;
        Some(self.corrected(predicted, sign * error))
    }

    /// Fills the start of `rest` with `value`, and gives the length of that run.
    fn run(&mut self, value: i64, rest: &mut [i64]) -> Option<usize> {
        let mut length = 0;
        while length < rest.len() {
            let order = RUN_ORDERS[self.run_index];
            if self.bits.take(1)? == 0 {
                length += self.bits.take(order)? as usize;
                rest.get(length)?;
                break;
            }
            if length + (1 << order) <= rest.len() {
                self.run_index = (self.run_index + 1).min(31);
            }
            length = rest.len().min(length + (1 << order));
        }
        rest[..length].fill(value);
        Some(length)
    }

    /// The sample that ends a run of `a`, below `b`.
    fn run_end(&mut self, a: i64, b: i64) -> Option<i64> {
        let is_flat = (a - b).abs() <= self.scan.near;
        let flat = i64::from(is_flat);
        let mut context = self.run_ends[usize::from(is_flat)];
        let order = context.order(context.magnitudes + flat * (context.count >> 1));
        let code = self.golomb(order, self.limit - RUN_ORDERS[self.run_index] - 1)?;
        let is_odd = (code + flat) % 2 == 1;
        let size = (code + flat + 1) / 2;
        let error =
            if is_odd == (order > 0 || 2 * context.bias >= context.count) { -size } else { size };
        context.bias += i64::from(error < 0);
        context.magnitudes += (code + 1 - flat) >> 1;
        context.count_one(self.scan.reset);
        self.run_ends[usize::from(is_flat)] = context;
        self.run_index = self.run_index.saturating_sub(1);
        Some(if is_flat {
            self.corrected(a, error)
        } else {
            self.corrected(b, (b - a).signum() * error)
        })
    }

    /// Errors are modulo the range.
    fn corrected(&self, predicted: i64, error: i64) -> i64 {
        let Scan { near, greatest, .. } = *self.scan;
        let step = 2 * near + 1;
        let value = predicted + error * step;
        let turns = i64::from(value < -near) - i64::from(value > greatest + near);
        (value + turns * self.range * step).clamp(0, greatest)
    }

    /// A number in a Golomb code of at most `limit` bits.
    fn golomb(&mut self, order: u32, limit: u32) -> Option<i64> {
        let plain = bits_for(self.range);
        let escape = limit.checked_sub(plain + 1)?;
        let mut zeros = 0;
        while self.bits.take(1)? == 0 {
            zeros += 1;
        }
        let code = match zeros.cmp(&escape) {
            std::cmp::Ordering::Less => i64::from(zeros) << order | self.bits.take(order)?,
            std::cmp::Ordering::Equal => self.bits.take(plain)? + 1,
            std::cmp::Ordering::Greater => return None,
        };
        (code <= 2 * self.range).then_some(code)
    }
}

/// Coded data, in which the byte after 0xff has seven bits.
struct Bits<'a> {
    rest: &'a [u8],
    byte: u8,
    /// How many low bits of `byte` are still to come.
    left: u32,
}

impl Bits<'_> {
    #[inline]
    fn take(&mut self, mut count: u32) -> Option<i64> {
        let mut number = 0;
        while count > 0 {
            if self.left == 0 {
                self.left = if self.byte == 0xff { 7 } else { 8 };
                self.byte = *self.rest.split_off_first()?;
                // An eighth bit makes a marker, which ends the data.
                if u32::from(self.byte) >> self.left != 0 {
                    return None;
                }
            }
            let taken = count.min(self.left);
            self.left -= taken;
            count -= taken;
            number = number << taken | i64::from(self.byte >> self.left) & ((1 << taken) - 1);
        }
        Some(number)
    }
}
