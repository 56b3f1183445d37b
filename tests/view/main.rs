//! What a page holds. `src/view/tests` then opens the pages that these tests keep in `TOPOBLAS_PAGES`.
#![cfg(feature = "cli")]

use topoblas_support as support;

use std::io::Read;

use base64::Engine;
use serde_json::{Value, json};
use support::{failure, simplicial, topoblas};
use topoblas::complex::CellSet;
use topoblas::field::{Field, Kind, Role};
use topoblas::image::{Image, Selection};
use topoblas::io::Model;
use topoblas::view::{Page, check_size};
use topoblas::{Backend, Cells, Complex, Native, Points, Shape, Sparse};

support::on_both_backends!(
    a_page_holds_the_signed_boundaries,
    layers_show_the_findings,
    chains_and_regions_are_layers
);

const HOSTILE: &str = "<!--<script><img src=x onerror=alert(1)>&amp;\"'";

/// A page, taken apart.
struct Opened {
    html: String,
    scene: Value,
    buffer: Vec<u8>,
}

impl Opened {
    fn new<B: Backend>(page: &Page<B>) -> Self {
        let mut html = Vec::new();
        page.write(&mut html).unwrap();
        Self::parse(String::from_utf8(html).unwrap())
    }

    fn parse(html: String) -> Self {
        let content = |id: &str| {
            html.split_once(&format!("id=\"{id}\""))
                .unwrap()
                .1
                .split(['>'])
                .skip(1)
                .collect::<Vec<_>>()
                .join(">")
        };
        let [scene, packed] =
            ["scene", "buffers"].map(|id| content(id).split('<').next().unwrap().to_owned());
        let (packed, mut buffer) =
            (base64::prelude::BASE64_STANDARD.decode(packed).unwrap(), Vec::new());
        flate2::read::ZlibDecoder::new(&packed[..]).read_to_end(&mut buffer).unwrap();
        Self { scene: serde_json::from_str(&scene).unwrap(), html, buffer }
    }

    /// Keeps the page for the browser.
    fn keep(self, name: &str) -> Self {
        if let Some(folder) = std::env::var_os("TOPOBLAS_PAGES") {
            // Both backends give the same page, and may do so at the same time.
            let path = std::path::Path::new(&folder).join(name).with_extension("html");
            topoblas::io::write_whole(path, |out| Ok(out.write_all(self.html.as_bytes())?))
                .unwrap();
        }
        self
    }

    fn array(&self, array: &Value) -> Vec<i64> {
        let [start, length] = ["start", "length"].map(|key| array[key].as_u64().unwrap() as usize);
        let (bytes, mut sum) = (&self.buffer[start..], 0i32);
        let mut add = |step: &[u8; 4]| {
            sum += i32::from_le_bytes(*step);
            i64::from(sum)
        };
        match array["array"].as_str().unwrap() {
            "i8" => bytes[..length].iter().map(|&byte| i64::from(byte as i8)).collect(),
            "f64" => bytes.as_chunks().0[..length]
                .iter()
                .map(|&x| f64::from_le_bytes(x) as i64)
                .collect(),
            _ => bytes.as_chunks().0[..length].iter().map(&mut add).collect(),
        }
    }

    fn named(&self, list: &str, name: &str) -> &Value {
        let mut all = self.scene["geometry"][list].as_array().unwrap().iter();
        all.find(|item| item["name"] == name)
            .unwrap_or_else(|| panic!("no {name} in {}", self.scene))
    }

    fn row(&self, label: &str) -> &Value {
        &self.scene["report"].as_array().unwrap().iter().find(|row| row[0] == label).unwrap()[1]
    }
}

fn voxels<B: Backend>(voxels: &[u8], shape: &[usize]) -> Complex<B> {
    Image::new(voxels, shape).unwrap().complex_in(&Selection::at_least(1.0), B::default()).unwrap()
}

fn a_page_holds_the_signed_boundaries<B: Backend>() {
    let cubes = voxels::<B>(&[1; 8], &[2, 2, 2]);
    let page = Opened::new(&Page::new(&cubes).unwrap().homology().unwrap()).keep("cubes");
    for p in 1..=3 {
        let rows = &page.scene["geometry"]["levels"][p]["facets"];
        let [offsets, indices, signs] =
            ["offsets", "indices", "signs"].map(|key| page.array(&rows[key]));
        let entries = (0..cubes.count(p))
            .flat_map(|cell| (offsets[cell]..offsets[cell + 1]).map(move |n| (cell, n as usize)));
        let entries = entries.map(|(cell, n)| (indices[n] as usize, cell, signs[n] as i8));
        assert_eq!(
            Sparse::<i8, B>::from_entries(cubes.boundary(p).shape(), entries).unwrap(),
            cubes.boundary(p)
        );
        let plot = &page.scene["plots"][p - 1];
        let lit = ["plus", "minus"]
            .map(|sign| page.array(&plot[sign]).iter().filter(|&&shade| shade > 0).count());
        assert_eq!(lit, [cubes.boundary(p).nnz() / 2; 2], "a pixel for each entry");
    }
    assert_eq!(page.array(&page.scene["geometry"]["triangles"]).len(), 36 * 2 * 3);
    assert_eq!(page.row("Cells"), "27 vertices, 54 edges, 36 faces, 8 solids");
    assert!(!page.html.contains("://") && !page.html.contains("\nimport "));
}

