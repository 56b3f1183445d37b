//! From a deck to one mesh: each instance is placed, and numbers and names are looked up.

use rustc_hash::FxHashMap;

use super::NODE_SET;
use super::data_lines::members_of;
use super::deck::Deck;
use super::parts::{Meaning, Members, Owner, Part, Statement};
use super::types::{CURVED, curved_code};
use crate::field::{Field, distinct};
use crate::io::input::Input;
use crate::io::linked::{Linked, OVERHEAD};
use crate::io::mesh::elements::{Element, Elements};
use crate::io::mesh::legend::unescape;
use crate::io::mesh::node_numbers::NodeNumbers;
use crate::io::mesh::partial_fields::PartialFields;
use crate::io::mesh::transform::Transform;
use crate::io::tags::Tags;
use crate::io::text::{parse_integer, quoted};
use crate::io::{Contents, ReadOptions};
use crate::primitives::{TryCollect, TryGrow, arrays};
use crate::{Error, Result};

pub(crate) fn read(input: &Input, options: &ReadOptions) -> Result<Contents> {
    let mut linked = Linked::new(input, options);
    let deck = Deck::read(input, &mut linked)?;
    let mut assembly = Assembly::new(linked);
    let mut warnings = Vec::new();
    let has_nodes = |part: &Part| !part.points.nodes.coordinates.is_empty();
    if deck.instances.is_empty() {
        for part in &deck.parts[1..] {
            assembly.place(&part.name, part, &[part], &Transform::IDENTITY)?;
        }
    }
    let mut is_placed = vec![deck.instances.is_empty(); deck.parts.len()];
    for instance in &deck.instances {
        let parts = instance.parts.map(|part| &deck.parts[part]);
        instance.parts.iter().for_each(|&part| is_placed[part] = true);
        if parts.into_iter().all(has_nodes) {
            let place = format!("the instance {}", quoted(instance.name.as_bytes()));
            return Err(Error::parse(place, "both it and its part have nodes"));
        }
        let meshed = parts[usize::from(has_nodes(parts[1]))];
        assembly.place(&instance.name, meshed, &parts, &instance.transform)?;
    }
    assembly.place("", &deck.parts[0], &[&deck.parts[0]], &Transform::IDENTITY)?;

    let unplaced = deck.parts.iter().zip(is_placed).skip(1).filter(|it| !it.1 && has_nodes(it.0));
    let unplaced: Vec<_> = unplaced.map(|(part, _)| quoted(part.name.as_bytes())).collect();
    if !unplaced.is_empty() {
        warnings.push(format!("parts with no instance were skipped: {}", unplaced.join(", ")));
    }
    if !deck.skipped.is_empty() {
        let which = distinct(deck.skipped.iter().cloned()).join(", ");
        warnings.push(format!("elements were skipped: {which}"));
    } else if let Some(first) = &assembly.undefined {
        warnings.push(format!("sets or values name what is not defined, the first being {first}"));
    }
    deck.passed_over.iter().for_each(|name| assembly.elements.fields.pass_over(name));
    let mut contents = assembly.finish(deck.parts.iter().any(|part| part.points.has_depth))?;
    contents.warnings.extend(warnings);
    Ok(contents)
}

/// A part in its place.
struct Placed<'a> {
    nodes: &'a NodeNumbers,
    elements: NodeNumbers,
    /// Its nodes and its elements among all.
    ranges: [std::ops::Range<usize>; 2],
}

/// Labels that are given by name, in any letter case.
struct NamedTags {
    tags: Tags,
    ids: FxHashMap<String, i64>,
}

impl NamedTags {
    fn new(array: &str) -> Self {
        Self { tags: Tags::new(array), ids: FxHashMap::default() }
    }

    fn tag(&mut self, name: &str, elements: impl IntoIterator<Item = usize>) -> Result<()> {
        let fresh = self.ids.len() as i64 + 1;
        let id = *self.ids.entry(name.to_uppercase()).or_insert(fresh);
        if id == fresh {
            self.tags.names.push((None, id, unescape(name)));
        }
        elements.into_iter().try_for_each(|element| self.tags.tag(element..element + 1, id))
    }

    /// If all names are like `region_7`, which is how labels without names are written, those numbers.
    fn finish(mut self) -> Tags {
        let number = |(_, _, name): &(_, _, String)| {
            parse_integer(name.strip_prefix(&self.tags.array)?.strip_prefix('_')?.as_bytes())
        };
        if let Some(numbers) = self.tags.names.iter().map(number).collect::<Option<Vec<_>>>() {
            self.tags.runs.iter_mut().for_each(|(_, id)| *id = numbers[*id as usize - 1]);
            self.tags.names.clear();
        }
        self.tags
    }
}

