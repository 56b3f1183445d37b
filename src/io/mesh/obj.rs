//! Wavefront OBJ: `v`, `f`, `l` and `p` statements, with groups, objects and materials as labels.

use crate::Result;
use crate::io::Contents;
use crate::io::input::reserve;
use crate::io::mesh::elements::{Elements, out_of_range};
use crate::io::mesh::writable::Mesh;
use crate::io::regions::Labels;
use crate::io::tags::{Groups, MOST_REGIONS};
use crate::io::text::{Output, Scalar, Tokens, leading_digits, lower, parse_integer, quoted};
use crate::io::{Format, Written};

/// OBJ has no header, so this comment tells an empty complex from a file that holds no OBJ.
const EMPTY: &str = "# An empty complex";

/// The statements of the specification, and of its common extensions, that add no cell.
const IGNORED: [&str; 32] = [
    "vt",
    "vn",
    "vp",
    "vc",
    "s",
    "mg",
    "mtllib",
    "maplib",
    "usemap",
    "bevel",
    "c_interp",
    "d_interp",
    "lod",
    "shadow_obj",
    "trace_obj",
    "ctech",
    "stech",
    "cstype",
    "deg",
    "bmat",
    "step",
    "parm",
    "trim",
    "hole",
    "scrv",
    "sp",
    "end",
    "con",
    "curv2",
    "csh",
    "vw",
    "t",
];

/// Whether `head`, the start of a file, reads as OBJ: known statements, and then a vertex.
pub(crate) fn looks_like(head: &[u8]) -> bool {
    let mut tokens = Tokens::new(head).comments(b"#").continuations();
    while tokens.more() {
        match lower(tokens.word().unwrap_or_default()).as_str() {
            "v" => return (0..3).all(|_| tokens.float("").is_ok()),
            "g" | "o" | "usemtl" | "mtllib" | "s" | "vt" | "vn" => tokens.skip_line(),
            _ => return false,
        }
    }
    head.trim_ascii() == EMPTY.as_bytes()
}

pub(crate) fn read(bytes: &[u8]) -> Result<Contents> {
    let mut reader = Reader {
        tokens: Tokens::new(bytes).comments(b"#").continuations(),
        coordinates: Vec::new(),
        vertices: 0,
        plane: None,
        highest: (0, 0),
        nodes: Vec::new(),
    };
    let mut elements = Elements::default();
    let mut labels = ["group", "object", "material"].map(Groups::new);
    // How many statements were not understood, and the first of them with its offset.
    let (mut skipped, mut first_skipped) = (0, None);
    while reader.tokens.next_record()? {
        let word = reader.tokens.word().unwrap_or_default();
        // Files that were joined end to end keep their byte-order marks.
        match word.strip_prefix("\u{feff}".as_bytes()).unwrap_or(word) {
            b"v" | b"V" => reader.vertex()?,
            b"f" | b"F" | b"fo" | b"FO" => elements.add_face(reader.references(3, "a face")?),
            b"l" | b"L" => elements.add_chain(reader.references(2, "a line")?),
            b"p" | b"P" => elements.add_vertices(reader.references(1, "a point")?),
            b"vt" | b"vn" | b"" => {}
            b"g" | b"G" => labels[0].switch(elements.len(), reader.group_names()?)?,
            word => match lower(word).as_str() {
                "o" => labels[1].switch(elements.len(), [reader.title()])?,
                "usemtl" => labels[2].switch(elements.len(), [reader.title()])?,
                other if IGNORED.contains(&other) => {}
                // Skipping a damaged vertex would shift all later ones.
                _ if matches!(
                    word,
                    [b'v' | b'f', b'0'..=b'9' | b'-' | b',' | b';' | 0 | 0x80.., ..]
                ) =>
                {
                    return Err(reader.tokens.error(format!(
                        "expected a space after the first letter of {}",
                        quoted(word)
                    )));
                }
                _ => {
                    skipped += 1;
                    first_skipped.get_or_insert((word, reader.tokens.offset()));
                }
            },
        }
        reader.tokens.skip_line();
    }

    let Reader { tokens, mut coordinates, vertices, plane, highest: (highest, offset), .. } =
        reader;
    if highest > vertices {
        return Err(tokens.error_at(offset, out_of_range(highest as i64, vertices, 1)));
    }
    if vertices == 0 && bytes.trim_ascii() != EMPTY.as_bytes() {
        return Err(tokens.error_at(0, "this is not an OBJ file: it has no `v` statement"));
    }
    if let Some((flat, offset)) = plane {
        if flat < vertices || elements.len() == 0 {
            return Err(
                tokens.error_at(offset, "the vertex has only two coordinates; the file may be cut")
            );
        }
        coordinates = coordinates.chunks(3).flat_map(|point| [point[0], point[1]]).collect();
    }
    let tags =
        labels.into_iter().map(|groups| groups.finish(elements.len())).collect::<Result<_>>()?;
    let mut contents = elements.finish(if plane.is_some() { 2 } else { 3 }, coordinates, tags)?;
    if let Some((word, offset)) = first_skipped {
        let first = format!("{} on {}", quoted(word), tokens.place(offset));
        contents.warn(format!(
            "statements that are not read were skipped: {skipped}, the first being {first}"
        ));
    }
    Ok(contents)
}

struct Reader<'a> {
    tokens: Tokens<'a>,
    coordinates: Vec<f64>,
    vertices: usize,
    /// How many vertices have two coordinates only, and where the first is.
    plane: Option<(usize, usize)>,
    /// The highest vertex number used, and where. It is checked last, since a face may precede its vertices.
    highest: (usize, usize),
    nodes: Vec<usize>,
}

