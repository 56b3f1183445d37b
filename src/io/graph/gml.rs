//! The Graph Modelling Language: keys, each with a number, a string or a list in square brackets.

use super::attributes::Attributes;
use super::declared::DeclaredGraph;
use crate::Result;
use crate::io::text::{Tokens, is, quoted, text_of};
use crate::io::{Contents, ReadOptions};

/// Whether the file opens a list `graph`, perhaps after a few keys such as `Creator`.
pub(super) fn looks_like(head: &[u8]) -> bool {
    let mut entries = Entries::new(head);
    let first =
        (0..8).map_while(|_| entries.next(false).ok()?).find(|entry| entry.1 == Value::List);
    first.is_some_and(|(key, _)| is(key, "graph"))
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Value<'a> {
    Word(&'a [u8]),
    /// Without its quotes.
    String(&'a [u8]),
    /// The cursor is after its opening bracket.
    List,
}

struct Entries<'a> {
    tokens: Tokens<'a>,
}

impl<'a> Entries<'a> {
    fn new(bytes: &'a [u8]) -> Self {
        Self { tokens: Tokens::new(bytes).comments(b"#").free() }
    }

    /// A bracket, a string with its quotes, or a word.
    fn token(&mut self) -> Result<Option<&'a [u8]>> {
        if !self.tokens.next_record()? {
            return Ok(None);
        }
        let rest = self.tokens.rest();
        let length = match rest[0] {
            b'[' | b']' => 1,
            b'"' => {
                let length = memchr::memchr(b'"', &rest[1..]);
                2 + length.ok_or_else(|| {
                    self.tokens.error("a quote is never closed; the file may be cut")
                })?
            }
            _ => rest
                .iter()
                .take_while(|byte| !byte.is_ascii_whitespace() && !b"[]\"".contains(byte))
                .count(),
        };
        self.tokens.take(length, "a word").map(Some)
    }

    /// The next key and its value, or nothing at the end of the list, or of the file outside any.
    fn next(&mut self, in_list: bool) -> Result<Option<(&'a [u8], Value<'a>)>> {
        let key = match self.token()? {
            None if in_list => return Err(self.tokens.cut("`]`")),
            None => return Ok(None),
            Some(b"]") if in_list => return Ok(None),
            Some(key) if key[0].is_ascii_alphabetic() || key[0] == b'_' => key,
            Some(other) => {
                return Err(self.tokens.error(format!("expected a key, found {}", quoted(other))));
            }
        };
        let value = match self.token()? {
            None => return Err(self.tokens.cut(&format!("a value for {}", quoted(key)))),
            Some(b"]") => return Err(self.tokens.error(format!("{} has no value", quoted(key)))),
            Some(b"[") => Value::List,
            Some([b'"', inner @ .., b'"']) => Value::String(inner),
            Some(word) => Value::Word(word),
        };
        Ok(Some((key, value)))
    }

    /// Passes the rest of a list, however deep.
    fn skip_list(&mut self) -> Result<()> {
        let mut depth = 1_usize;
        while depth > 0 {
            match self.next(true)? {
                Some((_, Value::List)) => depth += 1,
                Some(_) => {}
                None => depth -= 1,
            }
        }
        Ok(())
    }

    /// Reads the list of a node or an edge. It gives the values of two `keys`, and the others are
    /// attributes of `item`.
    fn item(
        &mut self,
        keys: [&str; 2],
        attributes: &mut Attributes,
        item: usize,
    ) -> Result<[Option<&'a [u8]>; 2]> {
        let mut found = [None; 2];
        while let Some((key, value)) = self.next(true)? {
            match (keys.iter().position(|own| is(key, own)), value) {
                (Some(k), Value::Word(text) | Value::String(text)) => found[k] = Some(text),
                // The number of an edge among those with the same ends, or among all.
                (None, Value::Word(_)) if is(key, "key") || is(key, "id") => {}
                (None, Value::Word(number)) => attributes.set(key, item, number)?,
                (_, Value::String(_)) => attributes.leave_out(key),
                (_, Value::List) => {
                    attributes.leave_out(key);
                    self.skip_list()?;
                }
            }
        }
        Ok(found)
    }
}

pub(super) fn read(bytes: &[u8], options: &ReadOptions) -> Result<Contents> {
    let mut entries = Entries::new(bytes);
    let mut graph = None;
    while let Some((key, value)) = entries.next(false)? {
        match value {
            Value::List if !is(key, "graph") => entries.skip_list()?,
            Value::List if graph.is_none() => graph = Some(read_graph(&mut entries)?),
            Value::List => {
                return Err(entries.tokens.error("a second graph follows; a file holds one"));
            }
            _ => {}
        }
    }
    graph.ok_or_else(|| entries.tokens.cut("`graph [`"))?.finish(options)
}

fn read_graph<'a>(entries: &mut Entries<'a>) -> Result<DeclaredGraph<'a>> {
    let mut graph = DeclaredGraph::new(entries.tokens.text());
    let mut is_directed = false;
    while let Some((key, value)) = entries.next(true)? {
        let offset = entries.tokens.offset();
        match value {
            Value::List if is(key, "node") => {
                let vertex = graph.labels.len();
                let [id, label] = entries.item(["id", "label"], &mut graph.of_vertices, vertex)?;
                let id =
                    id.ok_or_else(|| entries.tokens.error_at(offset, "the node has no `id`"))?;
                graph.add_vertex(id.into(), offset)?;
                if let Some(label) = label.filter(|label| !label.is_empty()) {
                    graph.labels[vertex] = unescaped(&text_of(label));
                }
            }
            Value::List if is(key, "edge") => {
                let edge = graph.edge_count();
                let [Some(source), Some(target)] =
                    entries.item(["source", "target"], &mut graph.of_edges, edge)?
                else {
                    return Err(entries
                        .tokens
                        .error_at(offset, "the edge lacks `source` or `target`"));
                };
                graph.add_edge([source.into(), target.into()], false, offset)?;
            }
            Value::List => entries.skip_list()?,
            Value::Word(flag) if is(key, "directed") => is_directed = flag != b"0",
            _ => {}
        }
    }
    if is_directed {
        graph.direct_all();
    }
    Ok(graph)
}

/// A string with characters in place of `&#233;`, `&quot;` and their like.
fn unescaped(text: &str) -> String {
    let letter = |name: &str| match name {
        "quot" => Some('"'),
        "amp" => Some('&'),
        "lt" => Some('<'),
        "gt" => Some('>'),
        _ => match name.strip_prefix("#x") {
            Some(hex) => char::from_u32(u32::from_str_radix(hex, 16).ok()?),
            None => char::from_u32(name.strip_prefix('#')?.parse().ok()?),
        },
    };
    let mut parts = text.split('&');
    let mut plain = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let known = part.split_once(';').and_then(|(name, rest)| Some((letter(name)?, rest)));
        let (first, rest) = known.unwrap_or(('&', part));
        plain.push(first);
        plain.push_str(rest);
    }
    plain
}
