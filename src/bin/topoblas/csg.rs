//! `topoblas csg`.

use std::path::{Path, PathBuf};
use std::slice;

use serde_json::{Value, json};
use topoblas::arrangement::{ArrangeOptions, Csg, FillRule, Formula};
use topoblas::{Backend, Cells, Complex, Error, Points, Result, Shape, congruence};

use crate::arrange::Operands;
use crate::load::Input;
use crate::run::{Run, Stage};
use crate::{arrange, report};

#[derive(clap::Args)]
pub struct Args {
    /// Letters name the files in order; + is union, * intersection, - difference, ^ symmetric
    /// difference and ! complement
    formula: String,
    /// The file for the surface of the result, or for its faces in the plane
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Give the atoms of the result as 3-cells, instead of its surface
    #[arg(long)]
    atoms: bool,
    #[command(flatten)]
    operands: Operands,
}

pub fn run<B: Backend>(args: &Args, run: &mut Run) -> Result<()> {
    let Operands { style, input, .. } = &args.operands;
    let files = &input.files;
    let formula = Formula::parse(&args.formula, files.len())?;
    args.output.as_ref().map(|output| style.check(input, output)).transpose()?;
    for (solid, file) in files.iter().enumerate().filter(|&(solid, _)| !formula.uses(solid)) {
        run.warn(format!("{}: the formula has no `{}`", file.display(), Formula::name(solid)));
    }
    let csg = arrange_solids::<B>(&args.operands, run)?;
    let in_space = csg.arrangement().dimension() == 3;
    for (file, &rule) in files.iter().zip(csg.fill_rules()) {
        if in_space && rule == FillRule::EvenOdd {
            let how = "faces disagree in orientation, so the even-odd rule decides what is inside";
            run.warn(format!("{}: {how}", file.display()));
        }
    }

    run.enter(Stage::Evaluate);
    let region = csg.evaluate(&formula)?;
    if !region.is_bounded() {
        return Err(Error::invalid("the result is unbounded; intersect it with a solid"));
    }
    let result = if in_space && !args.atoms { csg.surface(&region)? } else { csg.cells(&region)? };
    let volume = csg.volume(&region)?;

    report::check(&result, run)?;
    run.key("volume", volume);
    run.line(if in_space { "Volume" } else { "Area" }, format!("{volume:?}"));
    args.output.iter().try_for_each(|output| arrange::write(output, &result, style, run))
}

/// Loads each file as one solid, and arranges them.
fn arrange_solids<B: Backend>(operands: &Operands, run: &mut Run) -> Result<Csg<B>> {
    let Operands { keep_splits, input, .. } = operands;
    let files = &input.files;
    let (mut solids, mut welds) = (Vec::new(), Vec::new());
    for file in files {
        solids.push(input.load_files::<B>(slice::from_ref(file), run)?.into_complex());
        welds.extend(run.get("weld").cloned());
    }
    if !welds.is_empty() {
        run.key("weld", total(&welds));
    }

    let options = ArrangeOptions::new().keep_splits(*keep_splits).files(files);
    let mut retried = Vec::new();
    loop {
        run.enter(Stage::Arrange);
        let error = match Csg::with_options(&Vec::from_iter(&solids), &options) {
            Ok(csg) => {
                let note = "the repeated faces are kept, because it is not closed without them";
                retried
                    .iter()
                    .for_each(|file: &PathBuf| run.warn(format!("{}: {note}", file.display())));
                return Ok(csg);
            }
            Err(error) => error,
        };
        // Two bodies that touch list their common wall twice, and a complex holds it once.
        let Error::File { path, .. } = &error else { return Err(error) };
        if retried.contains(path) || !path.is_file() || !input.region.is_empty() {
            return Err(error);
        }
        let Some(loose) = loose_facets::<B>(input, path, run)? else { return Err(error) };
        let places = solids.iter_mut().zip(files).filter(|(_, file)| *file == path);
        places.for_each(|(solid, _)| *solid = loose.clone());
        retried.push(path.clone());
    }
}

/// The edges and faces of a file with vertices of their own, so that none is taken for a repeat.
fn loose_facets<B: Backend>(
    input: &Input,
    file: &Path,
    run: &mut Run,
) -> Result<Option<Complex<B>>> {
    let contents = input.contents(file, run)?;
    let (Some(points), Some(cells)) = (contents.points(), contents.cells()) else {
        return Ok(None);
    };
    run.enter(Stage::Build);
    let classes = congruence::classes(points, input.weld.eps.unwrap_or(0.0))?;
    let (labels, centroids) = (Vec::from_iter(classes.labels()), classes.centroids());
    let (mut loose, mut coordinates) = (Cells::new(), Vec::new());
    for (shape, corners) in cells.iter() {
        if shape == Shape::Polyhedron {
            return Ok(None);
        }
        let first = coordinates.len() / points.dimension();
        loose.push(shape, &Vec::from_iter(first..first + corners.len()))?;
        coordinates.extend(corners.iter().flat_map(|&corner| &centroids[labels[corner]]));
    }
    let points = Points::new(points.dimension(), coordinates)?;
    Complex::from_cells_in(points, &loose, B::default()).map(Some)
}

/// The reports of several welds as one.
fn total(welds: &[Value]) -> Value {
    let sums = |key: &str| {
        let lists = Vec::from_iter(welds.iter().filter_map(|weld| weld[key].as_array()));
        let sum = |p: usize| lists.iter().filter_map(|list| list.get(p)?.as_u64()).sum::<u64>();
        Vec::from_iter((0..lists.iter().map(|list| list.len()).max().unwrap_or(0)).map(sum))
    };
    let widest = welds.iter().filter_map(|weld| weld["widest"].as_f64()).fold(0.0, f64::max);
    json!({ "merged": sums("merged"), "dropped": sums("dropped"), "widest": widest })
}
