//! The commands that run on all ranks.

use topoblas::distributed::{self, DistributedComplex, Ranks};
use topoblas::io::{Encoding, Format};
use topoblas::{Backend, Error, Result};

use super::load;
use crate::convert::announce;
use crate::report::{Evidence, Summary};
use crate::run::{Run, Stage};
use crate::{Command, boundary, export, homology, info};

pub fn run<B: Backend>(ranks: &Ranks, command: &Command, run: &mut Run) -> Result<()> {
    match command {
        Command::Info(args) => info::<B>(ranks, args, run),
        Command::Homology(args) => homology::<B>(ranks, args, run),
        Command::Boundary(args) => boundary::<B>(ranks, args, run),
        Command::Export(args) => export::<B>(ranks, args, run),
        _ => Err(Error::invalid(
            "--distributed works with the commands info, homology, boundary and export",
        )),
    }
}

fn info<B: Backend>(ranks: &Ranks, args: &info::Args, run: &mut Run) -> Result<()> {
    if let Some(solid) = load::solid(ranks, &args.input, run)? {
        let summary = solid.timed(Stage::Build, run, || {
            distributed::image_summary(ranks, &solid.image, &solid.selection)
        })?;
        run.transfer(
            if args.no_homology { Stage::Check } else { Stage::Homology },
            summary.homology_time,
        );
        solid.add_report(&summary, !args.no_homology, run);
        return Ok(());
    }
    let complex = load::complex::<B>(ranks, &args.input, false, run)?;
    run.enter(Stage::Check);
    let facets = complex.facets()?;
    let summary = Summary {
        cells: counts(&complex),
        valid: complex.is_valid()?,
        components: complex.components()? as usize,
        boundary_facets: facets.boundary as usize,
        nonmanifold_facets: facets.nonmanifold as usize,
        manifold: None,
        orientable: None,
    };
    let skipped = || "not computed with --distributed".to_owned();
    let invalid = "the boundary of some cell does not close".into();
    summary.add_to(
        run,
        &Evidence {
            invalid,
            nonmanifold: skipped(),
            nonorientable: skipped(),
            ..Evidence::default()
        },
    );
    if args.no_homology {
        return Ok(());
    }
    if !summary.valid {
        homology::withhold("the complex is not valid", run);
        return Ok(());
    }
    run.enter(Stage::Homology);
    match complex.homology() {
        Ok(groups) => groups.iter().try_for_each(|groups| homology::add_groups(groups, run)),
        // Which cell is named would depend on the number of ranks.
        Err(Error::Unsupported(_)) => {
            homology::withhold("a cell is not a ball; run without --distributed", run);
            Ok(())
        }
        Err(error) => Err(error),
    }
}

fn homology<B: Backend>(ranks: &Ranks, args: &homology::Args, run: &mut Run) -> Result<()> {
    let generators = args.output.is_some() || args.generators;
    if generators
        || args.modulo.is_some()
        || args.relative
        || !args.relative_to.is_empty()
        || args.cellular
    {
        return Err(Error::invalid(
            "with --distributed, homology gives the groups over the integers, and takes none of its own options",
        ));
    }
    let complex = load::complex::<B>(ranks, &args.input, false, run)?;
    run.enter(Stage::Homology);
    run.key("dimension", complex.dimension());
    run.key("cells", counts(&complex));
    complex.homology()?.iter().try_for_each(|groups| homology::print_groups(groups, run))
}

fn boundary<B: Backend>(ranks: &Ranks, args: &boundary::Args, run: &mut Run) -> Result<()> {
    let (format, mut options) =
        (args.style.check(&args.input, &args.output)?, args.style.options());
    if let Some(solid) = load::solid(ranks, &args.input, run)? {
        if format == Format::Stl && !args.style.ascii {
            options = options.encoding(Encoding::Binary);
        }
        let surface = solid.timed(Stage::Surface, run, || {
            distributed::ImageBoundary::new(ranks, &solid.image, &solid.selection)
        })?;
        boundary::report(surface.count() as usize, solid.image.dimension() - 1, run);
        run.enter(Stage::Write);
        announce(&args.output, &surface.write(&args.output, &options)?, run);
        return Ok(());
    }
    let complex = load::complex::<B>(ranks, &args.input, false, run)?;
    run.enter(Stage::Check);
    if !complex.is_valid()? {
        return Err(Error::invalid(NOT_VALID));
    }
    run.enter(Stage::Surface);
    let (surface, p) = (complex.boundary_complex()?, complex.dimension().saturating_sub(1));
    drop(complex);
    if !surface.coherent {
        run.warn("the boundary cannot be oriented coherently, so some of its facets disagree with their neighbours");
    }
    boundary::report(counts(&surface.complex).get(p).copied().unwrap_or(0), p, run);
    run.enter(Stage::Write);
    announce(&args.output, &surface.complex.write(&args.output, &options)?, run);
    Ok(())
}

const NOT_VALID: &str = "the complex is not valid: the boundary of some cell does not close";

fn export<B: Backend>(ranks: &Ranks, args: &export::Args, run: &mut Run) -> Result<()> {
    if args.npz || !args.operator.iter().all(export::Operator::is_all_boundaries) {
        return Err(Error::invalid(
            "with --distributed, export writes the boundary matrices as Matrix Market, and takes neither --npz nor --operator",
        ));
    }
    let complex = load::complex::<B>(ranks, &args.input, true, run)?;
    run.key("cells", counts(&complex));
    (1..=complex.dimension())
        .try_for_each(|p| args.input.protect(&args.output.join(format!("boundary_{p}.mtx"))))?;
    run.enter(Stage::Check);
    if !complex.is_valid()? {
        run.fail(NOT_VALID);
    }
    run.enter(Stage::Write);
    let files = Vec::from_iter(
        complex.write_boundaries(&args.output)?.iter().map(|file| file.display().to_string()),
    );
    if files.is_empty() {
        run.warn("the complex has only vertices, so there is no matrix to write");
    }
    files.iter().for_each(|file| run.line("Written", file));
    run.key("files", files);
    Ok(())
}

fn counts<B: Backend>(complex: &DistributedComplex<B>) -> Vec<usize> {
    complex.counts().into_iter().map(|count| count as usize).collect()
}
