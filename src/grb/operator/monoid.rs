//! Monoids, and the semirings made of them.

use std::ptr;

use super::{BinaryOp, UserFunction, constants, user};
use crate::grb::element::{Get, global};
use crate::grb::error::check;
use crate::grb::library::Library;
use crate::grb::{Element, Position, Result, Unsigned};
use crate::sys::{self, GrB_Monoid};

/// An associative and commutative operator with an identity.
#[derive(Clone, Copy, Debug)]
pub struct Monoid<T>(Definition<T>);

#[derive(Clone, Copy, Debug)]
enum Definition<T> {
    BuiltIn(Get<GrB_Monoid>),
    User { register: fn() -> Result<&'static UserFunction>, identity: T, terminal: Option<T> },
}

/// The library's object for a monoid, for the length of one call: no deferred work refers to one.
pub(in crate::grb) struct LiveMonoid {
    pub raw: GrB_Monoid,
    /// If there is one, `raw` is ours to free.
    pub user: Option<&'static UserFunction>,
}

impl Drop for LiveMonoid {
    fn drop(&mut self) {
        if self.user.is_some() {
            // SAFETY: the monoid is ours.
            unsafe { sys::GrB_Monoid_free(&mut self.raw) };
        }
    }
}

impl<T: Element> Monoid<T> {
    const fn built_in(handle: Get<GrB_Monoid>) -> Self {
        Self(Definition::BuiltIn(handle))
    }

    /// The monoid of a function, or of a closure that captures nothing; see [`BinaryOp::from_fn`].
    /// If it is not associative and commutative with this identity, the values of a result are
    /// arbitrary, and nothing worse.
    ///
    /// ```
    /// use topoblas::grb::{self, BinaryOp, Monoid, Vector};
    ///
    /// fn gcd(x: u32, y: u32) -> u32 {
    ///     if y == 0 { x } else { gcd(y, x % y) }
    /// }
    /// let v = Vector::from_tuples(9, &[1, 4, 7], &[12, 18, 30], BinaryOp::PLUS)?;
    /// assert_eq!(grb::reduce(Monoid::from_fn(0, gcd), &v)?, 6);
    /// # Ok::<(), grb::Error>(())
    /// ```
    pub fn from_fn<F: Fn(T, T) -> T + Copy + Send + Sync + 'static>(identity: T, f: F) -> Self {
        Self(Definition::User { register: user::binary(f), identity, terminal: None })
    }

    /// Names a value that no further term changes, so that a sum may stop there. The built-in
    /// monoids know theirs, and ignore this.
    #[must_use]
    pub fn with_terminal(mut self, value: T) -> Self {
        if let Definition::User { terminal, .. } = &mut self.0 {
            *terminal = Some(value);
        }
        self
    }

    pub(in crate::grb) fn live(self) -> Result<LiveMonoid> {
        let (user, identity, terminal) = match self.0 {
            Definition::BuiltIn(get) => return Ok(LiveMonoid { raw: get(), user: None }),
            Definition::User { register, identity, terminal } => (register()?, identity, terminal),
        };
        let mut raw = ptr::null_mut();
        let op = user.raw().cast();
        // SAFETY: the operator is live for good, and is on `T` like the two values.
        check(Library::get()?.call(|| unsafe {
            match terminal {
                None => (T::TABLE.new_monoid)(&mut raw, op, identity),
                Some(terminal) => (T::TABLE.new_terminal_monoid)(&mut raw, op, identity, terminal),
            }
        }))?;
        Ok(LiveMonoid { raw, user: Some(user) })
    }

    constants! { T::TABLE.monoid;
        /// The sum; *or* on `bool`.
        PLUS = plus,
        /// The product; *and* on `bool`.
        TIMES = times,
        /// The least, ignoring NaN. If every term is NaN, the result is NaN or ∞.
        MIN = min,
        /// The greatest, ignoring NaN. If every term is NaN, the result is NaN or −∞.
        MAX = max,
        /// Any one of the terms, or zero if there is none.
        ANY = any,
    }
}

impl Monoid<bool> {
    /// Whether any term is true.
    pub const OR: Self = Self::PLUS;
    /// Whether all terms are true.
    pub const AND: Self = Self::TIMES;
    /// Whether an odd number of terms is true.
    pub const XOR: Self = Self::built_in(global!(GrB_LXOR_MONOID_BOOL));
    /// Whether an even number of terms is false.
    pub const XNOR: Self = Self::built_in(global!(GrB_LXNOR_MONOID_BOOL));
}

impl<T: Unsigned> Monoid<T> {
    constants! { T::BIT_MONOIDS;
        /// The bits that all terms have.
        BIT_AND = and,
        /// The bits that any term has.
        BIT_OR = or,
        /// The bits that an odd number of terms has.
        BIT_XOR = xor,
        /// The bits that an even number of terms lacks.
        BIT_XNOR = xnor,
    }
}

/// The ⊕ and ⊗ of a product Cᵢⱼ = ⊕ₖ Aᵢₖ ⊗ Bₖⱼ, with operands in `X` and a result in `Z`.
#[derive(Clone, Copy, Debug)]
pub struct Semiring<X, Z = X> {
    pub(in crate::grb) add: Monoid<Z>,
    pub(in crate::grb) multiply: BinaryOp<X, Z>,
}

impl<X: Element, Z: Element> Semiring<X, Z> {
    /// The semiring of any monoid and any operator into its type.
    pub const fn new(add: Monoid<Z>, multiply: BinaryOp<X, Z>) -> Self {
        Self { add, multiply }
    }
}

impl<T: Element> Semiring<T> {
    /// Σ a·b: ordinary algebra.
    pub const PLUS_TIMES: Self = Self::new(Monoid::PLUS, BinaryOp::TIMES);
    /// The number of terms.
    pub const PLUS_PAIR: Self = Self::new(Monoid::PLUS, BinaryOp::PAIR);
    /// 1 wherever there is a term: the pattern of the product.
    pub const ANY_PAIR: Self = Self::new(Monoid::ANY, BinaryOp::PAIR);
    /// Σ a.
    pub const PLUS_FIRST: Self = Self::new(Monoid::PLUS, BinaryOp::FIRST);
    /// Σ b.
    pub const PLUS_SECOND: Self = Self::new(Monoid::PLUS, BinaryOp::SECOND);
    /// min (a + b): shortest paths.
    pub const MIN_PLUS: Self = Self::new(Monoid::MIN, BinaryOp::PLUS);
    /// min a.
    pub const MIN_FIRST: Self = Self::new(Monoid::MIN, BinaryOp::FIRST);
    /// min b.
    pub const MIN_SECOND: Self = Self::new(Monoid::MIN, BinaryOp::SECOND);
    /// max (a + b): longest paths.
    pub const MAX_PLUS: Self = Self::new(Monoid::MAX, BinaryOp::PLUS);
    /// max a.
    pub const MAX_FIRST: Self = Self::new(Monoid::MAX, BinaryOp::FIRST);
    /// max b.
    pub const MAX_SECOND: Self = Self::new(Monoid::MAX, BinaryOp::SECOND);
}

impl<X: Element, Z: Position> Semiring<X, Z> {
    /// Any k of a term Aᵢₖ ⊗ Bₖⱼ: a parent, in a search.
    pub const ANY_SECONDI: Self = Self::new(Monoid::ANY, BinaryOp::SECONDI);
    /// The least k of a term Aᵢₖ ⊗ Bₖⱼ.
    pub const MIN_SECONDI: Self = Self::new(Monoid::MIN, BinaryOp::SECONDI);
}
