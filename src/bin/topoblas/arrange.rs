//! `topoblas arrange`.

use std::path::{Path, PathBuf};

use topoblas::arrangement::{ArrangeOptions, Arrangement};
use topoblas::io::{self, Format};
use topoblas::{Backend, Complex, Result};

use crate::convert::{Style, announce};
use crate::load::Input;
use crate::report;
use crate::run::{Run, Stage, cells};

#[derive(clap::Args)]
pub struct Args {
    /// The file to write: .json, .vtk or .vtu for all cells, or a surface format for the faces
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// The faces are already intersected and merged, so only find the cells that they enclose
    #[arg(long, conflicts_with = "keep_splits")]
    wrap: bool,
    #[command(flatten)]
    operands: Operands,
}

// What `arrange` and `csg` both take.
#[derive(clap::Args)]
pub struct Operands {
    /// Leave polygons split into triangles, so that every face is planar
    #[arg(long)]
    pub keep_splits: bool,
    #[command(flatten)]
    pub style: Style,
    #[command(flatten)]
    pub input: Input,
}

pub fn run<B: Backend>(args: &Args, run: &mut Run) -> Result<()> {
    let Operands { keep_splits, style, input } = &args.operands;
    let format = args.output.as_ref().map(|out| style.check(input, out)).transpose()?;
    let given = input.load::<B>(run)?.into_complex();
    run.enter(Stage::Arrange);
    let arrangement = if args.wrap {
        Arrangement::wrap(&given)
    } else {
        Arrangement::with_options(&[&given], &ArrangeOptions::new().keep_splits(*keep_splits))
    };
    let arrangement = arrangement.map_err(|error| match &input.files[..] {
        [file] => error.in_file(file),
        _ => error,
    })?;
    if !args.wrap {
        warn_of_unused(&given, &arrangement, run);
    }
    report::check(arrangement.complex(), run)?;

    let (Some(output), Some(format)) = (&args.output, format) else { return Ok(()) };
    let mut complex = arrangement.complex().clone();
    // Atoms are polyhedra of any shape.
    if complex.dimension() == 3 && !matches!(format, Format::Lar | Format::Vtk | Format::Vtu) {
        let (file, atoms) = (output.display(), cells(complex.count(3), 3));
        run.warn(format!("{file}: the format holds the faces, but not the {atoms}; write .json"));
        complex = complex.skeleton(2)?.0;
    }
    write(output, &complex, style, run)
}

/// Writes an exact result, some of whose vertices may have been rounded to one point.
pub fn write<B: Backend>(
    output: &Path,
    complex: &Complex<B>,
    style: &Style,
    run: &mut Run,
) -> Result<()> {
    run.enter(Stage::Write);
    let written = io::write_with(output, complex, &style.options().merge_coincident())?;
    announce(output, &written, run);
    Ok(())
}

/// Counts the facets that have no extent, and the lower cells that lie in no other.
fn warn_of_unused<B: Backend>(input: &Complex<B>, arrangement: &Arrangement<B>, run: &Run) {
    let top = arrangement.dimension() - 1;
    for p in 0..=top {
        let mut unused = vec![true; input.count(p)];
        if p < top {
            input.boundary(p + 1).iter().for_each(|(cell, _, _)| unused[cell] = false);
        } else {
            let sources = (0..arrangement.complex().count(p)).flat_map(|f| arrangement.sources(f));
            sources.for_each(|source| unused[source.cell] = false);
        }
        let count = unused.into_iter().filter(|&unused| unused).count();
        let why = match (p == top, p) {
            (true, 1) => "of no length",
            (true, _) => "of no area",
            (false, 0) => "outside any edge",
            (false, _) => "outside any face",
        };
        if count > 0 {
            run.warn(format!("left out {} {why}", cells(count, p)));
        }
    }
}
