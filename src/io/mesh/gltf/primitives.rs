//! The primitives of meshes, placed and gathered into one list of elements.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::accessors::{Accessors, Tuples};
use super::json::Json;
use crate::Result;
use crate::field::{Field, Role, Values};
use crate::io::Contents;
use crate::io::linked::OVERHEAD;
use crate::io::mesh::appearance::field_of;
use crate::io::mesh::elements::Elements;
use crate::io::mesh::partial_fields::PartialFields;
use crate::io::mesh::transform::Transform;
use crate::io::tags::Groups;
use crate::io::text::out_of_range;
use crate::primitives::TryCollect;

pub(super) struct Primitives<'a> {
    root: Json<'a>,
    pub accessors: Accessors<'a>,
    coordinates: Vec<f64>,
    elements: Elements,
    /// The vertices of each accessor of positions in each place. Primitives that have both in common share them.
    vertices: FxHashMap<(usize, [[u64; 3]; 4]), Range<usize>>,
    /// The attributes that were read, each with the first vertex that it is on.
    attributes: FxHashSet<(usize, &'a str)>,
    objects: Groups<'a>,
    materials: Groups<'a>,
    on_vertices: PartialFields,
    on_elements: PartialFields,
    without_positions: usize,
}

impl<'a> Primitives<'a> {
    pub fn new(root: Json<'a>, accessors: Accessors<'a>) -> Self {
        Self {
            root,
            accessors,
            coordinates: Vec::new(),
            elements: Elements::default(),
            vertices: FxHashMap::default(),
            attributes: FxHashSet::default(),
            objects: Groups::default(),
            materials: Groups::default(),
            on_vertices: PartialFields::default(),
            on_elements: PartialFields::default(),
            without_positions: 0,
        }
    }

    pub fn add_mesh(
        &mut self,
        mesh: &Json<'a>,
        name: Option<&'a str>,
        transform: &Transform,
    ) -> Result<()> {
        self.objects.switch(self.elements.len(), name.map(str::as_bytes))?;
        for primitive in mesh.items("primitives")? {
            let attributes = primitive.require("attributes")?;
            let listed = attributes.value.as_object().map_or(0, |all| all.len());
            self.accessors.linked.spend(OVERHEAD + 64 * listed)?;
            let Some(positions) = attributes.get("POSITION") else {
                self.without_positions += 1;
                continue;
            };
            let vertices = self.place_vertices(&positions, transform)?;
            self.add_attributes(&attributes, &vertices, transform)?;
            let first = self.elements.len();
            self.add_elements(&primitive, vertices, transform.mirrors())?;
            self.add_material(&primitive, first)?;
            if primitive.get("targets").is_some() {
                self.elements.fields.placed.lose("the morph targets of the scene".into());
            }
        }
        Ok(())
    }

    fn place_vertices(&mut self, positions: &Json, transform: &Transform) -> Result<Range<usize>> {
        let [x, y, z] = transform.axes;
        let key = (positions.count()?, [x, y, z, transform.origin].map(|it| it.map(f64::to_bits)));
        if let Some(known) = self.vertices.get(&key) {
            return Ok(known.clone());
        }
        let tuples = self.accessors.read(positions)?.filter(|tuples| tuples.components == 3);
        let tuples = tuples.ok_or_else(|| positions.error("positions must be of type VEC3"))?;
        let first = self.coordinates.len() / 3;
        transform.place(&tuples.reals()?, &mut self.coordinates, &positions.place)?;
        self.vertices.insert(key, first..first + tuples.len());
        Ok(first..first + tuples.len())
    }

    fn add_attributes(
        &mut self,
        attributes: &Json<'a>,
        vertices: &Range<usize>,
        transform: &Transform,
    ) -> Result<()> {
        for name in attributes.value.as_object().into_iter().flat_map(|all| all.keys()) {
            if name == "POSITION" || !self.attributes.insert((vertices.start, name)) {
                continue;
            }
            let index = attributes.require(name)?;
            let is_read =
                ["NORMAL", "COLOR_", "TEXCOORD_", "_"].iter().any(|it| name.starts_with(it));
            let tuples = if is_read { self.accessors.read(&index)? } else { None };
            let Some(tuples) = tuples else {
                self.elements.fields.pass_over(name);
                continue;
            };
            let field = attribute(name, tuples, transform)?;
            field.check_length(vertices.len(), "vertices").map_err(|cause| index.error(cause))?;
            self.on_vertices.add(field, vertices.clone().map(|vertex| vertex as u32))?;
        }
        Ok(())
    }

