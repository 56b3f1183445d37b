//! Typed numbers, as text or in either byte order, for the formats that come in both forms.

use std::borrow::Cow;
use std::ops::Range;

use num_traits::AsPrimitive;
use rayon::prelude::*;

use crate::Result;
use crate::io::input::reserve;
use crate::io::mesh::elements::out_of_range;
use crate::io::text::{Tokens, exact_integer};

/// The fewest numbers that are worth a task of their own.
const GRAIN: usize = 1 << 16;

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
    let mut values = Vec::new();
    reserve(&mut values, bytes.len() / size)?;
    if bytes.len() / size < 2 * GRAIN {
        values.extend(bytes.chunks_exact(size).map(value));
    } else {
        values.par_extend(bytes.par_chunks_exact(size).with_min_len(GRAIN).map(value));
    }
    Ok(values)
}

impl<'a> Tokens<'a> {
    /// The fewest bytes that a number of this type takes in the file.
    pub fn least_size(&self, scalar: Scalar) -> usize {
        if self.binary.is_some() { scalar.size() } else { 2 }
    }

    /// The next number.
    #[inline]
    pub fn real(&mut self, scalar: Scalar, what: &str) -> Result<f64> {
        match self.binary {
            Some(endian) => Ok(scalar.real(self.take(scalar.size(), what)?, endian)),
            None => self.float(what),
        }
    }

    /// The next number, which must be finite.
    #[inline]
    pub fn finite(&mut self, scalar: Scalar) -> Result<f64> {
        let value = self.real(scalar, "a coordinate")?;
        if value.is_finite() { Ok(value) } else { Err(self.not_finite(value)) }
    }

    /// The next integer.
    #[inline]
    pub fn whole(&mut self, scalar: Scalar, what: &str) -> Result<i64> {
        match self.binary {
            Some(endian) => Ok(scalar.whole(self.take(scalar.size(), what)?, endian)),
            None => self.integer(what),
        }
    }

    /// The next integer, which must not be negative.
    #[inline]
    pub fn natural(&mut self, scalar: Scalar, what: &str) -> Result<usize> {
        let value = self.whole(scalar, what)?;
        usize::try_from(value).map_err(|_| self.error(format!("expected {what}, found {value}")))
    }

    /// The next integer as one of `vertices` that are numbered from `base`; the result counts from 0.
    #[inline]
    pub fn vertex(&mut self, scalar: Scalar, vertices: usize, base: i64) -> Result<usize> {
        let number = self.whole(scalar, "a vertex number")?;
        let vertex = number.wrapping_sub(base) as usize;
        if vertex < vertices {
            Ok(vertex)
        } else {
            Err(self.error(out_of_range(number, vertices, base)))
        }
    }

    /// Replaces `out` with the next `count` vertices, as [`vertex`](Self::vertex) reads them.
    #[inline]
    pub fn vertices(
        &mut self,
        scalar: Scalar,
        count: usize,
        vertices: usize,
        base: i64,
        out: &mut Vec<usize>,
    ) -> Result<()> {
        out.clear();
        for _ in 0..count {
            out.push(self.vertex(scalar, vertices, base)?);
        }
        Ok(())
    }

    /// The next `count` numbers, which must be finite.
    pub fn coordinates(&mut self, scalar: Scalar, count: usize) -> Result<Vec<f64>> {
        self.check_room(count, self.least_size(scalar), "coordinates")?;
        let Some(endian) = self.binary else { return self.repeat(count, Self::coordinate) };
        let start = self.offset();
        let values = scalar.reals(self.take(count * scalar.size(), "coordinates")?, endian)?;
        if let Some(bad) = values.iter().position(|value| !value.is_finite()) {
            self.seek(start + bad * scalar.size());
            return Err(self.not_finite(values[bad]));
        }
        Ok(values)
    }

    /// The next `count` integers. `items` names them, in the plural.
    pub fn wholes(&mut self, scalar: Scalar, count: usize, items: &str) -> Result<Integers<'a>> {
        self.check_room(count, self.least_size(scalar), items)?;
        match self.binary {
            Some(endian) => Ok(Integers::Binary(
                self.take(count * scalar.size(), items)?.into(),
                scalar,
                endian,
            )),
            None => {
                let what = format!("one of {count} {items}");
                self.repeat(count, |tokens| tokens.integer(&what)).map(Integers::Parsed)
            }
        }
    }

    /// Moves past `count` numbers.
    #[inline]
    pub fn skip(&mut self, scalar: Scalar, count: usize, what: &str) -> Result<()> {
        if self.binary.is_some() {
            return self.take(count.saturating_mul(scalar.size()), what).map(drop);
        }
        (0..count).try_for_each(|_| self.name(what).map(drop))
    }

    fn repeat<T>(
        &mut self,
        count: usize,
        mut next: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut values = Vec::new();
        reserve(&mut values, count)?;
        for _ in 0..count {
            self.tick()?;
            values.push(next(self)?);
        }
        Ok(values)
    }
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
