//! What a report holds. A new answer is a field here, a key in `json.rs` and a line in `lines.rs`.

use crate::{CellSet, Homology};

/// The answers about one complex. What was not asked for, or does not apply, is `None`.
///
/// It prints as `topoblas info` does. With the feature `io`, it serialises to that command's JSON.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// The highest dimension d that has a cell; 0 if there is none.
    pub dimension: usize,
    /// The number of cells of each dimension from 0 to d. It is empty if low groups were found
    /// without counting the cells; the dimension and the Euler characteristic are then 0.
    pub cells: Vec<usize>,
    /// The Euler characteristic, Σ (−1)^p·`cells[p]`.
    pub euler: i64,
    /// Validity, components, boundary, manifoldness and orientability.
    pub checks: Option<Checks>,
    /// With [`Detail::Cells`](super::Detail::Cells), the cells behind the checks.
    pub evidence: Option<Evidence>,
    /// The homology.
    pub homology: Option<Groups>,
    /// The fields, if this is the report on a model.
    pub fields: Vec<super::FieldSummary>,
    /// How many nodes its curved cells have besides their corners.
    pub extra_nodes: usize,
    /// What a weld did on the way to this complex.
    pub weld: Option<WeldSummary>,
    /// A tolerance that would close cracks, if points on the boundary nearly coincide.
    pub suggested_weld: Option<f64>,
    /// How much of an image is selected.
    pub voxels: Option<VoxelCount>,
    /// The volume of the voxels of a 3D image, or of a CSG result in space.
    pub volume: Option<f64>,
    /// The area of the boundary of those voxels. In the plane, the area of the pixels or of the result.
    pub area: Option<f64>,
    /// The length of the boundary of the pixels of a 2D image.
    pub perimeter: Option<f64>,
    /// What was dropped or guessed on the way, in sentences for a person.
    pub warnings: Vec<String>,
    /// The key `volume` of a CSG result holds its area in the plane.
    pub(crate) area_is_volume: bool,
}

/// The answers to the checks of a d-complex.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Checks {
    /// Whether every product ∂p·∂(p+1) is zero.
    pub valid: bool,
    /// The cells whose boundary is not a cycle.
    pub invalid_cells: CellSet,
    /// The number of connected components.
    pub components: usize,
    /// How many (d−1)-cells lie in exactly one d-cell.
    pub boundary_facets: usize,
    /// How many (d−1)-cells lie in more than two d-cells.
    pub nonmanifold_facets: usize,
    /// Whether it is a manifold; `None` if it is not valid, or the incidences do not settle that.
    pub manifold: Option<bool>,
    /// Whether the d-cells can be oriented coherently; `None` if it is not valid, or it branches.
    pub orientable: Option<bool>,
    pub(crate) reasons: Reasons,
}

/// What follows each answer in its line, with its leading punctuation; empty if nothing does.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Reasons {
    pub invalid: String,
    pub boundary: String,
    pub nonmanifold: String,
    pub nonorientable: String,
}

/// The cells that the checks of a d-complex found.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Evidence {
    /// The component of each vertex.
    pub components: Vec<usize>,
    /// The (d−1)-cells in exactly one d-cell, ascending.
    pub boundary: Vec<usize>,
    /// The stray cells, and those at which it branches or is pinched.
    pub nonmanifold: CellSet,
    /// If it is not orientable, a ring of d-cells that comes back reversed.
    pub one_sided_ring: Vec<usize>,
}

/// The homology in a report.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Groups {
    /// The groups of the space.
    Found(Homology),
    /// Why the boundary matrices do not give them.
    Withheld(String),
}

/// What one or more welds did.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct WeldSummary {
    /// For each dimension, how many cells became the same as an earlier one.
    pub merged: Vec<usize>,
    /// For each dimension, how many cells collapsed.
    pub dropped: Vec<usize>,
    /// The extent of the widest class of points.
    pub widest: f64,
}

/// How much of an image is selected.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct VoxelCount {
    /// The voxels that are solid.
    pub selected: u64,
    /// The voxels of the image.
    pub total: u64,
}

impl Report {
    /// The report that has only these counts.
    pub(crate) fn of_counts(cells: Vec<usize>) -> Self {
        Self {
            dimension: cells.len().saturating_sub(1),
            euler: cells.iter().rev().fold(0, |above, &count| (count as i64).wrapping_sub(above)),
            cells,
            checks: None,
            evidence: None,
            homology: None,
            fields: Vec::new(),
            extra_nodes: 0,
            weld: None,
            suggested_weld: None,
            voxels: None,
            volume: None,
            area: None,
            perimeter: None,
            warnings: Vec::new(),
            area_is_volume: false,
        }
    }

    /// The Betti numbers, if they were asked for and are not withheld.
    pub fn betti(&self) -> Option<&[usize]> {
        match &self.homology {
            Some(Groups::Found(homology)) => Some(homology.betti()),
            _ => None,
        }
    }

    /// A sentence that says where, if the checks found that the complex is not valid.
    pub fn invalidity(&self) -> Option<String> {
        let checks = self.checks.as_ref().filter(|checks| !checks.valid)?;
        Some(format!("the complex is not valid{}", checks.reasons.invalid))
    }
}

impl WeldSummary {
    /// Counts another weld too.
    pub(crate) fn add(&mut self, merged: &[usize], dropped: &[usize], widest: f64) {
        for (totals, counts) in [(&mut self.merged, merged), (&mut self.dropped, dropped)] {
            totals.resize(totals.len().max(counts.len()), 0);
            totals.iter_mut().zip(counts).for_each(|(total, count)| *total += count);
        }
        self.widest = self.widest.max(widest);
    }
}
