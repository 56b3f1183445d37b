//! One model part as it is written: objects, groups of properties, and the build.

use rustc_hash::FxHashMap;

use super::package::{Package, Tag, part_key};
use crate::Result;
use crate::io::cause::Cause;
use crate::io::mesh::transform::Transform;
use crate::io::text::out_of_range;
use crate::primitives::TryGrow;

/// An item of the build, or a component of an object.
#[derive(Clone)]
pub(super) struct Reference {
    /// The key of the part that has the object.
    pub part: String,
    pub object: u32,
    pub transform: Transform,
}

/// The properties of a triangle: a group, and a position in it for each corner.
#[derive(Clone, Copy)]
pub(super) struct Properties {
    pub triangle: u32,
    pub group: u32,
    pub positions: [u32; 3],
}

#[derive(Default)]
pub(super) struct Object {
    pub name: String,
    pub coordinates: Vec<f64>,
    pub triangles: Vec<[u32; 3]>,
    pub beams: Vec<[u32; 2]>,
    pub properties: Vec<Properties>,
    pub components: Vec<Reference>,
    /// The group and the position for triangles that name none.
    default: (Option<u32>, Option<u32>),
}

pub(super) enum Group {
    /// Each with its name.
    Materials(Vec<(String, [u8; 4])>),
    Colours(Vec<[u8; 4]>),
    Texture(Vec<[f64; 2]>),
}

#[derive(Default)]
pub(super) struct Part {
    pub unit: Option<String>,
    pub objects: FxHashMap<u32, Object>,
    pub groups: FxHashMap<u32, Group>,
    pub build: Vec<Reference>,
    /// Whether it gives shapes in a way that is not read.
    pub has_other_shapes: bool,
    /// The id of the latest object or group.
    latest: Option<u32>,
    is_model: bool,
}

impl Part {
    pub fn read(package: &mut Package, key: &str) -> Result<Self> {
        let mut part = Self::default();
        package.walk(key, &mut |tag| part.add(tag, key))?;
        Ok(part)
    }

    fn add(&mut self, tag: &Tag, key: &str) -> Result<(), Cause> {
        let reference = || -> Result<Reference, String> {
            let transform = tag.matrix("transform")?.map_or(Transform::IDENTITY, |matrix| {
                let [x, y, z, origin] = [0, 3, 6, 9].map(|at| [0, 1, 2].map(|k| matrix[at + k]));
                Transform { axes: [x, y, z], origin }
            });
            let part = tag.get("path").map_or_else(|| key.to_owned(), part_key);
            Ok(Reference { part, object: tag.index("objectid")?, transform })
        };
        let object = self.latest.and_then(|id| self.objects.get_mut(&id));
        let grown = match (tag.name, object) {
            ("model", _) => {
                self.is_model = true;
                self.unit = tag.get("unit").map(str::to_owned);
                Ok(())
            }
            _ if !self.is_model => return Err("expected the element `model`".into()),
            ("vertex", Some(object)) => object.coordinates.try_extend_from_slice(&[
                tag.real("x")?,
                tag.real("y")?,
                tag.real("z")?,
            ]),
            ("triangle", Some(object)) => {
                let corners = [
                    object.vertex(tag, "v1")?,
                    object.vertex(tag, "v2")?,
                    object.vertex(tag, "v3")?,
                ];
                let properties = object.properties_of(tag)?;
                object
                    .triangles
                    .try_push(corners)
                    .and_then(|()| object.properties.try_extend(properties))
            }
            ("beam", Some(object)) => {
                let ends = [object.vertex(tag, "v1")?, object.vertex(tag, "v2")?];
                object.beams.try_push(ends)
            }
            ("component", Some(object)) => object.components.try_push(reference()?),
            ("item", _) => self.build.try_push(reference()?),
            ("base" | "color" | "tex2coord", _) => match self
                .latest
                .and_then(|id| self.groups.get_mut(&id))
            {
                Some(Group::Materials(materials)) => {
                    let name = tag.get("name").unwrap_or_default().to_owned();
                    materials.try_push((name, tag.colour("displaycolor")?))
                }
                Some(Group::Colours(colours)) => colours.try_push(tag.colour("color")?),
                Some(Group::Texture(places)) => places.try_push([tag.real("u")?, tag.real("v")?]),
                None => Ok(()),
            },
            _ => return Ok(self.open_resource(tag)?),
        };
        Ok(grown?)
    }

    fn open_resource(&mut self, tag: &Tag) -> Result<(), String> {
        let group = match tag.name {
            "object" => None,
            "basematerials" => Some(Group::Materials(Vec::new())),
            "colorgroup" => Some(Group::Colours(Vec::new())),
            "texture2dgroup" => Some(Group::Texture(Vec::new())),
            "slicestack" | "booleanshape" | "levelset" | "displacementmesh" | "mirrormesh" => {
                self.has_other_shapes = true;
                self.latest = None;
                return Ok(());
            }
            _ => return Ok(()),
        };
        let id = tag.index("id")?;
        self.latest = Some(id);
        if let Some(group) = group {
            self.groups.insert(id, group);
            return Ok(());
        }
        let name = tag.get("name").unwrap_or_default().to_owned();
        let default = (tag.optional_index("pid")?, tag.optional_index("pindex")?);
        match self.objects.insert(id, Object { name, default, ..Object::default() }) {
            Some(_) => Err(format!("object {id} is defined twice")),
            None => Ok(()),
        }
    }
}

impl Object {
    fn vertex(&self, tag: &Tag, attribute: &str) -> Result<u32, String> {
        let vertex = tag.index(attribute)?;
        let count = self.coordinates.len() / 3;
        if (vertex as usize) < count {
            Ok(vertex)
        } else {
            Err(out_of_range(vertex.into(), count, 0))
        }
    }

    /// Those of the next triangle.
    fn properties_of(&self, tag: &Tag) -> Result<Option<Properties>, String> {
        let own = tag.optional_index("p1")?;
        let group = tag.optional_index("pid")?.filter(|_| own.is_some()).or(self.default.0);
        let Some((group, first)) = group.zip(own.or(self.default.1)) else { return Ok(None) };
        let [second, third] = [tag.optional_index("p2")?, tag.optional_index("p3")?];
        let positions = [first, second.unwrap_or(first), third.unwrap_or(first)];
        Ok(Some(Properties { triangle: self.triangles.len() as u32, group, positions }))
    }
}
