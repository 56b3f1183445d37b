//! STL, as text or binary. Each triangle has its own three points, which are merged in a later step.

use std::borrow::Cow;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::complex::shapes::loops::Loops;
use crate::complex::triangulate::{split_quadrilateral, triangulate};
use crate::io::input::RegularFile;
use crate::io::mesh::writable::Mesh;
use crate::io::tags::Groups;
use crate::io::text::{Endian, Output, Scalar, Tokens, is};
use crate::io::{Contents, Written};
use crate::primitives::{TryGrow, arrays, parallel};
use crate::progress::Progress;
use crate::{Error, Points, Result};

/// The bytes before the first triangle of a binary file: 80 of title, and the count.
pub(crate) const HEADER: usize = 84;
/// The bytes of a triangle: a normal, three corners and two spare bytes.
pub(crate) const RECORD: usize = 50;

/// The number of triangles that `head`, the start of a binary file, promises.
fn promised(head: &[u8]) -> Option<usize> {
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
        skip_colour(&mut tokens);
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
    let body = &bytes[HEADER..];
    let held = body.len() / RECORD;
    let is_whole = body.len().is_multiple_of(RECORD);
    // A program that cannot go back to its header leaves the count at zero, and a few swap its bytes.
    let is_miscounted = count == 0 || (count as u32).swap_bytes() as usize == held;
    let is_trailer = |rest: &[u8]| {
        rest.len() < RECORD
            || rest.iter().all(|&byte| byte == 0)
            || str::from_utf8(rest).is_ok_and(|text| !text.contains('\0'))
    };
    let (records, warning) = match body.split_at_checked(count.saturating_mul(RECORD)) {
        _ if held != count && is_whole && is_miscounted && body.iter().any(|&byte| byte != 0) => (
            body,
            Some(format!("the header counts {count} triangles; all {held} in the file were read")),
        ),
        Some((records, [])) => (records, None),
        Some((records, rest)) if count > 0 && is_trailer(rest) => {
            (records, Some(format!("{} bytes after the last triangle were skipped", rest.len())))
        }
        _ => {
            let hint = if held < count || !is_whole { "; it may be cut" } else { "" };
            let cause =
                format!("the header promises {count} triangles, but the file holds {held}{hint}");
            return Err(fault(HEADER - 4, cause));
        }
    };
    let mut contents = Contents::soup(corners(records, 0)?, Vec::new())?;
    contents.warnings.extend(warning);
    Ok(contents)
}

/// The nine coordinates of each whole record in `records`, which start with triangle `first` of their file.
pub(crate) fn corners(records: &[u8], first: usize) -> Result<Vec<f64>> {
    let mut triangles = arrays::zeroed(records.len() / RECORD)?;
    let decoded = parallel::map_pieces(&mut triangles, records.len() / 8, |range, triangles| {
        decode(&records[RECORD * range.start..], triangles, first + range.start)
    });
    decoded.into_iter().collect::<Result<()>>()?;
    Ok(triangles.into_flattened())
}

/// Reads a file that [`is_binary`] in parallel, each thread a small block at a time.
pub(in crate::io) fn read_file(file: &RegularFile) -> Result<Contents> {
    const BLOCK: usize = 1 << 12;
    let progress = Progress::current();
    let count = (file.len - HEADER) / RECORD;
    let mut triangles = arrays::zeroed(count)?;
    let done = AtomicUsize::new(0);
    let decoded = parallel::map_pieces(&mut triangles, 9 * count, |range, triangles| {
        let mut bytes = vec![0; RECORD * BLOCK];
        for (first, block) in range.step_by(BLOCK).zip(triangles.chunks_mut(BLOCK)) {
            file.read_at(HEADER + RECORD * first, &mut bytes[..RECORD * block.len()])?;
            decode(&bytes, block, first)?;
            progress.report("reading", done.fetch_add(block.len(), Relaxed), count)?;
        }
        Ok(())
    });
    decoded.into_iter().collect::<Result<()>>()?;
    Contents::soup(triangles.into_flattened(), Vec::new())
}

