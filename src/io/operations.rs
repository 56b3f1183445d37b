//! The operations on a complex, with the labels and fields of its model.

use super::mesh::columns::area_shares;
use super::{Model, Regions};
use crate::complex::{Boundary, Extrusion};
use crate::field::lineage::{Lineage, Parents, parents_by_projection, parents_in_product};
use crate::field::{Field, Fields, Kind, Layer, Site, quoted_name};
use crate::primitives::{TryCollect, TryGrow, arrays};
use crate::report::FieldSummary;
use crate::{Backend, CellMap, CellSet, Cells, Complex, Error, Points, Result, Shape, Sparse};

impl<B: Backend> Model<B> {
    /// The cells of a region, named as for [`Regions::cells`]. `NAME=VALUE` may also name a field
    /// with one number for each cell, such as materials that a file stores as real numbers.
    pub fn region(&self, region: &str) -> Result<CellSet> {
        cells_of_region(self.regions(), self.fields(), region)
    }

    /// [`Complex::skeleton`], with the labels and fields of the cells that are left.
    pub fn skeleton(&self, p: usize) -> Result<Self> {
        let (complex, map) = self.complex().skeleton(p)?;
        self.carry(complex, &map)
    }

    /// [`Complex::weld`], with the labels and fields. Values merge by the rule of each field.
    pub fn weld(&self, tolerance: f64) -> Result<Self> {
        let weld = self.complex().weld(tolerance)?;
        self.carry(weld.complex, &weld.map)
    }

    /// [`Complex::boundary_complex`], in which each facet also takes the labels and values of its cell.
    ///
    /// A value of its own goes before that of its cell. Where facets have labels of their own in an
    /// array, those of their cells go to the array `NAME of cell`. A cochain on the top cells has
    /// no values on the boundary, and is [lost](crate::Fields::lost).
    pub fn boundary(&self) -> Result<Self> {
        self.on_boundary(self.complex().boundary_complex()?)
    }

    pub(crate) fn on_boundary(&self, boundary: Boundary<B>) -> Result<Self> {
        let Boundary { complex, map, .. } = boundary;
        let skin = self.carry(complex, &map)?;
        let top = self.complex().dimension();
        if top == 0 || self.fields().all.is_empty() && self.regions().is_empty() {
            return Ok(skin);
        }
        let parents = self.cells_at_facets(&map)?;
        let vertices = |_, _| map.sources(0).into_iter().map(|old| Some((old?, 1))).try_vec();
        let lineage = Lineage { complex: skin.complex(), rise: 0, parents: &vertices };
        let mut fields = skin.fields().clone();
        for field in self.fields().all.iter().filter(|field| field.dimension == top) {
            if field.is_shown() && field.kind() == Kind::Cochain {
                fields.lose(format!("the cochain {}", quoted_name(field.name())));
            } else if field.is_shown() || field.layer == Layer::ElementTypes {
                fields.insert_beneath(lineage.field(field, top - 1, &parents)?)?;
            }
        }
        let taken =
            self.regions().inherited(&|p| Ok((p == top).then(|| (top - 1, parents.clone()))))?;
        let regions = skin.regions().beside(taken, " of cell")?;
        skin.with_regions(regions)?.with_fields(fields)
    }

    /// The top cell at each facet that `map` keeps.
    fn cells_at_facets(&self, map: &CellMap) -> Result<Parents> {
        let top = self.complex().dimension();
        let facets = self.complex().level(top).rows()?;
        let mut parents = arrays::filled(None, map.new_count(top - 1))?;
        for cell in 0..facets.len() {
            for (facet, _) in facets.row(cell).iter().filter_map(|&old| map.get(top - 1, old)) {
                parents[facet] = Some((cell, 1));
            }
        }
        Ok(parents)
    }

