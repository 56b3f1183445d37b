//! Each operator twice: as the wrapper names it, and as plain arithmetic.

use std::cmp::Ordering::{Equal, Greater, Less};

use fastrand::Rng;
use topoblas::grb::{BinaryOp, Monoid, Predicate, UnaryOp};

use super::value::Value::{Integer, Real};
use super::value::{Allowed, Number, Type, Value};

/// An enum whose variants are the wrapper's constants, and one more for a Rust function.
macro_rules! operators {
    ($name:ident is $wrapper:ident { $($variant:ident)* } User = $user:expr) => {
        #[derive(Clone, Copy, Debug, PartialEq)]
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        pub enum $name { $($variant,)* User }

        impl $name {
            pub fn random(rng: &mut Rng) -> Self {
                rng.choice([$(Self::$variant,)* Self::User]).unwrap()
            }

            pub fn wrapper<T: Number>(self) -> $wrapper<T> {
                match self {
                    $(Self::$variant => $wrapper::$variant,)*
                    Self::User => $user,
                }
            }
        }
    };
}

operators!(Unary is UnaryOp { IDENTITY NEGATE RECIPROCAL ABS ONE NOT }
    User = UnaryOp::from_fn(|x: T| T::from_value(Unary::User.apply(T::TYPE, x.to_value()))));

operators!(Binary is BinaryOp {
    FIRST SECOND ANY PAIR MIN MAX PLUS MINUS REVERSE_MINUS TIMES DIV REVERSE_DIV OR AND XOR
    IS_EQ IS_NE IS_GT IS_GE IS_LT IS_LE
} User = BinaryOp::from_fn(|x: T, y: T| T::from_value(lopsided(T::TYPE, x.to_value(), y.to_value()))));

operators!(Fold is Monoid { PLUS TIMES MIN MAX ANY }
User = Monoid::from_fn(T::default(), |x: T, y: T| {
    T::from_value(arithmetic(Binary::PLUS, T::TYPE, x.to_value(), y.to_value()))
}));

/// x + x − y, which tells its arguments apart.
fn lopsided(t: Type, x: Value, y: Value) -> Value {
    arithmetic(Binary::MINUS, t, arithmetic(Binary::PLUS, t, x, x), y)
}

fn arithmetic(op: Binary, t: Type, x: Value, y: Value) -> Value {
    let result = match (op, x, y) {
        (Binary::PLUS, Integer(x), Integer(y)) => Integer(x + y),
        (Binary::MINUS, Integer(x), Integer(y)) => Integer(x - y),
        (Binary::TIMES, Integer(x), Integer(y)) => Integer(x.wrapping_mul(y)),
        (_, Integer(_), Integer(_)) if t == Type::Bool => x,
        (_, Integer(x), Integer(0)) => {
            [t.least(), Integer(0), t.greatest()][(x.signum() + 1) as usize]
        }
        (_, Integer(x), Integer(y)) => Integer(x / y),
        (Binary::PLUS, Real(x), Real(y)) => Real(x + y),
        (Binary::MINUS, Real(x), Real(y)) => Real(x - y),
        (Binary::TIMES, Real(x), Real(y)) => Real(x * y),
        (_, Real(x), Real(y)) => Real(x / y),
        _ => panic!("{x:?} and {y:?} have different types"),
    };
    result.cast(t)
}

impl Unary {
    pub fn apply(self, t: Type, x: Value) -> Value {
        match (self, x) {
            (Self::IDENTITY, _) => x,
            (Self::NEGATE, Integer(x)) => t.of(-x),
            (Self::NEGATE, Real(x)) => Real(-x),
            (Self::RECIPROCAL, _) => arithmetic(Binary::DIV, t, t.of(1), x),
            (Self::ABS, Integer(x)) => t.of(x.abs()),
            (Self::ABS, Real(x)) => Real(x.abs()),
            (Self::ONE, _) => t.of(1),
            (Self::NOT, _) => t.of((!x.is_true()).into()),
            (Self::User, _) => lopsided(t, x, t.of(1)),
        }
    }
}

impl Binary {
    /// The common ones more often, since they have kernels of their own.
    pub fn common(rng: &mut Rng) -> Self {
        let usual = [Self::PLUS, Self::TIMES, Self::MIN, Self::FIRST, Self::SECOND, Self::PAIR];
        if rng.bool() { rng.choice(usual).unwrap() } else { Self::random(rng) }
    }

    pub fn apply(self, t: Type, x: Value, y: Value) -> Allowed {
        let truth = |holds: bool| t.of(holds.into());
        let value = match self {
            Self::FIRST => x,
            Self::SECOND => y,
            Self::ANY => return Allowed::OneOf(vec![x, y]),
            Self::PAIR => t.of(1),
            Self::MIN | Self::MAX => match x.compare(y) {
                Some(Equal) => return Allowed::OneOf(vec![x, y]),
                Some(order) if (order == Less) == (self == Self::MIN) => x,
                None if x.compare(x).is_some() => x,
                _ => y,
            },
            Self::PLUS | Self::MINUS | Self::TIMES | Self::DIV => arithmetic(self, t, x, y),
            Self::REVERSE_MINUS => arithmetic(Self::MINUS, t, y, x),
            Self::REVERSE_DIV => arithmetic(Self::DIV, t, y, x),
            Self::OR => truth(x.is_true() || y.is_true()),
            Self::AND => truth(x.is_true() && y.is_true()),
            Self::XOR => truth(x.is_true() != y.is_true()),
            Self::IS_EQ => truth(Comparison::Equal.holds(x, y)),
            Self::IS_NE => truth(Comparison::NotEqual.holds(x, y)),
            Self::IS_GT => truth(Comparison::Greater.holds(x, y)),
            Self::IS_GE => truth(Comparison::AtLeast.holds(x, y)),
            Self::IS_LT => truth(Comparison::Less.holds(x, y)),
            Self::IS_LE => truth(Comparison::AtMost.holds(x, y)),
            Self::User => lopsided(t, x, y),
        };
        value.into()
    }

