//! Simplices in the formats and dialects that topoblas reads but does not write, straight from
//! their specifications. The benchmark of the readers uses these too.

use std::io::Write;

use base64::prelude::{BASE64_STANDARD, Engine};

/// Points, and simplices with `size` corners each.
pub struct Simplices {
    pub points: Vec<[f64; 3]>,
    pub size: usize,
    pub corners: Vec<usize>,
}

/// How numbers are written.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mode {
    Text,
    Little,
    Big,
}

/// A file that is being put together.
struct File(Vec<u8>, Mode);

impl File {
    fn text(&mut self, text: impl AsRef<[u8]>) -> &mut Self {
        self.0.extend(text.as_ref());
        self
    }

    /// One record of integers, `width` bytes each.
    fn integers(&mut self, width: usize, values: impl IntoIterator<Item = usize>) -> &mut Self {
        for value in values {
            match self.1 {
                Mode::Text => write!(self.0, "{value} ").unwrap(),
                Mode::Little => self.0.extend(&(value as u64).to_le_bytes()[..width]),
                Mode::Big => self.0.extend(&(value as u64).to_be_bytes()[8 - width..]),
            }
        }
        self
    }

    fn reals(&mut self, width: usize, values: &[f64]) -> &mut Self {
        for &value in values {
            match (self.1, width) {
                (Mode::Text, _) => write!(self.0, "{value} ").unwrap(),
                (_, 4) => _ = self.integers(4, [(value as f32).to_bits() as usize]),
                _ => _ = self.integers(8, [value.to_bits() as usize]),
            }
        }
        self
    }

    fn end(&mut self) -> &mut Self {
        self.text(if self.1 == Mode::Text { "\n" } else { "" })
    }
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    packed.write_all(bytes).unwrap();
    packed.finish().unwrap()
}

impl Simplices {
    /// A grid of n³ cubes with side `step`, each cut into six positive tetrahedra.
    pub fn tetrahedra(n: usize, step: f64) -> Self {
        let (m, mut corners) = (n + 1, Vec::new());
        let [x, y, z] = [1, m, m * m];
        for first in (0..n * n * n).map(|k| k % n * x + k / n % n * y + k / n / n * z) {
            for [a, b] in [[x, x + y], [y, y + z], [z, z + x], [x + y, y], [y + z, z], [z + x, x]] {
                corners.extend([0, a, b, x + y + z].map(|corner| first + corner));
            }
        }
        let points = (0..m * m * m)
            .map(|k| [k % m, k / m % m, k / m / m].map(|i| i as f64 * step))
            .collect();
        Self { points, size: 4, corners }
    }

    /// A grid of n² squares with side `step`, each cut into two triangles.
    pub fn triangles(n: usize, step: f64) -> Self {
        let m = n + 1;
        let corners = (0..n * n)
            .flat_map(|k| [0, 1, m + 1, 0, m + 1, m].map(|corner| k % n + k / n * m + corner));
        let points =
            (0..m * m).map(|k| [k % m, k / m, k % m + k / m].map(|i| i as f64 * step)).collect();
        Self { points, size: 3, corners: corners.collect() }
    }

    fn len(&self) -> usize {
        self.corners.len() / self.size
    }

    fn cells(&self, base: usize) -> impl Iterator<Item = impl Iterator<Item = usize>> {
        self.corners.chunks(self.size).map(move |cell| cell.iter().map(move |corner| corner + base))
    }

    /// MSH 4.1, with one entity that is in the physical group 7.
    pub fn gmsh(&self, mode: Mode) -> Vec<u8> {
        let (mut file, nodes, cells, dimension) =
            (File(Vec::new(), mode), self.points.len(), self.len(), self.size - 1);
        match mode {
            Mode::Text => file.text("$MeshFormat\n4.1 0 8"),
            _ => file.text("$MeshFormat\n4.1 1 8\n").integers(4, [1]),
        };
        file.text("\n$EndMeshFormat\n$Entities\n")
            .integers(8, (0..4).map(|p| usize::from(p == dimension)))
            .end();
        file.integers(4, [1])
            .reals(8, &[0.0; 6])
            .integers(8, [1])
            .integers(4, [7])
            .integers(8, [0]);
        file.text("\n$EndEntities\n$Nodes\n").integers(8, [1, nodes, 1, nodes]).end();
        file.integers(4, [dimension, 1, 0]).integers(8, [nodes]).end();
        (1..=nodes).for_each(|tag| _ = file.integers(8, [tag]).end());
        self.points.iter().for_each(|point| _ = file.reals(8, point).end());
        file.text("\n$EndNodes\n$Elements\n").integers(8, [1, cells, 1, cells]).end();
        file.integers(4, [dimension, 1, 2 * dimension - 2]).integers(8, [cells]).end();
        self.cells(1)
            .zip(1..)
            .for_each(|(cell, tag)| _ = file.integers(8, [tag]).integers(8, cell).end());
        file.text("\n$EndElements\n");
        file.0
    }