struct Assembly<'a> {
    linked: Linked<'a>,
    coordinates: Vec<f64>,
    elements: Elements,
    placed: Vec<Placed<'a>>,
    /// The position among those of each instance, by its name in upper case.
    instances: FxHashMap<String, usize>,
    /// The members of each set, by its name in upper case.
    sets: FxHashMap<(usize, Owner, String), Vec<u32>>,
    regions: NamedTags,
    materials: NamedTags,
    parts: NamedTags,
    on_nodes: PartialFields,
    on_elements: PartialFields,
    /// The first member of a set that is not there.
    undefined: Option<String>,
}

impl<'a> Assembly<'a> {
    fn new(linked: Linked<'a>) -> Self {
        Self {
            linked,
            coordinates: Vec::new(),
            elements: Elements::default(),
            placed: Vec::new(),
            instances: FxHashMap::default(),
            sets: FxHashMap::default(),
            regions: NamedTags::new("region"),
            materials: NamedTags::new("material"),
            parts: NamedTags::new("part"),
            on_nodes: PartialFields::default(),
            on_elements: PartialFields::default(),
            undefined: None,
        }
    }

    /// Adds the mesh of one part, and what all of `parts` say of it.
    fn place(
        &mut self,
        name: &str,
        meshed: &'a Part,
        parts: &[&Part],
        transform: &Transform,
    ) -> Result<()> {
        let nodes = &meshed.points.nodes;
        let numbers: usize = meshed.blocks.iter().map(|block| block.numbers.len()).sum();
        let statements: usize = parts.iter().map(|part| part.statements.len()).sum();
        let listed = meshed.blocks.len() + statements;
        self.linked.spend(OVERHEAD + 8 * (nodes.coordinates.len() + numbers) + 64 * listed)?;
        let first_node = self.coordinates.len() / 3;
        let first_element = self.elements.len();
        let instance = format!("the instance {}", quoted(name.as_bytes()));
        transform.place(&nodes.coordinates, &mut self.coordinates, &instance)?;

        let mut elements = NodeNumbers::default();
        let mut listed = Vec::new();
        for block in &meshed.blocks {
            for record in block.numbers.chunks_exact(1 + block.nodes) {
                let fault = |cause: String| {
                    let within =
                        if name.is_empty() { String::new() } else { format!(" of {instance}") };
                    Error::parse(format!("element {}{within}", record[0]), cause)
                };
                if !elements.insert(record[0]) {
                    return Err(fault("it is defined twice".into()));
                }
                listed.clear();
                for (k, &number) in record[1..].iter().enumerate() {
                    let is_optional =
                        block.element == Element::Edge || k >= block.element.corners().len();
                    match nodes.numbers.get(number) {
                        Some(node) => listed.push(first_node + node),
                        None if number == 0 && is_optional => {}
                        None => {
                            return Err(fault(format!(
                                "node {number} is out of range: it is not defined"
                            )));
                        }
                    }
                }
                match (block.element, &mut listed[..]) {
                    (_, []) => return Err(fault("it has no nodes".into())),
                    (Element::Edge, [_, middle, end]) => {
                        std::mem::swap(middle, end);
                    }
                    _ => {}
                }
                let element = if listed.len() == 1 { Element::Vertex } else { block.element };
                self.elements.curve_next(&CURVED, curved_code(element), &listed)?;
                self.elements.add(element, &listed)?;
            }
        }
        let ranges = [first_node..self.coordinates.len() / 3, first_element..self.elements.len()];
        if !name.is_empty() {
            self.parts.tag(name, ranges[1].clone())?;
            self.instances.insert(name.to_uppercase(), self.placed.len());
        }
        self.placed.push(Placed { nodes: &nodes.numbers, elements, ranges });
        // A section may come before its set.
        let statements = parts.iter().flat_map(|part| &part.statements);
        let is_set = |statement: &&Statement| matches!(statement.meaning, Meaning::Set);
        let mut in_order =
            statements.clone().filter(is_set).chain(statements.filter(|it| !is_set(it)));
        in_order.try_for_each(|statement| self.apply(statement))
    }

