//! The arrays under test, with their element type hidden.

use std::any::Any;

use fastrand::Rng;
use topoblas::grb::{
    self, Array, BinaryOp, Frozen, Mask, Matrix, Orientation, Storage, Vector, View,
};

use super::grid::{Entries, Grid};
use super::value::{Number, Value};

/// An array as an operand or a mask of one rank. The view is yet to be cast.
#[derive(Clone, Copy)]
pub struct Borrowed<'a, const RANK: usize> {
    pub view: View<'a, bool, RANK>,
    pub structure: Mask<'a, RANK>,
    pub valued: Mask<'a, RANK>,
}

impl<'a, const RANK: usize> Borrowed<'a, RANK> {
    pub fn of<T: Number>(array: &'a Array<T, RANK>) -> Self {
        Self { view: array.cast(), structure: array.structure(), valued: array.valued() }
    }
}

#[derive(Clone, Copy)]
pub enum Operand<'a> {
    Vector(Borrowed<'a, 1>),
    Matrix(Borrowed<'a, 2>),
}

impl<'a> Operand<'a> {
    pub fn matrix(self) -> Borrowed<'a, 2> {
        match self {
            Self::Matrix(matrix) => matrix,
            Self::Vector(v) => Borrowed {
                view: v.view.as_column(),
                structure: v.structure.as_column(),
                valued: v.valued.as_column(),
            },
        }
    }

    pub fn vector(self) -> Borrowed<'a, 1> {
        match self {
            Self::Vector(vector) => vector,
            Self::Matrix(_) => panic!("a vector was asked for"),
        }
    }
}

pub trait Subject: Any {
    fn operand(&self) -> Operand<'_>;
    fn entries(&self) -> grb::Result<Entries>;
    /// Sets or removes one entry, which leaves deferred work.
    fn put(&mut self, i: usize, j: usize, value: Option<Value>) -> grb::Result<()>;
    fn describe(&self) -> String;
}

fn describe<T: Number, const RANK: usize>(array: &Array<T, RANK>) -> String {
    let uniform = if array.is_uniform() == Ok(true) { " uniform" } else { "" };
    format!("{:?} {:?}{uniform}", T::TYPE, array.storage())
}

impl<T: Number> Subject for Vector<T> {
    fn operand(&self) -> Operand<'_> {
        Operand::Vector(Borrowed::of(self))
    }

    fn entries(&self) -> grb::Result<Entries> {
        Ok(self.iter()?.map(|(i, x)| (i, 0, x.to_value())).collect())
    }

    fn put(&mut self, i: usize, _: usize, value: Option<Value>) -> grb::Result<()> {
        match value {
            Some(value) => self.set(i, T::from_value(value)),
            None => self.remove(i),
        }
    }

    fn describe(&self) -> String {
        format!("vector {}", describe(self))
    }
}

impl<T: Number> Subject for Matrix<T> {
    fn operand(&self) -> Operand<'_> {
        Operand::Matrix(Borrowed::of(self))
    }

    fn entries(&self) -> grb::Result<Entries> {
        Ok(self.iter()?.map(|(i, j, x)| (i, j, x.to_value())).collect())
    }

    fn put(&mut self, i: usize, j: usize, value: Option<Value>) -> grb::Result<()> {
        match value {
            Some(value) => self.set(i, j, T::from_value(value)),
            None => self.remove(i, j),
        }
    }

    fn describe(&self) -> String {
        format!("matrix {} {:?}", describe(self), self.orientation())
    }
}

impl<T: Number> Subject for Frozen<T> {
    fn operand(&self) -> Operand<'_> {
        let (structure, valued) = (self.structure(), self.valued());
        Operand::Matrix(Borrowed { view: self.cast(), structure, valued })
    }

    fn entries(&self) -> grb::Result<Entries> {
        Ok(self.iter().map(|(i, j, x)| (i, j, x.to_value())).collect())
    }

    fn put(&mut self, _: usize, _: usize, _: Option<Value>) -> grb::Result<()> {
        panic!("a frozen matrix does not change")
    }

    fn describe(&self) -> String {
        format!("frozen {:?} with {} values", T::TYPE, self.values().len())
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Vector,
    Matrix,
    Frozen,
}

/// An array with the entries of `model`, built and held in a random way.
pub fn create<T: Number>(rng: &mut Rng, kind: Kind, model: &Grid) -> grb::Result<Box<dyn Subject>> {
    let entries = model.entries().unwrap();
    let shape = (model.shape[0].len, model.shape[1].len);
    let rows = Vec::from_iter(entries.iter().map(|entry| entry.0));
    let columns = Vec::from_iter(entries.iter().map(|entry| entry.1));
    let values = Vec::from_iter(entries.iter().map(|entry| T::from_value(entry.2)));
    let constant = entries.first().filter(|first| {
        entries.len() == shape.0.saturating_mul(shape.1) && entries.iter().all(|e| e.2 == first.2)
    });

    let small = [Storage::Hypersparse, Storage::Sparse, Storage::Bitmap, Storage::Full];
    let ways = if model.shape.iter().any(|side| side.is_huge()) { &small[..1] } else { &small };
    let storage = Vec::from_iter(rng.bool().then(|| *rng.choice(ways).unwrap()));
    if kind == Kind::Vector {
        let mut v = match constant {
            Some(_) => Vector::filled(shape.0, values[0])?,
            None => Vector::from_tuples(shape.0, &rows, &values, BinaryOp::SECOND)?,
        };
        v.set_storage(&storage)?;
        return Ok(Box::new(v));
    }
    let mut a = match constant {
        Some(_) => Matrix::filled(shape, values[0])?,
        None => Matrix::from_tuples(shape, &rows, &columns, &values, BinaryOp::SECOND)?,
    };
    if rng.u8(..4) == 0 {
        a.set_orientation(Orientation::ByColumn)?;
    }
    a.set_storage(&storage)?;
    Ok(if kind == Kind::Frozen { Box::new(a.freeze()?) } else { Box::new(a) })
}
