//! Welding: near points become one vertex, and congruent cells one cell, with their signs.
//!
//! This is *Local congruence of chain complexes* by DelMonte, Onofri, Scorzelli and Paoluzzi, in
//! any dimension, and with classes that do not depend on the order of the points.
//!
//! | To | Use |
//! | --- | --- |
//! | weld one complex, or several | [`Complex::weld`], [`weld`] |
//! | add parts one at a time | [`Welder`] |
//! | find the classes of near points alone | [`classes`] |
//! | weld separate triangles without building them first | [`Classes::weld_triangles`] |
//! | weld by your own classes of vertices | [`Complex::quotient`] |
//! | make a periodic mesh | [`Complex::glue`] |
//! | choose a tolerance | [`Complex::suggest_tolerance`] |
//!
//! [`Complex::weld`]: crate::Complex::weld
//! [`Complex::quotient`]: crate::Complex::quotient
//! [`Complex::glue`]: crate::Complex::glue
//! [`Complex::suggest_tolerance`]: crate::Complex::suggest_tolerance

mod cell_table;
pub(crate) mod centroids;
pub(crate) mod classes;
mod cluster_index;
mod clusters;
mod glue;
pub(crate) mod grid;
pub(crate) mod metric;
mod near;
pub(crate) mod partition;
pub(crate) mod quotient;
pub(crate) mod rows;
mod soup;
pub(crate) mod suggest;
pub(crate) mod tree;
mod warning;
mod welder;

pub use classes::{Classes, classes};
pub use quotient::{Weld, weld};
pub use warning::WeldWarning;
pub use welder::Welder;
