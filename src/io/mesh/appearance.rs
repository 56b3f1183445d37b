//! Colours, normals and texture coordinates, as the formats for surfaces share them.

use std::sync::Arc;

use super::writable::Mesh;
use crate::Result;
use crate::field::{Field, GAP, Role, Site, Support, Values};
use crate::io::Written;
use crate::io::listed_fields::ListedFields;
use crate::primitives::{TryCollect, arrays};

/// A field with a role, under its usual name.
pub(super) fn field_of(role: Role, components: usize, values: impl Into<Values>) -> Result<Field> {
    let name = match role {
        Role::Colour => "colour",
        Role::Normal => "normal",
        _ => "texture",
    };
    Ok(Field::new(name, 0, components, values)?.with_role(role))
}

/// Colours from a format that has no types. They run up to 255 if any number is above 1.
pub(super) fn untyped_colours(components: usize, numbers: Vec<f64>) -> Result<Field> {
    let is_byte = |x: &f64| x.fract() == 0.0 && (0.0..=255.0).contains(x);
    if numbers.iter().any(|&x| x > 1.0) && numbers.iter().all(is_byte) {
        return field_of(Role::Colour, components, numbers.iter().map(|&x| x as u8).try_vec()?);
    }
    field_of(Role::Colour, components, numbers)
}

/// Whether a field has this role, and the components that go with it.
pub(super) fn plays(field: &Field, role: Role) -> bool {
    let components = match role {
        Role::Colour => 3..=4,
        Role::Normal => 3..=3,
        _ => 2..=2,
    };
    field.role() == Some(role) && components.contains(&field.components())
}

/// Red, green, blue and opacity, from 0 to 1.
pub(super) fn colour(field: &Field, tuple: usize) -> [f64; 4] {
    let full = if field.values().is_integer() { 255.0 } else { 1.0 };
    let part = |k: usize| field.values().real(tuple * field.components() + k) / full;
    [0, 1, 2, 3].map(|k| if k < field.components() { part(k) } else { 1.0 })
}

/// The same, from 0 to 255.
pub(super) fn colour_bytes(field: &Field, tuple: usize) -> [u8; 4] {
    colour(field, tuple).map(|part| (255.0 * part).round() as u8)
}

/// The first of `fields` that has a role. The others that have it are noted in `written`.
pub(super) fn first_in_role<'a>(
    fields: impl IntoIterator<Item = &'a Field>,
    role: Role,
    written: &mut Written,
) -> Option<&'a Field> {
    let mut found = fields.into_iter().filter(|field| field.role() == Some(role));
    let first = found.next();
    found.for_each(|other| written.leave_out(other.description()));
    first
}

/// A corner, as an element and a vertex, and the position of its value in a table.
pub(super) type Lookup = [u32; 3];

impl ListedFields {
    /// Adds the tuples of `table` that corners look up: on the `vertices` if all corners at each agree.
    pub(super) fn look_up(
        &mut self,
        table: &Field,
        mut corners: Vec<Lookup>,
        vertices: usize,
    ) -> Result<()> {
        let stride = table.components() * table.values().scalar().size();
        let all = table.values().bytes();
        let bytes = |tuple: u32| &all[tuple as usize * stride..][..stride];
        let mut tuples = arrays::filled(GAP, vertices)?;
        let is_seamless = corners.iter().all(|&[_, vertex, tuple]| {
            let known = std::mem::replace(&mut tuples[vertex as usize], tuple);
            known == GAP || known == tuple || bytes(known) == bytes(tuple)
        });
        if is_seamless {
            let reached = (0..vertices as u32).filter(|&v| tuples[v as usize] != GAP).try_vec()?;
            tuples.retain(|&tuple| tuple != GAP);
            self.on_nodes(table.pick(&tuples, Support::of_cells(reached, vertices))?);
            return Ok(());
        }
        corners.chunk_by_mut(|a, b| a[0] == b[0]).for_each(<[Lookup]>::sort_unstable);
        corners.dedup_by_key(|corner| [corner[0], corner[1]]);
        let tuples = corners.iter().map(|corner| corner[2]).try_vec()?;
        let keys = corners.iter().map(|corner| [corner[0], corner[1]]).try_vec()?;
        self.on_elements(table.pick(&tuples, Support::Corners(Arc::new(keys)))?);
        Ok(())
    }

    /// Keeps a line of text, such as the name of a texture, as bytes on the whole data set.
    pub(super) fn keep_text(&mut self, name: &str, text: &[u8]) -> Result<()> {
        self.on_whole(Field::new(name, 0, 1, text)?);
        Ok(())
    }
}

/// Whether a field is what [`ListedFields::keep_text`] made under this name, or a repeat of it.
pub(super) fn is_text(field: &Field, name: &str) -> bool {
    let is_line = |bytes: &[u8]| !bytes.iter().any(u8::is_ascii_control);
    field.site() == Site::Whole
        && field.name().starts_with(name)
        && field.as_slice().is_some_and(is_line)
}

impl Mesh<'_> {
    /// The tuple at one vertex of an element, in any of the columns.
    #[inline]
    pub(super) fn tuple_at(&self, column: &Field, element: usize, vertex: u32) -> Option<usize> {
        match column.site() {
            Site::Points => Some(vertex as usize),
            Site::Corners(_) => self.corner_tuple(column, element, vertex),
            _ => Some(element),
        }
    }
}