    /// Medit, with the reference 7. `version` sets the widths in a binary file.
    pub fn medit(&self, mode: Mode, version: usize) -> Vec<u8> {
        let width = |from: usize| if version >= from { 8 } else { 4 };
        let mut sections = [0; 3].map(|_| File(Vec::new(), mode));
        sections[0].integers(4, [3]).end();
        sections[1].integers(width(4), [self.points.len()]).end();
        self.points
            .iter()
            .for_each(|point| _ = sections[1].reals(width(2), point).integers(width(4), [0]).end());
        sections[2].integers(width(4), [self.len()]).end();
        self.cells(1).for_each(|cell| _ = sections[2].integers(width(4), cell.chain([7])).end());
        let keywords = [
            ("Dimension", 3),
            ("Vertices", 4),
            if self.size == 3 { ("Triangles", 6) } else { ("Tetrahedra", 8) },
        ];
        let mut file = File(Vec::new(), mode);
        if mode == Mode::Text {
            file.text("MeshVersionFormatted 2\n")
        } else {
            file.integers(4, [1, version])
        };
        for (section, (keyword, code)) in sections.into_iter().zip(keywords) {
            let next = file.0.len() + 4 + width(3) + section.0.len();
            if mode == Mode::Text {
                file.text(keyword).end()
            } else {
                file.integers(4, [code]).integers(width(3), [next])
            }
            .text(section.0);
        }
        if mode == Mode::Text {
            file.text("End\n")
        } else {
            file.integers(4, [54])
        };
        file.0
    }

    /// TetGen's `.node` and `.ele`, numbered from `base`, with the attribute 7.
    pub fn tetgen(&self, base: usize) -> [Vec<u8>; 2] {
        let (mut nodes, mut elements) =
            (File(Vec::new(), Mode::Text), File(Vec::new(), Mode::Text));
        nodes.integers(0, [self.points.len(), 3, 0, 0]).end();
        self.points
            .iter()
            .zip(base..)
            .for_each(|(point, number)| _ = nodes.integers(0, [number]).reals(0, point).end());
        elements.integers(0, [self.len(), self.size, 1]).end();
        self.cells(base).zip(base..).for_each(|(cell, number)| {
            _ = elements.integers(0, [number]).integers(0, cell.chain([7])).end()
        });
        [nodes.0, elements.0]
    }

    fn vtk_type(&self) -> usize {
        if self.size == 3 { 5 } else { 10 }
    }

    /// Legacy VTK 5.1.
    pub fn vtk(&self, mode: Mode) -> Vec<u8> {
        let (mut file, cells) = (File(Vec::new(), mode), self.len());
        file.text("# vtk DataFile Version 5.1\n\n").text(if mode == Mode::Text {
            "ASCII"
        } else {
            "BINARY"
        });
        file.text(format!("\nDATASET UNSTRUCTURED_GRID\nPOINTS {} double\n", self.points.len()))
            .reals(8, self.points.as_flattened());
        file.text(format!("\nCELLS {} {}\nOFFSETS vtktypeint64\n", cells + 1, self.corners.len()));
        file.integers(8, (0..=cells).map(|cell| cell * self.size));
        file.text("\nCONNECTIVITY vtktypeint64\n").integers(8, self.corners.iter().copied());
        file.text(format!("\nCELL_TYPES {cells}\n")).integers(4, vec![self.vtk_type(); cells]);
        file.0
    }

