//! The header of a PLY file, which declares its elements and their properties.

use crate::Result;
use crate::io::mesh::legend::Legend;
use crate::io::text::{Endian, Scalar, Tokens, lower, quoted, text_of};

pub(super) struct Property {
    pub name: String,
    /// The type of the length, if the property is a list.
    pub length: Option<Scalar>,
    pub scalar: Scalar,
}

/// What PLY calls an element: a table with `count` rows.
pub(super) struct Table {
    /// In lower case.
    pub name: String,
    pub count: usize,
    pub properties: Vec<Property>,
    /// Where it is declared.
    pub offset: usize,
}

/// Whether `head`, the start of a file, is that of a PLY file.
pub(crate) fn looks_like(head: &[u8]) -> bool {
    let mut tokens = Tokens::new(head).free();
    tokens.accept("ply")
        && (["format", "comment", "obj_info"].iter().any(|word| tokens.accept(word))
            || !tokens.more())
}

/// Reads the header, and leaves `tokens` at the first byte of the data, set to its encoding.
pub(crate) fn read(tokens: &mut Tokens) -> Result<(Vec<Table>, Legend)> {
    tokens.more();
    tokens.expect("ply")?;
    // The data may begin with a line feed, so the first line shows how the last one ends.
    let crlf = !tokens.more_on_line() && tokens.rest().starts_with(b"\r\n");
    let (mut tables, mut legend, mut encoding) = (Vec::<Table>::new(), Legend::default(), None);
    loop {
        tokens.more();
        let word = tokens.name("`end_header`")?;
        match lower(word).as_str() {
            "format" => {
                let name = tokens.name("the encoding")?;
                encoding = Some(match lower(name).as_str() {
                    "ascii" => None,
                    "binary_little_endian" => Some(Endian::Little),
                    "binary_big_endian" => Some(Endian::Big),
                    _ => {
                        return Err(
                            tokens.error(format!("{} is not an encoding of PLY", quoted(name)))
                        );
                    }
                });
            }
            "element" => {
                let name = lower(tokens.name("the name of an element")?);
                let count = tokens.count("the number of elements")?;
                tables.push(Table { name, count, properties: Vec::new(), offset: tokens.offset() });
            }
            "property" => {
                let length = if tokens.accept("list") { Some(scalar(tokens)?) } else { None };
                let scalar = scalar(tokens)?;
                let name = text_of(tokens.name("the name of a property")?).into_owned();
                let table = tables
                    .last_mut()
                    .ok_or_else(|| tokens.error("a property comes before any element"))?;
                table.properties.push(Property { name, length, scalar });
            }
            "comment" if tokens.accept("legend") => {
                if let (Some(key), Ok(id), Ok(dimension)) =
                    (tokens.word(), tokens.integer(""), tokens.integer(""))
                {
                    legend.add(&text_of(key), id, dimension);
                }
            }
            "comment" | "obj_info" => {}
            "end_header" => break,
            _ => {
                return Err(tokens.error(format!(
                    "expected `element`, `property` or `end_header`, found {}",
                    quoted(word)
                )));
            }
        }
        tokens.skip_line();
    }
    let encoding = encoding.ok_or_else(|| tokens.error("the header has no `format` line"))?;
    tokens.end_line("`end_header`")?;
    let ending = if crlf && tokens.rest().starts_with(b"\r\n") { 2 } else { 1 };
    tokens.seek(tokens.offset() + ending);
    tokens.binary = encoding;
    Ok((tables, legend))
}

fn scalar(tokens: &mut Tokens) -> Result<Scalar> {
    let name = tokens.name("the type of a property")?;
    Ok(match lower(name).as_str() {
        "char" | "int8" => Scalar::I8,
        "uchar" | "uint8" => Scalar::U8,
        "short" | "int16" => Scalar::I16,
        "ushort" | "uint16" => Scalar::U16,
        "int" | "int32" => Scalar::I32,
        "uint" | "uint32" => Scalar::U32,
        "int64" => Scalar::I64,
        "uint64" => Scalar::U64,
        "float" | "float32" => Scalar::F32,
        "double" | "float64" => Scalar::F64,
        _ => return Err(tokens.error(format!("{} is not a type of PLY", quoted(name)))),
    })
}
