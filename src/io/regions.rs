//! Labels on cells: physical groups, attributes, integer cell arrays and OBJ groups.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::sync::Arc;

use super::label_array::LabelArray;
use super::tags::Tags;
use super::text::Scalar;
use crate::complex::{Placement, check_count};
use crate::field::Field;
use crate::field::lineage::Parents;
use crate::primitives::{TryCollect, TryGrow};

use crate::report::FieldSummary;
use crate::{CellSet, Error, Result};

/// The names that programs give the array of materials. Such an array comes first, in this order.
const USUAL: [&str; 14] = [
    "region",
    "group",
    "object",
    "gmsh:physical",
    "medit:ref",
    "tetgen:ref",
    "material",
    "materials",
    "materialids",
    "material_id",
    "mat_id",
    "attribute",
    "cellentityids",
    "label",
];

/// Whether programs give this name to their array of materials.
pub(super) fn is_usual_for_materials(name: &str) -> bool {
    USUAL.iter().any(|usual| usual.eq_ignore_ascii_case(name))
}

/// How many regions an error lists.
const LISTED: usize = 12;

/// The cells of one dimension that share a label.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Region {
    /// The array that the label is in, such as `region` or the name of a VTK cell array.
    pub array: String,
    /// The dimension of the cells.
    pub dimension: usize,
    /// The label.
    pub id: i64,
    /// Its name, if it has one.
    pub name: Option<String>,
    /// The cells, ascending.
    pub cells: Vec<usize>,
}

impl Region {
    /// The `cells` of one dimension with the label `id`, in the array `region`.
    pub fn new(dimension: usize, id: i64, cells: impl Into<Vec<usize>>) -> Self {
        Self { array: USUAL[0].into(), dimension, id, name: None, cells: cells.into() }
    }

    /// The same region with a name.
    #[must_use]
    pub fn named(self, name: impl Into<String>) -> Self {
        Self { name: Some(name.into()), ..self }
    }

    /// The same region in another array.
    #[must_use]
    pub fn in_array(self, array: impl Into<String>) -> Self {
        Self { array: array.into(), ..self }
    }
}

/// The label and its name, as in `2 (steel)`.
impl fmt::Display for Region {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}", self.id)?;
        self.name
            .as_ref()
            .map_or(Ok(()), |name| write!(out, " ({})", name.replace(char::is_control, "\u{fffd}")))
    }
}

/// All labels of a [`Model`](super::Model). A cell may be in any number of regions. Cloning shares them.
///
/// ```
/// use topoblas::io::{Region, Regions};
///
/// let regions = Regions::new([Region::new(3, 1, [0, 2]).named("steel"), Region::new(3, 2, [1])])?;
/// assert_eq!(regions.cells("steel")?.cells(3), [0, 2]);
/// assert_eq!(regions.cells("2")?.cells(3), [1]);
/// # Ok::<(), topoblas::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Regions {
    pub(super) arrays: Arc<Vec<LabelArray>>,
}

impl Regions {
    /// The labels of these regions. Cost O(n log n) for n cells.
    pub fn new(regions: impl IntoIterator<Item = Region>) -> Result<Self> {
        let mut arrays = Vec::new();
        for Region { array, dimension, id, name, cells } in regions {
            check_count(dimension, cells.iter().max().map_or(0, |last| last.saturating_add(1)))?;
            let mut labels = LabelArray { array, ..LabelArray::default() };
            labels.pairs.insert(dimension, cells.iter().map(|&cell| (cell as u32, id)).try_vec()?);
            labels.names.extend(name.map(|name| ((dimension, id), name)));
            arrays.push(labels);
        }
        Self::of_arrays(arrays)
    }

