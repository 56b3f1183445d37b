//! Arrays of numbers that keep their type.

use std::borrow::Cow;

use crate::Result;
use crate::primitives::{TryCollect, TryGrow, arrays, parallel};

/// In a list of tuples to [pick](Values::pick), the place of one that is missing.
pub(crate) const GAP: u32 = u32::MAX;

/// A type of number that a field can hold: the integers of 8 to 64 bits, `f32` and `f64`. Sealed.
pub trait Number: Stored {}

/// What the algorithms need of a [`Number`].
pub trait Stored: bytemuck::Pod + PartialOrd + Send + Sync {
    /// What stands for a missing value: NaN, or else zero.
    const MISSING: Self;
    fn wrap(values: Vec<Self>) -> Values;
    fn within(values: &Values) -> Option<&[Self]>;
    fn real(self) -> f64;
    /// Wide enough for every integer type. A real number is cut to a whole one.
    fn whole(self) -> i128;
    /// The nearest number of this type.
    fn nearest(value: f64) -> Self;
    fn of_whole(value: i64) -> Self;
    fn negated(self) -> Self;
}

macro_rules! numbers {
    ($($variant:ident $type:ident $name:literal $missing:expr, $round:expr, $negate:expr;)*) => {
        /// The numbers of a field, tuple after tuple. A `Vec` becomes one without a copy.
        #[derive(Clone, Debug, PartialEq)]
        #[non_exhaustive]
        pub enum Values {
            $(#[doc = concat!("Numbers of type `", stringify!($type), "`.")] $variant(Vec<$type>),)*
        }

        impl Values {
            /// The name that NumPy gives their type, such as `float32`.
            pub fn type_name(&self) -> &'static str {
                match self {
                    $(Self::$variant(_) => $name,)*
                }
            }

            /// No numbers, of the type with this [name](Self::type_name).
            pub(crate) fn of_type_name(name: &str) -> Option<Self> {
                match name {
                    $($name => Some(Self::$variant(Vec::new())),)*
                    _ => None,
                }
            }
        }

        $(impl Number for $type {}
        impl Stored for $type {
            const MISSING: Self = $missing;
            fn wrap(values: Vec<Self>) -> Values { Values::$variant(values) }
            fn within(values: &Values) -> Option<&[Self]> {
                if let Values::$variant(values) = values { Some(values) } else { None }
            }
            #[inline] fn real(self) -> f64 { self as f64 }
            #[inline] fn whole(self) -> i128 { self as i128 }
            #[inline] fn nearest(value: f64) -> Self { $round(value) as Self }
            #[inline] fn of_whole(value: i64) -> Self { value as Self }
            #[inline] fn negated(self) -> Self { $negate(self) }
        })*
    };
}

numbers! {
    I8 i8 "int8" 0, f64::round, i8::wrapping_neg;
    U8 u8 "uint8" 0, f64::round, u8::wrapping_neg;
    I16 i16 "int16" 0, f64::round, i16::wrapping_neg;
    U16 u16 "uint16" 0, f64::round, u16::wrapping_neg;
    I32 i32 "int32" 0, f64::round, i32::wrapping_neg;
    U32 u32 "uint32" 0, f64::round, u32::wrapping_neg;
    I64 i64 "int64" 0, f64::round, i64::wrapping_neg;
    U64 u64 "uint64" 0, f64::round, u64::wrapping_neg;
    F32 f32 "float32" f32::NAN, std::convert::identity, std::ops::Neg::neg;
    F64 f64 "float64" f64::NAN, std::convert::identity, std::ops::Neg::neg;
}

/// Evaluates `$body` with `$numbers` bound to the vector inside `$values`, whatever its type.
macro_rules! with_numbers {
    ($values:expr, $numbers:ident => $body:expr) => {{
        use $crate::field::Values::{F32, F64, I8, I16, I32, I64, U8, U16, U32, U64};
        match $values {
            I8($numbers) => $body,
            U8($numbers) => $body,
            I16($numbers) => $body,
            U16($numbers) => $body,
            I32($numbers) => $body,
            U32($numbers) => $body,
            I64($numbers) => $body,
            U64($numbers) => $body,
            F32($numbers) => $body,
            F64($numbers) => $body,
        }
    }};
}
pub(crate) use with_numbers;

impl<T: Number> From<Vec<T>> for Values {
    fn from(values: Vec<T>) -> Self {
        T::wrap(values)
    }
}

impl<T: Number> From<&[T]> for Values {
    fn from(values: &[T]) -> Self {
        T::wrap(values.to_vec())
    }
}

impl Values {
    /// How many numbers there are.
    pub fn len(&self) -> usize {
        with_numbers!(self, numbers => numbers.len())
    }

    /// Whether there is none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Whether their type is one of integers.
    pub fn is_integer(&self) -> bool {
        !matches!(self, Self::F32(_) | Self::F64(_))
    }

    /// Number `i`.
    #[inline]
    pub(crate) fn real(&self, i: usize) -> f64 {
        with_numbers!(self, numbers => numbers[i].real())
    }

