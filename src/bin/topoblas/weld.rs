//! `--weld`, and the tolerance that `info` suggests for it.

use serde_json::json;
use topoblas::congruence::{self, Weld, WeldWarning};
use topoblas::io::Model;
use topoblas::{Backend, Complex, Result};

use crate::run::{Run, Stage, cells};

#[derive(clap::Args)]
pub struct Tolerance {
    /// First merge points at most EPS apart, and the cells that then coincide; 0 merges equal points
    #[arg(id = "weld", long, value_name = "EPS", allow_hyphen_values = true, value_parser = parse)]
    pub eps: Option<f64>,
}

fn parse(text: &str) -> Result<f64, &'static str> {
    let eps = text.parse().ok().filter(|eps: &f64| *eps >= 0.0 && eps.is_finite());
    eps.ok_or("the tolerance must be a finite number, zero or more, such as 1e-6")
}

impl Tolerance {
    /// Welds the model if `--weld` was given. Its labels follow their cells.
    pub fn weld<B: Backend>(&self, model: Model<B>, run: &mut Run) -> Result<Model<B>> {
        let Some(eps) = self.eps else { return Ok(model) };
        let weld = weld(model.complex(), eps, run)?;
        model.carry(weld.complex, &weld.map)
    }
}

/// Welds in the stages `near` and `congruence`, and reports what that did.
fn weld<B: Backend>(complex: &Complex<B>, eps: f64, run: &mut Run) -> Result<Weld<B>> {
    run.enter(Stage::Near);
    let classes = complex.points().map(|points| congruence::classes(points, eps)).transpose()?;
    run.enter(Stage::Congruence);
    let weld = match classes {
        Some(classes) => complex.weld_classes(&classes)?,
        None => complex.weld(eps)?,
    };
    report(&weld.merged, &weld.dropped, weld.widest, &weld.warnings, run);
    Ok(weld)
}

/// Adds what a weld did to the report. The counts are for each dimension.
pub fn report(
    merged: &[usize],
    dropped: &[usize],
    widest: f64,
    warnings: &[WeldWarning],
    run: &mut Run,
) {
    run.key("weld", json!({ "merged": merged, "dropped": dropped, "widest": widest }));
    let list = |counts: &[usize]| {
        let some = counts.iter().enumerate().filter(|(_, count)| **count > 0);
        some.map(|(p, &count)| cells(count, p)).collect::<Vec<_>>().join(", ")
    };
    let (merged, dropped) = (list(merged), list(dropped));
    run.line(
        "Welded",
        if merged.is_empty() {
            "nothing was near enough to merge".into()
        } else {
            format!("merged {merged}")
        },
    );
    if !dropped.is_empty() {
        run.line("", format!("dropped {dropped}, which collapsed"));
    }
    if widest > 0.0 {
        run.line("", format!("the widest class of points is {widest:.2e} across"));
    }
    warnings.iter().for_each(|warning| run.warn(warning));
}

/// Suggests a tolerance if vertices of these boundary facets nearly coincide. For a complex that
/// was not welded.
pub fn suggest<B: Backend>(complex: &Complex<B>, boundary: &[usize], run: &mut Run) -> Result<()> {
    if let Some(eps) = complex.suggest_tolerance(boundary)? {
        let (how, eps_text) =
            if eps == 0.0 { ("", "0".into()) } else { ("nearly ", format!("{eps:e}")) };
        run.key("suggested_weld", eps);
        run.line("Hint", format!("points on the boundary {how}coincide; try --weld {eps_text}"));
    }
    Ok(())
}
