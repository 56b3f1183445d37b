//! What a report is to compute.

/// How much a report says about the cells behind its answers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Detail {
    /// Only the answers and the invalid cells, which is all that the JSON has. Each search stops
    /// at the first defect.
    Answers,
    /// Each "no" in the printed report names its first few cells.
    #[default]
    Examples,
    /// [`Report::evidence`](super::Report::evidence) lists all of them, and the printed report counts them.
    Cells,
}

/// What a [`Report`](super::Report) is to compute. The default is all that `topoblas info` prints.
#[derive(Clone, Debug)]
#[must_use]
#[non_exhaustive]
pub struct ReportOptions {
    pub(crate) checks: bool,
    pub(crate) verify: bool,
    pub(crate) homology: bool,
    pub(crate) suggest_weld: bool,
    pub(crate) detail: Detail,
}

impl Default for ReportOptions {
    fn default() -> Self {
        Self {
            checks: true,
            verify: false,
            homology: true,
            suggest_weld: true,
            detail: Detail::default(),
        }
    }
}

impl ReportOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Only the dimension, the numbers of cells and the Euler characteristic. The faces and
    /// cliques of `Files` are then counted with none of them stored.
    pub fn counts_only(self) -> Self {
        Self { checks: false, homology: false, ..self }
    }

    pub(crate) fn is_counts_only(&self) -> bool {
        !self.checks && !self.homology
    }

    /// Whether to check validity, components, boundary, manifoldness and orientability.
    pub fn checks(self, checks: bool) -> Self {
        Self { checks, ..self }
    }

    /// Whether the checks multiply out ∂∂ even where it [is known](crate::Complex::is_known_valid) to
    /// be zero. The complex of an image is then built.
    pub fn verify(self, verify: bool) -> Self {
        Self { verify, ..self }
    }

    /// Whether to find the homology over the integers.
    pub fn homology(self, homology: bool) -> Self {
        Self { homology, ..self }
    }

    /// Whether the checks also look for cracks that a weld would close.
    pub fn suggest_weld(self, suggest_weld: bool) -> Self {
        Self { suggest_weld, ..self }
    }

    /// How much to say about the cells behind the answers.
    pub fn detail(self, detail: Detail) -> Self {
        Self { detail, ..self }
    }
}
