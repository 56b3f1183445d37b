//! One field.

use std::borrow::Cow;
use std::sync::Arc;

use super::{Number, Support, Values};
use crate::complex::check_count;
use crate::primitives::TryCollect;
use crate::{Backend, Complex, Error, Result};

/// What a warning calls them.
pub(crate) const CURVED_NODES: &str = "the extra nodes of curved cells";

/// How the values of a field behave when their cells turn or merge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// A quantity that ignores orientation, such as a temperature or a colour.
    Plain,
    /// Numbers that name something, such as a material. They are never averaged or summed.
    Label,
    /// An integral over each cell, such as a flow, which changes sign with the cell.
    Cochain,
}

/// What a field means to the formats that have a place for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Role {
    /// Red, green, blue and perhaps opacity: integers up to 255, or real numbers up to 1.
    Colour,
    /// The normal of a surface.
    Normal,
    /// Positions in a texture.
    TextureCoordinates,
    /// The weights of the points of rational Bézier cells.
    Weight,
}

/// The value of a cell into which several have merged.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Merge {
    /// The mean, rounded in a type of integers. Labels take the first instead.
    Mean,
    /// That of the cell with the lowest number.
    First,
    /// The sum. Labels take the first instead.
    Sum,
    /// The least, in each component.
    Least,
    /// The greatest, in each component.
    Greatest,
}

/// What a field is part of. Only the first two are shown to callers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Layer {
    Cells,
    /// Values on the elements of a file that are single vertices, as against those on its points.
    VertexElements,
    /// Values of the whole data set, such as its time.
    Whole,
    /// For each edge, face or solid that has an extra node of a curved cell, its coordinates.
    NodePositions,
    /// The values at those nodes of the field on vertices that has the same name.
    NodeValues,
    /// The type of each element of a file that has curved ones.
    ElementTypes,
}

/// Where a file has to put a field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Site {
    Points,
    /// The elements of this dimension.
    Elements(usize),
    /// Their corners.
    Corners(usize),
    Whole,
}

/// Named tuples of numbers on cells of one dimension. Cloning shares the numbers.
///
/// ```
/// use topoblas::Field;
/// use topoblas::field::Kind;
///
/// let flow = Field::new("flow", 1, 1, vec![0.5, -2.0])?.with_kind(Kind::Cochain).on_cells(&[7, 3])?;
/// assert_eq!(flow.get::<f64>(7), Some(&[0.5][..]));
/// assert_eq!(flow.range(), Some([-2.0, 0.5]));
/// # Ok::<(), topoblas::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Field {
    pub(crate) name: String,
    pub(crate) dimension: usize,
    pub(crate) components: usize,
    pub(crate) component_names: Option<Arc<[String]>>,
    pub(crate) values: Arc<Values>,
    pub(crate) support: Support,
    pub(crate) kind: Kind,
    pub(crate) role: Option<Role>,
    pub(crate) merge: Merge,
    pub(crate) layer: Layer,
}

impl Field {
    /// A tuple of `components` numbers for each cell of a dimension, one tuple after another.
    ///
    /// Real numbers are [`Kind::Plain`] and integers [`Kind::Label`]. A `Vec` is taken without a copy.
    pub fn new(
        name: impl Into<String>,
        dimension: usize,
        components: usize,
        values: impl Into<Values>,
    ) -> Result<Self> {
        Self::of_values(name.into(), dimension, components, values.into())
    }

    fn of_values(
        name: String,
        dimension: usize,
        components: usize,
        values: Values,
    ) -> Result<Self> {
        if components == 0 || !values.len().is_multiple_of(components) {
            return Err(Error::invalid(format!(
                "the field {} has {} numbers, which do not make tuples of {components}",
                quoted_name(&name),
                values.len()
            )));
        }
        check_count(dimension, values.len() / components)?;
        Ok(Self {
            name,
            dimension,
            components,
            component_names: None,
            kind: if values.is_integer() { Kind::Label } else { Kind::Plain },
            values: Arc::new(values),
            support: Support::All,
            role: None,
            merge: Merge::Mean,
            layer: Layer::Cells,
        })
    }

    /// The same tuples on only these cells, one for each, in any order. Of a cell that is named
    /// twice, the first tuple counts.
    pub fn on_cells(self, cells: &[usize]) -> Result<Self> {
        let keys = cells.iter().map(|&cell| narrow(self.dimension, cell));
        let keys = keys.collect::<Result<_>>()?;
        self.sorted_by(keys, "cells", Support::Cells)
    }

