//! The Hodge decomposition of the values in some files.

use std::path::Path;

use serde_json::{Map, Value, json};

use super::forms::{self, Form, convergence_to_json, describe};
use super::load::build;
use super::outcome::Remarks;
use super::request::Files;
use crate::calculus::{HodgeParts, SolveOptions};
use crate::field::{Field, Kind, quoted_name};
use crate::io::{Model, WriteOptions, Written};
use crate::report::json::set;
use crate::report::words::{figure, grouped};
use crate::report::{Line, Report};
use crate::{Backend, Error, GraphBlas, HodgeStar, Result, Stage};

/// How many of the highest vertices a report lists.
const RANKED: usize = 10;

/// What [`Files::hodge`] is to split, and how.
#[derive(Clone, Debug, Default)]
#[must_use]
#[non_exhaustive]
pub struct HodgeQuery {
    field: Option<String>,
    star: HodgeStar,
    solve: SolveOptions,
    averages_repeats: bool,
}

impl HodgeQuery {
    /// The values of a graph or the only field of a mesh, with the combinatorial star.
    pub fn new() -> Self {
        Self::default()
    }

    /// The field to split, as `NAME` or `NAME@DIMENSION`.
    pub fn field(self, name: impl Into<String>) -> Self {
        Self { field: Some(name.into()), ..self }
    }

    /// The inner product.
    pub fn star(self, star: HodgeStar) -> Self {
        Self { star, ..self }
    }

    /// When the solver stops.
    pub fn solve(self, solve: SolveOptions) -> Self {
        Self { solve, ..self }
    }

    /// Gives an edge that a graph lists several times the mean of its flows, and not their sum.
    pub fn average_repeats(self, averages_repeats: bool) -> Self {
        Self { averages_repeats, ..self }
    }
}

/// What [`Files::hodge`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FoundHodge<B: Backend = GraphBlas> {
    /// The complex, with its labels and fields.
    pub model: Model<B>,
    /// The counts of its cells.
    pub report: Report,
    /// The field that was split.
    pub field: Field,
    /// Its parts.
    pub parts: HodgeParts,
}

impl<B: Backend> Files<B> {
    /// Splits a field, as [`Calculus::hodge`](crate::calculus::Calculus::hodge) does. In a graph, the
    /// value of the line `u v` is the flow from u to v.
    pub fn hodge(&self, query: &HodgeQuery) -> Result<FoundHodge<B>> {
        let mut remarks = self.remarks();
        let (model, name) = self.flows(query, &mut remarks)?;
        let field = match name {
            Some(name) => model.field(&name)?,
            None => only_form(&model)?,
        };
        let complex = model.complex();
        let p = field.dimension();
        if field.components() != 1 || field.corners().is_some() || field.len() != complex.count(p) {
            return Err(Error::invalid(format!(
                "the field {} must have one number on each of the {} cells of dimension {p}, but has {} × {}",
                quoted_name(field.name()),
                complex.count(p),
                field.len(),
                field.components()
            )));
        }
        Stage::Solve.enter();
        let parts = complex.calculus(query.star).hodge(p, &field.to_f64()?, &query.solve)?;
        let report = remarks.in_report(Report::of_counts(complex.counts()));
        Ok(FoundHodge { model, report, field, parts })
    }

    /// The model, in which an edge of a graph has the net flow of all its lines, and the name of the field.
    fn flows(
        &self,
        query: &HodgeQuery,
        remarks: &mut Remarks,
    ) -> Result<(Model<B>, Option<String>)> {
        let mut name = query.field.clone();
        if self.paths.iter().any(|path| self.is_image(path)) {
            return Ok((self.model(remarks)?, name));
        }
        let mut parts = self.models.clone();
        for path in &self.paths {
            let mut contents = self.contents(path)?;
            let net =
                contents.net_flows(name.as_deref(), query.averages_repeats, self.is_directed())?;
            if let Some((own, repeats)) = net {
                name = Some(own);
                if repeats > 0 {
                    let (rule, other) = match query.averages_repeats {
                        true => ("mean", "without --mean it is the sum"),
                        false => ("sum", "--mean takes the mean"),
                    };
                    let count = grouped(repeats);
                    remarks.warn_about(path, format!(
                        "some lines repeat an edge ({count}); its flow is their {rule}, in which a line \
                         in the other direction is negative; {other}"
                    ));
                }
            }
            parts.push(build(path, contents, remarks)?);
        }
        let model = Model::side_by_side(&parts)?;
        drop(parts);
        Ok((self.refine(model, remarks)?, name))
    }
}

