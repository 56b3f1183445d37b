//! Reads OFF.

use super::extras::Extras;
use crate::Result;
use crate::io::Contents;
use crate::io::mesh::lists::MeshLists;
use crate::io::text::{Endian, Gathered, Scalar, Tokens, is};
use crate::primitives::arrays;

/// What the keyword says of each vertex.
#[derive(Clone, Copy, Default)]
struct Prefixes {
    texture: bool,
    colour: bool,
    normal: bool,
    homogeneous: bool,
    dimension: bool,
}

/// Moves past the keyword, if there is one. The counts may be joined to it, as in `OFF8 6 12`.
fn keyword(tokens: &mut Tokens) -> Option<Prefixes> {
    tokens.more();
    let mut rest = tokens.rest();
    let mut strip = |prefix: &str| {
        // `N` is for normals and `n` for a dimension, so `n` alone keeps its case.
        let matches = |start: &[u8]| if prefix == "N" { start == b"N" } else { is(start, prefix) };
        let found = rest.get(..prefix.len()).is_some_and(matches);
        rest = if found { &rest[prefix.len()..] } else { rest };
        found
    };
    let [texture, colour, normal, late_colour, homogeneous, dimension, off] =
        ["ST", "C", "N", "C", "4", "n", "OFF"].map(&mut strip);
    if !off || rest.first().is_some_and(u8::is_ascii_alphabetic) {
        return None;
    }
    tokens.seek(tokens.offset() + tokens.rest().len() - rest.len());
    Some(Prefixes { texture, colour: colour || late_colour, normal, homogeneous, dimension })
}

/// Whether `head`, the start of a file, has the keyword and then a count.
pub(crate) fn looks_like(head: &[u8]) -> bool {
    let mut tokens = Tokens::new(head).comments(b"#").free();
    keyword(&mut tokens).is_some()
        && (tokens.accept("BINARY") || tokens.count("").is_ok() || !tokens.more())
}

/// A record and its extras. Neither half ever refuses to join.
impl<G: Gathered> Gathered for (G, Extras) {
    fn fork(&self) -> Self {
        (self.0.fork(), self.1.fork())
    }

    fn join(&mut self, later: Self) -> Result<bool> {
        Ok(self.0.join(later.0)? && self.1.join(later.1)?)
    }
}

pub(crate) fn read(bytes: &[u8]) -> Result<Contents> {
    let mut tokens = Tokens::new(bytes).comments(b"#");
    let prefixes = keyword(&mut tokens).unwrap_or_default();
    if tokens.accept("BINARY") {
        tokens.skip_line();
        tokens.binary = Some(Endian::Big);
        return body(tokens, prefixes, false);
    }
    // Nearly every file has one vertex or face to a line, and only then can a colour of any length
    // follow. The specification allows any layout, so the other is tried second.
    body(tokens.clone(), prefixes, true)
        .or_else(|error| body(tokens.free(), prefixes, false).map_err(|_| error))
}

fn body(mut tokens: Tokens, prefixes: Prefixes, by_line: bool) -> Result<Contents> {
    let binary = tokens.binary.is_some();
    let header = |tokens: &mut Tokens, what: &str| {
        if !binary {
            tokens.more();
        }
        tokens.natural(Scalar::I32, what)
    };
    // In lower case `noff` may mean normals; the dimension is then missing from the line of counts.
    let mut ahead = tokens.clone();
    let three_counts = ahead.more() && std::iter::from_fn(|| ahead.word()).take(4).count() == 3;
    let has_dimension = prefixes.dimension && (binary || !three_counts);
    let dimension = if has_dimension { header(&mut tokens, "the dimension")? } else { 3 };
    if dimension == 0 || dimension > tokens.rest().len().max(3) {
        return Err(
            tokens.error(format!("points cannot have {dimension} coordinates in this file"))
        );
    }
    let vertices = header(&mut tokens, "the number of vertices of an OFF file")?;
    let faces = header(&mut tokens, "the number of faces")?;
    let edges = if !by_line || tokens.more_on_line() {
        tokens.natural(Scalar::I32, "the number of edges")?
    } else {
        0
    };
    if by_line {
        tokens.end_line("the counts")?;
    }
    tokens.check_room(vertices, 2 * dimension, "vertices")?;
    tokens.check_room(faces, 2, "faces")?;
    let all_read = |tokens: &Tokens, done: usize, count: usize, items: &str| {
        if done < count {
            Err(tokens.cut(&format!("{count} {items}, and after {done}")))
        } else {
            Ok(())
        }
    };

    let Prefixes { colour, texture, .. } = prefixes;
    let normal = dimension * usize::from(prefixes.normal || prefixes.dimension && !has_dimension);
    let after_vertex = normal + 4 * usize::from(colour) + 2 * usize::from(texture);
    let mut points = (arrays::with_capacity(vertices * dimension)?, Extras::default());
    let done = tokens.records_up_to(vertices, &mut points, |tokens, (coordinates, extras)| {
        let first = coordinates.len();
        for _ in 0..dimension {
            coordinates.push(tokens.finite(Scalar::F32)?);
        }
        if prefixes.homogeneous {
            let weight = tokens.finite(Scalar::F32)?;
            for value in &mut coordinates[first..] {
                *value /= weight;
                if !value.is_finite() {
                    return Err(tokens.not_finite(*value));
                }
            }
        }
        extras.read(tokens, (!by_line).then_some(after_vertex)).map(|()| true)
    })?;
    all_read(&tokens, done, vertices, "vertices")?;

    let mut rings = (MeshLists::default(), Extras::default());
    let done = tokens.records_up_to(faces, &mut rings, |tokens, (lists, extras)| {
        let size = tokens.natural(Scalar::I32, "the number of vertices of a face")?;
        if size == 0 {
            return Err(tokens.error("a face has no vertices"));
        }
        tokens.vertices(Scalar::I32, size, vertices, 0, &mut lists.nodes)?;
        lists.elements.add_face(&lists.nodes)?;
        let length =
            if binary { tokens.natural(Scalar::I32, "the length of a colour")? } else { 0 };
        extras.read(tokens, (!by_line).then_some(length)).map(|()| true)
    })?;
    all_read(&tokens, done, faces, "faces")?;
    let (coordinates, on_vertices) = points;
    let (mut lists, on_faces) = rings;
    on_vertices.of_vertices(normal, colour, texture, &mut lists.elements.fields)?;
    on_faces.of_faces(&mut lists.elements.fields)?;

    // A few programs list the edges too, which the faces already imply.
    let mut ahead = tokens.clone();
    let mut is_edge = || {
        ahead.more()
            && ahead.vertices(Scalar::I32, 2, vertices, 0, &mut lists.nodes).is_ok()
            && !ahead.more_on_line()
    };
    if by_line && (0..edges).all(|_| is_edge()) {
        tokens = ahead;
    }
    tokens.end_file(&format!("{vertices} vertices and {faces} faces"))?;
    lists.elements.finish(dimension, coordinates, Vec::new())
}
