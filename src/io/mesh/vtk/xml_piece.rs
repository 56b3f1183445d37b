//! One piece of a VTK XML file: its points, cells and arrays of values.

use super::arrays::Arrays;
use super::attributes::{Along, Attributes};
use super::document::{Document, Tag};
use super::piece::{POLYHEDRON, Piece, span};
use crate::Result;
use crate::field::{Field, Role};
use crate::io::cause::Cause;
use crate::io::text::Integers;
use crate::primitives::TryCollect;

/// An array as a field, unless it holds no numbers. It should have so many `tuples`.
pub(super) fn field(
    document: &Document,
    arrays: &Arrays,
    array: &Tag,
    name: &str,
    tuples: usize,
) -> Result<Option<Field>> {
    let components = match array.get("NumberOfComponents") {
        Some("") => 1,
        _ => document.count(array, "NumberOfComponents")?.unwrap_or(1).max(1),
    };
    let values = arrays.values(array, tuples.saturating_mul(components))?;
    let named = |field: Field| {
        let listed = array.numbered("ComponentName").filter(|&(k, _)| k < components);
        // Without tuples, nothing bounds the number of components.
        if field.is_empty() || listed.clone().next().is_none() {
            return Ok(field);
        }
        let mut names = crate::primitives::arrays::filled(String::new(), components)?;
        listed.for_each(|(k, name)| names[k] = name.into());
        field.with_component_names(names)
    };
    let field = values.map(|values| named(Field::new(name, 0, components, values)?)).transpose();
    field.map_err(|cause| document.error(array.offset, cause))
}

/// Reads one piece.
pub(super) struct Reader<'a> {
    pub document: &'a Document<'a>,
    pub arrays: &'a Arrays<'a>,
    pub tag: &'a Tag,
    pub members: &'a [Tag],
}

/// The faces of the polyhedra.
enum Faces<'a> {
    /// Up to version 2.2: one stream, and where each cell's part of it ends, or −1.
    Stream { values: Integers<'a>, ends: Integers<'a> },
    /// From version 2.3: a list of faces, and for each cell a list of their numbers.
    Shared {
        vertices: Integers<'a>,
        face_ends: Integers<'a>,
        faces: Integers<'a>,
        cell_ends: Integers<'a>,
    },
}

