//! The elements of a mesh with their extra nodes.

use std::ops::Range;
use std::sync::Arc;

use smallvec::SmallVec;

use super::face_with;
use super::types::{CurvedType, Family, QUADRATIC_POLYGON, TypeLabel};
use crate::backend::Rows;
use crate::field::{CURVED_NODES, Field, Fields, GAP, Layer, Support};
use crate::io::Written;
use crate::io::mesh::elements::{Element, ROUND};
use crate::io::mesh::writable::Mesh;
use crate::primitives::{TryCollect, TryGrow, arrays, parallel};
use crate::{Backend, Cells, Complex, Points, Result, Shape};

type Nodes = SmallVec<[u32; 27]>;

/// The points and elements of a mesh that has curved ones.
pub(crate) struct CurvedElements {
    /// The vertices, and then the extra nodes in use.
    pub points: Points,
    /// A curved element has all its nodes, in the order of the format.
    pub cells: Cells,
    /// The type of each element, or 0 if it is linear.
    pub codes: Vec<u8>,
    /// The dimension and the number of the cell that each extra node lies on.
    sites: Vec<(usize, usize)>,
}

/// Finds the type and the nodes of each element. An extra node is numbered among all that there are.
struct Finder<'a> {
    mesh: &'a Mesh<'a>,
    facets: Vec<Rows<'a, i8>>,
    types: &'a [CurvedType],
    /// For each dimension, the positions of the nodes, and the number of the first.
    positions: [Option<(&'a Field, usize)>; 4],
    labels: [Option<&'a Field>; 4],
}

impl CurvedElements {
    /// The elements of `mesh` as the largest of these `types` for which their cells have nodes.
    pub fn of<B: Backend>(
        mesh: &Mesh,
        complex: &Complex<B>,
        fields: &Fields,
        types: &[CurvedType],
        written: &mut Written,
    ) -> Result<Self> {
        let vertices = mesh.points.len();
        let in_dimension = |layer, p| fields.layer(layer).find(|field| field.dimension == p);
        let mut all_sites = Vec::new();
        let mut positions = [None; 4];
        for (p, own) in positions.iter_mut().enumerate().skip(1) {
            let Some(field) = in_dimension(Layer::NodePositions, p) else { continue };
            *own = Some((field, vertices + all_sites.len()));
            all_sites.try_extend((0..field.len()).map(|tuple| (p, field.support.cell(tuple))))?;
        }
        crate::complex::check_count(0, vertices + all_sites.len())?;
        let labels = std::array::from_fn(|p| in_dimension(Layer::ElementTypes, p));
        let finder = Finder { mesh, facets: complex.facet_rows()?, types, positions, labels };

        let mut cells = Cells::new();
        let mut codes = Vec::new();
        let count = mesh.cells.len();
        for part in
            parallel::try_map(parallel::ranges(count, 64 * count), |some| finder.list(some))?
        {
            cells.append(part.0, 0)?;
            codes.try_extend(part.1)?;
        }

        let mut numbers = arrays::filled(GAP, vertices + all_sites.len())?;
        cells.for_each_vertex_mut(|node| numbers[*node as usize] = *node);
        let mut sites = Vec::new();
        let dimension = mesh.points.dimension();
        let mut coordinates = arrays::copied(mesh.points.coordinates())?;
        for (number, (p, cell)) in numbers[vertices..].iter_mut().zip(all_sites) {
            let position = positions[p].and_then(|(field, _)| field.get::<f64>(cell));
            match position.filter(|_| *number != GAP) {
                Some(x) => {
                    *number = (vertices + sites.len()) as u32;
                    sites.try_push((p, cell))?;
                    coordinates.try_extend(
                        (0..dimension).map(|axis| x.get(axis).copied().unwrap_or(0.0)),
                    )?;
                }
                None => written.leave_out_once(CURVED_NODES),
            }
        }
        cells.for_each_vertex_mut(|node| *node = numbers[*node as usize]);
        Ok(Self { points: Points::new(dimension, coordinates)?, cells, codes, sites })
    }

    /// A field on the vertices, continued to the extra nodes: by the values that the file had there,
    /// or else by the mean of the corners round each.
    pub fn continued<B: Backend>(
        &self,
        field: &Field,
        complex: &Complex<B>,
        fields: &Fields,
    ) -> Result<Field> {
        let mut all = field.shifted(0, 0)?;
        let mut first = complex.count(0);
        for sites in self.sites.chunk_by(|a, b| a.0 == b.0) {
            let p = sites[0].0;
            let is_own = |other: &&Field| {
                other.name == field.name
                    && other.dimension == p
                    && other.components == field.components
            };
            let values = match fields.layer(Layer::NodeValues).find(is_own) {
                Some(values) => values.clone(),
                None => complex.mean_on_cells(field, p)?,
            };
            let tuple = |k: usize| values.tuple_of(sites[k].1).map(|tuple| tuple as u32);
            let valued = || (0..sites.len()).filter(|&k| tuple(k).is_some());
            let nodes = valued().map(|k| (first + k) as u32).try_vec()?;
            let tuples = valued().filter_map(tuple).try_vec()?;
            all.append(&values.pick(&tuples, Support::Cells(Arc::new(nodes)))?)?;
            first += sites.len();
        }
        Ok(all)
    }
}

impl Finder<'_> {
    fn list(&self, elements: Range<usize>) -> Result<(Cells, Vec<u8>)> {
        let mut cells = Cells::new();
        let mut codes = arrays::with_capacity(elements.len())?;
        for element in elements {
            let (shape, words) = self.mesh.cells.get(element);
            let curved = self.curved(element);
            let (code, words) = curved.as_ref().map_or((0, words), |(code, nodes)| (*code, nodes));
            cells.try_push_words(shape, words.iter().copied())?;
            codes.push(code as u8);
        }
        Ok((cells, codes))
    }

    fn curved(&self, element: usize) -> Option<(i64, Nodes)> {
        let (shape, words) = self.mesh.cells.get(element);
        let cell = (shape.dimension(), self.mesh.numbers[element] as usize);
        let label = self.labels.get(cell.0)?.and_then(|labels| labels.get::<u8>(cell.1));
        let label = label.map_or(TypeLabel::ANY, |label| TypeLabel(label[0]));
        let has = |family: Family| self.types.iter().any(|kind| kind.family == family);
        let family = match label.family() {
            Family::Lagrange if !has(Family::Lagrange) => Family::Quadratic,
            family => family,
        };
        let mut corners = Nodes::new();
        self.mesh.with_nodes(element, |_, nodes| corners.extend_from_slice(nodes));

        let Some(linear) = Element::of(shape, words.len()) else {
            // Only VTK has polygons, and it has all families.
            let is_curved =
                shape == Shape::Polygon && label != TypeLabel::LINEAR && has(Family::Bezier);
            let side = |k: usize| (1, [k, (k + 1) % words.len(), k].map(|corner| words[corner]));
            let sites = (0..words.len()).map(side);
            return Some((
                QUADRATIC_POLYGON,
                self.nodes(cell, &corners, is_curved.then_some(sites)?)?,
            ));
        };
        // The types of one shape are listed from the smallest up.
        let mut fitting = self.types.iter().rev().filter(|kind| {
            kind.element == linear
                && kind.family == family
                && kind.extra_nodes() <= label.extra_nodes()
        });
        fitting.find_map(|kind| {
            let mut turns =
                std::iter::successors(Some(corners.clone()), |last| turned(linear, last)).take(3);
            turns.find_map(|corners| {
                Some((kind.code, self.nodes(cell, &corners, kind.sites(&corners))?))
            })
        })
    }

    /// The `corners` and then the node at each of the `sites` of a cell, if all are there.
    fn nodes(
        &self,
        cell: (usize, usize),
        corners: &[u32],
        sites: impl Iterator<Item = (usize, [u32; 3])>,
    ) -> Option<Nodes> {
        let mut nodes = Nodes::from_slice(corners);
        for (q, vertices) in sites {
            let (positions, first) = self.positions[q]?;
            let tuple = positions.tuple_of(face_with(&self.facets, cell, q, &vertices)?)?;
            nodes.push((first + tuple) as u32);
        }
        Some(nodes)
    }
}

/// The same element with its axes exchanged, for the types that have nodes along only some of them.
fn turned(element: Element, corners: &[u32]) -> Option<Nodes> {
    let next_axes = |bits: usize| (bits << 1 | bits >> 2) & 7;
    match element {
        Element::Quadrilateral => Some((1..=4).map(|k| corners[k % 4]).collect()),
        Element::Hexahedron => Some(ROUND.iter().map(|&k| corners[ROUND[next_axes(k)]]).collect()),
        _ => None,
    }
}
