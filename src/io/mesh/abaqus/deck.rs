//! A deck as it is written: parts, their instances, and what refers to both by number or by name.

use std::path::Path;

use rustc_hash::FxHashMap;

use super::keyword::{Keyword, entries};
use super::types::element_of;
use crate::Result;
use crate::io::input::Input;
use crate::io::linked::Linked;
use crate::io::mesh::elements::Element;
use crate::io::mesh::node_numbers::Nodes;
use crate::io::mesh::transform::Transform;
use crate::io::text::{Gathered, Tokens, parse_float, parse_integer, quoted, text_of};
use crate::primitives::TryGrow;

/// How deep includes may nest.
const DEEPEST: usize = 16;
/// The keywords that make or move nodes or elements by a rule.
const GENERATORS: [&str; 8] =
    ["ngen", "nfill", "ncopy", "nmap", "elgen", "elcopy", "import", "symmetricmodelgeneration"];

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

/// What the lines of data are.
#[derive(Default)]
enum Section {
    #[default]
    Other,
    /// Perhaps the last statement is a set of them.
    Nodes(bool),
    Elements(bool),
    Set {
        generates: bool,
    },
    Values,
    Table(String),
    Placement {
        is_moved: bool,
    },
    System(Vec<f64>),
}

#[derive(Default)]
pub(super) struct Deck {
    /// The first holds what is outside all others.
    pub parts: Vec<Part>,
    pub instances: Vec<Instance>,
    /// The elements that were skipped, as a message names them.
    pub skipped: Vec<String>,
    /// The keywords with values that are no field.
    pub passed_over: Vec<String>,
    part_numbers: FxHashMap<String, usize>,
    /// The components of each table of distributions.
    tables: FxHashMap<String, usize>,
    current: usize,
    section: Section,
    /// The frame in which nodes are given.
    system: Option<Transform>,
    /// Whether an assembly, or a part, is not closed yet.
    open: [bool; 2],
}

impl Deck {
    pub fn read(input: &Input, linked: &mut Linked) -> Result<Self> {
        let mut deck = Self { parts: vec![Part::default()], ..Self::default() };
        deck.file(&input.path, &input.bytes, linked, 0)?;
        let tokens = Tokens::new(&input.bytes);
        if deck.open.contains(&true) {
            return Err(tokens.cut(if deck.open[1] {
                "`*End Part` or `*End Instance`"
            } else {
                "`*End Assembly`"
            }));
        }
        if deck.parts.iter().all(|part| part.points.nodes.coordinates.is_empty()) {
            return Err(tokens.error_at(0, "this is no mesh of Abaqus: it has no `*Node` lines"));
        }
        Ok(deck)
    }

    fn file(&mut self, path: &Path, bytes: &[u8], linked: &mut Linked, depth: usize) -> Result<()> {
        let mut tokens = Tokens::new(bytes);
        while tokens.next_record()? {
            let offset = tokens.offset();
            if tokens.rest().starts_with(b"**") {
                tokens.skip_line();
                continue;
            } else if !tokens.rest().starts_with(b"*") {
                self.data(&mut tokens)?;
                continue;
            }
            let keyword = Keyword::read(&mut tokens);
            if keyword.name != "include" {
                self.section =
                    self.open(&keyword).map_err(|cause| tokens.error_at(offset, cause))?;
            }
            let is_wanted = keyword.name == "include" || !matches!(self.section, Section::Other);
            if let Some(name) = keyword.get("input").filter(|_| is_wanted) {
                if depth == DEEPEST {
                    let cause = format!("includes nest deeper than the limit of {DEEPEST}");
                    return Err(tokens.error_at(offset, cause));
                }
                let mut input =
                    linked.open(path, name).map_err(|error| error.placed(&tokens.place(offset)))?;
                input
                    .decode()
                    .and_then(|()| self.file(&input.path, &input.bytes, linked, depth + 1))
                    .map_err(|error| error.in_file(&input.path))?;
            }
        }
        Ok(())
    }

    fn state(&mut self, meaning: Meaning, owner: Owner, name: &str, keyword: &Keyword) {
        let instance = keyword.get("instance").map(str::to_owned);
        let statement =
            Statement { meaning, name: name.to_owned(), owner, instance, members: Vec::new() };
        self.parts[self.current].statements.push(statement);
    }

    fn add_members(&mut self, members: Members) -> Result<()> {
        let last = self.parts[self.current].statements.last_mut();
        last.map_or(Ok(()), |statement| statement.members.try_push(members))
    }

    fn enter_part(&mut self, name: &str) {
        self.current = self.parts.len();
        self.parts.push(Part { name: name.to_owned(), ..Part::default() });
        self.open[1] = true;
        self.system = None;
    }

