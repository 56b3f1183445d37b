//! Keys under which points that lie together mostly follow each other.

/// A Z-order curve through a cube, on the first three axes.
pub(super) struct ZOrderCurve {
    pub low: [f64; 3],
    pub width: f64,
}

impl ZOrderCurve {
    pub fn key(&self, point: &[f64]) -> u64 {
        const STEPS: f64 = ((1 << 21) - 1) as f64;
        // Moves bit k of 21 to bit 3k.
        let spread = |bits: u64| {
            let masks = [
                0x1f_0000_0000_ffff,
                0x1f_0000_ff00_00ff,
                0x100f_00f0_0f00_f00f,
                0x10c3_0c30_c30c_30c3,
                0x1249_2492_4924_9249,
            ];
            masks
                .into_iter()
                .zip([32, 16, 8, 4, 2])
                .fold(bits, |bits, (mask, shift)| (bits | bits << shift) & mask)
        };
        point
            .iter()
            .zip(self.low)
            .fold(0, |key, (x, low)| key << 1 | spread(((x - low) / self.width * STEPS) as u64))
    }
}
