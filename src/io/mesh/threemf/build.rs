//! Reads the build of a package: each item, with its components, in its place.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::model::{Group, Object, Part, Properties, Reference};
use super::package::Package;
use super::{DEFAULT_UNIT, UNIT};
use crate::field::Role;
use crate::io::input::Input;
use crate::io::linked::{Linked, OVERHEAD};
use crate::io::mesh::appearance::{Lookup, field_of};
use crate::io::mesh::elements::Elements;
use crate::io::mesh::transform::Transform;
use crate::io::tags::Groups;
use crate::io::text::quoted;
use crate::io::{Contents, ReadOptions};
use crate::primitives::{TryCollect, TryGrow};
use crate::{Error, Result};

/// How deep components may nest.
const DEEPEST: usize = 64;

pub(crate) fn read(input: &Input, options: &ReadOptions) -> Result<Contents> {
    let mut package = Package::open(&input.bytes, Linked::new(input, options))?;
    let root = package.root()?;
    let mut parts = FxHashMap::default();
    let mut wanted = vec![root.clone()];
    while let Some(key) = wanted.pop() {
        if let Entry::Vacant(vacant) = parts.entry(key) {
            let part = Part::read(&mut package, vacant.key())?;
            let components = part.objects.values().flat_map(|object| &object.components);
            wanted.extend(part.build.iter().chain(components).map(|it| it.part.clone()));
            vacant.insert(part);
        }
    }

    let mut build = Build::default();
    let root = &parts[&root];
    for item in &root.build {
        build.place(&parts, item, (&Transform::IDENTITY, ""), 0, &mut package.linked)?;
    }
    let mut warnings = Vec::new();
    if parts.values().any(|part| part.has_other_shapes) {
        warnings.push("shapes that are no meshes, such as slices, were skipped".into());
    }
    if root.build.is_empty() {
        warnings.push("the build has no item".into());
    }
    if let Some(unit) = root.unit.as_ref().filter(|unit| *unit != DEFAULT_UNIT) {
        build.elements.fields.keep_text(UNIT, unit.as_bytes())?;
        warnings.push(format!("lengths are in the file's unit, {}", quoted(unit.as_bytes())));
    }
    let mut contents = build.finish()?;
    contents.warnings.extend(warnings);
    Ok(contents)
}

/// The objects that are placed so far.
#[derive(Default)]
struct Build<'a> {
    coordinates: Vec<f64>,
    elements: Elements,
    objects: Groups<'a>,
    materials: Groups<'a>,
    /// The corners that have a colour, three to a triangle, and those colours.
    coloured: Vec<Lookup>,
    colours: Vec<[u8; 4]>,
    textured: Vec<Lookup>,
    places: Vec<[f64; 2]>,
}

impl<'a> Build<'a> {
    /// `parent` has the place and the name of the object that this is a component of.
    fn place(
        &mut self,
        parts: &'a FxHashMap<String, Part>,
        reference: &Reference,
        parent: (&Transform, &'a str),
        depth: usize,
        linked: &mut Linked,
    ) -> Result<()> {
        let place = format!("object {} of {}", reference.object, quoted(reference.part.as_bytes()));
        let part = &parts[&reference.part];
        let object = part.objects.get(&reference.object);
        let object = object.ok_or_else(|| Error::parse(&place, "it is used, but not defined"))?;
        if depth == DEEPEST {
            let cause =
                format!("components nest deeper than the limit of {DEEPEST}, or in a circle");
            return Err(Error::parse(place, cause));
        }
        let cells = object.triangles.len() + object.beams.len() + 8 * object.properties.len();
        linked.spend(OVERHEAD + 8 * object.coordinates.len() + 16 * cells)?;
        let transform = parent.0.after(&reference.transform);
        let name = if object.name.is_empty() { parent.1 } else { &object.name };
        self.objects.switch(self.elements.len(), [name.as_bytes()])?;
        self.add_mesh(object, part, &transform, &place)?;
        let mut components = object.components.iter();
        components.try_for_each(|it| self.place(parts, it, (&transform, name), depth + 1, linked))
    }

    fn add_mesh(
        &mut self,
        object: &Object,
        part: &'a Part,
        transform: &Transform,
        place: &str,
    ) -> Result<()> {
        let first_vertex = self.coordinates.len() / 3;
        let first = self.elements.len();
        transform.place(&object.coordinates, &mut self.coordinates, place)?;
        let order = if transform.mirrors() { [0, 2, 1] } else { [0, 1, 2] };
        for triangle in &object.triangles {
            self.elements.add_face(&order.map(|k| first_vertex + triangle[k] as usize))?;
        }
        for beam in &object.beams {
            self.elements.add_face(&beam.map(|end| first_vertex + end as usize))?;
        }
        for &Properties { triangle, group, positions } in &object.properties {
            let element = first + triangle as usize;
            let outside = || {
                Error::parse(place, format!("a property of triangle {triangle} is out of range"))
            };
            let corners = object.triangles[triangle as usize].into_iter().zip(positions);
            for (vertex, position) in
                corners.map(|(vertex, at)| (first_vertex as u32 + vertex, at as usize))
            {
                let corner = |tuple: usize| [element as u32, vertex, tuple as u32];
                let colour = match part.groups.get(&group) {
                    Some(Group::Materials(all)) => {
                        all.get(positions[0] as usize).ok_or_else(outside)?.1
                    }
                    Some(Group::Colours(all)) => *all.get(position).ok_or_else(outside)?,
                    Some(Group::Texture(all)) => {
                        self.textured.try_push(corner(self.places.len()))?;
                        self.places.try_push(*all.get(position).ok_or_else(outside)?)?;
                        continue;
                    }
                    None => {
                        self.elements.fields.placed.lose("the mixed materials".into());
                        continue;
                    }
                };
                self.coloured.try_push(corner(self.colours.len()))?;
                self.colours.try_push(colour)?;
            }
            if let Some(Group::Materials(all)) = part.groups.get(&group) {
                self.materials.switch(element, [all[positions[0] as usize].0.as_bytes()])?;
                self.materials.switch(element + 1, [])?;
            }
        }
        Ok(())
    }

    fn finish(mut self) -> Result<Contents> {
        let vertices = self.coordinates.len() / 3;
        let count = self.elements.len();
        let fields = &mut self.elements.fields;
        let components = if self.colours.iter().all(|colour| colour[3] == 255) { 3 } else { 4 };
        let is_flat = self.colours.chunks(3).all(|it| it[0] == it[1] && it[1] == it[2]);
        let step = if is_flat { 3 } else { 1 };
        let bytes = self.colours.iter().step_by(step).flat_map(|it| &it[..components]).copied();
        let colours = field_of(Role::Colour, components, bytes.try_vec()?)?;
        if !is_flat {
            fields.look_up(&colours, self.coloured, vertices)?;
        } else if !colours.is_empty() {
            let faces =
                self.coloured.iter().step_by(3).map(|corner| corner[0] as usize).try_vec()?;
            fields.on_elements(colours.on_cells(&faces)?);
        }
        if !self.places.is_empty() {
            let places = field_of(Role::TextureCoordinates, 2, self.places.into_flattened())?;
            fields.look_up(&places, self.textured, vertices)?;
            fields.placed.lose("the images of the textures".into());
        }
        let tags =
            vec![self.objects.finish("object", count)?, self.materials.finish("material", count)?];
        self.elements.finish(3, self.coordinates, tags)
    }
}