/// A ring of squares, one that touches it at a corner, and one apart.
fn layers_show_the_findings<B: Backend>() {
    let figure =
        voxels::<B>(&[1, 1, 1, 0, 1, 1, 0, 1, 0, 0, 1, 1, 1, 0, 0, 0, 0, 0, 1, 0], &[5, 4]);
    let page = Opened::new(&Page::new(&figure).unwrap().homology().unwrap()).keep("figure");
    let cells = |layer: &Value| {
        page.array(&layer["parts"][0]["cells"])
            .into_iter()
            .map(|cell| cell as usize)
            .collect::<Vec<_>>()
    };
    assert_eq!(cells(page.named("layers", "Boundary")), figure.facets().unwrap().boundary);
    assert_eq!(
        &figure.points().unwrap()[cells(page.named("layers", "Non-manifold"))[0]],
        [2.5, 2.5]
    );
    let edges = cells(page.named("layers", "Loop 0"));
    assert!(edges.len() >= 4 && figure.boundary_of_cells(1, &edges).unwrap().is_empty());
    assert_eq!(
        page.array(&page.named("colourings", "Components")["parts"][0]["values"]),
        [0, 0, 0, 1, 0, 0, 0, 0, 0, 0]
    );
    assert_eq!(
        [page.row("H₀"), page.row("H₁"), page.row("Manifold")],
        ["Z^2", "Z", "no, at 1 vertex"]
    );
}

fn chains_and_regions_are_layers<B: Backend>() {
    let strip = voxels::<B>(&[1; 3], &[3, 1]);
    let regions = [
        (HOSTILE.to_owned(), CellSet::new(2, [0, 1])),
        ("steel".to_owned(), CellSet::new(2, [1, 2])),
    ];
    let page = Page::new(&strip)
        .unwrap()
        .title(format!("</script>{HOSTILE}"))
        .note(HOSTILE)
        .row(HOSTILE, HOSTILE);
    let page = page.chain("Heat", &strip.chain(2, [(0, -2.0), (1, 7.0)]).unwrap()).unwrap();
    let page = page.chain("Path", &strip.chain(1, [(0, true)]).unwrap()).unwrap();
    let page =
        page.cells(HOSTILE, &CellSet::new(0, [0])).unwrap().regions("Material", regions).unwrap();
    let opened = Opened::new(&page).keep("strip");
    assert_eq!(opened.named("layers", "Heat")["range"], json!([-2.0, 7.0]));
    assert_eq!(opened.named("layers", "Path")["range"], Value::Null);
    assert_eq!(
        opened.array(&opened.named("colourings", "Material")["parts"][0]["values"]),
        [0, 0, 1]
    );
    assert!(!opened.html.contains("<img") && opened.scene["notes"][0] == HOSTILE);

    assert!(
        page.clone().cells("", &CellSet::new(2, [3])).unwrap_err().to_string().contains("face 3")
    );
    assert!(page.chain("", &voxels::<B>(&[1], &[1, 1]).chain(2, [(0, 1i64)]).unwrap()).is_err());
}

#[test]
fn a_complex_without_points_gets_the_report_and_the_plots() {
    let sphere = simplicial::<Native>(&[[0, 1, 2], [0, 1, 3], [0, 2, 3], [1, 2, 3]]);
    let page = Opened::new(&Page::new(&sphere).unwrap().homology().unwrap()).keep("abstract");
    assert_eq!(
        (&page.scene["geometry"], page.scene["plots"].as_array().unwrap().len()),
        (&Value::Null, 2)
    );
    assert_eq!(page.row("H₂"), "Z");
}

