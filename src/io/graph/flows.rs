//! A graph's values as flows, which have a direction and add up.

use rayon::slice::ParallelSliceMut;

use crate::field::{Field, Kind};
use crate::io::Contents;
use crate::primitives::{TryCollect, arrays};
use crate::{Error, Result, Shape};

impl Contents {
    /// Makes a graph's values a cochain. The first line of each edge gets the sum or the mean of all its
    /// lines, where one in the other direction is negative, unless opposite edges `are_two`.
    ///
    /// Gives the name of the field and the number of repeats, or nothing if the values are not those of
    /// a graph's edges.
    pub(crate) fn net_flows(
        &mut self,
        name: Option<&str>,
        averages: bool,
        are_two: bool,
    ) -> Result<Option<(String, usize)>> {
        let edges = self
            .cells()
            .and_then(|cells| cells.as_uniform())
            .filter(|_| self.vertex_labels.is_some() || self.points().is_none());
        let Some((Shape::Simplex(1), _, words)) = edges else { return Ok(None) };
        let is_on_vertices = |name: &str| {
            name.contains('@') && !name.ends_with("@1")
                || self.fields.nodes.iter().any(|field| field.name() == name)
        };
        if name.is_some_and(is_on_vertices) {
            return Ok(None);
        }
        let column = self.edge_field(name.map(|name| name.strip_suffix("@1").unwrap_or(name)))?;
        let mut flows = arrays::copied(&self.fields.elements[column].to_f64()?)?;
        let edges = words.as_chunks::<2>().0;
        let is_edge = |k: &usize| edges[*k][0] != edges[*k][1];
        if let Some(k) = (0..flows.len()).filter(is_edge).find(|&k| !flows[k].is_finite()) {
            let error = Error::parse(
                self.edge_place(k),
                format!("the flow is {}, and must be a finite number", flows[k]),
            );
            return Err(self.path.iter().fold(error, Error::in_file));
        }
        let key = |[tail, head]: [u32; 2]| {
            let [low, high] = if are_two || tail < head { [tail, head] } else { [head, tail] };
            u64::from(low) << 32 | u64::from(high)
        };
        let mut lines = (0..flows.len()).filter(is_edge).map(|k| (key(edges[k]), k)).try_vec()?;
        lines.par_sort_unstable();
        let mut repeats = 0;
        for same in lines.chunk_by(|a, b| a.0 == b.0).filter(|same| same.len() > 1) {
            let first = same[0].1;
            let along = |&(_, k): &(u64, usize)| {
                if edges[k] == edges[first] { flows[k] } else { -flows[k] }
            };
            flows[first] = same.iter().map(along).sum::<f64>()
                / if averages { same.len() as f64 } else { 1.0 };
            repeats += same.len() - 1;
        }
        let name = self.fields.elements[column].name().to_owned();
        self.fields.elements[column] = Field::new(&name, 0, 1, flows)?.with_kind(Kind::Cochain);
        Ok(Some((name, repeats)))
    }
}
