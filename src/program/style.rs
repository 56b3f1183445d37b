//! The arguments that say how to write a complex.

use crate::io::{Encoding, WriteOptions};

#[derive(clap::Args)]
pub struct Style {
    /// Write PLY, STL, VTK, VTU or MSH as text
    #[arg(long, conflicts_with = "binary")]
    ascii: bool,
    /// Write PLY, STL, VTK, VTU or MSH as binary; STL then rounds to single precision
    #[arg(long)]
    binary: bool,
    /// Write all faces as triangles
    #[arg(long, conflicts_with = "polygons")]
    triangulate: bool,
    /// Keep polygons wherever the format can
    #[arg(long)]
    polygons: bool,
}

impl Style {
    pub fn options(&self) -> WriteOptions {
        let mut options = WriteOptions::new();
        if self.ascii || self.binary {
            options = options.encoding(if self.ascii { Encoding::Text } else { Encoding::Binary });
        }
        if let Some(triangles) = self.triangles() {
            options = options.triangulate(triangles);
        }
        options
    }

    /// Whether faces are to be triangles, if that was said.
    pub fn triangles(&self) -> Option<bool> {
        (self.triangulate || self.polygons).then_some(self.triangulate)
    }
}