    /// The model with every face split as by [`Complex::face_triangles`].
    ///
    /// A triangle takes the labels and values of its face, and its share by area of a cochain. The
    /// new edges follow the old ones, and have no values. Nearly linear in the entries.
    pub fn triangulate(&self) -> Result<Self> {
        let old = self.complex();
        if old.dimension() < 2 || old.level(2).rows()?.longest() <= 3 {
            return Ok(self.clone());
        }
        let shapes = old.shapes()?;
        let mut cells = Cells::new();
        for edge in 0..old.count(1) {
            cells.push(Shape::Simplex(1), &shapes.edge(edge)?)?;
        }
        let mut faces = Parents::new();
        let mut shares = Vec::new();
        let mut triangles = Vec::new();
        for face in 0..old.count(2) {
            triangles.clear();
            shapes.triangles(face, &mut triangles)?;
            triangles.iter().try_for_each(|triangle| cells.push(Shape::Simplex(2), triangle))?;
            faces.try_extend(triangles.iter().map(|_| Some((face, 1))))?;
            shares.try_extend(area_shares(&triangles, old.points()))?;
        }
        let (surface, placement) =
            Complex::from_cells_placed_in(old.vertex_set(), &cells, B::default())?;
        if placement.repeated() + placement.degenerate() > 0 {
            return Err(Error::invalid(
                "some edges or triangles would coincide, so the faces cannot be split",
            ));
        }
        let mut coboundaries = vec![surface.coboundary(0), surface.coboundary(1)];
        // δ2' = δ2·Pᵀ, where P takes each face to its triangles.
        let split =
            Sparse::one_per_row((faces.len(), old.count(2)), |k| faces[k].unwrap_or((0, 0)))?;
        coboundaries.push(old.coboundary(2).mxm(&split.t())?);
        coboundaries.extend((3..old.dimension()).map(|p| old.coboundary(p)));
        let new = Complex::from_coboundaries_in(old.vertex_set(), coboundaries, B::default())?;

        let parents = |p: usize, _| match p {
            2 => Ok(faces.clone()),
            _ => (0..new.count(p)).map(|cell| (cell < old.count(p)).then_some((cell, 1))).try_vec(),
        };
        let mut model = self.descend(&Lineage { complex: &new, rise: 0, parents: &parents })?;
        let mut fields = model.fields().clone();
        for field in fields.all.iter_mut().filter(|field| field.site() == Site::Elements(2)) {
            if field.kind() == Kind::Cochain {
                let own = (0..field.len()).map(|tuple| shares[field.support.cell(tuple)]);
                *field = field.shared_out(&own.try_vec()?)?;
            }
        }
        if let Some(labels) = self.vertex_labels() {
            model = model.with_vertex_labels(labels.clone())?;
        }
        model.with_fields(fields)
    }

    /// [`Complex::extrude`], with the labels and fields.
    ///
    /// The labels and values of a cell go to the cells that it sweeps out. Values on vertices and
    /// cochains go to the copy of their cell at each height instead.
    pub fn extrude(&self, pattern: &[f64], cells: Extrusion) -> Result<Self> {
        let old = self.complex();
        let new = old.extrude(pattern, cells)?;
        let axis = Complex::<B>::extrusion_axis(pattern)?;
        let parents = |p, q| match cells {
            Extrusion::Prisms => parents_in_product([old, &axis], 0, p, q),
            Extrusion::Simplices => parents_by_projection(old, &new, axis.count(0), p, q),
        };
        self.descend(&Lineage { complex: &new, rise: 1, parents: &parents })
    }

    /// [`Complex::product`], with the labels and fields of both factors.
    ///
    /// Those of a cell go to its products with the top cells of the other factor. Values on vertices
    /// and cochains go to its products with the vertices instead. If both factors have a name, the
    /// second gets `_2` after it.
    pub fn product(&self, other: &Self) -> Result<Self> {
        let factors = [self.complex(), other.complex()];
        let complex = self.complex().product(other.complex())?;
        let side = |factor: usize| {
            let parents = |p, n| parents_in_product(factors, factor, p, n);
            let rise = factors[1 - factor].dimension();
            [self, other][factor].descend(&Lineage { complex: &complex, rise, parents: &parents })
        };
        let first = side(0)?;
        let second = side(1)?;
        let mut fields = first.fields().clone();
        fields.all.extend_from_slice(&second.fields().all);
        second.fields().lost().iter().for_each(|lost| fields.lose(lost.clone()));
        fields.rename_repeats();
        let regions = first.regions().beside(second.regions().clone(), "_2")?;
        first.with_regions(regions)?.with_fields(fields)
    }

    /// [`Complex::map_points`], which also moves the extra nodes of curved cells. Values stay as they are.
    pub fn map_points<P: AsRef<[f64]>>(&self, mut map: impl FnMut(&[f64]) -> P) -> Result<Self> {
        self.moved(self.complex().map_points(&mut map)?, &mut |nodes| nodes.map(&mut map))
    }

