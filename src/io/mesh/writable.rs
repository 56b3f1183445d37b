//! A complex as the list of elements that a mesh format can hold, or the reason why it cannot.
//!
//! The elements are the cells that bound no other, and those with a label; all others follow from them.

use std::borrow::Cow;
use std::hash::BuildHasher;
use std::ops::Range;

use rayon::prelude::*;
use smallvec::SmallVec;

use crate::backend::Rows;
use crate::complex::shapes::loops::Loops;
use crate::complex::shapes::{Shapes, Solid};
use crate::complex::triangulate::triangulate;
use crate::io::mesh::elements::ROUND;
use crate::io::regions::Labels;
use crate::io::tags::MOST_REGIONS;
use crate::io::text::Output;
use crate::io::{Format, Regions};
use crate::progress::Progress;
use crate::{Cells, Error, Points, Result, Shape, parallel};

/// How many records are written between two reports of progress.
const STEP: usize = 1 << 18;

/// What a format can hold.
#[derive(Clone, Copy)]
pub(crate) struct Abilities {
    pub format: Format,
    /// The lowest dimension of an element.
    pub lowest: usize,
    pub labels: bool,
    pub polyhedra: bool,
    /// Larger polygons are split into triangles.
    pub largest_polygon: usize,
}

impl Abilities {
    /// The error for a complex of which `lost` would be lost.
    pub fn refuse(&self, lost: impl std::fmt::Display, advice: &str) -> Error {
        Error::unsupported(format!(
            "{} cannot hold this complex, so nothing was written: {lost}; {advice}",
            self.format.title()
        ))
    }

    /// Fails unless the format holds these numbers of cells that bound no other, by dimension.
    fn admit(&self, free: &[usize]) -> Result<()> {
        let lost = |p: usize, what: &str, advice: &str| {
            Err(self.refuse(format!("{what} would be lost ({})", free[p]), advice))
        };
        match (0..free.len()).rev().find(|&p| free[p] > 0 && !self.format.holds(p)) {
            Some(p @ 4..) => lost(p, &format!("its cells of dimension {p}"), "write .json"),
            Some(3) => lost(
                3,
                "its 3-cells",
                "write .vtu, .vtk, .msh or .json, or only its surface with `boundary`",
            ),
            Some(1) => lost(1, "its edges that lie in no face", "write .obj, .ply, .vtk or .json"),
            Some(0) => {
                lost(0, "its vertices that lie in no face", "write .ply, .obj, .off or .json")
            }
            _ => Ok(()),
        }
    }

    fn refuse_polyhedra(&self) -> Error {
        self.refuse(
            "its polyhedra other than tetrahedra, pyramids, prisms and hexahedra would be lost",
            "write .vtu, .vtk or .json",
        )
    }
}

