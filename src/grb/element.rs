//! The types of entries, and the functions and operators that the library has for each.

use std::fmt::Debug;

use crate::sys::{
    self, GrB_BinaryOp, GrB_Descriptor, GrB_IndexUnaryOp, GrB_Info, GrB_Matrix, GrB_Monoid,
    GrB_Type, GrB_UnaryOp,
};

/// The type of an entry: `bool`, an integer of 8 to 64 bits, `f32` or `f64`. Sealed.
pub trait Element: Typed + Copy + Default + PartialOrd + Debug + Send + Sync + 'static {}

/// An [`Element`] that is an integer. Sealed.
pub trait Integer: Element + Bitwise {}

/// An [`Integer`] without a sign. Sealed.
pub trait Unsigned: Integer + BitwiseFolds {}

/// `f32` or `f64`. Sealed.
pub trait Float: Element + Mathematical {}

/// `i32` or `i64`, the types in which an operator can give a row or a column. Sealed.
pub trait Position: Integer + Positional {}

/// Whether a value is NaN, which only a float can be.
pub(crate) fn is_nan<T: Element>(value: T) -> bool {
    value.partial_cmp(&value).is_none()
}

/// One value or none: what GraphBLAS calls a scalar.
pub type Scalar<T> = Option<T>;

pub trait Typed: bytemuck::Zeroable + bytemuck::NoUninit + bytemuck::CheckedBitPattern {
    const TABLE: Table<Self>;
}

pub trait Bitwise {
    const BITWISE: BitOperators;
    const BIT_NOT: Get<GrB_UnaryOp>;
}

pub trait BitwiseFolds {
    const BIT_MONOIDS: BitMonoids;
}

pub trait Mathematical {
    const FUNCTIONS: Functions;
    const BINARY_FUNCTIONS: BinaryFunctions;
}

pub trait Positional {
    const POSITIONS: Positions;
    const INDICES: IndexOperators;
}

/// Reads one of the library's global handles, which are constant once it is loaded.
pub type Get<H> = fn() -> H;

/// An element type as a value, so that the code around the foreign calls need not be generic.
#[derive(Clone, Copy, Debug)]
pub struct Type {
    /// The name in Rust.
    pub name: &'static str,
    pub raw: Get<GrB_Type>,
    pub identity: Get<GrB_UnaryOp>,
    pub first: Get<GrB_BinaryOp>,
    pub second: Get<GrB_BinaryOp>,
}

impl Type {
    pub fn is_float(self) -> bool {
        self.name.starts_with('f')
    }
}

