//! The left sides of formulas: C⟨M, replace⟩ ⊙= …, into all of C or some of its rows and columns.

use std::any::Any;

use topoblas::grb::{self, Array, Update, View};

use super::expressions::{Call, Formula, Rank, Ranked};
use super::grid::{Choice, Grid, Shape};
use super::operators::Binary;
use super::pool::{Pool, Use};
use super::subject::{Borrowed, Kind, Operand};
use super::value::{Allowed, Number, Type, Value, with_type};

#[derive(Clone, Copy, Debug)]
struct MaskUse {
    used: Use,
    structural: bool,
    complemented: bool,
}

#[derive(Clone, Debug)]
struct Write {
    output: usize,
    mask: Option<MaskUse>,
    accumulator: Option<Binary>,
    replace: bool,
}

type Finish<'f, C, const RANK: usize> =
    dyn for<'a> Fn(Update<'a, C, RANK>, &dyn Fn(usize) -> Operand<'a>) -> grb::Result<()> + 'f;

impl Write {
    /// The mask has this shape.
    fn random(pool: &mut Pool, output: usize, shape: &Shape, rank: usize) -> Self {
        let masked = pool.rng.bool() && !pool.simplifies();
        let used = masked.then(|| pool.operand(shape, rank));
        let rng = &mut pool.rng;
        let mask = used.map(|used| MaskUse {
            used,
            structural: rng.bool(),
            complemented: rng.u8(..3) == 0,
        });
        let accumulator = rng.bool().then(|| Binary::common(rng));
        Self { output, mask, accumulator, replace: rng.u8(..3) == 0 }
    }

    fn members(&self, operands: &[Use]) -> Vec<usize> {
        let mask = self.mask.map(|mask| mask.used.member);
        [self.output]
            .into_iter()
            .chain(mask)
            .chain(operands.iter().map(|used| used.member))
            .collect()
    }

    /// old ⊙ new.
    fn accumulated(&self, t: Type, old: Option<Allowed>, new: Option<Allowed>) -> Option<Allowed> {
        match (self.accumulator, old, new) {
            (Some(op), Some(old), Some(new)) => Some(op.combine(t, &old, &new)),
            // Working in place, the library may add a sum of no terms, which turns −0.0 into 0.0.
            (Some(Binary::PLUS), Some(old), None) if old == Value::Real(-0.0).into() => {
                Some(Allowed::OneOf(vec![Value::Real(-0.0), Value::Real(0.0)]))
            }
            (Some(_), old, None) => old,
            (_, _, new) => new,
        }
    }

    /// `new` where the mask admits it, and elsewhere `old` or nothing.
    fn masked(&self, pool: &Pool, old: &Grid, new: &Grid) -> Grid {
        let Some(mask) = self.mask else { return new.clone() };
        let entries = pool.model(mask.used);
        Grid::new(&old.shape, |i, j| {
            let set =
                entries.at(i, j).is_some_and(|x| mask.structural || x.exact().unwrap().is_true());
            if set != mask.complemented {
                new.at(i, j)
            } else {
                old.at(i, j).filter(|_| !self.replace)
            }
        })
    }

