//! A complex as the list of elements that a mesh format can hold, or the reason why it cannot.
//!
//! The elements are the cells that bound no other, and those with a label or a value; all others follow from them.

use std::borrow::Cow;
use std::ops::Range;

use super::abilities::Abilities;
use super::written_columns::Columns;
use crate::backend::Rows;
use crate::complex::shapes::loops::Loops;
use crate::complex::shapes::{Shapes, Solid};
use crate::complex::triangulate::triangulate;
use crate::field::{Field, Site};
use crate::io::Regions;
use crate::io::label_array::LabelArray;
use crate::io::mesh::elements::{Element, ROUND};
use crate::io::tags::MOST_REGIONS;
use crate::io::text::{Output, Scalar};
use crate::primitives::{TryCollect, TryGrow, arrays};
use crate::progress::Progress;
use crate::{Cells, Error, Points, Result, Shape, parallel};

/// Points and elements, ready for a writer.
pub(crate) struct Mesh<'a> {
    pub points: &'a Points,
    pub cells: Cow<'a, Cells>,
    /// The cell of the complex that each element is, or is part of. Empty without labels and fields.
    pub(super) numbers: Vec<u32>,
    pub regions: Regions,
    pub columns: Columns,
    /// The format's type of each curved element, and 0 for the others. Empty if there is none. The
    /// words of such an element are all its nodes, in the order of the format.
    pub curved: Vec<u8>,
    /// How many faces were split into triangles.
    pub triangulated: usize,
}

impl<'a> Mesh<'a> {
    fn empty(points: &'a Points) -> Self {
        Self {
            points,
            cells: Cow::default(),
            numbers: Vec::new(),
            regions: Regions::default(),
            columns: Columns::default(),
            curved: Vec::new(),
            triangulated: 0,
        }
    }

    /// A list of cells as it is. It is copied only if some polygons are too large for the format.
    pub fn of_cells(points: &'a Points, cells: &'a Cells, abilities: &Abilities) -> Result<Self> {
        let mut counts = Vec::new();
        let mut largest = 0;
        let mut set = Vec::new();
        // Among cells that are alike and use only points that are there, the first stands for all.
        let alike = cells.as_uniform().is_some_and(|(shape, _, words)| {
            shape != Shape::Polyhedron && (greatest(words) as usize) < points.len()
        });
        let (checked, each) = if alike { (1, cells.len()) } else { (cells.len(), 1) };
        for i in 0..checked {
            let (shape, words) = cells.get(i);
            counts.resize(counts.len().max(shape.dimension() + 1), 0);
            counts[shape.dimension()] += each;
            let mut vertices = words;
            if shape == Shape::Polyhedron {
                crate::complex::cells::vertex_set(shape, words, &mut set);
                vertices = &set;
            }
            if let Some(vertex) = vertices.iter().find(|&&vertex| vertex as usize >= points.len()) {
                return Err(Error::invalid(format!(
                    "cell {i}: it uses vertex {vertex}, but there are only {} points",
                    points.len()
                )));
            }
            match shape {
                Shape::Polygon if words.len() < 3 => {
                    return Err(Error::invalid(format!("cell {i}: a polygon needs three corners")));
                }
                Shape::Polygon | Shape::Cuboid(2) => largest = largest.max(words.len()),
                Shape::Polyhedron if abilities.format.holds(3) && !abilities.polyhedra => {
                    return Err(abilities.refuse_polyhedra());
                }
                _ => {}
            }
        }
        abilities.admit(&counts)?;
        let mut mesh = Self::empty(points);
        if largest <= abilities.largest_polygon {
            return Ok(Self { cells: Cow::Borrowed(cells), ..mesh });
        }
        for (shape, words) in (0..cells.len()).map(|i| cells.get(i)) {
            if shape == Shape::Polygon {
                mesh.push_face(
                    &Loops::polygon(
                        &words.iter().map(|&vertex| vertex as usize).collect::<Vec<_>>(),
                    ),
                    abilities,
                )?;
            } else if shape == Shape::Cuboid(2) {
                let ring = [0, 1, 2, 3].map(|k| words[ROUND[k]] as usize);
                mesh.push_face(&Loops::polygon(&ring), abilities)?;
            } else {
                mesh.cells.to_mut().try_push_words(shape, words.iter().copied())?;
            }
        }
        Ok(mesh)
    }

