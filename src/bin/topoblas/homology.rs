//! `topoblas homology`, and the part of `info` that is about homology.

use std::path::PathBuf;

use serde_json::{Value, json};
use topoblas::complex::CellSet;
use topoblas::homology::{Generator, Homology, HomologyOptions, Order};
use topoblas::io::Model;
use topoblas::{Backend, Complex, Error, Result};

use crate::convert::Style;
use crate::load::Input;
use crate::run::{Run, Stage, cells, grouped};

/// How many generators of one dimension, and how many vertices of one, a person is shown unasked.
const SHOWN: usize = 10;

#[derive(clap::Args)]
pub struct Args {
    /// Write a labelled cycle for each generator: .vtk, .vtu or .json
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub style: Style,
    /// Print every generator, with the labels of its vertices
    #[arg(long)]
    pub generators: bool,
    /// Give generators only of this dimension; may be repeated
    #[arg(long, value_name = "P")]
    pub dimension: Vec<usize>,
    /// Take coefficients modulo a prime
    #[arg(long, value_name = "PRIME")]
    pub modulo: Option<u64>,
    /// Relative to the boundary
    #[arg(long)]
    pub relative: bool,
    /// Relative to the cells with this label, written as for --region; may be repeated
    #[arg(long, value_name = "LABEL", allow_negative_numbers = true)]
    pub relative_to: Vec<String>,
    /// Take the boundary matrices as they stand, even if cells have holes
    #[arg(long)]
    pub cellular: bool,
    #[command(flatten)]
    pub input: Input,
}

pub fn run<B: Backend>(args: &Args, run: &mut Run) -> Result<()> {
    args.output.iter().try_for_each(|output| args.style.check(&args.input, output).map(drop))?;
    let model = args.input.load::<B>(run)?;
    run.enter(Stage::Homology);
    let (complex, options) = (model.complex(), args.options(&model)?);
    run.key("dimension", complex.dimension());
    run.key("cells", complex.counts());
    if args.output.is_none() && !args.generators {
        return print_groups(&complex.homology_with(&options)?, run);
    }

    let basis = complex.homology_basis(&options)?;
    print_groups(basis.homology(), run)?;
    let mut generators = Vec::new();
    for p in (0..=complex.dimension())
        .filter(|p| args.dimension.is_empty() || args.dimension.contains(p))
    {
        generators.extend(basis.generators(p)?);
    }
    run.enter(Stage::Write);
    if run.json {
        let described = generators.iter().map(|generator| describe(&model, generator));
        run.key("generators", described.collect::<Result<Vec<_>>>()?);
    } else {
        list(&model, &generators, if args.generators { usize::MAX } else { SHOWN }, run)?;
    }
    args.output
        .iter()
        .try_for_each(|output| args.style.write(output, model.of_generators(&generators)?, run))
}

impl Args {
    fn options<B: Backend>(&self, model: &Model<B>) -> Result<HomologyOptions> {
        let (complex, mut subcomplex) = (model.complex(), CellSet::default());
        if self.relative && complex.dimension() > 0 {
            subcomplex = subcomplex.with(complex.dimension() - 1, complex.facets()?.boundary);
        }
        for label in &self.relative_to {
            let region = model.regions().cells(label)?;
            subcomplex = (0..=complex.dimension())
                .fold(subcomplex, |all, p| all.with(p, region.cells(p).iter().copied()));
        }
        let options = HomologyOptions::new().relative_to(subcomplex);
        let options = self.modulo.into_iter().fold(options, HomologyOptions::modulo);
        Ok(if self.cellular { options.cellular() } else { options })
    }
}

/// Adds homology to the report of `info`, or the reason why it is withheld.
pub fn report<B: Backend>(complex: &Complex<B>, run: &mut Run) -> Result<()> {
    run.enter(Stage::Homology);
    match complex.homology() {
        Ok(homology) => add_groups(&homology, run),
        Err(reason @ Error::Cell { .. }) => {
            withhold(&reason.to_string(), run);
            Ok(())
        }
        Err(error) => Err(error),
    }
}

/// Adds to a report that homology is withheld.
pub fn withhold(reason: &str, run: &mut Run) {
    ["betti", "betti_z2", "torsion"].into_iter().for_each(|key| run.key(key, Value::Null));
    run.key("homology_withheld", reason);
    run.line("Betti", format!("withheld: {reason}"));
}

/// Adds groups over the integers to a report.
pub fn add_groups(homology: &Homology, run: &mut Run) -> Result<()> {
    add_numbers(homology.betti(), run);
    let modulo_two = set_keys(homology, run)?;
    for (k, p) in
        (0..homology.betti().len()).filter(|&p| !homology.torsion(p).is_empty()).enumerate()
    {
        run.line(if k == 0 { "Torsion" } else { "" }, format!("H{p} = {}", homology.group(p)));
    }
    if let Some(betti) = modulo_two.filter(|betti| betti != homology.betti()) {
        run.line("Betti mod 2", in_a_row(&betti));
    }
    Ok(())
}