    /// Lends `finish` the update, and a way to any member that also reaches the output itself.
    fn run<C: Number, const RANK: usize>(&self, pool: &mut Pool, finish: &Finish<'_, C, RANK>)
    where
        Rank: Ranked<RANK>,
    {
        let mut taken = pool.take(self.output);
        let output: &mut Array<C, RANK> = (&mut *taken as &mut dyn Any).downcast_mut().unwrap();
        let mut itself = None;
        let mut update = output.update();
        let members = &pool.members;
        let mask = |operand| {
            let mask = self.mask.unwrap();
            let borrowed = Rank::borrow(operand, mask.used);
            let places = if mask.structural { borrowed.structure } else { borrowed.valued };
            if mask.complemented { !places } else { places }
        };
        if let Some(MaskUse { used, .. }) = self.mask {
            update = update.mask_with(|c| {
                let c = *itself.insert(Rank::operand(Borrowed::of(c)));
                mask(if used.member == self.output {
                    c
                } else {
                    members[used.member].subject.operand()
                })
            });
        }
        if let Some(op) = self.accumulator {
            update = update.accumulate(op.wrapper());
        }
        if self.replace {
            update = update.replace();
        }
        let operand = |member: usize| match itself {
            Some(c) if member == self.output => c,
            _ => members[member].subject.operand(),
        };
        let outcome = finish(update, &operand);
        pool.expect(outcome);
        pool.members[self.output].subject = taken;
    }
}

fn output(pool: &mut Pool, rank: usize) -> (usize, Shape) {
    let shape = pool.shape(rank);
    (pool.member(if rank == 1 { Kind::Vector } else { Kind::Matrix }, &shape), shape)
}

/// C⟨M⟩ ⊙= expression.
pub fn expression<const RANK: usize>(pool: &mut Pool)
where
    Rank: Ranked<RANK>,
{
    let (output, shape) = output(pool, RANK);
    let formula = Formula::random(pool, &shape, RANK);
    let mut write = Write::random(pool, output, &shape, RANK);
    // The library works in place when it accumulates with the operator that it computes with.
    if write.accumulator.is_some() && (pool.rng.bool() || pool.simplifies()) {
        match formula.call {
            Call::Product(fold, ..) | Call::ReduceRows(fold) => {
                write.accumulator = Some(fold.operator())
            }
            Call::Add(op) | Call::Multiply(op) => write.accumulator = Some(op),
            _ => {}
        }
    }
    pool.begin(&(&write, &formula), &write.members(&formula.operands));

    let (t, old) = (pool.members[output].element, pool.members[output].model.clone());
    let value = formula.value(pool, &shape, t);
    let new = Grid::new(&shape, |i, j| write.accumulated(t, old.at(i, j), value.at(i, j)));
    let expected = write.masked(pool, &old, &new);
    with_type!(t, C => write.run::<C, RANK>(pool, &|update, operand| set(update, operand, &write, &formula)));
    pool.written(output, expected);
}

fn set<'b: 'c, 'c, C: Number, const RANK: usize>(
    update: Update<'b, C, RANK>,
    operand: &dyn Fn(usize) -> Operand<'b>,
    write: &Write,
    formula: &'c Formula,
) -> grb::Result<()>
where
    Rank: Ranked<RANK>,
{
    let update: Update<'c, C, RANK> = update;
    update.set_with(|c| {
        let of = |used: &Use| match used.member == write.output {
            true => Rank::operand(Borrowed::of(c)),
            false => operand(used.member),
        };
        formula.expression(&Vec::from_iter(formula.operands.iter().map(of)))
    })
}

#[derive(Clone, Copy, Debug)]
enum Source {
    Operand(Use),
    Scalar(Option<Value>),
}

#[derive(Debug)]
pub struct Assignment {
    choices: [Choice; 2],
    source: Source,
    /// Whether the mask covers only the part that is written.
    sub: bool,
}

/// An operand, or else a scalar.
type Given<'a, C, const RANK: usize> = Result<View<'a, C, RANK>, Option<C>>;

/// The calls that take one list of indices for a vector, and two for a matrix.
pub trait Assign<const RANK: usize> {
    fn assign<C: Number>(
        c: Update<'_, C, RANK>,
        at: &Assignment,
        given: Given<'_, C, RANK>,
    ) -> grb::Result<()>;
}

impl Assign<1> for Rank {
    fn assign<C: Number>(
        c: Update<'_, C, 1>,
        at: &Assignment,
        given: Given<'_, C, 1>,
    ) -> grb::Result<()> {
        let i = at.choices[0].indices();
        match (given, at.sub) {
            (Ok(u), false) => c.assign(i, u),
            (Ok(u), true) => c.subassign(i, u),
            (Err(x), false) => c.fill_scalar(i, x),
            (Err(x), true) => c.subfill(i, x),
        }
    }
}

