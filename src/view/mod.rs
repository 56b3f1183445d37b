//! An interactive page for a complex: one HTML file that needs no network and no server.
//!
//! ```
//! use topoblas::view::Page;
//! use topoblas::{Cells, Complex, Points, Shape};
//!
//! let points = Points::from_rows(&[[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]])?;
//! let square = Complex::from_cells(points, &Cells::uniform(Shape::Simplex(2), &[0, 1, 2, 2, 1, 3])?)?;
//! let height = square.chain(0, [(2, 1.0), (3, 2.5)])?;
//!
//! let folder = tempfile::tempdir()?;
//! let page = Page::new(&square)?.title("Two triangles").homology()?.chain("Height", &height)?;
//! page.save(folder.path().join("square.html"))?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod buffers;
mod builder;
mod diagram;
mod drawn;
mod fields;
mod files;
mod findings;
mod forms;
mod geometry;
mod html;
mod layer;
mod plot;

pub use builder::Page;
pub use drawn::check_size;
