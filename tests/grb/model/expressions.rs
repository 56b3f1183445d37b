//! The right sides of formulas: choosing one, its value in the model, and the wrapper's expression.

use topoblas::grb::{self, BinaryOp, Expression, IndexOp, Method, Semiring, View};

use super::grid::{Choice, Grid, Shape, Side};
use super::operators::{Binary, Comparison, Fold, Test, Unary};
use super::pool::{Pool, Use};
use super::subject::{Borrowed, Operand};
use super::value::{Allowed, Number, Type, Value, with_type};

#[derive(Clone, Copy, Debug)]
pub enum Multiply {
    Values(Binary),
    Compare(Comparison),
    /// One of the eight positional operators, giving `i64` or else `i32`.
    Position(usize, bool),
}

#[derive(Clone, Debug)]
pub enum Call {
    Copy,
    Apply(Unary),
    ApplyLeft(Binary, Value),
    ApplyRight(Binary, Value),
    /// The row, the column or the diagonal.
    Index(usize),
    Test(Test),
    Map,
    Select(Test),
    Filter(Test),
    Add(Binary),
    Multiply(Binary),
    Compare(Comparison),
    Union(Binary, Value, Value),
    Extract([Choice; 2]),
    /// Of two matrices, or for a vector A·u, or uᵀ·A if the flag is set.
    Product(Fold, Multiply, bool),
    Transpose,
    Kronecker(Binary),
    ReduceRows(Fold),
    Column(usize),
}

#[derive(Clone, Debug)]
pub struct Formula {
    pub call: Call,
    /// The type as which the operands are read.
    pub element: Type,
    pub operands: Vec<Use>,
    /// A cast on the way to the type of the output.
    via: Option<Type>,
    method: Option<Method>,
    sorted: bool,
}

fn product(pool: &mut Pool, shape: &Shape, rank: usize) -> (Call, Vec<Use>) {
    let rng = &mut pool.rng;
    let mut multiply = match rng.u8(..8) {
        0 => Multiply::Compare(Comparison::random(rng)),
        1 => Multiply::Position(rng.usize(..8), rng.bool()),
        _ => Multiply::Values(Binary::common(rng)),
    };
    let mut fold = if rng.u8(..3) == 0 { Fold::PLUS } else { Fold::random(rng) };
    let from_left = rank == 1 && rng.bool();
    if pool.simplifies() {
        (fold, multiply) = (Fold::PLUS, Multiply::Values(Binary::TIMES));
    }
    let inner = pool.side();
    let [rows, columns] = shape.clone();
    if let Multiply::Position(_, wide) = &mut multiply {
        *wide |= rows.is_huge() || columns.is_huge() || inner.is_huge();
    }
    let operands = if from_left {
        vec![pool.operand(&[inner.clone(), columns], 1), pool.operand(&[inner, rows], 2)]
    } else {
        vec![pool.operand(&[rows, inner.clone()], 2), pool.operand(&[inner, columns], rank)]
    };
    (Call::Product(fold, multiply, from_left), operands)
}

/// Two sides whose product is this one.
fn factors(pool: &mut Pool, side: &Side) -> [Side; 2] {
    let divisors =
        Vec::from_iter((1..=side.used.len().max(2)).filter(|d| side.len.is_multiple_of(*d)));
    let divisor = pool.rng.choice(divisors).unwrap();
    let mut factors = match side.is_huge() {
        true => [side.clone(), Side::small(1)],
        false => [Side::small(side.len / divisor), Side::small(divisor)],
    };
    pool.rng.shuffle(&mut factors);
    factors
}

