//! How the format of a file is found: by its content first, and then by its extension.

use std::path::Path;

use super::format::extension;
use super::mesh::{abaqus, gmsh, medit, mfem, obj, off, ply, stl, tetgen, vtk};
use super::text::Tokens;
use super::{Format, ReadOptions, graph};
use crate::Result;

/// How many bytes at the start of a file decide its format.
const HEAD: usize = 1 << 16;

impl ReadOptions {
    /// The format of a file of `length` bytes. Only tables need more than its `head` to be told apart.
    pub(crate) fn format_of(
        &self,
        path: &Path,
        head: &[u8],
        length: usize,
    ) -> Result<Option<Format>> {
        // JSON and ZIP need not show at their start what they hold.
        let named = Format::of_path(path).filter(|it| matches!(it, Format::Gltf | Format::ThreeMf));
        if let known @ Some(_) = self.format.or(named).or_else(|| Format::of_content(head, length))
        {
            return Ok(known);
        }
        // These endings are given to tables and graphs of all kinds.
        let is_loose =
            ["csv", "tsv", "graph", "gr", "col", "net"].contains(&extension(path).as_str());
        match Format::of_path(path) {
            None if tetgen::is_edge_file(path, head) => Ok(Some(Format::TetGen)),
            hint if hint.is_none() || is_loose => graph::guess(head, hint, &self.table),
            known => Ok(known),
        }
    }
}

impl Format {
    /// The format that `head`, the start of a file of `length` bytes, shows beyond doubt.
    pub(crate) fn of_content(head: &[u8], length: usize) -> Option<Self> {
        if stl::is_binary(head, length) {
            return Some(Self::Stl);
        }
        let head = &head[..head.len().min(HEAD)];
        let holds = |text: &str| {
            head.windows(text.len()).any(|window| window.eq_ignore_ascii_case(text.as_bytes()))
        };
        let mut tokens = Tokens::new(head);
        tokens.more();
        Some(match tokens.rest().first()? {
            b'<' if holds("<VTKFile") => {
                if holds("<PolyData") {
                    Self::Vtp
                } else {
                    Self::Vtu
                }
            }
            _ if head.starts_with(b"glTF") && head.contains(&0) => Self::Glb,
            _ if head.starts_with(b"PK\x03\x04") && (holds("3D/") && holds(".model")) => {
                Self::ThreeMf
            }
            b'{' if opens_gltf(tokens.rest()) => Self::Gltf,
            // A list of facets may also be written in braces.
            b'{' if matches!(tokens.rest()[1..].trim_ascii_start().first(), Some(b'"')) => {
                Self::Lar
            }
            _ if let Some(format) = graph::of_content(head) => format,
            _ if vtk::legacy::looks_like(head) => Self::Vtk,
            _ if ply::looks_like(head) => Self::Ply,
            _ if gmsh::looks_like(head) => Self::Gmsh,
            _ if medit::looks_like(head) => Self::Medit,
            _ if mfem::looks_like(head) => Self::Mfem,
            _ if abaqus::looks_like(head) => Self::Abaqus,
            _ if off::looks_like(head) => Self::Off,
            _ if stl::looks_like(head) => Self::Stl,
            _ if obj::looks_like(head) => Self::Obj,
            _ => return None,
        })
    }
}

/// Whether the first key of a JSON object is one of glTF's, which LAR JSON does not use.
fn opens_gltf(json: &[u8]) -> bool {
    const KEYS: [&str; 12] = [
        "asset",
        "accessors",
        "animations",
        "buffers",
        "bufferViews",
        "extensions",
        "extensionsRequired",
        "extensionsUsed",
        "images",
        "meshes",
        "scene",
        "scenes",
    ];
    let first = json.split(|&byte| byte == b'"').nth(1).unwrap_or_default();
    KEYS.iter().any(|key| key.as_bytes() == first)
}