/// The only cochain of a model, or else its only field of single numbers.
fn only_form<B: Backend>(model: &Model<B>) -> Result<Field> {
    let single = || {
        model.fields().iter().filter(|field| field.components() == 1 && field.kind() != Kind::Label)
    };
    let cochains: Vec<&Field> = single().filter(|field| field.kind() == Kind::Cochain).collect();
    let fields = if cochains.is_empty() { single().collect() } else { cochains };
    match fields[..] {
        [only] => Ok(only.clone()),
        [] => Err(Error::invalid("there is no field of single numbers to split")),
        _ => {
            let name = |field: &&Field| match fields
                .iter()
                .filter(|other| other.name() == field.name())
                .count()
            {
                1 => field.description(),
                _ => quoted_name(&format!("{}@{}", field.name(), field.dimension())),
            };
            let names: Vec<String> = fields.iter().map(name).collect();
            Err(Error::invalid(format!(
                "there are the fields {}; choose one with --field",
                names.join(", ")
            )))
        }
    }
}

impl<B: Backend> FoundHodge<B> {
    /// The label and the potential of the `count` highest vertices, if the field is on edges. Flow runs
    /// from low to high.
    pub fn ranking(&self, count: usize) -> Vec<(String, f64)> {
        let potential =
            if self.field.dimension() == 1 { &self.parts.gradient.potential[..] } else { &[] };
        let mut highest: Vec<usize> = (0..potential.len()).collect();
        let order = |a: &usize, b: &usize| potential[*b].total_cmp(&potential[*a]).then(a.cmp(b));
        if count < highest.len() {
            highest.select_nth_unstable_by(count, order);
            highest.truncate(count);
        }
        highest.sort_unstable_by(order);
        highest
            .into_iter()
            .map(|vertex| (self.model.vertex_label(vertex), potential[vertex]))
            .collect()
    }

    /// The keys of the report, and `field`, `energy`, `solver` and `ranking`.
    pub fn to_json(&self) -> Map<String, Value> {
        let HodgeParts { gradient, curl, harmonic_energy, .. } = &self.parts;
        let mut object = self.report.to_json();
        set(
            &mut object,
            "field",
            json!({"name": self.field.name(), "dimension": self.field.dimension()}),
        );
        let energy =
            json!({"gradient": gradient.energy, "curl": curl.energy, "harmonic": harmonic_energy});
        set(&mut object, "energy", energy);
        let [gradient, curl] = [gradient, curl].map(|part| convergence_to_json(part.convergence));
        set(&mut object, "solver", json!({"gradient": gradient, "curl": curl}));
        let ranked = |(vertex, potential)| json!({"vertex": vertex, "potential": potential});
        set(
            &mut object,
            "ranking",
            self.ranking(RANKED).into_iter().map(ranked).collect::<Vec<_>>(),
        );
        object
    }

    /// Writes the fields `gradient`, `curl`, `harmonic`, `potential` and `curl_potential` with the
    /// complex. A `.csv` has a row for each cell that has any, named by its vertices.
    pub fn write(&self, output: impl AsRef<Path>, options: &WriteOptions) -> Result<Written> {
        forms::write(output.as_ref(), &self.model, &self.forms(&self.field.to_f64()?), options)
    }

    /// The fields that [`write`](Self::write) adds to the complex.
    pub fn fields(&self) -> Result<Vec<Field>> {
        forms::as_fields(&self.forms(&self.field.to_f64()?))
    }

    fn forms<'a>(&'a self, given: &'a [f64]) -> [Form<'a>; 6] {
        let HodgeParts { gradient, curl, harmonic, .. } = &self.parts;
        let p = self.field.dimension();
        [
            ("potential", p.saturating_sub(1), &gradient.potential[..]),
            ("value", p, given),
            ("gradient", p, &gradient.values),
            ("curl", p, &curl.values),
            ("harmonic", p, harmonic),
            ("curl_potential", p + 1, &curl.potential),
        ]
    }

    /// The share of each part and the top of the ranking, for a person.
    pub fn lines(&self) -> Vec<Line> {
        let HodgeParts { gradient, curl, harmonic_energy, .. } = &self.parts;
        let total = (gradient.energy + curl.energy + harmonic_energy).max(f64::MIN_POSITIVE);
        let share =
            |energy: f64| format!("{:5.1}%  energy {}", 100.0 * energy / total, figure(energy));
        let mut lines = Vec::new();
        for (label, part) in [("Gradient", gradient), ("Curl", curl)] {
            lines.push(Line::new(
                label,
                format!("{} ({})", share(part.energy), describe(part.convergence)),
            ));
        }
        lines.push(Line::new("Harmonic", share(*harmonic_energy)));
        if self.report.cells.len() == 2 && self.field.dimension() == 1 {
            let hint = "a graph has no faces, and so no curl; --cliques 2 fills in its triangles";
            lines.push(Line::new("", hint));
        }
        for (k, (vertex, potential)) in self.ranking(RANKED).into_iter().enumerate() {
            let vertex = vertex.replace(char::is_control, "\u{fffd}");
            let label = if k == 0 { "Highest" } else { "" };
            lines.push(Line::new(label, format!("{vertex}: {}", figure(potential))));
        }
        lines
    }
}
