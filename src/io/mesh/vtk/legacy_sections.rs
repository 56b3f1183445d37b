//! The sections of a legacy VTK file: points, lists of cells and arrays of values.

use super::array_source::{ArraySource, Decoded, FieldHeading};
use super::attributes::{Along, Attributes, unpack_bits};
use super::cell_list::CellList;
use crate::Result;
use crate::field::{Field, Role, Values, quoted_name};
use crate::io::mesh::legend::unescape;
use crate::io::text::{Scalar, Tokens, is, lower, parse_float, quoted, text_of};
use crate::primitives::TryCollect;

/// Stands for the type of `COLOR_SCALARS`, which are bytes in a binary file and shares of 1 in a text.
const COLOURS: &[u8] = b"colours of either form";

/// The type with this name, as VTK writes it on a 64-bit Unix.
fn scalar_named(name: &[u8]) -> Option<Scalar> {
    Some(match lower(name).as_str() {
        "char" | "signed_char" | "vtktypeint8" => Scalar::I8,
        "unsigned_char" | "vtktypeuint8" => Scalar::U8,
        "short" | "vtktypeint16" => Scalar::I16,
        "unsigned_short" | "vtktypeuint16" => Scalar::U16,
        "int" | "vtkidtype" | "vtktypeint32" => Scalar::I32,
        "unsigned_int" | "vtktypeuint32" => Scalar::U32,
        "long" | "long_long" | "vtktypeint64" => Scalar::I64,
        "unsigned_long" | "unsigned_long_long" | "vtktypeuint64" => Scalar::U64,
        "float" | "vtktypefloat32" => Scalar::F32,
        "double" | "vtktypefloat64" => Scalar::F64,
        _ => return None,
    })
}

/// The bytes of `count` values of a type in a binary file, unless they are strings.
fn binary_length(kind: &[u8], count: usize) -> Option<usize> {
    match scalar_named(kind) {
        Some(scalar) => Some(count.saturating_mul(scalar.size())),
        None if is(kind, "bit") => Some(count.div_ceil(8)),
        None => (kind == COLOURS).then_some(count),
    }
}

/// Fails unless each array has a tuple for each of the `points`, or of the `cells`.
pub(super) fn check_arrays(
    arrays: &[Array],
    points: usize,
    cells: usize,
    tokens: &Tokens,
) -> Result<()> {
    arrays.iter().try_for_each(|Array { along, offset, field, .. }| {
        let count = if *along == Along::Cells { cells } else { points };
        field.check_length(count, along.items()).map_err(|cause| tokens.error_at(*offset, cause))
    })
}

/// An array on the points or the cells.
pub(super) struct Array {
    pub along: Along,
    /// Its name as the file spells it, if it may be labels.
    pub key: Option<String>,
    offset: usize,
    pub field: Field,
}

/// The arrays that make the mesh, as far as the file has them.
pub(super) struct Sections<R, W> {
    pub coordinates: Option<R>,
    pub types: Option<W>,
    /// The four lists of polydata, or first the one of a grid.
    pub lists: [Option<CellList<W>>; 4],
}

pub(super) struct Reader<'a, S = Decoded> {
    pub source: S,
    pub tokens: Tokens<'a>,
    /// In `CELL_DATA` or `POINT_DATA`: which it is, and how many tuples each array has.
    pub section: Option<(Along, usize)>,
    pub arrays: Vec<Array>,
    pub attributes: Attributes,
}

