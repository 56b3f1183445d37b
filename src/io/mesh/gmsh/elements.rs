//! Reads the elements of an MSH file: a block of version 4, or the list of version 2.

use super::types::element_of;
use crate::Result;
use crate::io::mesh::curved::types::GMSH;
use crate::io::mesh::elements::{Element, Elements};
use crate::io::mesh::lists::MeshLists;
use crate::io::mesh::node_numbers::NodeNumbers;
use crate::io::text::Scalar::{self, I32};
use crate::io::text::{Gathered, Tokens};

/// One of Gmsh's element types.
#[derive(Clone, Copy)]
struct Kind {
    code: i64,
    element: Element,
    nodes: usize,
}

impl Kind {
    /// The error is placed at the last token.
    fn of(code: i64, tokens: &Tokens) -> Result<Self> {
        let (element, nodes) = element_of(code)
            .ok_or_else(|| tokens.error(format!("the element type {code} is not supported")))?;
        Ok(Self { code, element, nodes })
    }

    /// Adds the element whose nodes were just read.
    #[inline]
    fn add_to(self, lists: &mut MeshLists) -> Result<()> {
        if self.nodes > self.element.corners().len() {
            lists.elements.curve_next(&GMSH, self.code, &lists.nodes)?;
        }
        lists.elements.add(self.element, &lists.nodes)
    }
}

/// Reads `count` elements of the type `code`, whose numbers have the type `scalar`.
pub(super) fn read_block(
    tokens: &mut Tokens,
    numbers: &NodeNumbers,
    lists: &mut MeshLists,
    scalar: Scalar,
    code: i64,
    count: usize,
) -> Result<()> {
    let kind = Kind::of(code, tokens)?;
    if lists.numbers.is_none()
        && read_at_once(tokens, numbers, &mut lists.elements, kind, count, scalar, 1)?
    {
        return Ok(());
    }
    tokens.records(count, lists, |tokens, lists| {
        let number = tokens.whole(scalar, "an element tag")?;
        read_nodes(tokens, numbers, scalar, kind, &mut lists.nodes)?;
        kind.add_to(lists)?;
        lists.number_last(number)
    })
}

/// Reads a list of `count` elements. A text file gives the type and the number of tags for each
/// element, and a binary one for a run of them.
pub(super) fn read_list(
    tokens: &mut Tokens,
    numbers: &NodeNumbers,
    lists: &mut MeshLists,
    count: usize,
) -> Result<()> {
    let mut list = ElementList { lists: std::mem::take(lists), ..ElementList::default() };
    if tokens.binary.is_some() {
        list.read_runs(tokens, numbers, count)?;
    } else {
        tokens.records(count, &mut list, |tokens, list| {
            let number = tokens.integer("an element tag")?;
            let kind = list.read_kind(tokens)?;
            let tags = tokens.count("the number of tags")?;
            list.read_element(tokens, numbers, kind, tags)?;
            list.lists.number_last(number)?;
            tokens.end_line("the nodes of an element")
        })?;
    }
    *lists = list.lists;
    Ok(())
}

/// The elements of version 2, where one is listed once for each of its physical groups.
#[derive(Default)]
struct ElementList {
    lists: MeshLists,
    /// The type, the nodes and the group of the latest entry.
    kind: Option<Kind>,
    previous: Vec<usize>,
    previous_group: i64,
    /// The nodes of the first entry.
    first: Vec<usize>,
}

impl Gathered for ElementList {
    fn fork(&self) -> Self {
        Self { lists: self.lists.fork(), ..Self::default() }
    }

    fn join(&mut self, later: Self) -> Result<bool> {
        if later.first.is_empty() {
            return Ok(true);
        }
        if later.first == self.previous {
            return Ok(false);
        }
        self.kind = later.kind;
        self.previous = later.previous;
        self.previous_group = later.previous_group;
        self.lists.join(later.lists)
    }
}

impl ElementList {
    #[inline]
    fn read_kind(&mut self, tokens: &mut Tokens) -> Result<Kind> {
        let code = tokens.whole(I32, "an element type")?;
        if let Some(kind) = self.kind.filter(|kind| kind.code == code) {
            return Ok(kind);
        }
        self.previous.clear();
        Ok(*self.kind.insert(Kind::of(code, tokens)?))
    }

