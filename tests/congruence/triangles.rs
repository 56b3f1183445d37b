//! Separate triangles, welded without their complex.

use topoblas::{Backend, Cells, Complex, Points, Shape, congruence};

use crate::support::{self, on_both_backends, topoblas};

on_both_backends!(they_give_the_weld_of_their_complex);

fn they_give_the_weld_of_their_complex<B: Backend>() {
    let mut rng = fastrand::Rng::with_seed(1);
    // Few places make triangles collapse and repeat, in either direction.
    for (triangles, places) in [(0, 1), (3, 1), (5, 2), (9, 3), (40, 5), (40, 60), (24_000, 90)] {
        let corner = |_| f64::from(rng.u32(..places)) + 1e-9 * rng.f64();
        let points = Points::new(1, Vec::from_iter((0..3 * triangles).map(corner))).unwrap();
        let cells = Cells::uniform(Shape::Simplex(2), &Vec::from_iter(0..3 * triangles)).unwrap();
        let classes = congruence::classes(&points, 1e-6).unwrap();
        let soup = Complex::from_cells_in(points, &cells, B::default()).unwrap();
        let expected = soup.weld_classes(&classes).unwrap();
        let weld = classes.weld_triangles_in(B::default()).unwrap();
        assert!(weld.complex == expected.complex && weld.map == expected.map);
        assert_eq!(
            (weld.merged, weld.dropped, weld.widest),
            (expected.merged, expected.dropped, expected.widest)
        );
        assert!(weld.complex.is_valid().unwrap());
    }
}

#[test]
fn points_must_come_in_threes() {
    let classes = congruence::classes(&Points::new(1, [0.0, 1.0]).unwrap(), 0.0).unwrap();
    assert!(classes.weld_triangles().unwrap_err().to_string().contains("2 points"));
}

#[test]
fn the_solids_of_an_stl_file_keep_their_names() {
    let facet = |corners: [&str; 3]| {
        let corners = corners.map(|corner| format!("vertex {corner} 0\n")).concat();
        format!("facet normal 0 0 1\nouter loop\n{corners}endloop\nendfacet\n")
    };
    let collapsed = facet(["5 5", "5 5", "6 5"]);
    let first = facet(["0 0", "1 0", "0 1"]);
    let rest = facet(["1 1e-7", "1 1", "0 1"]) + &facet(["1 0", "2 0", "1 1"]);
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("two.stl");
    let text = format!("solid a\n{collapsed}{first}endsolid a\nsolid b\n{rest}endsolid b\n");
    std::fs::write(&path, text).unwrap();
    for (region, cells) in [("a", [3, 3, 1]), ("b", [4, 5, 2])] {
        let report = support::json(
            topoblas().arg("info").arg(&path).args(["--weld", "1e-5", "--region", region]),
        );
        assert_eq!(report["cells"], serde_json::json!(cells));
    }
}
