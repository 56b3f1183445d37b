//! Lists of cells of known shape, as meshes give them.

use crate::primitives::{TryCollect, TryGrow, arrays};
use crate::{Error, Result};

/// The shape of a cell, which says how its corners are ordered. That order is its orientation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Shape {
    /// A simplex of this dimension: a vertex, an edge, a triangle, a tetrahedron and so on.
    /// A tetrahedron is positive when 0, 1, 2 run counter-clockwise, seen from 3.
    Simplex(usize),
    /// A cuboid of this dimension p, with 2ᵖ corners in binary order: bit i of a corner's position
    /// says whether it is at the far end of axis i.
    Cuboid(usize),
    /// A polygon, with its corners in order round it.
    Polygon,
    /// A triangular prism: 0, 1, 2 run counter-clockwise seen from 3, 4, 5, which lie above them.
    Prism,
    /// A pyramid: 0, 1, 2, 3 run counter-clockwise seen from the apex 4.
    Pyramid,
    /// A solid given by its faces. See [`Cells::push_polyhedron`].
    Polyhedron,
}

impl Shape {
    /// The dimension of a cell of this shape.
    pub fn dimension(self) -> usize {
        match self {
            Self::Simplex(p) | Self::Cuboid(p) => p,
            Self::Polygon => 2,
            Self::Prism | Self::Pyramid | Self::Polyhedron => 3,
        }
    }

    /// The number of corners, if the shape fixes it.
    pub fn corners(self) -> Option<usize> {
        match self {
            Self::Simplex(p) => Some(p.saturating_add(1)),
            Self::Cuboid(p) => Some(if p < 63 { 1 << p } else { usize::MAX }),
            Self::Prism => Some(6),
            Self::Pyramid => Some(5),
            Self::Polygon | Self::Polyhedron => None,
        }
    }

    /// The outward faces of a hexahedron, prism or pyramid, as positions among its corners.
    pub(crate) fn faces(self) -> &'static [&'static [usize]] {
        match self {
            Self::Simplex(3) => &[&[0, 2, 1], &[0, 1, 3], &[0, 3, 2], &[1, 2, 3]],
            Self::Cuboid(3) => &[
                &[0, 2, 3, 1],
                &[4, 5, 7, 6],
                &[0, 1, 5, 4],
                &[2, 6, 7, 3],
                &[0, 4, 6, 2],
                &[1, 3, 7, 5],
            ],
            Self::Prism => &[&[0, 2, 1], &[3, 4, 5], &[0, 1, 4, 3], &[1, 2, 5, 4], &[2, 0, 3, 5]],
            Self::Pyramid => &[&[0, 3, 2, 1], &[0, 1, 4], &[1, 2, 4], &[2, 3, 4], &[3, 0, 4]],
            _ => &[],
        }
    }

    /// Two bytes in place of sixteen, for lists of mixed shapes.
    pub(crate) fn pack(self) -> [u8; 2] {
        match self {
            Self::Simplex(p) => [0, p as u8],
            Self::Cuboid(p) => [1, p as u8],
            Self::Polygon => [2, 0],
            Self::Prism => [3, 0],
            Self::Pyramid => [4, 0],
            Self::Polyhedron => [5, 0],
        }
    }

    pub(crate) fn unpack([kind, p]: [u8; 2]) -> Self {
        match kind {
            0 => Self::Simplex(p.into()),
            1 => Self::Cuboid(p.into()),
            2 => Self::Polygon,
            3 => Self::Prism,
            4 => Self::Pyramid,
            _ => Self::Polyhedron,
        }
    }
}

/// A simplex of this dimension has 2³² − 1 faces, the most that a complex can number.
const HIGHEST_DIMENSION: usize = 31;

/// A list of cells of any shapes and dimensions, by their corners.
///
/// Cells of one shape and size are held as one flat array, the compressed LAR of the paper.
///
/// ```
/// use topoblas::{Cells, Shape};
///
/// let mut cells = Cells::uniform(Shape::Simplex(2), &[0, 1, 2, 2, 1, 3])?;
/// cells.push(Shape::Polygon, &[2, 3, 4, 5])?;
/// cells.push(Shape::Simplex(1), &[5, 6])?;
/// assert_eq!(cells.len(), 4);
/// # Ok::<(), topoblas::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Cells {
    /// The corners, cell after cell. A polyhedron has, for each face, its size and then its corners.
    words: Vec<u32>,
    /// The shape and the number of words of every cell, while all agree.
    uniform: Option<(Shape, usize)>,
    /// The shape of each cell and the end of its words, once they do not.
    shapes: Vec<[u8; 2]>,
    ends: Vec<usize>,
}

