//! Operators, monoids and semirings. A built-in one is a constant whose type is inferred from the
//! operands, and `from_fn` makes one of a Rust function.

mod binary;
mod indexed;
mod monoid;
mod unary;
mod user;

pub use binary::BinaryOp;
pub(super) use binary::Reads;
pub(super) use indexed::Operand;
pub use indexed::{IndexOp, Predicate};
pub(super) use monoid::LiveMonoid;
pub use monoid::{Monoid, Semiring};
pub use unary::UnaryOp;
pub(super) use user::{UserFunction, with_closure};

use super::Result;
use super::element::Get;

/// Where the library's object for an operator comes from.
#[derive(Clone, Copy, Debug)]
pub(super) enum Source<H> {
    BuiltIn(Get<*mut H>),
    /// Registers the function on first use.
    User(fn() -> Result<&'static UserFunction>),
}

impl<H> Source<H> {
    /// The library's object, and the Rust function behind it if there is one.
    pub fn resolve(&self) -> Result<(*mut H, Option<&'static UserFunction>)> {
        match self {
            Self::BuiltIn(get) => Ok((get(), None)),
            Self::User(register) => register().map(|user| (user.raw().cast(), Some(user))),
        }
    }
}

/// Defines constants from the entries of a table of handles.
macro_rules! constants {
    ($table:expr; $($(#[$doc:meta])* $name:ident = $field:ident),* $(,)?) => {$(
        $(#[$doc])*
        pub const $name: Self = Self::built_in($table.$field);
    )*};
}
use constants;
