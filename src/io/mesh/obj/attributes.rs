//! The colours of vertices, and the texture coordinates and normals that corners refer to.

use crate::Result;
use crate::field::Role;
use crate::io::listed_fields::ListedFields;
use crate::io::mesh::appearance::{Lookup, field_of, untyped_colours};
use crate::io::text::{Tokens, leading_digits, parse_float, parse_integer};
use crate::primitives::{TryCollect, TryGrow};

/// The `vt` or the `vn` statements, and the references to them.
#[derive(Default)]
pub(super) struct Table {
    rows: Vec<[f64; 3]>,
    corners: Vec<Lookup>,
    /// Whether a reference counts back from the last row, which a fork does not know.
    pub counts_back: bool,
}

impl Table {
    /// Reads the rest of a statement. Exporters print an undefined normal in many ways.
    pub fn read_row(&mut self, tokens: &mut Tokens) -> Result<()> {
        let mut number = || tokens.word().map_or(0.0, |word| parse_float(word).unwrap_or(f64::NAN));
        self.rows.try_push([number(), number(), number()])
    }

    /// Notes the reference in `word`, which is empty or 0 for none.
    #[inline]
    pub fn refer(&mut self, word: &[u8], element: usize, vertex: usize) -> Result<()> {
        let number = match leading_digits(word) {
            (number, length) if length == word.len() => number,
            _ => parse_integer(word).unwrap_or(i64::MAX),
        };
        if number == 0 {
            return Ok(());
        }
        self.counts_back |= number < 0;
        let row = if number > 0 { number - 1 } else { self.rows.len() as i64 + number };
        self.corners.try_push([element as u32, vertex as u32, row.try_into().unwrap_or(u32::MAX)])
    }

    /// Adds a fork, whose elements and vertices then have so much added to their numbers.
    pub fn append(&mut self, later: Self, elements: usize, vertices: usize) -> Result<()> {
        let moved = |[element, vertex, row]: Lookup| {
            [element + elements as u32, vertex.wrapping_add(vertices as u32), row]
        };
        self.corners.try_extend(later.corners.into_iter().map(moved))?;
        self.rows.try_extend_from_slice(&later.rows)
    }

    /// Adds the field, and tells how many references found no row.
    pub fn finish(
        mut self,
        role: Role,
        vertices: usize,
        fields: &mut ListedFields,
    ) -> Result<usize> {
        // Files that were stripped of these rows often keep the references.
        if self.rows.is_empty() {
            return Ok(0);
        }
        let references = self.corners.len();
        // A point cloud has one row for each vertex, and no faces to say so.
        let is_by_vertex = references == 0 && self.rows.len() == vertices;
        self.corners.retain(|corner| (corner[2] as usize) < self.rows.len());
        let missing = references - self.corners.len();
        if self.corners.is_empty() && !is_by_vertex {
            return Ok(missing);
        }
        let is_flat = role != Role::Normal && self.rows.iter().all(|row| row[2] == 0.0);
        let table = if is_flat {
            field_of(role, 2, self.rows.iter().flat_map(|&[u, v, _]| [u, v]).try_vec()?)
        } else {
            field_of(role, 3, self.rows.into_flattened())
        }?;
        if is_by_vertex {
            fields.on_nodes(table);
        } else {
            fields.look_up(&table, self.corners, vertices)?;
        }
        Ok(missing)
    }
}

/// The colours that follow the coordinates of vertices.
#[derive(Default)]
pub(super) struct Colours {
    vertices: Vec<usize>,
    /// An opacity that is not given is NaN.
    values: Vec<[f64; 4]>,
}

impl Colours {
    /// Reads what follows the coordinates of a vertex: nothing, a weight or a colour.
    pub fn read(&mut self, tokens: &mut Tokens, vertex: usize) -> Result<()> {
        let mut colour = [f64::NAN; 4];
        let mut count = 0;
        while tokens.more_on_line() {
            colour[count.min(3)] = tokens.float("a weight, a colour or the end of the line")?;
            count += 1;
        }
        if count < 3 {
            return Ok(());
        }
        if count > 4 {
            colour[3] = f64::NAN;
        }
        self.vertices.try_push(vertex)?;
        self.values.try_push(colour)
    }

    pub fn append(&mut self, later: Self, vertices: usize) -> Result<()> {
        self.vertices.try_extend(later.vertices.iter().map(|vertex| vertices + vertex))?;
        self.values.try_extend_from_slice(&later.values)
    }

    pub fn finish(self, fields: &mut ListedFields) -> Result<()> {
        if !self.values.is_empty() {
            let components = if self.values.iter().any(|it| it[3].is_nan()) { 3 } else { 4 };
            let numbers = self.values.iter().flat_map(|it| &it[..components]).copied().try_vec()?;
            fields.on_nodes(untyped_colours(components, numbers)?.on_cells(&self.vertices)?);
        }
        Ok(())
    }
}
