//! The page of a persistence diagram, in which a point can be chosen to see its cycle.

use serde_json::json;

use super::builder::Page;
use super::layer::{CellValues, Layer};
use crate::files::FoundPersistence;
use crate::io::diagram::{Panels, draw};
use crate::report::words::cells;
use crate::{Backend, Result};

/// The most points of one dimension that can be chosen, and the most vertices that are named for one.
const CHOICES: usize = 50;
const NAMED_VERTICES: usize = 40;

impl<B: Backend> FoundPersistence<B> {
    /// The page that `topoblas view --persistence` writes: the diagram, and the cycles of the 50
    /// longest bars of each dimension. They are drawn on the mesh or among the points; of an image
    /// the cycles alone are drawn, and of a graph without points their vertices are named.
    pub fn page(&self) -> Result<Page<B>> {
        let persistence = &self.persistence;
        // Loops are what people look for, so they come first.
        let dimensions = (1..=persistence.max_dimension()).chain([0]);
        let pairs = Vec::from_iter(dimensions.flat_map(|p| persistence.longest([p], CHOICES)));
        let cycles = persistence.cycles(&pairs)?;
        let mut page = match &self.model {
            Some(model) => Page::of_model(model)?,
            None => Page::new(&cycles.complex)?.without_findings(),
        };
        for line in self.lines().into_iter().filter(|line| !line.label.is_empty()) {
            page = page.row(line.label, line.text);
        }
        let mut layers = Vec::new();
        let mut choices = Vec::new();
        for (k, (size, mut vertices)) in self.cycle_vertices(&cycles)?.into_iter().enumerate() {
            let name = format!("{}. {}", k + 1, pairs[k]);
            if vertices.len() > NAMED_VERTICES {
                vertices.truncate(NAMED_VERTICES);
                vertices.push("…".into());
            }
            let size = cells(size, pairs[k].dimension);
            let text = match cycles.complex.points() {
                Some(_) => format!("{}; {size}", pairs[k]),
                None => format!("{}; {size}: {}", pairs[k], vertices.join(", ")),
            };
            choices.push(json!({ "layer": name, "text": text }));
            layers.push(Layer::new(
                "Cycles",
                name,
                false,
                vec![CellValues::of_chain(&cycles.chains[k])],
            ));
        }
        let intervals =
            Vec::from_iter(pairs.iter().map(|pair| (pair.dimension, (pair.birth, pair.death))));
        let picture = draw(&persistence.diagram(), Panels::Choices(&intervals));
        Ok(page.with_diagram(json!({ "picture": picture, "choices": choices }), layers))
    }
}
