//! The public files give their expected values, and again after a round trip through each format.

use serde_json::{Value, json};
use topoblas::io::{self, Contents, Format, Model, ReadOptions, WriteOptions};
use topoblas::{Backend, Error};

use crate::support::corpus;
use crate::writers::WRITTEN;
use crate::{parse, regions, to_bytes, volumes};

fn homology<B: Backend>(model: &Model<B>) -> Value {
    let homology = model.complex().homology().unwrap();
    json!([homology.betti(), homology.betti_modulo(2).unwrap()])
}

fn check(folders: &[&str]) {
    for (path, expected) in corpus(folders) {
        // Content alone cannot tell every facet list from an edge list.
        let named = [("facets/", Format::Facets), ("edgelist/", Format::Edges)].into_iter();
        let named =
            named.filter(|(folder, _)| expected["file"].as_str().unwrap().starts_with(folder));
        let options = named.fold(ReadOptions::new(), |options, (_, format)| options.format(format));
        let contents = Contents::read(&path, &options).unwrap().merge_equal_vertices().unwrap();
        let (model, name) = (contents.build().unwrap(), path.display());
        let groups = json!([expected["betti"], expected["betti_z2"]]);
        assert_eq!(json!(model.complex().counts()), expected["cells"], "{name}");
        assert_eq!(homology(&model), groups, "{name}");
        for format in WRITTEN {
            let (bytes, written) = match to_bytes(&model, format, WriteOptions::new()) {
                Err(Error::File { cause, .. })
                    if format != Format::Lar && matches!(*cause, Error::Unsupported(_)) =>
                {
                    assert!(
                        model.complex().points().is_none()
                            || !matches!(format, Format::Vtk | Format::Vtu),
                        "{name}: {cause}"
                    );
                    continue;
                }
                other => other.unwrap(),
            };
            let back = parse(bytes);
            if format == Format::Lar {
                assert!(back.complex() == model.complex(), "{name}");
                assert!(
                    back.vertex_labels()
                        .into_iter()
                        .flat_map(|labels| labels.iter())
                        .eq(model.vertex_labels().into_iter().flat_map(|labels| labels.iter()))
                );
                continue;
            }
            if written.warnings.iter().any(|warning| warning.contains("lie in no face")) {
                assert!(back.complex().count(0) < model.complex().count(0), "{name}");
                assert_eq!(homology(&back)[0][1], groups[0][1], "{name} as {format}");
                continue;
            }
            assert_eq!(homology(&back), groups, "{name} as {format}");
            assert!(
                written.triangulated > 0 || back.complex().counts() == model.complex().counts(),
                "{name} as {format}"
            );
            assert!(
                !matches!(format, Format::Vtk | Format::Vtu) || regions(&back) == regions(&model),
                "{name} as {format}"
            );
        }
    }
}

#[test]
#[ignore = "needs the files in TOPOBLAS_SHARED"]
fn surfaces() {
    check(&["obj", "off", "stl", "ply"]);
}

#[test]
#[ignore = "needs the files in TOPOBLAS_SHARED"]
fn volume_meshes() {
    check(&["vtk", "vtu", "msh", "medit", "tetgen"]);
}

#[test]
#[ignore = "needs the files in TOPOBLAS_SHARED"]
fn graphs_and_facet_lists() {
    check(&["edgelist", "mtx", "facets"]);
}

#[test]
#[ignore = "needs the files in TOPOBLAS_SHARED"]
fn prisms_and_pyramids_have_positive_volumes() {
    for (path, _) in corpus(&["msh", "vtk", "vtu"]).into_iter().filter(|file| {
        ["wedge", "pyr", "fichera", "prism"]
            .iter()
            .any(|word| file.1["file"].as_str().unwrap().contains(word))
    }) {
        assert!(
            volumes(io::read(&path).unwrap().complex()).iter().all(|&volume| volume > 0.0),
            "{}",
            path.display()
        );
    }
}
