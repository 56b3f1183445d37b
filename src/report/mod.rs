//! The one report on a complex, an image or some files, which the terminal, the page and the ranks print.
//!
//! ```
//! use topoblas::{Cells, Complex, Shape};
//!
//! let strip = Cells::uniform(Shape::Simplex(2), &[0, 1, 2, 1, 2, 3, 2, 3, 4, 3, 4, 0, 4, 0, 1])?;
//! let report = Complex::from_cells(5, &strip)?.report()?;
//! assert_eq!(report.cells, [5, 10, 5]);
//! assert_eq!(report.betti(), Some(&[1, 1, 0][..]));
//! assert!(report.to_string().contains("Orientable    no: a ring of 5 faces"));
//! # Ok::<(), topoblas::Error>(())
//! ```

mod answers;
mod complex;
pub(crate) mod examples;
mod fields;
mod image;
#[cfg(feature = "io")]
pub(crate) mod json;
#[cfg(feature = "cli")]
pub(crate) mod json_text;
mod line;
mod lines;
mod options;
mod provenance;
pub(crate) mod words;

#[cfg(feature = "mpi")]
pub(crate) use answers::Reasons;
pub use answers::{Checks, Evidence, Groups, Report, VoxelCount, WeldSummary};
pub use fields::FieldSummary;
pub use line::Line;
pub use options::{Detail, ReportOptions};
pub use provenance::Provenance;
