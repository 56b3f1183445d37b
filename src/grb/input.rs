//! Operands and masks without their types, as the foreign calls take them.

use super::element::Type;
use super::handle::Handle;

/// An operand of any type and rank.
#[derive(Clone, Copy)]
pub(super) struct Input<'a> {
    pub handle: &'a Handle,
    pub transposed: bool,
    /// The type as which the entries are read.
    pub element: Type,
}

impl<'a> Input<'a> {
    pub fn new(handle: &'a Handle) -> Self {
        Self { handle, transposed: false, element: handle.element }
    }

    pub fn shape(&self) -> [usize; 2] {
        let [rows, columns] = self.handle.shape();
        if self.transposed { [columns, rows] } else { [rows, columns] }
    }

    pub fn t(self) -> Self {
        Self { transposed: !self.transposed, ..self }
    }

    pub fn is_cast(&self) -> bool {
        self.element != self.handle.element
    }
}

/// A mask of either rank.
#[derive(Clone, Copy)]
pub(super) struct AnyMask<'a> {
    pub handle: &'a Handle,
    pub structural: bool,
    pub complemented: bool,
    pub transposed: bool,
}

impl<'a> AnyMask<'a> {
    pub fn input(&self) -> Input<'a> {
        Input { transposed: self.transposed, ..Input::new(self.handle) }
    }
}