impl<'a, S: ArraySource<'a>> Reader<'a, S> {
    pub fn new(tokens: Tokens<'a>, source: S) -> Self {
        Self {
            source,
            tokens,
            section: None,
            arrays: Vec::new(),
            attributes: Attributes::default(),
        }
    }

    /// Reads to the end of polydata or of an unstructured grid.
    pub fn sections(&mut self, polydata: bool) -> Result<Sections<S::Reals, S::Wholes>> {
        let mut coordinates = None;
        let mut types = None;
        let mut lists = [None, None, None, None];
        while let Some(word) = self.tokens.word() {
            let keyword = lower(word);
            let keywords: &[&str] = if polydata {
                &["vertices", "lines", "polygons", "triangle_strips"]
            } else {
                &["cells"]
            };
            let repeated = match keyword.as_str() {
                "points" => coordinates.replace(self.coordinates(3)?).is_some(),
                "cell_types" => types.replace(self.cell_types()?).is_some(),
                _ => match keywords.iter().position(|list| *list == keyword) {
                    Some(list) => lists[list].replace(self.cell_list()?).is_some(),
                    None => self.attribute(word).map(|()| false)?,
                },
            };
            if repeated {
                return Err(self.tokens.error(format!("the section {} comes twice", quoted(word))));
            }
        }
        Ok(Sections { coordinates, types, lists })
    }

    /// Binary data starts on the line after its header.
    fn start_data(&mut self) {
        if self.tokens.binary.is_some() {
            self.tokens.skip_line();
        }
    }

    fn scalar(&mut self) -> Result<Scalar> {
        let name = self.tokens.name("a data type")?;
        self.start_data();
        scalar_named(name).ok_or_else(|| {
            self.tokens.error(format!("the data type {} is not supported here", quoted(name)))
        })
    }

    /// Reads a section of points that have so many `components`.
    pub fn coordinates(&mut self, components: usize) -> Result<S::Reals> {
        let count = self.tokens.count("the number of points")?;
        if S::HAS_WHOLE_FILE {
            self.tokens.check_room(count, components, "points")?;
        }
        let scalar = self.scalar()?;
        let coordinates =
            self.source.coordinates(&mut self.tokens, scalar, count.saturating_mul(components))?;
        self.metadata(components).map(|_| coordinates)
    }

    fn cell_types(&mut self) -> Result<S::Wholes> {
        let count = self.tokens.count("the number of cell types")?;
        self.start_data();
        self.source.wholes(&mut self.tokens, Scalar::I32, count, "cell types")
    }

    fn cell_list(&mut self) -> Result<CellList<S::Wholes>> {
        let mut cells = self.tokens.count("the number of cells")?;
        let length = self.tokens.count("the size of the cell list")?;
        let mut offsets = None;
        let mut scalar = Scalar::I32;
        if self.tokens.accept("OFFSETS") {
            scalar = self.scalar()?;
            offsets = Some(self.source.wholes(&mut self.tokens, scalar, cells, "offsets")?);
            cells = cells.saturating_sub(1);
            self.metadata(1)?;
            self.tokens.expect("CONNECTIVITY")?;
            scalar = self.scalar()?;
        } else {
            self.start_data();
        }
        let start = self.tokens.offset();
        let values =
            self.source.wholes(&mut self.tokens, scalar, length, "values of the cell list")?;
        self.metadata(1).map(|_| CellList { cells, offsets, values, start })
    }

    /// Reads a section that is neither points nor cells.
    pub fn attribute(&mut self, word: &[u8]) -> Result<()> {
        let keyword = lower(word);
        let components = match keyword.as_str() {
            _ if word.starts_with(b"#") => {
                self.tokens.skip_line();
                return Ok(());
            }
            "cell_data" | "point_data" => {
                let along = if keyword == "cell_data" { Along::Cells } else { Along::Points };
                self.section = Some((along, self.tokens.count("the number of values")?));
                return Ok(());
            }
            "field" => return self.field(),
            "vectors" | "normals" => 3,
            "tensors" => 9,
            "tensors6" => 6,
            "scalars"
            | "color_scalars"
            | "lookup_table"
            | "texture_coordinates"
            | "global_ids"
            | "pedigree_ids"
            | "edge_flags" => 1,
            _ => {
                return Err(self.tokens.error(format!(
                    "expected a section, found {}; the count of the one above may be wrong",
                    quoted(word)
                )));
            }
        };
        let (_, tuples) = self.section.ok_or_else(|| {
            self.tokens.error("an attribute must follow `CELL_DATA` or `POINT_DATA`")
        })?;
        let name = self.tokens.name("the name of an array")?;
        match keyword.as_str() {
            "scalars" => {
                let kind = self.tokens.name("a data type")?;
                let components = if self.tokens.more_on_line() {
                    self.tokens.count("the number of components")?
                } else {
                    1
                };
                if self.tokens.accept("LOOKUP_TABLE") {
                    self.tokens.name("the name of a table")?;
                }
                self.array(name, kind, components, tuples, None)
            }
            "color_scalars" => {
                let components = self.tokens.count("the number of components")?;
                self.array(
                    name,
                    COLOURS,
                    components,
                    tuples,
                    Some(Role::Colour).filter(|_| components > 2),
                )
            }
            "lookup_table" => {
                let size = self.tokens.count("the size of the table")?;
                self.start_data();
                self.attributes.fields.placed.lose(format!("the lookup table {}", quoted(name)));
                self.tokens.skip_array(Scalar::U8, size.saturating_mul(4), "the values of a table")
            }
            "texture_coordinates" => {
                let components = self.tokens.count("the dimension")?;
                let kind = self.tokens.name("a data type")?;
                self.array(name, kind, components, tuples, Some(Role::TextureCoordinates))
            }
            _ => {
                let kind = self.tokens.name("a data type")?;
                let earlier = self.arrays.len();
                let role = (keyword == "normals").then_some(Role::Normal);
                self.array(name, kind, components, tuples, role)?;
                // Ids and flags are no regions.
                self.arrays[earlier..].iter_mut().for_each(|array| array.key = None);
                Ok(())
            }
        }
    }

    fn field(&mut self) -> Result<()> {
        self.tokens.name("the name of a field")?;
        for _ in 0..self.tokens.count("the number of arrays")? {
            let name = self.tokens.name("the name of an array")?;
            if !is(name, "NULL_ARRAY") {
                let components = self.tokens.count("the number of components")?;
                let tuples = self.tokens.count("the number of tuples")?;
                let kind = self.tokens.name("a data type")?;
                self.array(name, kind, components, tuples, None)?;
            }
        }
        Ok(())
    }

    /// Reads the values of an array, whose type has the name `kind`.
    fn array(
        &mut self,
        key: &[u8],
        kind: &[u8],
        components: usize,
        tuples: usize,
        role: Option<Role>,
    ) -> Result<()> {
        let key = text_of(key).into_owned();
        let name = unescape(&key);
        let count = components.saturating_mul(tuples);
        let offset = self.tokens.offset();
        let binary = self.tokens.binary.is_some();
        self.start_data();
        // Some writers put the values of the whole data set last.
        let section = self.section.filter(|&(_, wanted)| tuples == wanted || tuples != 1);
        let along = section.map(|(along, _)| along);
        if let Some(bytes) = binary_length(kind, count) {
            let along = along.filter(|_| components > 0).map(|along| (along, tuples));
            if self
                .source
                .passes_over(&mut self.tokens, FieldHeading { name: &name, bytes, along })?
            {
                return self.metadata(components).map(drop);
            }
        }
        let values = match scalar_named(kind) {
            Some(scalar) => self.numbers(&name, scalar, components, tuples)?,
            None if binary && is(kind, "bit") => {
                unpack_bits(self.tokens.take(count.div_ceil(8), "the values of an array")?, count)?
            }
            None if is(kind, "bit") || binary && kind == COLOURS => {
                self.numbers(&name, Scalar::U8, components, tuples)?
            }
            None if kind == COLOURS => {
                let shares = self.numbers(&name, Scalar::F64, components, tuples)?;
                Values::of(Scalar::U8)
                    .nearest(&shares.reals()?.iter().map(|share| 255.0 * share).try_vec()?)?
            }
            None if ["string", "utf8_string", "variant"].iter().any(|text| is(kind, text)) => {
                self.skip_strings(count, binary && !is(kind, "variant"))?;
                self.attributes.fields.pass_over(&name);
                return self.metadata(components).map(drop);
            }
            None => {
                let cause = format!("the data type {} is not supported", quoted(kind));
                return Err(self.tokens.error_at(offset, cause));
            }
        };
        let names = self.metadata(components)?;
        if components > 0 {
            let field =
                role.into_iter().fold(Field::new(name, 0, components, values)?, Field::with_role);
            let field = names.into_iter().try_fold(field, Field::with_component_names)?;
            match along {
                Some(along) => {
                    let key = scalar_named(kind).map(|_| key);
                    self.arrays.push(Array { along, key, offset, field })
                }
                None => self.attributes.add_to_whole(&key, field),
            }
        }
        Ok(())
    }

    /// The numbers of the field `name`. If a text has too few or too many, the error counts them.
    fn numbers(
        &mut self,
        name: &str,
        scalar: Scalar,
        components: usize,
        tuples: usize,
    ) -> Result<Values> {
        let is_number = |word: &[u8]| parse_float(word).is_some();
        let count = components.saturating_mul(tuples);
        let mut start = self.tokens.clone();
        let values = self.tokens.typed_values(scalar, count);
        let mut ahead = self.tokens.clone();
        // The name of the next array may be a number too, but then two counts and a type follow.
        let mut ahead = std::iter::from_fn(|| ahead.word());
        let goes_on =
            ahead.next().is_some_and(is_number) && ahead.nth(2).and_then(scalar_named).is_none();
        if start.binary.is_some() || values.is_ok() && !goes_on {
            return values;
        }
        let offset = start.offset();
        let mut words = std::iter::from_fn(|| start.word()).peekable();
        let found = std::iter::from_fn(|| words.next_if(|word| is_number(word))).count();
        // A damaged number is a fault of its own.
        if found == count
            || values.is_err() && words.next().is_some_and(|word| !word[0].is_ascii_alphabetic())
        {
            return values;
        }
        let items = self.section.map_or("tuples", |section| section.0.items());
        let each =
            if components == 1 { String::new() } else { format!(", with {components} for each") };
        let cause = format!(
            "the field {} has {found} values for {tuples} {items}{each}",
            quoted_name(name)
        );
        Err(self.tokens.error_at(offset, cause))
    }

    /// A string is a line of text. In binary it follows its length, whose top two bits give that number's size.
    fn skip_strings(&mut self, count: usize, binary: bool) -> Result<()> {
        let tokens = &mut self.tokens;
        tokens.check_room(count, 1, "strings")?;
        if tokens.binary.is_none() {
            tokens.skip_line();
        }
        for _ in 0..count {
            if binary {
                let first = tokens.take(1, "a string")?[0];
                let rest = tokens.take((8 >> (first >> 6)) - 1, "a string")?;
                tokens.take(
                    rest.iter().fold(usize::from(first & 63), |length, &byte| {
                        length << 8 | usize::from(byte)
                    }),
                    "a string",
                )?;
            } else {
                tokens.skip_line();
            }
        }
        Ok(())
    }

    /// Gives the names of components that may follow an array, and moves past its information keys.
    fn metadata(&mut self, components: usize) -> Result<Option<Vec<String>>> {
        let tokens = &mut self.tokens;
        let mut names = None;
        if !tokens.accept("METADATA") {
            return Ok(names);
        }
        if tokens.accept("COMPONENT_NAMES") {
            tokens.check_room(components, 1, "names of components")?;
            tokens.skip_line();
            names = Some((0..components).map(|_| unescape(&text_of(tokens.line()))).try_vec()?);
        }
        if tokens.accept("INFORMATION") {
            for _ in 0..tokens.count("the number of keys")? {
                tokens.expect("NAME")?;
                tokens.skip_line();
                tokens.expect("DATA")?;
                let first = tokens.line();
                // A lone number is a value, or the length of a list of strings with one to a line.
                let mut ahead = tokens.clone();
                let strings = crate::io::text::parse_integer(first).unwrap_or(0);
                if (0..strings).all(|_| {
                    ahead.more_on_line() && !ahead.line().iter().any(u8::is_ascii_whitespace)
                }) {
                    *tokens = ahead;
                }
            }
        }
        Ok(names)
    }
}
