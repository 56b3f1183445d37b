//! Writes the files in `samples/`: `cargo run --example make_samples -- samples`.

mod league;
mod meshes;
mod parts;
mod scan;

use std::fs;
use std::path::PathBuf;

use topoblas::Result;
use topoblas::io::{self, Encoding, WriteOptions};

fn main() -> Result<()> {
    let folder = PathBuf::from(std::env::args_os().nth(1).unwrap_or_else(|| "samples".into()));
    fs::create_dir_all(folder.join("flange"))?;
    let text = WriteOptions::new().encoding(Encoding::Text);
    let binary = WriteOptions::new().encoding(Encoding::Binary);

    io::write(folder.join("torus.obj"), &meshes::torus()?)?;
    io::write(folder.join("moebius.off"), &meshes::moebius()?)?;
    io::write(folder.join("cube_a.off"), &meshes::cube(0.0)?)?;
    io::write(folder.join("cube_b.off"), &meshes::cube(0.5)?)?;
    io::write(folder.join("frame.msh"), &meshes::frame()?)?;
    io::write_with(folder.join("heated.vtu"), &meshes::heated()?, &text)?;
    io::write_with(folder.join("cracked.stl"), &meshes::cracked()?, &text)?;

    io::write_with(folder.join("vase.stl"), &parts::damaged_vase()?, &binary)?;
    for (name, part) in parts::flange()? {
        io::write(folder.join(format!("flange/{name}.off")), &part)?;
    }

    fs::write(folder.join("scan.nrrd"), scan::nrrd())?;
    fs::write(folder.join("towns.csv"), league::towns())?;
    fs::write(folder.join("games.csv"), league::games())?;
    Ok(())
}
