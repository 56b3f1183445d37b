//! How the reader of legacy VTK takes the long arrays between its lines of text.

use super::attributes::Along;
use crate::Result;
use crate::io::text::{Integers, Scalar, Tokens};

/// The arrays are decoded, or in a binary file only located. Each method is called at the start of an
/// array, and leaves `tokens` after it.
pub(super) trait ArraySource<'a> {
    type Reals;
    type Wholes;

    /// Whether `tokens` has all the rest of the file.
    const HAS_WHOLE_FILE: bool;

    fn coordinates(
        &mut self,
        tokens: &mut Tokens<'a>,
        scalar: Scalar,
        count: usize,
    ) -> Result<Self::Reals>;

    /// `items` names them, in the plural.
    fn wholes(
        &mut self,
        tokens: &mut Tokens<'a>,
        scalar: Scalar,
        count: usize,
        items: &str,
    ) -> Result<Self::Wholes>;

    /// Passes over the values of a field, and says so, unless the reader is to decode them.
    fn passes_over(&mut self, _tokens: &mut Tokens<'a>, _field: FieldHeading<'_>) -> Result<bool> {
        Ok(false)
    }
}

/// What a binary file says of a field before its values.
#[cfg_attr(not(feature = "mpi"), allow(dead_code))]
pub(super) struct FieldHeading<'a> {
    pub name: &'a str,
    pub bytes: usize,
    /// What it runs along, and its number of tuples; nothing if it is of the whole data set.
    pub along: Option<(Along, usize)>,
}

/// The source for a file that is in memory.
pub(super) struct Decoded;

impl<'a> ArraySource<'a> for Decoded {
    type Reals = Vec<f64>;
    type Wholes = Integers<'a>;

    const HAS_WHOLE_FILE: bool = true;

    fn coordinates(
        &mut self,
        tokens: &mut Tokens<'a>,
        scalar: Scalar,
        count: usize,
    ) -> Result<Vec<f64>> {
        tokens.coordinates(scalar, count)
    }

    fn wholes(
        &mut self,
        tokens: &mut Tokens<'a>,
        scalar: Scalar,
        count: usize,
        items: &str,
    ) -> Result<Integers<'a>> {
        tokens.wholes(scalar, count, items)
    }
}
