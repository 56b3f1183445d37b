//! A simulated CT scan: a disc with three channels through it and a closed pore, blurred and noisy.

const SHAPE: [usize; 3] = [48, 48, 20];
const AIR: f64 = 50.0;
const SOLID: f64 = 200.0;

/// How far a point lies inside the part, in voxels. It is negative outside.
fn depth([x, y, z]: [f64; 3]) -> f64 {
    let from_axis = |[a, b]: [f64; 2]| ((x - a) * (x - a) + (y - b) * (y - b)).sqrt();
    let disc = (21.0 - from_axis([0.0; 2])).min(7.0 - z.abs());
    let pore = (x * x + y * y + z * z).sqrt() - 3.5;
    let channels = [[0.0, 12.0], [-10.4, -6.0], [10.4, -6.0]].map(|axis| from_axis(axis) - 4.5);
    channels.into_iter().fold(disc.min(pore), f64::min)
}

/// The scan as an NRRD file of bytes, with voxels of half a millimetre.
pub fn nrrd() -> Vec<u8> {
    let [width, height, slices] = SHAPE;
    let mut file = format!(
        "NRRD0004\ntype: uint8\ndimension: 3\nsizes: {width} {height} {slices}\n\
         spacings: 0.5 0.5 0.5\nencoding: raw\n\n"
    )
    .into_bytes();
    let mut rng = fastrand::Rng::with_seed(1);
    for voxel in 0..width * height * slices {
        let place = [voxel % width, voxel / width % height, voxel / width / height];
        let centred = [0, 1, 2].map(|axis| place[axis] as f64 - (SHAPE[axis] - 1) as f64 / 2.0);
        let filled = (0.5 + depth(centred) / 1.5).clamp(0.0, 1.0);
        // Each material has its own grain, which a voxel on the surface does not show.
        let noise = 45.0 * (rng.f64() - rng.f64()) * (2.0 * filled - 1.0).abs();
        file.push((AIR + (SOLID - AIR) * filled + noise).round() as u8);
    }
    file
}
