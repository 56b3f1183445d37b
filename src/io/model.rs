//! A complex with the labels that its file gave it.

use std::sync::Arc;

use super::Regions;
use crate::graph::Labels;
use crate::report::words::grouped;
use crate::{Backend, CellMap, CellSet, Complex, Error, Field, Fields, GraphBlas, Result};

/// How many elements of a file did not become cells of their own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Dropped {
    /// Those with too few distinct vertices for their dimension.
    pub degenerate: usize,
    /// Those that repeat an earlier element.
    pub repeated: usize,
}

impl Dropped {
    /// A warning for each kind, such as `dropped 3 repeated elements`.
    pub fn warnings(self) -> impl Iterator<Item = String> {
        let kinds = [(self.degenerate, "degenerate"), (self.repeated, "repeated")];
        kinds.into_iter().filter(|kind| kind.0 > 0).map(|(count, kind)| {
            let plural = if count == 1 { "" } else { "s" };
            format!("dropped {} {kind} element{plural}", grouped(count))
        })
    }
}

/// A complex with its labels and fields: what is read from a file, and what is written to one.
#[derive(Clone, Debug)]
pub struct Model<B: Backend = GraphBlas> {
    complex: Complex<B>,
    regions: Regions,
    fields: Fields,
    vertex_labels: Option<Arc<Labels>>,
    dropped: Dropped,
    warnings: Vec<String>,
}

impl<B: Backend> Model<B> {
    /// A complex with no labels.
    pub fn new(complex: Complex<B>) -> Self {
        Self {
            complex,
            regions: Regions::default(),
            fields: Fields::new(),
            vertex_labels: None,
            dropped: Dropped::default(),
            warnings: Vec::new(),
        }
    }

    /// The same model with these regions, whose cells must exist.
    pub fn with_regions(self, regions: Regions) -> Result<Self> {
        regions.last_cells().try_for_each(|(p, cell)| self.complex.check_cells(p, &[cell]))?;
        Ok(Self { regions, ..self })
    }

    /// The same model with these fields in place of its own. They must fit its cells.
    pub fn with_fields(self, fields: Fields) -> Result<Self> {
        fields.all.iter().try_for_each(|field| field.check_on(&self.complex))?;
        Ok(Self { fields, ..self })
    }

    /// The same model with this field too, which must fit its cells.
    pub fn with_field(mut self, field: Field) -> Result<Self> {
        field.check_on(&self.complex)?;
        self.fields.insert(field);
        Ok(self)
    }

    /// The same model with a label for each vertex.
    pub fn with_vertex_labels(self, labels: Labels) -> Result<Self> {
        let given = labels.len();
        let count = self.complex.count(0);
        if given != count {
            return Err(Error::invalid(format!(
                "there are {given} vertex labels for {count} vertices"
            )));
        }
        Ok(Self { vertex_labels: Some(Arc::new(labels)), ..self })
    }

    /// The same model on a complex with the same cells.
    pub(super) fn with_complex(self, complex: Complex<B>) -> Self {
        Self { complex, ..self }
    }

    pub(super) fn with_notes(self, dropped: Dropped, warnings: Vec<String>) -> Self {
        Self { dropped, warnings, ..self }
    }

    /// The complex.
    pub fn complex(&self) -> &Complex<B> {
        &self.complex
    }

    /// The complex, without its labels.
    pub fn into_complex(self) -> Complex<B> {
        self.complex
    }

    /// The labelled sets of cells.
    pub fn regions(&self) -> &Regions {
        &self.regions
    }

    /// The values on its cells. A file's arrays of one integer for each element are not among
    /// them, but among the [`regions`](Self::regions).
    pub fn fields(&self) -> &Fields {
        &self.fields
    }

    /// The [`fields`](Self::fields), and then each array of regions as a field of labels. A cell in
    /// several regions has the lowest. Linear in the labels.
    pub fn fields_and_labels(&self) -> Result<Fields> {
        let mut all = self.fields.clone();
        all.all.extend(self.regions.fields(&self.complex.counts())?);
        all.rename_repeats();
        Ok(all)
    }