#[test]
fn empty_invalid_and_high_dimensional_complexes_have_pages() {
    let empty =
        Opened::new(&Page::new(&voxels::<Native>(&[0], &[1, 1, 1])).unwrap().homology().unwrap())
            .keep("empty");
    assert_eq!(empty.row("Cells"), "0 vertices");

    let square = voxels::<Native>(&[1], &[1, 1]);
    let open = Sparse::from_entries((1, 4), [(0, 0, 1), (0, 1, 1)]).unwrap();
    let invalid = Complex::from_coboundaries_in(
        square.points().unwrap(),
        vec![square.coboundary(0), open],
        Native,
    )
    .unwrap();
    let page = Opened::new(&Page::new(&invalid).unwrap().homology().unwrap()).keep("invalid");
    assert_eq!(
        (page.row("Valid"), &page.named("layers", "Invalid cells")["on"]),
        (&json!("no, at 1 face"), &json!(true))
    );

    let corners =
        Points::new(4, (0..64).map(|n| f64::from((n / 4) >> (n % 4) & 1)).collect::<Vec<_>>())
            .unwrap();
    let tesseract = Complex::from_cells(
        corners,
        &Cells::uniform(Shape::Cuboid(4), &Vec::from_iter(0..16)).unwrap(),
    )
    .unwrap();
    let page = Opened::new(&Page::new(&tesseract).unwrap().homology().unwrap()).keep("tesseract");
    assert_eq!(page.array(&page.named("layers", "Boundary")["parts"][0]["cells"]).len(), 24);
    assert!(page.scene["notes"][0].as_str().unwrap().contains("first three of 4"));
}

#[test]
fn a_large_solid_shows_its_boundary_with_the_numbers_of_the_whole() {
    let block = voxels::<topoblas::GraphBlas>(&vec![1; 47 * 47 * 47], &[47; 3]);
    let page = Opened::new(&Page::new(&block).unwrap()).keep("block");
    assert!(page.scene["notes"][0].as_str().unwrap().contains("boundary only"));
    let faces = &page.scene["geometry"]["levels"][2];
    let (numbers, solids) =
        (page.array(&faces["numbers"]), page.array(&faces["cofaces"]["indices"]));
    assert_eq!((numbers.len(), solids.len()), (6 * 47 * 47, 6 * 47 * 47));
    assert!(
        numbers
            .iter()
            .zip(solids)
            .all(|(&face, solid)| block.boundary(3).get(face as usize, solid as usize) != 0)
    );
}

#[test]
fn the_command_shows_regions_and_refuses_what_is_too_large() {
    let folder = tempfile::tempdir().unwrap();
    let [mesh, scan, out] =
        ["a&b.obj", "scan.raw", "page.html"].map(|name| folder.path().join(name));
    std::fs::write(
        &mesh,
        "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 1 1 1\ng <left>\nf 1 2 3\ng right\nf 3 2 4\n",
    )
    .unwrap();
    assert_eq!(support::json(topoblas().arg("view").arg(&mesh).arg("-o").arg(&out))["valid"], true);
    let page = Opened::parse(std::fs::read_to_string(&out).unwrap());
    assert_eq!(page.scene["title"], "a&b.obj");
    assert_eq!(page.scene["geometry"]["colourings"][0]["classes"], json!(["<left>", "right"]));
    assert!(
        failure(topoblas().arg("view").arg(&mesh).arg("-o").arg(&mesh))
            .contains("replace an input")
    );

    // Every other voxel of 89³ has 2.1 million squares.
    std::fs::write(&scan, (0..89 * 89 * 89).map(|n| (n % 2) as u8).collect::<Vec<_>>()).unwrap();
    let view = |options: &[&str]| {
        let mut command = topoblas();
        command.arg("view").arg(&scan).args(["--type", "u8", "-o"]).arg(&out).args(options);
        command
    };
    assert!(failure(&mut view(&["--shape", "89x89x89"])).contains("VTU"));
    assert!(check_size(0, 0, 4_000_000).is_ok() && check_size(8_000_001, 0, 0).is_err());
    std::fs::write(&scan, [1; 27]).unwrap();
    let notes =
        support::json(&mut view(&["--shape", "3x3x3", "--smooth", "3"]))["notes"].to_string();
    assert!(notes.contains("Betti numbers 1, 0, 0, 0"), "{notes}");
}

