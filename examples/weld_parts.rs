//! Welds two tiles that nearly meet, and carries data on their faces and edges across.

use topoblas::Complex;

fn main() -> topoblas::Result<()> {
    let west = Complex::cuboidal_grid(&[2, 2])?;
    // The second tile is mirrored, and misses the first by a ten-millionth.
    let east = west.affine(&[-1.0, 0.0, 0.0, 1.0], &[4.000_000_1, 0.0])?;
    let (both, into_both) = Complex::disjoint_union(&[west.clone(), east.clone()])?;
    let weld = both.weld(1e-6)?;
    println!("cells {:?}, merged {:?}", weld.complex.counts(), weld.merged);
    assert_eq!(weld.complex.counts(), [15, 22, 8]);

    // Labels follow the map from old cells to new.
    let into_whole = [into_both[0].then(&weld.map)?, into_both[1].then(&weld.map)?];
    let mut owners = vec![""; weld.complex.count(2)];
    for (map, name) in into_whole.iter().zip(["west", "east"]) {
        (0..map.old_count(2))
            .filter_map(|face| map.get(2, face))
            .for_each(|(face, _)| owners[face] = name);
    }
    println!("owners {owners:?}");

    // A circulation round each tile is a chain, so it follows with signs, and cancels on the seam.
    let rim = |tile: &Complex, turn: f64| {
        tile.boundary_of(&tile.chain(2, (0..4).map(|face| (face, turn)))?)
    };
    let circulation =
        into_whole[0].apply(&rim(&west, 1.0)?)?.add(&into_whole[1].apply(&rim(&east, -1.0)?)?)?;
    println!("the circulation runs on {} edges", circulation.len());
    assert_eq!(circulation.cells(), weld.complex.facets()?.boundary);
    Ok(())
}