    /// The elements of a complex, from the highest dimension down. `facets` are the signed facets of its cells.
    pub fn of_complex(
        points: &'a Points,
        facets: &[Rows<i8>],
        shapes: &Shapes,
        regions: &Regions,
        fields: &[Field],
        is_curved: bool,
        abilities: &Abilities,
    ) -> Result<Self> {
        let listed = facets.iter().map(|rows| arrays::filled(true, rows.len()));
        let mut listed = listed.collect::<Result<Vec<_>>>()?;
        let levels = Vec::from_iter(facets[1..].iter().zip(&mut listed));
        parallel::map(parallel::groups(levels, |level| level.0.len()), |levels| {
            for (rows, below) in levels {
                let all = (0..rows.len()).flat_map(|cell| rows.row(cell));
                all.for_each(|&facet| below[facet] = false);
            }
        });
        abilities.admit(
            &listed
                .iter()
                .map(|free| free.iter().filter(|&&free| free).count())
                .collect::<Vec<_>>(),
        )?;
        let regions =
            regions.carry(|p, cell| (abilities.labels && p >= abilities.lowest).then_some(cell))?;
        for (&p, pairs) in regions.arrays.iter().flat_map(|labels| &labels.pairs) {
            for own in pairs.chunk_by(|a, b| a.0 == b.0) {
                if own.len() > MOST_REGIONS {
                    let lost = format!(
                        "a cell is in {} regions of one array, and the limit is {MOST_REGIONS}",
                        own.len()
                    );
                    return Err(abilities.refuse(lost, "write .json"));
                }
                listed[p][own[0].0 as usize] = true;
            }
        }

        let mut is_numbered = is_curved || !regions.is_empty();
        for field in fields {
            if let Site::Elements(p) | Site::Corners(p) = field.site() {
                (0..field.len()).for_each(|tuple| listed[p][field.support.cell(tuple)] = true);
                is_numbered = true;
            }
        }

        let mut mesh = Self::empty(points);
        let progress = Progress::current();
        for p in (abilities.lowest..facets.len()).rev() {
            progress.report("shapes", facets.len() - 1 - p, facets.len())?;
            let part = |range: Range<usize>| {
                let mut part = Self::empty(points);
                for cell in range.filter(|&cell| listed[p][cell]) {
                    part.push_cell(shapes, p, cell, abilities)?;
                    part.numbers
                        .try_resize(if is_numbered { part.cells.len() } else { 0 }, cell as u32)?;
                }
                Ok::<_, Error>(part)
            };
            for part in parallel::map(parallel::ranges(listed[p].len(), listed[p].len() << p), part)
            {
                let part = part?;
                mesh.cells.to_mut().append(part.cells.into_owned(), 0)?;
                mesh.numbers.try_extend(part.numbers)?;
                mesh.triangulated += part.triangulated;
            }
        }
        Ok(Self { regions, ..mesh })
    }

    fn push(&mut self, shape: Shape, words: &[usize]) -> Result<()> {
        self.cells.to_mut().try_push_words(shape, words.iter().map(|&word| word as u32))
    }

    fn push_cell(
        &mut self,
        shapes: &Shapes,
        p: usize,
        cell: usize,
        abilities: &Abilities,
    ) -> Result<()> {
        match p {
            0 => self.push(Shape::Simplex(0), &[cell]),
            1 => self.push(Shape::Simplex(1), &shapes.edge(cell)?),
            2 => self.push_face(&shapes.face(cell)?, abilities),
            _ => match shapes.solid(cell)? {
                Solid::Standard(shape, corners) => self.push(shape, &corners),
                Solid::Polyhedron if !abilities.polyhedra => Err(abilities.refuse_polyhedra()),
                Solid::Polyhedron => {
                    let mut words = Vec::new();
                    // Both solids at a face must get the same triangles, so it is split as it is stored.
                    for (face, sign) in shapes.faces(cell) {
                        self.polygons(&shapes.face(face)?, abilities, |_, ring| {
                            words.push(ring.len());
                            if sign > 0 {
                                words.extend(ring);
                            } else {
                                words.extend(ring.iter().rev());
                            }
                            Ok(())
                        })?;
                    }
                    self.push(Shape::Polyhedron, &words)
                }
            },
        }
    }

    fn push_face(&mut self, loops: &Loops, abilities: &Abilities) -> Result<()> {
        self.polygons(loops, abilities, |mesh, ring| {
            mesh.push(if ring.len() == 3 { Shape::Simplex(2) } else { Shape::Polygon }, ring)
        })
    }

    /// Visits a face as one polygon or, if the format demands it, as triangles.
    fn polygons(
        &mut self,
        loops: &Loops,
        abilities: &Abilities,
        mut visit: impl FnMut(&mut Self, &[usize]) -> Result<()>,
    ) -> Result<()> {
        if let Some(ring) = loops.single().filter(|ring| ring.len() <= abilities.largest_polygon) {
            return visit(self, ring);
        }
        let mut triangles = Vec::new();
        triangulate(loops, Some(self.points), &mut triangles);
        self.triangulated += 1;
        triangles.iter().try_for_each(|triangle| visit(self, triangle))
    }

    /// The vertices that are corners of elements, ascending. There must be no polyhedra.
    pub fn used_vertices(&self) -> Result<Vec<u32>> {
        let mut used = arrays::filled(false, self.points.len())?;
        for element in 0..self.cells.len() {
            self.cells.get(element).1.iter().for_each(|&vertex| used[vertex as usize] = true);
        }
        (0..).zip(used).filter(|entry| entry.1).map(|entry| entry.0).try_vec()
    }

    /// The same mesh with its curved elements.
    pub fn with_curved(self, points: &'a Points, cells: &'a Cells, curved: &[u8]) -> Result<Self> {
        Ok(Self { points, cells: Cow::Borrowed(cells), curved: arrays::copied(curved)?, ..self })
    }

