//! Fields and labels follow their cells through every operation.

use topoblas::complex::Extrusion;
use topoblas::field::{Field, Kind, Merge, Values};
use topoblas::io::{Model, Region, Regions};
use topoblas::{Backend, Cells, Complex, HodgeStar, Native, Points, Shape};

use crate::support;

support::on_both_backends!(a_weld_merges_by_the_rule_of_each_field, values_stay_with_their_cells);

/// The mean of the vertices of each p-cell, as a field.
pub fn centres<B: Backend>(complex: &Complex<B>, p: usize) -> Field {
    let points = complex.points().unwrap();
    let centre = |cell| {
        let own = complex.vertices(p, cell).unwrap();
        (0..points.dimension())
            .map(move |axis| own.iter().map(|&v| points[v][axis]).sum::<f64>() / own.len() as f64)
    };
    let values: Vec<_> = (0..complex.count(p)).flat_map(centre).collect();
    Field::new("centre", p, points.dimension(), values).unwrap()
}

/// The cochain d(x² + 3y) on the edges.
fn flow<B: Backend>(complex: &Complex<B>) -> Field {
    let height = complex.points().unwrap().iter().map(|x| x[0] * x[0] + 3.0 * x[1]);
    let height = Field::new("height", 0, 1, Vec::from_iter(height)).unwrap();
    complex.calculus(HodgeStar::Combinatorial).derivative_of(&height).unwrap()
}

fn model<B: Backend>(complex: &Complex<B>, fields: impl IntoIterator<Item = Field>) -> Model<B> {
    Model::from(complex).with_fields(fields.into_iter().collect()).unwrap()
}

fn numbers<B: Backend>(model: &Model<B>, name: &str) -> Vec<f64> {
    model.field(name).unwrap().to_f64().unwrap().into_owned()
}

/// Copies of a grid's squares, each turned at random and with vertices of its own.
fn torn<B: Backend>(rng: &mut fastrand::Rng) -> Complex<B> {
    let mut coordinates = Vec::new();
    let mut cells = Cells::new();
    for square in 0..14 {
        let [x, y] = [rng.u8(0..3), rng.u8(0..3)].map(f64::from);
        let mut ring = [[x, y], [x + 1.0, y], [x + 1.0, y + 1.0], [x, y + 1.0]];
        ring.rotate_left(rng.usize(0..4));
        if rng.bool() {
            ring.reverse();
        }
        coordinates.extend(ring.as_flattened());
        cells.push(Shape::Polygon, &[0, 1, 2, 3].map(|k| 4 * square + k)).unwrap();
    }
    Complex::from_cells_in(Points::new(2, coordinates).unwrap(), &cells, B::default()).unwrap()
}

fn values_stay_with_their_cells<B: Backend>() {
    for seed in 0..8 {
        let soup = torn::<B>(&mut fastrand::Rng::with_seed(seed));
        let regions = Regions::new([Region::new(2, 1, [0, 3, 4, 9])]).unwrap();
        let fields = (0..3).map(|p| centres(&soup, p)).chain([flow(&soup)]);
        let soup = model(&soup, fields).with_regions(regions).unwrap();
        let welded = soup.weld(0.0).unwrap();
        let results = [
            welded.select(&["1"]).unwrap(),
            welded.skeleton(1).unwrap(),
            Model::side_by_side(&[welded.clone(), soup]).unwrap(),
            welded,
        ];
        for result in results {
            let complex = result.complex();
            for p in 0..=complex.dimension() {
                assert_eq!(result.field(&format!("centre@{p}")).unwrap(), centres(complex, p));
            }
            assert_eq!(result.field("d height").unwrap(), flow(complex));
        }
    }
}

