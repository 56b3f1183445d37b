//! The pairs that were found in some files: their cells by the file's labels, and their output.

use std::collections::BTreeMap;
use std::path::Path;

use serde_json::{Map, Value, json};

use super::request::Files;
use crate::field::Field;
use crate::graph::Labels;
use crate::homology::Generator;
use crate::io::{self, Model, WriteOptions, Written, diagram};
use crate::persistence::{Cell, Cycles, Pair, Persistence, words};
use crate::report::Line;
use crate::report::json::set;
use crate::report::words::grouped;
use crate::{Backend, GraphBlas, Points, Result, Stage};

/// How many bars of one dimension the summary gives.
const LONGEST: usize = 5;

/// What [`Files::persistence`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FoundPersistence<B: Backend = GraphBlas> {
    /// The pairs, their cells and their cycles.
    pub persistence: Persistence<B>,
    labels: Option<Labels>,
    /// The mesh that had the field.
    pub(crate) model: Option<Model<B>>,
}

fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

impl<B: Backend> Files<B> {
    /// Fails unless [`FoundPersistence::write`] can write `output`, which is no input. Ask before long work.
    pub(crate) fn check_persistence_output(
        &self,
        output: impl AsRef<Path>,
        options: &WriteOptions,
    ) -> Result<()> {
        let output = output.as_ref();
        if has_extension(output, "csv") || has_extension(output, "svg") {
            return self.protect(output);
        }
        self.check_output(output, options).map(drop)
    }
}

/// The pairs of any filtration, to be written or drawn. Vertices are called by their numbers.
impl<B: Backend> From<Persistence<B>> for FoundPersistence<B> {
    fn from(persistence: Persistence<B>) -> Self {
        Self::new(persistence, None, None)
    }
}

impl<B: Backend> FoundPersistence<B> {
    pub(super) fn new(
        persistence: Persistence<B>,
        labels: Option<Labels>,
        model: Option<Model<B>>,
    ) -> Self {
        Self { persistence, labels, model }
    }

    fn label(&self, vertex: usize) -> String {
        let label = self.labels.as_ref().and_then(|labels| labels.get(vertex));
        label.map_or_else(|| vertex.to_string(), String::from)
    }

    /// A cell in the file's terms: the labels, or else the numbers, of its vertices. Of an image,
    /// the coordinates of the centre of the voxel with which it enters.
    pub fn cell_labels(&self, cell: &Cell) -> Result<Vec<String>> {
        let labels =
            |vertices: &[usize]| vertices.iter().map(|&vertex| self.label(vertex)).collect();
        Ok(match (cell, self.persistence.complex()) {
            (Cell::Simplex(vertices), _) => labels(vertices),
            (Cell::Numbered { dimension, number }, Some(complex)) => {
                labels(&complex.vertices(*dimension, *number)?)
            }
            (Cell::Numbered { number, .. }, None) => vec![number.to_string()],
            (Cell::Cube { voxel, .. }, _) => self
                .persistence
                .centre(*voxel)
                .into_iter()
                .flatten()
                .map(|x| x.to_string())
                .collect(),
        })
    }

    /// The [labels](Self::cell_labels) of the cells of the birth and of the death.
    fn pair_labels(&self, pair: &Pair) -> Result<(Vec<String>, Option<Vec<String>>)> {
        let death = self.persistence.death_cell(pair)?.map(|cell| self.cell_labels(&cell));
        Ok((self.cell_labels(&self.persistence.birth_cell(pair)?)?, death.transpose()?))
    }

    fn all_pairs(&self) -> impl Iterator<Item = &Pair> {
        (0..=self.persistence.max_dimension()).flat_map(|p| self.persistence.pairs(p))
    }

