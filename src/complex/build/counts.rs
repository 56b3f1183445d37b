//! The numbers of cells in the closure of a list, with no face numbered and no matrix written.
//!
//! Each face belongs to its least vertex, and is found among the listed cells at that. Simplices are
//! counted as subsets of their other vertices, and polygons by their canonical corners.

use std::borrow::Cow;
use std::ops::Range;

use smallvec::SmallVec;

use super::super::cells::{polyhedron_faces, vertex_set};
use super::super::{Cells, Shape, Vertices, check_count};
use super::canonical::{canonical, for_each_facet};
use super::clean::{Cleaned, clean};
use super::subsets::SubsetCounter;
use crate::primitives::{FlatLists, TryCollect, TryGrow, arrays, visit_groups};
use crate::progress::Pacer;
use crate::{Error, Result, parallel};

/// The counts of a complex and of its [`Placement`](super::Placement).
pub(crate) struct ClosureCounts {
    pub cells: Vec<usize>,
    pub degenerate: usize,
    pub repeated: usize,
}

impl Cells {
    /// The counts of [`Complex::from_cells`](crate::Complex::from_cells), for which a simplex may be of any
    /// size. Nothing if the dimension passes 3 and not all cells are simplices. It takes a word for
    /// each listed corner.
    pub(crate) fn closure_counts(&self, vertices: &Vertices) -> Result<Option<ClosureCounts>> {
        check_count(0, vertices.count)?;
        check_count(0, self.len())?;
        let Cleaned { given, origins, guarantees } = clean(vertices, self)?;
        let dimension = given.len() - 1;
        if dimension > 3 && !guarantees.simplicial {
            return Ok(None);
        }
        let degenerate = origins.iter().filter(|origin| origin.is_none()).count();
        drop(origins);
        let mut counts = vec![0_u128; dimension + 1];
        let mut repeated = 0;
        let mut listed = Listed::default();
        let mut faces = Cells::new();
        for cells in given.into_iter().skip(1).filter(|cells| !cells.is_empty()) {
            let is_first = firsts(vertices.count, &cells)?;
            repeated += is_first.iter().filter(|&&is_first| !is_first).count();
            for (shape, words) in (0..cells.len()).filter(|&i| is_first[i]).map(|i| cells.get(i)) {
                if !matches!(shape, Shape::Simplex(_) | Shape::Polygon) {
                    counts[3] += 1;
                }
                if shape == Shape::Polyhedron {
                    polyhedron_faces(words).try_for_each(|face| {
                        faces.try_push_words(Shape::Polygon, face.iter().copied())
                    })?;
                }
            }
            listed.push(cells, is_first)?;
        }
        let all = arrays::filled(true, faces.len())?;
        listed.push(Cow::Owned(faces), all)?;

        let stars = Stars::new(vertices.count, &listed, guarantees.simplicial)?;
        let pacer = Pacer::new("counting", vertices.count);
        let ranges = parallel::ranges(vertices.count, 16 * self.word_count());
        for (simplices, polygons) in parallel::try_map(ranges, |own| stars.count(own, &pacer))? {
            simplices.add_to(&mut counts);
            counts
                .iter_mut()
                .skip(2)
                .take(1)
                .for_each(|count| *count = count.wrapping_add(polygons));
        }
        let narrow = |(p, count): (usize, u128)| {
            usize::try_from(count).map_err(|_| {
                Error::limit(format!(
                    "the cells of dimension {p} are too many to count in 64 bits; `homology --max-dimension` needs no count"
                ))
            })
        };
        let cells = counts.into_iter().enumerate().map(narrow).collect::<Result<_>>()?;
        Ok(Some(ClosureCounts { cells, degenerate, repeated }))
    }
}