    /// [`Complex::affine`], which also moves the extra nodes of curved cells. Values stay as they are.
    pub fn affine(&self, matrix: &[f64], translation: &[f64]) -> Result<Self> {
        let complex = self.complex().affine(matrix, translation)?;
        self.moved(complex, &mut |nodes| nodes.affine(matrix, translation))
    }

    /// [`Complex::with_points`], with the labels and fields. Curved cells are refused, since their extra
    /// nodes would stay behind.
    pub fn with_points(&self, points: Points) -> Result<Self> {
        let cause = "curved cells have nodes besides their vertices, so move them by a map";
        self.moved(self.complex().with_points(points)?, &mut |_| Err(Error::invalid(cause)))
    }

    /// The model on a complex with other points, whose extra nodes follow by `map`.
    fn moved(
        &self,
        complex: Complex<B>,
        map: &mut dyn FnMut(Points) -> Result<Points>,
    ) -> Result<Self> {
        let mut fields = self.fields().clone();
        for field in fields.all.iter_mut().filter(|field| field.layer == Layer::NodePositions) {
            let nodes = map(Points::new(field.components(), field.to_f64()?)?)?;
            *field = field.with_values(nodes.coordinates().into(), field.support.clone());
            field.components = nodes.dimension();
        }
        self.clone().with_complex(complex).with_fields(fields)
    }

    /// What a report says of each field, and of each array of labels that a file declared as data.
    pub(crate) fn field_summaries(&self) -> Result<Vec<FieldSummary>> {
        let mut summaries: Vec<_> = self.fields().iter().map(FieldSummary::of).collect();
        summaries.extend(self.regions().summaries(&self.complex().counts())?);
        Ok(summaries)
    }

    fn descend(&self, lineage: &Lineage<B>) -> Result<Self> {
        let parents =
            |p: usize| Ok(Some((p + lineage.rise, (lineage.parents)(p, p + lineage.rise)?)));
        let regions = self.regions().inherited(&parents)?;
        Self::new(lineage.complex.clone())
            .with_notes(self.dropped(), self.warnings().to_vec())
            .with_regions(regions)?
            .with_fields(lineage.fields(self.fields())?)
    }
}

/// See [`Model::region`].
pub(super) fn cells_of_region(regions: &Regions, fields: &Fields, region: &str) -> Result<CellSet> {
    regions.cells(region).or_else(|error| {
        let is_scalar =
            |field: &&Field| field.components() == 1 && matches!(field.site(), Site::Elements(_));
        let scalars: Vec<_> = fields.iter().filter(is_scalar).collect();
        if let Some(cells) = cells_with_value(&scalars, region) {
            return Ok(cells);
        }
        if scalars.is_empty() {
            return Err(error);
        }
        let names = crate::field::distinct(scalars.iter().map(|field| field.description()));
        Err(Error::invalid(format!("{error}; NAME=VALUE picks by a value of {}", names.join(", "))))
    })
}

/// The cells that `[NAME=]VALUE[@DIMENSION]` picks: those of the highest dimension that has the value.
/// Without a name, it is looked for in the fields of labels.
fn cells_with_value(fields: &[&Field], region: &str) -> Option<CellSet> {
    let (name, value) =
        region.rsplit_once('=').map_or((None, region), |(name, value)| (Some(name), value));
    let (value, dimension) = match value.split_once('@') {
        Some((value, dimension)) => (value, Some(dimension.parse::<usize>().ok()?)),
        None => (value, None),
    };
    let value = [value.parse::<f64>().ok()?];
    let name =
        name.or_else(|| Some(fields.iter().find(|field| field.kind() == Kind::Label)?.name()))?;
    let named = fields
        .iter()
        .filter(|field| field.name() == name && dimension.is_none_or(|p| p == field.dimension()));
    let sets = named.filter_map(|field| {
        let values = field.values();
        let wanted =
            if values.is_integer() { value[0] } else { values.nearest(&value).ok()?.real(0) };
        let tuples = (0..field.len()).filter(|&tuple| values.real(tuple) == wanted);
        Some(CellSet::new(field.dimension(), tuples.map(|tuple| field.support.cell(tuple))))
    });
    sets.filter(|set| !set.is_empty()).max_by_key(|set| set.counts().len())
}