    /// The keys `diagram` and `modulus`.
    pub fn to_json(&self) -> Map<String, Value> {
        let interval = |pair: &Pair| Value::Array(vec![pair.birth.into(), pair.death.into()]);
        let dimension = |p| Value::from_iter(self.persistence.pairs(p).iter().map(interval));
        let mut object = Map::new();
        set(
            &mut object,
            "diagram",
            Value::from_iter((0..=self.persistence.max_dimension()).map(dimension)),
        );
        set(&mut object, "modulus", self.persistence.modulus());
        object
    }

    /// The value of the key `pairs`: each pair of the diagram, with the labels of its cells.
    pub fn pairs_to_json(&self) -> Result<Value> {
        self.all_pairs().map(|pair| self.describe(pair)).collect()
    }

    pub(crate) fn describe(&self, pair: &Pair) -> Result<Value> {
        let (birth_cell, death_cell) = self.pair_labels(pair)?;
        Ok(json!({
            "dimension": pair.dimension, "birth": pair.birth, "death": pair.death,
            "birth_cell": birth_cell, "death_cell": death_cell,
        }))
    }

    /// The value of the key `cycles`: each of these pairs, with the cells of its cycle by the labels of
    /// their vertices, and their coefficients.
    pub fn cycles_to_json(&self, pairs: &[Pair]) -> Result<Value> {
        let Cycles { complex, chains } = self.persistence.cycles(pairs)?;
        let mut all = Vec::new();
        for (pair, chain) in pairs.iter().zip(chains) {
            let mut described = self.describe(pair)?;
            let mut cells = Vec::new();
            let mut coefficients = Vec::new();
            for (cell, value) in chain.iter() {
                let (vertices, sign) = ascending_vertices(&complex, pair.dimension, cell)?;
                cells.push(self.vertex_labels(&complex, &vertices));
                coefficients.push(if self.persistence.modulus() == 2 {
                    value
                } else {
                    sign * value
                });
            }
            described["cells"] = cells.into();
            described["coefficients"] = coefficients.into();
            all.push(described);
        }
        Ok(all.into())
    }

    /// The labels of vertices of the complex of some cycles. The corners of an image have their points.
    fn vertex_labels(&self, complex: &crate::Complex<B>, vertices: &[usize]) -> Vec<String> {
        let corners = complex.points().filter(|_| self.persistence.centre([0; 3]).is_some());
        let label = |&vertex: &usize| match corners {
            Some(points) => Vec::from_iter(points[vertex].iter().map(f64::to_string)).join(" "),
            None => self.label(vertex),
        };
        vertices.iter().map(label).collect()
    }

    /// For each cycle, its number of cells and the labels of its [vertices](Generator::vertices).
    pub(crate) fn cycle_vertices(&self, cycles: &Cycles<B>) -> Result<Vec<(usize, Vec<String>)>> {
        let listed = |cycle: &crate::Chain<i64, B>| {
            let vertices =
                Generator { cycle: cycle.clone(), order: None }.vertices(&cycles.complex)?;
            Ok((cycle.len(), self.vertex_labels(&cycles.complex, &vertices)))
        };
        cycles.chains.iter().map(listed).collect()
    }

    /// A summary for a person: the number of pairs of each dimension, and its longest bars.
    pub fn lines(&self) -> Vec<Line> {
        let mut lines = Vec::new();
        for p in 0..=self.persistence.max_dimension() {
            let pairs = self.persistence.pairs(p);
            let lasting = pairs.iter().filter(|pair| pair.death.is_none()).count();
            let count = match (pairs.len(), lasting) {
                (0, _) => "no pairs".into(),
                (1, _) => "1 pair".into(),
                (all, 0) => format!("{} pairs", grouped(all)),
                (all, 1) => format!("{} pairs, of which 1 never dies", grouped(all)),
                (all, _) => {
                    format!("{} pairs, of which {} never die", grouped(all), grouped(lasting))
                }
            };
            lines.push(Line::new(format!("H{p}"), count));
            // Many that never die would leave no room for the others.
            let mut bars = self.persistence.longest([p], lasting + LONGEST);
            bars.drain(lasting.min(LONGEST / 2)..lasting);
            lines.extend(
                bars.iter()
                    .take(LONGEST)
                    .map(|pair| Line::new("", words::bar(pair.birth, pair.death))),
            );
        }
        lines
    }

