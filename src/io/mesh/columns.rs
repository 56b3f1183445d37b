//! The fields of a model as arrays that run along the points or the elements of a mesh file.

use rustc_hash::FxHashMap;

use super::abilities::Abilities;
use super::writable::Mesh;
use crate::field::{Field, Fields, GAP, Kind, Layer, Site, Support, Values};
use crate::io::Written;
use crate::primitives::{TryCollect, arrays};
use crate::{Points, Result};

/// The fields that a format holds. The others are noted in `written`.
pub(crate) fn held_fields(
    fields: &Fields,
    vertices: usize,
    abilities: &Abilities,
    written: &mut Written,
) -> Result<Vec<Field>> {
    let mut held = Vec::new();
    for field in &fields.all {
        let is_data = field.is_shown() || field.layer == Layer::Whole;
        if !is_data && (!abilities.curved.is_empty() || field.layer != Layer::NodePositions) {
            continue;
        }
        let has_elements =
            !matches!(field.site(), Site::Elements(p) | Site::Corners(p) if p < abilities.lowest);
        if is_data && has_elements && (abilities.fields)(field) {
            held.push(field.clone());
        } else if let Some(field) = without_seams(field, vertices)?.filter(abilities.fields) {
            held.push(field);
        } else {
            written.leave_out(field.description());
        }
    }
    fields.lost().iter().for_each(|lost| written.leave_out(lost.clone()));
    Ok(held)
}

/// A field at corners as one on the `vertices`, if all corners at each vertex agree.
pub(crate) fn without_seams(field: &Field, vertices: usize) -> Result<Option<Field>> {
    let Some(corners) = field.corners() else { return Ok(None) };
    let stride = field.components * field.values().scalar().size();
    let bytes = |tuple: u32| &field.values().bytes()[tuple as usize * stride..][..stride];
    let mut tuples = arrays::filled(GAP, vertices)?;
    for ([_, vertex], tuple) in corners.zip(0..) {
        if tuples[vertex] != GAP && bytes(tuples[vertex]) != bytes(tuple) {
            return Ok(None);
        }
        tuples[vertex] = tuple;
    }
    let reached =
        (0..vertices as u32).filter(|&vertex| tuples[vertex as usize] != GAP).try_vec()?;
    tuples.retain(|&tuple| tuple != GAP);
    Ok(Some(Field { dimension: 0, ..field.pick(&tuples, Support::of_cells(reached, vertices))? }))
}