    /// Number `i` as an integer.
    #[inline]
    pub(crate) fn whole(&self, i: usize) -> i128 {
        with_numbers!(self, numbers => numbers[i].whole())
    }

    /// All as `f64`, with no copy if they have that type.
    pub(crate) fn reals(&self) -> Result<Cow<'_, [f64]>> {
        if let Self::F64(reals) = self {
            return Ok(Cow::Borrowed(reals));
        }
        with_numbers!(self, numbers => numbers.iter().map(|x| x.real()).try_vec()).map(Cow::Owned)
    }

    /// The numbers of this type that are nearest to `reals`.
    pub(crate) fn nearest(&self, reals: &[f64]) -> Result<Self> {
        fn nearest<T: Number>(_: &[T], reals: &[f64]) -> Result<Values> {
            reals.iter().map(|&x| T::nearest(x)).try_vec().map(T::wrap)
        }
        with_numbers!(self, numbers => nearest(numbers, reals))
    }

    /// These integers in this type, which must hold them.
    pub(crate) fn of_wholes(&self, wholes: &[i64]) -> Result<Self> {
        fn narrowed<T: Number>(_: &[T], wholes: &[i64]) -> Result<Values> {
            wholes.iter().map(|&whole| T::of_whole(whole)).try_vec().map(T::wrap)
        }
        with_numbers!(self, numbers => narrowed(numbers, wholes))
    }

    /// The same numbers as `i64` if they are integers that it can negate, and otherwise as `f64`.
    pub(crate) fn widened(&self) -> Result<Self> {
        let all = 0..self.len();
        if self.is_integer() && all.clone().all(|i| self.whole(i).abs() <= i64::MAX.into()) {
            return all.map(|i| self.whole(i) as i64).try_vec().map(Self::I64);
        }
        Ok(Self::F64(self.reals()?.into_owned()))
    }

    /// Whether their type holds the negative of each.
    pub(super) fn can_negate(&self) -> bool {
        let is_signed = !matches!(self, Self::U8(_) | Self::U16(_) | Self::U32(_) | Self::U64(_));
        !self.is_integer()
            || is_signed
                && with_numbers!(self, numbers => numbers.iter().all(|x| x.negated().whole() == -x.whole()))
    }

    /// The least and the greatest, without NaN.
    pub(crate) fn range(&self) -> Option<[f64; 2]> {
        fn range<T: Number>(numbers: &[T]) -> Option<[f64; 2]> {
            let first = *numbers.iter().find(|x| !x.real().is_nan())?;
            let widen = |[low, high]: [T; 2], &x: &T| {
                [if x < low { x } else { low }, if x > high { x } else { high }]
            };
            Some(numbers.iter().fold([first; 2], widen).map(T::real))
        }
        with_numbers!(self, numbers => range(numbers))
    }

    /// These tuples, in this order. A [`GAP`] gives NaN, or zero in a type of integers.
    pub(crate) fn pick(&self, components: usize, tuples: &[u32]) -> Result<Self> {
        fn pick<T: Number>(old: &[T], components: usize, tuples: &[u32]) -> Result<Values> {
            let new = fill_tuples(tuples.len(), components, |i, tuple| match tuples[i] {
                GAP => tuple.fill(T::MISSING),
                from if components == 1 => tuple[0] = old[from as usize],
                from => tuple.copy_from_slice(&old[from as usize * components..][..components]),
            });
            new.map(T::wrap)
        }
        with_numbers!(self, numbers => pick(numbers, components, tuples))
    }

    /// Adds `later` at the end. If the types differ, both are [widened](Self::widened).
    pub(crate) fn append(&mut self, later: &Self) -> Result<()> {
        fn append<T: Number>(numbers: &mut Vec<T>, later: &Values) -> Option<Result<()>> {
            Some(numbers.try_extend_from_slice(T::within(later)?))
        }
        if let Some(done) = with_numbers!(&mut *self, numbers => append(numbers, later)) {
            return done;
        }
        let mut later = later.widened()?;
        *self = self.widened()?;
        if self.is_integer() != later.is_integer() {
            *self = Self::F64(self.reals()?.into_owned());
            later = Self::F64(later.reals()?.into_owned());
        }
        self.append(&later)
    }

    /// The numbers as they lie in memory.
    pub(crate) fn bytes(&self) -> &[u8] {
        with_numbers!(self, numbers => bytemuck::cast_slice(numbers))
    }
}

/// `count` tuples, each written by `fill`, in parallel if they are many.
#[inline]
pub(super) fn fill_tuples<T: Number>(
    count: usize,
    components: usize,
    fill: impl Fn(usize, &mut [T]) + Sync,
) -> Result<Vec<T>> {
    let mut numbers = arrays::zeroed(count.saturating_mul(components))?;
    let ranges = parallel::ranges(count, numbers.len());
    let pieces = parallel::split(&mut numbers, ranges.iter().map(|range| range.len() * components));
    parallel::map(ranges.into_iter().zip(pieces).collect(), |(range, piece)| {
        range.zip(piece.chunks_exact_mut(components)).for_each(|(i, tuple)| fill(i, tuple));
    });
    Ok(numbers)
}
