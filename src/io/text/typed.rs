//! Reading numbers of a declared type, in the formats that come both as text and as bytes.

use super::scalar::{Integers, Scalar, first_not_finite};
use super::tokens::Tokens;
use crate::Result;

/// The cause for a vertex `number` that is not among `vertices` numbered from `base`.
#[cold]
pub(crate) fn out_of_range(number: i64, vertices: usize, base: i64) -> String {
    format!("vertex {number} is out of range: there are {vertices} vertices, numbered from {base}")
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
        let Some(endian) = self.binary else { return self.values(count, Self::coordinate) };
        let start = self.offset();
        let values = scalar.reals(self.take(count * scalar.size(), "coordinates")?, endian)?;
        if let Some(bad) = first_not_finite(&values) {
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
                self.values(count, |tokens| tokens.integer(&what)).map(Integers::Parsed)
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

    /// Moves past an array of `count` numbers, which may take many lines.
    pub fn skip_array(&mut self, scalar: Scalar, count: usize, what: &str) -> Result<()> {
        if self.binary.is_some() {
            return self.skip(scalar, count, what);
        }
        self.values(count, |tokens| tokens.name(what).map(drop)).map(drop)
    }
}