/// A call whose operands have another shape than its value.
fn reshaping(pool: &mut Pool, shape: &Shape, rank: usize) -> Option<(Call, Vec<Use>)> {
    let [rows, columns] = shape.clone();
    Some(match (pool.rng.u8(..4), rank) {
        (0, 2) => (Call::Transpose, vec![pool.operand(&[columns, rows], 2)]),
        (1, 2) => {
            let ([r, s], [c, d]) = (factors(pool, &rows), factors(pool, &columns));
            let operands = vec![pool.operand(&[r, c], 2), pool.operand(&[s, d], 2)];
            (Call::Kronecker(Binary::common(&mut pool.rng)), operands)
        }
        (0, _) => {
            let whole = [rows, pool.side()];
            (Call::ReduceRows(Fold::random(&mut pool.rng)), vec![pool.operand(&whole, 2)])
        }
        (1, _) => {
            let whole = [rows, pool.side()];
            (Call::Column(*pool.rng.choice(&whole[1].used)?), vec![pool.operand(&whole, 2)])
        }
        _ => {
            let whole = pool.shape(rank);
            let rows = Choice::random(&mut pool.rng, &whole[0], &rows)?;
            let columns = Choice::random(&mut pool.rng, &whole[1], &columns)?;
            (Call::Extract([rows, columns]), vec![pool.operand(&whole, rank)])
        }
    })
}

fn entrywise(pool: &mut Pool, shape: &Shape, rank: usize, t: Type) -> (Call, Vec<Use>) {
    if pool.simplifies() {
        let op = pool.rng.choice([Binary::PLUS, Binary::TIMES]).unwrap();
        let call = if pool.rng.bool() { Call::Add(op) } else { Call::Multiply(op) };
        return (call, vec![pool.operand(shape, rank), pool.operand(shape, rank)]);
    }
    let rng = &mut pool.rng;
    let (call, operands) = match rng.u8(..18) {
        0 => (Call::Copy, 1),
        1 => (Call::Apply(Unary::random(rng)), 1),
        2 => (Call::ApplyLeft(Binary::random(rng), t.random(rng)), 1),
        3 => (Call::ApplyRight(Binary::random(rng), t.random(rng)), 1),
        4 => (Call::Index(rng.usize(..3)), 1),
        5 => (Call::Test(Test::random(rng, t)), 1),
        6 => (Call::Map, 1),
        7..=9 => (Call::Select(Test::random(rng, t)), 1),
        10 => (Call::Filter(Test::random(rng, t)), 1),
        11..=13 => (Call::Add(Binary::common(rng)), 2),
        14..=15 => (Call::Multiply(Binary::common(rng)), 2),
        16 => (Call::Compare(Comparison::random(rng)), 2),
        _ => (Call::Union(Binary::common(rng), t.random(rng), t.random(rng)), 2),
    };
    (call, (0..operands).map(|_| pool.operand(shape, rank)).collect())
}

/// What [`Call::Map`] computes.
fn mapped(x: Value, i: usize, j: usize) -> i64 {
    i64::from_value(x).wrapping_add((i % 100 * 1000 + j % 100 * 10) as i64)
}

impl Formula {
    pub fn random(pool: &mut Pool, shape: &Shape, rank: usize) -> Self {
        let element = pool.element();
        let chosen = match pool.rng.u8(..10) {
            0..=3 => Some(product(pool, shape, rank)),
            4..=5 => reshaping(pool, shape, rank),
            _ => None,
        };
        let (call, operands) = chosen.unwrap_or_else(|| entrywise(pool, shape, rank, element));
        let rng = &mut pool.rng;
        let via = rng.choice(Type::ALL).filter(|_| rng.u8(..10) == 0);
        let methods = [Method::Gustavson, Method::Hash, Method::Dot];
        let method = rng.choice(methods).filter(|_| rng.u8(..3) == 0);
        Self { call, element, operands, via, method, sorted: rng.u8(..4) == 0 }
    }

