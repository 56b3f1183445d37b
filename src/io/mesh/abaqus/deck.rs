//! Reads a deck and the files that it includes, keyword by keyword.

use std::path::Path;

use rustc_hash::FxHashMap;

use super::data_lines::{
    element, integer, is_data, joins_instances, members_of, node, reals, tuple,
};
use super::keyword::{Keyword, entries};
use super::parts::{Block, Instance, Meaning, Members, Owner, Part, Statement};
use super::types::element_of;
use crate::Result;
use crate::io::cause::Cause;
use crate::io::input::Input;
use crate::io::linked::Linked;
use crate::io::mesh::transform::Transform;
use crate::io::text::{Tokens, quoted};
use crate::primitives::TryGrow;

/// How deep includes may nest.
const DEEPEST: usize = 16;
/// The keywords that make or move nodes or elements by a rule.
const GENERATORS: [&str; 8] =
    ["ngen", "nfill", "ncopy", "nmap", "elgen", "elcopy", "import", "symmetricmodelgeneration"];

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
    is_in_assembly: bool,
    /// Whether a part or an instance is not closed yet.
    is_in_part: bool,
}

impl Deck {
    pub fn read(input: &Input, linked: &mut Linked) -> Result<Self> {
        let mut deck = Self { parts: vec![Part::default()], ..Self::default() };
        deck.file(&input.path, &input.bytes, linked, 0)?;
        let tokens = Tokens::new(&input.bytes);
        if deck.is_in_assembly || deck.is_in_part {
            return Err(tokens.cut(if deck.is_in_part {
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
                self.section = self
                    .open(&keyword)
                    .map_err(|cause| cause.placed(|fault| tokens.error_at(offset, fault)))?;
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
        self.is_in_part = true;
        self.system = None;
    }

    /// Acts on a keyword, and tells what its lines are.
    fn open(&mut self, keyword: &Keyword) -> Result<Section, Cause> {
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
                self.is_in_part = false;
                self.system = None;
                Section::Other
            }
            "assembly" | "endassembly" => {
                self.is_in_assembly = keyword.name == "assembly";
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
                )
                .into());
            }
            name => {
                if let (true, Some(set), Some(material)) =
                    (name.ends_with("section"), keyword.get("elset"), keyword.get("material"))
                {
                    self.state(Meaning::Material, Owner::Element, material, keyword);
                    self.add_members(Members::Named(set.into()))?;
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