    /// The same tuples at corners, each given as a cell and one of its vertices, in any order. The
    /// cells round a vertex can then differ, as they do at the seam of a texture.
    pub fn at_corners(self, corners: &[[usize; 2]]) -> Result<Self> {
        let key =
            |&[cell, vertex]: &[usize; 2]| Ok([narrow(self.dimension, cell)?, narrow(0, vertex)?]);
        let keys = corners.iter().map(key).collect::<Result<_>>()?;
        self.sorted_by(keys, "corners", Support::Corners)
    }

    /// The field with tuple i at `keys[i]`.
    pub(crate) fn sorted_by<K: Copy + Ord>(
        self,
        keys: Vec<K>,
        items: &str,
        support: fn(Arc<Vec<K>>) -> Support,
    ) -> Result<Self> {
        self.check_length(keys.len(), items)?;
        if keys.is_sorted_by(|a, b| a < b) {
            return Ok(Self { support: support(Arc::new(keys)), ..self });
        }
        let mut pairs = keys.into_iter().zip(0_u32..).try_vec()?;
        pairs.sort_unstable();
        pairs.dedup_by_key(|pair| pair.0);
        let keys = pairs.iter().map(|pair| pair.0).try_vec()?;
        self.pick(&pairs.iter().map(|pair| pair.1).try_vec()?, support(Arc::new(keys)))
    }

    /// The same field under another name.
    #[must_use]
    pub fn named(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    /// The same field as another kind. A cochain gets a wider type when a sign needs one.
    #[must_use]
    pub fn with_kind(self, kind: Kind) -> Self {
        Self { kind, ..self }
    }

    /// The same field with a role, which makes it [`Kind::Plain`].
    #[must_use]
    pub fn with_role(self, role: Role) -> Self {
        Self { role: Some(role), kind: Kind::Plain, ..self }
    }

    /// The same field with another rule for cells that merge. The default is [`Merge::Mean`].
    #[must_use]
    pub fn with_merge(self, merge: Merge) -> Self {
        Self { merge, ..self }
    }

    /// The same field with a name for each component, such as `XX`, `YY` and `XY`. One may be empty.
    pub fn with_component_names(self, names: Vec<String>) -> Result<Self> {
        if names.len() != self.components {
            return Err(Error::invalid(format!(
                "the field {} has {} components, and {} names for them",
                quoted_name(&self.name),
                self.components,
                names.len()
            )));
        }
        let is_named = names.iter().any(|name| !name.is_empty());
        Ok(Self { component_names: is_named.then(|| names.into()), ..self })
    }

    /// The name of each component, if they have names.
    pub fn component_names(&self) -> Option<&[String]> {
        self.component_names.as_deref().filter(|names| names.len() == self.components)
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The dimension of its cells.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// How many numbers a tuple has.
    pub fn components(&self) -> usize {
        self.components
    }

    /// How its values behave.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// What it means, if that is known.
    pub fn role(&self) -> Option<Role> {
        self.role
    }

    /// The number of tuples.
    pub fn len(&self) -> usize {
        self.values.len() / self.components
    }

    /// Whether there is no tuple.
    pub fn is_empty(&self) -> bool {
        self.values.is_empty()
    }

    /// The numbers, in their own type, in the order of the cells or corners.
    pub fn values(&self) -> &Values {
        &self.values
    }

    /// The numbers, if their type is `T`.
    pub fn as_slice<T: Number>(&self) -> Option<&[T]> {
        T::within(&self.values)
    }

    /// The numbers as `f64`, borrowed if that is their type.
    pub fn to_f64(&self) -> Result<Cow<'_, [f64]>> {
        self.values.reals()
    }

    /// The numbers, with no copy unless a clone shares them.
    pub fn into_values(self) -> Values {
        Arc::unwrap_or_clone(self.values)
    }

    /// The tuple of a cell, if it has one and the type is `T`.
    pub fn get<T: Number>(&self, cell: usize) -> Option<&[T]> {
        Some(&self.as_slice()?[self.tuple_of(cell)? * self.components..][..self.components])
    }

    /// The cell of each tuple, unless all cells have one, or the tuples are at corners.
    pub fn cells(&self) -> Option<impl ExactSizeIterator<Item = usize> + '_> {
        let Support::Cells(cells) = &self.support else { return None };
        Some(cells.iter().map(|&cell| cell as usize))
    }