/// Points and elements, ready for a writer.
pub(crate) struct Mesh<'a> {
    pub points: &'a Points,
    pub cells: Cow<'a, Cells>,
    /// The cell of the complex that each element is, or is part of. Empty if there are no labels.
    numbers: Vec<u32>,
    pub regions: Regions,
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
            triangulated: 0,
        }
    }

    /// A list of cells as it is. It is copied only if some polygons are too large for the format.
    pub fn of_cells(points: &'a Points, cells: &'a Cells, abilities: &Abilities) -> Result<Self> {
        let (mut counts, mut largest) = (Vec::new(), 0);
        for i in 0..cells.len() {
            let (shape, words) = cells.get(i);
            counts.resize(counts.len().max(shape.dimension() + 1), 0);
            counts[shape.dimension()] += 1;
            largest = largest.max(if shape == Shape::Polygon { words.len() } else { 0 });
            let mut set = Vec::new();
            if shape == Shape::Polyhedron {
                crate::complex::cells::vertex_set(shape, words, &mut set);
            }
            if let Some(vertex) = if set.is_empty() { words } else { &set }
                .iter()
                .find(|&&vertex| vertex as usize >= points.len())
            {
                return Err(Error::invalid(format!(
                    "cell {i}: it uses vertex {vertex}, but there are only {} points",
                    points.len()
                )));
            }
            match shape {
                Shape::Polygon if words.len() < 3 => {
                    return Err(Error::invalid(format!("cell {i}: a polygon needs three corners")));
                }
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
                );
            } else {
                mesh.cells.to_mut().push_words(shape, words.iter().copied());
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
        abilities: &Abilities,
    ) -> Result<Self> {
        let mut listed: Vec<_> = facets.iter().map(|rows| vec![true; rows.len()]).collect();
        for (rows, below) in facets[1..].iter().zip(&mut listed) {
            (0..rows.len()).flat_map(|cell| rows.row(cell)).for_each(|&facet| below[facet] = false);
        }
        abilities.admit(
            &listed
                .iter()
                .map(|free| free.iter().filter(|&&free| free).count())
                .collect::<Vec<_>>(),
        )?;
        let regions =
            regions.carry(|p, cell| (abilities.labels && p >= abilities.lowest).then_some(cell));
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

        let (mut mesh, progress) = (Self::empty(points), Progress::current());
        for p in (abilities.lowest..facets.len()).rev() {
            progress.report("shapes", facets.len() - 1 - p, facets.len())?;
            let part = |range: Range<usize>| {
                let mut part = Self::empty(points);
                for cell in range.filter(|&cell| listed[p][cell]) {
                    part.push_cell(shapes, p, cell, abilities)?;
                    part.numbers
                        .resize(if regions.is_empty() { 0 } else { part.cells.len() }, cell as u32);
                }
                Ok::<_, Error>(part)
            };
            for part in parallel::map(parallel::ranges(listed[p].len(), listed[p].len() << p), part)
            {
                let part = part?;
                mesh.cells.to_mut().append(part.cells.into_owned(), 0)?;
                mesh.numbers.extend(part.numbers);
                mesh.triangulated += part.triangulated;
            }
        }
        Ok(Self { regions, ..mesh })
    }

    fn push(&mut self, shape: Shape, words: &[usize]) {
        self.cells.to_mut().push_words(shape, words.iter().map(|&word| word as u32));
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
                Solid::Polyhedron if !abilities.polyhedra => {
                    return Err(abilities.refuse_polyhedra());
                }
                Solid::Polyhedron => {
                    let mut words = Vec::new();
                    // Both solids at a face must get the same triangles, so it is split as it is stored.
                    for (face, sign) in shapes.faces(cell) {
                        self.polygons(&shapes.face(face)?, abilities, |_, ring| {
                            words.push(ring.len());
                            if sign > 0 {
                                words.extend(ring)
                            } else {
                                words.extend(ring.iter().rev())
                            }
                        });
                    }
                    self.push(Shape::Polyhedron, &words);
                }
            },
        }
        Ok(())
    }

    fn push_face(&mut self, loops: &Loops, abilities: &Abilities) {
        self.polygons(loops, abilities, |mesh, ring| {
            mesh.push(if ring.len() == 3 { Shape::Simplex(2) } else { Shape::Polygon }, ring)
        });
    }

    /// Visits a face as one polygon or, if the format demands it, as triangles.
    fn polygons(
        &mut self,
        loops: &Loops,
        abilities: &Abilities,
        mut visit: impl FnMut(&mut Self, &[usize]),
    ) {
        if let Some(ring) = loops.single().filter(|ring| ring.len() <= abilities.largest_polygon) {
            return visit(self, ring);
        }
        let mut triangles = Vec::new();
        triangulate(loops, Some(self.points), &mut triangles);
        triangles.iter().for_each(|triangle| visit(self, triangle));
        self.triangulated += 1;
    }

    /// The labels of an element in one array.
    #[inline]
    pub fn labels<'b>(&self, labels: &'b Labels, element: usize) -> &'b [(u32, i64)] {
        labels.of(self.cells.get(element).0.dimension(), self.numbers[element])
    }

    /// The shape of each element, and its number of words.
    pub fn sizes(&self) -> impl Iterator<Item = (Shape, usize)> + Clone {
        (0..self.cells.len()).map(|i| self.cells.get(i)).map(|(shape, words)| (shape, words.len()))
    }

    /// Lets `record` write each point, with its number and three coordinates.
    pub fn each_point(
        &self,
        out: &mut Output,
        mut record: impl FnMut(&mut Output, usize, [f64; 3]),
    ) -> Result<()> {
        each(out, self.points.len(), |out, i| record(out, i, self.points.xyz(i)))
    }

    /// Lets `record` write each element, with its number, shape and nodes. Those of a cuboid go round it.
    pub fn each_element(
        &self,
        out: &mut Output,
        mut record: impl FnMut(&mut Output, usize, Shape, &[u32]),
    ) -> Result<()> {
        each(out, self.cells.len(), |out, i| match self.cells.get(i) {
            (shape @ Shape::Cuboid(2 | 3), words) => record(
                out,
                i,
                shape,
                &ROUND[..words.len()].iter().map(|&k| words[k]).collect::<SmallVec<[u32; 8]>>(),
            ),
            (shape, words) => record(out, i, shape, words),
        })
    }
}

/// Lets `record` write `count` records, and reports progress.
#[inline]
pub(crate) fn each(
    out: &mut Output,
    count: usize,
    mut record: impl FnMut(&mut Output, usize),
) -> Result<()> {
    let progress = Progress::current();
    for i in 0..count {
        if i % STEP == STEP - 1 {
            progress.report("writing", i, count)?;
        }
        record(out, i);
        out.spill()?;
    }
    Ok(())
}

/// Two of `count` items with equal keys, if there are any. Cost O(n log n).
pub(crate) fn twins<K: std::hash::Hash + Eq>(
    count: usize,
    key: impl Fn(usize) -> K + Sync,
) -> Option<(usize, usize)> {
    let mut hashed: Vec<_> =
        (0..count).map(|i| (rustc_hash::FxBuildHasher.hash_one(key(i)), i)).collect();
    if count < STEP {
        hashed.sort_unstable()
    } else {
        hashed.par_sort_unstable()
    }
    hashed.chunk_by(|a, b| a.0 == b.0).find_map(|run| {
        let mut pairs =
            (0..run.len()).flat_map(|k| run[..k].iter().map(move |earlier| (earlier.1, run[k].1)));
        pairs.find(|&(a, b)| key(a) == key(b))
    })
}
