//! The C declarations of GraphBLAS: bindgen's output for `vendor/graphblas/symbols.txt`.

#![allow(unsafe_code, dead_code, non_camel_case_types)]

use std::ffi::c_int;

// The numbers in these enums differ between versions, so each is a plain integer here.
pub type GrB_Info = c_int;
pub type GrB_Mode = c_int;
pub type GrB_WaitMode = c_int;
pub type GrB_Desc_Field = c_int;
pub type GxB_Option_Field = c_int;
/// `uint64_t`. The build script accepts only 64-bit targets.
pub type GrB_Index = usize;

#[cfg(not(feature = "bindgen"))]
include!("../../vendor/graphblas/bindings.rs");
#[cfg(feature = "bindgen")]
include!(concat!(env!("OUT_DIR"), "/bindings.rs"));
