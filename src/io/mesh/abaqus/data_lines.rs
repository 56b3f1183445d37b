//! The lines of a deck that hold data: a node, an element, members of a set or a tuple of values.

use super::keyword::entries;
use super::parts::{Members, PartNodes};
use crate::Result;
use crate::io::mesh::elements::Element;
use crate::io::mesh::transform::Transform;
use crate::io::text::{Tokens, parse_float, parse_integer, quoted, text_of};
use crate::primitives::TryGrow;

/// Whether the line at the cursor names a node as `instance.number`, as that of a connector does.
pub(super) fn joins_instances(tokens: &Tokens) -> bool {
    entries(tokens.clone().line())
        .any(|entry| entry.contains(&b'.') && parse_float(entry).is_none())
}

pub(super) fn is_data(tokens: &Tokens) -> bool {
    !tokens.rest().starts_with(b"*")
}

#[inline]
pub(super) fn integer(entry: &[u8], tokens: &Tokens) -> Result<i64> {
    let cause = || format!("expected the number of a node or an element, found {}", quoted(entry));
    parse_integer(entry).ok_or_else(|| tokens.error(cause()))
}

/// An empty entry is zero.
#[inline]
fn real(entry: &[u8], tokens: &Tokens) -> Result<f64> {
    let value = if entry.is_empty() { Some(0.0) } else { parse_float(entry) };
    value.ok_or_else(|| tokens.error(format!("expected a number, found {}", quoted(entry))))
}

pub(super) fn reals(tokens: &mut Tokens) -> Result<Vec<f64>> {
    entries(tokens.line()).map(|entry| real(entry, tokens)).collect()
}

pub(super) fn members_of(entry: &[u8]) -> Members {
    let name = || Members::Named(text_of(entry).replace('"', "").into());
    parse_integer(entry).map_or_else(name, Members::Number)
}

/// The cosines of a normal may follow the coordinates.
pub(super) fn node(
    tokens: &mut Tokens,
    system: Option<Transform>,
    points: &mut PartNodes,
) -> Result<()> {
    let mut entries = entries(tokens.line());
    points.nodes.numbers.push(integer(entries.next().unwrap_or_default(), tokens)?, tokens)?;
    let mut point = [0.0; 3];
    for (axis, entry) in entries.take(3).enumerate() {
        point[axis] = real(entry, tokens)?;
        points.has_depth |= axis == 2;
    }
    let point = system.map_or(point, |system| system.point(point));
    if let Some(&bad) = point.iter().find(|x| !x.is_finite()) {
        return Err(tokens.not_finite(bad));
    }
    points.nodes.coordinates.try_extend_from_slice(&point)
}

/// Reads an element, which may take several lines.
pub(super) fn element(
    tokens: &mut Tokens,
    kind: Element,
    nodes: usize,
    numbers: &mut Vec<i64>,
) -> Result<()> {
    let start = numbers.len();
    let end = start + 1 + nodes;
    let found = |numbers: &[i64]| {
        format!("this type of element has {nodes} nodes, but {} follow", numbers.len() - start - 1)
    };
    loop {
        for entry in entries(tokens.line()) {
            numbers.try_push(if entry.is_empty() { 0 } else { integer(entry, tokens)? })?;
        }
        // A beam may add a node that orients it, and a spring to the ground lacks one.
        if kind == Element::Edge && (start + 2..=end + 1).contains(&numbers.len()) {
            numbers.resize(end, 0);
        }
        if numbers.len() >= end {
            break;
        }
        if !tokens.more() || !is_data(tokens) {
            return Err(tokens.error(found(numbers) + "; the file may be cut"));
        }
    }
    if numbers.len() > end { Err(tokens.error(found(numbers))) } else { Ok(()) }
}

/// Reads whom a tuple belongs to, and the tuple. If `components` is 0, this line decides it.
pub(super) fn tuple(
    tokens: &mut Tokens,
    components: &mut usize,
    values: &mut Vec<f64>,
) -> Result<Members> {
    /// The most values that stand beside a label.
    const FIRST_LINE: usize = 7;
    let start = values.len();
    let mut line = entries(tokens.line());
    let members = members_of(line.next().unwrap_or_default());
    line.try_for_each(|entry| values.try_push(real(entry, tokens)?))?;
    if *components == 0 {
        *components = (values.len() - start).max(1);
    }
    while (FIRST_LINE..*components).contains(&(values.len() - start))
        && tokens.more()
        && is_data(tokens)
    {
        values.try_extend(reals(tokens)?)?;
    }
    if values.len() - start + FIRST_LINE < *components {
        return Err(
            tokens.error(format!("expected {components} values, found {}", values.len() - start))
        );
    }
    values.resize(start + *components, 0.0);
    Ok(members)
}
