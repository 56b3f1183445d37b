//! What all formats are made of: words, numbers as text or bytes, and tables.
//!
//! A reader moves [`Tokens`] through a file, and hands each long run of records to
//! [`Tokens::records`]. A writer fills an [`Output`], and hands each long run to [`Output::each`].
//! Both then work on all threads, with the result and the errors of one.

mod blocks;
mod numbers;
mod output;
mod records;
mod scalar;
pub(crate) mod shared_file;
pub(crate) mod table;
mod tokens;
mod typed;
mod values;
mod words;

pub(crate) use numbers::{exact_integer, leading_digits, parse_float, parse_integer};
pub(crate) use output::Output;
pub(crate) use records::Gathered;
pub(crate) use scalar::{Endian, Integers, Scalar, convert, first_not_finite};
pub(crate) use tokens::Tokens;
pub(crate) use typed::out_of_range;
pub(crate) use words::{is, line_number, lower, quoted, text_of};
