//! Element types as values, and numbers of any of them.

use fastrand::Rng;
use topoblas::grb::Element;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Type {
    Bool,
    I8,
    I16,
    I32,
    I64,
    U8,
    U16,
    U32,
    U64,
    F32,
    F64,
}
use Type::*;

/// Evaluates `$body` with `$T` as the Rust type of `$type`.
macro_rules! with_type {
    ($type:expr, $T:ident => $body:expr) => {
        with_type!($type, $T => $body; Bool bool, I8 i8, I16 i16, I32 i32, I64 i64,
            U8 u8, U16 u16, U32 u32, U64 u64, F32 f32, F64 f64)
    };
    ($type:expr, $T:ident => $body:expr; $($name:ident $rust:ty),*) => {
        match $type {
            $(super::value::Type::$name => {
                type $T = $rust;
                $body
            })*
        }
    };
}
pub(super) use with_type;

/// A `bool` is the integer 0 or 1, and an `f32` the `f64` that equals it.
#[derive(Clone, Copy, Debug)]
pub enum Value {
    Integer(i128),
    Real(f64),
}
use Value::*;

/// The same number, with −0.0 apart from 0.0 and every NaN alike.
impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        match (*self, *other) {
            (Integer(x), Integer(y)) => x == y,
            (Real(x), Real(y)) => x.to_bits() == y.to_bits() || (x.is_nan() && y.is_nan()),
            _ => false,
        }
    }
}

impl Value {
    pub fn is_true(self) -> bool {
        match self {
            Integer(x) => x != 0,
            Real(x) => x != 0.0,
        }
    }

    pub fn compare(self, other: Self) -> Option<std::cmp::Ordering> {
        match (self, other) {
            (Integer(x), Integer(y)) => Some(x.cmp(&y)),
            (Real(x), Real(y)) => x.partial_cmp(&y),
            _ => panic!("{self:?} and {other:?} have different types"),
        }
    }

    pub fn cast(self, to: Type) -> Self {
        with_type!(to, T => T::from_value(self).to_value())
    }
}

impl Type {
    pub const ALL: [Self; 11] = [Bool, I8, I16, I32, I64, U8, U16, U32, U64, F32, F64];

    pub fn is_real(self) -> bool {
        matches!(self, F32 | F64)
    }

    pub fn of(self, integer: i128) -> Value {
        Integer(integer).cast(self)
    }

    pub fn least(self) -> Value {
        if self == Bool { Integer(0) } else { Real(f64::NEG_INFINITY).cast(self) }
    }

    pub fn greatest(self) -> Value {
        Real(f64::INFINITY).cast(self)
    }

    /// Mostly small, so that values repeat and cancel, and at times extreme.
    pub fn random(self, rng: &mut Rng) -> Value {
        match rng.u8(..24) {
            0 => self.least(),
            1 => self.greatest(),
            2 => Real(f64::NAN).cast(self),
            3 => Real(-0.0).cast(self),
            4 => self.of(rng.i128(-70_000..70_000)),
            _ if self == Bool => Integer(rng.i128(0..2)),
            _ if self.is_real() => Real(f64::from(rng.i8(-8..=8)) / 2.0),
            _ => self.of(rng.i128(-2..5)),
        }
    }
}

/// An element type that converts to and from a [`Value`], as `as` does.
pub trait Number: Element {
    const TYPE: Type;
    fn from_value(value: Value) -> Self;
    fn to_value(self) -> Value;
}

impl Number for bool {
    const TYPE: Type = Bool;

    fn from_value(value: Value) -> Self {
        value.is_true()
    }

    fn to_value(self) -> Value {
        Integer(self.into())
    }
}

macro_rules! numbers {
    ($($rust:ident $name:ident $kind:ident),*) => {$(
        impl Number for $rust {
            const TYPE: Type = $name;

            fn from_value(value: Value) -> Self {
                match value {
                    Integer(x) => x as Self,
                    Real(x) => x as Self,
                }
            }

            fn to_value(self) -> Value {
                $kind(self.into())
            }
        }
    )*};
}

numbers!(i8 I8 Integer, i16 I16 Integer, i32 I32 Integer, i64 I64 Integer, u8 U8 Integer);
numbers!(u16 U16 Integer, u32 U32 Integer, u64 U64 Integer, f32 F32 Real, f64 F64 Real);

/// What an entry may hold, where the specification leaves a choice.
#[derive(Clone, Debug, PartialEq)]
pub enum Allowed {
    OneOf(Vec<Value>),
    /// A floating-point sum whose order matters, or a sum of many terms that each have a choice.
    Anything,
}

impl From<Value> for Allowed {
    fn from(value: Value) -> Self {
        Self::OneOf(vec![value])
    }
}

impl Allowed {
    pub fn exact(&self) -> Option<Value> {
        match self {
            Self::OneOf(values) if values.iter().all(|value| *value == values[0]) => {
                Some(values[0])
            }
            _ => None,
        }
    }

    pub fn admits(&self, value: Value) -> bool {
        match self {
            Self::OneOf(values) => values.contains(&value),
            Self::Anything => true,
        }
    }

    /// All that `f` allows for any of these values.
    pub fn then(&self, f: impl Fn(Value) -> Self) -> Self {
        let Self::OneOf(values) = self else { return Self::Anything };
        let mut all = Vec::new();
        for &value in values {
            let Self::OneOf(results) = f(value) else { return Self::Anything };
            for result in results {
                if !all.contains(&result) {
                    all.push(result);
                }
            }
        }
        if all.len() > 32 { Self::Anything } else { Self::OneOf(all) }
    }

    pub fn cast(&self, to: Type) -> Self {
        self.then(|value| value.cast(to).into())
    }
}