    /// The value in the model, as the type of the output.
    pub fn value(&self, pool: &Pool, shape: &Shape, output: Type) -> Grid {
        let t = self.element;
        let operands = Vec::from_iter(self.operands.iter().map(|&used| pool.model(used).cast(t)));
        let (a, b) = (&operands[0], operands.last().unwrap());
        let truth = |holds: bool| Allowed::from(Value::Integer(holds.into()));
        let value = match self.call.clone() {
            Call::Copy => a.clone(),
            Call::Apply(f) => a.map(|x, _, _| Some(f.apply(t, x).into())),
            Call::ApplyLeft(f, x) => a.map(|y, _, _| Some(f.apply(t, x, y))),
            Call::ApplyRight(f, y) => a.map(|x, _, _| Some(f.apply(t, x, y))),
            Call::Index(which) => a.map(|_, i, j| {
                Some(Value::Integer([i as i128, j as i128, j as i128 - i as i128][which]).into())
            }),
            Call::Test(test) => a.map(|x, i, j| Some(truth(test.holds(x, i, j)))),
            Call::Map => a.map(|x, i, j| Some(mapped(x, i, j).to_value().into())),
            Call::Select(test) | Call::Filter(test) => {
                a.map(|x, i, j| test.holds(x, i, j).then(|| x.into()))
            }
            Call::Add(op) => Grid::new(shape, |i, j| match (a.at(i, j), b.at(i, j)) {
                (Some(x), Some(y)) => Some(op.combine(t, &x, &y)),
                (x, y) => x.or(y),
            }),
            Call::Multiply(op) => {
                Grid::new(shape, |i, j| Some(op.combine(t, &a.at(i, j)?, &b.at(i, j)?)))
            }
            Call::Compare(comparison) => Grid::new(shape, |i, j| {
                Some(truth(comparison.holds(a.at(i, j)?.exact()?, b.at(i, j)?.exact()?)))
            }),
            Call::Union(op, x, y) => Grid::new(shape, |i, j| {
                a.at(i, j).or(b.at(i, j))?;
                Some(op.combine(
                    t,
                    &a.at(i, j).unwrap_or(x.into()),
                    &b.at(i, j).unwrap_or(y.into()),
                ))
            }),
            Call::Extract([rows, columns]) => {
                Grid::new(shape, |i, j| a.at(rows.places[i], columns.places[j]))
            }
            Call::Product(fold, multiply, false) => product_of(fold, multiply, t, a, b),
            Call::Product(fold, multiply, true) => product_of(fold, multiply, t, &a.t(), b).t(),
            Call::Transpose => a.t(),
            Call::Kronecker(op) => Grid::new(shape, |i, j| {
                let [height, width] = b.size();
                Some(op.combine(t, &a.at(i / height, j / width)?, &b.at(i % height, j % width)?))
            }),
            Call::ReduceRows(fold) => Grid::new(shape, |i, _| {
                fold.sum(t, &Vec::from_iter((0..a.size()[1]).filter_map(|j| a.at(i, j))))
            }),
            Call::Column(j) => {
                Grid::new(shape, |i, _| a.at(i, a.shape[1].used.binary_search(&j).unwrap()))
            }
        };
        self.via.map_or(value.clone(), |via| value.cast(via)).cast(output)
    }

    /// The wrapper's expression on these operands, as the type of the output.
    pub fn expression<'a, C: Number, const RANK: usize>(
        &'a self,
        operands: &[Operand<'a>],
    ) -> Expression<'a, C, RANK>
    where
        Rank: Ranked<RANK>,
    {
        let expression = self.untyped(operands).cast();
        let expression = if self.sorted { expression.sorted() } else { expression };
        match self.method {
            Some(method) => expression.method(method),
            None => expression,
        }
    }

