//! Merges the local complexes by congruence, and sets the triangles that nothing cuts beside them.

use super::cut::Fragments;
use super::pieces::Pieces;
use crate::arrangement::exact::{Point, distinct};
use crate::arrangement::input::ends;
use crate::arrangement::matrices::{cell_matrix, edge_matrix};
use crate::arrangement::terms::simplify;
use crate::arrangement::triangles::Triangle;
use crate::arrangement::wrap::Skeleton;
use crate::backend::Rows;
use crate::complex::Guarantees;
use crate::complex::check_count;
use crate::congruence::Weld;
use crate::congruence::quotient::quotient;
use crate::primitives::{FlatLists, TryCollect, arrays};
use crate::{Backend, CellMap, Complex, Result, Sparse};

/// The triangles of all polygons, and what cutting them gave.
pub(super) struct CutTriangles {
    /// The number of points of the input, which come first among those of the fragments.
    pub corners: usize,
    pub triangles: Vec<Triangle>,
    /// The polygons that cover each triangle, with signs.
    pub sources: FlatLists<(u32, i32)>,
    pub fragments: Fragments,
}

impl CutTriangles {
    pub fn merge<B: Backend>(self) -> Result<Pieces> {
        let Fragments { points, edges, faces, whole, .. } = &self.fragments;
        check_count(0, points.len())?;
        check_count(1, 2 * edges.len() + 3 * whole.len())?;
        let coboundaries = [edge_matrix(points.len(), edges)?, cell_matrix(edges.len(), faces)?];
        let coboundaries = coboundaries.into_iter().map(Sparse::from_csr).collect::<Result<_>>()?;
        let apart = Complex::<B>::assemble(points.len().into(), coboundaries, Guarantees::NONE)?;

        // Vertices are congruent when they are exactly equal.
        let (points, classes) = distinct(points)?;
        let Weld { complex, map, .. } =
            quotient(&apart, arrays::copied(&classes)?, points.len().into())?;
        let rows = [complex.level(1).rows()?, complex.level(2).rows()?];
        self.pieces(points, &classes, rows, &map)
    }

    /// The faces of the quotient, whose δ0 and δ1 are `rows`, and then the whole triangles.
    fn pieces(
        self,
        points: Vec<Point>,
        classes: &[u32],
        rows: [Rows<i8>; 2],
        map: &CellMap,
    ) -> Result<Pieces> {
        let corners = |t: u32| self.triangles[t as usize].corners.map(|v| classes[v as usize]);
        let whole = &self.fragments.whole;
        let mut listed = arrays::with_capacity(rows[0].len() + 3 * whole.len())?;
        listed.extend((0..rows[0].len()).filter_map(|edge| ends(&rows[0], edge)));
        for [a, b, c] in whole.iter().map(|&triangle| corners(triangle)) {
            listed.extend([[a, b], [a, c], [b, c]]);
        }
        let (edges, numbers) = number_edges(points.len(), listed)?;

        let image = |p: usize, cell: u32| {
            let (new, sign) = map.get(p, cell as usize).expect("no fragment is degenerate");
            (new as u32, sign)
        };
        let copies = (0..).zip(&self.fragments.triangles).map(|(face, &triangle)| {
            let (new, sign) = image(2, face);
            (new, (triangle, sign))
        });
        let copies = FlatLists::group(rows[1].len(), copies)?;
        let slits = self.fragments.slits.iter().map(|&[f, e]| (image(2, f).0, image(1, e).0));
        let mut slits: Vec<(u32, u32)> = slits.try_vec()?;
        slits.sort_unstable();
        slits.dedup();
        let slits = FlatLists::group(rows[1].len(), slits.iter().copied())?;

        let mut faces = FlatLists::new();
        let mut sources = FlatLists::new();
        let mut terms = Vec::new();
        let mut planes = arrays::with_capacity(copies.len() + whole.len())?;
        for (face, copies) in (0..).zip(copies.iter()) {
            for &(triangle, sign) in copies {
                let covering = self.sources[triangle].iter();
                terms.extend(covering.map(|&(polygon, times)| (polygon, times * i32::from(sign))));
            }
            simplify(&mut terms);
            // A piece whose sources cancel lies outside its polygon, and is left without edges.
            let slits = slits[face].iter().flat_map(|&edge| [1, -1].map(|s| (edge as usize, s)));
            let uses = rows[1].entries(face as usize).chain(slits).filter(|_| !terms.is_empty());
            faces.push(uses.map(|(edge, sign)| (numbers[edge], sign)))?;
            sources.push(terms.drain(..))?;
            let [a, b, c] = corners(copies[0].0);
            planes.push(if copies[0].1 > 0 { [a, b, c] } else { [a, c, b] });
        }
        for (&triangle, edges) in whole.iter().zip(numbers[rows[0].len()..].chunks(3)) {
            faces.push([(edges[0], 1), (edges[1], -1), (edges[2], 1)])?;
            sources.push(self.sources[triangle].iter().copied())?;
            planes.push(corners(triangle));
        }
        let mut is_corner = arrays::filled(false, points.len())?;
        classes[..self.corners].iter().for_each(|&vertex| is_corner[vertex as usize] = true);
        let skeleton = Skeleton { points, edges, faces, planes: Some(planes) };
        Ok(Pieces { skeleton, sources, is_corner })
    }
}

/// The distinct ones of some ascending edges, sorted, and the number of each among them.
fn number_edges(vertices: usize, listed: Vec<[u32; 2]>) -> Result<(Vec<[u32; 2]>, Vec<u32>)> {
    let keys = listed.iter().zip(0..).map(|(&[low, high], i)| (low, u64::from(high) << 32 | i));
    let mut stars = FlatLists::group(vertices, keys)?;
    let mut edges = arrays::with_capacity(listed.len())?;
    let mut numbers = arrays::zeroed(listed.len())?;
    for low in 0..vertices {
        let star = stars.list_mut(low);
        star.sort_unstable();
        for &mut key in star {
            let edge = [low as u32, (key >> 32) as u32];
            if edges.last() != Some(&edge) {
                edges.push(edge);
            }
            numbers[key as u32 as usize] = edges.len() as u32 - 1;
        }
    }
    Ok((edges, numbers))
}