    /// One of the [`fields_and_labels`](Self::fields_and_labels), named as for [`Fields::get`].
    pub fn field(&self, name: &str) -> Result<Field> {
        self.fields.get(name).cloned().or_else(|_| self.fields_and_labels()?.get(name).cloned())
    }

    /// The ids or names that an edge list or a facet list gave its vertices.
    pub fn vertex_labels(&self) -> Option<&Labels> {
        self.vertex_labels.as_deref()
    }

    /// The label of a vertex, or else its number.
    pub(crate) fn vertex_label(&self, vertex: usize) -> String {
        self.vertex_labels()
            .and_then(|labels| labels.get(vertex))
            .map_or_else(|| vertex.to_string(), String::from)
    }

    /// What the file listed that is not a cell of its own.
    pub fn dropped(&self) -> Dropped {
        self.dropped
    }

    /// What else the reader passed over, in sentences for a person.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The labels and fields of this model on a `complex` that was made from it, by the `map` that came with that.
    /// A cell is in the regions of all cells that went to it, and a vertex has the label of the first.
    /// Fields cross as by [`Fields::carry`]. Cost O(n log n) for n labels.
    pub fn carry<C: Backend>(&self, complex: Complex<C>, map: &CellMap) -> Result<Model<C>> {
        let regions = self.regions.carry(|p, cell| Some(map.get(p, cell)?.0))?;
        let model = Model::new(complex)
            .with_regions(regions)?
            .with_fields(self.fields.carry_in(map, C::default())?)?
            .with_notes(self.dropped, self.warnings.clone());
        if self.vertex_labels.is_none() {
            return Ok(model);
        }
        model.with_vertex_labels(
            map.sources(0)
                .into_iter()
                .map(|old| old.map_or(String::new(), |old| self.vertex_label(old)))
                .collect(),
        )
    }

    /// The cells of these regions, named as for [`region`](Self::region), with all their faces. For the map
    /// from old cells to new, use [`Complex::subcomplex`] and [`carry`](Self::carry).
    pub fn select(&self, regions: &[impl AsRef<str>]) -> Result<Self> {
        let sets = regions
            .iter()
            .map(|region| self.region(region.as_ref()))
            .collect::<Result<Vec<_>>>()?;
        let (complex, map) =
            self.complex.subcomplex(&sets.iter().flat_map(CellSet::iter).collect())?;
        self.carry(complex, &map)
    }

    /// Several models as one, with the cells of each after those of the one before.
    ///
    /// Regions with one name become one region, as do unnamed ones with one number. Linear in the entries.
    pub fn side_by_side(parts: &[Self]) -> Result<Self> {
        if let [only] = parts {
            return Ok(only.clone());
        }
        let complexes: Vec<_> = parts.iter().map(|part| part.complex.clone()).collect();
        let mut all = Self::new(Complex::side_by_side(&complexes)?);
        let fields: Vec<_> = parts.iter().map(|part| (&part.complex, &part.fields)).collect();
        all.fields = Fields::side_by_side(&fields)?;
        let mut starts = vec![0; all.complex.dimension() + 1];
        for part in parts {
            all.regions.append(part.regions.carry(|p, cell| Some(starts[p] + cell))?)?;
            starts.iter_mut().enumerate().for_each(|(p, start)| *start += part.complex.count(p));
            all.dropped.degenerate += part.dropped.degenerate;
            all.dropped.repeated += part.dropped.repeated;
            all.warnings.extend_from_slice(&part.warnings);
        }
        if parts.iter().all(|part| part.vertex_labels.is_none()) {
            return Ok(all);
        }
        all.with_vertex_labels(
            parts
                .iter()
                .flat_map(|part| (0..part.complex.count(0)).map(|vertex| part.vertex_label(vertex)))
                .collect(),
        )
    }
}

impl<B: Backend> From<&Complex<B>> for Model<B> {
    fn from(complex: &Complex<B>) -> Self {
        Self::new(complex.clone())
    }
}

impl<B: Backend> From<&Model<B>> for Model<B> {
    fn from(model: &Model<B>) -> Self {
        model.clone()
    }
}
