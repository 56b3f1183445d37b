//! The planes that solids are cut by.

use std::str::FromStr;

use crate::{Error, Result};

/// The plane of the points x with `normal`·x = `offset`.
///
/// As text it is `A,B,C,D` for the normal and the offset, or an axis and a number, as in `z=2`.
/// With `z<2` or `z>2`, the side that is named lies behind the plane.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Plane {
    pub(super) normal: [f64; 3],
    pub(super) offset: f64,
}

impl Plane {
    /// Fails unless all numbers are finite and the normal is not zero. It may have any length.
    pub fn new(normal: [f64; 3], offset: f64) -> Result<Self> {
        if normal == [0.0; 3] || !normal.iter().chain([&offset]).all(|x| x.is_finite()) {
            return Err(Error::invalid(
                "a plane needs finite numbers and a normal other than zero",
            ));
        }
        Ok(Self { normal, offset })
    }

    /// The same plane with its normal reversed.
    #[must_use]
    pub fn reversed(self) -> Self {
        Self { normal: self.normal.map(|x| -x), offset: -self.offset }
    }
}

impl FromStr for Plane {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let number = |text: &str| text.trim().parse::<f64>().ok();
        let by_axis = || {
            let (name, rest) = text.split_once(['=', '<', '>'])?;
            let axis =
                ["x", "y", "z"].iter().position(|it| it.eq_ignore_ascii_case(name.trim()))?;
            let sign = if text.contains('>') { -1.0 } else { 1.0 };
            let normal = [0, 1, 2].map(|i| if i == axis { sign } else { 0.0 });
            Some((normal, sign * number(rest.strip_prefix('=').unwrap_or(rest))?))
        };
        let by_numbers = || match text.split(',').map(number).collect::<Option<Vec<_>>>()?[..] {
            [a, b, c, d] => Some(([a, b, c], d)),
            _ => None,
        };
        let advice = "a plane is written as z=2, z<2 or z>2, or as A,B,C,D for Ax + By + Cz = D";
        let (normal, offset) =
            by_axis().or_else(by_numbers).ok_or_else(|| Error::invalid(advice))?;
        Self::new(normal, offset)
    }
}
