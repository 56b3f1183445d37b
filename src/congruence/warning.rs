//! Signs that a tolerance does not suit the points.

use std::fmt;

/// A reason to look at a weld, which is valid all the same. It prints as a sentence.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum WeldWarning {
    /// A chain of near points made a class more than three tolerances wide.
    #[non_exhaustive]
    Chained {
        /// The extent of the widest class.
        width: f64,
        /// The tolerance of the weld.
        tolerance: f64,
        /// A point in that class.
        near: Vec<f64>,
    },
    /// A [`Welder`](super::Welder) met a class wider than the tolerance, or two classes within three
    /// tolerances. Its result may then differ from welding all parts at once.
    #[non_exhaustive]
    NotSeparated {
        /// The tolerance of the weld.
        tolerance: f64,
        /// A point in the first such class.
        near: Vec<f64>,
    },
}

impl WeldWarning {
    /// The warning for a widest class, if it deserves one.
    pub(crate) fn chained(width: f64, tolerance: f64, near: &[f64]) -> Option<Self> {
        // Even without chains, the box of a class in n dimensions can have a diagonal of √n·ε.
        let allowed = (near.len() as f64).sqrt().max(3.0) * tolerance;
        (width > allowed).then(|| Self::Chained { width, tolerance, near: near.to_vec() })
    }
}

impl fmt::Display for WeldWarning {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Chained { width, tolerance, near } => write!(
                out,
                "a chain of near points made a class {width:.2e} wide, {:.1} times the tolerance, near {}; \
                 a smaller tolerance keeps more detail",
                width / tolerance,
                Place(near)
            ),
            Self::NotSeparated { tolerance, near } => write!(
                out,
                "near {}, classes are wider than {tolerance:e} or within three times that of each other, \
                 so welding part by part may differ from welding all at once",
                Place(near)
            ),
        }
    }
}

/// A point as messages print it.
pub(super) struct Place<'a>(pub(super) &'a [f64]);

impl fmt::Display for Place<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let coordinates: Vec<String> = self.0.iter().map(|x| format!("{x:?}")).collect();
        write!(out, "({})", coordinates.join(", "))
    }
}