/// Adds the Betti numbers of a space without torsion to a report.
pub fn add_numbers(betti: &[usize], run: &mut Run) {
    run.key("betti", betti);
    run.key("betti_z2", betti);
    run.key("torsion", vec![json!([]); betti.len()]);
    run.line("Betti", in_a_row(betti));
}

/// No comma sets thousands apart here, since commas set the numbers apart.
fn in_a_row(numbers: &[usize]) -> String {
    numbers.iter().map(usize::to_string).collect::<Vec<_>>().join(", ")
}

/// Sets the JSON keys, and gives the Betti numbers modulo 2 if they are known.
fn set_keys(homology: &Homology, run: &mut Run) -> Result<Option<Vec<usize>>> {
    let modulo_two = matches!(homology.modulus(), None | Some(2))
        .then(|| homology.betti_modulo(2))
        .transpose()?;
    let torsion = |p| homology.torsion(p).iter().map(number).collect::<Value>();
    run.key("betti", homology.betti());
    run.key("betti_z2", modulo_two.clone());
    run.key("torsion", (0..homology.betti().len()).map(torsion).collect::<Value>());
    Ok(modulo_two)
}

/// Past 64 bits, a string of digits.
fn number(order: &Order) -> Value {
    order.to_u64().map_or_else(|| order.to_string().into(), Value::from)
}

/// Adds the groups, one to a line.
pub fn print_groups(homology: &Homology, run: &mut Run) -> Result<()> {
    (0..homology.betti().len()).for_each(|p| run.text(format!("H{p} = {}", homology.group(p))));
    set_keys(homology, run)?;
    run.key("modulus", homology.modulus());
    Ok(())
}

/// The user's labels of the vertices of a cycle, or else their numbers; those of a loop in its order.
fn vertices<B: Backend>(model: &Model<B>, generator: &Generator<B>) -> Result<Vec<String>> {
    let (complex, cycle) = (model.complex(), &generator.cycle);
    let mut vertices =
        complex.closure(&CellSet::new(cycle.dimension(), cycle.cells()))?.cells(0).to_vec();
    if cycle.dimension() == 1 && vertices.len() == cycle.len() {
        let (edges, mut next) = (complex.coboundary(0), std::collections::BTreeMap::new());
        for (edge, value) in cycle.iter() {
            if let [(a, sign), (b, _)] = edges.row(edge)?.collect::<Vec<_>>()[..] {
                next.extend([if (sign < 0) == (value > 0) { (a, b) } else { (b, a) }]);
            }
        }
        let mut walk: Vec<usize> =
            std::iter::successors(vertices.first().copied(), |vertex| next.remove(vertex))
                .collect();
        if walk.pop() == walk.first().copied() && walk.len() == vertices.len() {
            vertices = walk;
        }
    }
    let label = |vertex: usize| {
        model
            .vertex_labels()
            .and_then(|labels| labels.get(vertex))
            .map_or_else(|| vertex.to_string(), String::from)
    };
    Ok(vertices.into_iter().map(label).collect())
}

fn describe<B: Backend>(model: &Model<B>, generator: &Generator<B>) -> Result<Value> {
    let (cells, coefficients): (Vec<usize>, Vec<i64>) = generator.cycle.iter().unzip();
    Ok(json!({
        "dimension": generator.cycle.dimension(),
        "order": generator.order.as_ref().map(number),
        "cells": cells,
        "coefficients": coefficients,
        "vertices": vertices(model, generator)?,
    }))
}

/// Lists at most `most` generators of each dimension, with at most as many vertices each.
fn list<B: Backend>(
    model: &Model<B>,
    generators: &[Generator<B>],
    most: usize,
    run: &mut Run,
) -> Result<()> {
    for group in generators.chunk_by(|a, b| a.cycle.dimension() == b.cycle.dimension()) {
        let p = group[0].cycle.dimension();
        for (k, generator) in group.iter().take(most).enumerate() {
            let order = generator
                .order
                .as_ref()
                .map_or(String::new(), |order| format!(", of order {order}"));
            let vertices = vertices(model, generator)?;
            let shown = vertices[..most.min(vertices.len())]
                .join(", ")
                .replace(char::is_control, "\u{fffd}");
            let more = if vertices.len() > most { ", …" } else { "" };
            run.line(
                &format!("H{p} {}", k + 1),
                format!("{}{order}: {shown}{more}", cells(generator.cycle.len(), p)),
            );
        }
        if group.len() > most {
            run.line(
                "",
                format!("and {} more; --generators lists them", grouped(group.len() - most)),
            );
        }
    }
    Ok(())
}
