//! Cells that the page can mark, or colour by class.

use crate::complex::{CellSet, Coefficient};
use crate::{Backend, Chain};

/// The most classes that a legend names.
pub(super) const NAMED_CLASSES: usize = 200;

/// Cells of one dimension, ascending, with a value each or with none.
#[derive(Clone, Debug, Default)]
pub(super) struct CellValues {
    pub dimension: usize,
    pub cells: Vec<usize>,
    pub values: Vec<f64>,
}

impl CellValues {
    pub fn of_cells(dimension: usize, cells: Vec<usize>) -> Self {
        Self { dimension, cells, values: Vec::new() }
    }

    pub fn of_set(set: &CellSet) -> Vec<Self> {
        let parts = (0..set.counts().len()).map(|p| Self::of_cells(p, set.cells(p).to_vec()));
        parts.filter(|part| !part.cells.is_empty()).collect()
    }

    pub fn of_chain<R: Coefficient, B: Backend>(chain: &Chain<R, B>) -> Self {
        fn real(value: impl crate::Element) -> f64 {
            value.as_f64()
        }
        let (cells, values) = chain.iter().map(|(cell, value)| (cell, real(value.hold()))).unzip();
        Self { dimension: chain.dimension(), cells, values }
    }

    /// From cells with values, in any order. A cell keeps the first of its values.
    pub fn of_terms(dimension: usize, mut terms: Vec<(usize, f64)>) -> Self {
        terms.sort_by_key(|term| term.0);
        terms.dedup_by_key(|term| term.0);
        let (cells, values) = terms.into_iter().unzip();
        Self { dimension, cells, values }
    }

    /// Each cell and its value, which is 1 if there are none.
    pub fn terms(&self) -> impl Iterator<Item = (usize, f64)> {
        self.cells.iter().copied().zip(self.values.iter().copied().chain(std::iter::repeat(1.0)))
    }
}

/// Cells to mark.
#[derive(Clone, Debug)]
pub(super) struct Layer {
    /// The heading that it is listed under.
    pub group: String,
    pub name: String,
    /// Whether it shows when the page opens.
    pub on: bool,
    /// The ends of its scale of colours, if it has one.
    pub range: Option<[f64; 2]>,
    pub parts: Vec<CellValues>,
}

impl Layer {
    pub fn new(group: &str, name: impl Into<String>, on: bool, parts: Vec<CellValues>) -> Self {
        Self { group: group.into(), name: name.into(), on, range: None, parts }
    }

    /// With a scale of colours, unless the values are all alike or all ±1.
    pub fn scaled(self) -> Self {
        let values = || {
            self.parts
                .iter()
                .flat_map(|part| &part.values)
                .copied()
                .filter(|value| value.is_finite())
        };
        let range =
            [values().fold(f64::INFINITY, f64::min), values().fold(f64::NEG_INFINITY, f64::max)];
        let varied = range[0] < range[1] && values().any(|value| value.abs() != 1.0);
        Self { range: varied.then_some(range), ..self }
    }
}

/// How values become colours.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Scale {
    /// A value is the number of a class.
    Classes,
    /// A value lies between these ends.
    Range([f64; 2]),
    /// A value is a colour 0xRRGGBB.
    Colours,
}

/// A way to colour the complex by values on its cells.
#[derive(Clone, Debug)]
pub(super) struct Colouring {
    pub name: String,
    /// The names of the first classes, of `count`.
    pub classes: Vec<String>,
    pub count: usize,
    pub scale: Scale,
    /// That of a field, whose cells show their own values even where they lie in others.
    pub dimension: Option<usize>,
    pub parts: Vec<CellValues>,
}

impl Colouring {
    pub fn of_classes(name: String, classes: Vec<(String, Vec<CellValues>)>) -> Self {
        let mut terms: Vec<Vec<(usize, f64)>> = Vec::new();
        for (class, (_, parts)) in classes.iter().enumerate() {
            for part in parts {
                terms.resize(terms.len().max(part.dimension + 1), Vec::new());
                terms[part.dimension].extend(part.cells.iter().map(|&cell| (cell, class as f64)));
            }
        }
        Self {
            name,
            scale: Scale::Classes,
            dimension: None,
            count: classes.len(),
            classes: classes.into_iter().take(NAMED_CLASSES).map(|(name, _)| name).collect(),
            parts: terms
                .into_iter()
                .enumerate()
                .map(|(p, terms)| CellValues::of_terms(p, terms))
                .collect(),
        }
    }
}
