//! Where a distributed complex fails to be a manifold.
//!
//! Whether a cell is a defect shows in the cells around it, and one process's search is used for that.
//! A rank has all the cells around those that it alone holds. For the seams, the owner of each shared
//! vertex collects that vertex's star. Among simplices their corners are enough to show that the
//! seams are sound. Only if they are not do all faces travel, to be named by their global numbers.

use smallvec::SmallVec;

use crate::backend::Rows;
use crate::complex::Defects;
use crate::distributed::build::cell_messages::{ComplexProperties, ReceivedCells, pack};
use crate::distributed::complex::DistributedComplex;
use crate::distributed::numbering::SortedIds;
use crate::primitives::{TryCollect, TryGrow, arrays};
use crate::{Backend, CellSet, Cells, Complex, Result, Shape};

impl<B: Backend> DistributedComplex<B> {
    /// [`Complex::is_manifold`] of the whole, which should be valid. It sends the cells that touch a
    /// seam once, and is otherwise nearly linear in each rank's entries.
    pub fn is_manifold(&self) -> Result<Option<bool>> {
        self.ranks.together(|| {
            if self.ranks.any(self.facet_degrees()?.iter().any(|&degree| degree > 2))? {
                return Ok(Some(false));
            }
            Ok(self.manifoldness(false)?.0)
        })
    }

    /// The answer for a complex that does not branch, and the defects that this rank owns, if `all`
    /// are wanted.
    pub(crate) fn manifoldness(&self, all: bool) -> Result<(Option<bool>, CellSet)> {
        let d = self.dimension();
        let ranks = &self.ranks;
        if ranks.any(!self.local.has_plain_incidences()?)? {
            return Ok((None, CellSet::default()));
        }
        let mut inner = self.local.search_defects(d, true)?;
        inner.retain(|p, cell| !self.numberings[p].shared.contains(cell));
        let has_inner = ranks.any(inner.has_certain())?;
        if has_inner && !all {
            return Ok((Some(false), CellSet::default()));
        }
        let (on_seams, numbers) = if !has_inner && self.has_sound_simplicial_seams()? {
            (Defects::none(), Vec::new())
        } else {
            self.defects_on_seams()?
        };

        let simple = !ranks.any(!inner.simple || !on_seams.simple)?;
        let doubtful = ranks.any(!inner.doubtful.is_empty() || !on_seams.doubtful.is_empty())?;
        let on_seams = on_seams.certain(simple)?;
        let mut defects = inner.certain(simple)?;
        for (p, numbering) in self.numberings.iter().enumerate() {
            let mut to_owners = ranks.empty_lists();
            for number in on_seams.cells(p).iter().map(|&cell| numbers[p][cell]) {
                to_owners[numbering.blocks.rank_of(number)].push(number);
            }
            let owned = numbering.owned_with_numbers(ranks.exchange(to_owners)?.concat());
            defects = defects.with(p, owned);
        }
        let found = ranks.any(!defects.is_empty())?;
        Ok((Defects::verdict(d, found, simple && !doubtful), defects))
    }

    /// The defects that contain a shared vertex which this rank owns, among the cells of those
    /// vertices' stars; and the global numbers of these cells.
    fn defects_on_seams(&self) -> Result<(Defects, Vec<Vec<u64>>)> {
        let vertices = &self.numberings[0];
        let shared = CellSet::new(0, vertices.shared.iter());
        // The few cells at the seams, so that the stars for each owner cost no pass over the others.
        let (collar, map) = self.local.subcomplex(&containing(&self.local, &shared)?)?;
        let sources = Vec::from_iter((0..=collar.dimension()).map(|p| map.sources(p)));
        let number = |p: usize, cell: usize| {
            sources[p][cell].map_or(0, |local| self.numberings[p].number(local))
        };
        let mut centres = self.ranks.empty_lists();
        for vertex in vertices.shared.iter() {
            let owner = vertices.blocks.rank_of(vertices.number(vertex));
            centres[owner].extend(map.get(0, vertex).map(|(new, _)| new));
        }
        let mut messages = self.ranks.empty_lists();
        for (centres, message) in centres.into_iter().zip(&mut messages) {
            let stars = collar.closure(&collar.star(&CellSet::new(0, centres))?)?;
            pack(&collar, stars.iter(), number, message)?;
        }
        drop(collar);

        let mut received = ReceivedCells::default();
        self.ranks
            .exchange(messages)?
            .into_iter()
            .try_for_each(|message| received.unpack(&message))?;
        let properties = ComplexProperties::agree(&self.ranks, Some(&self.local))?;
        let (stars, numbers) = received.into_complex::<B>(properties)?;
        Ok((self.defects_at_centres(&stars, &numbers[0])?, numbers))
    }

