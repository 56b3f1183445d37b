//! What all formats are made of: words, numbers as text or bytes, and tables.

mod output;
mod scalar;
pub(crate) mod table;
mod tokens;

pub(crate) use output::{Output, precision};
pub(crate) use scalar::{Endian, Integers, Scalar, convert};
pub(crate) use tokens::{
    Tokens, exact_integer, is, leading_digits, line_number, lower, parse_float, parse_integer,
    quoted,
};