    fn add_elements(
        &mut self,
        primitive: &Json,
        vertices: Range<usize>,
        mirrored: bool,
    ) -> Result<()> {
        let nodes = match primitive.get("indices") {
            None => {
                self.accessors.linked.spend(16 * vertices.len())?;
                vertices.try_vec()?
            }
            Some(index) => {
                let tuples = self.accessors.read(&index)?.filter(|it| it.values.is_integer());
                let tuples = tuples.ok_or_else(|| index.error("indices must be integers"))?;
                let numbers = tuples.values.reals()?;
                if let Some(&bad) =
                    numbers.iter().find(|&&it| !(0.0..vertices.len() as f64).contains(&it))
                {
                    return Err(index.error(out_of_range(bad as i64, vertices.len(), 0)));
                }
                numbers.iter().map(|&number| vertices.start + number as usize).try_vec()?
            }
        };
        let elements = &mut self.elements;
        let mut triangle =
            |a, b, c| elements.add_face(&if mirrored { [a, c, b] } else { [a, b, c] });
        match (primitive.count_or("mode", 4)?, nodes.len()) {
            (0, _) => elements.add_vertices(&nodes)?,
            (1, count) if count % 2 == 0 => {
                nodes.chunks(2).try_for_each(|edge| elements.add_face(edge))?
            }
            (2, 3..) => {
                elements.add_chain(&nodes)?;
                elements.add_face(&[nodes[nodes.len() - 1], nodes[0]])?
            }
            (2 | 3, _) => elements.add_chain(&nodes)?,
            (4, count) if count % 3 == 0 => {
                nodes.chunks(3).try_for_each(|it| triangle(it[0], it[1], it[2]))?
            }
            (5, _) => (0..)
                .zip(nodes.windows(3))
                .try_for_each(|(i, it)| triangle(it[i % 2], it[1 - i % 2], it[2]))?,
            (6, _) => {
                nodes.windows(2).skip(1).try_for_each(|it| triangle(nodes[0], it[0], it[1]))?
            }
            (mode, count) => {
                return Err(
                    primitive.error(format!("{count} vertices make no cells of mode {mode}"))
                );
            }
        }
        Ok(())
    }

    /// Gives the elements from `first` on the name and the base colour of their material.
    fn add_material(&mut self, primitive: &Json<'a>, first: usize) -> Result<()> {
        let material = primitive.get("material").map(|index| self.root.item("materials", &index));
        let material = material.transpose()?;
        let name = material.as_ref().and_then(|material| material.text("name"));
        self.materials.switch(first, name.map(str::as_bytes))?;
        let surface = material.and_then(|material| material.get("pbrMetallicRoughness"));
        if let Some(colour) =
            surface.map(|it| it.numbers::<4>("baseColorFactor")).transpose()?.flatten()
        {
            let own = first as u32..self.elements.len() as u32;
            let values = own.clone().flat_map(|_| colour.map(|part| part as f32)).try_vec()?;
            self.on_elements.add(field_of(Role::Colour, 4, values)?, own)?;
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<Contents> {
        let count = self.elements.len();
        let tags =
            vec![self.objects.finish("object", count)?, self.materials.finish("material", count)?];
        self.elements.fields.nodes.extend(self.on_vertices.finish()?);
        self.elements.fields.elements.extend(self.on_elements.finish()?);
        let mut contents = self.elements.finish(3, self.coordinates, tags)?;
        if self.without_positions > 0 {
            contents.warn(format!(
                "{} primitives have no positions, and were skipped",
                self.without_positions
            ));
        }
        Ok(contents)
    }
}

/// The field of an attribute. The second colour is `colour1`, and so on.
fn attribute(name: &str, tuples: Tuples, transform: &Transform) -> Result<Field> {
    let components = tuples.components;
    let single = |reals: Vec<f64>| reals.iter().map(|&x| x as f32).try_vec().map(Values::F32);
    let numbered = |field: Field, set: &str| {
        let name = format!("{}{}", field.name(), if set == "0" { "" } else { set });
        field.named(name)
    };
    if name == "NORMAL" && components == 3 {
        let mut normals = tuples.reals()?;
        if transform.axes != Transform::IDENTITY.axes {
            normals.as_chunks_mut().0.iter_mut().for_each(|it| *it = transform.normal(*it));
        }
        field_of(Role::Normal, 3, single(normals)?)
    } else if let (Some(set), 2) = (name.strip_prefix("TEXCOORD_"), components) {
        // glTF alone counts v from the top of the image.
        let mut places = tuples.reals()?;
        places.iter_mut().skip(1).step_by(2).for_each(|v| *v = 1.0 - *v);
        Ok(numbered(field_of(Role::TextureCoordinates, 2, single(places)?)?, set))
    } else if let (Some(set), 3..) = (name.strip_prefix("COLOR_"), components) {
        let values = if let Values::U8(_) = tuples.values {
            tuples.values
        } else {
            single(tuples.reals()?)?
        };
        Ok(numbered(field_of(Role::Colour, components, values)?, set))
    } else {
        let values = if tuples.is_normalized { single(tuples.reals()?)? } else { tuples.values };
        Field::new(name.strip_prefix('_').unwrap_or(name), 0, components, values)
    }
}
