//! The elements of a mesh file, gathered into a list of cells.

use std::ops::Range;

use smallvec::SmallVec;

use super::bridges;
use super::curved::types::{self, CurvedType};
pub(crate) use super::element::{Element, ROUND};
use crate::complex::check_count;
use crate::io::Contents;
use crate::io::listed_fields::ListedFields;
use crate::io::tags::Tags;
use crate::io::text::Gathered;
use crate::primitives::{TryCollect, TryGrow, arrays};
use crate::{Cells, Points, Result, Shape, parallel};

/// The elements so far. The reader has checked that their nodes are in range.
#[derive(Default)]
pub(crate) struct Elements {
    pub cells: Cells,
    pub fields: ListedFields,
    count: usize,
    /// Whether a node is in a higher-order element without being its corner. It may be shorter than the nodes.
    pub inner: Vec<bool>,
    /// In a fork, which has few of all the nodes, a list of them takes the place of `inner`.
    inner_listed: Option<Vec<usize>>,
}

impl Gathered for Elements {
    fn fork(&self) -> Self {
        Self { inner_listed: Some(Vec::new()), ..Self::default() }
    }

    fn join(&mut self, later: Self) -> Result<bool> {
        self.cells.append(later.cells, 0)?;
        self.fields.curved.append(later.fields.curved, self.count)?;
        self.count += later.count;
        self.add_inner_nodes(&later.inner_listed.unwrap_or_default())?;
        Ok(true)
    }
}

impl Elements {
    #[inline]
    pub fn len(&self) -> usize {
        self.count
    }

    #[inline]
    fn push(&mut self, shape: Shape, words: impl ExactSizeIterator<Item = usize>) -> Result<()> {
        self.cells.try_push_words(shape, words.map(|word| word as u32))?;
        self.count += 1;
        Ok(())
    }

    /// Adds an element. Any nodes after its corners are those of a higher order.
    #[inline]
    pub fn add(&mut self, element: Element, nodes: &[usize]) -> Result<()> {
        let corners = element.corners();
        self.push(element.shape(), corners.iter().map(|&i| nodes[i]))?;
        self.add_inner_nodes(&nodes[corners.len()..])
    }

    /// Notes where the extra nodes of the next element lie, if it is one of these `types`.
    #[inline]
    pub fn curve_next(&mut self, types: &[CurvedType], code: i64, nodes: &[usize]) -> Result<()> {
        if let Some(kind) = types::find(types, code, nodes.len()) {
            self.fields.curved.add(self.count, kind, nodes)?;
        }
        Ok(())
    }

    /// The corners of an element in the order of its file; none for a polyhedron.
    pub fn corners(&self, element: usize) -> SmallVec<[u32; 8]> {
        match self.cells.get(element) {
            (Shape::Polyhedron, _) => SmallVec::new(),
            (Shape::Cuboid(3), words) => ROUND.iter().map(|&k| words[k]).collect(),
            (_, words) => words.into(),
        }
    }

    /// Adds `count` linear elements in parallel, if `node(i, k)` gives node k of element i for all of
    /// them, and tells whether it did. This is the fast path of binary files: after a refusal, the
    /// reader takes the elements one by one, and finds what is irregular or wrong.
    #[inline]
    pub fn add_alike(
        &mut self,
        element: Element,
        count: usize,
        node: impl Fn(usize, usize) -> Option<usize> + Sync,
    ) -> Result<bool> {
        let corners = element.corners();
        let mut words = arrays::zeroed(count * corners.len())?;
        let ranges = parallel::ranges(count, words.len());
        let parts =
            parallel::split(&mut words, ranges.iter().map(|range| range.len() * corners.len()));
        let fill = |(range, part): (Range<usize>, &mut [u32])| {
            for (i, cell) in range.zip(part.chunks_exact_mut(corners.len())) {
                for (word, &k) in cell.iter_mut().zip(corners) {
                    *word = node(i, k)? as u32;
                }
            }
            Some(())
        };
        if parallel::map(ranges.into_iter().zip(parts).collect(), fill).contains(&None) {
            return Ok(false);
        }
        self.cells.append(Cells::from_words(element.shape(), corners.len(), words), 0)?;
        self.count += count;
        Ok(true)
    }