    fn untyped<'a, const RANK: usize>(&'a self, operands: &[Operand<'a>]) -> Untyped<'a, RANK>
    where
        Rank: Ranked<RANK>,
    {
        let expression = with_type!(self.element, X => self.typed::<X, RANK>(operands));
        match self.via {
            Some(via) => with_type!(via, V => expression.cast::<V>().into()),
            None => expression,
        }
    }

    fn typed<'a, X: Number, const RANK: usize>(
        &'a self,
        operands: &[Operand<'a>],
    ) -> Untyped<'a, RANK>
    where
        Rank: Ranked<RANK>,
        Untyped<'a, RANK>: From<Expression<'a, X, RANK>>,
    {
        let view = |k: usize| Rank::view::<X>(operands[k], self.operands[k]);
        match self.call.clone() {
            Call::Copy => grb::copy(view(0)).into(),
            Call::Apply(f) => grb::apply(f.wrapper(), view(0)).into(),
            Call::ApplyLeft(f, x) => grb::apply_left(f.wrapper(), X::from_value(x), view(0)).into(),
            Call::ApplyRight(f, y) => {
                grb::apply_right(f.wrapper(), view(0), X::from_value(y)).into()
            }
            Call::Index(which) => {
                let op = [IndexOp::ROW, IndexOp::COLUMN, IndexOp::DIAGONAL][which];
                Untyped::I64(grb::apply_indexed(op, view(0)))
            }
            Call::Test(test) => Untyped::Bool(grb::apply_indexed(test.wrapper().into(), view(0))),
            Call::Map => Untyped::I64(grb::map(|x: X, i, j| mapped(x.to_value(), i, j), view(0))),
            Call::Select(test) => grb::select(test.wrapper(), view(0)).into(),
            Call::Filter(test) => {
                grb::filter(move |x: X, i, j| test.holds(x.to_value(), i, j), view(0)).into()
            }
            Call::Add(op) => grb::ewise_add(op.wrapper(), view(0), view(1)).into(),
            Call::Multiply(op) => grb::ewise_multiply(op.wrapper(), view(0), view(1)).into(),
            Call::Compare(op) => Untyped::Bool(grb::ewise_multiply(op.wrapper(), view(0), view(1))),
            Call::Union(op, x, y) => {
                let (x, y) = (X::from_value(x), X::from_value(y));
                grb::ewise_union(op.wrapper(), view(0), x, view(1), y).into()
            }
            Call::Product(fold, Multiply::Values(op), _) => {
                Rank::product::<X, X>(self, Semiring::new(fold.wrapper(), op.wrapper()), operands)
                    .into()
            }
            Call::Product(fold, Multiply::Compare(op), _) => Untyped::Bool(Rank::product::<X, _>(
                self,
                Semiring::new(fold.wrapper(), op.wrapper()),
                operands,
            )),
            Call::Product(fold, Multiply::Position(which, true), _) => {
                Untyped::I64(Rank::product::<X, _>(self, positional(fold, which), operands))
            }
            Call::Product(fold, Multiply::Position(which, false), _) => {
                Untyped::I32(Rank::product::<X, _>(self, positional(fold, which), operands))
            }
            _ => Rank::reshaping::<X>(self, operands).into(),
        }
    }

    fn matrix<'a, X: Number>(&self, operands: &[Operand<'a>], k: usize) -> View<'a, X, 2> {
        <Rank as Ranked<2>>::view(operands[k], self.operands[k])
    }
}

fn positional<X: Number, Z: Number + grb::Position>(fold: Fold, which: usize) -> Semiring<X, Z> {
    use BinaryOp as B;
    let from_0 = [B::FIRSTI, B::FIRSTJ, B::SECONDI, B::SECONDJ];
    let from_1 = [B::FIRSTI1, B::FIRSTJ1, B::SECONDI1, B::SECONDJ1];
    Semiring::new(fold.wrapper(), [from_0, from_1][which / 4][which % 4])
}

fn product_of(fold: Fold, multiply: Multiply, t: Type, a: &Grid, b: &Grid) -> Grid {
    let result = match multiply {
        Multiply::Values(_) => t,
        Multiply::Compare(_) => Type::Bool,
        Multiply::Position(_, wide) => [Type::I32, Type::I64][usize::from(wide)],
    };
    Grid::new(&[a.shape[0].clone(), b.shape[1].clone()], |i, j| {
        let term = |k: usize| {
            let (x, y) = (a.at(i, k)?.exact()?, b.at(k, j)?.exact()?);
            Some(match multiply {
                Multiply::Values(op) => op.apply(t, x, y),
                Multiply::Compare(comparison) => result.of(comparison.holds(x, y).into()).into(),
                Multiply::Position(which, _) => {
                    let k = a.shape[1].used[k];
                    let index = [a.shape[0].used[i], k, k, b.shape[1].used[j]][which % 4];
                    result.of((index + which / 4) as i128).into()
                }
            })
        };
        fold.sum(result, &Vec::from_iter((0..a.size()[1]).filter_map(term)))
    })
}