    /// Joins the arrays of one name, drops empty ones, and puts the usual ones first.
    fn of_arrays(arrays: Vec<LabelArray>) -> Result<Self> {
        let mut joined = Vec::<LabelArray>::new();
        let mut positions = BTreeMap::new();
        for labels in arrays {
            let at = *positions.entry(labels.array.clone()).or_insert(joined.len());
            let Some(known) = joined.get_mut(at) else {
                joined.push(labels);
                continue;
            };
            for (p, pairs) in labels.pairs {
                known.pairs.entry(p).or_default().try_extend(pairs)?;
            }
            known.names.extend(labels.names);
        }
        joined.iter_mut().for_each(LabelArray::tidy);
        joined.retain(|labels| !labels.pairs.is_empty());
        joined.sort_by_key(|labels| {
            USUAL
                .iter()
                .position(|usual| usual.eq_ignore_ascii_case(&labels.array))
                .unwrap_or(USUAL.len())
        });
        Ok(Self { arrays: Arc::new(joined) })
    }

    /// Copies of the arrays.
    fn copied_arrays(&self) -> Result<Vec<LabelArray>> {
        self.arrays.iter().map(LabelArray::try_clone).collect()
    }

    /// The arrays, which are copied only if they are shared.
    fn into_arrays(self) -> Result<Vec<LabelArray>> {
        Arc::try_unwrap(self.arrays).or_else(|arrays| Self { arrays }.copied_arrays())
    }

    /// Moves the labels of a file's elements to the cells that those became.
    pub(super) fn place(tags: Vec<Tags>, placement: &Placement) -> Result<Self> {
        let mut arrays = Vec::new();
        for Tags { array, runs, names, scalar } in tags {
            let mut pairs = [const { Vec::new() }; 4];
            for (elements, id) in runs {
                for (p, cell) in elements.filter_map(|element| placement.get(element)) {
                    pairs[p].try_push((cell as u32, id))?;
                }
            }
            let mut labels = LabelArray {
                array,
                pairs: pairs.into_iter().enumerate().collect(),
                names: BTreeMap::new(),
                scalar,
            };
            for (dimension, id, name) in names {
                labels
                    .names
                    .extend(dimension.map_or(0..=3, |p| p..=p).map(|p| ((p, id), name.clone())));
            }
            arrays.push(labels);
        }
        Self::of_arrays(arrays)
    }

    /// The same labels, whose arrays have these types of number.
    pub(super) fn with_types(self, types: &BTreeMap<String, Scalar>) -> Self {
        let mut arrays = Arc::unwrap_or_clone(self.arrays);
        arrays.iter_mut().for_each(|labels| labels.scalar = types.get(&labels.array).copied());
        Self { arrays: Arc::new(arrays) }
    }

    /// The type of number that a file gave an array.
    pub(super) fn type_of(&self, array: &str) -> Option<Scalar> {
        self.arrays.iter().find(|labels| labels.array == array)?.scalar
    }

    /// Whether no cell has a label.
    pub fn is_empty(&self) -> bool {
        self.arrays.is_empty()
    }

    /// Every region: by array, then from the highest dimension down, then by label. Cost O(n log n).
    pub fn iter(&self) -> impl Iterator<Item = Region> {
        self.arrays.iter().flat_map(|labels| {
            labels.pairs.iter().rev().flat_map(move |(&dimension, pairs)| {
                let mut cells = BTreeMap::<i64, Vec<usize>>::new();
                pairs
                    .iter()
                    .for_each(|&(cell, id)| cells.entry(id).or_default().push(cell as usize));
                let name = move |id| labels.names.get(&(dimension, id)).cloned();
                cells.into_iter().map(move |(id, cells)| Region {
                    array: labels.array.clone(),
                    dimension,
                    id,
                    name: name(id),
                    cells,
                })
            })
        })
    }