#[test]
fn a_field_colours_the_page() {
    let folder = tempfile::tempdir().unwrap();
    let strip = Complex::cuboidal_grid(&[4, 1]).unwrap();
    let along: Vec<f32> = strip.points().unwrap().iter().map(|point| point[0] as f32).collect();
    let paint: Vec<u8> = [[255, 0, 0], [0, 0, 255]].repeat(2).concat();
    let fields = [
        Field::new(HOSTILE, 0, 1, along).unwrap(),
        Field::new("stress", 2, 1, vec![1.0, 2.0, f64::NAN, 4.0]).unwrap(),
        Field::new("wind", 2, 2, [3.0, 4.0].repeat(4)).unwrap(),
        Field::new("grade", 2, 1, vec![7, 7, 7, -2]).unwrap(),
        Field::new("paint", 2, 3, paint).unwrap().with_role(Role::Colour),
        Field::new("flow", 1, 1, vec![1.0; strip.count(1)]).unwrap().with_kind(Kind::Cochain),
    ];
    let model = Model::new(strip).with_fields(fields.into_iter().collect()).unwrap();
    topoblas::io::write(folder.path().join("strip.json"), &model).unwrap();
    let view = |field: &str| {
        let mut command = topoblas();
        command.current_dir(&folder).args([
            "view",
            "strip.json",
            "-o",
            "out.html",
            "--field",
            field,
        ]);
        command
    };

    view(HOSTILE).assert().success();
    let html = std::fs::read_to_string(folder.path().join("out.html")).unwrap();
    assert!(!html.contains("<img"));
    let page = Opened::parse(html).keep("fields");
    let first = page.scene["colouring"].as_u64().unwrap() as usize;
    assert_eq!(page.scene["geometry"]["colourings"][first]["name"], HOSTILE);
    assert_eq!(page.named("colourings", "stress")["range"], json!([1.0, 4.0]));
    assert_eq!(page.named("colourings", "wind (length)")["range"], json!([5.0, 5.0]));
    assert_eq!(page.named("colourings", "grade")["classes"], json!(["grade -2", "grade 7"]));

    let message = failure(&mut view("heat"));
    assert!(
        message.contains("no field `heat`") && message.contains("`stress`, `wind`"),
        "{message}"
    );
}

#[test]
fn each_long_bar_of_a_diagram_has_its_cycle() {
    let folder = tempfile::tempdir().unwrap();
    // A large ring of points on the left, and a small one on the right.
    let ring = |centre: f64, radius: f64| {
        let point = move |k| (f64::from(k) * std::f64::consts::TAU / 16.0).sin_cos();
        (0..16).map(point).map(move |(y, x)| format!("{} {}\n", centre + radius * x, radius * y))
    };
    let points = folder.path().join("rings.xyz");
    std::fs::write(&points, String::from_iter(ring(-6.0, 3.0).chain(ring(6.0, 2.0)))).unwrap();
    let output = folder.path().join("out.html");
    let view = || {
        let mut command = topoblas();
        command.arg("view").arg(&points).arg("-o").arg(&output).args(["--modulo", "3"]);
        command
    };
    view().assert().code(2);
    view().arg("--persistence").assert().success();
    let page = Opened::parse(std::fs::read_to_string(output).unwrap()).keep("diagram");
    for choice in &page.scene["diagram"]["choices"].as_array().unwrap()[..2] {
        let layer = page.named("layers", choice["layer"].as_str().unwrap());
        assert_eq!(page.array(&layer["parts"][0]["cells"]).len(), 16);
    }
}

#[test]
fn the_parts_of_a_flow_and_the_modes_of_a_shape_are_colours() {
    let folder = tempfile::tempdir().unwrap();
    // A flow round a square, with a rise of 1 to its second corner.
    let square = Complex::cuboidal_grid(&[1, 1]).unwrap();
    let rise = square.coboundary(0).mxv(&[0.0, 1.0, 0.0, 0.0]).unwrap();
    let round = square.boundary(2).mxv(&[3.0]).unwrap();
    let flow = Vec::from_iter(rise.iter().zip(&round).map(|(a, b)| a + b));
    let field = Field::new("flow", 1, 1, flow).unwrap().with_kind(Kind::Cochain);
    let model = Model::new(square).with_field(field).unwrap();
    topoblas::io::write(folder.path().join("in.json"), model).unwrap();
    let run = |arguments: &str| {
        let mut command = topoblas();
        command.current_dir(folder.path()).args(arguments.split(' '));
        command.args(["in.json", "-o", "out.html"]).assert()
    };
    let opened = || Opened::parse(std::fs::read_to_string(folder.path().join("out.html")).unwrap());
    run("view --star barycentric").code(2);
    run("view --mean").code(2);
    for arguments in ["view --hodge", "hodge"] {
        run(arguments).success();
        let page = opened().keep("hodge");
        assert!(page.row("Curl").as_str().unwrap().contains("94.7%  energy 36"));
        let end = |name: &str| page.named("colourings", name)["range"][1].as_f64().unwrap();
        let ends = ["curl", "curl_potential", "harmonic", "potential"].map(end);
        approx::assert_relative_eq!(&ends[..], &[3.0, 3.0, 0.0, 0.75][..], epsilon = 1e-9);
    }
    run("spectrum --count 4").success();
    assert_eq!(opened().row("λ4"), "4");
    assert_eq!(opened().named("colourings", "mode4")["dimension"], 0);
}
