//! What a page is to show, gathered call by call.

use std::io::Write;
use std::path::Path;

use super::drawn::DrawnCells;
use super::fields::field_colouring;
use super::findings::{
    can_be_stated, component_colouring, defect_layers, group_name, homology_layers,
};
use super::geometry::geometry;
use super::layer::{CellValues, Colouring, Layer};
use super::{buffers, html, plot};
use crate::complex::{CellSet, Coefficient};
use crate::report::Detail;
use crate::{Backend, Chain, Complex, Field, GraphBlas, ReportOptions, Result, Stage};

/// A page that shows a complex, its report, its boundary matrices, and layers of marked cells.
///
/// A complex without points gets the report and the matrices only. All names stay plain text.
#[derive(Clone, Debug)]
#[must_use]
pub struct Page<B: Backend = GraphBlas> {
    complex: Complex<B>,
    valid: bool,
    drawn_cells: DrawnCells,
    title: String,
    notes: Vec<String>,
    report: Vec<[String; 2]>,
    layers: Vec<Layer>,
    colourings: Vec<Colouring>,
    /// The one that the page opens with.
    first_colouring: Option<usize>,
    /// A persistence diagram, as the page's script takes it.
    diagram: Option<serde_json::Value>,
}

impl<B: Backend> Page<B> {
    /// Checks a complex, and makes layers of its boundary, its invalid and non-manifold cells and its
    /// components. Nearly linear in the entries.
    ///
    /// Of a mesh with more than 600,000 incidences of faces and solids, only the boundary is drawn.
    /// Fails if what is to be drawn does not pass [`check_size`](super::check_size).
    pub fn new(complex: &Complex<B>) -> Result<Self> {
        Stage::Check.enter();
        // A complex that is too large to draw is refused before the longer checks.
        let (drawn_cells, note) = DrawnCells::of(complex)?;
        let options =
            ReportOptions::new().homology(false).suggest_weld(false).detail(Detail::Cells);
        let report = complex.report_with(&options)?;
        let mut page = Self {
            complex: complex.clone(),
            valid: report.invalidity().is_none(),
            drawn_cells,
            title: "Complex".into(),
            notes: note.into_iter().collect(),
            report: report.lines().into_iter().map(|line| [line.label, line.text]).collect(),
            layers: Vec::new(),
            colourings: Vec::new(),
            first_colouring: None,
            diagram: None,
        };
        if let (Some(checks), Some(evidence)) = (report.checks, report.evidence) {
            page.layers = defect_layers(report.dimension, &checks, &evidence);
            if checks.components > 1 && complex.points().is_some() {
                page.colourings.push(component_colouring(
                    complex,
                    checks.components,
                    evidence.components,
                )?);
            }
        }
        Ok(page)
    }

    /// Whether every product ∂p·∂(p+1) is zero. The page marks the cells where one is not.
    pub fn is_valid(&self) -> bool {
        self.valid
    }

    /// Sets the heading of the page.
    pub fn title(self, title: impl Into<String>) -> Self {
        Self { title: title.into(), ..self }
    }

    /// Adds a remark under the heading.
    pub fn note(mut self, text: impl Into<String>) -> Self {
        self.notes.push(text.into());
        self
    }

    /// The remarks so far, which include what the page leaves out.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Adds a line to the report.
    pub fn row(mut self, label: impl Into<String>, text: impl Into<String>) -> Self {
        self.report.push([label.into(), text.into()]);
        self
    }

    /// Adds the homology groups to the report, and a layer for each of the first 1,000 generators of
    /// each dimension. If they cannot be found, the page says why. Costs
    /// [`homology_basis`](Complex::homology_basis) and those generators.
    pub fn homology(mut self) -> Result<Self> {
        Stage::Homology.enter();
        match homology_layers(&self.complex, &mut self.layers, &mut self.notes) {
            Ok(homology) => {
                let dimensions = 0..=self.complex.dimension();
                self.report.extend(dimensions.map(|p| [group_name(p), homology.group(p)]));
            }
            Err(reason) if can_be_stated(&reason) => {
                self.report.push(["Homology".into(), format!("withheld: {reason}")]);
            }
            Err(error) => return Err(error),
        }
        Ok(self)
    }

