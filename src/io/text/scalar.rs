//! Typed numbers, as text or in either byte order, for the formats that come in both forms.

use std::borrow::Cow;
use std::ops::Range;

use num_traits::AsPrimitive;
use rayon::prelude::*;

use super::numbers::exact_integer;
use crate::Result;
use crate::primitives::parallel::{self, GRAIN};
use crate::primitives::{TryCollect, arrays};

/// The byte order of binary numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Endian {
    Little,
    Big,
}

/// The type that a file declares for a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scalar {
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    I64,
    U64,
    F32,
    F64,
}

/// Evaluates `$body` with `$type` naming the Rust type of `$scalar`.
macro_rules! typed {
    ($scalar:expr, $type:ident => $body:expr) => {
        typed!($scalar, $type => $body; I8 i8, U8 u8, I16 i16, U16 u16, I32 i32, U32 u32, I64 i64, U64 u64, F32 f32, F64 f64)
    };
    ($scalar:expr, $type:ident => $body:expr; $($name:ident $rust:ty),*) => {
        match $scalar {
            $(Scalar::$name => {
                type $type = $rust;
                $body
            })*
        }
    };
}

/// The number of type `$type` at the start of `$bytes`.
macro_rules! load {
    ($type:ident, $bytes:expr, $endian:expr) => {{
        let bytes = *$bytes.first_chunk().expect("the caller gives a whole number of values");
        if $endian == Endian::Little {
            $type::from_le_bytes(bytes)
        } else {
            $type::from_be_bytes(bytes)
        }
    }};
}

impl Scalar {
    /// The size in bytes.
    #[inline]
    pub fn size(self) -> usize {
        typed!(self, T => size_of::<T>())
    }

    pub fn is_integer(self) -> bool {
        !matches!(self, Self::F32 | Self::F64)
    }

    /// The number at the start of `bytes`.
    #[inline]
    pub fn real(self, bytes: &[u8], endian: Endian) -> f64 {
        typed!(self, T => load!(T, bytes, endian).as_())
    }

    /// [`whole`](Self::whole) as an index, with the usual types first. A negative one becomes too large.
    #[inline(always)]
    pub fn index(self, bytes: &[u8], endian: Endian) -> usize {
        match self {
            Self::I32 => load!(i32, bytes, endian) as usize,
            Self::I64 | Self::U64 => load!(u64, bytes, endian) as usize,
            _ => self.whole(bytes, endian) as usize,
        }
    }

    /// The integer at the start of `bytes`, or `i64::MIN`, which no count or index can be, for a fraction.
    #[inline]
    pub fn whole(self, bytes: &[u8], endian: Endian) -> i64 {
        if self.is_integer() {
            typed!(self, T => load!(T, bytes, endian).as_())
        } else {
            exact_integer(self.real(bytes, endian)).unwrap_or(i64::MIN)
        }
    }

    /// All the numbers in `bytes`.
    pub fn reals(self, bytes: &[u8], endian: Endian) -> Result<Vec<f64>> {
        match self {
            Self::F32 => convert(bytes, 4, |bytes| Self::F32.real(bytes, endian)),
            Self::F64 => convert(bytes, 8, |bytes| Self::F64.real(bytes, endian)),
            _ => convert(bytes, self.size(), |bytes| self.real(bytes, endian)),
        }
    }
}

/// One value for each record of `size` bytes, in parallel when there are many.
#[inline]
pub(crate) fn convert<T: Send>(
    bytes: &[u8],
    size: usize,
    value: impl Fn(&[u8]) -> T + Sync + Send,
) -> Result<Vec<T>> {
    if bytes.len() / size < 2 * GRAIN {
        bytes.chunks_exact(size).map(value).try_vec()
    } else {
        arrays::collect_parallel(bytes.par_chunks_exact(size).with_min_len(GRAIN).map(value))
    }
}

/// The position of the first value that is infinite or NaN.
pub(crate) fn first_not_finite(values: &[f64]) -> Option<usize> {
    first_where(values, |value| !value.is_finite())
}

/// The position of the first value that passes `test`, in parallel when there are many.
#[inline]
pub(super) fn first_where(values: &[f64], test: impl Fn(f64) -> bool + Sync) -> Option<usize> {
    const BATCH: usize = 1 << 10;
    let search = |range: Range<usize>| {
        // A whole batch is tested without a branch, which the compiler turns into vector instructions.
        let holds_one = |batch: &[f64]| batch.iter().fold(false, |any, &value| any | test(value));
        let start = range.start + BATCH * values[range].chunks(BATCH).position(holds_one)?;
        Some(start + values[start..].iter().position(|&value| test(value))?)
    };
    let found = parallel::map(parallel::ranges(values.len(), values.len() / 8), search);
    found.into_iter().flatten().next()
}

/// An array of integers. Binary ones stay as they are in the file, and are decoded when asked for.
pub(crate) enum Integers<'a> {
    Parsed(Vec<i64>),
    Binary(Cow<'a, [u8]>, Scalar, Endian),
}

impl Integers<'_> {
    pub fn len(&self) -> usize {
        match self {
            Self::Parsed(values) => values.len(),
            Self::Binary(bytes, scalar, _) => bytes.len() / scalar.size(),
        }
    }

    #[inline(always)]
    pub fn get(&self, i: usize) -> i64 {
        match self {
            Self::Parsed(values) => values[i],
            Self::Binary(bytes, Scalar::I32, endian) => Scalar::I32.whole(&bytes[4 * i..], *endian),
            Self::Binary(bytes, Scalar::I64, endian) => Scalar::I64.whole(&bytes[8 * i..], *endian),
            Self::Binary(bytes, Scalar::U8, _) => bytes[i].into(),
            Self::Binary(bytes, scalar, endian) => {
                scalar.whole(&bytes[i * scalar.size()..], *endian)
            }
        }
    }

    /// Replaces `out` with the values in `range`. A negative one becomes too large to be an index.
    #[inline]
    pub fn copy_to(&self, range: Range<usize>, out: &mut Vec<usize>) {
        out.clear();
        match self {
            Self::Parsed(values) => out.extend(values[range].iter().map(|&value| value as usize)),
            Self::Binary(bytes, scalar, endian) => {
                let bytes = &bytes[range.start * scalar.size()..range.end * scalar.size()];
                typed!(scalar, T => out.extend(bytes.chunks_exact(size_of::<T>()).map(|bytes| AsPrimitive::<i64>::as_(load!(T, bytes, *endian)) as usize)))
            }
        }
    }
}