    /// The cell and the vertex of each tuple, if the tuples are at corners.
    pub fn corners(&self) -> Option<impl ExactSizeIterator<Item = [usize; 2]> + '_> {
        let Support::Corners(corners) = &self.support else { return None };
        Some(corners.iter().map(|corner| corner.map(|number| number as usize)))
    }

    /// The position of a cell's tuple among all, if it has one.
    #[inline]
    pub fn tuple_of(&self, cell: usize) -> Option<usize> {
        match &self.support {
            Support::All => (cell < self.len()).then_some(cell),
            Support::Cells(cells) => cells.binary_search(&cell.try_into().ok()?).ok(),
            Support::Corners(_) => None,
        }
    }

    /// The position of a corner's tuple among all, if it has one.
    #[inline]
    pub fn tuple_at(&self, cell: usize, vertex: usize) -> Option<usize> {
        let Support::Corners(corners) = &self.support else { return None };
        corners.binary_search(&[cell.try_into().ok()?, vertex.try_into().ok()?]).ok()
    }

    /// The least and the greatest number of any component, unless all are NaN. Linear.
    pub fn range(&self) -> Option<[f64; 2]> {
        self.values.range()
    }

    pub(crate) fn site(&self) -> Site {
        match (self.layer, &self.support, self.dimension) {
            (Layer::Whole, ..) => Site::Whole,
            (_, Support::Corners(_), p) => Site::Corners(p),
            (Layer::Cells, _, 0) => Site::Points,
            (_, _, p) => Site::Elements(p),
        }
    }

    /// Whether it is data on cells, as against a part of their geometry or data of the whole.
    pub(crate) fn is_shown(&self) -> bool {
        matches!(self.layer, Layer::Cells | Layer::VertexElements)
    }

    /// What a warning calls it.
    pub(crate) fn description(&self) -> String {
        match self.layer {
            Layer::Cells | Layer::VertexElements | Layer::Whole => quoted_name(&self.name),
            _ => CURVED_NODES.into(),
        }
    }

    /// What a warning calls the names of its components, if they have any.
    pub(crate) fn description_of_names(&self) -> Option<String> {
        self.component_names()
            .map(|_| format!("the names of the components of {}", self.description()))
    }

    /// The same field with other numbers, on other cells of its dimension.
    pub(crate) fn with_values(&self, values: Values, support: Support) -> Self {
        Self { values: Arc::new(values), support, ..self.clone() }
    }

    /// These tuples, as for [`Values::pick`].
    pub(crate) fn pick(&self, tuples: &[u32], support: Support) -> Result<Self> {
        Ok(self.with_values(self.values.pick(self.components, tuples)?, support))
    }

    /// Fails unless there is a tuple for each of `count` `items`.
    pub(crate) fn check_length(&self, count: usize, items: &str) -> Result<()> {
        if self.len() == count {
            return Ok(());
        }
        let tuples = if self.components == 1 { "values" } else { "tuples" };
        Err(Error::invalid(format!(
            "the field {} has {} {tuples} for {count} {items}",
            quoted_name(&self.name),
            self.len()
        )))
    }

    /// Fails unless it fits a complex with `count(p)` cells of each dimension p.
    pub(crate) fn check(&self, count: &dyn Fn(usize) -> usize) -> Result<()> {
        let check_cell = |p: usize, cell: Option<u32>| match cell {
            Some(cell) if cell as usize >= count(p) => Err(Error::invalid(format!(
                "the field {} has a value on cell {cell} of dimension {p}, but there are only {}",
                quoted_name(&self.name),
                count(p)
            ))),
            _ => Ok(()),
        };
        let p = self.dimension;
        match &self.support {
            _ if self.layer == Layer::Whole => Ok(()),
            Support::All if p == 0 => self.check_length(count(0), "vertices"),
            Support::All => self.check_length(count(p), &format!("cells of dimension {p}")),
            Support::Cells(cells) => check_cell(p, cells.last().copied()),
            Support::Corners(corners) => {
                check_cell(p, corners.last().map(|corner| corner[0]))?;
                check_cell(0, corners.iter().map(|corner| corner[1]).max())
            }
        }
    }

    /// Fails unless it fits `complex`.
    pub(crate) fn check_on<B: Backend>(&self, complex: &Complex<B>) -> Result<()> {
        self.check(&|p| complex.count(p))
    }
}

fn narrow(p: usize, cell: usize) -> Result<u32> {
    check_count(p, cell.saturating_add(1)).map(|()| cell as u32)
}

/// A name as a message shows it: in backticks, and without control characters.
pub(crate) fn quoted_name(name: &str) -> String {
    format!("`{}`", name.replace(char::is_control, "\u{fffd}"))
}
