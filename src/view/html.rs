//! The one file that holds the page's markup, style, script and data.

use std::io::{BufWriter, Write};

use base64::engine::general_purpose::STANDARD;
use base64::write::EncoderWriter;
use flate2::Compression;
use flate2::write::ZlibEncoder;
use serde_json::Value;

use super::buffers::Buffers;
use crate::Result;
use crate::progress::Progress;

/// A comment in it marks each place to fill.
const TEMPLATE: &str = include_str!("page/index.html");
const STYLE: &str = include_str!("page/style.css");
/// The modules of the script. Each comes after those that it imports.
const MODULES: [&str; 11] = [
    include_str!("page/scene.js"),
    include_str!("page/colours.js"),
    include_str!("page/pieces.js"),
    include_str!("page/camera.js"),
    include_str!("page/shaders.js"),
    include_str!("page/renderer.js"),
    include_str!("page/panel.js"),
    include_str!("page/diagram.js"),
    include_str!("page/inspector.js"),
    include_str!("page/viewer.js"),
    include_str!("page/main.js"),
];
/// The bytes that are compressed between two reports of progress.
const STEP: usize = 4 << 20;

pub(super) fn write(out: &mut dyn Write, scene: &Value, buffers: &Buffers) -> Result<()> {
    let mut out = BufWriter::new(out);
    for piece in TEMPLATE.split("<!--") {
        let (place, markup) = piece.split_once("-->").unwrap_or(("", piece));
        match place {
            "style" => out.write_all(STYLE.as_bytes())?,
            // Without a `<`, no name can end the element or start a comment.
            "scene" => out.write_all(scene.to_string().replace('<', "\\u003c").as_bytes())?,
            "buffers" => write_packed(&mut out, buffers.bytes())?,
            "script" => {
                // A page from disk cannot import, so the modules become one.
                let lines = MODULES
                    .iter()
                    .flat_map(|module| module.lines())
                    .filter(|line| !line.starts_with("import "));
                lines
                    .map(|line| line.trim_start_matches("export "))
                    .try_for_each(|line| writeln!(out, "{line}"))?;
            }
            _ => {}
        }
        out.write_all(markup.as_bytes())?;
    }
    Ok(out.flush()?)
}

fn write_packed(out: &mut impl Write, bytes: &[u8]) -> Result<()> {
    let progress = Progress::current();
    let mut packer = ZlibEncoder::new(EncoderWriter::new(out, &STANDARD), Compression::fast());
    for (n, chunk) in bytes.chunks(STEP).enumerate() {
        packer.write_all(chunk)?;
        progress.report("writing", n * STEP + chunk.len(), bytes.len())?;
    }
    packer.finish()?.finish()?;
    Ok(())
}