impl Assign<2> for Rank {
    fn assign<C: Number>(
        c: Update<'_, C, 2>,
        at: &Assignment,
        given: Given<'_, C, 2>,
    ) -> grb::Result<()> {
        let [i, j] = at.choices.each_ref().map(Choice::indices);
        match (given, at.sub) {
            (Ok(a), false) => c.assign(i, j, a),
            (Ok(a), true) => c.subassign(i, j, a),
            (Err(x), false) => c.fill_scalar(i, j, x),
            (Err(x), true) => c.subfill(i, j, x),
        }
    }
}

/// C⟨M⟩(I, J) ⊙= A, or C(I, J)⟨M⟩ ⊙= A, or either with a scalar.
pub fn assignment<const RANK: usize>(pool: &mut Pool)
where
    Rank: Ranked<RANK> + Assign<RANK>,
{
    let (output, shape) = output(pool, RANK);
    let t = pool.members[output].element;
    let part = if pool.rng.u8(..3) == 0 { shape.clone() } else { pool.shape(RANK) };
    let Some(rows) = Choice::random(&mut pool.rng, &shape[0], &part[0]) else { return };
    let Some(columns) = Choice::random(&mut pool.rng, &shape[1], &part[1]) else { return };
    let sub = pool.rng.bool();
    let mut write = Write::random(pool, output, if sub { &part } else { &shape }, RANK);
    let source = match pool.rng.u8(..8) {
        0 => Source::Scalar(None),
        1..=3 => Source::Scalar(Some(t.random(&mut pool.rng))),
        _ => Source::Operand(pool.operand(&part, RANK)),
    };
    let mut operands = Vec::new();
    match source {
        // The model has no room for a value in all of a huge side.
        Source::Scalar(Some(_)) if part.iter().any(|side| side.is_huge()) => {
            let Some(mask) = &mut write.mask else { return };
            mask.complemented = false;
        }
        // Only a mask's closure reaches the output here.
        Source::Operand(used) if used.member == output && write.mask.is_none() => return,
        Source::Operand(used) => operands.push(used),
        Source::Scalar(_) => {}
    }
    let assignment = Assignment { choices: [rows, columns], source, sub };
    pool.begin(&(&write, &assignment), &write.members(&operands));

    let expected = assigned(pool, &write, &assignment, &part);
    with_type!(t, C => write.run::<C, RANK>(pool, &|update, operand| {
        let source = match source {
            Source::Operand(used) => Ok(Rank::view(operand(used.member), used)),
            Source::Scalar(x) => Err(x.map(C::from_value)),
        };
        Rank::assign(update, &assignment, source)
    }));
    pool.written(output, expected);
}

fn assigned(pool: &Pool, write: &Write, assignment: &Assignment, part: &Shape) -> Grid {
    let (t, old) = (pool.members[write.output].element, &pool.members[write.output].model);
    let [rows, columns] = &assignment.choices;
    let source = match assignment.source {
        Source::Operand(used) => pool.model(used).cast(t),
        Source::Scalar(x) => Grid::new(part, |_, _| x.map(Into::into)),
    };
    let old_part = Grid::new(part, |i, j| old.at(rows.places[i], columns.places[j]));
    let new_part = Grid::new(part, |i, j| write.accumulated(t, old_part.at(i, j), source.at(i, j)));
    let new_part = if assignment.sub { write.masked(pool, &old_part, &new_part) } else { new_part };
    // Of a repeated index, the last counts.
    let mut new = old.clone();
    for (i, &row) in rows.places.iter().enumerate() {
        for (j, &column) in columns.places.iter().enumerate() {
            new.put(row, column, new_part.at(i, j));
        }
    }
    if assignment.sub { new } else { write.masked(pool, old, &new) }
}