/// Fills `triangles` from `records`, which start with triangle `first` of the file.
fn decode(records: &[u8], triangles: &mut [[f64; 9]], first: usize) -> Result<()> {
    for (i, (triangle, record)) in
        (first..).zip(triangles.iter_mut().zip(records.as_chunks::<RECORD>().0))
    {
        let numbers = record[12..48].as_chunks::<4>().0;
        let corners: [f32; 9] = std::array::from_fn(|k| f32::from_le_bytes(numbers[k]));
        if corners.iter().fold(false, |bad, value| bad | !value.is_finite()) {
            let cause = format!("a coordinate of triangle {i} is not a finite number");
            return Err(Error::parse(format!("byte {}", HEADER + RECORD * i), cause));
        }
        *triangle = corners.map(f64::from);
    }
    Ok(())
}

/// Moves past the name of a solid, which ends with its line or at the first facet, and returns it.
fn skip_title<'a>(tokens: &mut Tokens<'a>) -> &'a [u8] {
    let start = tokens.offset();
    while tokens.more_on_line() {
        let mut ahead = tokens.clone();
        if ahead.accept("facet") && ahead.accept("normal") {
            break;
        }
        tokens.word();
    }
    tokens.text()[start..tokens.offset()].trim_ascii()
}

/// Moves past the colour that some programs give a solid.
fn skip_colour(tokens: &mut Tokens) {
    if tokens.accept("color") {
        tokens.skip_line();
    }
}

/// Whether there are triangles, and their directed edges cancel. Those of a cut file do not.
fn is_closed(coordinates: &[f64]) -> bool {
    let hash = |from: [f64; 3], to: [f64; 3]| {
        let mut hasher = DefaultHasher::new();
        [from, to].map(|point| point.map(|x| (x + 0.0).to_bits())).hash(&mut hasher);
        hasher.finish()
    };
    let triangles = coordinates.as_chunks::<3>().0.as_chunks::<3>().0;
    let edges = triangles.iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]);
    let sum = edges.fold(0u64, |sum, (a, b)| sum.wrapping_add(hash(a, b)).wrapping_sub(hash(b, a)));
    !triangles.is_empty() && sum == 0
}

fn read_text(bytes: &[u8]) -> Result<Contents> {
    // A file may be padded with zeros.
    let length = bytes.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1);
    let mut tokens = Tokens::new(&bytes[..length]).free().records_open_with("facet");
    let mut coordinates = Vec::new();
    let mut warning = None;
    // The first triangle and the name of each.
    let mut solids: Vec<(usize, Cow<[u8]>)> = Vec::new();
    while solids.is_empty() || tokens.more() {
        if !tokens.accept("solid") {
            let rest = tokens.rest();
            let has_facets = rest.windows(5).any(|word| is(word, "facet") || is(word, "solid"));
            if solids.is_empty() || has_facets {
                return Err(tokens.expected("`solid`"));
            }
            let place = tokens.place(tokens.offset());
            warning = Some(format!("the text after the last solid was skipped, from {place} on"));
            break;
        }
        let name = match skip_title(&mut tokens) {
            b"" => (solids.len() + 1).to_string().into_bytes().into(),
            title => title.into(),
        };
        solids.try_push((coordinates.len() / 9, name))?;
        skip_colour(&mut tokens);
        tokens.records_up_to(usize::MAX, &mut coordinates, |tokens, coordinates| {
            Ok(tokens.accept("facet") && facet(tokens, coordinates).map(|()| true)?)
        })?;
        if !closes(&mut tokens, "endsolid") {
            if tokens.more() || !is_closed(&coordinates) {
                return Err(tokens.expected("`facet` or `endsolid`"));
            }
            warning = Some("`endsolid` is missing, but the surface is closed".into());
        }
        tokens.skip_line();
    }
    let mut tags = Vec::new();
    if solids.len() > 1 {
        let mut groups = Groups::default();
        solids.iter().try_for_each(|(first, name)| groups.switch(*first, [&name[..]]))?;
        tags.push(groups.finish("solid", coordinates.len() / 9)?);
    }
    let mut contents = Contents::soup(coordinates, tags)?;
    contents.warnings.extend(warning);
    Ok(contents)
}

