//! The labels and fields of a model, on new faces that lie in its own.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Model, Region, Regions};
use crate::field::{Kind, Layer, Mixture, Site, Support, quoted_name};
use crate::primitives::{FlatLists, TryCollect, TryGrow, arrays};
use crate::{Backend, Complex, Field, Fields, Result};

/// A corner of a new face, as a weighted mean of three vertices of an old face.
#[derive(Clone, Copy)]
pub(crate) struct CornerSample {
    /// The new face and vertex.
    pub corner: [usize; 2],
    pub face: usize,
    pub vertices: [usize; 3],
    pub weights: [f64; 3],
}

/// The data of a model as its faces see it. A face also has that of a 3-cell that it bounds.
pub(crate) struct FaceData<B: Backend> {
    model: Model<B>,
    /// The vertices of each face, ascending.
    vertices: FlatLists<usize>,
    /// A 3-cell at each face.
    solids: Vec<Option<usize>>,
    /// Without those that cannot cross.
    regions: Vec<Region>,
    lost: Vec<String>,
}

fn is_on_cells(field: &Field) -> bool {
    matches!(field.site(), Site::Elements(2 | 3))
        && field.layer == Layer::Cells
        && field.kind != Kind::Cochain
}

fn is_interpolated(field: &Field) -> bool {
    matches!(field.site(), Site::Points | Site::Corners(2))
}

impl<B: Backend> Model<B> {
    /// Whether it has any label or field, or has lost one.
    pub(crate) fn has_data(&self) -> bool {
        !self.data_names().is_empty()
    }

    /// What a warning calls its labels and fields.
    pub(crate) fn data_names(&self) -> Vec<String> {
        let arrays = self.regions().arrays.iter().map(|labels| quoted_name(&labels.array));
        let labels = arrays.map(|name| format!("the region labels {name}"));
        labels.chain(self.fields().descriptions()).collect()
    }
}

impl<B: Backend> FaceData<B> {
    /// All data but the array `replaced`.
    pub fn new(model: Model<B>, replaced: Option<&str>) -> Result<Self> {
        let rows = model.complex().facet_rows()?;
        let faces = model.complex().count(2);
        let mut vertices = FlatLists::new();
        let mut own = Vec::new();
        for face in 0..faces {
            own.extend(rows[2].row(face).iter().flat_map(|&edge| rows[1].row(edge)));
            own.sort_unstable();
            own.dedup();
            vertices.push(own.drain(..))?;
        }
        let mut solids = arrays::filled(None, faces)?;
        for solid in 0..model.complex().count(3) {
            rows[3].row(solid).iter().for_each(|&face| solids[face] = Some(solid));
        }
        drop(rows);
        let regions = model.regions().iter().filter(|region| Some(&*region.array) != replaced);
        let (regions, low): (Vec<_>, Vec<_>) = regions.partition(|region| region.dimension >= 2);
        let name = |region: &Region| {
            format!("the labels {} on edges and vertices", quoted_name(&region.array))
        };
        let lost = low.iter().map(name).collect();
        Ok(Self { model, vertices, solids, regions, lost })
    }

    /// The cell of a dimension whose data a face has.
    fn cell(&self, face: usize, dimension: usize) -> Option<usize> {
        if dimension == 2 { Some(face) } else { self.solids[face] }
    }

    fn tuple(field: &Field, face: usize, vertex: usize) -> Option<usize> {
        if field.dimension == 0 { field.tuple_of(vertex) } else { field.tuple_at(face, vertex) }
    }

    /// A number for each face, which is the same for those with the same data and 0 for those
    /// with none. A face over which some values vary has `None`.
    pub fn kinds(&self) -> Result<Vec<Option<u32>>> {
        let labels = |dimension: usize| {
            let regions = self.regions.iter().zip(0_u64..).filter(|it| it.0.dimension == dimension);
            let pairs = regions
                .flat_map(|(it, number)| it.cells.iter().map(move |&cell| (cell as u32, number)));
            FlatLists::group(self.model.complex().count(dimension), pairs)
        };
        let labels = [labels(2)?, labels(3)?];
        let fields = self.model.fields();
        let bits = |field: &Field, tuple: usize| -> Vec<u64> {
            let numbers = tuple * field.components..(tuple + 1) * field.components;
            let whole = field.values.is_integer();
            let bits = |k| {
                if whole { field.values.whole(k) as u64 } else { field.values.real(k).to_bits() }
            };
            numbers.map(bits).collect()
        };
        let mut known = FxHashMap::from_iter([(Vec::new(), 0)]);
        let mut kind = |face: usize| {
            let mut key = Vec::new();
            for (dimension, labels) in (2..).zip(&labels) {
                key.extend(
                    self.cell(face, dimension).into_iter().flat_map(|cell| labels.list(cell)),
                );
            }
            for (field, number) in fields.iter().zip(0..) {
                let tuple = if is_on_cells(field) {
                    self.cell(face, field.dimension).and_then(|cell| field.tuple_of(cell))
                } else if is_interpolated(field) {
                    let mut tuples =
                        self.vertices.list(face).iter().map(|&it| Self::tuple(field, face, it));
                    let first = tuples.next().flatten();
                    let values = first.map(|tuple| bits(field, tuple));
                    if tuples.any(|other| other.map(|tuple| bits(field, tuple)) != values) {
                        return None;
                    }
                    first
                } else {
                    None
                };
                if let Some(tuple) = tuple {
                    key.push(u64::MAX - number);
                    key.extend(bits(field, tuple));
                }
            }
            let next = known.len() as u32;
            Some(*known.entry(key).or_insert(next))
        };
        (0..self.vertices.len()).map(&mut kind).try_vec()
    }

