//! What is known of a complex without a look at its matrices.

/// What the construction of a complex proves. False means only that it is not known.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Guarantees {
    /// ∂∂ = 0, so nothing need be multiplied out. It is never assumed of a user's lists, matrices
    /// or polyhedra.
    pub valid: bool,
    /// Every cell is a ball, so that the homology is that of the space.
    pub balls: bool,
    /// Every p-cell is a simplex on p + 1 vertices, and no two have the same vertices.
    pub simplicial: bool,
}

impl Guarantees {
    pub const NONE: Self = Self { valid: false, balls: false, simplicial: false };
    pub const ALL: Self = Self { valid: true, balls: true, simplicial: true };

    /// What holds of both.
    pub fn and(self, other: Self) -> Self {
        Self {
            valid: self.valid && other.valid,
            balls: self.balls && other.balls,
            simplicial: self.simplicial && other.simplicial,
        }
    }
}
