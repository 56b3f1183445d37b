//! Reads the values on the nodes and elements of an MSH file.
//!
//! Each section is one field, or one partition of it. A later time step is a field of its own,
//! `NAME (step N)`, and the step and time of any field are the values `NAME:time` of the whole.

use rustc_hash::FxHashMap;

use crate::Result;
use crate::field::{Field, Support, Values, quoted_name};
use crate::io::mesh::elements::Elements;
use crate::io::mesh::node_numbers::NodeNumbers;
use crate::io::mesh::traits::Traits;
use crate::io::text::Scalar::{F64, I32};
use crate::io::text::{Gathered, Tokens, quoted, text_of};
use crate::primitives::{TryCollect, TryGrow};

/// What the values of a section belong to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Section {
    Nodes,
    Elements,
    Corners,
}

impl Section {
    pub fn name(self) -> &'static str {
        match self {
            Self::Nodes => "NodeData",
            Self::Elements => "ElementData",
            Self::Corners => "ElementNodeData",
        }
    }
}

/// The section that says, for each one of values, what its doubles stand for.
pub(super) const TYPES_SECTION: &str = "FieldTypes";
pub(super) const TIME_SUFFIX: &str = ":time";

pub(super) fn step_suffix(step: i64) -> String {
    format!(" (step {step})")
}

/// Whether a file may have values on its elements, whose tags are then needed.
pub(super) fn may_refer_to_elements(bytes: &[u8]) -> bool {
    let has = |name: &str| memchr::memmem::rfind(bytes, name.as_bytes()).is_some();
    !bytes.trim_ascii_end().ends_with(b"$EndElements")
        && (has("$ElementData") || has("$ElementNodeData"))
}

/// The records of one section.
#[derive(Clone, Default)]
struct Records {
    tags: Vec<i64>,
    /// For values at corners, how many tuples each record has.
    sizes: Vec<u32>,
    values: Vec<f64>,
}

impl Gathered for Records {
    fn fork(&self) -> Self {
        Self::default()
    }

    fn join(&mut self, later: Self) -> Result<bool> {
        self.tags.join(later.tags)?;
        self.sizes.join(later.sizes)?;
        self.values.join(later.values)
    }
}

struct View {
    section: Section,
    name: String,
    step: i64,
    time: f64,
    components: usize,
    records: Records,
    /// The type of its numbers and its traits, if the file says.
    declared: Option<(Values, Traits)>,
}

/// The sections of values so far.
#[derive(Default)]
pub(super) struct Data {
    views: Vec<View>,
    /// The view that holds the partitions with this section, name, step and number of components.
    partitioned: FxHashMap<(Section, String, i64, usize), usize>,
}

impl Data {
    pub fn read_section(&mut self, tokens: &mut Tokens, section: Section) -> Result<()> {
        let mut name = String::new();
        for k in 0..tokens.count("the number of string tags")? {
            if !tokens.more() {
                return Err(tokens.cut("a string tag"));
            }
            let line = tokens.line();
            let unquoted = line.strip_prefix(b"\"").and_then(|line| line.strip_suffix(b"\""));
            if k == 0 {
                name = text_of(unquoted.unwrap_or(line)).into_owned();
            }
        }
        let reals =
            (0..tokens.count("the number of real tags")?).map(|_| tokens.float("a real tag"));
        let time = reals.collect::<Result<Vec<_>>>()?.first().copied().unwrap_or(0.0);
        let integers = (0..tokens.count("the number of integer tags")?)
            .map(|_| tokens.integer("an integer tag"));
        let integers = integers.collect::<Result<Vec<_>>>()?;
        let [step, components @ (1..), count @ (0..), ref partition @ ..] = integers[..] else {
            return Err(tokens.error(format!(
                "the field {} needs three integer tags: its time step, its components and its length",
                quoted_name(&name)
            )));
        };
        let [components, count] = [components, count].map(|number| number as usize);
        if tokens.binary.is_some() {
            tokens.skip_line();
        }
        let records = read_records(tokens, section, &name, components, count)?;

        if partition.first().is_some_and(|&partition| partition > 0) {
            let key = (section, name.clone(), step, components);
            let at = *self.partitioned.entry(key).or_insert(self.views.len());
            if let Some(view) = self.views.get_mut(at) {
                return view.records.join(records).map(drop);
            }
        }
        self.views.push(View { section, name, step, time, components, records, declared: None });
        Ok(())
    }

    /// Reads the rest of the [`TYPES_SECTION`], which is text in every file.
    pub fn read_types(&mut self, tokens: &mut Tokens) -> Result<()> {
        for k in 0..tokens.count("the number of fields")? {
            let name = tokens.name("a type of number")?;
            let values = Values::of_type_name(&text_of(name))
                .ok_or_else(|| tokens.error(format!("{} is no type of number", quoted(name))))?;
            let code = tokens.integer("the kind of a field")?;
            let dimensions = tokens.integer("the dimensions of a field")?;
            if let Some(view) = self.views.get_mut(k) {
                view.declared = Some((values, Traits { code, dimensions }));
            }
        }
        Ok(())
    }

