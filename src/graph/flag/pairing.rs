//! Pairing the critical simplices, one dimension after another.

use rustc_hash::FxHashSet;

use super::FlagFiltration;
use super::incidences::FlagIncidences;
use super::key::{Fields, KeyLayout, WideKey};
use crate::Result;
use crate::homology::Ring;
use crate::homology::implicit::{self, Incidences, Leftover};
use crate::primitives::{TryCollect, TryGrow, arrays, sorting};

/// What became of the critical simplices of one dimension. Each list has their fields, one simplex
/// after another.
#[derive(Default)]
pub(crate) struct FlagPairing {
    /// Those that create a class which dies, and the simplices that end those classes.
    pub births: Vec<u32>,
    pub deaths: Vec<u32>,
    /// Those whose class never dies.
    pub essential: Vec<u32>,
    pub leftover: Leftover,
}

impl FlagFiltration {
    fn layout(&self, p: usize) -> KeyLayout {
        KeyLayout::new(self.vertices(), self.ends.len(), self.directed, p)
    }

    /// The number of fields of a p-simplex, for p of 1 or more.
    pub fn fields(&self, p: usize) -> usize {
        self.layout(p).fields(p)
    }

    /// The incidences of simplices of any dimension. The one field of a vertex is its number here.
    pub fn incidences(&self) -> Result<Box<dyn Incidences<WideKey> + '_>> {
        Ok(Box::new(FlagIncidences::new(self, self.layout(1))?))
    }

    /// The pairings of dimension 1 to `top`, or until no simplex is critical; nothing if an integer
    /// passes 64 bits. `joins` is given the critical edges in order, and says which join two pieces.
    pub fn pairings(
        &self,
        top: usize,
        ring: Ring,
        max_cells: usize,
        task: &'static str,
        joins: &mut dyn FnMut(usize) -> Result<bool>,
    ) -> Result<Option<Vec<FlagPairing>>> {
        self.check_critical(top, max_cells)?;
        let mut critical = self.critical(top, max_cells)?;
        sorting::sort_by(&mut critical[1], Ord::cmp)?;
        let mut forest = Vec::new();
        for &edge in &critical[1] {
            if joins(edge as usize)? {
                forest.try_push(edge)?;
            }
        }
        let mut pairings: Vec<FlagPairing> = Vec::new();
        for (p, simplices) in critical.into_iter().enumerate().skip(1).take(top) {
            let cleared = pairings.last().map_or(&forest, |below| &below.deaths);
            let pair = match self.layout(p + 1).bits(p + 1) {
                ..=64 => Self::pair::<u64>,
                65..=128 => Self::pair::<u128>,
                _ => Self::pair::<WideKey>,
            };
            let Some(pairing) = pair(self, p, simplices, cleared, ring, task)? else {
                return Ok(None);
            };
            pairings.push(pairing);
        }
        Ok(Some(pairings))
    }

    fn pair<K: Fields>(
        &self,
        p: usize,
        simplices: Vec<u32>,
        cleared: &[u32],
        ring: Ring,
        task: &'static str,
    ) -> Result<Option<FlagPairing>> {
        let layout = self.layout(p + 1);
        let width = layout.fields(p);
        let mut pivots = FxHashSet::<K>::default();
        pivots.try_reserve(cleared.len() / width)?;
        pivots.extend(cleared.chunks(width).map(|fields| layout.pack::<K>(fields)));
        let keys = simplices.chunks(width).map(|fields| layout.pack::<K>(fields));
        let columns = keys.filter(|key| !pivots.contains(key)).try_vec()?;
        drop((simplices, pivots));
        let incidences = || Ok(Box::new(FlagIncidences::new(self, layout)?) as _);
        let Some(pairing) = implicit::reduce(p, columns, ring, task, &incidences)? else {
            return Ok(None);
        };
        let unpack = |p: usize, keys: &mut dyn ExactSizeIterator<Item = &K>| -> Result<_> {
            let mut all = arrays::zeroed(keys.len() * layout.fields(p))?;
            let places = all.chunks_mut(layout.fields(p));
            places.zip(keys).for_each(|(fields, key)| layout.unpack(key, fields));
            Ok(all)
        };
        Ok(Some(FlagPairing {
            births: unpack(p, &mut pairing.pairs.iter().map(|pair| &pair.0))?,
            deaths: unpack(p + 1, &mut pairing.pairs.iter().map(|pair| &pair.1))?,
            essential: unpack(p, &mut pairing.essential.iter())?,
            leftover: pairing.leftover()?,
        }))
    }
}