    /// The format's type of an element, if it is curved.
    #[inline]
    pub fn curved_type(&self, element: usize) -> Option<i64> {
        self.curved.get(element).filter(|&&code| code != 0).map(|&code| code.into())
    }

    /// The kind of an element, unless it is a larger polygon or a polyhedron.
    #[inline]
    pub fn element(&self, element: usize) -> Option<Element> {
        let (shape, words) = self.cells.get(element);
        Element::of(shape, if self.curved_type(element).is_some() { 4 } else { words.len() })
    }

    /// The labels of an element in one array.
    #[inline]
    pub fn labels<'b>(&self, labels: &'b LabelArray, element: usize) -> &'b [(u32, i64)] {
        labels.of(self.cells.get(element).0.dimension(), self.numbers[element])
    }

    /// The label of each element, if all are alike and have exactly one.
    pub fn sole_labels(&self, labels: &LabelArray) -> Option<impl Iterator<Item = i64>> {
        let pairs = labels.pairs.get(&self.cells.as_uniform()?.0.dimension())?;
        let fits = pairs.iter().map(|pair| pair.0).eq(self.numbers.iter().copied())
            && self.numbers.is_sorted_by(|a, b| a < b);
        fits.then(|| pairs.iter().map(|pair| pair.1))
    }

    /// The sum of `term` over the elements. It is given the shape and the words of each, and must
    /// not look at the vertices, but for those of a polyhedron.
    pub fn total(&self, term: impl Fn(Shape, &[u32]) -> usize + Sync) -> usize {
        let count = self.cells.len();
        match self.cells.as_uniform() {
            Some((shape, size, words)) if shape != Shape::Polyhedron => {
                count * term(shape, &words[..size])
            }
            _ => {
                let sum = |range: Range<usize>| {
                    range
                        .map(|i| self.cells.get(i))
                        .map(|(shape, words)| term(shape, words))
                        .sum::<usize>()
                };
                parallel::map(parallel::ranges(count, count), sum).into_iter().sum()
            }
        }
    }

    /// The number of elements of dimension `p`.
    pub fn count(&self, p: usize) -> usize {
        self.total(|shape, _| usize::from(shape.dimension() == p))
    }

    /// Lets `record` write each point, with its number and three coordinates.
    pub fn each_point(
        &self,
        out: &mut Output,
        record: impl Fn(&mut Output, usize, [f64; 3]) + Sync,
    ) -> Result<()> {
        out.each(self.points.len(), |out, i| record(out, i, self.points.xyz(i)))
    }

    /// Writes each point as a record of its three coordinates.
    pub fn write_points(&self, out: &mut Output, scalar: Scalar) -> Result<()> {
        if self.points.dimension() != 3 {
            return self.each_point(out, |out, _, point| out.reals(scalar, &point).end());
        }
        let coordinates = self.points.coordinates();
        out.blocks(self.points.len(), |out, block| {
            out.real_records(scalar, 3, &coordinates[3 * block.start..3 * block.end])
        })
    }

    /// Visits the shape and the nodes of an element. Those of a cuboid go round it.
    #[inline]
    pub fn with_nodes(&self, element: usize, visit: impl FnOnce(Shape, &[u32])) {
        let (shape, mut nodes) = self.cells.get(element);
        let mut round = [0; 8];
        if matches!(shape, Shape::Cuboid(2 | 3)) && nodes.len() <= 8 {
            round.iter_mut().zip(&ROUND[..nodes.len()]).for_each(|(node, &k)| *node = nodes[k]);
            nodes = &round[..nodes.len()];
        }
        visit(shape, nodes)
    }

    /// Lets `record` write each element, with its number, and its shape and nodes as
    /// [`with_nodes`](Self::with_nodes) gives them.
    pub fn each_element(
        &self,
        out: &mut Output,
        record: impl Fn(&mut Output, usize, Shape, &[u32]) + Sync,
    ) -> Result<()> {
        out.each(self.cells.len(), |out, i| {
            self.with_nodes(i, |shape, nodes| record(out, i, shape, nodes))
        })
    }

    /// Writes each element as a record of its nodes in 32 bits, after their number if that has a type.
    pub fn write_nodes(&self, out: &mut Output, length: Option<Scalar>) -> Result<()> {
        let Some((shape, size, words)) = self.cells.as_uniform() else {
            return self.each_element(out, |out, _, _, nodes| {
                if let Some(length) = length {
                    out.whole(length, nodes.len() as i64);
                }
                out.wholes(Scalar::U32, nodes, 0).end();
            });
        };
        let order = match shape {
            Shape::Cuboid(2 | 3) if size <= 8 => ROUND[..size].to_vec(),
            _ => (0..size).collect(),
        };
        out.blocks(self.cells.len(), |out, block| {
            out.index_records(length, &order, &words[size * block.start..size * block.end])
        })
    }
}

fn greatest(words: &[u32]) -> u32 {
    let greatest = |range: Range<usize>| words[range].iter().copied().fold(0, u32::max);
    parallel::map(parallel::ranges(words.len(), words.len() / 8), greatest)
        .into_iter()
        .fold(0, u32::max)
}
