//! Reads the default scene: each mesh, at each node that has it.

use rustc_hash::FxHashSet;
use serde_json::Value;

use super::accessors::Accessors;
use super::container;
use super::json::Json;
use super::primitives::Primitives;
use crate::io::input::Input;
use crate::io::linked::Linked;
use crate::io::mesh::transform::Transform;
use crate::io::text::quoted;
use crate::io::{Contents, ReadOptions};
use crate::{Error, Result};

/// The extensions without which the cells cannot be read.
const COMPRESSIONS: [&str; 3] =
    ["KHR_draco_mesh_compression", "EXT_meshopt_compression", "KHR_meshopt_compression"];

pub(crate) fn read(input: &Input, options: &ReadOptions) -> Result<Contents> {
    let (text, binary_chunk) = container::open(&input.bytes)?;
    let document: Value = serde_json::from_slice(text).map_err(|cause| {
        let hint = if cause.is_eof() { "; the file may be cut" } else { "" };
        Error::parse(
            format!("line {}", cause.line()),
            format!("the JSON is broken ({cause}){hint}"),
        )
    })?;
    let root = Json::root(&document);
    let asset = root.require("asset")?;
    if !asset.text("version").is_some_and(|version| version.starts_with('2')) {
        return Err(asset.error("only version 2 of glTF is supported"));
    }
    for extension in root.items("extensionsRequired")? {
        if let Some(name) = COMPRESSIONS.iter().find(|&name| extension.value == name) {
            return Err(Error::unsupported(format!(
                "its meshes are compressed with {name}, which is not read; export it without compression"
            )));
        }
    }

    let accessors =
        Accessors::new(root.clone(), &input.path, binary_chunk, Linked::new(input, options));
    let mut primitives = Primitives::new(root.clone(), accessors);
    let mut warnings = Vec::new();
    let roots = roots(&root, &mut warnings)?;
    if root.get("nodes").is_none() {
        for mesh in root.items("meshes")? {
            primitives.add_mesh(&mesh, mesh.text("name"), &Transform::IDENTITY)?;
        }
    }
    let mut pending: Vec<_> =
        roots.into_iter().rev().map(|node| (node, Transform::IDENTITY)).collect();
    let mut visited = FxHashSet::default();
    while let Some((node, parent)) = pending.pop() {
        if !visited.insert(node.place.clone()) {
            return Err(node.error("it is reached twice, but nodes must form trees"));
        }
        let transform = parent.after(&transform_of(&node)?);
        if let Some(index) = node.get("mesh") {
            let mesh = root.item("meshes", &index)?;
            let name = node.text("name").or(mesh.text("name"));
            for instance in instances(&node, &mut primitives.accessors)? {
                primitives.add_mesh(&mesh, name, &transform.after(&instance))?;
            }
        }
        for child in node.items("children")?.iter().rev() {
            pending.push((root.item("nodes", child)?, transform));
        }
    }

    let mut contents = primitives.finish()?;
    if contents.vertices.count == 0 {
        warnings.push("the scene has no mesh".into());
    }
    for kind in ["animations", "skins", "images"] {
        if !root.items(kind)?.is_empty() {
            contents.fields.placed.lose(format!("the {kind} of the scene"));
        }
    }
    contents.warnings.extend(warnings);
    Ok(contents)
}

/// The nodes of the default scene, or of the first, or else all that are no child.
fn roots<'a>(root: &Json<'a>, warnings: &mut Vec<String>) -> Result<Vec<Json<'a>>> {
    let scenes = root.items("scenes")?;
    let chosen = root.get("scene").map(|index| root.item("scenes", &index)).transpose()?;
    let Some(scene) = chosen.as_ref().or(scenes.first()) else {
        let nodes = root.items("nodes")?;
        let mut children = FxHashSet::default();
        for node in &nodes {
            for child in node.items("children")? {
                children.insert(child.count()?);
            }
        }
        return Ok((0..)
            .zip(nodes)
            .filter(|it| !children.contains(&it.0))
            .map(|it| it.1)
            .collect());
    };
    if scenes.len() > 1 {
        let name = quoted(scene.text("name").unwrap_or(&scene.place).as_bytes());
        warnings.push(format!("of {} scenes, only the default, {name}, was read", scenes.len()));
    }
    scene.items("nodes")?.iter().map(|index| root.item("nodes", index)).collect()
}

fn transform_of(node: &Json) -> Result<Transform> {
    if let Some(matrix) = node.numbers::<16>("matrix")? {
        let [x, y, z, origin] = [0, 4, 8, 12].map(|at| [0, 1, 2].map(|k| matrix[at + k]));
        return Ok(Transform { axes: [x, y, z], origin });
    }
    Ok(composed(node.numbers("translation")?, node.numbers("rotation")?, node.numbers("scale")?))
}

/// T·R·S.
fn composed(
    translation: Option<[f64; 3]>,
    rotation: Option<[f64; 4]>,
    scale: Option<[f64; 3]>,
) -> Transform {
    let axes = rotation.map_or(Transform::IDENTITY, Transform::rotation).axes;
    Transform { axes, origin: translation.unwrap_or_default() }.scaled(scale.unwrap_or([1.0; 3]))
}

/// The places of a node's mesh within that node: one, unless it has `EXT_mesh_gpu_instancing`.
fn instances(node: &Json, accessors: &mut Accessors) -> Result<Vec<Transform>> {
    let extension = node.get("extensions").and_then(|all| all.get("EXT_mesh_gpu_instancing"));
    let Some(extension) = extension else { return Ok(vec![Transform::IDENTITY]) };
    let attributes = extension.require("attributes")?;
    let mut numbers = |name: &str| match attributes.get(name) {
        Some(index) => accessors.read(&index)?.map_or(Ok(Vec::new()), |tuples| tuples.reals()),
        None => Ok(Vec::new()),
    };
    let translations = numbers("TRANSLATION")?;
    let rotations = numbers("ROTATION")?;
    let scales = numbers("SCALE")?;
    let count = (translations.len() / 3).max(rotations.len() / 4).max(scales.len() / 3);
    accessors.linked.spend(count * size_of::<Transform>())?;
    fn tuple<const N: usize>(numbers: &[f64], i: usize) -> Option<[f64; N]> {
        numbers.as_chunks().0.get(i).copied()
    }
    Ok((0..count)
        .map(|i| composed(tuple(&translations, i), tuple(&rotations, i), tuple(&scales, i)))
        .collect())
}