impl PartialEq for Type {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

type Output = GrB_Matrix;
type Mask = GrB_Matrix;
type Accumulator = GrB_BinaryOp;
type List = *const usize;

/// Writes one value into some rows and columns.
pub type Fill<T> = unsafe extern "C" fn(
    Output,
    Mask,
    Accumulator,
    T,
    List,
    usize,
    List,
    usize,
    GrB_Descriptor,
) -> GrB_Info;

/// Uses an operator of type `H` on each entry, with one more value.
pub type WithValue<H, T> =
    unsafe extern "C" fn(Output, Mask, Accumulator, H, GrB_Matrix, T, GrB_Descriptor) -> GrB_Info;

/// What the library has for the type `T`.
pub struct Table<T> {
    pub element: Type,
    pub build: unsafe extern "C" fn(Output, List, List, *const T, usize, GrB_BinaryOp) -> GrB_Info,
    pub set: unsafe extern "C" fn(Output, T, usize, usize) -> GrB_Info,
    pub get: unsafe extern "C" fn(*mut T, GrB_Matrix, usize, usize) -> GrB_Info,
    pub tuples:
        unsafe extern "C" fn(*mut usize, *mut usize, *mut T, *mut usize, GrB_Matrix) -> GrB_Info,
    pub reduce: unsafe extern "C" fn(
        *mut T,
        Accumulator,
        GrB_Monoid,
        GrB_Matrix,
        GrB_Descriptor,
    ) -> GrB_Info,
    pub fill: Fill<T>,
    pub subfill: Fill<T>,
    pub select: WithValue<GrB_IndexUnaryOp, T>,
    pub apply_indexed: WithValue<GrB_IndexUnaryOp, T>,
    pub apply_left: unsafe extern "C" fn(
        Output,
        Mask,
        Accumulator,
        GrB_BinaryOp,
        T,
        GrB_Matrix,
        GrB_Descriptor,
    ) -> GrB_Info,
    pub apply_right: WithValue<GrB_BinaryOp, T>,
    pub new_monoid: unsafe extern "C" fn(*mut GrB_Monoid, GrB_BinaryOp, T) -> GrB_Info,
    pub new_terminal_monoid: unsafe extern "C" fn(*mut GrB_Monoid, GrB_BinaryOp, T, T) -> GrB_Info,
    pub unary: Unary,
    pub binary: Binary,
    pub monoid: Monoids,
    pub test: Tests,
}

macro_rules! handles {
    ($($name:ident of $handle:ty { $($field:ident)* })*) => {$(
        pub struct $name { $(pub $field: Get<$handle>),* }
    )*};
}

handles! {
    Unary of GrB_UnaryOp { identity ainv minv abs one lnot }
    Binary of GrB_BinaryOp {
        first second oneb min max plus minus times div eq ne gt lt ge le
        any lor land lxor rminus rdiv iseq isne isgt isge islt isle
    }
    Monoids of GrB_Monoid { plus times min max any }
    Tests of GrB_IndexUnaryOp { eq ne gt ge lt le }
    BitOperators of GrB_BinaryOp { and or xor xnor }
    BitMonoids of GrB_Monoid { and or xor xnor }
    Functions of GrB_UnaryOp {
        sqrt cbrt exp exp2 expm1 log log2 log10 log1p sin cos tan asin acos atan sinh cosh tanh
        asinh acosh atanh erf erfc lgamma tgamma ceil floor round trunc signum frexpx frexpe
        isinf isnan isfinite
    }
    BinaryFunctions of GrB_BinaryOp { pow atan2 hypot fmod remainder ldexp copysign }
    Positions of GrB_BinaryOp { firsti firstj secondi secondj firsti1 firstj1 secondi1 secondj1 }
    IndexOperators of GrB_IndexUnaryOp { rowindex colindex diagindex }
}

/// The [`Get`] of a global handle.
macro_rules! global {
    ($name:ident) => {
        // SAFETY: nothing writes the library's global handles.
        || unsafe { $crate::sys::$name }
    };
}
pub(super) use global;

/// A struct of handles named `PREFIX` + `FIELD` + `_` + `TYPE`.
macro_rules! named {
    ($name:ident $type:ident $($prefix:ident: $($field:ident)*),*) => {
        pastey::paste!($name { $($($field: global!([<$prefix $field:upper _ $type>]),)*)* })
    };
}

macro_rules! element {
    ($rust:ident $type:ident) => {
        element!($rust $type, PLUS TIMES MIN MAX);
    };
    ($rust:ident $type:ident, $plus:ident $times:ident $min:ident $max:ident) => {
        impl Element for $rust {}
        impl Typed for $rust {
            const TABLE: Table<Self> = pastey::paste!(Table {
                element: Type {
                    name: stringify!($rust),
                    raw: global!([<GrB_ $type>]),
                    identity: global!([<GrB_IDENTITY_ $type>]),
                    first: global!([<GrB_FIRST_ $type>]),
                    second: global!([<GrB_SECOND_ $type>]),
                },
                build: sys::[<GrB_Matrix_build_ $type>],
                set: sys::[<GrB_Matrix_setElement_ $type>],
                get: sys::[<GrB_Matrix_extractElement_ $type>],
                tuples: sys::[<GrB_Matrix_extractTuples_ $type>],
                reduce: sys::[<GrB_Matrix_reduce_ $type>],
                fill: sys::[<GrB_Matrix_assign_ $type>],
                subfill: sys::[<GxB_Matrix_subassign_ $type>],
                select: sys::[<GrB_Matrix_select_ $type>],
                apply_indexed: sys::[<GrB_Matrix_apply_IndexOp_ $type>],
                apply_left: sys::[<GrB_Matrix_apply_BinaryOp1st_ $type>],
                apply_right: sys::[<GrB_Matrix_apply_BinaryOp2nd_ $type>],
                new_monoid: sys::[<GrB_Monoid_new_ $type>],
                new_terminal_monoid: sys::[<GxB_Monoid_terminal_new_ $type>],
                unary: named!(Unary $type GrB_: identity ainv minv abs, GxB_: one lnot),
                binary: named!(Binary $type
                    GrB_: first second oneb min max plus minus times div eq ne gt lt ge le,
                    GxB_: any lor land lxor rminus rdiv iseq isne isgt isge islt isle),
                monoid: Monoids {
                    plus: global!([<GrB_ $plus _MONOID_ $type>]),
                    times: global!([<GrB_ $times _MONOID_ $type>]),
                    min: global!([<GrB_ $min _MONOID_ $type>]),
                    max: global!([<GrB_ $max _MONOID_ $type>]),
                    any: global!([<GxB_ANY_ $type _MONOID>]),
                },
                test: named!(Tests $type GrB_VALUE: eq ne gt ge lt le),
            });
        }
    };
}

macro_rules! integers {
    ($($rust:ident $type:ident),*) => {$(
        element!($rust $type);
        impl Integer for $rust {}
        impl Bitwise for $rust {
            const BITWISE: BitOperators = named!(BitOperators $type GrB_B: and or xor xnor);
            const BIT_NOT: Get<GrB_UnaryOp> = pastey::paste!(global!([<GrB_BNOT_ $type>]));
        }
    )*};
}

macro_rules! unsigned {
    ($($rust:ident $type:ident),*) => {$(
        impl Unsigned for $rust {}
        impl BitwiseFolds for $rust {
            const BIT_MONOIDS: BitMonoids =
                pastey::paste!(named!(BitMonoids [<$type _MONOID>] GxB_B: and or xor xnor));
        }
    )*};
}

macro_rules! floats {
    ($($rust:ident $type:ident),*) => {$(
        element!($rust $type);
        impl Float for $rust {}
        impl Mathematical for $rust {
            const FUNCTIONS: Functions = named!(Functions $type GxB_:
                sqrt cbrt exp exp2 expm1 log log2 log10 log1p sin cos tan asin acos atan
                sinh cosh tanh asinh acosh atanh erf erfc lgamma tgamma
                ceil floor round trunc signum frexpx frexpe isinf isnan isfinite);
            const BINARY_FUNCTIONS: BinaryFunctions =
                named!(BinaryFunctions $type GxB_: pow atan2 hypot fmod remainder ldexp copysign);
        }
    )*};
}

macro_rules! positions {
    ($($rust:ident $type:ident),*) => {$(
        impl Position for $rust {}
        impl Positional for $rust {
            const POSITIONS: Positions = named!(Positions $type GxB_:
                firsti firstj secondi secondj firsti1 firstj1 secondi1 secondj1);
            const INDICES: IndexOperators =
                named!(IndexOperators $type GrB_: rowindex colindex diagindex);
        }
    )*};
}

element!(bool BOOL, LOR LAND LAND LOR);
floats!(f32 FP32, f64 FP64);
integers!(i8 INT8, i16 INT16, i32 INT32, i64 INT64, u8 UINT8, u16 UINT16, u32 UINT32, u64 UINT64);
unsigned!(u8 UINT8, u16 UINT16, u32 UINT32, u64 UINT64);
positions!(i32 INT32, i64 INT64);
