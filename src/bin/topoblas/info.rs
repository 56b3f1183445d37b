//! `topoblas info`: the report on the complex in some files.

use topoblas::{Backend, Result};

use crate::run::Run;
use crate::{homology, load, report, weld};

#[derive(clap::Args)]
pub struct Args {
    /// Leave homology out of the report
    #[arg(long)]
    pub no_homology: bool,
    #[command(flatten)]
    pub input: load::Input,
}

pub fn run<B: Backend>(args: &Args, run: &mut Run) -> Result<()> {
    if let Some(solid) = args.input.solid(run)? {
        return solid.report(!args.no_homology, run);
    }
    let model = args.input.load::<B>(run)?;
    let complex = model.complex();
    let label =
        |vertex| model.vertex_labels().and_then(|labels| labels.get(vertex)).map(String::from);
    let summary = report::check_labelled(
        complex,
        &|vertex| label(vertex).unwrap_or_else(|| vertex.to_string()),
        run,
    )?;
    if summary.valid && summary.boundary_facets > 0 && args.input.weld.eps.is_none() {
        weld::suggest(complex, &complex.facets()?.boundary, run)?;
    }
    if args.no_homology { Ok(()) } else { homology::report(complex, run) }
}
