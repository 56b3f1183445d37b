//! STL, as text or binary. Each triangle has its own three points, which are merged in a later step.

use rayon::prelude::*;

use crate::complex::triangulate::split_quadrilateral;
use crate::io::input::reserve;
use crate::io::mesh::writable::Mesh;
use crate::io::tags::Groups;
use crate::io::text::{Endian, Output, Scalar, Tokens, precision};
use crate::io::{Contents, Written};
use crate::{Error, Result};

/// The bytes before the first triangle of a binary file: 80 of title, and the count.
pub(crate) const HEADER: usize = 84;
/// The bytes of a triangle: a normal, three corners and two spare bytes.
pub(crate) const RECORD: usize = 50;

/// The number of triangles that `head`, the start of a binary file, promises.
pub(crate) fn promised(head: &[u8]) -> Option<usize> {
    Some(u32::from_le_bytes(*head.get(HEADER - 4..)?.first_chunk()?) as usize)
}

/// Whether a file is exactly as long as a binary one with this start. Its title may well begin with `solid`.
pub(crate) fn is_binary(head: &[u8], length: usize) -> bool {
    promised(head)
        .is_some_and(|count| HEADER as u64 + RECORD as u64 * count as u64 == length as u64)
}

/// Whether `head`, the start of a file, opens a solid and goes on as text STL does.
pub(crate) fn looks_like(head: &[u8]) -> bool {
    let mut tokens = Tokens::new(head).free();
    tokens.accept("solid") && {
        skip_title(&mut tokens);
        tokens.accept("facet") || tokens.accept("endsolid")
    }
}

pub(crate) fn read(bytes: &[u8]) -> Result<Contents> {
    let head = &bytes[..bytes.len().min(HEADER + RECORD)];
    let is_text = !is_binary(bytes, bytes.len()) && (looks_like(bytes) || !head.contains(&0));
    if is_text { read_text(bytes) } else { read_binary(bytes) }
}

fn read_binary(bytes: &[u8]) -> Result<Contents> {
    let fault = |offset: usize, cause: String| Error::parse(format!("byte {offset}"), cause);
    let count = promised(bytes).ok_or_else(|| {
        fault(bytes.len(), format!("the file ends inside the {HEADER} bytes of its header"))
    })?;
    let held = (bytes.len() - HEADER) / RECORD;
    if held != count {
        let hint = if held < count { "; it may be cut" } else { "" };
        return Err(fault(
            HEADER - 4,
            format!("the header promises {count} triangles, but the file holds {held}{hint}"),
        ));
    }
    Contents::soup(corners(&bytes[HEADER..], HEADER)?, Vec::new())
}

/// The nine coordinates of each whole record in `records`, which start at byte `offset` of their file.
pub(crate) fn corners(records: &[u8], offset: usize) -> Result<Vec<f64>> {
    let decode = |record: &[u8]| -> [f64; 9] {
        let numbers = record[12..48].as_chunks::<4>().0;
        std::array::from_fn(|i| f32::from_le_bytes(numbers[i]).into())
    };
    let triangles = crate::io::text::convert(records, RECORD, decode)?;
    let is_bad =
        |triangle: &[f64; 9]| triangle.iter().fold(false, |bad, value| bad | !value.is_finite());
    let bad = if triangles.len() < 1 << 16 {
        triangles.iter().position(is_bad)
    } else {
        triangles.par_iter().position_first(is_bad)
    };
    match bad {
        Some(bad) => Err(Error::parse(
            format!("byte {}", offset + RECORD * bad),
            format!("a coordinate of triangle {bad} is not a finite number"),
        )),
        None => Ok(triangles.into_flattened()),
    }
}

/// Moves past the name of a solid, which ends with its line or at the first facet, and returns it.
fn skip_title<'a>(tokens: &mut Tokens<'a>) -> &'a [u8] {
    let (start, rest) = (tokens.offset(), tokens.rest());
    while tokens.more_on_line() {
        let mut ahead = tokens.clone();
        if ahead.accept("facet") && ahead.accept("normal") {
            break;
        }
        tokens.word();
    }
    rest[..tokens.offset() - start].trim_ascii()
}

