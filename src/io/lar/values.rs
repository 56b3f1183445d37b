//! JSON arrays streamed into flat vectors, with no value held twice and no allocation per cell.

use std::fmt;
use std::marker::PhantomData;

use serde::de::{
    Deserialize, DeserializeSeed, Deserializer, Error, SeqAccess, Unexpected, Visitor,
};

use super::syntax::passed_on;
use crate::io::text::exact_integer;
use crate::primitives::arrays::reserve;

/// A type that a JSON number can be read as.
pub(super) trait Number: bytemuck::Zeroable + Send {
    const EXPECTED: &str;
    fn of_integer(value: i64) -> Option<Self>;
    fn of_real(value: f64) -> Option<Self> {
        Self::of_integer(exact_integer(value)?)
    }
}

impl Number for u32 {
    const EXPECTED: &str = "an index from 0 to 2^32 - 1";
    fn of_integer(value: i64) -> Option<Self> {
        value.try_into().ok()
    }
}

impl Number for i8 {
    const EXPECTED: &str = "an integer from -127 to 127";
    fn of_integer(value: i64) -> Option<Self> {
        value.try_into().ok().filter(|&value| value != Self::MIN)
    }
}

impl Number for i64 {
    const EXPECTED: &str = "an integer";
    fn of_integer(value: i64) -> Option<Self> {
        Some(value)
    }
}

impl Number for f64 {
    const EXPECTED: &str = "a coordinate";
    fn of_integer(value: i64) -> Option<Self> {
        Some(value as Self)
    }
    fn of_real(value: f64) -> Option<Self> {
        Some(value)
    }
}

/// Reads one number.
pub(super) struct One<T>(PhantomData<T>);

impl<T> One<T> {
    pub const NEW: Self = Self(PhantomData);
}

impl<T: Number> Visitor<'_> for One<T> {
    type Value = T;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(T::EXPECTED)
    }

    fn visit_i64<E: Error>(self, value: i64) -> Result<T, E> {
        T::of_integer(value).ok_or_else(|| E::invalid_value(Unexpected::Signed(value), &self))
    }

    fn visit_u64<E: Error>(self, value: u64) -> Result<T, E> {
        if let Ok(value) = value.try_into() {
            self.visit_i64(value)
        } else {
            self.visit_f64(value as f64)
        }
    }

    fn visit_f64<E: Error>(self, value: f64) -> Result<T, E> {
        T::of_real(value).ok_or_else(|| E::invalid_value(Unexpected::Float(value), &self))
    }
}

impl<'de, T: Number> DeserializeSeed<'de> for One<T> {
    type Value = T;

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, json: D) -> Result<T, D::Error> {
        json.deserialize_f64(self)
    }
}

/// Appends an array of numbers to a vector.
pub(super) struct Append<'a, T>(pub &'a mut Vec<T>);

impl<'de, T: Number> Visitor<'de> for Append<'_, T> {
    type Value = ();

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("an array of numbers")
    }

    #[inline]
    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        while let Some(value) = items.next_element_seed(One::NEW)? {
            reserve(self.0, 1).map_err(passed_on)?;
            self.0.push(value);
        }
        Ok(())
    }
}

impl<'de, T: Number> DeserializeSeed<'de> for Append<'_, T> {
    type Value = ();

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, json: D) -> Result<(), D::Error> {
        json.deserialize_seq(self)
    }
}

/// An array of arrays, held flat.
pub(super) struct Nested<T> {
    pub values: Vec<T>,
    /// Each run of items of one length: that length, and their number.
    pub runs: Vec<(usize, usize)>,
}

impl<T> Nested<T> {
    pub fn items(&self) -> impl Iterator<Item = &[T]> {
        let mut rest = &self.values[..];
        let lengths =
            self.runs.iter().flat_map(|&(length, count)| std::iter::repeat_n(length, count));
        lengths.filter_map(move |length| rest.split_off(..length))
    }
}

impl<'de, T: Number> Visitor<'de> for Nested<T> {
    type Value = Self;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("an array with one array of numbers for each point or cell")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut items: A) -> Result<Self, A::Error> {
        let mut start = 0;
        while items.next_element_seed(Append(&mut self.values))?.is_some() {
            let length = self.values.len() - std::mem::replace(&mut start, self.values.len());
            match self.runs.last_mut() {
                _ if length == 0 => return Err(Error::custom("a point or a cell is empty")),
                Some(run) if run.0 == length => run.1 += 1,
                _ => {
                    reserve(&mut self.runs, 1).map_err(passed_on)?;
                    self.runs.push((length, 1));
                }
            }
        }
        Ok(self)
    }
}

impl<'de, T: Number> Deserialize<'de> for Nested<T> {
    fn deserialize<D: Deserializer<'de>>(json: D) -> Result<Self, D::Error> {
        json.deserialize_seq(Self { values: Vec::new(), runs: Vec::new() })
    }
}
