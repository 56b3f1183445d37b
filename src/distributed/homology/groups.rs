//! The groups of a distributed complex, or the cell that stands in their way.

use super::remainder::GroupRemainder;
use crate::distributed::complex::DistributedComplex;
use crate::files::HomologyQuery;
use crate::homology::remainder::Remainder;
use crate::io::Model;
use crate::{Backend, CellSet, Error, ErrorKind, Homology, HomologyOptions, Result};

impl<B: Backend> DistributedComplex<B> {
    /// The homology over the integers on rank 0, and `None` on the others.
    ///
    /// Each rank reduces the cells that it alone holds, which leaves its seams and about one cell for
    /// each generator. Neighbouring groups of ranks then join in pairs, and reduce the seam between
    /// them. A graph needs only its components. Cells with holes add to those groups, unless some edge
    /// lies in no face: then the whole complex is [gathered](Self::gather).
    ///
    /// Where [`Complex::homology`](crate::Complex::homology) would name a cell at fault, every rank
    /// gets [`Error::Unsupported`] with that reason, and may go on.
    pub fn homology(&self) -> Result<Option<Homology>> {
        let outcome = self.ranks.together(|| {
            let found = self.homology_or_obstacle(&HomologyQuery::new())?;
            let reason = self.ranks.first_text(found.as_ref().err().map(Error::to_string))?;
            Ok(reason.map_or(found, |reason| Err(Error::unsupported(reason))))
        });
        outcome?
    }

    /// The inner error names a cell. It is no failure of the ranks, and only rank 0 is sure to get it.
    pub(crate) fn homology_or_obstacle(
        &self,
        query: &HomologyQuery,
    ) -> Result<Result<Option<Homology>>> {
        let options = &query.options;
        if let Some(obstacle) = self.first_invalid_cell()? {
            return Ok(Err(obstacle));
        }
        if self.ranks.any(self.local.may_have_holes(options)?)? {
            if !query.relative_to_boundary
                && let Some(found) = self.homology_with_holes(options)?
            {
                return Ok(Ok(found));
            }
            let Some(whole) = self.gather_in_serial_order()? else { return Ok(Ok(None)) };
            return match whole.homology_with(&query.options_for(&Model::from(&whole))?) {
                Err(error) if error.kind() != ErrorKind::Cell => Err(error),
                found => Ok(found.map(Some)),
            };
        }
        let mut left_out = CellSet::default();
        if query.relative_to_boundary {
            let boundary = self.owned_facets(&self.facet_degrees()?)?.boundary;
            left_out = self.closure(&CellSet::new(self.dimension().saturating_sub(1), boundary))?;
        } else if self.dimension() == 1 && self.local.cells_are_balls() {
            return self.graph_homology(options).map(Ok);
        }
        self.merged_homology(&left_out, options).map(Ok)
    }

    /// The groups of the matrices as they stand, corrected for the holes of each rank's own cells. All
    /// ranks get nothing if only the whole complex can tell.
    fn homology_with_holes(&self, options: &HomologyOptions) -> Result<Option<Option<Homology>>> {
        let ranks = &self.ranks;
        let holes =
            self.local.holes_of_part(&|p, cell| !self.numberings[p].copies.contains(cell))?;
        let is_known = !ranks.any(holes.is_none())?;
        let Some(holes) = holes.filter(|_| is_known) else { return Ok(None) };
        let tunnels = ranks.total(holes.tunnels)?;
        // A face in no solid may close a tunnel.
        if tunnels > 0
            && (self.dimension() != 3 || ranks.any(self.local.coface_counts(3)?.contains(&0))?)
        {
            return Ok(None);
        }
        let cuts = ranks.total(holes.cuts.len())?;
        let components = self.components_with(&holes.cuts)? as usize;
        let cellular = self.merged_homology(&CellSet::default(), options)?;
        let closed = cellular.map(|groups| groups.with_holes_closed(cuts, components, tunnels));
        let is_refused = ranks.any(matches!(closed, Some(None)))?;
        Ok((!is_refused).then_some(closed.flatten()))
    }

    /// β0, and β1 = β0 − χ.
    fn graph_homology(&self, options: &HomologyOptions) -> Result<Option<Homology>> {
        let components = self.components()? as usize;
        let counts = self.sizes();
        let rest = Remainder::of_free(vec![components, components + counts[1] - counts[0]]);
        (self.ranks.rank() == 0).then(|| rest.homology(options)).transpose()
    }

    fn merged_homology(
        &self,
        left_out: &CellSet,
        options: &HomologyOptions,
    ) -> Result<Option<Homology>> {
        let own = GroupRemainder::of_rank(self, left_out, options)?;
        let merge = |own: GroupRemainder, words, group| own.merge(words, group, options);
        let whole = self.ranks.merge_up_a_tree(own, GroupRemainder::into_words, merge)?;
        whole.map(|whole| whole.homology(options)).transpose()
    }
}