    pub fn combine(self, t: Type, x: &Allowed, y: &Allowed) -> Allowed {
        x.then(|x| y.then(|y| self.apply(t, x, y)))
    }
}

impl Fold {
    pub fn operator(self) -> Binary {
        match self {
            Self::PLUS | Self::User => Binary::PLUS,
            Self::TIMES => Binary::TIMES,
            Self::MIN => Binary::MIN,
            Self::MAX => Binary::MAX,
            Self::ANY => Binary::ANY,
        }
    }

    pub fn identity(self, t: Type) -> Value {
        match self {
            Self::PLUS | Self::User | Self::ANY => t.of(0),
            Self::TIMES => t.of(1),
            Self::MIN => t.greatest(),
            Self::MAX => t.least(),
        }
    }

    /// The sum of some terms in any order, which may start from the identity.
    pub fn sum(self, t: Type, terms: &[Allowed]) -> Option<Allowed> {
        let op = self.operator();
        let sum = terms.iter().cloned().reduce(|x, y| op.combine(t, &x, &y))?;
        if !t.is_real() || self == Self::ANY {
            return Some(sum);
        }
        let small = |term: &Allowed| {
            let is_small = |x: f64| !x.is_finite() || (x.abs() <= 64.0 && (x * 4.0).fract() == 0.0);
            matches!(term.exact(), Some(Real(x)) if is_small(x))
        };
        let rounds = match op {
            Binary::PLUS => terms.len() > 2 && !terms.iter().all(small),
            Binary::TIMES => terms.len() > 3 || (terms.len() == 3 && !terms.iter().all(small)),
            _ => false,
        };
        if rounds {
            return Some(Allowed::Anything);
        }
        let from_identity = |x| op.apply(t, self.identity(t), x);
        Some(sum.then(|x| Binary::ANY.combine(t, &x.into(), &from_identity(x))))
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Comparison {
    Equal,
    NotEqual,
    Greater,
    AtLeast,
    Less,
    AtMost,
}

impl Comparison {
    pub fn random(rng: &mut Rng) -> Self {
        use Comparison::*;
        rng.choice([Equal, NotEqual, Greater, AtLeast, Less, AtMost]).unwrap()
    }

    pub fn holds(self, x: Value, y: Value) -> bool {
        let order = x.compare(y);
        match self {
            Self::Equal => order == Some(Equal),
            Self::NotEqual => order != Some(Equal),
            Self::Greater => order == Some(Greater),
            Self::AtLeast => matches!(order, Some(Greater | Equal)),
            Self::Less => order == Some(Less),
            Self::AtMost => matches!(order, Some(Less | Equal)),
        }
    }

    pub fn wrapper<T: Number>(self) -> BinaryOp<T, bool> {
        [BinaryOp::EQ, BinaryOp::NE, BinaryOp::GT, BinaryOp::GE, BinaryOp::LT, BinaryOp::LE]
            [self as usize]
    }
}

/// A [`Predicate`].
#[derive(Clone, Copy, Debug)]
pub enum Test {
    Value(Comparison, Value),
    /// One of the eight tests of a place, in the order of [`Test::wrapper`].
    Place(usize, i64),
}

impl Test {
    pub fn random(rng: &mut Rng, t: Type) -> Self {
        if rng.u8(..3) > 0 {
            return Self::Value(Comparison::random(rng), t.random(rng));
        }
        let extreme = [i64::MIN, i64::MAX, 1 << 39, -1 << 39];
        let k = if rng.u8(..6) == 0 { rng.choice(extreme).unwrap() } else { rng.i64(-3..6) };
        Self::Place(rng.usize(..8), k)
    }

    pub fn holds(self, x: Value, i: usize, j: usize) -> bool {
        let (i, j) = (i as i64, j as i64);
        match self {
            Self::Value(comparison, y) => comparison.holds(x, y),
            Self::Place(which, k) => {
                [j - i <= k, j - i >= k, j - i == k, j - i != k, i <= k, i > k, j <= k, j > k]
                    [which]
            }
        }
    }

    pub fn wrapper<T: Number>(self) -> Predicate<T> {
        use Predicate as P;
        match self {
            Self::Value(comparison, y) => {
                let tests = [P::equal, P::not_equal, P::greater, P::at_least, P::less, P::at_most];
                tests[comparison as usize](T::from_value(y))
            }
            Self::Place(which, k) => {
                let diagonals = [P::lower, P::upper, P::diagonal, P::off_diagonal];
                let sides = [P::row_at_most, P::row_greater, P::column_at_most, P::column_greater];
                if which < 4 { diagonals[which](k) } else { sides[which - 4](k) }
            }
        }
    }
}