impl<'a> Reader<'a> {
    /// A weight or a colour may follow the coordinates.
    fn vertex(&mut self) -> Result<()> {
        let mut point = [self.tokens.coordinate()?, self.tokens.coordinate()?, 0.0];
        if self.tokens.more_on_line() {
            point[2] = self.tokens.coordinate()?;
        } else {
            self.plane.get_or_insert((0, self.tokens.offset())).0 += 1;
        }
        while self.tokens.more_on_line() {
            self.tokens.float("a weight, a colour or the end of the line")?;
        }
        reserve(&mut self.coordinates, 3)?;
        self.coordinates.extend(point);
        self.vertices += 1;
        Ok(())
    }

    /// The vertices of `v`, `v/vt`, `v//vn` or `v/vt/vn` references. Negative ones count back from the last vertex.
    fn references(&mut self, least: usize, element: &str) -> Result<&[usize]> {
        self.nodes.clear();
        while let Some(word) = self.tokens.word() {
            let number = match leading_digits(word) {
                (number, length @ 1..) if matches!(word.get(length), None | Some(b'/')) => {
                    Some(number)
                }
                _ => word.split(|&byte| byte == b'/').next().and_then(parse_integer),
            };
            let number = number.ok_or_else(|| {
                self.tokens.error(format!("expected a vertex number, found {}", quoted(word)))
            })?;
            let from_one = if number < 0 { self.vertices as i64 + 1 + number } else { number };
            if from_one < 1 {
                return Err(self.tokens.error(out_of_range(number, self.vertices, 1)));
            }
            if from_one as usize > self.highest.0 {
                self.highest = (from_one as usize, self.tokens.offset());
            }
            self.nodes.push(from_one as usize - 1);
        }
        if self.nodes.len() < least {
            let found = self.nodes.len();
            return Err(self.tokens.error(format!(
                "{element} needs at least {least} vertices, and this one has {found}"
            )));
        }
        Ok(&self.nodes)
    }

    /// The rest of the statement. A `#` inside a word is part of the name.
    fn title(&mut self) -> &'a [u8] {
        let (start, rest) = (self.tokens.offset(), self.tokens.rest());
        let mut length = 0;
        while self.tokens.word().is_some() {
            while self.tokens.rest().starts_with(b"#") {
                let glued = self
                    .tokens
                    .rest()
                    .iter()
                    .take_while(|byte| !byte.is_ascii_whitespace())
                    .count();
                self.tokens.seek(self.tokens.offset() + glued);
            }
            length = self.tokens.offset() - start;
        }
        rest[..length].trim_ascii()
    }

    fn group_names(&mut self) -> Result<Vec<&'a [u8]>> {
        let names = self
            .title()
            .split(u8::is_ascii_whitespace)
            .filter(|name| !matches!(*name, b"" | b"\\" | b"default"));
        let names: Vec<_> = names.take(MOST_REGIONS + 1).collect();
        if names.len() > MOST_REGIONS {
            return Err(self
                .tokens
                .error(format!("more than the limit of {MOST_REGIONS} groups at once")));
        }
        Ok(names)
    }
}

pub(crate) fn write(out: &mut Output, mesh: &Mesh, written: &mut Written) -> Result<()> {
    if mesh.points.is_empty() {
        out.text(EMPTY).text("\n");
    }
    // Objects and materials that came by name go back to their statements, and one more array is the groups.
    let mut arrays: Vec<_> = mesh.regions.arrays.iter().collect();
    let mut statements: Vec<(&str, &Labels, Vec<i64>)> = Vec::new();
    for (keyword, array) in [("o", "object"), ("usemtl", "material")] {
        let single = |labels: &Labels| {
            labels.pairs.values().all(|pairs| pairs.windows(2).all(|two| two[0].0 != two[1].0))
        };
        let found = arrays
            .iter()
            .position(|labels| labels.array == array && !labels.names.is_empty() && single(labels));
        statements.extend(found.map(|at| (keyword, arrays.remove(at), Vec::new())));
    }
    statements.extend(arrays.first().map(|&labels| ("g", labels, Vec::new())));
    written.left_out(Format::Obj, arrays.iter().skip(1).map(|labels| labels.array.as_str()));

    mesh.each_point(out, |out, _, point| _ = out.text("v ").floats(&point, " ").text("\n"))?;
    let mut last_dimension = 0;
    mesh.each_element(out, |out, element, shape, nodes| {
        let p = shape.dimension();
        for (keyword, labels, current) in &mut statements {
            let ids = mesh.labels(labels, element).iter().map(|pair| pair.1);
            // A label may have another name in another dimension.
            if ids.clone().eq(current.iter().copied())
                && (p == last_dimension || current.is_empty())
            {
                continue;
            }
            *current = ids.collect();
            out.text(keyword).text(if current.is_empty() && *keyword == "g" {
                " default"
            } else {
                ""
            });
            for id in current.iter() {
                let breaks = |letter: char| {
                    letter.is_control()
                        || letter == '\\'
                        || letter.is_whitespace() && *keyword == "g"
                };
                let name = labels.names.get(&(p, *id)).map_or(id.to_string(), |name| {
                    format!(" {}", name.replace(breaks, "_")).replace(" #", " _")
                });
                out.text(" ").text(name.trim());
            }
            out.text("\n");
        }
        last_dimension = p;
        out.text(["p ", "l ", "f "][p]).wholes(Scalar::U32, nodes, 1).end();
    })
}
