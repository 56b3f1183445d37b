//! The arrays on the points and cells of a VTK file, as fields and labels.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::piece::Piece;
use crate::Result;
use crate::field::{Field, Role, Support, Values};
use crate::io::Contents;
use crate::io::listed_fields::ListedFields;
use crate::io::mesh::elements::Elements;
use crate::io::mesh::legend::Legend;
use crate::io::mesh::traits::Traits;
use crate::io::tags::Tags;
use crate::primitives::TryCollect;

/// What an array runs along.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Along {
    Points,
    Cells,
}

impl Along {
    pub fn items(self) -> &'static str {
        if self == Self::Points { "points" } else { "cells" }
    }
}

/// The role that an array has by its type alone: VTK takes three or four bytes for a colour.
pub(super) fn implied_role(field: &Field) -> Option<Role> {
    let is_colour = matches!(field.values(), Values::U8(_)) && matches!(field.components(), 3 | 4);
    is_colour.then_some(Role::Colour)
}

/// Whether an array on cells is read as labels of regions, unless the legend says otherwise.
pub(super) fn looks_like_labels(field: &Field) -> bool {
    field.values().is_integer() && field.components() == 1
}

/// The first `count` bits of `bytes`, from the highest of each down.
pub(super) fn unpack_bits(bytes: &[u8], count: usize) -> Result<Values> {
    let bits = bytes.iter().flat_map(|byte| (0..8).rev().map(move |bit| byte >> bit & 1));
    bits.take(count).try_vec().map(Values::U8)
}

/// The arrays of the pieces so far.
#[derive(Default)]
pub(super) struct Attributes {
    pub legend: Legend,
    pub fields: ListedFields,
    tags: Vec<Tags>,
    warnings: Vec<String>,
    /// The place in `fields` of each array of the earlier pieces, and the latest piece that had it.
    known: FxHashMap<(Along, String), Vec<(usize, usize)>>,
    /// Whether the arrays of several pieces are to be joined.
    pub has_pieces: bool,
    /// The number of the piece that is being read.
    pub piece: usize,
}

impl Attributes {
    /// Takes an array of the whole data set, whose name is `key` as the legend spells it.
    pub fn add_to_whole(&mut self, key: &str, field: Field) {
        let values = field.values();
        if key.contains('=') && values.is_integer() && values.len() == 2 {
            self.legend.add(key, values.whole(0) as i64, values.whole(1) as i64);
        } else {
            self.fields.on_whole(field);
        }
    }

    /// Takes an array with a tuple for each point or cell of `piece`. If it has a `key`, it may be labels with that name.
    pub fn add(
        &mut self,
        piece: &Piece,
        along: Along,
        key: Option<&str>,
        mut field: Field,
    ) -> Result<()> {
        let traits = self.legend.traits(field.name(), along == Along::Cells);
        if let (Along::Cells, None, Some(key)) = (along, traits, key)
            && looks_like_labels(&field)
        {
            self.tags.push(piece.tags(key, field.values())?);
            field.description_of_names().into_iter().for_each(|lost| self.fields.placed.lose(lost));
            return Ok(());
        }
        if let Some(role) = field.role().or(implied_role(&field)) {
            field = field.with_role(role);
        }
        if let Some(traits) = traits {
            field = traits.applied(field);
        }
        field = match (along, traits) {
            (Along::Points, _) if self.has_pieces => field.shifted(piece.first_point(), 0)?,
            (Along::Points, _) => field,
            (Along::Cells, None) => on_elements(field, piece, self.has_pieces)?,
            (Along::Cells, Some(traits)) => {
                let field = on_elements(field, piece, self.has_pieces)?;
                let field = traits.restricted(field, piece.elements())?;
                at_corners(field, piece, traits)?
            }
        };

        self.join(along, field)
    }

