//! How the numbers of a frame are stored.

use super::super::slices::Samples;
use super::elements::{self as tags, Elements, PixelData};
use crate::image::{Layout, SampleType};
use crate::primitives::TryCollect;
use crate::{Error, Result};

/// The most samples of a frame.
const MOST_SAMPLES: usize = 1 << 26;

/// How the pixels of a frame are stored.
#[derive(Clone, Copy)]
pub(super) struct Storage {
    /// The columns and the rows.
    pub size: [usize; 2],
    pub samples: Samples,
    pub allocated: usize,
    /// The number is the `bits` bits that end in bit `high`.
    bits: usize,
    high: usize,
    pub is_signed: bool,
    pub is_real: bool,
    pub big_endian: bool,
    /// Whether the colours are luminance and chrominance, and not red, green and blue.
    pub is_ybr: bool,
}

impl Storage {
    pub fn of(elements: &Elements) -> Result<Self> {
        let size = [elements.short(tags::COLUMNS)?, elements.short(tags::ROWS)?];
        let count = elements.short(tags::CHANNELS).unwrap_or(1);
        if !matches!(count, 1 | 3) {
            return Err(tags::CHANNELS.error(format!("{count} channels are not grey or colour")));
        }
        if Layout::new(&size, SampleType::U8)?.slice_bytes() * count > MOST_SAMPLES {
            return Err(Error::limit("a frame passes the limit of 2^26 samples"));
        }
        let is_real = matches!(elements.pixels, Some(PixelData::Plain { is_real: true, .. }));
        let allocated = elements.short(tags::BITS_ALLOCATED)?;
        if !matches!((allocated, is_real), (1 | 8 | 16, false) | (32, _) | (64, true)) {
            return Err(
                tags::BITS_ALLOCATED.error(format!("numbers of {allocated} bits are not read"))
            );
        }
        let bits = elements.short(tags::BITS_STORED).unwrap_or(allocated);
        let high = elements.short(tags::HIGH_BIT).unwrap_or(bits.saturating_sub(1));
        if bits == 0 || bits > high + 1 || high >= allocated {
            return Err(tags::BITS_STORED
                .error(format!("{bits} bits up to bit {high} do not fit in {allocated}")));
        }
        let is_one = |tag| elements.short(tag).is_ok_and(|code| code == 1);
        let is_compressed = matches!(elements.pixels, Some(PixelData::Encapsulated(_)));
        Ok(Self {
            size,
            samples: Samples { count, colours: count, planar: is_one(tags::PLANAR) },
            allocated,
            bits,
            // A decoder gives each number in the low bits.
            high: if is_compressed { bits - 1 } else { high },
            is_signed: is_one(tags::SIGNED),
            is_real,
            big_endian: elements.big_endian,
            is_ybr: count == 3
                && elements.text(tags::PHOTOMETRIC).is_some_and(|name| name.starts_with(b"YBR")),
        })
    }

    /// The number of samples of a frame.
    pub fn len(&self) -> usize {
        self.size[0] * self.size[1] * self.samples.count
    }

    #[inline]
    pub fn integer(&self, word: u64) -> i64 {
        let top = word << (63 - self.high);
        let spare = 64 - self.bits;
        if self.is_signed { top as i64 >> spare } else { (top >> spare) as i64 }
    }

    #[inline]
    pub fn number(&self, word: u64) -> f64 {
        match (self.is_real, self.allocated) {
            (false, _) => self.integer(word) as f64,
            (true, 32) => f32::from_bits(word as u32).into(),
            (true, _) => f64::from_bits(word),
        }
    }

    /// The words of a frame whose first is `skip` bits into `bytes`.
    pub fn plain_words(&self, bytes: &[u8], skip: usize) -> Result<Vec<u64>> {
        fn words<const N: usize>(bytes: &[u8], big_endian: bool) -> Result<Vec<u64>> {
            let push = |word: u64, &byte: &u8| word << 8 | u64::from(byte);
            let numbers = bytes.as_chunks::<N>().0.iter();
            match big_endian {
                true => numbers.map(|bytes| bytes.iter().fold(0, push)).try_vec(),
                false => numbers.map(|bytes| bytes.iter().rfold(0, push)).try_vec(),
            }
        }
        match self.allocated {
            1 => {
                (skip..skip + self.len()).map(|n| u64::from(bytes[n / 8] >> (n % 8) & 1)).try_vec()
            }
            8 => words::<1>(bytes, false),
            16 => words::<2>(bytes, self.big_endian),
            32 => words::<4>(bytes, self.big_endian),
            _ => words::<8>(bytes, self.big_endian),
        }
    }
}