    /// Reads the `tags` and the nodes of one entry.
    #[inline]
    fn read_element(
        &mut self,
        tokens: &mut Tokens,
        numbers: &NodeNumbers,
        kind: Kind,
        tags: usize,
    ) -> Result<()> {
        let group =
            if tags > 0 { tokens.whole(I32, "a physical tag")?.saturating_abs() } else { 0 };
        tokens.skip(I32, tags.saturating_sub(1), "a tag")?;
        read_nodes(tokens, numbers, I32, kind, &mut self.lists.nodes)?;
        if self.first.is_empty() {
            self.first.clone_from(&self.lists.nodes);
        }
        if self.previous_group == group || self.previous != self.lists.nodes {
            kind.add_to(&mut self.lists)?;
        }
        self.previous_group = group;
        std::mem::swap(&mut self.previous, &mut self.lists.nodes);
        if group == 0 { Ok(()) } else { self.lists.tag_last(0, group) }
    }

    fn read_runs(
        &mut self,
        tokens: &mut Tokens,
        numbers: &NodeNumbers,
        mut left: usize,
    ) -> Result<()> {
        while left > 0 {
            let kind = self.read_kind(tokens)?;
            let run = tokens.natural(I32, "the length of a run of elements")?;
            left = left.checked_sub(run).ok_or_else(|| {
                tokens.error("the section holds more elements than its header promises")
            })?;
            let tags = tokens.natural(I32, "the number of tags")?;
            let elements = &mut self.lists.elements;
            // Short runs are read one by one, since they may repeat an element for another group.
            if run >= 3
                && self.lists.numbers.is_none()
                && let Some(endian) = tokens.binary
                && let Some(head) = tokens.rest().get(..8)
                && read_at_once(tokens, numbers, elements, kind, run, I32, tags + 1)?
            {
                let group = if tags > 0 { I32.whole(&head[4..], endian).abs() } else { 0 };
                if group != 0 {
                    self.lists.tags[0].tag(elements.len() - run..elements.len(), group)?;
                }
                self.previous.clear();
                continue;
            }
            for _ in 0..run {
                tokens.tick()?;
                let number = tokens.whole(I32, "an element tag")?;
                self.read_element(tokens, numbers, kind, tags)?;
                self.lists.number_last(number)?;
            }
        }
        Ok(())
    }
}

/// Replaces `nodes` with those of one element.
#[inline]
fn read_nodes(
    tokens: &mut Tokens,
    numbers: &NodeNumbers,
    scalar: Scalar,
    kind: Kind,
    nodes: &mut Vec<usize>,
) -> Result<()> {
    nodes.clear();
    for _ in 0..kind.nodes {
        nodes.push(numbers.position(tokens.whole(scalar, "a node tag")?, tokens)?);
    }
    Ok(())
}

/// Reads `count` linear elements of a binary file at once, and tells whether it could. Each has
/// `lead` numbers before its nodes; if there are two or more, the second must be the same in all.
fn read_at_once(
    tokens: &mut Tokens,
    numbers: &NodeNumbers,
    elements: &mut Elements,
    kind: Kind,
    count: usize,
    scalar: Scalar,
    lead: usize,
) -> Result<bool> {
    let width = scalar.size();
    let stride = lead.saturating_add(kind.nodes).saturating_mul(width);
    let Some(endian) = tokens.binary else { return Ok(false) };
    let Some(bytes) = tokens.rest().get(..count.saturating_mul(stride)) else { return Ok(false) };
    let number = |i: usize, k: usize| scalar.index(&bytes[i * stride + k * width..], endian) as i64;
    let node = |i, k| {
        let is_alike = k > 0 || lead < 2 || number(i, 1) == number(0, 1);
        numbers.get(number(i, lead + k)).filter(|_| is_alike)
    };
    let is_linear = kind.nodes == kind.element.corners().len();
    let added = is_linear && elements.add_alike(kind.element, count, node)?;
    tokens.take(if added { bytes.len() } else { 0 }, "elements")?;
    tokens.tick().map(|()| added)
}
