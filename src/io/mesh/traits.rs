//! What a field is beyond its numbers, as two integers that a file can keep beside it.

use super::elements::Elements;
use crate::Result;
use crate::field::{Field, Kind, Role, Support};
use crate::io::mesh::writable::Mesh;
use crate::primitives::TryCollect;

const KINDS: [Kind; 3] = [Kind::Plain, Kind::Label, Kind::Cochain];
const ROLES: [Option<Role>; 5] = [
    None,
    Some(Role::Colour),
    Some(Role::Normal),
    Some(Role::TextureCoordinates),
    Some(Role::Weight),
];

/// The traits of one array.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Traits {
    /// The kind, plus 10 times the role, plus 100 times the components of a corner's tuple if the
    /// array holds those of all corners of each element.
    pub code: i64,
    /// Bit p is set if the elements of dimension p have values. It is 0 for an array on points.
    pub dimensions: i64,
}

impl Traits {
    pub fn of(field: &Field, dimensions: u32) -> Self {
        let kind = KINDS.iter().position(|&kind| kind == field.kind()).unwrap_or(0);
        let role = ROLES.iter().position(|&role| role == field.role()).unwrap_or(0);
        Self { code: (kind + 10 * role) as i64, dimensions: dimensions.into() }
    }

    /// Those of an array that holds a tuple of `field` for each corner of an element.
    pub fn of_corners(field: &Field) -> Self {
        let own = Self::of(field, 1 << field.dimension());
        Self { code: own.code + 100 * field.components() as i64, ..own }
    }

    /// The components of a corner's tuple, if the array holds those.
    pub fn corner_components(self) -> Option<usize> {
        usize::try_from(self.code / 100).ok().filter(|&components| components > 0)
    }

    pub fn has_dimension(self, p: usize) -> bool {
        self.dimensions >> p & 1 == 1
    }

    /// The field with this kind and role.
    pub fn applied(self, field: Field) -> Field {
        let digit = |place: i64| (self.code / place).rem_euclid(10) as usize;
        let kind = KINDS.get(digit(1)).copied().unwrap_or(field.kind);
        Field { kind, role: ROLES.get(digit(10)).copied().flatten(), ..field }
    }

    /// A field on `elements`, on only those of these dimensions.
    pub fn restricted(self, field: Field, elements: &Elements) -> Result<Field> {
        let element = |tuple: u32| field.support.cell(tuple as usize);
        let is_kept =
            |&tuple: &u32| self.has_dimension(elements.cells.get(element(tuple)).0.dimension());
        let tuples = (0..field.len() as u32).filter(is_kept).try_vec()?;
        if tuples.len() == field.len() || field.corners().is_some() {
            return Ok(field);
        }
        let kept = tuples.iter().map(|&tuple| element(tuple) as u32).try_vec()?;
        field.pick(&tuples, Support::Cells(kept.into()))
    }
}

impl Mesh<'_> {
    /// Bit p is set if there are elements of dimension p.
    pub fn dimensions(&self) -> u32 {
        (0..4).filter(|&p| self.count(p) > 0).fold(0, |mask, p| mask | 1 << p)
    }
}