    /// Adds a chain or a cochain as a layer. It has one colour if every coefficient is 1 or −1, and a
    /// scale of colours if not. Clicking a cell shows its coefficient.
    pub fn chain<R: Coefficient>(
        mut self,
        name: impl Into<String>,
        chain: &Chain<R, B>,
    ) -> Result<Self> {
        chain.check_space(chain.dimension(), self.complex.count(chain.dimension()))?;
        self.layers
            .push(Layer::new("Layers", name, true, vec![CellValues::of_chain(chain)]).scaled());
        Ok(self)
    }

    /// Adds a set of cells as a layer.
    pub fn cells(mut self, name: impl Into<String>, cells: &CellSet) -> Result<Self> {
        self.layers.push(Layer::new("Layers", name, true, self.checked_parts(cells)?));
        Ok(self)
    }

    /// Adds a set of cells as a layer that starts switched off, listed under the heading `group`.
    pub fn optional_cells(
        mut self,
        group: impl AsRef<str>,
        name: impl Into<String>,
        cells: &CellSet,
    ) -> Result<Self> {
        self.layers.push(Layer::new(group.as_ref(), name, false, self.checked_parts(cells)?));
        Ok(self)
    }

    /// Adds named sets of cells, such as materials, as a way to colour the complex. A cell in several
    /// takes the colour of the first.
    pub fn regions(
        mut self,
        name: impl Into<String>,
        regions: impl IntoIterator<Item = (String, CellSet)>,
    ) -> Result<Self> {
        let classes =
            regions.into_iter().map(|(name, cells)| Ok((name, self.checked_parts(&cells)?)));
        self.colourings.push(Colouring::of_classes(name.into(), classes.collect::<Result<_>>()?));
        Ok(self)
    }

    /// Adds a field as a way to colour the complex, with a legend, and opens the page with it.
    ///
    /// Colours show as they are, labels as classes, and a tuple of several numbers by its length.
    pub fn field(self, field: &Field) -> Result<Self> {
        Self { first_colouring: Some(self.colourings.len()), ..self }.optional_field(field)
    }

    /// Adds a field as a way to colour the complex that can be chosen on the page.
    pub fn optional_field(mut self, field: &Field) -> Result<Self> {
        self.colourings.push(field_colouring(&self.complex, field)?);
        Ok(self)
    }

    /// The page without its report and what that found, for a complex that only carries layers.
    pub(super) fn without_findings(self) -> Self {
        Self { report: Vec::new(), layers: Vec::new(), colourings: Vec::new(), ..self }
    }

    /// Adds a persistence diagram, and the layers that its points choose.
    pub(super) fn with_diagram(mut self, diagram: serde_json::Value, layers: Vec<Layer>) -> Self {
        self.layers.extend(layers);
        Self { diagram: Some(diagram), ..self }
    }

    /// Writes the page. Linear in the entries of the complex.
    pub fn write(&self, mut out: impl Write) -> Result<()> {
        Stage::Write.enter();
        let mut buffers = buffers::Buffers::default();
        let plots = self
            .complex
            .facet_rows()?
            .into_iter()
            .skip(1)
            .map(|rows| plot::plot(rows, &mut buffers));
        let plots = plots.collect::<Result<Vec<_>>>()?;
        let (geometry, note) = geometry(
            &self.complex,
            &self.drawn_cells,
            &self.layers,
            &self.colourings,
            &mut buffers,
        )?;
        let notes: Vec<_> = self.notes.iter().cloned().chain(note).collect();
        let scene = serde_json::json!({
            "title": self.title, "notes": notes, "report": self.report, "plots": plots, "geometry": geometry,
            "colouring": self.first_colouring, "diagram": self.diagram,
        });
        html::write(&mut out, &scene, &buffers)
    }

    /// Writes the page to a file, whole or not at all.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        crate::io::write_whole(path, |out| self.write(out))
    }

    fn checked_parts(&self, cells: &CellSet) -> Result<Vec<CellValues>> {
        let parts = CellValues::of_set(cells);
        parts.iter().try_for_each(|part| self.complex.check_cells(part.dimension, &part.cells))?;
        Ok(parts)
    }
}
