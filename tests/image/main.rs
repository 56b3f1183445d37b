//! Solids from images, and the files that hold them.

use topoblas_support as support;

mod broken;
mod compressed;
mod dicom;
mod files;
mod formats;
mod meaning;
mod picking;
mod pictures;
mod program;
mod selection;
mod smoothing;
mod solids;
mod vtk;

use topoblas::{Cells, Points};

/// The volume that outward squares enclose, or the area that counter-clockwise edges do.
fn enclosed((points, cells): &(Points, Cells)) -> f64 {
    let cone = |corners: [usize; 3]| {
        let [a, b, c] = corners.map(|v| &points[v]);
        (0..3)
            .map(|n| a[n] * (b[(n + 1) % 3] * c[(n + 2) % 3] - b[(n + 2) % 3] * c[(n + 1) % 3]))
            .sum::<f64>()
    };
    let share = |(_, corners): (_, Vec<usize>)| match corners[..] {
        [a, b] => (points[a][0] * points[b][1] - points[a][1] * points[b][0]) / 2.0,
        // The mean of the two ways to split a square is exact for the bilinear patch.
        [a, b, c, d] => {
            [[a, b, d], [a, d, c], [a, b, c], [b, d, c]].map(cone).iter().sum::<f64>() / 12.0
        }
        _ => panic!("{corners:?} is not a facet"),
    };
    cells.iter().map(share).sum()
}