    fn apply(&mut self, statement: &Statement) -> Result<()> {
        let Statement { meaning, name, owner, instance, members } = statement;
        let here = self.placed.len() - 1;
        let named = instance.as_ref().map(|name| self.instances.get(&name.to_uppercase()).copied());
        let Some(scope) = named.unwrap_or(Some(here)) else {
            self.undefined.get_or_insert_with(|| quoted(name.as_bytes()));
            return Ok(());
        };
        let mut found = Vec::new();
        let mut tuples = Vec::new();
        let mut default = None;
        for (members, tuple) in members.iter().zip(0..) {
            match members {
                Members::Named(name) if name.is_empty() => default = Some(tuple),
                _ => self.look_up(members, scope, *owner, &mut found)?,
            }
            if matches!(meaning, Meaning::Values(..)) {
                tuples.try_extend(std::iter::repeat_n(tuple, found.len() - tuples.len()))?;
            }
        }
        let elements = found.iter().map(|&element| element as usize);
        match (meaning, owner) {
            (Meaning::Material, _) => self.materials.tag(name, elements)?,
            (Meaning::Set, Owner::Element) => self.regions.tag(name, elements)?,
            (Meaning::Set, Owner::Node) => {
                let ones = arrays::filled(1_u8, found.len())?;
                let field = Field::new(format!("{NODE_SET}{}", unescape(name)), 0, 1, ones)?;
                self.on_nodes.add(field, found.iter().copied())?;
            }
            (Meaning::Values(0, _), _) => {}
            (Meaning::Values(components, values), _) => {
                // Later lines override earlier ones, and all override the default.
                found.reverse();
                tuples.reverse();
                if let Some(default) = default {
                    let all = self.placed[scope].ranges[*owner as usize].clone();
                    tuples.try_extend(std::iter::repeat_n(default, all.len()))?;
                    found.try_extend(all.map(|i| i as u32))?;
                }
                self.linked.spend(tuples.len().saturating_mul(8 * components))?;
                let picked = tuples.iter().flat_map(|&i| &values[i * components..][..*components]);
                let field = Field::new(unescape(name), 0, *components, picked.copied().try_vec()?)?;
                let fields =
                    if *owner == Owner::Node { &mut self.on_nodes } else { &mut self.on_elements };
                fields.add(field, found.iter().copied())?;
            }
        }
        if matches!(meaning, Meaning::Set) {
            self.sets.entry((here, *owner, name.to_uppercase())).or_default().try_extend(found)?;
        }
        Ok(())
    }

    /// Adds the positions of `members` of one placed part to `found`.
    fn look_up(
        &mut self,
        members: &Members,
        scope: usize,
        owner: Owner,
        found: &mut Vec<u32>,
    ) -> Result<()> {
        let placed = &self.placed[scope];
        let numbers = if owner == Owner::Node { placed.nodes } else { &placed.elements };
        let all = &placed.ranges[owner as usize];
        let position = |number: i64| Some((all.start + numbers.get(number)?) as u32);
        match members {
            &Members::Number(number) => {
                self.linked.spend(8)?;
                match position(number) {
                    Some(position) => found.try_push(position)?,
                    None => _ = self.undefined.get_or_insert_with(|| number.to_string()),
                }
            }
            // A range may well pass over numbers that are not in use.
            &Members::Generated(first, last, step) => {
                let count =
                    usize::try_from(last.saturating_sub(first)).map_or(0, |span| span / step + 1);
                self.linked.spend(count.saturating_mul(4))?;
                found.try_extend((first..=last).step_by(step).filter_map(position))?;
            }
            Members::Listed(range) => {
                self.linked.spend(4 * range.len())?;
                let own = range.clone().filter(|&i| i < all.len());
                found.try_extend(own.map(|i| (all.start + i) as u32))?;
            }
            Members::Named(name) => {
                let upper = name.to_uppercase();
                let instance = |(instance, rest): (&str, &str)| {
                    Some((*self.instances.get(instance)?, members_of(rest.as_bytes())))
                };
                if let Some(set) = self.sets.get(&(scope, owner, upper.clone())) {
                    self.linked.spend(8 + 24 * set.len())?;
                    found.try_extend_from_slice(set)?;
                } else if let Some((scope, members)) = upper.rsplit_once('.').and_then(instance) {
                    self.look_up(&members, scope, owner, found)?;
                } else {
                    self.undefined.get_or_insert_with(|| quoted(name.as_bytes()));
                }
            }
        }
        Ok(())
    }

    fn finish(mut self, has_depth: bool) -> Result<Contents> {
        let nodes = self.coordinates.len() / 3;
        for field in self.on_nodes.finish()? {
            let Some(members) = field.cells().filter(|_| field.name().starts_with(NODE_SET)) else {
                self.elements.fields.on_nodes(field);
                continue;
            };
            if self.linked.spend(nodes).is_err() {
                self.elements.fields.pass_over(field.name());
                continue;
            }
            let mut marks = arrays::zeroed::<u8>(nodes)?;
            members.for_each(|node| marks[node] = 1);
            self.elements.fields.on_nodes(Field::new(field.name(), 0, 1, marks)?);
        }
        self.elements.fields.elements.extend(self.on_elements.finish()?);
        let mut tags = vec![self.regions.finish(), self.materials.finish()];
        tags.extend((self.instances.len() > 1).then(|| self.parts.finish()));
        let points = self.coordinates.as_chunks::<3>().0;
        if has_depth || points.iter().any(|point| point[2] != 0.0) {
            return self.elements.finish(3, self.coordinates, tags);
        }
        self.elements.finish(2, points.iter().flat_map(|&[x, y, _]| [x, y]).try_vec()?, tags)
    }
}
