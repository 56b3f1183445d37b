//! The report on a complex, which `info`, `convert`, `arrange` and `csg` share.

use topoblas::{Backend, Complex, Result};

use crate::run::{Run, Stage, cells, grouped};

/// The counts and answers of a report, however they were found. `None` is a question with no answer.
pub struct Summary {
    /// The number of cells of each dimension, from 0.
    pub cells: Vec<usize>,
    pub valid: bool,
    pub components: usize,
    pub boundary_facets: usize,
    pub nonmanifold_facets: usize,
    pub manifold: Option<bool>,
    pub orientable: Option<bool>,
}

/// Cells that show why an answer is "no", in words; empty where there are none to give.
#[derive(Default)]
pub struct Evidence {
    pub invalid: String,
    pub boundary: String,
    pub nonmanifold: String,
    pub nonorientable: String,
}

/// Checks a complex, in the stage `check`, and adds its report. An invalid one fails the run.
pub fn check<B: Backend>(complex: &Complex<B>, run: &mut Run) -> Result<Summary> {
    run.enter(Stage::Check);
    let facets = complex.facets()?;
    let summary = Summary {
        cells: complex.counts(),
        valid: complex.is_valid()?,
        components: complex.components()?.count,
        boundary_facets: facets.boundary.len(),
        nonmanifold_facets: facets.nonmanifold.len(),
        manifold: None,
        orientable: None,
    };
    summary.add_to(run, &Evidence::default());
    Ok(summary)
}

impl Summary {
    /// Adds the JSON keys and the lines for a person.
    pub fn add_to(&self, run: &mut Run, evidence: &Evidence) {
        let dimension = self.cells.len().saturating_sub(1);
        let euler = self.cells.iter().rev().fold(0, |above, &count| count as i64 - above);
        run.key("dimension", dimension);
        run.key("cells", self.cells.clone());
        run.key("euler", euler);
        run.key("valid", self.valid);
        run.key("components", self.components);
        run.key("boundary_facets", self.boundary_facets);
        run.key("nonmanifold_facets", self.nonmanifold_facets);
        run.key("manifold", self.manifold);
        run.key("orientable", self.orientable);

        let with = |answer: &str, why: &str| {
            if why.is_empty() { answer.to_owned() } else { format!("{answer}: {why}") }
        };
        let answer = |answer, why: &str| match answer {
            Some(true) => "yes".to_owned(),
            Some(false) => with("no", why),
            None => with("no answer", why),
        };
        let counts: Vec<String> =
            self.cells.iter().enumerate().map(|(p, &count)| cells(count, p)).collect();
        run.line("Dimension", dimension);
        run.line("Cells", counts.join(", "));
        run.line("Euler", euler);
        run.line("Valid", answer(Some(self.valid), &evidence.invalid));
        run.line("Components", grouped(self.components));
        if dimension > 0 {
            let open = with(&cells(self.boundary_facets, dimension - 1), &evidence.boundary);
            run.line(
                "Boundary",
                if self.boundary_facets == 0 { "none, it is closed" } else { &open },
            );
            if self.nonmanifold_facets > 0 {
                run.line(
                    "Branching",
                    format!("at {}", cells(self.nonmanifold_facets, dimension - 1)),
                );
            }
        }
        run.line("Manifold", answer(self.manifold, &evidence.nonmanifold));
        run.line("Orientable", answer(self.orientable, &evidence.nonorientable));
        if !self.valid {
            run.fail(with("the complex is not valid", &evidence.invalid));
        }
    }
}