    /// VTU, or VTP for triangles. `place` is `inline`, `raw` or `base64`, and `compressor` is empty, `ZLib` or `LZ4`.
    pub fn xml(&self, mode: Mode, place: &str, compressor: &str, header: usize) -> Vec<u8> {
        let (cells, mut appended) = (self.len(), Vec::new());
        let mut array = |attributes: &str, fill: &dyn Fn(&mut File)| {
            let (mut plain, mut lengths) = (File(Vec::new(), mode), File(Vec::new(), mode));
            fill(&mut plain);
            let block = (plain.0.len() / 3).clamp(1, 1 << 15);
            let pack = |block: &[u8]| {
                let mut zlib =
                    flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
                if compressor == "LZ4" {
                    lz4_flex::block::compress(block)
                } else {
                    zlib.write_all(block).and(zlib.finish()).unwrap()
                }
            };
            let data = if compressor.is_empty() {
                lengths.integers(header, [plain.0.len()]);
                plain.0
            } else {
                let blocks: Vec<_> = plain.0.chunks(block).map(pack).collect();
                lengths
                    .integers(header, [blocks.len(), block, plain.0.len() % block])
                    .integers(header, blocks.iter().map(Vec::len));
                blocks.concat()
            };
            let (encoded, offset) = (
                BASE64_STANDARD.encode(&lengths.0) + &BASE64_STANDARD.encode(&data),
                appended.len(),
            );
            if place == "inline" {
                return format!(
                    "<DataArray {attributes} format=\"binary\">\n{encoded}\n</DataArray>\n"
                );
            }
            appended.extend(if place == "raw" {
                [lengths.0, data].concat()
            } else {
                encoded.into_bytes()
            });
            format!("<DataArray {attributes} format=\"appended\" offset=\"{offset}\"/>\n")
        };
        let points = array("type=\"Float64\" NumberOfComponents=\"3\"", &|file| {
            _ = file.reals(8, self.points.as_flattened())
        });
        let lists = array("type=\"Int64\" Name=\"connectivity\"", &|file| {
            _ = file.integers(8, self.corners.iter().copied())
        }) + &array("type=\"Int32\" Name=\"offsets\"", &|file| {
            _ = file.integers(4, (1..=cells).map(|cell| cell * self.size))
        }) + &array("type=\"UInt8\" Name=\"types\"", &|file| {
            _ = file.integers(1, vec![self.vtk_type(); cells])
        });
        let (kind, list) =
            if self.size == 3 { ("PolyData", "Polys") } else { ("UnstructuredGrid", "Cells") };
        let compressor = if compressor.is_empty() {
            String::new()
        } else {
            format!(" compressor=\"vtk{compressor}DataCompressor\"")
        };
        let mut file = File(Vec::new(), mode);
        file.text(format!("<VTKFile type=\"{kind}\" byte_order=\"{mode:?}Endian\" header_type=\"UInt{}\"{compressor}>\n", 8 * header));
        file.text(format!(
            "<{kind}><Piece NumberOfPoints=\"{}\" NumberOf{list}=\"{cells}\">\n",
            self.points.len()
        ));
        file.text(format!("<Points>{points}</Points><{list}>{lists}</{list}></Piece></{kind}>\n"));
        if place != "inline" {
            file.text(format!("<AppendedData encoding=\"{place}\">\n  _"))
                .text(appended)
                .text("\n</AppendedData>\n");
        }
        file.text("</VTKFile>");
        file.0
    }

    /// Big-endian PLY, for triangles.
    pub fn big_ply(&self) -> Vec<u8> {
        let mut file = File(Vec::new(), Mode::Big);
        file.text(format!(
            "ply\r\nformat binary_big_endian 1.0\r\nelement vertex {}\r\n",
            self.points.len()
        ));
        file.text("property double x\r\nproperty double y\r\nproperty double z\r\nproperty short confidence\r\n");
        file.text(format!(
            "element face {}\r\nproperty list ushort uint vertex_index\r\nend_header\r\n",
            self.len()
        ));
        self.points.iter().for_each(|point| _ = file.reals(8, point).integers(2, [1]));
        self.cells(0).for_each(|cell| _ = file.integers(2, [3]).integers(4, cell));
        file.0
    }

    /// Binary OFF, for triangles, each with a colour.
    pub fn binary_off(&self) -> Vec<u8> {
        let mut file = File(Vec::new(), Mode::Big);
        file.text("OFF BINARY\n")
            .integers(4, [self.points.len(), self.len(), 0])
            .reals(4, self.points.as_flattened());
        self.cells(0).for_each(|cell| {
            _ = file.integers(4, [3]).integers(4, cell).integers(4, [3]).reals(4, &[0.5; 3])
        });
        file.0
    }

    /// LAR JSON with the top list alone.
    pub fn lar(&self) -> Vec<u8> {
        let cells: Vec<_> = self.corners.chunks(self.size).collect();
        serde_json::json!({ "V": self.points, if self.size == 3 { "FV" } else { "CV" }: cells })
            .to_string()
            .into_bytes()
    }
}
