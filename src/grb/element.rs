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

pub trait Typed: bytemuck::Zeroable {
    const TABLE: Table<Self>;
}

pub trait Bitwise {
    const BITWISE: [Get<GrB_BinaryOp>; 3];
}

/// Reads one of the library's global handles, which are constant once it is loaded.
pub type Get<H> = fn() -> H;

type Output = GrB_Matrix;
type Mask = GrB_Matrix;
type Accumulator = GrB_BinaryOp;
type List = *const usize;

/// What the library has for the type `T`.
pub struct Table<T> {
    pub element: Get<GrB_Type>,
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
    pub fill: unsafe extern "C" fn(
        Output,
        Mask,
        Accumulator,
        T,
        List,
        usize,
        List,
        usize,
        GrB_Descriptor,
    ) -> GrB_Info,
    pub select: unsafe extern "C" fn(
        Output,
        Mask,
        Accumulator,
        GrB_IndexUnaryOp,
        GrB_Matrix,
        T,
        GrB_Descriptor,
    ) -> GrB_Info,
    pub apply_left: unsafe extern "C" fn(
        Output,
        Mask,
        Accumulator,
        GrB_BinaryOp,
        T,
        GrB_Matrix,
        GrB_Descriptor,
    ) -> GrB_Info,
    pub apply_right: unsafe extern "C" fn(
        Output,
        Mask,
        Accumulator,
        GrB_BinaryOp,
        GrB_Matrix,
        T,
        GrB_Descriptor,
    ) -> GrB_Info,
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
    Binary of GrB_BinaryOp { first second oneb min max plus minus times div eq ne gt lt ge le any lor land lxor }
    Monoids of GrB_Monoid { plus times min max any }
    Tests of GrB_IndexUnaryOp { eq ne gt ge lt le }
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
                element: global!([<GrB_ $type>]),
                build: sys::[<GrB_Matrix_build_ $type>],
                set: sys::[<GrB_Matrix_setElement_ $type>],
                get: sys::[<GrB_Matrix_extractElement_ $type>],
                tuples: sys::[<GrB_Matrix_extractTuples_ $type>],
                reduce: sys::[<GrB_Matrix_reduce_ $type>],
                fill: sys::[<GrB_Matrix_assign_ $type>],
                select: sys::[<GrB_Matrix_select_ $type>],
                apply_left: sys::[<GrB_Matrix_apply_BinaryOp1st_ $type>],
                apply_right: sys::[<GrB_Matrix_apply_BinaryOp2nd_ $type>],
                unary: named!(Unary $type GrB_: identity ainv minv abs, GxB_: one lnot),
                binary: named!(Binary $type
                    GrB_: first second oneb min max plus minus times div eq ne gt lt ge le,
                    GxB_: any lor land lxor),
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
            const BITWISE: [Get<GrB_BinaryOp>; 3] = pastey::paste!([
                global!([<GrB_BAND_ $type>]),
                global!([<GrB_BOR_ $type>]),
                global!([<GrB_BXOR_ $type>]),
            ]);
        }
    )*};
}

element!(bool BOOL, LOR LAND LAND LOR);
element!(f32 FP32);
element!(f64 FP64);
integers!(i8 INT8, i16 INT16, i32 INT32, i64 INT64, u8 UINT8, u16 UINT16, u32 UINT32, u64 UINT64);
