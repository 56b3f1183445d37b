//! From the files on the command line to one distributed complex.

use std::path::Path;

use topoblas::distributed::{DistributedComplex, DistributedContents, Ranks, Share};
use topoblas::{Backend, Error, Result};

use crate::image::Solid;
use crate::load::{Input, warn_of_losses};
use crate::run::{Run, Stage};

/// The complex of all files. `in_order` makes its serial numbers and signs those of one process.
pub fn complex<B: Backend>(
    ranks: &Ranks,
    input: &Input,
    in_order: bool,
    run: &mut Run,
) -> Result<DistributedComplex<B>> {
    if needs_one_reader(ranks, input)? {
        let whole = (ranks.rank() == 0).then(|| input.load::<B>(run)).transpose()?;
        run.enter(Stage::Build);
        return DistributedComplex::scatter(ranks, whole.as_ref().map(|model| model.complex()));
    }
    if input.image.given() && !input.files.iter().any(|path| is_image(input, path)) {
        return Err(Error::invalid("an option for images was given, but no file is an image"));
    }
    let renumbered =
        input.files.len() > 1 || input.weld.eps.is_some() || input.cliques.cliques.is_some();
    let mut parts = Vec::new();
    for path in &input.files {
        let part = build::<B>(ranks, input, path, run)?;
        parts.push(if in_order && renumbered { part.settle_order()? } else { part });
    }
    let mut complex = DistributedComplex::side_by_side(ranks, parts)?;
    if let Some(eps) = input.weld.eps {
        run.enter(Stage::Near);
        let classes = complex.classes(eps)?;
        run.enter(Stage::Congruence);
        let weld = complex.weld_classes(&classes)?;
        crate::weld::report(&weld.merged, &weld.dropped, weld.widest, &weld.warnings, run);
        complex = weld.complex;
    }
    let Some((dimension, options)) = input.cliques.request() else { return Ok(complex) };
    run.enter(Stage::Build);
    complex.cliques(dimension, &options)
}

/// The selected voxels, if the input is one image on which nothing needs a complex first.
pub fn solid(ranks: &Ranks, input: &Input, run: &mut Run) -> Result<Option<Solid>> {
    if needs_one_reader(ranks, input)? || input.files.iter().any(|path| path == "-") {
        return Ok(None);
    }
    input.solid(run)?.map(unsmoothed).transpose()
}

/// Only rank 0 keeps labels, and only it gets standard input.
fn needs_one_reader(ranks: &Ranks, input: &Input) -> Result<bool> {
    let piped_image =
        ranks.rank() == 0 && input.files.iter().any(|path| path == "-" && input.is_image(path));
    Ok(ranks.any(piped_image)? || !input.region.is_empty())
}

fn is_image(input: &Input, path: &Path) -> bool {
    path != "-" && input.is_image(path)
}

fn unsmoothed(solid: Solid) -> Result<Solid> {
    if solid.smooth.is_some() {
        Err(Error::invalid("--smooth does not work with --distributed"))
    } else {
        Ok(solid)
    }
}

fn build<B: Backend>(
    ranks: &Ranks,
    input: &Input,
    path: &Path,
    run: &mut Run,
) -> Result<DistributedComplex<B>> {
    if ranks.any(is_image(input, path))? {
        let solid = unsmoothed(input.image.open(path, input.format.as_deref(), run)?)?;
        let share = solid
            .timed(Stage::Build, run, || Share::of_image(ranks, &solid.image, &solid.selection))?;
        return share.balance()?.build_in(B::default());
    }
    run.enter(Stage::Read);
    let mut contents = DistributedContents::read(ranks, path, &input.options()?)?;
    if contents.is_soup() && input.weld.eps.is_none() {
        run.enter(Stage::Near);
        contents = contents.merge_equal_vertices()?;
    }
    run.enter(Stage::Build);
    let model = contents.build_in(B::default())?;
    warn_of_losses(path, model.dropped, &model.warnings, run);
    Ok(model.complex)
}