    /// Hands the fields to `elements`, which `numbers` lists with their tags. Gives the warnings.
    pub fn finish(
        self,
        nodes: &NodeNumbers,
        mut numbers: Vec<(i64, u32)>,
        elements: &mut Elements,
    ) -> Result<Vec<String>> {
        numbers.sort_unstable();
        let element = |tag: i64| {
            let at = numbers.partition_point(|entry| entry.0 < tag);
            numbers.get(at).filter(|entry| entry.0 == tag).map(|entry| entry.1)
        };
        let mut first_steps = FxHashMap::default();
        let mut warnings = Vec::new();
        for View { section, mut name, step, time, components, records, declared } in self.views {
            if *first_steps.entry((section, name.clone())).or_insert(step) != step {
                name += &step_suffix(step);
            }
            if step != 0 || time != 0.0 {
                let moment = vec![step as f64, time];
                elements.fields.on_whole(Field::new(name.clone() + TIME_SUFFIX, 0, 2, moment)?);
            }
            let Records { tags, sizes, values } = records;
            let locate = |tag: i64| match section {
                Section::Nodes => nodes.get(tag).map(|node| node as u32),
                _ => element(tag),
            };
            let places = tags.into_iter().map(locate).try_vec()?;
            let strays = places.iter().filter(|place| place.is_none()).count();
            if strays > 0 {
                let items = if section == Section::Nodes { "nodes" } else { "elements" };
                let name = quoted_name(&name);
                warnings
                    .push(format!("{strays} values of {name} are on {items} that the file lacks"));
            }

            let mut field = Field::new(name, 0, components, values)?;
            field = if section == Section::Corners {
                at_corners(field, &places, &sizes, elements)?
            } else {
                let tuples = (0..places.len() as u32).filter(|&k| places[k as usize].is_some());
                let field = field.pick(&tuples.try_vec()?, Support::All)?;
                field.sorted_by(places.into_iter().flatten().try_vec()?, "tags", Support::Cells)?
            };
            if let Some((values, traits)) = declared {
                if section == Section::Elements {
                    field = traits.restricted(field, elements)?;
                }
                let values = values.nearest(&field.to_f64()?)?;
                field = traits.applied(field.with_values(values, field.support.clone()));
            }
            match section {
                Section::Nodes => elements.fields.on_nodes(field),
                _ => elements.fields.on_elements(field),
            }
        }
        Ok(warnings)
    }
}

fn read_records(
    tokens: &mut Tokens,
    section: Section,
    name: &str,
    components: usize,
    count: usize,
) -> Result<Records> {
    let is_text = tokens.binary.is_none();
    let at_end = |tokens: &mut Tokens| is_text && (!tokens.more() || tokens.rest()[0] == b'$');
    let read = |tokens: &mut Tokens, records: &mut Records| {
        if at_end(tokens) {
            return Ok(false);
        }
        records.tags.try_push(tokens.whole(I32, "the tag of a node or an element")?)?;
        let mut size = 1;
        if section == Section::Corners {
            size = tokens.natural(I32, "the number of nodes of an element")?;
            records.sizes.try_push(size.try_into().unwrap_or(u32::MAX))?;
        }
        for _ in 0..size.saturating_mul(components) {
            // meshio writes each number as NumPy 2 prints it.
            let real = match tokens.real(F64, "a value of a field") {
                Ok(real) => real,
                Err(error) => {
                    tokens.word().and_then(as_numpy_prints).filter(|_| is_text).ok_or(error)?
                }
            };
            records.values.try_push(real)?;
        }
        Ok(true)
    };
    let mut records = Records::default();
    let found =
        tokens.records_up_to(if is_text { usize::MAX } else { count }, &mut records, read)?;
    if found != count {
        return Err(tokens.error(format!(
            "the field {} has {found} values, but its header promises {count}",
            quoted_name(name)
        )));
    }
    Ok(records)
}

/// The number in `np.float64(1.5)`.
fn as_numpy_prints(word: &[u8]) -> Option<f64> {
    let call = word.strip_prefix(b"np.")?.strip_suffix(b")")?;
    crate::io::text::parse_float(&call[memchr::memchr(b'(', call)? + 1..])
}

/// The field whose records, of these `sizes`, are on the corners of the elements at `places`.
fn at_corners(
    field: Field,
    places: &[Option<u32>],
    sizes: &[u32],
    elements: &mut Elements,
) -> Result<Field> {
    let mut corners = Vec::new();
    let mut tuples = Vec::new();
    let mut first = 0;
    let mut has_more = false;
    for (&place, &size) in places.iter().zip(sizes) {
        if let Some(element) = place {
            let own = elements.corners(element as usize);
            has_more |= own.len() < size as usize;
            for (vertex, tuple) in own.into_iter().zip(first..first + size) {
                corners.try_push([element, vertex])?;
                tuples.try_push(tuple)?;
            }
        }
        first += size;
    }
    if has_more {
        elements
            .fields
            .placed
            .lose(format!("{} between the corners of cells", field.description()));
    }
    field.pick(&tuples, Support::All)?.sorted_by(corners, "corners", Support::Corners)
}
