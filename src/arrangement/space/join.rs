//! Undoes the splitting of polygons: joins pieces across the edges that only the split made.
//!
//! Such an edge has just two faces, which are pieces of the same input faces and continue each
//! other, so no input face ends there and no other face touches it.

use crate::Result;
use crate::arrangement::terms::{Signed, simplify};
use crate::primitives::{DisjointSets, FlatLists, TryCollect, TryGrow, arrays};

/// Faces made of pieces.
pub(super) struct Joined {
    /// The first piece of each face, which has its orientation, its sources and its sides.
    pub pieces: Vec<u32>,
    /// The boundary of each face, in edges of the pieces.
    pub faces: FlatLists<Signed>,
    /// Which of those edges remain.
    pub kept: Vec<bool>,
}

/// Joins `pieces`, given the pieces at each edge and the input faces of each piece, and drops
/// those that have no source. With `keep_splits`, only the latter is done.
pub(super) fn join(
    pieces: &FlatLists<Signed>,
    stars: &FlatLists<Signed>,
    sources: &FlatLists<(u32, i32)>,
    keep_splits: bool,
) -> Result<Joined> {
    let continues = |star: &[Signed]| match *star {
        [(f, s), (g, t)] if sources[f].len() == sources[g].len() => {
            let mut pairs = sources[f].iter().zip(&sources[g]);
            pairs.all(|(a, b)| a.0 == b.0 && a.1 * i32::from(s) == -b.1 * i32::from(t))
        }
        _ => false,
    };
    let seams: Vec<u32> = (0..stars.len() as u32).filter(|&e| continues(&stars[e])).try_vec()?;
    let mut apart = arrays::filled(keep_splits, pieces.len())?;
    loop {
        let mut kept: Vec<bool> = stars.iter().map(|star| !star.is_empty()).try_vec()?;
        let mut sets = DisjointSets::new(pieces.len())?;
        for &edge in &seams {
            let [f, g] = [0, 1].map(|i| stars[edge][i].0 as usize);
            if !apart[f] {
                sets.join_mut(f, g);
                kept[edge as usize] = false;
            }
        }
        let (count, class) = sets.into_labels()?;
        let live = (0..).zip(class).filter(|&(piece, _)| !sources[piece].is_empty());
        let members = FlatLists::group(count, live.map(|(piece, class)| (class, piece)))?;
        let members: Vec<&[u32]> = members.iter().filter(|list| !list.is_empty()).try_vec()?;

        let mut faces = FlatLists::new();
        let mut terms = Vec::new();
        let mut faulty = Vec::new();
        let direction = |piece: u32| sources[piece][0].1.signum();
        for (face, list) in members.iter().enumerate() {
            for &piece in *list {
                let flip = direction(piece) * direction(list[0]);
                terms.extend(pieces[piece].iter().map(|&(e, sign)| (e, flip * i32::from(sign))));
            }
            simplify(&mut terms);
            if terms.is_empty() || terms.iter().any(|term| term.1.abs() > 1) {
                faulty.push(face);
            }
            faces.push(terms.drain(..).map(|(edge, sign)| (edge, sign as i8)))?;
        }
        faulty.try_extend(twins(&faces, &members, stars.len())?)?;
        faulty.retain(|&face| members[face].len() > 1);
        if faulty.is_empty() {
            return Ok(Joined {
                pieces: members.iter().map(|list| list[0]).try_vec()?,
                faces,
                kept,
            });
        }
        for &piece in faulty.iter().flat_map(|&face| members[face]) {
            apart[piece as usize] = true;
        }
    }
}

/// The faces that have the same edges as another, like the two sides of a lens between bent
/// polygons. As polygons they would be one and the same, so their pieces must stay apart.
fn twins(faces: &FlatLists<Signed>, members: &[&[u32]], edge_count: usize) -> Result<Vec<usize>> {
    let edges = |face: usize| faces[face as u32].iter().map(|term| term.0 as usize);
    let mut suspect = arrays::filled(false, edge_count)?;
    for face in (0..faces.len()).filter(|&face| members[face].len() > 1) {
        edges(face).take(1).for_each(|edge| suspect[edge] = true);
    }
    let mut suspects: Vec<usize> =
        (0..faces.len()).filter(|&face| edges(face).take(1).any(|edge| suspect[edge])).try_vec()?;
    suspects.sort_unstable_by(|&f, &g| edges(f).cmp(edges(g)));
    let groups = suspects.chunk_by(|&f, &g| edges(f).eq(edges(g)));
    groups.filter(|group| group.len() > 1).flatten().copied().try_vec()
}
