//! A report as lines for a person.

use std::fmt;

use super::answers::{Checks, Groups, Report, WeldSummary};
use super::line::Line;
use super::words::{all_cells, cells, figure, grouped, some_cells};

impl fmt::Display for Report {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.lines().iter().try_for_each(|line| writeln!(out, "{line}"))
    }
}

impl Report {
    /// The lines that it prints as. The warnings are not among them.
    pub fn lines(&self) -> Vec<Line> {
        let mut lines = self.weld.as_ref().map_or(Vec::new(), WeldSummary::lines);
        if !self.cells.is_empty() {
            lines.push(Line::new("Dimension", self.dimension));
            lines.push(Line::new("Cells", all_cells(&self.cells)));
            lines.push(Line::new("Euler", self.euler));
        }
        if let Some(checks) = &self.checks {
            lines.extend(checks.lines(self.dimension));
        }
        if let Some(tolerance) = self.suggested_weld {
            let hint = if tolerance == 0.0 {
                "coincide; try --weld 0".into()
            } else {
                format!("nearly coincide; try --weld {tolerance:e}")
            };
            lines.push(Line::new("Hint", format!("points on the boundary {hint}")));
        }
        if let Some(groups) = &self.homology {
            lines.extend(groups.lines());
        }
        lines.extend(self.measure_lines());
        if self.extra_nodes > 0 {
            lines.push(Line::new(
                "Curved",
                format!("second order; extra nodes: {}", grouped(self.extra_nodes)),
            ));
        }
        let labels = std::iter::once("Fields").chain(std::iter::repeat(""));
        lines.extend(self.fields.iter().zip(labels).map(|(field, label)| field.line(label)));
        lines
    }

    /// The lines on voxels, volume, area and perimeter.
    pub(crate) fn measure_lines(&self) -> Vec<Line> {
        let mut lines = Vec::new();
        if let Some(voxels) = self.voxels {
            let share = 100.0 * voxels.selected as f64 / voxels.total as f64;
            let count = grouped(voxels.selected as usize);
            lines.push(Line::new("Voxels", format!("{count}, {share:.2}% of the image")));
        }
        let measures =
            [("Volume", self.volume), ("Area", self.area), ("Perimeter", self.perimeter)];
        for (label, measure) in measures {
            let Some(measure) = measure else { continue };
            // The spacing of voxels is seldom known to more than single precision.
            let text = if self.voxels.is_some() { figure(measure) } else { format!("{measure:?}") };
            lines.push(Line::new(label, text));
        }
        lines
    }
}

impl Checks {
    fn lines(&self, dimension: usize) -> Vec<Line> {
        let answer = |answer: Option<bool>, reason: &str| match answer {
            Some(true) => "yes".to_owned(),
            Some(false) => format!("no{reason}"),
            None => format!("no answer{reason}"),
        };
        let mut lines = vec![
            Line::new("Valid", answer(Some(self.valid), &self.reasons.invalid)),
            Line::new("Components", grouped(self.components)),
        ];
        if let Some(below) = dimension.checked_sub(1) {
            let boundary = match self.boundary_facets {
                0 => "none, it is closed".into(),
                count => cells(count, below) + &self.reasons.boundary,
            };
            lines.push(Line::new("Boundary", boundary));
            if self.nonmanifold_facets > 0 {
                let facets = cells(self.nonmanifold_facets, below);
                lines.push(Line::new("Branching", format!("at {facets}")));
            }
        }
        lines.push(Line::new("Manifold", answer(self.manifold, &self.reasons.nonmanifold)));
        lines.push(Line::new("Orientable", answer(self.orientable, &self.reasons.nonorientable)));
        lines
    }
}

impl Groups {
    fn lines(&self) -> Vec<Line> {
        // No comma sets thousands apart here, since commas set the numbers apart.
        let row =
            |numbers: &[usize]| Vec::from_iter(numbers.iter().map(usize::to_string)).join(", ");
        let homology = match self {
            Self::Found(homology) => homology,
            Self::Withheld(why) => return vec![Line::new("Betti", format!("withheld: {why}"))],
        };
        let mut lines = vec![Line::new("Betti", row(homology.betti()))];
        let mut label = "Torsion";
        for p in (0..homology.betti().len()).filter(|&p| !homology.torsion(p).is_empty()) {
            lines.push(Line::new(label, format!("H{p} = {}", homology.group(p))));
            label = "";
        }
        if let Ok(modulo_two) = homology.betti_modulo(2)
            && modulo_two != homology.betti()
        {
            lines.push(Line::new("Betti mod 2", row(&modulo_two)));
        }
        lines
    }
}

impl WeldSummary {
    /// The lines that it has in a report.
    pub fn lines(&self) -> Vec<Line> {
        let merged = some_cells(&self.merged);
        let mut lines = vec![if merged.is_empty() {
            Line::new("Welded", "nothing was near enough to merge")
        } else {
            Line::new("Welded", format!("merged {merged}"))
        }];
        let dropped = some_cells(&self.dropped);
        if !dropped.is_empty() {
            lines.push(Line::new("", format!("dropped {dropped}, which collapsed")));
        }
        if self.widest > 0.0 {
            let text = format!("the widest class of points is {:.2e} across", self.widest);
            lines.push(Line::new("", text));
        }
        lines
    }
}