    /// Writes what the extension of `output` names: `.csv` has all pairs with their cells, `.svg` the
    /// diagram and the barcode, and a mesh format the [cycles](Self::cycle_model) of these pairs.
    pub fn write(
        &self,
        output: impl AsRef<Path>,
        cycles: &[Pair],
        options: &WriteOptions,
    ) -> Result<Written> {
        Stage::Write.enter();
        let output = output.as_ref();
        if has_extension(output, "svg") {
            io::write_whole(output, |out| self.persistence.diagram().write_svg(out))?;
        } else if has_extension(output, "csv") {
            let rows = self.all_pairs().map(|pair| Ok((*pair, self.pair_labels(pair)?)));
            io::write_whole(output, |out| diagram::write_csv(out, rows))?;
        } else {
            let model = self.cycle_model(cycles)?;
            let wide = model.complex().points().map(Points::dimension).filter(|&count| count > 3);
            let Some(count) = wide.filter(|_| !has_extension(output, "json")) else {
                return io::write_with(output, model, options);
            };
            let first_three =
                Vec::from_iter((0..3 * count).map(|k| f64::from(u8::from(k / count == k % count))));
            let complex = model.complex().affine(&first_three, &[0.0; 3])?;
            let mut written =
                io::write_with(output, Files::labelled_like(&model, complex)?, options)?;
            written.warnings.push(format!(
                "the points have the first 3 of their {count} coordinates; .json holds all"
            ));
            return Ok(written);
        }
        Ok(Written::default())
    }

    /// The cycles of these pairs side by side, as [`Model::of_generators`] gives them, with the fields
    /// `birth` and `death` on their cells.
    pub fn cycle_model(&self, pairs: &[Pair]) -> Result<Model<B>> {
        let Cycles { complex, chains } = self.persistence.cycles(pairs)?;
        let generators =
            Vec::from_iter(chains.into_iter().map(|cycle| Generator { cycle, order: None }));
        let model = self
            .labels
            .clone()
            .into_iter()
            .try_fold(Model::new(complex), Model::with_vertex_labels)?;
        let mut model = model.of_generators(&generators)?;
        let mut values = BTreeMap::<(&str, usize), (Vec<usize>, Vec<f64>)>::new();
        let regions = model.regions().iter().filter(|region| region.array == "generator");
        for region in regions {
            let pair = &pairs[region.id as usize - 1];
            for (name, value) in [("birth", Some(pair.birth)), ("death", pair.death)] {
                let Some(value) = value else { continue };
                let (cells, own) = values.entry((name, pair.dimension)).or_default();
                cells.extend(&region.cells);
                own.resize(cells.len(), value);
            }
        }
        for ((name, p), (cells, own)) in values {
            model = model.with_field(Field::new(name, p, 1, own)?.on_cells(&cells)?)?;
        }
        Ok(model)
    }
}

/// The ascending vertices of a p-cell, and its sign against the simplex that they orient. For another
/// shape the sign is 1.
fn ascending_vertices<B: Backend>(
    complex: &crate::Complex<B>,
    p: usize,
    mut cell: usize,
) -> Result<(Vec<usize>, i64)> {
    let vertices = complex.vertices(p, cell)?;
    let mut sign = 1;
    // The facet that lacks the least vertex has the incidence 1 in an ascending simplex.
    for q in (1..=p).rev().filter(|_| vertices.len() == p + 1) {
        for (facet, value) in complex.coboundary(q - 1).row(cell)? {
            if complex.vertices(q - 1, facet)? == vertices[p + 1 - q..] {
                sign *= i64::from(value);
                cell = facet;
            }
        }
    }
    Ok((vertices, sign))
}
