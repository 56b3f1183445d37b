//! `topoblas boundary`: the facets that lie in exactly one top cell, facing outward.

use topoblas::io::{self, Encoding, Format};
use topoblas::{Backend, Result};

pub use crate::convert::Args;
use crate::convert::announce;
use crate::image::Solid;
use crate::run::{Run, Stage, cells};

pub fn run<B: Backend>(args: &Args, run: &mut Run) -> Result<()> {
    let format = args.style.check(&args.input, &args.output)?;
    if let Some(solid) = args.input.solid(run)? {
        return of_image::<B>(&solid, format, args, run);
    }
    let model = args.input.load::<B>(run)?;
    run.enter(Stage::Check);
    let complex = model.complex();
    complex.validate()?;
    run.enter(Stage::Surface);
    let boundary = complex.boundary_complex()?;
    // A solid in its own space always has an outside.
    let fills_space =
        complex.points().is_some_and(|points| points.dimension() == complex.dimension());
    let orientable = if fills_space || boundary.complex.count(0) == 0 {
        Some(true)
    } else {
        complex.is_orientable()?
    };
    match orientable {
        _ if !boundary.coherent => run.warn("the boundary cannot be oriented coherently"),
        Some(false) => {
            run.warn("the complex is not orientable, so its boundary has no outward orientation")
        }
        None => run.warn(
            "some facets lie in more than two cells, so the boundary has no outward orientation",
        ),
        Some(true) => {}
    }
    let p = complex.dimension().saturating_sub(1);
    report(boundary.complex.count(p), p, run);
    args.style.write(&args.output, &model.carry(boundary.complex, &boundary.map)?, run)
}

/// The surface of an image goes to its file with no complex built.
fn of_image<B: Backend>(solid: &Solid, format: Format, args: &Args, run: &mut Run) -> Result<()> {
    let (points, facets) = solid.surface::<B>(run)?;
    report(facets.len(), solid.image.dimension() - 1, run);
    run.enter(Stage::Write);
    // Voxels are far coarser than single precision, and text would be five times the size.
    let binary = format == Format::Stl && !args.style.ascii;
    let options =
        if binary { args.style.options().encoding(Encoding::Binary) } else { args.style.options() };
    announce(&args.output, &io::write_cells(&args.output, &points, &facets, &options)?, run);
    Ok(())
}

pub fn report(facets: usize, dimension: usize, run: &mut Run) {
    run.key("boundary_facets", facets);
    run.line("Boundary", if facets == 0 { "none".into() } else { cells(facets, dimension) });
}
