//! `topoblas view`: a self-contained interactive page.

use std::path::PathBuf;

use topoblas::complex::CellSet;
use topoblas::io::{Model, Region};
use topoblas::view::{Page, check_size};
use topoblas::{Backend, Complex, Error, Result};

use crate::image::Solid;
use crate::load;
use crate::run::{Run, Stage, grouped};

/// The most voxels that are drawn as solids. Of more, the surface is found without building them.
const VOXELS: u64 = 100_000;

#[derive(clap::Args)]
pub struct Args {
    /// The page to write
    #[arg(short, long, value_name = "OUT.html")]
    output: PathBuf,
    /// Leave homology and its generators out of the page
    #[arg(long)]
    no_homology: bool,
    #[command(flatten)]
    input: load::Input,
}

pub fn run<B: Backend>(args: &Args, run: &mut Run) -> Result<()> {
    args.input.protect(&args.output)?;
    if args
        .output
        .extension()
        .is_some_and(|ending| !["html", "htm"].iter().any(|html| ending.eq_ignore_ascii_case(html)))
    {
        return Err(
            Error::invalid("a page is HTML, so its name should end in .html").in_file(&args.output)
        );
    }
    let mut page = match args.input.solid(run)? {
        Some(solid) => of_image::<B>(&solid, run)?,
        None => of_model(&args.input.load::<B>(run)?, run)?,
    };
    if !args.no_homology {
        run.enter(Stage::Homology);
        page = page.homology()?;
    }
    run.enter(Stage::Write);
    let names = args.input.files.iter().map(|path| match path.file_name() {
        _ if path == "-" => "Standard input".into(),
        name => name.unwrap_or(path.as_os_str()).to_string_lossy(),
    });
    page = page.title(names.collect::<Vec<_>>().join(", "));
    page.save(&args.output)?;
    run.line("Page", args.output.display());
    page.notes().iter().for_each(|note| run.line("Note", note));
    run.key("notes", page.notes());
    run.key("valid", page.is_valid());
    if !page.is_valid() {
        run.fail("the complex is not valid; the page marks the cells at fault");
    }
    Ok(())
}

fn of_model<B: Backend>(model: &Model<B>, run: &mut Run) -> Result<Page<B>> {
    run.enter(Stage::Check);
    let regions: Vec<Region> = model.regions().iter().collect();
    // Meshers number the regions of each dimension apart.
    let mut arrays = regions.chunk_by(|a, b| (&a.array, a.dimension) == (&b.array, b.dimension));
    arrays.try_fold(Page::new(model.complex())?, |page, regions| {
        let name = |region: &Region| {
            region.name.clone().unwrap_or_else(|| format!("{} {}", region.array, region.id))
        };
        let sets = regions.iter().map(|region| {
            (name(region), CellSet::new(region.dimension, region.cells.iter().copied()))
        });
        let Region { array, dimension, .. } = &regions[0];
        match ["vertices", "edges", "faces"]
            .get(*dimension)
            .filter(|_| *dimension < model.complex().dimension())
        {
            // They lie in the top cells, so they are marked on those.
            Some(kind) if regions.len() <= 200 => {
                sets.into_iter().try_fold(page, |page, (name, cells)| {
                    page.optional_cells(format!("{array}: {kind}"), name, &cells)
                })
            }
            Some(kind) => page.regions(format!("By {array} of {kind}"), sets),
            None => page.regions(format!("By {array}"), sets),
        }
    })
}

fn of_image<B: Backend>(solid: &Solid, run: &mut Run) -> Result<Page<B>> {
    let summary = solid.summary(Stage::Check, run)?;
    let whole = summary.voxels <= VOXELS && solid.smooth.is_none();
    let facets = summary.boundary_facets as usize;
    match solid.image.dimension() {
        2 => check_size(0, facets, 0)?,
        _ => check_size(0, 0, 2 * facets)?,
    }
    let (points, cells) = if whole { solid.cells(run) } else { solid.surface::<B>(run) }?;
    run.enter(Stage::Build);
    let complex = Complex::from_cells_in(points, &cells, B::default())?;
    run.enter(Stage::Check);
    let page = Page::new(&complex)?.row("Voxels", grouped(summary.voxels as usize));
    let page = solid
        .measures(&summary)
        .into_iter()
        .fold(page, |page, (label, size)| page.row(label, crate::image::figure(size)));
    if whole {
        return Ok(page);
    }
    let betti: Vec<_> = summary.betti.iter().map(u64::to_string).collect();
    Ok(page.note(format!(
        "The page shows the boundary only, and reports on that. The voxels have the Betti numbers {}.",
        betti.join(", ")
    )))
}