    /// The cells of a region. Nearly linear in the labels.
    ///
    /// `region` is a name, in any array, or else a number in the first array. `ARRAY=` before it
    /// chooses the array. Meshers number the regions of each dimension apart, so a number means
    /// the highest dimension that has it, unless `@DIMENSION` follows. The error lists the regions.
    pub fn cells(&self, region: &str) -> Result<CellSet> {
        let (label, dimension) = region
            .rsplit_once('@')
            .and_then(|(label, p)| Some((label, Some(p.parse::<usize>().ok()?))))
            .unwrap_or((region, None));
        let chosen = self.arrays.iter().find_map(|labels| {
            Some((labels, label.strip_prefix(&labels.array)?.strip_prefix('=')?))
        });
        let mut readings =
            vec![(&self.arrays[..], region, None), (&self.arrays[..], label, dimension)];
        readings
            .extend(chosen.map(|(labels, label)| (std::slice::from_ref(labels), label, dimension)));
        for (arrays, label, dimension) in readings {
            let allowed = |p: usize| dimension.is_none_or(|only| only == p);
            let mut cells = Vec::new();
            for labels in
                arrays.iter().filter(|labels| labels.names.values().any(|name| name == label))
            {
                cells.try_extend(labels.cells(|p, id| {
                    allowed(p) && labels.names.get(&(p, id)).is_some_and(|name| name == label)
                }))?;
            }
            if let (true, Some(labels), Ok(number)) =
                (cells.is_empty(), arrays.first(), label.parse::<i64>())
            {
                cells.try_extend(labels.cells(|p, id| allowed(p) && id == number))?;
                let highest = cells.last().map(|last| last.0);
                cells.retain(|cell| Some(cell.0) == highest);
            }
            if !cells.is_empty() {
                return Ok(CellSet::from_iter(cells));
            }
        }
        Err(Error::invalid(format!("there is no region `{region}`; {}", self.choices())))
    }

    fn choices(&self) -> String {
        let Some(first) = self.arrays.first() else { return "no cell has a label".into() };
        let prefix = |region: &Region| {
            if region.array == first.array { String::new() } else { format!("{}=", region.array) }
        };
        let mut listed: Vec<_> = self
            .iter()
            .take(LISTED + 1)
            .map(|region| format!("{}{region} of dimension {}", prefix(&region), region.dimension))
            .collect();
        listed.iter_mut().skip(LISTED).for_each(|more| *more = "…".into());
        format!("the regions are {}", listed.join(", "))
    }

    /// Each array as fields of labels, on a complex with these `counts` of cells.
    pub(super) fn fields(&self, counts: &[usize]) -> Result<Vec<Field>> {
        self.arrays.iter().flat_map(|labels| labels.fields(counts)).collect()
    }

    /// The highest labelled cell of each array and dimension.
    pub(super) fn last_cells(&self) -> impl Iterator<Item = (usize, usize)> {
        self.arrays.iter().flat_map(|labels| {
            labels.pairs.iter().filter_map(|(&p, pairs)| Some((p, pairs.last()?.0 as usize)))
        })
    }

    /// The same labels on the `image` of each cell.
    pub(super) fn carry(&self, image: impl Fn(usize, usize) -> Option<usize>) -> Result<Self> {
        let mut arrays = self.copied_arrays()?;
        for (&p, pairs) in arrays.iter_mut().flat_map(|labels| &mut labels.pairs) {
            pairs.retain_mut(|pair| {
                image(p, pair.0 as usize).map(|cell| pair.0 = cell as u32).is_some()
            });
        }
        Self::of_arrays(arrays)
    }

    /// The labels on new cells. For each dimension, `parents` gives that of the cells that take its
    /// labels, and the parent of each.
    pub(super) fn inherited(
        &self,
        parents: &dyn Fn(usize) -> Result<Option<(usize, Parents)>>,
    ) -> Result<Self> {
        let mut arrays = Vec::new();
        for old in self.arrays.iter() {
            let mut new = LabelArray {
                array: old.array.clone(),
                scalar: old.scalar,
                ..LabelArray::default()
            };
            for &p in old.pairs.keys() {
                let Some((q, parents)) = parents(p)? else { continue };
                let children = parents
                    .iter()
                    .zip(0..)
                    .filter_map(|(parent, cell)| Some((parent.as_ref()?.0, cell)));
                let pairs = children.flat_map(|(parent, cell)| {
                    old.of(p, parent as u32).iter().map(move |pair| (cell, pair.1))
                });
                new.pairs.insert(q, pairs.try_vec()?);
                let names = old.names.iter().filter(|name| name.0.0 == p);
                new.names.extend(names.map(|(&(_, id), name)| ((q, id), name.clone())));
            }
            arrays.push(new);
        }
        Self::of_arrays(arrays)
    }