impl<'a> Reader<'a> {
    pub fn find(&self, parent: &str, name: &str) -> Option<&'a Tag> {
        self.members.iter().find(|array| {
            array.parent.eq_ignore_ascii_case(parent)
                && (name.is_empty() || array.has("Name", name))
        })
    }

    fn require(&self, parent: &str, name: &str) -> Result<&'a Tag> {
        let what = if name.is_empty() { String::new() } else { format!(" `{name}`") };
        self.find(parent, name).ok_or_else(|| {
            self.document
                .error(self.tag.offset, format!("the piece has no array{what} in `{parent}`"))
        })
    }

    pub fn points(&self, count: usize) -> Result<Vec<f64>> {
        if count == 0 && self.find("Points", "").is_none() {
            return Ok(Vec::new());
        }
        let array = self.require("Points", "")?;
        let values = self.arrays.coordinates(array)?;
        let dimension =
            self.document.count(array, "NumberOfComponents")?.filter(|&n| n == 2).unwrap_or(3);
        if count.checked_mul(dimension) != Some(values.len()) {
            return Err(self.arrays.error(
                array,
                format!(
                    "it holds {} coordinates, but the header promises {count} points",
                    values.len()
                ),
            ));
        }
        Ok(if dimension == 2 {
            values.chunks(2).flat_map(|point| [point[0], point[1], 0.0]).try_vec()?
        } else {
            values
        })
    }

    /// Reads the arrays on the cells of `piece`, and on its `points`.
    pub fn attributes(
        &self,
        piece: &Piece,
        points: usize,
        attributes: &mut Attributes,
    ) -> Result<()> {
        let roles = [
            ("Normals", Role::Normal),
            ("TCoords", Role::TextureCoordinates),
            ("RationalWeights", Role::Weight),
        ];
        let lists =
            [("pointdata", Along::Points, points), ("celldata", Along::Cells, piece.cells())];
        for (list, along, count) in lists {
            let heading = self.members.iter().find(|tag| tag.name == list);
            for array in self.members.iter().filter(|array| array.parent == list) {
                let is_labels = along == Along::Cells
                    && !array.get("type").is_some_and(|kind| kind.contains("loat"));
                let name = array.get("Name").unwrap_or(if is_labels { "region" } else { "values" });
                let Some(mut field) = field(self.document, self.arrays, array, name, count)? else {
                    attributes.fields.pass_over(name);
                    continue;
                };
                if along == Along::Cells {
                    field = attributes.take_corners(piece, field)?;
                }
                field
                    .check_length(count, along.items())
                    .map_err(|cause| self.document.error(array.offset, cause))?;
                let names_it =
                    |role: &&(&str, Role)| heading.is_some_and(|tag| tag.get(role.0) == Some(name));
                field = roles
                    .iter()
                    .filter(names_it)
                    .fold(field, |field, role| field.with_role(role.1));
                attributes.add(
                    piece,
                    along,
                    Some(name).filter(|_| !array.has("type", "Bit")),
                    field,
                )?;
            }
        }
        Ok(())
    }

    /// Adds the cells of one list, which have the type `code` or else their own.
    pub fn cells(
        &self,
        piece: &mut Piece,
        list: &str,
        count: &str,
        code: Option<i64>,
    ) -> Result<()> {
        let count = self.document.count(self.tag, count)?.unwrap_or(0);
        if count == 0 && self.find(list, "offsets").is_none() {
            return Ok(());
        }
        let array = self.require(list, "connectivity")?;
        let ends = self.arrays.integers(self.require(list, "offsets")?, Some(count))?;
        let values = self.arrays.integers(array, None)?;
        let types = code
            .is_none()
            .then(|| self.arrays.integers(self.require(list, "types")?, Some(count)))
            .transpose()?;
        let faces = if code.is_none() { self.faces(count)? } else { None };
        let code = |cell: usize| code.or_else(|| Some(types.as_ref()?.get(cell))).unwrap_or(0);
        if piece.add_alike(count, code, &values, Some((&ends, 0)))? {
            return Ok(());
        }
        let mut nodes = Vec::new();
        let mut stream_at = 0;
        let length = values.len();
        let mut add = |cell: usize| {
            let code = code(cell);
            match &faces {
                _ if code != POLYHEDRON => {
                    values.copy_to(span(&ends, 0, cell, length)?, &mut nodes)
                }
                Some(faces) => faces.copy_to(cell, &mut stream_at, &mut nodes)?,
                None => {
                    return Err(format!(
                        "cell {cell} is a polyhedron, but the piece lists no faces"
                    )
                    .into());
                }
            }
            piece.add(code, &mut nodes)
        };
        (0..count)
            .try_for_each(&mut add)
            .map_err(|cause: Cause| cause.placed(|fault| self.arrays.error(array, fault)))
    }

    fn faces(&self, cells: usize) -> Result<Option<Faces<'a>>> {
        let read = |name: &str, count: Option<usize>| {
            self.arrays.integers(self.require("Cells", name)?, count)
        };
        Ok(if self.find("Cells", "polyhedron_offsets").is_some() {
            Some(Faces::Shared {
                vertices: read("face_connectivity", None)?,
                face_ends: read("face_offsets", None)?,
                faces: read("polyhedron_to_faces", None)?,
                cell_ends: read("polyhedron_offsets", Some(cells))?,
            })
        } else if self.find("Cells", "faces").is_some() {
            Some(Faces::Stream {
                values: read("faces", None)?,
                ends: read("faceoffsets", Some(cells))?,
            })
        } else {
            None
        })
    }
}

impl Faces<'_> {
    /// Replaces `stream` with the faces of a cell, as [`Piece::add`] takes them. `at` is how many values were taken before.
    fn copy_to(&self, cell: usize, at: &mut usize, stream: &mut Vec<usize>) -> Result<(), String> {
        let outside = || format!("the faces of cell {cell} lie outside their array");
        match self {
            Self::Stream { values, ends } => {
                let end = usize::try_from(ends.get(cell))
                    .ok()
                    .filter(|end| (*at..=values.len()).contains(end))
                    .ok_or_else(outside)?;
                values.copy_to(std::mem::replace(at, end)..end, stream);
            }
            Self::Shared { vertices, face_ends, faces, cell_ends } => {
                let own = span(cell_ends, 0, cell, faces.len())?;
                stream.clear();
                stream.push(own.len());
                for face in own.map(|i| faces.get(i) as usize) {
                    let ring = span(
                        face_ends,
                        0,
                        Some(face).filter(|&face| face < face_ends.len()).ok_or_else(outside)?,
                        vertices.len(),
                    )?;
                    // A face has two sides, so a few bytes cannot stand for endless vertices.
                    *at += ring.len() + 1;
                    if *at > 4 * (vertices.len() + face_ends.len()) {
                        return Err(format!(
                            "by cell {cell}, the faces are used more than four times each"
                        ));
                    }
                    stream.push(ring.len());
                    stream.extend(ring.map(|i| vertices.get(i) as usize));
                }
            }
        }
        Ok(())
    }
}
