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
    /// them. A graph needs only its components. If a cell has a hole, the whole complex is
    /// [gathered](Self::gather).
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
            let Some(whole) = self.gather_in_serial_order()? else { return Ok(Ok(None)) };
            return match whole.homology_with(&query.options_for(&Model::from(&whole))?) {
                Err(error) if error.kind() != ErrorKind::Cell => Err(error),
                found => Ok(found.map(Some)),
            };
        }
        let mut left_out = CellSet::default();
        if query.relative_to_boundary {
            let boundary = self.owned_facets(&self.facet_degrees()?).boundary;
            left_out = self.closure(&CellSet::new(self.dimension().saturating_sub(1), boundary))?;
        } else if self.dimension() == 1 && self.local.cells_are_balls() {
            return self.graph_homology(options).map(Ok);
        }
        self.merged_homology(&left_out, options).map(Ok)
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
