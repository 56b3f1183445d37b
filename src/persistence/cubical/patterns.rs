//! A discrete gradient on the faces that enter with one voxel.
//!
//! The 27 faces of a voxel, with itself, have the *codes* x + 3y + 9z, where 0, 1 and 2 stand for the
//! lower side, the middle and the upper side of an axis. Its *pattern* is the set of those that no
//! earlier neighbour has. Few patterns occur, and each is ordered once, such that nearly all its
//! faces follow or precede the face that they are paired with. Those pairs are apparent.

pub(super) const CODES: usize = 27;
/// The voxel itself.
pub(super) const WHOLE: usize = 13;
pub(super) const UNPAIRED: u8 = u8::MAX;
/// What a step along each axis adds to a code.
pub(super) const STEPS: [usize; 3] = [1, 3, 9];

/// −1, 0 or 1: where a face lies along an axis.
#[inline]
pub(super) fn side(code: usize, axis: usize) -> isize {
    (code / STEPS[axis] % 3) as isize - 1
}

/// The number of axes across which a face is flat.
pub(super) fn codimension(code: usize) -> usize {
    (0..3).filter(|&axis| side(code, axis) != 0).count()
}

/// The face that also extends along an axis.
pub(super) fn extended(code: usize, axis: usize) -> usize {
    code.wrapping_add_signed(-side(code, axis) * STEPS[axis] as isize)
}

/// The faces that touch none of these neighbours. Both sets are bits, by code.
#[inline]
pub(super) fn untouched(neighbours: u32) -> u32 {
    const MIDDLES: [u32; 3] = [0o222_222_222, 0o070_070_070, 0o000_777_000];
    let spread = |set: u32, (middle, step): (u32, usize)| {
        set | (set & middle) << step | (set & middle) >> step
    };
    !MIDDLES.into_iter().zip(STEPS).fold(neighbours, spread) & ((1 << CODES) - 1)
}

pub(super) struct Pattern {
    /// The place of each face in the order, and the face at each place.
    pub places: [u8; CODES],
    pub codes: [u8; CODES],
    /// The face that each is paired with.
    pub partners: [u8; CODES],
    /// The faces that are paired with none, as bits.
    pub critical: u32,
}

impl Pattern {
    /// Fills the order from its end. A face that lies in one other that is left goes with that; if
    /// there is none, the largest face that is left is critical.
    pub fn new(faces: u32) -> Self {
        let mut pattern = Self {
            places: [0; CODES],
            codes: [0; CODES],
            partners: [UNPAIRED; CODES],
            critical: 0,
        };
        let mut left = Vec::from_iter((0..CODES).filter(|code| faces >> code & 1 == 1));
        left.sort_by_key(|&code| codimension(code));
        while let Some(&largest) = left.first() {
            let pair = left.iter().find_map(|&code| {
                let cofacets = (0..3).map(|axis| extended(code, axis));
                let mut cofacets = cofacets.filter(|other| *other != code && left.contains(other));
                cofacets.next().filter(|_| cofacets.next().is_none()).map(|cofacet| [cofacet, code])
            });
            match pair {
                Some([cofacet, code]) => {
                    pattern.partners[cofacet] = code as u8;
                    pattern.partners[code] = cofacet as u8;
                }
                None => pattern.critical |= 1 << largest,
            }
            for &code in pair.as_ref().map_or(&[largest][..], |pair| &pair[..]) {
                left.retain(|&other| other != code);
                pattern.places[code] = left.len() as u8;
                pattern.codes[left.len()] = code as u8;
            }
        }
        pattern
    }
}
