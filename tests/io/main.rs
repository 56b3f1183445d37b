//! Reading and writing files.
#![cfg(feature = "cli")]

use topoblas_support::{self as support, encode};

mod attributes;
mod broken;
mod commands;
mod corpus;
mod curved;
mod decks;
mod dialects;
mod faces;
mod field_commands;
mod field_formats;
mod field_operations;
mod fixtures;
mod grids;
mod mutation;
mod readers;
mod regions;
mod saved;
mod scenes;
mod threads;
mod writers;

use topoblas::io::{Contents, Format, Model, ReadOptions, WriteOptions, Written};
use topoblas::{Backend, Complex, Native, Result};

/// The model in some bytes. `format` is forced, unless it is empty.
fn try_parse(bytes: impl AsRef<[u8]>, format: &str) -> Result<Model<Native>> {
    let options = format.parse().into_iter().fold(ReadOptions::new(), ReadOptions::format);
    Contents::parse(bytes.as_ref(), &options)?.merge_equal_vertices()?.build_in(Native)
}

/// The model in some bytes, whose content must show their format.
#[track_caller]
fn parse(bytes: impl AsRef<[u8]>) -> Model<Native> {
    try_parse(bytes, "").unwrap()
}

/// The bytes of a model in a format, and the report on them.
fn to_bytes<B: Backend>(
    model: &Model<B>,
    format: Format,
    options: WriteOptions,
) -> Result<(Vec<u8>, Written)> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join(format!("out.{format}"));
    let written = topoblas::io::write_with(&path, model, &options);
    assert_eq!(
        std::fs::read_dir(&folder)?.count(),
        usize::from(written.is_ok()),
        "whole or not at all"
    );
    let written = written?;
    Ok((std::fs::read(path)?, written))
}

/// Each region in words, with its number of cells.
fn regions<B: Backend>(model: &Model<B>) -> Vec<String> {
    let describe = |region: topoblas::io::Region| {
        format!("{}={region}@{} ×{}", region.array, region.dimension, region.cells.len())
    };
    model.regions().iter().map(describe).collect()
}

/// The signed volume of the cone from the origin over a face.
fn cone<B: Backend>(complex: &Complex<B>, face: usize) -> f64 {
    let determinant = |triangle: [usize; 3]| {
        let [a, b, c] = triangle.map(|vertex| &complex.points().unwrap()[vertex]);
        (0..3)
            .map(|i| a[i] * (b[(i + 1) % 3] * c[(i + 2) % 3] - b[(i + 2) % 3] * c[(i + 1) % 3]))
            .sum::<f64>()
    };
    complex.face_triangles(face).unwrap().into_iter().map(determinant).sum::<f64>() / 6.0
}

/// The signed volume of each 3-cell.
fn volumes<B: Backend>(complex: &Complex<B>) -> Vec<f64> {
    let mut volumes = vec![0.0; complex.count(3)];
    for (face, cell, sign) in complex.boundary(3).iter() {
        volumes[cell] += f64::from(sign) * cone(complex, face);
    }
    volumes
}

/// The signed volume that a surface encloses.
fn enclosed<B: Backend>(complex: &Complex<B>) -> f64 {
    (0..complex.count(2)).map(|face| cone(complex, face)).sum()
}