    /// Whether any field needs samples.
    pub fn interpolates(&self) -> bool {
        self.model.fields().iter().any(is_interpolated)
    }

    /// The vertex of a face that lies where `vertex` does, or else that one.
    pub fn own_vertex(&self, face: usize, vertex: usize) -> usize {
        let own = self.vertices.list(face);
        let Some(points) = self.model.complex().points() else { return vertex };
        if own.binary_search(&vertex).is_ok() {
            return vertex;
        }
        own.iter().copied().find(|&other| points[other] == points[vertex]).unwrap_or(vertex)
    }

    /// The data on a complex whose faces have these signed `parents`. The `samples` are sorted by
    /// their corners. A vertex takes the value of the lowest old face that has one there.
    pub fn on_faces(
        &self,
        complex: Complex<B>,
        parents: &[Option<(usize, i8)>],
        samples: &[CornerSample],
    ) -> Result<Model<B>> {
        let parents_in = |dimension: usize| {
            let parent =
                |parent: &Option<(usize, i8)>| Some((self.cell(parent.as_ref()?.0, dimension)?, 1));
            parents.iter().map(parent).try_vec()
        };
        let cells = [parents_in(2)?, parents_in(3)?];
        let children = |dimension: usize| {
            let pairs = cells[dimension - 2].iter().enumerate();
            let pairs = pairs.filter_map(|(new, old)| Some((old.as_ref()?.0 as u32, new)));
            FlatLists::group(self.model.complex().count(dimension), pairs)
        };
        let children = [children(2)?, children(3)?];
        // The numbers of each dimension are apart, so labels of faces go before those of 3-cells.
        let on_faces =
            Vec::from_iter(self.regions.iter().filter(|it| it.dimension == 2).map(|it| &it.array));
        let mut regions = Vec::new();
        for region in &self.regions {
            let children = &children[region.dimension - 2];
            let cells =
                region.cells.iter().flat_map(|&old| children.list(old)).copied().try_vec()?;
            let clashes = region.dimension == 3 && on_faces.contains(&&region.array);
            let array =
                if clashes { format!("{}_solid", region.array) } else { region.array.clone() };
            regions.push(Region {
                array,
                dimension: 2,
                cells,
                name: region.name.clone(),
                ..*region
            });
        }

        let mut fields: Fields = self.model.fields().emptied();
        self.lost.iter().for_each(|lost| fields.lose(lost.clone()));
        for field in &self.model.fields().all {
            if field.layer == Layer::Whole {
                fields.all.push(field.clone());
                continue;
            }
            let new = if is_on_cells(field) {
                field.inherit::<B>(2, &cells[field.dimension - 2])?
            } else if is_interpolated(field) {
                Self::interpolate(field, complex.count(0), parents, samples)?
            } else {
                fields.lose(field.description());
                continue;
            };
            fields.all.extend(Some(new).filter(|field| !field.is_empty()));
        }
        fields.rename_repeats();
        Model::new(complex).with_regions(Regions::new(regions)?)?.with_fields(fields)
    }

    fn interpolate(
        field: &Field,
        vertices: usize,
        parents: &[Option<(usize, i8)>],
        samples: &[CornerSample],
    ) -> Result<Field> {
        let mut found = Vec::new();
        for sample in samples {
            let [Some(a), Some(b), Some(c)] =
                sample.vertices.map(|it| Self::tuple(field, sample.face, it))
            else {
                continue;
            };
            let is_reversed = parents[sample.corner[0]].is_some_and(|parent| parent.1 < 0);
            found.try_push((
                sample,
                Mixture { tuples: [a, b, c], weights: sample.weights, is_reversed },
            ))?;
        }
        let support = if field.dimension == 0 {
            found.sort_unstable_by_key(|(sample, _)| {
                (sample.corner[1], sample.face, sample.corner[0])
            });
            found.dedup_by_key(|(sample, _)| sample.corner[1]);
            Support::of_cells(found.iter().map(|it| it.0.corner[1] as u32).try_vec()?, vertices)
        } else {
            Support::Corners(Arc::new(
                found.iter().map(|it| it.0.corner.map(|k| k as u32)).try_vec()?,
            ))
        };
        field.blend(&found.iter().map(|it| it.1).try_vec()?, support)
    }
}