fn read_text(bytes: &[u8]) -> Result<Contents> {
    let mut tokens = Tokens::new(bytes).free();
    let (mut coordinates, mut groups, mut solids) = (Vec::new(), Groups::new("solid"), 0);
    while solids == 0 || tokens.more() {
        tokens.expect("solid")?;
        solids += 1;
        let (title, number) = (skip_title(&mut tokens), solids.to_string());
        groups.switch(
            coordinates.len() / 9,
            [if title.is_empty() { number.as_bytes() } else { title }],
        )?;
        while tokens.accept("facet") {
            tokens.tick()?;
            reserve(&mut coordinates, 9)?;
            facet(&mut tokens, &mut coordinates)?;
        }
        if !closes(&mut tokens, "endsolid") {
            return Err(tokens.expected("`facet` or `endsolid`"));
        }
        tokens.skip_line();
    }
    let tags = if solids > 1 { vec![groups.finish(coordinates.len() / 9)?] } else { Vec::new() };
    Contents::soup(coordinates, tags)
}

fn facet(tokens: &mut Tokens, coordinates: &mut Vec<f64>) -> Result<()> {
    // The normal is not used, and exporters print an undefined one in many ways.
    let has_normal = tokens.accept("normal");
    if !tokens.accept("outer") {
        for _ in 0..3 * usize::from(has_normal) {
            tokens.name("a normal")?;
        }
        tokens.expect("outer")?;
    }
    tokens.expect("loop")?;
    for _ in 0..3 {
        tokens.expect("vertex")?;
        coordinates.extend([tokens.coordinate()?, tokens.coordinate()?, tokens.coordinate()?]);
    }
    ["endloop", "endfacet"]
        .into_iter()
        .try_for_each(|end| if closes(tokens, end) { Ok(()) } else { tokens.expect(end) })
}

/// Moves past a keyword that starts with `end`, which some programs write as two words.
fn closes(tokens: &mut Tokens, keyword: &str) -> bool {
    tokens.accept(keyword) || tokens.accept("end") && tokens.accept(&keyword[3..])
}

/// Writes binary if that is asked for, or if nothing is and it keeps the coordinates exact.
pub(crate) fn write(
    out: &mut Output,
    mesh: &Mesh,
    binary: Option<bool>,
    written: &mut Written,
) -> Result<()> {
    let exact = precision(mesh.points.coordinates()) == Scalar::F32;
    let quadrilaterals = mesh.sizes().filter(|&(_, size)| size == 4).count();
    written.triangulated += quadrilaterals;
    if binary.unwrap_or(exact) {
        let count = u32::try_from(mesh.cells.len() + quadrilaterals)
            .map_err(|_| Error::limit("binary STL holds fewer than 2^32 triangles"))?;
        if mesh.points.coordinates().iter().any(|&value| !(value as f32).is_finite()) {
            return Err(Error::unsupported("a coordinate is too large for binary STL"));
        }
        written.warnings.extend(
            (!exact).then(|| "binary STL rounded the coordinates to single precision".into()),
        );
        out.binary = Some(Endian::Little);
        out.text(&format!("{:80}", "Written by topoblas")).whole(Scalar::U32, count.into());
    } else {
        out.text("solid topoblas\n");
    }
    mesh.each_element(out, |out, _, _, nodes| match *nodes {
        [a, b, c, d] => split_quadrilateral([a, b, c, d].map(|node| node as usize), mesh.points)
            .into_iter()
            .for_each(|half| write_facet(out, half.map(|vertex| mesh.points.xyz(vertex)))),
        _ => write_facet(out, [0, 1, 2].map(|i| mesh.points.xyz(nodes[i] as usize))),
    })?;
    if out.binary.is_none() {
        out.text("endsolid topoblas\n");
    }
    Ok(())
}

#[inline]
pub(crate) fn write_facet(out: &mut Output, corners @ [a, b, c]: [[f64; 3]; 3]) {
    let normal = [(1, 2), (2, 0), (0, 1)]
        .map(|(i, j)| (b[i] - a[i]) * (c[j] - a[j]) - (b[j] - a[j]) * (c[i] - a[i]));
    let length = normal.iter().map(|x| x * x).sum::<f64>().sqrt();
    let normal = if length.is_normal() { normal.map(|x| x / length + 0.0) } else { [0.0; 3] };
    if out.binary.is_some() {
        out.reals(Scalar::F32, &normal).reals(Scalar::F32, corners.as_flattened()).bytes(&[0; 2]);
        return;
    }
    out.text("facet normal ").floats(&normal, " ").text("\n outer loop\n");
    corners
        .iter()
        .fold(out, |out, corner| out.text("  vertex ").floats(corner, " ").text("\n"))
        .text(" endloop\nendfacet\n");
}