fn a_weld_merges_by_the_rule_of_each_field<B: Backend>() {
    // Three edges between the same two places; the second runs back.
    let points = Points::new(1, [0.0, 1.0, 0.0, 1.0, 0.0, 1.0]).unwrap();
    let edges = Cells::uniform(Shape::Simplex(1), &[0, 1, 3, 2, 4, 5]).unwrap();
    let complex = Complex::from_cells_in(points, &edges, B::default()).unwrap();
    let welded = |values: Values, kind, merge| {
        let field = Field::new("f", 1, 1, values).unwrap().with_kind(kind).with_merge(merge);
        model(&complex, [field]).weld(0.0).unwrap().field("f").unwrap().into_values()
    };
    let reals = || Values::F32(vec![4.0, 1.0, 7.0]);
    let rules = [
        (Kind::Plain, Merge::Mean, 4.0),
        (Kind::Plain, Merge::Sum, 12.0),
        (Kind::Plain, Merge::Least, 1.0),
        (Kind::Plain, Merge::Greatest, 7.0),
        (Kind::Cochain, Merge::Sum, 10.0),
        (Kind::Cochain, Merge::Least, -1.0),
        (Kind::Label, Merge::Sum, 4.0),
    ];
    for (kind, merge, value) in rules {
        assert_eq!(welded(reals(), kind, merge), Values::F32(vec![value]), "{kind:?} {merge:?}");
    }
    let mean = |values: Values, kind| welded(values, kind, Merge::Mean);
    assert_eq!(mean(vec![i64::MAX - 1, 0, 5].into(), Kind::Label), vec![i64::MAX - 1].into());
    assert_eq!(mean(vec![255_u8, 255, 250].into(), Kind::Plain), vec![253_u8].into());
    assert_eq!(mean(vec![1_u8, 200, 1].into(), Kind::Cochain), vec![-66_i64].into());
    assert_eq!(mean(vec![0.1; 3].into(), Kind::Plain), vec![0.1].into());
    assert!(
        matches!(mean(vec![1.0, f64::NAN, 1.0].into(), Kind::Plain), Values::F64(x) if x[0].is_nan())
    );
    assert_eq!(welded(vec![200_u8; 3].into(), Kind::Plain, Merge::Sum), vec![600_i64].into());
}

#[test]
fn a_vector_goes_in_and_out_without_a_copy() {
    let values = vec![1.5_f32; 6];
    let address = values.as_ptr();
    let field = Field::new("f", 0, 3, values).unwrap();
    assert_eq!(field.as_slice::<f32>().unwrap().as_ptr(), address);
    assert!(field.as_slice::<f64>().is_none());
    assert!(matches!(field.into_values(), Values::F32(values) if values.as_ptr() == address));
}

#[test]
fn a_field_that_does_not_fit_is_named_with_both_counts() {
    let square = Model::new(Complex::cuboidal_grid(&[1, 1]).unwrap());
    let heat = |dimension| Field::new("heat", dimension, 1, vec![0.0; 3]).unwrap();
    let refusal = |field| square.clone().with_field(field).unwrap_err().to_string();
    assert_eq!(refusal(heat(0)), "the field `heat` has 3 values for 4 vertices");
    assert!(refusal(heat(9)).contains("3 values for 0 cells of dimension 9"));
    assert!(refusal(heat(1).on_cells(&[0, 1, 4]).unwrap()).contains("on cell 4"));
    assert!(heat(1).on_cells(&[0]).is_err() && Field::new("heat", 0, 2, vec![0.0; 3]).is_err());
}

#[test]
fn a_boundary_face_takes_the_material_and_the_values_of_its_cell() {
    let bar = Complex::cuboidal_grid(&[2, 1, 1]).unwrap();
    let end =
        centres(&bar, 2).as_slice::<f64>().unwrap().chunks(3).position(|x| x[0] == 0.0).unwrap();
    let fields = [
        Field::new("heat", 3, 1, vec![10.0, 20.0]).unwrap(),
        Field::new("heat", 2, 1, vec![99.0]).unwrap().on_cells(&[end]).unwrap(),
        Field::new("mass", 3, 1, vec![1.0, 1.0]).unwrap().with_kind(Kind::Cochain),
        flow(&bar),
    ];
    let regions = [
        Region::new(3, 1, [0]).named("steel"),
        Region::new(3, 2, [1]),
        Region::new(2, 1, [end]).named("inlet"),
    ];
    let skin = model(&bar, fields)
        .with_regions(Regions::new(regions).unwrap())
        .unwrap()
        .boundary()
        .unwrap();
    let x = centres(skin.complex(), 2).to_f64().unwrap().into_owned();
    let expected = x.chunks(3).map(|x| {
        if x[0] == 0.0 {
            99.0
        } else if x[0] < 1.0 {
            10.0
        } else {
            20.0
        }
    });
    assert_eq!(numbers(&skin, "heat"), Vec::from_iter(expected));
    assert_eq!(skin.field("d height").unwrap(), flow(skin.complex()));
    assert_eq!(skin.fields().lost(), ["the cochain `mass`"]);
    for (region, faces) in [("steel", 5), ("inlet", 1), ("1", 1), ("region of cell=2", 5)] {
        assert_eq!(skin.region(region).unwrap().cells(2).len(), faces, "{region}");
    }
    let saved = crate::to_bytes(&skin, topoblas::io::Format::Gmsh, Default::default()).unwrap().0;
    for (region, faces) in [("steel", 5), ("inlet", 1)] {
        assert_eq!(crate::parse(&saved).region(region).unwrap().cells(2).len(), faces, "{region}");
    }
}