impl Mesh<'_> {
    /// The tuple of a field at one vertex of an element, if it has one.
    #[inline]
    pub fn corner_tuple(&self, field: &Field, element: usize, vertex: u32) -> Option<usize> {
        let is_on_it = self.cells.get(element).0.dimension() == field.dimension();
        is_on_it.then(|| field.tuple_at(self.numbers[element] as usize, vertex as usize))?
    }

    /// Lays out the `held` fields as [`columns`](Self::columns).
    pub fn add_columns(&mut self, held: Vec<Field>, written: &mut Written) -> Result<()> {
        let mut on_points = Fields::new();
        let mut namesakes = Vec::<Vec<Field>>::new();
        let mut positions = FxHashMap::<String, Vec<usize>>::default();
        for field in held {
            match field.site() {
                Site::Points => on_points.all.push(self.point_column(&field, written)?),
                Site::Corners(_) => self.columns.corners.push(field),
                Site::Whole => self.columns.whole.push(field),
                Site::Elements(_) => {
                    let known = positions.entry(field.name.clone()).or_default();
                    match known.iter().find(|&&at| namesakes[at][0].can_join(&field)) {
                        Some(&at) => namesakes[at].push(field),
                        None => {
                            known.push(namesakes.len());
                            namesakes.push(vec![field]);
                        }
                    }
                }
            }
        }
        on_points.rename_repeats();
        self.columns.points = on_points.all;

        let mut on_elements = Fields::new();
        for parts in &namesakes {
            let column = self.element_column(parts, written)?;
            on_elements.all.push(Field { dimension: 0, layer: Layer::Cells, ..column });
        }
        on_elements.rename_repeats();
        for (mut column, parts) in on_elements.all.into_iter().zip(&namesakes) {
            let mask = parts.iter().fold(0, |mask, part| mask | 1 << part.dimension.min(31));
            self.columns.dimensions.insert(column.name.clone(), mask);
            column.dimension = parts[0].dimension;
            column.layer = parts[0].layer;
            self.columns.elements.push(column);
        }
        Ok(())
    }

    pub fn point_column(&self, field: &Field, written: &mut Written) -> Result<Field> {
        if field.len() == self.points.len() {
            return Ok(Field { support: Support::All, ..field.clone() });
        }
        let tuple = |vertex: usize| field.tuple_of(vertex).map_or(GAP, |tuple| tuple as u32);
        let tuples = arrays::tabulate(self.points.len(), tuple)?;
        written.note_gaps(field, self.points.len() - field.len());
        field.pick(&tuples, Support::All)
    }

    /// One column from fields of different dimensions.
    fn element_column(&self, parts: &[Field], written: &mut Written) -> Result<Field> {
        let mut joined = parts[0].clone();
        let mut starts = vec![0];
        for part in &parts[1..] {
            starts.push(joined.len());
            joined.append_values(part.values())?;
        }
        let part_of = |element: usize| {
            let p = self.cells.get(element).0.dimension();
            parts.iter().position(|part| part.dimension == p)
        };
        let tuple = |element: usize| {
            let part = part_of(element)?;
            Some((starts[part] + parts[part].tuple_of(self.numbers[element] as usize)?) as u32)
        };
        let tuples = arrays::tabulate(self.cells.len(), |element| tuple(element).unwrap_or(GAP))?;
        let gaps = (0..tuples.len()).filter(|&i| tuples[i] == GAP && part_of(i).is_some());
        written.note_gaps(&joined, gaps.count());
        if tuples.len() == joined.len() && tuples.iter().zip(0..).all(|(&tuple, i)| tuple == i) {
            return Ok(Field { support: Support::All, ..joined });
        }
        let column = joined.pick(&tuples, Support::All)?;
        if column.kind == Kind::Cochain && self.triangulated > 0 {
            return column.shared_out(&self.shares()?);
        }
        Ok(column)
    }

    /// The part of its cell that each element is.
    fn shares(&self) -> Result<Vec<f64>> {
        let key = |element: usize| (self.cells.get(element).0.dimension(), self.numbers[element]);
        let mut shares = arrays::filled(1.0, self.cells.len())?;
        let elements = (0..self.cells.len()).try_vec()?;
        for run in elements.chunk_by(|&a, &b| key(a) == key(b)).filter(|run| run.len() > 1) {
            let triangle = |&element: &usize| {
                let corners = self.cells.get(element).1;
                [0, 1, 2].map(|k| corners[k] as usize)
            };
            let triangles: Vec<_> = run.iter().map(triangle).collect();
            shares[run[0]..][..run.len()]
                .copy_from_slice(&area_shares(&triangles, Some(self.points)));
        }
        Ok(shares)
    }
}

/// The part of the whole area that each triangle has; equal parts if there is no area.
pub(crate) fn area_shares(triangles: &[[usize; 3]], points: Option<&Points>) -> Vec<f64> {
    let area = |&[a, b, c]: &[usize; 3]| {
        let Some(points) = points else { return 0.0 };
        let side = |to: usize| points[to].iter().zip(&points[a]).map(|(x, origin)| x - origin);
        let dot = |u: usize, v: usize| side(u).zip(side(v)).map(|(x, y)| x * y).sum::<f64>();
        (dot(b, b) * dot(c, c) - dot(b, c).powi(2)).max(0.0).sqrt()
    };
    let areas: Vec<_> = triangles.iter().map(area).collect();
    let total: f64 = areas.iter().sum();
    let share = |area: f64| if total > 0.0 { area / total } else { 1.0 / triangles.len() as f64 };
    areas.into_iter().map(share).collect()
}

impl Field {
    /// Each tuple times its share. Integers become `f64`.
    pub(crate) fn shared_out(&self, shares: &[f64]) -> Result<Self> {
        let part = |k: usize| self.values.real(k) * shares[k / self.components];
        let parts = arrays::tabulate(self.values.len(), part)?;
        let values = if self.values.is_integer() {
            Values::F64(parts)
        } else {
            self.values.nearest(&parts)?
        };
        Ok(self.with_values(values, self.support.clone()))
    }
}
