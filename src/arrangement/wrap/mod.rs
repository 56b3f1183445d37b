//! Topological gift wrapping: the 3-cells of a 2-skeleton, from ∂2 and the order of the faces
//! round each edge.
//!
//! The sides of the faces fall into shells. Each component has one outer shell, and each of its
//! other shells is the outside of a cell. An outer shell is a cavity in the cell that it lies in.

mod nesting;
mod shells;
mod skeleton;

pub(super) use skeleton::Skeleton;

use super::partition::{EXTERIOR, Sides};
use super::terms::Signed;
use crate::Result;
use crate::primitives::{FlatLists, TryCollect, arrays};
use shells::ShellFinder;

impl Skeleton {
    /// The cells behind and in front of each face.
    pub fn wrap(&self, stars: &FlatLists<Signed>) -> Result<Sides> {
        let finder = ShellFinder::new(self, stars)?;
        let shells = finder.shells()?;
        let outsides =
            shells.component.iter().map(|&component| shells.outsides[component as usize]);
        let mut cell = arrays::filled(EXTERIOR, shells.component.len())?;
        let mut cells = 0;
        for (shell, outside) in outsides.enumerate() {
            if outside.is_some_and(|outside| outside.shell as usize != shell) {
                cell[shell] = cells as u32;
                cells += 1;
            }
        }
        for pair in shells.outsides.iter().zip(nesting::containers(&finder, &shells)?) {
            if let (Some(outside), Some(container)) = pair {
                cell[outside.shell as usize] = cell[container as usize];
            }
        }
        let sides = shells.of_side.chunks(2).map(|pair| [0, 1].map(|i| cell[pair[i] as usize]));
        Ok(Sides { cells, of: sides.try_vec()? })
    }
}