#[test]
fn triangles_share_a_cochain_and_keep_other_values() {
    let points = Points::from_rows(&[[0.0, 0.0], [3.0, 0.0], [1.0, 2.0], [0.0, 2.0]]).unwrap();
    let mut cells = Cells::new();
    cells.push(Shape::Polygon, &[0, 1, 2, 3]).unwrap();
    let trapezium = Complex::from_cells(points, &cells).unwrap();
    let corners = Field::new("uv", 2, 1, vec![0.0, 10.0, 20.0, 30.0]).unwrap();
    let fields = [
        Field::new("area", 2, 1, vec![4.0]).unwrap().with_kind(Kind::Cochain),
        Field::new("grade", 2, 1, vec![7_u8]).unwrap(),
        corners.at_corners(&[[0, 0], [0, 1], [0, 2], [0, 3]]).unwrap(),
    ];
    let split = model(&trapezium, fields).triangulate().unwrap();
    assert_eq!(split.complex().counts(), [4, 5, 2]);
    for (share, area) in numbers(&split, "area").iter().zip(split.complex().measures(2).unwrap()) {
        assert!((share - area).abs() < 1e-12);
    }
    assert_eq!(split.field("grade").unwrap().as_slice(), Some(&[7_u8, 7][..]));
    let uv = split.field("uv").unwrap();
    let expected: Vec<_> = uv.corners().unwrap().map(|[_, vertex]| 10.0 * vertex as f64).collect();
    assert_eq!((uv.len(), numbers(&split, "uv")), (6, expected));

    let cube = Model::new(Complex::cuboidal_grid(&[1, 1, 1]).unwrap()).triangulate().unwrap();
    assert_eq!(cube.complex().counts(), [8, 18, 12, 1]);
    assert!(cube.complex().is_valid().unwrap());
}