    /// Whether all cells are faces of top simplices, and no defect contains a shared vertex.
    fn has_sound_simplicial_seams(&self) -> Result<bool> {
        let d = self.dimension();
        let ranks = &self.ranks;
        if ranks.size() == 1 {
            return Ok(true);
        }
        if d == 0 || !self.local.guarantees().simplicial {
            return Ok(false);
        }
        let rows = (0..=d).map(|p| self.local.level(p).rows()).collect::<Result<Vec<_>>>()?;
        if ranks.any(!is_pure(&rows)?)? {
            return Ok(false);
        }

        let vertices = &self.numberings[0];
        let shared = CellSet::try_new(0, vertices.shared.iter())?;
        let mut messages = ranks.empty_lists();
        for &cell in containing(&self.local, &shared)?.cells(d) {
            let corners = corners(&rows, cell);
            let centres = corners.iter().filter(|&&vertex| vertices.shared.contains(vertex));
            let mut owners: SmallVec<[usize; 4]> =
                centres.map(|&vertex| vertices.blocks.rank_of(vertices.number(vertex))).collect();
            owners.sort_unstable();
            owners.dedup();
            for owner in owners {
                messages[owner]
                    .try_extend(corners.iter().map(|&vertex| vertices.number(vertex)))?;
            }
        }
        let received = ranks.exchange(messages)?;
        let ids = SortedIds::new(received.iter().flatten().copied())?;
        let words = received.into_iter().flatten().map(|id| ids.position(id) as u32).try_vec()?;
        let cells = Cells::from_words(Shape::Simplex(d), d + 1, words);
        let stars = Complex::from_cells_in(ids.len(), &cells, B::default())?;
        let defects = self.defects_at_centres(&stars, &ids.sorted)?;
        Ok(!ranks.any(!defects.certain(true)?.is_empty())?)
    }

    /// The defects of `stars` that contain a shared vertex which this rank owns. `numbers` are the
    /// global ones of its vertices.
    fn defects_at_centres(&self, stars: &Complex<B>, numbers: &[u64]) -> Result<Defects> {
        let vertices = &self.numberings[0];
        let owned = vertices.shared.iter().filter(|&vertex| !vertices.copies.contains(vertex));
        // The numbers of owned cells ascend.
        let centres = owned.map(|vertex| vertices.number(vertex)).try_vec()?;
        let is_centre = |&vertex: &usize| centres.binary_search(&numbers[vertex]).is_ok();
        let whole =
            containing(stars, &CellSet::try_new(0, (0..stars.count(0)).filter(is_centre))?)?;
        let mut defects = stars.search_defects(self.dimension(), true)?;
        defects.retain(|p, cell| whole.contains(p, cell));
        Ok(defects)
    }
}

/// Whether each cell below the top dimension lies in a higher one.
fn is_pure(rows: &[Rows<'_, i8>]) -> Result<bool> {
    for pair in rows.windows(2) {
        let mut is_covered = arrays::filled(false, pair[0].len())?;
        pair[1].indices.iter().for_each(|&facet| is_covered[facet] = true);
        if is_covered.contains(&false) {
            return Ok(false);
        }
    }
    Ok(true)
}

/// The vertices of a top simplex. Any two of its facets have them all.
fn corners(rows: &[Rows<'_, i8>], cell: usize) -> SmallVec<[usize; 8]> {
    let mut cells = SmallVec::from_slice(&[cell]);
    for rows in rows[1..].iter().rev() {
        cells = cells.iter().flat_map(|&cell| &rows.row(cell)[..2]).copied().collect();
        cells.sort_unstable();
        cells.dedup();
    }
    cells
}

/// The star of some vertices, in one pass that needs no transpose.
fn containing<B: Backend>(complex: &Complex<B>, vertices: &CellSet) -> Result<CellSet> {
    let mut star = vertices.clone();
    if vertices.is_empty() {
        return Ok(star);
    }
    for (p, rows) in complex.facet_rows()?.into_iter().enumerate().skip(1) {
        let mut inside = arrays::zeroed::<bool>(rows.columns)?;
        star.cells(p - 1).iter().for_each(|&facet| inside[facet] = true);
        let touches = |&cell: &usize| rows.row(cell).iter().any(|&facet| inside[facet]);
        star = star.try_with(p, (0..rows.len()).filter(touches))?;
    }
    Ok(star)
}