/// For each of some clean cells of one dimension, whether no earlier one is the same cell.
fn firsts(vertices: usize, cells: &Cells) -> Result<Vec<bool>> {
    let corners = |i: usize| match cells.get(i) {
        (Shape::Polyhedron, words) => {
            let mut set = Vec::new();
            vertex_set(Shape::Polyhedron, words, &mut set);
            Cow::Owned(set)
        }
        (_, words) => Cow::Borrowed(words),
    };
    let least = |i: usize| corners(i).iter().copied().min().unwrap_or(0);
    let hashed = |i: usize| {
        let mixed = |&vertex: &u32| u64::from(vertex).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let mixed = |vertex| (mixed(vertex) >> 32).pow(2) >> 16;
        (corners(i).iter().map(mixed).fold(0, u64::wrapping_add) as u32, i as u32)
    };
    // Solids with the same vertices are one cell, but faces only if they run through them alike.
    let spelled = |&(_, i): &(u32, u32)| {
        let (shape, words) = cells.get(i as usize);
        let mut spelling = Vec::new();
        if shape == Shape::Polygon {
            canonical(shape, words, &mut spelling);
        } else {
            vertex_set(shape, words, &mut spelling);
        }
        (spelling, i)
    };
    let find_repeats = |repeats: &mut Vec<u32>, _, group: &mut [(u32, u32)]| {
        group.sort_unstable();
        for alike in group.chunk_by(|a, b| a.0 == b.0).filter(|alike| alike.len() > 1) {
            let mut alike = alike.iter().map(spelled).try_vec()?;
            alike.sort_unstable();
            repeats.try_extend(
                alike.windows(2).filter(|two| two[0].0 == two[1].0).map(|two| two[1].1),
            )?;
        }
        Ok(())
    };
    let repeats = visit_groups((cells.len(), vertices), least, hashed, find_repeats)?;
    let mut is_first = arrays::filled(true, cells.len())?;
    repeats.iter().flatten().for_each(|&i| is_first[i as usize] = false);
    Ok(is_first)
}

/// Lists of clean cells, numbered one after another.
#[derive(Default)]
struct Listed<'a> {
    /// Each with the number of its first cell, and whether each cell is no repeat.
    lists: Vec<(usize, Cow<'a, Cells>, Vec<bool>)>,
    len: usize,
}

impl<'a> Listed<'a> {
    fn push(&mut self, cells: Cow<'a, Cells>, is_first: Vec<bool>) -> Result<()> {
        let start = self.len;
        self.len += cells.len();
        self.lists.push((start, cells, is_first));
        check_count(0, self.len)
    }

    #[inline]
    fn get(&self, cell: u32) -> (Shape, &[u32]) {
        let later = self.lists.partition_point(|list| list.0 <= cell as usize);
        let (start, cells, _) = &self.lists[later - 1];
        with_triangles_as_simplices(cells.get(cell as usize - start))
    }

    /// The number, the shape and the corners of each cell that is no repeat and no polyhedron.
    fn iter(&self) -> impl Iterator<Item = (u32, (Shape, &[u32]))> + Clone {
        let all = self.lists.iter().flat_map(|(start, cells, is_first)| {
            let firsts = (0..cells.len()).filter(|&i| is_first[i]);
            firsts.map(move |i| ((start + i) as u32, with_triangles_as_simplices(cells.get(i))))
        });
        all.filter(|(_, (shape, _))| *shape != Shape::Polyhedron)
    }
}

#[inline]
fn with_triangles_as_simplices((shape, corners): (Shape, &[u32])) -> (Shape, &[u32]) {
    (if corners.len() == 3 { Shape::Simplex(2) } else { shape }, corners)
}

/// What is listed at each vertex, and has a face whose least vertex that is.
struct Stars<'a> {
    listed: &'a Listed<'a>,
    /// A polygon is only at its least vertex, since it may be huge.
    cells: FlatLists<u32>,
    /// The higher ends of the sides of polygons. No lists if all cells are simplices.
    sides: FlatLists<u32>,
}