impl Cells {
    /// An empty list.
    pub fn new() -> Self {
        Self::default()
    }

    /// Cells of one shape, from their corners one cell after another.
    pub fn uniform(shape: Shape, corners: &[usize]) -> Result<Self> {
        let mut cells = Self::new();
        cells.extend(shape, corners)?;
        Ok(cells)
    }

    /// Adds one cell.
    pub fn push(&mut self, shape: Shape, corners: &[usize]) -> Result<()> {
        self.check(shape, corners)?;
        if shape == Shape::Polyhedron
            || corners.is_empty()
            || shape.corners().is_some_and(|n| n != corners.len())
        {
            return Err(self.wrong_size(shape, corners.len()));
        }
        self.try_push_words(shape, corners.iter().map(|&v| v as u32))
    }

    /// Adds cells of one shape, from their corners one cell after another. The shape must fix the
    /// number of corners.
    pub fn extend(&mut self, shape: Shape, corners: &[usize]) -> Result<()> {
        self.check(shape, corners)?;
        let Some(size) = shape.corners().filter(|&size| corners.len().is_multiple_of(size)) else {
            return Err(self.wrong_size(shape, corners.len()));
        };
        self.append(Self::from_words(shape, size, corners.iter().map(|&v| v as u32).try_vec()?), 0)
    }

    /// Adds a solid by its faces, each with its corners in order round it.
    ///
    /// The faces should run counter-clockwise seen from outside. If they disagree, those in the
    /// minority are reversed.
    pub fn push_polyhedron<F: AsRef<[usize]>>(&mut self, faces: &[F]) -> Result<()> {
        if faces.is_empty() {
            return Err(Error::invalid(format!("cell {}: a polyhedron has no faces", self.len())));
        }
        faces.iter().try_for_each(|face| self.check(Shape::Polyhedron, face.as_ref()))?;
        let words = faces
            .iter()
            .map(AsRef::as_ref)
            .flat_map(|face| [face.len()].into_iter().chain(face.iter().copied()));
        self.try_push_words(Shape::Polyhedron, words.map(|word| word as u32).try_vec()?.into_iter())
    }

    /// The number of cells.
    #[inline]
    pub fn len(&self) -> usize {
        self.uniform.map_or(self.ends.len(), |(_, size)| self.words.len() / size)
    }

