//! Each operation on both backends, with its times and whether the results agree.
//!
//! ```
//! use topoblas::Complex;
//! use topoblas::compare::{CompareOptions, Verdict, compare};
//!
//! let grid = Complex::simplicial_grid(&[4, 4])?;
//! let rows = compare(&grid, &CompareOptions::new().only(["validity"])?.runs(1))?;
//! assert_eq!((rows[0].name, &rows[0].verdict), ("validity", &Verdict::Agree));
//! # Ok::<(), topoblas::Error>(())
//! ```

mod answer;
mod operations;
mod timing;

// The benchmarks time each operation by itself.
#[doc(hidden)]
pub use operations::{Arguments, Operation};
pub use timing::{CompareOptions, Comparison, Verdict, compare};