fn facet(tokens: &mut Tokens, coordinates: &mut Vec<f64>) -> Result<()> {
    // The normal is not used, and exporters print an undefined one in many ways.
    let has_normal = tokens.accept("normal");
    let mut opens_loop = tokens.accept("outer");
    if !opens_loop {
        for _ in 0..3 * usize::from(has_normal) {
            tokens.name("a normal")?;
        }
        opens_loop = tokens.accept("outer");
    }
    if opens_loop {
        tokens.expect("loop")?;
    } else {
        tokens.accept("outerloop");
    }
    let mut triangle = [[0.0; 3]; 3];
    for corner in &mut triangle {
        tokens.expect("vertex")?;
        *corner = point(tokens)?;
    }
    if !closes(tokens, "endloop") && tokens.clone().accept("vertex") {
        polygon(tokens, triangle, coordinates)?;
    } else {
        coordinates.try_extend_from_slice(triangle.as_flattened())?;
    }
    if closes(tokens, "endfacet") { Ok(()) } else { tokens.expect("endfacet") }
}

#[inline]
fn point(tokens: &mut Tokens) -> Result<[f64; 3]> {
    Ok([tokens.coordinate()?, tokens.coordinate()?, tokens.coordinate()?])
}

/// Reads the rest of a loop of more than three vertices, and adds triangles that cover it.
#[cold]
fn polygon(tokens: &mut Tokens, first: [[f64; 3]; 3], coordinates: &mut Vec<f64>) -> Result<()> {
    let mut corners = first.to_vec();
    while tokens.accept("vertex") {
        corners.try_push(point(tokens)?)?;
    }
    closes(tokens, "endloop");
    corners.pop_if(|last| *last == first[0]);
    let ring: Vec<_> = (0..corners.len()).collect();
    let mut triangles = Vec::new();
    triangulate(&Loops::polygon(&ring), Some(&Points::from_rows(&corners)?), &mut triangles);
    coordinates.try_extend(triangles.as_flattened().iter().flat_map(|&corner| corners[corner]))
}

/// Moves past a keyword that starts with `end`, which some programs write as two words.
fn closes(tokens: &mut Tokens, keyword: &str) -> bool {
    let start = tokens.offset();
    let found = tokens.accept(keyword) || tokens.accept("end") && tokens.accept(&keyword[3..]);
    if !found {
        tokens.seek(start);
    }
    found
}

/// Writes binary if that is asked for, or if nothing is and it keeps the coordinates exact.
pub(crate) fn write(
    out: &mut Output,
    mesh: &Mesh,
    binary: Option<bool>,
    written: &mut Written,
) -> Result<()> {
    let exact = out.precision(mesh.points.coordinates())? == Scalar::F32;
    let quadrilaterals = mesh.total(|_, words| usize::from(words.len() == 4));
    written.triangulated += quadrilaterals;
    if binary.unwrap_or(exact) {
        let count = u32::try_from(out.total(mesh.cells.len() + quadrilaterals)?)
            .map_err(|_| Error::limit("binary STL holds fewer than 2^32 triangles"))?;
        if !exact && mesh.points.coordinates().iter().any(|&value| !(value as f32).is_finite()) {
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
fn write_facet(out: &mut Output, corners @ [a, b, c]: [[f64; 3]; 3]) {
    let normal = [(1, 2), (2, 0), (0, 1)]
        .map(|(i, j)| (b[i] - a[i]) * (c[j] - a[j]) - (b[j] - a[j]) * (c[i] - a[i]));
    let length = normal.iter().map(|x| x * x).sum::<f64>().sqrt();
    let normal = if length.is_normal() { normal.map(|x| x / length + 0.0) } else { [0.0; 3] };
    if out.binary.is_some() {
        let mut record = [0; RECORD];
        for (place, &value) in
            record.as_chunks_mut().0.iter_mut().zip([normal, a, b, c].as_flattened())
        {
            *place = (value as f32).to_le_bytes();
        }
        out.bytes(&record);
        return;
    }
    out.text("facet normal ").floats(&normal, " ").text("\n outer loop\n");
    corners
        .iter()
        .fold(out, |out, corner| out.text("  vertex ").floats(corner, " ").text("\n"))
        .text(" endloop\nendfacet\n");
}
