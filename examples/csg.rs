//! Several formulas on one arrangement: a block, a rod through it, and a slab across both.
//!
//! Run with `cargo run --example csg`.

use topoblas::arrangement::{Csg, Formula};
use topoblas::{Cells, Complex, Points, Result, Shape};

/// The box between two opposite corners, as one 3-cell.
fn cuboid(corners: [[f64; 3]; 2]) -> Result<Complex> {
    let corner = |bits: usize| [0, 1, 2].map(|axis| corners[bits >> axis & 1][axis]);
    let numbers = [0, 1, 2, 3, 4, 5, 6, 7];
    let points = Points::from_rows(&numbers.map(corner))?;
    Complex::from_cells(points, &Cells::uniform(Shape::Cuboid(3), &numbers)?)
}

fn main() -> Result<()> {
    let block = cuboid([[0., 0., 0.], [3., 3., 3.]])?;
    let rod = cuboid([[1., 1., -1.], [2., 2., 4.]])?;
    let slab = cuboid([[-1., -1., 2.], [4., 4., 3.]])?;

    // All the geometry is done here, once.
    let csg = Csg::new(&[&block, &rod, &slab])?;
    println!("vertices, edges, faces, atoms: {:?}", csg.arrangement().complex().counts());

    // Each formula is then a few bit operations, written in Rust or parsed from text.
    let [a, b, c] = csg.solids() else { unreachable!("there is a region for each solid") };
    let regions = [
        ("a + b + c", a + b + c),
        ("a - b", a - b),
        ("a * b * c", a * b * c),
        ("(a ^ c) * !b", csg.evaluate(&Formula::parse("(a ^ c) * !b", 3)?)?),
    ];
    for (formula, region) in regions {
        let (atoms, volume) = (region.iter().count(), csg.volume(&region)?);
        let faces = csg.surface(&region)?.count(2);
        println!("{formula:<12}  atoms {atoms:>2}  volume {volume:>2}  faces {faces:>2}");
    }
    Ok(())
}
