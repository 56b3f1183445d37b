//! `--counts` on facet lists and meshes, against the complex and against formulas.

use std::fmt::Write;

use fastrand::Rng;
use topoblas::files::Files;
use topoblas::{ErrorKind, Report, ReportOptions, Result};

fn report(name: &str, text: &str, options: &ReportOptions) -> Result<Report> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    std::fs::write(&path, text).unwrap();
    let mut report = Files::new([&path]).report_with(options)?;
    report.warnings.iter_mut().for_each(|text| *text = text.rsplit(": ").next().unwrap().into());
    Ok(report)
}

fn assert_counted_as_built(name: &str, text: &str) {
    let counted = report(name, text, &ReportOptions::new().counts_only()).unwrap();
    let built = report(name, text, &ReportOptions::new().homology(false)).unwrap();
    assert_eq!((counted.cells, counted.warnings), (built.cells, built.warnings), "{text}");
}

fn facet_list(facets: impl IntoIterator<Item = Vec<usize>>) -> String {
    format!("{:?}", Vec::from_iter(facets))
}

fn counts(facets: impl IntoIterator<Item = Vec<usize>>) -> Result<Vec<usize>> {
    Ok(report("a.facets", &facet_list(facets), &ReportOptions::new().counts_only())?.cells)
}

fn binomial(n: usize, k: usize) -> usize {
    (0..k).fold(1, |product, j| product * n.saturating_sub(j) as u128 / (j + 1) as u128) as usize
}

#[test]
fn facets_are_counted_as_they_are_built() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..40 {
        let vertices = rng.usize(1..14);
        let largest = rng.usize(1..9);
        let facets = (0..rng.usize(1..40)).map(|_| {
            let size = rng.usize(largest / 2..largest) + 1;
            rng.choose_multiple(0..vertices, size)
        });
        assert_counted_as_built("a.facets", &facet_list(facets));
    }
}

#[test]
fn huge_facets_are_counted_without_their_faces() {
    let sphere = (0..60).map(|omitted| Vec::from_iter((0..60).filter(|&v| v != omitted)));
    assert_eq!(counts(sphere).unwrap(), Vec::from_iter((1..60).map(|k| binomial(60, k))));

    // Pages with 12 vertices of their own, on a spine of 40.
    let page = |k: usize| Vec::from_iter((0..40).chain(40 + 12 * k..52 + 12 * k));
    let book = (1..=52).map(|k| 300 * (binomial(52, k) - binomial(40, k)) + binomial(40, k));
    assert_eq!(counts((0..300).map(page)).unwrap(), Vec::from_iter(book));

    assert_eq!(counts([Vec::from_iter(0..67)]).unwrap()[32], binomial(67, 33));
    for facets in [vec![Vec::from_iter(0..68)], vec![Vec::from_iter(0..67), Vec::from_iter(9..76)]]
    {
        let error = counts(facets).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit);
        assert!(error.to_string().contains("too many to count in 64 bits"), "{error}");
    }
}

#[test]
fn cells_of_all_shapes_are_counted_as_they_are_built() {
    // VTK's number for each shape, and its corners.
    const SHAPES: [(usize, usize); 9] =
        [(1, 1), (3, 2), (5, 3), (9, 4), (7, 7), (10, 4), (14, 5), (13, 6), (12, 8)];
    let mut rng = Rng::with_seed(2);
    for round in 0..150 {
        let vertices = rng.usize(8..12);
        let kinds = rng.choose_multiple(SHAPES, 1 + round % 4);
        let shapes = Vec::from_iter((0..rng.usize(1..25)).map(|_| *rng.choice(&kinds).unwrap()));
        let mut text = format!(
            "# vtk DataFile Version 2.0\n\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS {vertices} float\n"
        );
        (0..vertices).for_each(|v| writeln!(text, "{v} {} {}", v * v, v * v * v).unwrap());
        let words: usize = shapes.iter().map(|shape| shape.1 + 1).sum();
        writeln!(text, "CELLS {} {words}", shapes.len()).unwrap();
        for &(_, size) in &shapes {
            let mut corners = rng.choose_multiple(0..vertices, size);
            rng.shuffle(&mut corners);
            // A repeated corner collapses a cell, or makes a polyhedron of it.
            if round % 3 == 0 && rng.bool() {
                corners[rng.usize(..size)] = corners[0];
            }
            write!(text, "{size}").unwrap();
            corners.iter().for_each(|corner| write!(text, " {corner}").unwrap());
            text.push('\n');
        }
        writeln!(text, "CELL_TYPES {}", shapes.len()).unwrap();
        shapes.iter().for_each(|shape| writeln!(text, "{}", shape.0).unwrap());
        assert_counted_as_built("a.vtk", &text);
    }
}