    #[inline]
    pub fn add_inner_nodes(&mut self, nodes: &[usize]) -> Result<()> {
        if let Some(listed) = &mut self.inner_listed {
            return listed.try_extend_from_slice(nodes);
        }
        for &node in nodes {
            self.inner.try_resize(self.inner.len().max(node + 1), false)?;
            self.inner[node] = true;
        }
        Ok(())
    }

    /// Adds a polygon of at least one vertex. With one or two, it is a vertex or an edge.
    #[inline]
    pub fn add_face(&mut self, ring: &[usize]) -> Result<()> {
        self.push(
            if ring.len() <= 3 { Shape::Simplex(ring.len() - 1) } else { Shape::Polygon },
            ring.iter().copied(),
        )
    }

    pub fn add_vertices(&mut self, nodes: &[usize]) -> Result<()> {
        nodes.chunks(1).try_for_each(|vertex| self.add_face(vertex))
    }

    /// Adds the edges of an open chain.
    pub fn add_chain(&mut self, nodes: &[usize]) -> Result<()> {
        nodes.windows(2).try_for_each(|edge| self.add_face(edge))
    }

    /// Adds the triangles of a strip, all oriented as the first.
    pub fn add_strip(&mut self, nodes: &[usize]) -> Result<()> {
        for (i, three) in nodes.windows(3).enumerate() {
            self.add_face(&[three[i % 2], three[1 - i % 2], three[2]])?;
        }
        Ok(())
    }

    /// Adds a solid with at least one face.
    pub fn add_polyhedron(&mut self, faces: &[&[usize]]) -> Result<()> {
        let words =
            faces.iter().flat_map(|face| [face.len()].into_iter().chain(face.iter().copied()));
        self.push(Shape::Polyhedron, words.try_vec()?.into_iter())
    }

    /// The contents of the file, without the nodes that only higher-order elements use.
    pub fn finish(
        mut self,
        dimension: usize,
        mut coordinates: Vec<f64>,
        mut tags: Vec<Tags>,
    ) -> Result<Contents> {
        let nodes = coordinates.len() / dimension;
        check_count(0, nodes)?;
        if !self.inner.is_empty() {
            self.inner.try_resize(nodes, false)?;
            self.cells.for_each_vertex_mut(|corner| self.inner[*corner as usize] = false);
            let mut numbers = arrays::zeroed(nodes)?;
            let kept = (0..nodes as u32).filter(|&node| !self.inner[node as usize]).try_vec()?;
            kept.iter().zip(0..).for_each(|(&node, vertex)| numbers[node as usize] = vertex);
            self.fields.take_extra_nodes(
                self.count,
                dimension,
                &coordinates,
                &self.inner,
                &numbers,
            )?;
            for (vertex, node) in kept.iter().map(|&node| node as usize).enumerate() {
                coordinates
                    .copy_within(node * dimension..(node + 1) * dimension, vertex * dimension);
            }
            coordinates.truncate(kept.len() * dimension);
            self.fields.keep_nodes(&kept, &numbers)?;
            self.cells.for_each_vertex_mut(|corner| *corner = numbers[*corner as usize]);
        }
        coordinates.shrink_to_fit();
        let points = Points::new(dimension, coordinates)?;
        let bridged = bridges::split(&mut self.cells, &points, &mut tags, &mut self.fields)?;
        let mut contents = Contents::mesh(points, self.cells, tags);
        if bridged > 0 {
            contents.warn(format!(
                "faces with a bridge to a hole were split into triangles: {bridged}"
            ));
        }
        contents.fields = self.fields;
        Ok(contents)
    }
}