impl<'a> Stars<'a> {
    fn new(vertices: usize, listed: &'a Listed<'a>, simplicial: bool) -> Result<Self> {
        let memberships = listed.iter().flat_map(|(cell, (shape, corners))| {
            let bound = match shape {
                Shape::Polygon => corners.iter().min().map_or(0, |least| least + 1),
                _ => corners.iter().copied().max().unwrap_or(0),
            };
            corners.iter().filter(move |&&vertex| vertex < bound).map(move |&vertex| (vertex, cell))
        });
        let polygons = listed.iter().map(|cell| cell.1).filter(|cell| cell.0 == Shape::Polygon);
        let sides = polygons.flat_map(|(_, corners)| sides(corners));
        let sides = sides.map(|(from, to)| (from.min(to), from.max(to)));
        Ok(Self {
            listed,
            cells: FlatLists::group(vertices, memberships)?,
            sides: if simplicial { FlatLists::new() } else { FlatLists::group(vertices, sides)? },
        })
    }

    /// The simplices of some vertices, and the number of their other polygons.
    fn count(&self, vertices: Range<usize>, pacer: &Pacer) -> Result<(SubsetCounter, u128)> {
        let mut simplices = SubsetCounter::new(pacer.clone());
        let mut polygons = 0;
        let mut faces = FacesAtVertex {
            vertex: 0,
            simplices: FlatLists::new(),
            polygons: Vec::new(),
            corners: Vec::new(),
        };
        let mut facet = Vec::new();
        for vertex in vertices {
            faces.vertex = vertex as u32;
            faces.simplices.clear();
            faces.polygons.clear();
            if self.sides.len() > 0 {
                self.sides.list(vertex).iter().try_for_each(|&end| faces.simplices.push([end]))?;
            }
            // A polygon may pass its least vertex many times.
            for same in self.cells.list(vertex).chunk_by(|a, b| a == b) {
                match self.listed.get(same[0]) {
                    (Shape::Simplex(_), corners) => faces.add_simplex(corners)?,
                    (Shape::Polygon, corners) => faces.add_polygon(corners)?,
                    (shape, corners) => {
                        let mut added = Ok(());
                        for_each_facet(shape, corners, &mut facet, |_, face, _| {
                            if let Err(error) = faces.add_face_of_solid(face) {
                                added = Err(error);
                            }
                        });
                        added?;
                    }
                }
            }
            faces.polygons.sort_unstable();
            faces.polygons.dedup();
            polygons += faces.polygons.len() as u128;
            simplices.add(&faces.simplices, 1, 1)?;
            simplices.pacer.advance(1, 0)?;
        }
        simplices.pacer.report()?;
        Ok((simplices, polygons))
    }
}

/// Each corner of a polygon with the next.
fn sides(corners: &[u32]) -> impl Iterator<Item = (u32, u32)> + Clone {
    corners.iter().copied().zip(corners.iter().copied().cycle().skip(1))
}

/// Faces whose least vertex is this one, with repeats.
struct FacesAtVertex {
    vertex: u32,
    /// The other vertices of each, ascending.
    simplices: FlatLists<u32>,
    polygons: Vec<SmallVec<[u32; 4]>>,
    corners: Vec<u32>,
}

impl FacesAtVertex {
    #[inline]
    fn add_simplex(&mut self, corners: &[u32]) -> Result<()> {
        self.simplices.push(corners.iter().copied().filter(|&other| other > self.vertex))?;
        self.simplices.list_mut(self.simplices.len() - 1).sort_unstable();
        Ok(())
    }

    fn add_polygon(&mut self, corners: &[u32]) -> Result<()> {
        canonical(Shape::Polygon, corners, &mut self.corners);
        self.polygons.try_push(SmallVec::from_slice(&self.corners))
    }

    /// Each edge of a solid leaves each of its ends in one of the faces.
    fn add_face_of_solid(&mut self, corners: &[u32]) -> Result<()> {
        let Some((_, next)) = sides(corners).find(|side| side.0 == self.vertex) else {
            return Ok(());
        };
        if corners.len() == 3 {
            return self.add_simplex(corners);
        }
        if corners.iter().all(|&other| other >= self.vertex) {
            self.add_polygon(corners)?;
        }
        self.add_simplex(&[next])
    }
}
