//! The number types that a voxel can have.

use std::fmt;
use std::str::FromStr;

use crate::Error;

/// The number type of an image's voxels. It parses from names such as `u8`, `int16` and `float32`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SampleType {
    /// An unsigned integer of 8 bits, or a truth value.
    U8,
    /// A signed integer of 8 bits.
    I8,
    /// An unsigned integer of 16 bits.
    U16,
    /// A signed integer of 16 bits.
    I16,
    /// An unsigned integer of 32 bits.
    U32,
    /// A signed integer of 32 bits.
    I32,
    /// An unsigned integer of 64 bits.
    U64,
    /// A signed integer of 64 bits.
    I64,
    /// An IEEE 754 number of 16 bits.
    F16,
    /// An IEEE 754 number of 32 bits.
    F32,
    /// An IEEE 754 number of 64 bits.
    F64,
}

/// Each type with its letter (as in `u8`, `i16`, `f32`) and its size in bytes.
const TYPES: [(SampleType, char, usize); 11] = {
    use SampleType::*;
    [
        (U8, 'u', 1),
        (I8, 'i', 1),
        (U16, 'u', 2),
        (I16, 'i', 2),
        (U32, 'u', 4),
        (I32, 'i', 4),
        (U64, 'u', 8),
        (I64, 'i', 8),
        (F16, 'f', 2),
        (F32, 'f', 4),
        (F64, 'f', 8),
    ]
};

impl SampleType {
    /// The size of one voxel in bytes.
    pub fn size(self) -> usize {
        TYPES[self as usize].2
    }

    /// The type with the letter `u`, `i` or `f` and this size in bytes.
    pub(crate) fn of(letter: char, size: usize) -> Option<Self> {
        TYPES.iter().find(|t| (t.1, t.2) == (letter, size)).map(|t| t.0)
    }

    /// The least and greatest value of an integer type.
    pub(super) fn integer_range(self) -> Option<(i128, i128)> {
        let count = 1i128 << (8 * self.size());
        match TYPES[self as usize].1 {
            'u' => Some((0, count - 1)),
            'i' => Some((-count / 2, count / 2 - 1)),
            _ => None,
        }
    }

    /// Appends the values in `bytes`, which are in the machine's byte order.
    pub(crate) fn widen(self, bytes: &[u8], values: &mut Vec<f64>) {
        macro_rules! widen {
            ($load:expr) => {
                values.extend(bytes.as_chunks().0.iter().map(|&b| $load(b) as f64))
            };
        }
        match self {
            Self::U8 => widen!(u8::from_ne_bytes),
            Self::I8 => widen!(i8::from_ne_bytes),
            Self::U16 => widen!(u16::from_ne_bytes),
            Self::I16 => widen!(i16::from_ne_bytes),
            Self::U32 => widen!(u32::from_ne_bytes),
            Self::I32 => widen!(i32::from_ne_bytes),
            Self::U64 => widen!(u64::from_ne_bytes),
            Self::I64 => widen!(i64::from_ne_bytes),
            Self::F16 => widen!(half),
            Self::F32 => widen!(f32::from_ne_bytes),
            Self::F64 => widen!(f64::from_ne_bytes),
        }
    }
}

/// The value of an IEEE 754 half-precision number.
#[inline]
pub(super) fn half(bytes: [u8; 2]) -> f32 {
    let bits = u32::from(u16::from_ne_bytes(bytes));
    let sign = (bits & 0x8000) << 16;
    let shifted = (bits & 0x7fff) << 13;
    if bits & 0x7c00 == 0x7c00 {
        return f32::from_bits(sign | 0x7f80_0000 | shifted);
    }
    // The two exponent biases differ by 112.
    f32::from_bits(sign | shifted) * f32::from_bits((127 + 112) << 23)
}

impl fmt::Display for SampleType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", TYPES[*self as usize].1, 8 * self.size())
    }
}

impl FromStr for SampleType {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let short =
            name.to_lowercase().replace("uint", "u").replace("int", "i").replace("float", "f");
        let mut types = TYPES.iter().map(|t| t.0);
        types.find(|t| t.to_string() == short).ok_or_else(|| {
            let names = TYPES.map(|t| t.0.to_string()).join(", ");
            Error::invalid(format!("{name:?} is not a voxel type; the types are {names}"))
        })
    }
}

/// A type that the voxels of [`Image::new`](super::Image::new) can have: `bool`, an integer of up to
/// 64 bits, `f32` or `f64`.
pub trait Sample: sealed::Sealed {}

mod sealed {
    pub trait Sealed: bytemuck::NoUninit {
        const TYPE: super::SampleType;
    }
}

macro_rules! samples {
    ($($rust:ty => $name:ident),*) => {$(
        impl sealed::Sealed for $rust {
            const TYPE: SampleType = SampleType::$name;
        }
        impl Sample for $rust {}
    )*};
}

samples!(bool => U8, u8 => U8, i8 => I8, u16 => U16, i16 => I16, u32 => U32, i32 => I32,
    u64 => U64, i64 => I64, f32 => F32, f64 => F64);
