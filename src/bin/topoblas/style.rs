//! The arguments that say how to write a complex.

use topoblas::io::{Encoding, WriteOptions};

#[derive(clap::Args)]
pub struct Style {
    /// Write PLY, STL, VTK, VTU or MSH as text
    #[arg(long, conflicts_with = "binary")]
    ascii: bool,
    /// Write PLY, STL, VTK, VTU or MSH as binary; STL then rounds to single precision
    #[arg(long)]
    binary: bool,
}

impl Style {
    pub fn options(&self) -> WriteOptions {
        if self.ascii {
            WriteOptions::new().encoding(Encoding::Text)
        } else if self.binary {
            WriteOptions::new().encoding(Encoding::Binary)
        } else {
            WriteOptions::new()
        }
    }
}
