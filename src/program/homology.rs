//! `topoblas homology`: the groups and their generators.

use std::path::PathBuf;

use crate::files::{FoundHomology, HomologyQuery};
use crate::homology::Generator;
use crate::report::Groups;
use crate::report::json_text::JsonText;
use crate::report::words::{cells, grouped};
use crate::{Backend, HomologyOptions, Report, Result};

use super::input::Input;
use super::run::Run;
use super::style::Style;

/// How many generators of one dimension, and how many vertices of one, a person is shown unasked.
const SHOWN: usize = 10;

#[derive(clap::Args)]
pub struct Args {
    /// Write a labelled cycle for each generator: .vtk, .vtu or .json
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    #[command(flatten)]
    style: Style,
    /// Print every generator, with the labels of its vertices
    #[arg(long)]
    generators: bool,
    /// Give generators only of this dimension; may be repeated
    #[arg(long, value_name = "P")]
    dimension: Vec<usize>,
    /// Only the groups up to dimension K; no cell above K + 1 is listed
    #[arg(long, value_name = "K")]
    max_dimension: Option<usize>,
    /// Take coefficients modulo a prime
    #[arg(long, value_name = "PRIME")]
    modulo: Option<u64>,
    /// Relative to the boundary
    #[arg(long)]
    relative: bool,
    /// Relative to the cells with this label, written as for --region; may be repeated
    #[arg(long, value_name = "LABEL", allow_negative_numbers = true)]
    relative_to: Vec<String>,
    /// Take the boundary matrices as they stand, even if cells have holes
    #[arg(long)]
    cellular: bool,
    #[command(flatten)]
    pub input: Input,
}

pub fn run<B: Backend>(args: &Args, run: &mut Run) -> Result<()> {
    let files = args.input.files::<B>()?;
    if let Some(output) = &args.output {
        files.check_output(output, &args.style.options())?;
    }
    let found = files.homology(&args.query())?;
    print_groups(&found.report, run);
    if run.json {
        if let Some(generators) = &found.generators {
            run.long_key("generators", JsonText::of_list(generators, |own| found.describe(own))?);
        }
    } else if let Some(generators) = &found.generators {
        let most = if args.generators { usize::MAX } else { SHOWN };
        for group in generators.chunk_by(|a, b| a.cycle.dimension() == b.cycle.dimension()) {
            list(&found, group, most, run)?;
        }
    }
    if let Some(output) = &args.output {
        run.written(output, &found.write(output, &args.style.options())?);
    }
    Ok(())
}

impl Args {
    fn wants_generators(&self) -> bool {
        self.output.is_some() || self.generators
    }

    pub fn query(&self) -> HomologyQuery {
        let mut options = HomologyOptions::new();
        if let Some(prime) = self.modulo {
            options = options.modulo(prime);
        }
        if let Some(top) = self.max_dimension {
            options = options.max_dimension(top);
        }
        if self.cellular {
            options = options.cellular();
        }
        let query = HomologyQuery::new()
            .options(options)
            .spare_cells(true)
            .relative_to_boundary(self.relative)
            .relative_to_regions(&self.relative_to);
        if self.wants_generators() { query.generators(self.dimension.clone()) } else { query }
    }
}

/// Adds the groups of a report, one to a line.
pub fn print_groups(report: &Report, run: &mut Run) {
    run.weld(report.weld.as_ref());
    run.keys(report.to_json());
    if let Some(Groups::Found(homology)) = &report.homology {
        (0..homology.betti().len()).for_each(|p| run.text(format!("H{p} = {}", homology.group(p))));
        run.key("modulus", homology.modulus());
    }
}

/// Lists at most `most` generators of one dimension, with at most as many vertices each.
fn list<B: Backend>(
    found: &FoundHomology<B>,
    generators: &[Generator<B>],
    most: usize,
    run: &mut Run,
) -> Result<()> {
    for (k, generator) in generators.iter().take(most).enumerate() {
        let p = generator.cycle.dimension();
        let size = cells(generator.cycle.len(), p);
        let order = generator.order.as_ref().map(|order| format!(", of order {order}"));
        let order = order.unwrap_or_default();
        let mut vertices = found.vertex_labels(generator)?;
        if vertices.len() > most {
            vertices.truncate(most);
            vertices.push("…".into());
        }
        let vertices = vertices.join(", ").replace(char::is_control, "\u{fffd}");
        run.line(&format!("H{p} {}", k + 1), format!("{size}{order}: {vertices}"));
    }
    if generators.len() > most {
        let more = grouped(generators.len() - most);
        run.line("", format!("and {more} more; --generators lists them"));
    }
    Ok(())
}