    /// Takes an array on the cells of `piece` that has a tuple for each of their corners, as some
    /// exporters write it, and gives the part that VTK reads. Any other array is given back.
    pub fn take_corners(&mut self, piece: &Piece, field: Field) -> Result<Field> {
        if field.len() <= piece.cells() || !piece.is_regular() {
            return Ok(field);
        }
        let elements = piece.element_ranges().flatten();
        let corners = elements.flat_map(|element| {
            piece.corners(element).into_iter().map(move |vertex| [element as u32, vertex])
        });
        let corners = corners.try_vec()?;
        if corners.len() != field.len() {
            return Ok(field);
        }
        let whole = field.clone().named(format!("{} at corners", field.name()));
        if self.piece == 0 {
            self.warnings.push(format!(
                "the cell array {} has a tuple for each corner; it keeps its first {}, as in VTK, and {} has them all",
                field.description(), piece.cells(), whole.description()
            ));
        }
        self.join(Along::Cells, whole.sorted_by(corners, "corners", Support::Corners)?)?;
        field.pick(&(0..piece.cells() as u32).try_vec()?, Support::All)
    }

    /// Adds a field to the one that it continues, or else as a new one.
    fn join(&mut self, along: Along, field: Field) -> Result<()> {
        let list = match along {
            Along::Points => &mut self.fields.nodes,
            Along::Cells => &mut self.fields.elements,
        };
        let namesakes = self.known.entry((along, field.name.clone())).or_default();
        let is_earlier_part = |&&mut (at, latest): &&mut (usize, usize)| {
            let alike = list[at].corners().is_some() == field.corners().is_some();
            latest < self.piece && alike && list[at].can_join(&field)
        };
        match namesakes.iter_mut().take(MOST_NAMESAKES).find(is_earlier_part) {
            Some((at, latest)) => {
                *latest = self.piece;
                list[*at].append(&field)?;
            }
            None => {
                namesakes.push((list.len(), self.piece));
                list.push(field);
            }
        }
        Ok(())
    }

    /// The contents of the file.
    pub fn finish(self, mut elements: Elements, coordinates: Vec<f64>) -> Result<Contents> {
        let curved = std::mem::take(&mut elements.fields.curved);
        elements.fields = ListedFields { curved, ..self.fields };
        let mut contents = elements.finish(3, coordinates, self.legend.apply(self.tags))?;
        contents.warnings.extend(self.warnings);
        Ok(contents)
    }
}

/// How many arrays of one name are joined across pieces. This bounds the search.
const MOST_NAMESAKES: usize = 16;

/// A field on the cells of `piece`, on the elements that those became. With `listed`, it lists them.
fn on_elements(field: Field, piece: &Piece, listed: bool) -> Result<Field> {
    if piece.is_regular() && !listed {
        return Ok(field);
    }
    let cells = piece.element_ranges().zip(0..).flat_map(|(own, cell)| own.map(move |_| cell));
    let elements = piece.element_ranges().flatten().map(|element| element as u32).try_vec()?;
    field.pick(&cells.try_vec()?, Support::Cells(Arc::new(elements)))
}

/// A field on elements as one at their corners, if its `traits` say that it holds a tuple for each.
fn at_corners(field: Field, piece: &Piece, traits: Traits) -> Result<Field> {
    let components = traits.corner_components();
    let Some(components) = components.filter(|&own| field.components.is_multiple_of(own)) else {
        return Ok(field);
    };
    let room = field.components / components;
    let is_missing =
        |tuple: usize| (0..components).all(|j| field.values.real(tuple * components + j).is_nan());
    let corners = (0..field.len()).flat_map(|k| {
        let element = field.support.cell(k);
        let own = piece.corners(element).into_iter().take(room).zip(k * room..);
        own.filter(|corner| !is_missing(corner.1))
            .map(move |(vertex, tuple)| ([element as u32, vertex], tuple as u32))
    });
    let (corners, tuples): (Vec<_>, Vec<_>) = corners.unzip();
    let picked = Field { components, ..field.clone() }.pick(&tuples, Support::All)?;
    picked.sorted_by(corners, "corners", Support::Corners)
}