    /// Whether there is no cell.
    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    /// The shape and the corners of each cell. A polyhedron gives its vertices in ascending order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (Shape, Vec<usize>)> + '_ {
        (0..self.len()).map(|i| {
            let (shape, words) = self.get(i);
            let mut corners = Vec::new();
            if shape == Shape::Polyhedron {
                vertex_set(shape, words, &mut corners);
            } else {
                corners.extend(words);
            }
            (shape, corners.into_iter().map(|v| v as usize).collect())
        })
    }

    /// Cells of one shape with `size` words each, without a copy.
    pub(crate) fn from_words(shape: Shape, size: usize, words: Vec<u32>) -> Self {
        Self { uniform: (!words.is_empty()).then_some((shape, size)), words, ..Self::default() }
    }

    /// A copy, or an error if memory runs out.
    #[cfg(feature = "io")]
    pub(crate) fn try_clone(&self) -> Result<Self> {
        Ok(Self {
            words: arrays::copied(&self.words)?,
            uniform: self.uniform,
            shapes: arrays::copied(&self.shapes)?,
            ends: arrays::copied(&self.ends)?,
        })
    }

    /// Adds one cell of at least one word, unchecked.
    #[inline]
    pub(crate) fn try_push_words(
        &mut self,
        shape: Shape,
        words: impl ExactSizeIterator<Item = u32>,
    ) -> Result<()> {
        let start = self.words.len();
        let kind = Some((shape, words.len()));
        arrays::reserve(&mut self.words, words.len())?;
        if start == 0 {
            self.uniform = kind;
        } else if self.uniform != kind {
            self.reserve_shapes(1)?;
            self.spell_out(start);
            self.shapes.push(shape.pack());
            self.ends.push(start + words.len());
        }
        self.words.extend(words);
        Ok(())
    }

    /// Adds the cells of another list, with `shift` added to their vertex numbers.
    pub(crate) fn append(&mut self, mut other: Self, shift: usize) -> Result<()> {
        if shift > 0 {
            let mut greatest = 0;
            other.for_each_vertex_mut(|v| {
                greatest = greatest.max(*v);
                *v = v.wrapping_add(shift as u32);
            });
            self.check(Shape::Polygon, &[greatest as usize + shift])?;
        }
        if self.is_empty() {
            *self = other;
        } else if !other.is_empty() {
            let start = self.words.len();
            if self.uniform != other.uniform || self.uniform.is_none() {
                self.reserve_shapes(other.len())?;
                other.reserve_shapes(0)?;
                self.spell_out(start);
                other.spell_out(other.words.len());
                self.shapes.try_extend(other.shapes)?;
                self.ends.try_extend(other.ends.iter().map(|end| start + end))?;
            }
            self.words.try_extend(other.words)?;
        }
        Ok(())
    }

    /// Visits every vertex number, to change it.
    pub(crate) fn for_each_vertex_mut(&mut self, mut visit: impl FnMut(&mut u32)) {
        for i in 0..self.len() {
            let (shape, span) = self.locate(i);
            let mut words = self.words[span].iter_mut();
            if shape != Shape::Polyhedron {
                words.for_each(&mut visit);
                continue;
            }
            while let Some(&mut size) = words.next() {
                words.by_ref().take(size as usize).for_each(&mut visit);
            }
        }
    }

    /// The shape and the words of cell `i`.
    #[inline]
    pub(crate) fn get(&self, i: usize) -> (Shape, &[u32]) {
        let (shape, span) = self.locate(i);
        (shape, &self.words[span])
    }

    /// The one shape, the size of a cell and all words, if all cells are alike and there are some.
    pub(crate) fn as_uniform(&self) -> Option<(Shape, usize, &[u32])> {
        self.uniform.map(|(shape, size)| (shape, size, &self.words[..]))
    }

    /// The number of words of all cells together.
    pub(crate) fn word_count(&self) -> usize {
        self.words.len()
    }

    #[inline]
    fn locate(&self, i: usize) -> (Shape, std::ops::Range<usize>) {
        match self.uniform {
            Some((shape, size)) => (shape, i * size..(i + 1) * size),
            None => (
                Shape::unpack(self.shapes[i]),
                if i == 0 { 0 } else { self.ends[i - 1] }..self.ends[i],
            ),
        }
    }

    /// Makes room for a shape and an end for each cell, and for `more` cells.
    fn reserve_shapes(&mut self, more: usize) -> Result<()> {
        let more = self.len() + more - self.ends.len();
        arrays::reserve(&mut self.shapes, more)?;
        arrays::reserve(&mut self.ends, more)
    }

    /// Gives each cell in the first `words` words a shape and an end of its own.
    fn spell_out(&mut self, words: usize) {
        if let Some((shape, size)) = self.uniform.take() {
            self.shapes.resize(words / size, shape.pack());
            self.ends.extend((1..=words / size).map(|i| i * size));
        }
    }

    fn check(&self, shape: Shape, corners: &[usize]) -> Result<()> {
        if shape.dimension() > HIGHEST_DIMENSION {
            let cell = self.len();
            let p = shape.dimension();
            return Err(Error::limit(format!(
                "cell {cell} has dimension {p}, and so more than 2^32 faces"
            )));
        }
        match corners.iter().max().filter(|&&v| v >= u32::MAX as usize) {
            Some(v) => Err(Error::limit(format!("vertex number {v} passes the limit of 2^32 - 2"))),
            None => Ok(()),
        }
    }

    fn wrong_size(&self, shape: Shape, given: usize) -> Error {
        let rule = match (shape, shape.corners()) {
            (_, Some(size)) => format!("has {size} corners, which does not fit the {given} given"),
            (Shape::Polygon, _) => "is added alone, by `push`, with at least one corner".into(),
            _ => "is added by `push_polyhedron`".into(),
        };
        Error::invalid(format!("cell {}: a {shape:?} {rule}", self.len()))
    }
}

/// The faces in the words of a polyhedron.
pub(crate) fn polyhedron_faces(mut words: &[u32]) -> impl Iterator<Item = &[u32]> + Clone {
    std::iter::from_fn(move || {
        let (&size, rest) = words.split_first()?;
        let face;
        (face, words) = rest.split_at(size as usize);
        Some(face)
    })
}

/// Sets `set` to the distinct vertices of a cell, ascending.
pub(crate) fn vertex_set(shape: Shape, words: &[u32], set: &mut Vec<u32>) {
    set.clear();
    if shape == Shape::Polyhedron {
        set.extend(polyhedron_faces(words).flatten());
    } else {
        set.extend(words);
    }
    set.sort_unstable();
    set.dedup();
}
