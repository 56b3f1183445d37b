//! What a deck says: parts, their instances, and what refers to both by number or by name.

use crate::Result;
use crate::io::mesh::elements::Element;
use crate::io::mesh::node_numbers::Nodes;
use crate::io::mesh::transform::Transform;
use crate::io::text::Gathered;

/// What a set or a field is made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Owner {
    Node,
    Element,
}

/// Nodes or elements, as a line refers to them.
pub(super) enum Members {
    Number(i64),
    /// The first, the last and the step.
    Generated(i64, i64, usize),
    /// By their positions in the part.
    Listed(std::ops::Range<usize>),
    /// A set; or either a set or a number, after the name of an instance and a dot.
    Named(Box<str>),
}

/// What is said of some nodes or elements.
pub(super) enum Meaning {
    Set,
    Material,
    /// A field, with a tuple of so many components for each entry of the members.
    Values(usize, Vec<f64>),
}

pub(super) struct Statement {
    pub meaning: Meaning,
    pub name: String,
    pub owner: Owner,
    pub instance: Option<String>,
    pub members: Vec<Members>,
}

/// Elements of one type: for each, its number and then those of its nodes. A missing node is 0.
pub(super) struct Block {
    pub element: Element,
    pub nodes: usize,
    pub numbers: Vec<i64>,
}

#[derive(Default)]
pub(super) struct PartNodes {
    pub nodes: Nodes,
    pub has_depth: bool,
}

impl Gathered for PartNodes {
    fn fork(&self) -> Self {
        Self::default()
    }

    fn join(&mut self, later: Self) -> Result<bool> {
        let joined = self.nodes.join(later.nodes)?;
        self.has_depth |= joined && later.has_depth;
        Ok(joined)
    }
}

/// Nodes and elements with numbers of their own.
#[derive(Default)]
pub(super) struct Part {
    pub name: String,
    pub points: PartNodes,
    pub blocks: Vec<Block>,
    pub elements: usize,
    pub statements: Vec<Statement>,
}

pub(super) struct Instance {
    pub name: String,
    /// The part that it names, and then the one that holds what is written inside it.
    pub parts: [usize; 2],
    pub transform: Transform,
}
