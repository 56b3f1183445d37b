//! Simplices as numbers that ascend with the filtration.
//!
//! A key is a row of fields: the last edge of the simplex, and then its other vertices from the
//! greatest down. In a directed complex each of those is followed by its position among the vertices
//! before it in this row. A key takes as many bits as it needs, so none overflows.

use smallvec::SmallVec;

use crate::homology::implicit::CellKey;

/// A row of fields, which compare from the first to the last.
pub(crate) trait Fields: CellKey + Default {
    fn push(&mut self, bits: u32, field: u32);
    fn pop(&mut self, bits: u32) -> u32;
}

macro_rules! packed_fields {
    ($($word:ty),*) => {$(
        impl Fields for $word {
            #[inline(always)]
            fn push(&mut self, bits: u32, field: u32) {
                *self = *self << bits | <$word>::from(field);
            }

            #[inline(always)]
            fn pop(&mut self, bits: u32) -> u32 {
                let field = *self as u64 & ((1 << bits) - 1);
                *self >>= bits;
                field as u32
            }
        }
    )*};
}

packed_fields!(u64, u128);

/// A word for each field.
pub(crate) type WideKey = SmallVec<[u32; 8]>;

impl Fields for WideKey {
    #[inline]
    fn push(&mut self, _: u32, field: u32) {
        SmallVec::push(self, field);
    }

    #[inline]
    fn pop(&mut self, _: u32) -> u32 {
        SmallVec::pop(self).unwrap_or(0)
    }
}

/// The widths of the fields.
#[derive(Clone, Copy)]
pub(super) struct KeyLayout {
    pub edge: u32,
    pub vertex: u32,
    /// Zero if there are no directions, and then there is no such field.
    pub position: u32,
}

impl KeyLayout {
    /// For the simplices up to dimension p.
    pub fn new(vertices: usize, edges: usize, directed: bool, p: usize) -> Self {
        let bits = |count: usize| count.next_power_of_two().ilog2();
        let position = if directed { bits(p + 1).clamp(1, 32) } else { 0 };
        Self { edge: bits(edges), vertex: bits(vertices), position }
    }

    /// The bits of a p-simplex.
    pub fn bits(self, p: usize) -> usize {
        self.edge as usize + (p - 1) * (self.vertex + self.position) as usize
    }

    /// The fields of a p-simplex.
    pub fn fields(self, p: usize) -> usize {
        1 + (p - 1) * if self.position == 0 { 1 } else { 2 }
    }

    #[inline]
    fn width(self, field: usize) -> u32 {
        match field {
            0 => self.edge,
            _ if self.position > 0 && field.is_multiple_of(2) => self.position,
            _ => self.vertex,
        }
    }

    #[inline]
    pub fn pack<K: Fields>(self, fields: &[u32]) -> K {
        let mut key = K::default();
        fields.iter().enumerate().for_each(|(k, &field)| key.push(self.width(k), field));
        key
    }

    /// Fills `fields`, which has the right length.
    #[inline]
    pub fn unpack<K: Fields>(self, key: &K, fields: &mut [u32]) {
        let mut key = key.clone();
        for (k, field) in fields.iter_mut().enumerate().rev() {
            *field = key.pop(self.width(k));
        }
    }
}
