//! The numbers that follow a vertex or a face: normals, colours and texture coordinates.

use std::ops::Range;

use crate::Result;
use crate::field::{Field, Role};
use crate::io::listed_fields::ListedFields;
use crate::io::mesh::appearance::{field_of, untyped_colours};
use crate::io::text::{Gathered, Scalar, Tokens, parse_float};
use crate::primitives::{TryCollect, TryGrow};

/// The numbers of the records so far.
#[derive(Default)]
pub(super) struct Extras {
    numbers: Vec<f64>,
    /// The records that have any, each with how many.
    lengths: Vec<(usize, usize)>,
    records: usize,
}

impl Gathered for Extras {
    fn fork(&self) -> Self {
        Self::default()
    }

    fn join(&mut self, later: Self) -> Result<bool> {
        let lengths = later.lengths.into_iter();
        self.lengths.try_extend(lengths.map(|(record, length)| (self.records + record, length)))?;
        self.records += later.records;
        self.numbers.join(later.numbers)
    }
}

impl Extras {
    /// Reads the numbers of one record: `count` of them, or else those up to the end of the line.
    #[inline]
    pub fn read(&mut self, tokens: &mut Tokens, count: Option<usize>) -> Result<()> {
        let start = self.numbers.len();
        if let Some(count) = count {
            for _ in 0..count {
                self.numbers.try_push(tokens.real(Scalar::F32, "a normal or a colour")?)?;
            }
        } else {
            while let Some(number) = tokens.word().and_then(parse_float) {
                self.numbers.try_push(number)?;
            }
            tokens.skip_line();
        }
        if self.numbers.len() > start {
            self.lengths.try_push((self.records, self.numbers.len() - start))?;
        }
        self.records += 1;
        Ok(())
    }

    /// Adds the fields of vertices that have a `normal` of so many components, perhaps a colour, and
    /// perhaps texture coordinates.
    pub fn of_vertices(
        self,
        normal: usize,
        colour: bool,
        texture: bool,
        fields: &mut ListedFields,
    ) -> Result<()> {
        let Some(&(_, length)) = self.lengths.first() else { return Ok(()) };
        let colour_end = length.saturating_sub(2 * usize::from(texture));
        let fits = if colour {
            (normal + 3..=normal + 4).contains(&colour_end)
        } else {
            colour_end == normal
        };
        let is_regular =
            self.lengths.len() == self.records && self.lengths.iter().all(|it| it.1 == length);
        if !fits || !is_regular || texture && length < 2 {
            fields.placed.lose("the numbers after the coordinates".into());
            return Ok(());
        }
        let part = |range: Range<usize>| {
            self.numbers.chunks(length).flat_map(|record| &record[range.clone()]).copied().try_vec()
        };
        if normal > 0 {
            fields.on_nodes(field_of(Role::Normal, normal, part(0..normal)?)?);
        }
        if colour {
            fields.on_nodes(untyped_colours(colour_end - normal, part(normal..colour_end)?)?);
        }
        if texture {
            fields.on_nodes(field_of(Role::TextureCoordinates, 2, part(colour_end..length)?)?);
        }
        Ok(())
    }

    /// Adds the colours of faces. One number is a position in a colour map.
    pub fn of_faces(self, fields: &mut ListedFields) -> Result<()> {
        let components = if self.lengths.iter().any(|it| it.1 == 4) { 4 } else { 3 };
        let opaque = if self.numbers.iter().any(|&x| x > 1.0) { 255.0 } else { 1.0 };
        let mut colours = (Vec::new(), Vec::new());
        let mut indices = (Vec::new(), Vec::new());
        let mut rest = &self.numbers[..];
        for (face, length) in self.lengths {
            let own = rest.split_off(..length).unwrap_or_default();
            match length {
                1 => {
                    indices.0.try_push(face)?;
                    indices.1.try_push(own[0])?;
                }
                3 | 4 => {
                    colours.0.try_push(face)?;
                    colours.1.try_extend(own.iter().copied().chain([opaque]).take(components))?;
                }
                _ => fields.placed.lose("the numbers after the faces".into()),
            }
        }
        fields.on_elements(untyped_colours(components, colours.1)?.on_cells(&colours.0)?);
        fields.on_elements(Field::new("colour_index", 0, 1, indices.1)?.on_cells(&indices.0)?);
        fields.elements.retain(|field| !field.is_empty());
        Ok(())
    }
}
