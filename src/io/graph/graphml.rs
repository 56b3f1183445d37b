//! GraphML. Only XML's own five entities and character references are resolved, and nothing is fetched.

use std::borrow::Cow;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};
use rustc_hash::FxHashMap;

use super::attributes::Attributes;
use super::columns::MOST_COLUMNS;
use super::declared::DeclaredGraph;
use crate::io::text::table::Fault;
use crate::io::text::{quoted, text_of};
use crate::io::{Contents, ReadOptions};
use crate::{Error, Result};

/// How deep elements may nest.
const DEEPEST: usize = 64;

/// The declaration of an attribute.
struct Key {
    name: String,
    /// `node`, `edge` or `all`.
    domain: String,
    is_text: bool,
}

/// An element that is open.
enum Open {
    Key(String),
    /// The default of a key.
    Default(String),
    Graph {
        is_directed: bool,
    },
    Node(usize),
    Edge(usize),
    /// A value of a key.
    Data(String),
    Other,
}

struct Parser<'a> {
    text: &'a str,
    graph: DeclaredGraph<'a>,
    keys: FxHashMap<String, Key>,
    /// The keys that have a number for a default, each with that.
    defaults: Vec<(String, String)>,
    open: Vec<Open>,
    /// The text inside the innermost element.
    content: String,
    graphs: usize,
    /// Where the current element starts.
    offset: usize,
}

pub(super) fn read(bytes: &[u8], options: &ReadOptions) -> Result<Contents> {
    let text = text_of(bytes);
    let mut parser = Parser {
        text: &text,
        graph: DeclaredGraph::new(text.as_bytes()),
        keys: FxHashMap::default(),
        defaults: Vec::new(),
        open: Vec::new(),
        content: String::new(),
        graphs: 0,
        offset: 0,
    };
    let mut progress = crate::io::text::Tokens::new(text.as_bytes());
    let mut reader = Reader::from_str(&text);
    reader.config_mut().expand_empty_elements = true;
    loop {
        parser.offset = reader.buffer_position() as usize;
        progress.seek(parser.offset);
        progress.tick()?;
        match reader
            .read_event()
            .map_err(|cause| parser.error(format!("the XML is broken or cut ({cause})")))?
        {
            Event::Start(start) => parser.start(&start)?,
            Event::End(_) if parser.open.len() == 1 => break,
            Event::End(_) => parser.end()?,
            Event::Text(_) => {
                parser.content.push_str(&text[parser.offset..reader.buffer_position() as usize])
            }
            // A value with a reference in it is text, which is not kept.
            Event::GeneralRef(_) | Event::CData(_) => parser.content.push('&'),
            Event::Eof => {
                return Err(
                    parser.error("expected `</graphml>`, found the end of the file; it may be cut")
                );
            }
            _ => {}
        }
    }
    if parser.graphs == 0 {
        return Err(parser.error("the file holds no `graph`"));
    }
    parser.graph.finish(options)
}

