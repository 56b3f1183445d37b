//! The header of a PLY file, which declares its elements and their properties.

use crate::Result;
use crate::io::mesh::legend::Legend;
use crate::io::text::{Endian, Scalar, Tokens, lower, parse_float, quoted, text_of};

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

/// What a header declares.
#[derive(Default)]
pub(super) struct Header<'a> {
    pub tables: Vec<Table>,
    pub legend: Legend,
    /// Where the first line is that starts with no keyword, such as an exporter's name.
    pub stray_line: Option<usize>,
    pub texture_files: Vec<&'a [u8]>,
}

/// Whether `head`, the start of a file, is that of a PLY file.
pub(crate) fn looks_like(head: &[u8]) -> bool {
    let mut tokens = Tokens::new(head).free();
    tokens.accept("ply")
        && (["format", "comment", "obj_info"].iter().any(|word| tokens.accept(word))
            || !tokens.more())
}

/// Reads the header, and leaves `tokens` at the first byte of the data, set to its encoding.
pub(super) fn read<'a>(tokens: &mut Tokens<'a>) -> Result<Header<'a>> {
    tokens.more();
    tokens.expect("ply")?;
    // The data may begin with a line feed, so the first line shows how the last one ends.
    let crlf = !tokens.more_on_line() && tokens.rest().starts_with(b"\r\n");
    let Header { mut tables, mut legend, mut stray_line, mut texture_files } = Header::default();
    let mut encoding = None;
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
                let name = match lower(tokens.name("the name of an element")?).as_str() {
                    "vertices" => "vertex".to_owned(),
                    "faces" | "polygon" | "triangle" => "face".to_owned(),
                    "edges" => "edge".to_owned(),
                    other => other.to_owned(),
                };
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
            "comment" if tokens.accept(super::TEXTURE_FILE) => {
                texture_files.push(tokens.line());
                continue;
            }
            "comment" | "obj_info" => {}
            "end_header" => break,
            _ if is_prose(word, tokens) => _ = stray_line.get_or_insert(tokens.offset()),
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
    Ok(Header { tables, legend, stray_line, texture_files })
}

/// Whether the line that starts with `word` is neither data nor a damaged declaration.
fn is_prose(word: &[u8], tokens: &Tokens) -> bool {
    let mut ahead = tokens.clone();
    let declares = ahead.word().map(lower).is_some_and(|second| {
        ["vertex", "face", "edge", "list"].contains(&second.as_str())
            || scalar_named(&second).is_some()
    });
    !declares && parse_float(word).is_none() && !word.contains(&0)
}

fn scalar(tokens: &mut Tokens) -> Result<Scalar> {
    let name = tokens.name("the type of a property")?;
    scalar_named(&lower(name))
        .ok_or_else(|| tokens.error(format!("{} is not a type of PLY", quoted(name))))
}

fn scalar_named(name: &str) -> Option<Scalar> {
    Some(match name {
        "char" | "int8" => Scalar::I8,
        "uchar" | "uint8" | "unsigned_char" => Scalar::U8,
        "short" | "int16" => Scalar::I16,
        "ushort" | "uint16" | "unsigned_short" => Scalar::U16,
        "int" | "int32" => Scalar::I32,
        "uint" | "uint32" | "unsigned_int" => Scalar::U32,
        "int64" => Scalar::I64,
        "uint64" => Scalar::U64,
        "float" | "float32" => Scalar::F32,
        "double" | "float64" => Scalar::F64,
        _ => return None,
    })
}
