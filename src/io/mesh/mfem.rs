//! MFEM's conforming meshes. Attributes are the labels, of elements and of the boundary alike.

use rustc_hash::FxHashMap;

use super::elements::Element::{
    self, Edge, Hexahedron, Prism, Pyramid, Quadrilateral, Tetrahedron, Triangle, Vertex,
};
use super::lists::MeshLists;
use crate::complex::check_count;
use crate::io::Contents;
use crate::io::tags::{MOST_REGIONS, Tags};
use crate::io::text::{Scalar, Tokens, is, lower, out_of_range, quoted, text_of};
use crate::primitives::{TryCollect, TryGrow, arrays};
use crate::{Result, Shape};

/// By the number of their geometry.
const GEOMETRIES: [Element; 8] =
    [Vertex, Edge, Triangle, Quadrilateral, Tetrahedron, Hexahedron, Prism, Pyramid];

const HANGING: &str = "this MFEM mesh is non-conforming, and its hanging vertices would be read as \
    cracks; save it without local refinement";

/// Whether `head`, the start of a file, is that of an MFEM mesh of any kind.
pub(crate) fn looks_like(head: &[u8]) -> bool {
    let mut tokens = Tokens::new(head).comments(b"#").free();
    tokens.accept("MFEM")
        && ["mesh", "NC", "NURBS", "INLINE"].iter().any(|kind| tokens.accept(kind))
}

pub(crate) fn read(bytes: &[u8]) -> Result<Contents> {
    let mut tokens = Tokens::new(bytes).comments(b"#").free();
    tokens.expect("MFEM")?;
    let kind = tokens.name("`mesh`")?;
    if !is(kind, "mesh") {
        let other = format!("MFEM's {} meshes are not read; save it as VTK", quoted(kind));
        return Err(tokens.error(if is(kind, "NC") { HANGING } else { &other }));
    }
    tokens.name("the version")?;
    tokens.expect("dimension")?;
    tokens.count("the dimension")?;

    let mut lists = MeshLists::with_regions();
    lists.tags.push(Tags::new("set"));
    tokens.expect("elements")?;
    let top = elements(&mut tokens, &mut lists, "attribute_sets")?;
    tokens.expect("boundary")?;
    elements(&mut tokens, &mut lists, "bdr_attribute_sets")?;
    if tokens.accept("vertex_parents") && tokens.count("the number of vertices")? > 0 {
        return Err(tokens.error(HANGING));
    }

    tokens.expect("vertices")?;
    let vertices = tokens.count("the number of vertices")?;
    tokens.check_room(vertices, 2, "vertices")?;
    check_count(0, vertices)?;
    let mut greatest = None;
    lists.elements.cells.for_each_vertex_mut(|vertex| greatest = greatest.max(Some(*vertex)));
    if let Some(greatest) = greatest.filter(|&greatest| greatest as usize >= vertices) {
        return Err(tokens.error(out_of_range(greatest.into(), vertices, 0)));
    }
    let mut warnings = Vec::new();
    let (dimension, coordinates) = if tokens.accept("nodes") {
        let nodes = Nodes::read(&mut tokens)?;
        let coordinates = nodes.at_vertices(&lists, top, vertices, &mut warnings);
        (nodes.dimension, coordinates?.ok_or_else(|| nodes.misfit(&tokens))?)
    } else {
        let dimension = space_dimension(&mut tokens)?;
        (dimension, tokens.coordinates(Scalar::F64, vertices * dimension)?)
    };
    if tokens.accept("mfem_serial_mesh_end") {
        warnings.push("this is one part of a parallel MFEM mesh; name all, with --weld 0".into());
    } else if !tokens.accept("mfem_mesh_end") {
        tokens.end_file(&format!("{vertices} vertices"))?;
    }
    let mut contents = lists.elements.finish(dimension, coordinates, lists.tags)?;
    contents.warnings.extend(warnings);
    Ok(contents)
}

fn space_dimension(tokens: &mut Tokens) -> Result<usize> {
    match tokens.count("the number of coordinates")? {
        dimension @ 1..=3 => Ok(dimension),
        other => Err(tokens.error(format!("a point has 1, 2 or 3 coordinates, and not {other}"))),
    }
}