impl Parser<'_> {
    fn error(&self, cause: impl Into<String>) -> Error {
        Fault::new(self.offset, cause).locate(self.text.as_bytes())
    }

    fn attribute(&self, element: &BytesStart, name: &str) -> Result<Option<String>> {
        // The check for repeated attributes is quadratic.
        for attribute in element.attributes().with_checks(false) {
            let attribute = attribute
                .map_err(|cause| self.error(format!("an attribute is broken ({cause})")))?;
            if attribute.key.0 == name {
                let value =
                    attribute.normalized_value(XmlVersion::Implicit1_0).map(Cow::into_owned);
                return value.map(Some).map_err(|_| {
                    let value = quoted(attribute.value.as_bytes());
                    self.error(format!(
                        "{value} holds an entity that is not XML's own, and none is expanded"
                    ))
                });
            }
        }
        Ok(None)
    }

    fn required(&self, element: &BytesStart, name: &str) -> Result<String> {
        self.attribute(element, name)?.ok_or_else(|| {
            self.error(format!(
                "the element {} has no `{name}`",
                quoted(element.name().0.as_bytes())
            ))
        })
    }

    fn start(&mut self, element: &BytesStart) -> Result<()> {
        if self.open.len() == DEEPEST {
            return Err(self.error(format!("elements nest deeper than the limit of {DEEPEST}")));
        }
        let name = element.name().0;
        let opened = match (name, self.open.last()) {
            ("graphml", None) => Open::Other,
            (_, None) => {
                return Err(
                    self.error(format!("expected `graphml`, found {}", quoted(name.as_bytes())))
                );
            }
            ("key", _) if self.open.len() == 1 => {
                let id = self.required(element, "id")?;
                let name = self
                    .attribute(element, "attr.name")?
                    .or(self.attribute(element, "yfiles.type")?);
                let key = Key {
                    name: name.unwrap_or_else(|| id.clone()),
                    domain: self.attribute(element, "for")?.unwrap_or_else(|| "all".into()),
                    is_text: self
                        .attribute(element, "attr.type")?
                        .is_some_and(|kind| kind == "string"),
                };
                self.keys.insert(id.clone(), key);
                Open::Key(id)
            }
            ("default", Some(Open::Key(id))) => Open::Default(id.clone()),
            // A graph inside a node or an edge is part of the same graph.
            ("graph", Some(parent))
                if self.open.len() == 1 || matches!(parent, Open::Node(_) | Open::Edge(_)) =>
            {
                self.graphs += usize::from(self.open.len() == 1);
                if self.graphs > 1 {
                    return Err(self.error("a second graph follows; a file holds one"));
                }
                let default = self.attribute(element, "edgedefault")?;
                Open::Graph { is_directed: default.is_none_or(|default| default != "undirected") }
            }
            ("node", Some(Open::Graph { .. })) => {
                self.graph
                    .add_vertex(self.required(element, "id")?.into_bytes().into(), self.offset)?;
                Open::Node(self.graph.labels.len() - 1)
            }
            ("edge", Some(&Open::Graph { is_directed })) => {
                let ends = [self.required(element, "source")?, self.required(element, "target")?];
                let own =
                    self.attribute(element, "directed")?.map(|flag| flag == "true" || flag == "1");
                let ends = ends.map(|id| id.into_bytes().into());
                self.graph.add_edge(ends, own.unwrap_or(is_directed), self.offset)?;
                Open::Edge(self.graph.edge_count() - 1)
            }
            ("hyperedge" | "locator", Some(Open::Graph { .. } | Open::Node(_))) => {
                return Err(self.error(format!("GraphML's `{name}` is not read")));
            }
            ("data", _) => Open::Data(self.required(element, "key")?),
            _ => Open::Other,
        };
        if let Some((attributes, item, domain)) = owner(&mut self.graph, &opened) {
            for (id, default) in &self.defaults {
                let key = &self.keys[id];
                if key.domain == domain || key.domain == "all" {
                    attributes.set(key.name.as_bytes(), item, default.as_bytes())?;
                }
            }
        }
        self.content.clear();
        self.open.push(opened);
        Ok(())
    }

    fn end(&mut self) -> Result<()> {
        let content = self.content.trim();
        match self.open.pop() {
            Some(Open::Default(id))
                if !self.keys[&id].is_text && self.defaults.len() < 2 * MOST_COLUMNS =>
            {
                self.defaults.push((id, content.into()));
            }
            Some(Open::Data(id)) => {
                let key = self.keys.get(&id);
                let name = key.map_or(&id, |key| &key.name).as_bytes();
                match self.open.last().and_then(|parent| owner(&mut self.graph, parent)) {
                    Some((attributes, ..)) if key.is_some_and(|key| key.is_text) => {
                        attributes.leave_out(name)
                    }
                    Some((attributes, item, _)) => {
                        attributes.set(name, item, content.as_bytes())?
                    }
                    None => {}
                }
            }
            _ => {}
        }
        // So is a value with elements in it.
        self.content.clear();
        self.content.push('<');
        Ok(())
    }
}

/// The attributes of a node or an edge, its number, and what keys call its kind.
fn owner<'g>(
    graph: &'g mut DeclaredGraph,
    element: &Open,
) -> Option<(&'g mut Attributes, usize, &'static str)> {
    match *element {
        Open::Node(vertex) => Some((&mut graph.of_vertices, vertex, "node")),
        Open::Edge(edge) => Some((&mut graph.of_edges, edge, "edge")),
        _ => None,
    }
}
