//! The report of a page, and the layers that show where its answers come from.

use super::layer::{Layer, NAMED_CLASSES, Paint, Part, size};
use super::{Page, counted, grouped};
use crate::complex::{Facets, Orientation};
use crate::homology::HomologyOptions;
use crate::{Backend, Error, Result};

/// The most generators of one dimension that become layers.
const GENERATORS: usize = 1000;
/// More loops than this would hide each other, so they start switched off.
const LOOPS_AT_FIRST: usize = 16;

fn answer(answer: Option<bool>) -> &'static str {
    answer.map_or("no answer", |yes| if yes { "yes" } else { "no" })
}

impl<B: Backend> Page<B> {
    fn say(&mut self, label: &str, text: impl ToString) {
        self.report.push([label.into(), text.to_string()]);
    }

    fn mark(&mut self, name: &str, on: bool, parts: Vec<Part>) {
        if parts.iter().any(|part| !part.cells.is_empty()) {
            self.layers.push(Layer::new("Findings", name, on, parts));
        }
    }

    pub(super) fn add_checks(&mut self, facets: Facets) -> Result<()> {
        let complex = self.complex.clone();
        let top = complex.dimension();
        let cells: Vec<_> = (0..=top).map(|p| counted(complex.count(p), p)).collect();
        self.say("Dimension", top);
        self.say("Cells", cells.join(", "));
        self.say("Euler", complex.euler());

        let invalid = Vec::from_iter(complex.invalid_cells()?.iter());
        let part = |run: &[(usize, usize)]| {
            Part::of_cells(run[0].0, run.iter().map(|cell| cell.1).collect())
        };
        let invalid: Vec<Part> = invalid.chunk_by(|a, b| a.0 == b.0).map(part).collect();
        self.valid = invalid.is_empty();
        self.say(
            "Valid",
            if self.valid { "yes".into() } else { format!("no, at {}", size(&invalid)) },
        );
        self.mark("Invalid cells", true, invalid);
        self.add_components()?;

        if top > 0 {
            let boundary = vec![Part::of_cells(top - 1, facets.boundary)];
            self.say(
                "Boundary",
                if boundary[0].cells.is_empty() {
                    "none, it is closed".into()
                } else {
                    size(&boundary)
                },
            );
            // The boundary of a solid is all that one sees of it.
            self.mark("Boundary", top < 3, boundary);
        }
        if !self.valid {
            return Ok(());
        }
        let found = complex.manifoldness()?;
        let defects = Part::of_set(&found.defects);
        self.say(
            "Manifold",
            if defects.is_empty() {
                answer(found.manifold).into()
            } else {
                format!("no, at {}", size(&defects))
            },
        );
        // A graph branches as a rule.
        self.mark("Non-manifold", top > 1, defects);
        let orientable = complex.is_orientable()?;
        self.say("Orientable", answer(orientable));
        if orientable == Some(false)
            && let Orientation::OneSided(mut ring) = complex.orient()?
        {
            ring.sort_unstable();
            ring.dedup();
            self.mark("One-sided ring", false, vec![Part::of_cells(top, ring)]);
        }
        Ok(())
    }

    fn add_components(&mut self) -> Result<()> {
        let components = self.complex.components()?;
        self.say("Components", grouped(components.count));
        if components.count < 2 || self.complex.points().is_none() {
            return Ok(());
        }
        // A cell is in the component of any of its facets. The page colours a cell that lies in
        // another by that one, so only those that lie in none are listed.
        let (mut labels, mut parts) = (components.labels, Vec::new());
        let levels = self.complex.facet_rows()?;
        for p in 0..levels.len() {
            let (mut covered, mut above) = (vec![false; labels.len()], Vec::new());
            if let Some(rows) = levels.get(p + 1) {
                rows.indices.iter().for_each(|&facet| covered[facet] = true);
                above.extend(
                    (0..rows.len())
                        .map(|cell| rows.row(cell).first().map_or(0, |&facet| labels[facet])),
                );
            }
            let free = (0..labels.len()).filter(|&cell| !covered[cell]);
            parts.push(Part::of_terms(p, free.map(|cell| (cell, labels[cell] as f64)).collect()));
            labels = above;
        }
        let classes =
            (0..components.count.min(NAMED_CLASSES)).map(|n| format!("Component {n}")).collect();
        self.paints.push(Paint {
            name: "Components".into(),
            classes,
            count: components.count,
            parts,
        });
        Ok(())
    }

    pub(super) fn add_homology(&mut self) -> Result<()> {
        match self.add_groups() {
            Err(error @ (Error::Cancelled | Error::GraphBlas(_))) => return Err(error),
            Err(reason) => self.say("Homology", format!("withheld: {reason}")),
            Ok(()) => {}
        }
        Ok(())
    }

    fn add_groups(&mut self) -> Result<()> {
        let complex = self.complex.clone();
        let basis = complex
            .points()
            .map(|_| complex.homology_basis(&HomologyOptions::new()))
            .transpose()?;
        let homology = basis
            .as_ref()
            .map_or_else(|| complex.homology(), |basis| Ok(basis.homology().clone()))?;
        for p in 0..=complex.dimension() {
            self.say(&format!("H{}", subscript(p)), homology.group(p));
        }
        let Some(basis) = basis else { return Ok(()) };
        // Loops are what people look for, so they come first.
        for p in (1..=complex.dimension()).chain([0]) {
            let group = format!("Generators of H{}", subscript(p));
            let generators = match basis.generators(p) {
                Err(Error::Cancelled) => return Err(Error::Cancelled),
                Err(reason) => {
                    self.notes.push(format!("{group} are left out: {reason}."));
                    continue;
                }
                Ok(generators) => generators,
            };
            if generators.len() > GENERATORS {
                let (listed, all) = (grouped(GENERATORS), grouped(generators.len()));
                self.notes.push(format!("{group}: the first {listed} of {all} are listed; `topoblas homology` writes all."));
            }
            for (n, generator) in generators.iter().take(GENERATORS).enumerate() {
                let kind = ["Piece", "Loop", "Shell"].get(p).unwrap_or(&"Cycle");
                let order = generator
                    .order
                    .as_ref()
                    .map_or(String::new(), |order| format!(", of order {order}"));
                let on = p == 1 && generators.len() <= LOOPS_AT_FIRST;
                self.layers.push(Layer::new(
                    &group,
                    format!("{kind} {n}{order}"),
                    on,
                    vec![Part::of_chain(&generator.cycle)],
                ));
            }
        }
        Ok(())
    }
}

fn subscript(number: usize) -> String {
    number
        .to_string()
        .bytes()
        .filter_map(|digit| char::from_u32(0x2080 + u32::from(digit - b'0')))
        .collect()
}
