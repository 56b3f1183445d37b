//! The pages of a Hodge decomposition and of eigenforms.

use super::builder::Page;
use crate::files::{FoundHodge, FoundSpectrum};
use crate::report::Line;
use crate::{Backend, Complex, Field, Result};

impl<B: Backend> FoundHodge<B> {
    /// The page that `topoblas view --hodge` writes. The parts and the potentials are its colours, and it
    /// opens with the greatest part. Their shares and the ranking are in its report.
    pub fn page(&self) -> Result<Page<B>> {
        let parts = &self.parts;
        let energies = [
            ("harmonic", parts.harmonic_energy),
            ("curl", parts.curl.energy),
            ("gradient", parts.gradient.energy),
        ];
        let greatest = energies.into_iter().max_by(|a, b| a.1.total_cmp(&b.1));
        let fields = self.fields()?;
        let first =
            fields.iter().position(|field| Some(field.name()) == greatest.map(|part| part.0));
        page_of_forms(self.model.complex(), &fields, first, self.lines())
    }
}

impl<B: Backend> FoundSpectrum<B> {
    /// A page that has the eigenforms as its colours, and opens with the first whose eigenvalue is not 0.
    pub fn page(&self) -> Result<Page<B>> {
        let first = self.spectrum.eigenvalues.iter().position(|&value| value > 0.0);
        page_of_forms(self.model.complex(), &self.fields()?, first, self.lines())
    }
}

fn page_of_forms<B: Backend>(
    complex: &Complex<B>,
    fields: &[Field],
    first: Option<usize>,
    lines: Vec<Line>,
) -> Result<Page<B>> {
    let mut page = Page::new(complex)?;
    for (k, field) in fields.iter().enumerate() {
        page =
            if k == first.unwrap_or(0) { page.field(field)? } else { page.optional_field(field)? };
    }
    Ok(lines.into_iter().fold(page, |page, line| page.row(line.label, line.text)))
}