/// Reads a list of elements and the named sets of attributes under `sets`, and gives its length.
fn elements(tokens: &mut Tokens, lists: &mut MeshLists, sets: &str) -> Result<usize> {
    let first = lists.elements.len();
    let count = tokens.count("the number of elements")?;
    tokens.check_room(count, 6, "elements")?;
    tokens.records(count, lists, |tokens, lists| {
        let attribute = tokens.integer("the attribute of an element")?;
        let geometry = tokens.count("the geometry of an element")?;
        let &element = GEOMETRIES
            .get(geometry)
            .ok_or_else(|| tokens.error(format!("the geometry {geometry} is not supported")))?;
        // The number of vertices is not known yet.
        let most = u32::MAX as usize;
        tokens.vertices(Scalar::I32, element.corners().len(), most, 0, &mut lists.nodes)?;
        lists.elements.add(element, &lists.nodes)?;
        lists.tag_last(0, attribute)
    })?;
    if !tokens.accept(sets) {
        return Ok(count);
    }
    let [attributes, named] = &mut lists.tags[..] else { return Ok(count) };
    let mut sets_of = FxHashMap::<i64, Vec<i64>>::default();
    for _ in 0..tokens.count("the number of sets")? {
        tokens.more();
        let quoted = tokens.rest().strip_prefix(b"\"");
        let name = quoted.and_then(|rest| Some(&rest[..memchr::memchr(b'"', rest)?]));
        let name = name.ok_or_else(|| tokens.expected("the name of a set, in quotes"))?;
        tokens.seek(tokens.offset() + name.len() + 2);
        let id = named.names.len() as i64 + 1;
        named.names.try_push((None, id, text_of(name).into_owned()))?;
        for _ in 0..tokens.count("the size of a set")? {
            let sets = sets_of.entry(tokens.integer("an attribute")?).or_default();
            sets.push(id);
            if sets.len() > MOST_REGIONS {
                return Err(tokens.error(format!("an attribute is in over {MOST_REGIONS} sets")));
            }
        }
    }
    for (run, attribute) in &attributes.runs {
        for &id in sets_of.get(attribute).into_iter().flatten() {
            named.tag(run.start.max(first)..run.end, id)?;
        }
    }
    Ok(count)
}

/// The coordinates of a curved or periodic mesh, as a finite element function.
struct Nodes {
    /// The name of the finite elements, in lower case, and where it stands.
    basis: String,
    offset: usize,
    dimension: usize,
    is_interleaved: bool,
    values: Vec<f64>,
}

impl Nodes {
    fn read(tokens: &mut Tokens) -> Result<Self> {
        tokens.expect("FiniteElementSpace")?;
        tokens.expect("FiniteElementCollection:")?;
        let basis = lower(tokens.name("the name of the finite elements")?);
        let offset = tokens.offset();
        tokens.expect("VDim:")?;
        let dimension = space_dimension(tokens)?;
        tokens.expect("Ordering:")?;
        let is_interleaved = tokens.count("the ordering")? == 1;
        let mut values = Vec::new();
        tokens.records_up_to(usize::MAX, &mut values, |tokens, values| {
            let is_value = !tokens.rest().starts_with(b"mfem_");
            if is_value {
                values.try_push(tokens.coordinate()?)?;
            }
            Ok(is_value)
        })?;
        Ok(Self { basis, offset, dimension, is_interleaved, values })
    }

    fn len(&self) -> usize {
        self.values.len() / self.dimension
    }

    fn node(&self, i: usize) -> impl Iterator<Item = f64> + Clone {
        (0..self.dimension).map(move |axis| {
            self.values[if self.is_interleaved {
                i * self.dimension + axis
            } else {
                axis * self.len() + i
            }]
        })
    }

    fn misfit(&self, tokens: &Tokens) -> crate::Error {
        let cause = format!(
            "these {} coordinates of the MFEM elements {} do not give the vertices; \
             the file may be cut, or their basis has no nodes at corners",
            self.values.len(),
            quoted(self.basis.as_bytes())
        );
        tokens.error_at(self.offset, cause)
    }