    /// These labels and those of `other`. An array of the other that has labels in a dimension in
    /// which its namesake here has some gets `suffix` after its name.
    pub(super) fn beside(&self, other: Self, suffix: &str) -> Result<Self> {
        let mut added = other.into_arrays()?;
        for labels in &mut added {
            let clashes = |own: &LabelArray| {
                own.array == labels.array && own.pairs.keys().any(|p| labels.pairs.contains_key(p))
            };
            if self.arrays.iter().any(clashes) {
                labels.array += suffix;
            }
        }
        Self::of_arrays(self.copied_arrays()?.into_iter().chain(added).collect())
    }

    /// The first array together with the later ones that name their regions, and then the others.
    pub(super) fn in_one_array(&self) -> Result<(Self, Self)> {
        let mut arrays = self.copied_arrays()?.into_iter();
        let Some(first) = arrays.next() else { return Ok(Default::default()) };
        let name = first.array.clone();
        let mut one = Self { arrays: Arc::new(vec![first]) };
        let (named, others): (Vec<_>, Vec<_>) = arrays.partition(|labels| !labels.names.is_empty());
        for labels in named {
            one.append(Self {
                arrays: Arc::new(vec![LabelArray { array: name.clone(), ..labels }]),
            })?;
        }
        Ok((one, Self { arrays: Arc::new(others) }))
    }

    /// What a report says of the arrays that a file declared as data, on these `counts` of cells.
    pub(super) fn summaries(&self, counts: &[usize]) -> Result<Vec<FieldSummary>> {
        let mut summaries = Vec::new();
        for labels in self.arrays.iter().filter(|labels| labels.scalar.is_some()) {
            for field in labels.fields(counts) {
                summaries.push(FieldSummary::of(&field?));
            }
        }
        Ok(summaries)
    }

    /// Adds the labels of `other`. Its named regions take the number that their name has here, or a free one.
    pub(super) fn append(&mut self, other: Self) -> Result<()> {
        let mut added = other.into_arrays()?;
        for labels in &mut added {
            let Some(known) = self.arrays.iter().find(|known| known.array == labels.array) else {
                continue;
            };
            let taken = known.used();
            let own = labels.used();
            let by_name: BTreeMap<_, _> =
                known.names.iter().map(|(&(p, id), name)| ((p, name), id)).collect();
            let in_use: BTreeSet<_> = taken.union(&own).map(|key| key.1).collect();
            let mut free = (1..).filter(|id| !in_use.contains(id));
            let renumber = |&(p, id): &(usize, i64)| {
                let name = labels.names.get(&(p, id));
                let clashes = taken.contains(&(p, id)) && name != known.names.get(&(p, id));
                let shared = name.and_then(|name| by_name.get(&(p, name)).copied());
                ((p, id), shared.or_else(|| clashes.then(|| free.next()).flatten()).unwrap_or(id))
            };
            let numbers: BTreeMap<_, _> = own.iter().map(renumber).collect();
            labels.pairs.iter_mut().for_each(|(&p, pairs)| {
                pairs.iter_mut().for_each(|pair| pair.1 = numbers[&(p, pair.1)])
            });
            labels.names = std::mem::take(&mut labels.names)
                .into_iter()
                .map(|(key, name)| ((key.0, numbers[&key]), name))
                .collect();
        }
        let known = std::mem::take(self).into_arrays()?;
        *self = Self::of_arrays(known.into_iter().chain(added).collect())?;
        Ok(())
    }
}
