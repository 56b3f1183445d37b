//! Cells and values that a program holds, as if a file had listed them, and a model as bytes.

use super::contents::{Body, Contents};
use super::mesh::abilities::check_finite;
use super::text::Output;
use super::{Model, lar};
use crate::complex::Vertices;
use crate::graph::Labels;
use crate::{Backend, Cells, Field, Result};

impl Contents {
    /// These elements, as a file would list them. Their fields then follow them to their cells, past
    /// repeats and degenerate ones.
    ///
    /// ```
    /// use topoblas::io::Contents;
    /// use topoblas::{Cells, Field, Shape};
    ///
    /// let edges = Cells::uniform(Shape::Simplex(1), &[0, 1, 1, 1, 1, 2])?;
    /// let weights = Field::new("weight", 1, 1, vec![0.5, 9.0, 1.5])?;
    /// let model = Contents::from_cells(3, edges).with_element_field(weights).build()?;
    /// assert_eq!(model.field("weight")?.as_slice(), Some(&[0.5, 1.5][..]));
    /// # Ok::<(), topoblas::Error>(())
    /// ```
    pub fn from_cells(vertices: impl Into<Vertices>, cells: Cells) -> Self {
        Self::new(vertices.into(), Body::Cells(cells, Vec::new()))
    }

    /// The same contents with a field that has a tuple for each vertex.
    #[must_use]
    pub fn with_vertex_field(mut self, field: Field) -> Self {
        self.fields.on_nodes(field);
        self
    }

    /// The same contents with a field that has a tuple for each listed element, whatever its
    /// dimension. Of a graph, the first such field has the values of the edges, if those are `f64`.
    #[must_use]
    pub fn with_element_field(mut self, field: Field) -> Self {
        self.edge_notes.default_to(self.fields.elements.len());
        self.fields.on_elements(field);
        self
    }

    /// The same contents with a label for each vertex.
    #[must_use]
    pub fn with_vertex_labels(mut self, labels: Labels) -> Self {
        self.vertex_labels = Some(labels);
        self
    }

    /// The same contents, in which opposite edges are two cells, or one.
    #[must_use]
    pub fn directed(mut self, directed: bool) -> Self {
        self.directed = directed;
        self
    }
}

impl<B: Backend> Model<B> {
    /// The whole model as LAR JSON, which [`Contents::parse`] reads. Linear in its entries.
    pub fn to_lar_json(&self) -> Result<Vec<u8>> {
        let complex = self.complex();
        check_finite(complex.points())?;
        let mut bytes = Vec::new();
        let mut sink = FallibleBytes(&mut bytes);
        let mut out = Output::new(&mut sink);
        lar::write(
            &mut out,
            complex.points(),
            &complex.facet_rows()?,
            self.regions(),
            self.fields(),
            self.vertex_labels(),
        )?;
        out.finish()?;
        Ok(bytes)
    }
}

/// A sink in memory that fails where a `Vec` would abort.
struct FallibleBytes<'a>(&'a mut Vec<u8>);

impl std::io::Write for FallibleBytes<'_> {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        self.0.try_reserve(bytes.len())?;
        self.0.extend_from_slice(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}
