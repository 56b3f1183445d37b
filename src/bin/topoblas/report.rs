//! The report on a complex, which `info`, `convert`, `arrange` and `csg` share.

use topoblas::complex::Orientation;
use topoblas::{Backend, CellSet, Complex, Result};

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
    check_labelled(complex, &|vertex| vertex.to_string(), run)
}

/// [`check`], with the user's own names for vertices.
pub fn check_labelled<B: Backend>(
    complex: &Complex<B>,
    labels: Labels<'_>,
    run: &mut Run,
) -> Result<Summary> {
    run.enter(Stage::Check);
    let top = complex.dimension();
    let (invalid, facets) = (complex.invalid_cells()?, complex.facets()?);
    let valid = invalid.is_empty();
    // A facet at which the complex branches settles both questions, with no search for pinches.
    let branches = !facets.nonmanifold.is_empty();
    let wants_defects = valid && !branches && !run.json;
    let manifoldness = wants_defects.then(|| complex.manifoldness()).transpose()?;
    let manifold = match &manifoldness {
        Some(found) => found.manifold,
        None if !valid => None,
        None if branches => Some(false),
        None => complex.is_manifold()?,
    };
    let summary = Summary {
        cells: complex.counts(),
        valid,
        components: complex.components()?.count,
        boundary_facets: facets.boundary.len(),
        nonmanifold_facets: facets.nonmanifold.len(),
        manifold,
        orientable: if valid && !branches { complex.is_orientable()? } else { None },
    };

    let name = |set: &CellSet| examples(complex, set, labels);
    let mut evidence = Evidence::default();
    if !valid {
        evidence.invalid = format!("the boundary does not close on {}", name(&invalid)?);
        run.key("invalid_cells", invalid.iter().map(|(p, cell)| vec![p, cell]).collect::<Vec<_>>());
    }
    if !run.json {
        if !facets.boundary.is_empty() {
            evidence.boundary = first_cells(complex, top - 1, &facets.boundary, labels)?;
        }
        if let Some(found) = manifoldness.filter(|found| !found.defects.is_empty()) {
            evidence.nonmanifold = format!("stray or pinched at {}", name(&found.defects)?);
        } else if valid && branches {
            let first = first_cells(complex, top - 1, &facets.nonmanifold, labels)?;
            evidence.nonmanifold = format!("it branches, as at {first}");
        } else if valid && summary.manifold.is_none() {
            evidence.nonmanifold = if top > 3 {
                "no defect found, but above dimension 3 that is no proof"
            } else {
                "a cell touches itself"
            }
            .into();
        }
        if summary.orientable == Some(false)
            && let Orientation::OneSided(ring) = complex.orient()?
        {
            evidence.nonorientable =
                format!("a ring of {} comes back reversed", name(&CellSet::new(top, ring))?);
        } else if valid && summary.orientable.is_none() {
            evidence.nonorientable = "the complex branches".into();
        }
    }
    summary.add_to(run, &evidence);
    Ok(summary)
}

/// What the user calls a vertex.
pub type Labels<'a> = &'a dyn Fn(usize) -> String;

/// How many cells of each dimension a set has, and the first few.
fn examples<B: Backend>(complex: &Complex<B>, set: &CellSet, labels: Labels<'_>) -> Result<String> {
    let dimensions = set.counts().into_iter().enumerate().filter(|&(_, count)| count > 0);
    let name = |(p, count)| {
        Ok(format!("{} ({})", cells(count, p), first_cells(complex, p, set.cells(p), labels)?))
    };
    Ok(dimensions.map(name).collect::<Result<Vec<_>>>()?.join(" and "))
}

/// The first few of some p-cells: vertices by their labels, others by their numbers and vertices.
fn first_cells<B: Backend>(
    complex: &Complex<B>,
    p: usize,
    cells: &[usize],
    labels: Labels<'_>,
) -> Result<String> {
    fn first(items: impl ExactSizeIterator<Item = String>, most: usize, separator: &str) -> String {
        let more = (items.len() > most).then(|| "…".to_owned());
        items.take(most).chain(more).collect::<Vec<_>>().join(separator)
    }
    let name = |&cell: &usize| match p {
        0 => Ok(labels(cell)),
        _ => Ok(format!(
            "#{cell} [{}]",
            first(complex.vertices(p, cell)?.into_iter().map(labels), 8, " ")
        )),
    };
    let names = cells.iter().take(3).map(name).collect::<Result<Vec<_>>>()?;
    Ok(first(names.into_iter(), 2, ", "))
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