#[test]
fn an_extrusion_sweeps_values_and_pulls_cochains_back() {
    let points = Points::from_rows(&[[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [2.0, 2.0]]).unwrap();
    let mut cells = Cells::uniform(Shape::Simplex(2), &[0, 1, 2, 3, 1, 2]).unwrap();
    cells.extend(Shape::Simplex(1), &[2, 1, 3, 1]).unwrap();
    let base = Complex::from_cells_in(points, &cells, Native).unwrap();
    let curl = |complex: &Complex<Native>, field: &Field| {
        complex.calculus(HodgeStar::Combinatorial).derivative_of(field).unwrap()
    };
    let swirl =
        Field::new("swirl", 1, 1, vec![1.0, 2.0, 4.0, 8.0, 16.0]).unwrap().with_kind(Kind::Cochain);
    let fields = [centres(&base, 0), centres(&base, 2).named("base"), curl(&base, &swirl), swirl];
    let regions = Regions::new([Region::new(2, 5, [1]).named("steel")]).unwrap();
    let base = model(&base, fields).with_regions(regions).unwrap();
    for (cells, each) in [(Extrusion::Prisms, 2), (Extrusion::Simplices, 6)] {
        let solid = base.extrude(&[1.0, 2.0], cells).unwrap();
        let complex = solid.complex();
        let plan: Vec<_> = complex.points().unwrap().iter().flat_map(|x| [x[0], x[1]]).collect();
        assert_eq!(numbers(&solid, "centre"), plan);
        let steel = solid.select(&["steel"]).unwrap();
        assert_eq!(numbers(&steel, "base"), [1.0, 1.0].repeat(each));

        // The pullback is zero on the cells that rise, and commutes with d.
        let filled = |name: &str| {
            let field = solid.field(name).unwrap();
            let p = field.dimension();
            let values =
                (0..complex.count(p)).map(|cell| field.get::<f64>(cell).map_or(0.0, |own| own[0]));
            Field::new(name, p, 1, Vec::from_iter(values)).unwrap().with_kind(Kind::Cochain)
        };
        assert_eq!(curl(complex, &filled("swirl")), filled("d swirl"));
    }
}

#[test]
fn a_product_has_the_fields_of_both_factors() {
    let [short, long] = [2, 3].map(|length| {
        let rod = Complex::cuboidal_grid(&[length]).unwrap();
        model(&rod, [centres(&rod, 0), centres(&rod, 1)])
    });
    let plate = short.product(&long).unwrap();
    for p in [0, 2] {
        let x = numbers(&plate, &format!("centre@{p}"));
        let y = numbers(&plate, &format!("centre_2@{p}"));
        let both: Vec<_> = x.into_iter().zip(y).flat_map(<[f64; 2]>::from).collect();
        assert_eq!(both, *centres(plate.complex(), p).to_f64().unwrap());
    }
}

#[test]
fn a_union_keeps_fields_that_only_some_parts_have() {
    let rod = Complex::cuboidal_grid(&[1]).unwrap();
    let with =
        |components, values: Values| model(&rod, [Field::new("f", 1, components, values).unwrap()]);
    let parts = [
        with(1, vec![1.5_f32].into()),
        Model::from(&rod),
        with(1, vec![0.1].into()),
        with(2, vec![1.0, 2.0].into()),
    ];
    let union = Model::side_by_side(&parts).unwrap();
    let field = union.field("f").unwrap();
    assert_eq!(Vec::from_iter(field.cells().unwrap()), [0, 2]);
    assert_eq!(field.as_slice(), Some(&[1.5, 0.1][..]));
    assert_eq!(union.field("f_2").unwrap().get(3), Some(&[1.0, 2.0][..]));
}

#[test]
fn a_region_picked_before_the_build_is_the_region_of_the_whole() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("part.vtk");
    for seed in 0..40 {
        // So few vertices make some elements repeat, and some collapse.
        let mut rng = fastrand::Rng::with_seed(seed);
        let (code, size) = [(10, 4), (5, 3), (9, 4)][seed as usize % 3];
        let mut list = |count: usize, most: usize| {
            Vec::from_iter((0..count).map(|_| rng.usize(..most).to_string())).join(" ")
        };
        let cells: String =
            (0..12).map(|_| format!("{size} {}\n", list(size, 4 + 2 * seed as usize))).collect();
        let text = format!(
            "# vtk DataFile Version 3.0\n\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS 90 float\n{}\nCELLS 12 {}\n{cells}\
             CELL_TYPES 12\n{}\nCELL_DATA 12\nFIELD f 3\nmaterial 1 12 int\n{}\nid 1 12 int\n{}\nheat 1 12 float\n{}\n\
             POINT_DATA 90\nFIELD f 1\nwind 2 90 double\n{}\n",
            list(270, 99),
            12 * (size + 1),
            format!("{code} ").repeat(12),
            list(12, 2),
            list(12, 5),
            list(12, 2),
            list(180, 99),
        );
        std::fs::write(&path, text).unwrap();
        for regions in [&["1"][..], &["heat=1"], &["id=0", "id=3"]] {
            let early = topoblas::Files::new([&path]).regions(regions.iter().copied()).load();
            let Ok(late) = topoblas::io::read(&path).unwrap().select(regions) else {
                assert!(early.is_err(), "{seed} {regions:?}");
                continue;
            };
            let early = early.unwrap().value;
            assert!(early.complex() == late.complex(), "{seed} {regions:?}");
            assert_eq!(
                (early.regions(), early.fields()),
                (late.regions(), late.fields()),
                "{seed} {regions:?}"
            );
        }
    }
}