    /// Acts on a keyword, and tells what its lines are.
    fn open(&mut self, keyword: &Keyword) -> Result<Section, String> {
        let shown = || quoted(format!("*{}", keyword.name.to_uppercase()).as_bytes());
        let required = |parameter: &str| {
            keyword.get(parameter).ok_or_else(|| format!("{} has no `{parameter}=`", shown()))
        };
        let values = |components: usize| Meaning::Values(components, Vec::new());
        Ok(match keyword.name.as_str() {
            "node" if keyword.get("system").is_some() && !keyword.has("system", "R") => {
                return Err(
                    "nodes in cylindrical or spherical coordinates are not supported".into()
                );
            }
            "node" => {
                let set = keyword.get("nset");
                set.inspect(|name| self.state(Meaning::Set, Owner::Node, name, keyword));
                Section::Nodes(set.is_some())
            }
            "element" => {
                let name = required("type")?;
                let set = keyword.get("elset");
                set.inspect(|name| self.state(Meaning::Set, Owner::Element, name, keyword));
                let Some((element, nodes)) = element_of(name) else {
                    self.skipped
                        .push(format!("those of the unknown type {}", quoted(name.as_bytes())));
                    return Ok(Section::Other);
                };
                self.parts[self.current].blocks.push(Block { element, nodes, numbers: Vec::new() });
                Section::Elements(set.is_some())
            }
            "nset" | "elset" => {
                let owner = if keyword.name == "nset" { Owner::Node } else { Owner::Element };
                if owner == Owner::Node && keyword.get("elset").is_some() {
                    self.passed_over.push(format!("{}{}", super::NODE_SET, required("nset")?));
                    return Ok(Section::Other);
                }
                self.state(Meaning::Set, owner, required(&keyword.name)?, keyword);
                Section::Set { generates: keyword.get("generate").is_some() }
            }
            "part" => {
                self.enter_part(required("name")?);
                self.part_numbers.insert(required("name")?.to_uppercase(), self.current);
                Section::Other
            }
            "instance" => {
                let part = required("part")?;
                let &part = self
                    .part_numbers
                    .get(&part.to_uppercase())
                    .ok_or_else(|| format!("there is no part {}", quoted(part.as_bytes())))?;
                self.enter_part("");
                let name = required("name")?.to_owned();
                let parts = [part, self.current];
                self.instances.push(Instance { name, parts, transform: Transform::IDENTITY });
                Section::Placement { is_moved: false }
            }
            "endpart" | "endinstance" => {
                self.current = 0;
                self.open[1] = false;
                self.system = None;
                Section::Other
            }
            "assembly" | "endassembly" => {
                self.open[0] = keyword.name == "assembly";
                Section::Other
            }
            "system" => {
                self.system = None;
                Section::System(Vec::new())
            }
            "distributiontable" => Section::Table(required("name")?.to_uppercase()),
            "distribution" => {
                let owner =
                    if keyword.has("location", "node") { Owner::Node } else { Owner::Element };
                let table = keyword.get("table").unwrap_or_default().to_uppercase();
                let Some(&components) = self.tables.get(&table).filter(|&&count| count > 0) else {
                    // The table may come later, and only it says how long a record is.
                    self.state(values(0), owner, required("name")?, keyword);
                    return Ok(Section::Values);
                };
                self.state(values(components), owner, required("name")?, keyword);
                Section::Values
            }
            "initialconditions"
                if keyword.has("type", "temperature") && keyword.get("file").is_none() =>
            {
                self.state(values(1), Owner::Node, "temperature", keyword);
                Section::Values
            }
            "initialconditions" => {
                self.passed_over.push(format!("initial {}", required("type")?.to_lowercase()));
                Section::Other
            }
            "nodalthickness" if keyword.get("generate").is_none() => {
                self.state(values(1), Owner::Node, "thickness", keyword);
                Section::Values
            }
            name if GENERATORS.contains(&name) => {
                return Err(format!(
                    "{} makes nodes or elements by a rule, which is not supported; write them out",
                    shown()
                ));
            }
            name => {
                if let (true, Some(set), Some(material)) =
                    (name.ends_with("section"), keyword.get("elset"), keyword.get("material"))
                {
                    self.state(Meaning::Material, Owner::Element, material, keyword);
                    self.add_members(Members::Named(set.into())).map_err(|it| it.to_string())?;
                }
                Section::Other
            }
        })
    }