    /// The coordinates of the vertices, if the nodes give them. The first `top` elements have nodes.
    fn at_vertices(
        &self,
        lists: &MeshLists,
        top: usize,
        vertices: usize,
        warnings: &mut Vec<String>,
    ) -> Result<Option<Vec<f64>>> {
        let starts = |prefixes: &[&str]| prefixes.iter().any(|it| self.basis.starts_with(it));
        let order = match self.basis.as_str() {
            "linear" => Some(1),
            "quadratic" | "quadraticpos" => Some(2),
            "cubic" => Some(3),
            basis => basis.rsplit_once("_p").and_then(|(_, order)| order.parse::<u8>().ok()),
        };
        let Some(order) = order.filter(|&order| order > 0).map(usize::from) else {
            return Ok(None);
        };
        if !self.values.len().is_multiple_of(self.dimension) {
            return Ok(None);
        }
        if order > 1 {
            warnings.push(format!(
                "the cells are curved, of order {order}; only their corners were read"
            ));
        }
        if starts(&["h1", "linear", "quadratic", "cubic"]) {
            // The nodes at vertices come first.
            if self.len() != vertices + inner_nodes(lists, top, order)? {
                return Ok(None);
            }
            return (0..vertices).flat_map(|vertex| self.node(vertex)).try_vec().map(Some);
        }
        if !starts(&["l2_t1_", "l2_t2_"]) {
            return Ok(None);
        }
        let mut nodes = arrays::filled(None, vertices)?;
        let mut next = 0;
        let mut is_periodic = false;
        let size = self.values.iter().fold(0.0, |size, x| x.abs().max(size));
        for (shape, corners) in (0..top).map(|element| lists.elements.cells.get(element)) {
            let Some((positions, count)) = lattice_corners(shape, order) else { return Ok(None) };
            if next + count > self.len() {
                return Ok(None);
            }
            for (&vertex, position) in corners.iter().zip(positions) {
                let first = *nodes[vertex as usize].get_or_insert(next + position);
                let mut pairs = self.node(first).zip(self.node(next + position));
                is_periodic |= pairs.any(|(a, b)| (a - b).abs() > 1e-5 * size);
            }
            next += count;
        }
        if is_periodic {
            let warning = "the mesh is periodic: a vertex has the first of its positions, so its \
                topology is right, but not the shape of the cells across a seam";
            warnings.push(warning.into());
        }
        if next != self.len() || nodes.contains(&None) {
            return Ok(None);
        }
        nodes.iter().flatten().flat_map(|&node| self.node(node)).try_vec().map(Some)
    }
}

/// Where the corners of a cell are among the points of its lattice of order `p`, which are numbered
/// along the first axis first, and how many points that has.
fn lattice_corners(shape: Shape, p: usize) -> Option<(Vec<usize>, usize)> {
    let side = p + 1;
    let triangle = side * (p + 2) / 2;
    let stacked = |base: &[usize], size: usize| {
        (base.iter().copied().chain(base.iter().map(|k| k + p * size)).collect(), side * size)
    };
    Some(match shape {
        Shape::Simplex(1) => (vec![0, p], side),
        Shape::Simplex(2) => (vec![0, p, triangle - 1], triangle),
        Shape::Polygon => (vec![0, p, side * side - 1, p * side], side * side),
        Shape::Simplex(3) => {
            let all = triangle * (p + 3) / 3;
            (vec![0, p, triangle - 1, all - 1], all)
        }
        Shape::Cuboid(3) => stacked(&[0, p, p * side, side * side - 1], side * side),
        Shape::Prism => stacked(&[0, p, triangle - 1], triangle),
        _ => return None,
    })
}

/// The number of continuous nodes of order `p` that lie inside edges, faces and solids.
fn inner_nodes(lists: &MeshLists, top: usize, p: usize) -> Result<usize> {
    let n = p - 1;
    let triangle = n * n.saturating_sub(1) / 2;
    let mut in_solids = 0;
    // Edges and faces, each as its sorted vertices.
    let mut shared = Vec::<[u32; 4]>::new();
    let mut add_ring = |ring: &[u32]| {
        let edges = (0..ring.len()).map(|k| [ring[k], ring[(k + 1) % ring.len()]]);
        let key = |vertices: &[u32]| {
            let mut key = [u32::MAX; 4];
            key[..vertices.len()].copy_from_slice(vertices);
            key.sort_unstable();
            key
        };
        shared.try_extend(edges.map(|edge| key(&edge)).chain([key(ring)]))
    };
    for (shape, corners) in (0..top).filter(|_| n > 0).map(|i| lists.elements.cells.get(i)) {
        if (1..=2).contains(&shape.dimension()) {
            add_ring(corners)?;
        }
        for face in shape.faces() {
            add_ring(&face.iter().map(|&k| corners[k]).collect::<Vec<_>>())?;
        }
        in_solids += match shape {
            Shape::Simplex(3) => triangle * n.saturating_sub(2) / 3,
            Shape::Prism => triangle * n,
            Shape::Cuboid(3) | Shape::Pyramid => n * n * n,
            _ => 0,
        };
    }
    shared.sort_unstable();
    shared.dedup();
    let inside = |key: &[u32; 4]| match key {
        [_, _, u32::MAX, _] => n,
        [_, _, _, u32::MAX] => triangle,
        _ => n * n,
    };
    Ok(in_solids + shared.iter().map(inside).sum::<usize>())
}