macro_rules! untyped {
    ($($name:ident $rust:ty),*) => {
        /// An expression of any type.
        pub enum Untyped<'a, const RANK: usize> {
            $($name(Expression<'a, $rust, RANK>)),*
        }

        impl<'a, const RANK: usize> Untyped<'a, RANK> {
            fn cast<T: Number>(self) -> Expression<'a, T, RANK> {
                match self {
                    $(Self::$name(expression) => expression.cast()),*
                }
            }
        }

        $(impl<'a, const RANK: usize> From<Expression<'a, $rust, RANK>> for Untyped<'a, RANK> {
            fn from(expression: Expression<'a, $rust, RANK>) -> Self {
                Self::$name(expression)
            }
        })*
    };
}

untyped!(Bool bool, I8 i8, I16 i16, I32 i32, I64 i64, U8 u8, U16 u16, U32 u32, U64 u64, F32 f32, F64 f64);

pub struct Rank;

/// What differs between vectors and matrices.
pub trait Ranked<const RANK: usize> {
    fn borrow(operand: Operand<'_>, used: Use) -> Borrowed<'_, RANK>;

    fn operand(borrowed: Borrowed<'_, RANK>) -> Operand<'_>;

    fn view<X: Number>(operand: Operand<'_>, used: Use) -> View<'_, X, RANK> {
        Self::borrow(operand, used).view.cast()
    }

    fn product<'a, X: Number, Z: Number>(
        formula: &Formula,
        semiring: Semiring<X, Z>,
        operands: &[Operand<'a>],
    ) -> Expression<'a, Z, RANK>;

    fn reshaping<'a, X: Number>(
        formula: &'a Formula,
        operands: &[Operand<'a>],
    ) -> Expression<'a, X, RANK>;
}

impl Ranked<1> for Rank {
    fn borrow(operand: Operand<'_>, _: Use) -> Borrowed<'_, 1> {
        operand.vector()
    }

    fn operand(borrowed: Borrowed<'_, 1>) -> Operand<'_> {
        Operand::Vector(borrowed)
    }

    fn product<'a, X: Number, Z: Number>(
        formula: &Formula,
        semiring: Semiring<X, Z>,
        operands: &[Operand<'a>],
    ) -> Expression<'a, Z, 1> {
        if matches!(formula.call, Call::Product(_, _, true)) {
            grb::vxm(semiring, operands[0].vector().view.cast(), formula.matrix(operands, 1))
        } else {
            grb::mxv(semiring, formula.matrix(operands, 0), operands[1].vector().view.cast())
        }
    }

    fn reshaping<'a, X: Number>(
        formula: &'a Formula,
        operands: &[Operand<'a>],
    ) -> Expression<'a, X, 1> {
        match &formula.call {
            Call::ReduceRows(fold) => grb::reduce_rows(fold.wrapper(), formula.matrix(operands, 0)),
            Call::Column(j) => grb::extract_column(formula.matrix(operands, 0), *j),
            Call::Extract([i, _]) => {
                grb::extract_vector(operands[0].vector().view.cast(), i.indices())
            }
            call => panic!("{call:?} gives no vector"),
        }
    }
}

impl Ranked<2> for Rank {
    fn borrow(operand: Operand<'_>, used: Use) -> Borrowed<'_, 2> {
        let a = operand.matrix();
        if used.transposed {
            return Borrowed { view: a.view.t(), structure: a.structure.t(), valued: a.valued.t() };
        }
        a
    }

    fn operand(borrowed: Borrowed<'_, 2>) -> Operand<'_> {
        Operand::Matrix(borrowed)
    }

    fn product<'a, X: Number, Z: Number>(
        formula: &Formula,
        semiring: Semiring<X, Z>,
        operands: &[Operand<'a>],
    ) -> Expression<'a, Z, 2> {
        grb::mxm(semiring, formula.matrix(operands, 0), formula.matrix(operands, 1))
    }

    fn reshaping<'a, X: Number>(
        formula: &'a Formula,
        operands: &[Operand<'a>],
    ) -> Expression<'a, X, 2> {
        let a = formula.matrix(operands, 0);
        match &formula.call {
            Call::Transpose => grb::transpose(a),
            Call::Kronecker(op) => grb::kronecker(op.wrapper(), a, formula.matrix(operands, 1)),
            Call::Extract([i, j]) => grb::extract(a, i.indices(), j.indices()),
            call => panic!("{call:?} gives no matrix"),
        }
    }
}