    /// Reads one or more lines of data.
    fn data(&mut self, tokens: &mut Tokens) -> Result<()> {
        let part = &mut self.parts[self.current];
        match &mut self.section {
            Section::Other => tokens.skip_line(),
            &mut Section::Nodes(is_set) => {
                let first = part.points.nodes.coordinates.len() / 3;
                let system = self.system;
                let count =
                    tokens.records_up_to(usize::MAX, &mut part.points, |tokens, points| {
                        Ok(is_data(tokens) && node(tokens, system, points).map(|()| true)?)
                    })?;
                if is_set {
                    self.add_members(Members::Listed(first..first + count))?;
                }
            }
            Section::Elements(_) if self.current == 0 && joins_instances(tokens) => {
                self.skipped.push("those between instances".into());
                self.section = Section::Other;
            }
            &mut Section::Elements(is_set) => {
                let Some(Block { element: kind, nodes, numbers }) = part.blocks.last_mut() else {
                    return Ok(());
                };
                let first = part.elements;
                let count = tokens.records_up_to(usize::MAX, numbers, |tokens, numbers| {
                    Ok(is_data(tokens) && element(tokens, *kind, *nodes, numbers).map(|()| true)?)
                })?;
                part.elements += count;
                if is_set {
                    self.add_members(Members::Listed(first..first + count))?;
                }
            }
            Section::Set { generates: true } => {
                let numbers = entries(tokens.line()).map(|entry| integer(entry, tokens));
                let members = match numbers.collect::<Result<Vec<_>>>()?[..] {
                    [first, last] => Members::Generated(first, last, 1),
                    [first, last, step] if step > 0 => {
                        Members::Generated(first, last, step as usize)
                    }
                    _ => return Err(tokens.error("expected a first number, a last and a step")),
                };
                self.add_members(members)?;
            }
            Section::Set { .. } => {
                for entry in entries(tokens.line()).filter(|entry| !entry.is_empty()) {
                    self.add_members(members_of(entry))?;
                }
            }
            Section::Values => {
                if let Some(Statement {
                    meaning: Meaning::Values(components, values),
                    members,
                    ..
                }) = part.statements.last_mut()
                {
                    members.try_push(tuple(tokens, components, values)?)?;
                }
            }
            Section::Table(name) => {
                let width = |entry: &[u8]| match &entry.to_ascii_uppercase()[..] {
                    b"COORD3D" => 3,
                    b"ORIENTS" => 6,
                    _ => 1,
                };
                *self.tables.entry(name.clone()).or_default() +=
                    entries(tokens.line()).map(width).sum::<usize>();
            }
            Section::Placement { is_moved } => {
                let step = match (*is_moved, &reals(tokens)?[..]) {
                    (false, &[x, y]) => Transform::translation([x, y, 0.0]),
                    (false, &[x, y, z]) => Transform::translation([x, y, z]),
                    (_, &[a, b, c, d, e, f, degrees]) => {
                        Transform::rotation_about([a, b, c], [d, e, f], degrees)
                    }
                    _ => {
                        return Err(
                            tokens.error("expected a translation, and then an axis and an angle")
                        );
                    }
                };
                *is_moved = true;
                if let Some(instance) = self.instances.last_mut() {
                    instance.transform = step.after(&instance.transform);
                }
            }
            Section::System(numbers) => {
                numbers.extend(reals(tokens)?);
                self.system = Some(match numbers.as_chunks::<3>() {
                    (&[origin], []) => Transform::translation(origin),
                    (&[origin, on_x], []) => Transform::frame(origin, on_x, None),
                    (&[origin, on_x, in_xy], []) => Transform::frame(origin, on_x, Some(in_xy)),
                    _ => return Err(tokens.error("a system is one, two or three points")),
                });
            }
        }
        Ok(())
    }
}

/// Whether the line at the cursor names a node as `instance.number`, as that of a connector does.
fn joins_instances(tokens: &Tokens) -> bool {
    entries(tokens.clone().line())
        .any(|entry| entry.contains(&b'.') && parse_float(entry).is_none())
}

fn is_data(tokens: &Tokens) -> bool {
    !tokens.rest().starts_with(b"*")
}

#[inline]
fn integer(entry: &[u8], tokens: &Tokens) -> Result<i64> {
    let cause = || format!("expected the number of a node or an element, found {}", quoted(entry));
    parse_integer(entry).ok_or_else(|| tokens.error(cause()))
}

/// An empty entry is zero.
#[inline]
fn real(entry: &[u8], tokens: &Tokens) -> Result<f64> {
    let value = if entry.is_empty() { Some(0.0) } else { parse_float(entry) };
    value.ok_or_else(|| tokens.error(format!("expected a number, found {}", quoted(entry))))
}

fn reals(tokens: &mut Tokens) -> Result<Vec<f64>> {
    entries(tokens.line()).map(|entry| real(entry, tokens)).collect()
}

pub(super) fn members_of(entry: &[u8]) -> Members {
    let name = || Members::Named(text_of(entry).replace('"', "").into());
    parse_integer(entry).map_or_else(name, Members::Number)
}

/// The cosines of a normal may follow the coordinates.
fn node(tokens: &mut Tokens, system: Option<Transform>, points: &mut PartNodes) -> Result<()> {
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
fn element(tokens: &mut Tokens, kind: Element, nodes: usize, numbers: &mut Vec<i64>) -> Result<()> {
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
fn tuple(tokens: &mut Tokens, components: &mut usize, values: &mut Vec<f64>) -> Result<Members> {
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
