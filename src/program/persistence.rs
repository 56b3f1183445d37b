//! `topoblas persistence`: the diagram, and the cycles of its longest bars.

use std::path::{Path, PathBuf};

use crate::files::{FoundPersistence, PersistenceQuery};
use crate::persistence::{Pair, PersistenceOptions, VertexValues};
use crate::primitives::TryCollect;
use crate::report::json_text::JsonText;
use crate::report::words::cells;
use crate::{Backend, Result};

use super::input::Input;
use super::run::Run;
use super::style::Style;

/// How many cycles are written unasked, and how many vertices of one a person is shown.
const CYCLES: usize = 10;
const VERTICES: usize = 12;

#[derive(clap::Args)]
pub struct Args {
    /// Write .csv for the pairs, .svg for diagram and barcode, .html for a page, or a mesh format for cycles; may be repeated
    #[arg(short, long, value_name = "OUT")]
    output: Vec<PathBuf>,
    #[command(flatten)]
    style: Style,
    /// The field of a mesh, or the column of a graph's edges [default: a graph's weights]
    #[arg(long, value_name = "NAME")]
    field: Option<String>,
    #[command(flatten)]
    filtration: FiltrationArgs,
    /// Print the cycles of the N longest bars, and write that many [default: write 10]
    #[arg(long, value_name = "N")]
    cycles: Option<usize>,
    /// Give cycles only of this dimension; may be repeated [default: all but 0]
    #[arg(long, value_name = "P")]
    dimension: Vec<usize>,
    /// With --json, list each pair with the cells of its birth and its death
    #[arg(long)]
    cells: bool,
    #[command(flatten)]
    input: Input,
}

/// The arguments that say which persistent homology is meant.
#[derive(clap::Args)]
#[group(id = "filtration")]
pub struct FiltrationArgs {
    /// The highest dimension [default: 1 for graphs and points, else that of the input]
    #[arg(long, value_name = "K")]
    max_dimension: Option<usize>,
    /// The last value that enters; what is alive then never dies
    #[arg(long, value_name = "T", allow_hyphen_values = true)]
    max_value: Option<f64>,
    /// High values enter first
    #[arg(long)]
    superlevel: bool,
    /// Take coefficients modulo this prime [default: 2]
    #[arg(long, value_name = "PRIME")]
    modulo: Option<u64>,
    /// When a graph's vertices enter: at a number, with their `first-edge`, or as in a table of labels and values [default: 0]
    #[arg(long, value_name = "NUMBER|first-edge|FILE", allow_hyphen_values = true)]
    vertex_values: Option<String>,
}

impl FiltrationArgs {
    pub fn query(&self, field: Option<&str>, input: &Input) -> PersistenceQuery {
        let mut options =
            PersistenceOptions::new().superlevel(self.superlevel).max_cells(input.max_cells);
        options = self.modulo.into_iter().fold(options, PersistenceOptions::modulo);
        options = self.max_dimension.into_iter().fold(options, PersistenceOptions::max_dimension);
        options = self.max_value.into_iter().fold(options, PersistenceOptions::max_value);
        let query = field
            .into_iter()
            .fold(PersistenceQuery::new().options(options), PersistenceQuery::field);
        match self.vertex_values.as_deref().map(|text| (text, text.parse())) {
            None => query,
            Some(("first-edge", _)) => query.vertex_values(VertexValues::FirstEdge),
            Some((_, Ok(value))) => query.vertex_values(VertexValues::All(value)),
            Some((path, Err(_))) => query.vertex_table(path),
        }
    }
}

pub fn is_page(path: &Path) -> bool {
    path.extension()
        .is_some_and(|own| ["html", "htm"].iter().any(|html| own.eq_ignore_ascii_case(html)))
}

pub fn run<B: Backend>(args: &Args, run: &mut Run) -> Result<()> {
    let files = args.input.files::<B>()?;
    let options = args.style.options();
    for output in &args.output {
        if is_page(output) {
            files.protect(output)?
        } else {
            files.check_persistence_output(output, &options)?
        }
    }
    let found =
        run.outcome(files.persistence(&args.filtration.query(args.field.as_deref(), &args.input))?);
    let wanted =
        |p: &usize| if args.dimension.is_empty() { *p > 0 } else { args.dimension.contains(p) };
    let dimensions = (0..=found.persistence.max_dimension()).filter(wanted);
    let unasked = if args.output.is_empty() { 0 } else { CYCLES };
    let longest = found.persistence.longest(dimensions, args.cycles.unwrap_or(unasked));
    if run.json {
        let all = (0..=found.persistence.max_dimension()).map(|p| found.persistence.pairs(p));
        let intervals =
            |pairs| JsonText::of_list(pairs, |pair: &Pair| Ok((pair.birth, pair.death)));
        run.long_key(
            "diagram",
            JsonText::of_values(all.clone().map(intervals).collect::<Result<_>>()?),
        );
        run.key("modulus", found.persistence.modulus());
        if args.cells {
            let pairs = all.flatten().try_vec()?;
            run.long_key("pairs", JsonText::of_list(&pairs, |pair| found.describe(pair))?);
        }
        if args.cycles.is_some() {
            run.key("cycles", found.cycles_to_json(&longest)?);
        }
    } else {
        found.lines().iter().for_each(|line| run.text(line));
        if args.cycles.is_some() {
            list_cycles(&found, &longest, run)?;
        }
    }
    for output in &args.output {
        if is_page(output) {
            found.page()?.title(files.title()).save(output)?;
            run.line("Page", output.display());
        } else {
            run.written(output, &found.write(output, &longest, &options)?);
        }
    }
    Ok(())
}

fn list_cycles<B: Backend>(
    found: &FoundPersistence<B>,
    pairs: &[Pair],
    run: &mut Run,
) -> Result<()> {
    let listed = found.cycle_vertices(&found.persistence.cycles(pairs)?)?;
    for (k, (pair, (size, mut vertices))) in pairs.iter().zip(listed).enumerate() {
        if vertices.len() > VERTICES {
            vertices.truncate(VERTICES);
            vertices.push("…".into());
        }
        let vertices = vertices.join(", ").replace(char::is_control, "\u{fffd}");
        run.line(
            &format!("Cycle {}", k + 1),
            format!("{pair}; {}: {vertices}", cells(size, pair.dimension)),
        );
    }
    Ok(())
}
