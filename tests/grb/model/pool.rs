//! The arrays of one program, each beside its model.

use std::fmt::Debug;

use fastrand::Rng;
use topoblas::grb::{self, Matrix};

use super::grid::{Grid, Shape, Side};
use super::subject::{Kind, Subject, create};
use super::value::{Type, with_type};

pub struct Member {
    pub subject: Box<dyn Subject>,
    pub kind: Kind,
    pub element: Type,
    pub model: Grid,
}

/// A member of the pool as an operand or a mask.
#[derive(Clone, Copy, Debug)]
pub struct Use {
    pub member: usize,
    pub transposed: bool,
}

pub struct Pool {
    pub rng: Rng,
    pub members: Vec<Member>,
    seed: u64,
    sides: Vec<Side>,
    /// Most arrays and operators have this type, so that many calls need no cast.
    usual: Type,
    /// The share of new arrays that have an entry in every place.
    full: f64,
    /// Whether most calls are the simple ones on full arrays, for which the library has shortcuts.
    simple: bool,
    /// The step that is running, for a report.
    step: String,
}

impl Pool {
    pub fn new(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let mut side = |_| match rng.u8(..16) {
            0 => Side::small(0),
            1 => Side::small(1),
            2..=3 => Side::huge(&mut rng),
            4 => Side::small(rng.usize(17..24)),
            _ => Side::small(rng.usize(2..8)),
        };
        let mut sides = Vec::from_iter((0..3).map(&mut side));
        sides.truncate(rng.usize(1..=3));
        let with_kernels = [Type::I8, Type::I32, Type::I64, Type::F32, Type::F64, Type::F64];
        let usual = *rng
            .choice(if seed.is_multiple_of(2) { &with_kernels[..] } else { &Type::ALL })
            .unwrap();
        let simple = seed.is_multiple_of(4);
        let full = if simple { 0.7 } else { rng.choice([0.15, 0.4, 0.9]).unwrap() };
        Self { rng, members: Vec::new(), seed, sides, usual, full, simple, step: String::new() }
    }

    /// Whether the next choice is to be the simple one.
    pub fn simplifies(&mut self) -> bool {
        self.simple && self.rng.u8(..5) > 0
    }

    pub fn side(&mut self) -> Side {
        self.rng.choice(&self.sides).unwrap().clone()
    }

    pub fn shape(&mut self, rank: usize) -> Shape {
        [self.side(), if rank == 1 { Side::small(1) } else { self.side() }]
    }

    pub fn element(&mut self) -> Type {
        if self.rng.u8(..4) > 0 { self.usual } else { self.rng.choice(Type::ALL).unwrap() }
    }

    fn add(&mut self, kind: Kind, shape: &Shape) -> usize {
        let element = self.element();
        let rng = &mut self.rng;
        let sparse = rng.choice([0.0, 0.05, 0.2, 0.5, 0.5, 0.9]).unwrap();
        let density = if rng.f64() < self.full { 1.0 } else { sparse };
        let uniform = (rng.u8(..3) == 0).then(|| element.random(rng));
        let diagonal = rng.u8(..12) == 0 && !self.simple;
        let model = Grid::new(shape, |i, j| {
            let present = if diagonal { i == j } else { rng.f64() < density };
            present.then(|| uniform.unwrap_or_else(|| element.random(rng)).into())
        });
        self.step = format!("create {kind:?} {element:?} {model:?}");
        let subject = with_type!(element, T => create::<T>(&mut self.rng, kind, &model));
        let subject = self.expect(subject);
        self.members.push(Member { subject, kind, element, model });
        self.members.len() - 1
    }

    /// An old member that fits, or a new one. At times it is given deferred work.
    pub fn member(&mut self, kind: Kind, shape: &Shape) -> usize {
        let fits =
            |k: &usize| self.members[*k].kind == kind && self.members[*k].model.shape == *shape;
        let fitting = Vec::from_iter((0..self.members.len()).filter(fits));
        let recent = &fitting[fitting.len().saturating_sub(4)..];
        let old = self.rng.choice(recent).copied();
        let old = old.filter(|_| self.rng.bool() && !self.simplifies());
        let member = old.unwrap_or_else(|| self.add(kind, shape));
        if kind != Kind::Frozen && self.rng.u8(..5) == 0 && !self.simplifies() {
            self.disturb(member);
        }
        member
    }

    /// An operand of this shape and rank, however it is held.
    pub fn operand(&mut self, shape: &Shape, rank: usize) -> Use {
        if rank == 1 {
            return Use { member: self.member(Kind::Vector, shape), transposed: false };
        }
        let transposed = self.rng.u8(..3) == 0 && !self.simplifies();
        let held = if transposed { [shape[1].clone(), shape[0].clone()] } else { shape.clone() };
        let kind = match self.rng.u8(..5) {
            0 if !held[0].is_huge() => Kind::Frozen,
            1 if held[1].len == 1 => Kind::Vector,
            _ => Kind::Matrix,
        };
        Use { member: self.member(kind, &held), transposed }
    }

    pub fn model(&self, operand: Use) -> Grid {
        let model = &self.members[operand.member].model;
        if operand.transposed { model.t() } else { model.clone() }
    }

    fn disturb(&mut self, member: usize) {
        let [height, width] = self.members[member].model.size();
        for _ in 0..self.rng.usize(1..4).min(height * width) {
            let Member { subject, element, model, .. } = &mut self.members[member];
            let (i, j) = (self.rng.usize(..height), self.rng.usize(..width));
            // The value of another entry keeps a uniform array so.
            let same = model.entries().unwrap().first().map(|entry| entry.2);
            let value = [None, same, Some(element.random(&mut self.rng))][self.rng.usize(..3)];
            model.put(i, j, value.map(Into::into));
            let outcome = subject.put(model.shape[0].used[i], model.shape[1].used[j], value);
            self.expect(outcome);
        }
    }

    /// Takes a member's array out, so that it can be written while others are read.
    pub fn take(&mut self, member: usize) -> Box<dyn Subject> {
        let stand_in = Box::new(Matrix::<bool>::new(0, 0).unwrap());
        std::mem::replace(&mut self.members[member].subject, stand_in)
    }

    /// Notes the step that is about to run on these members.
    pub fn begin(&mut self, step: &dyn Debug, members: &[usize]) {
        self.step = format!("{step:?}");
        for &k in members {
            let member = &self.members[k];
            self.step +=
                &format!("\n  member {k}: {} {:?}", member.subject.describe(), member.model);
        }
        if std::env::var_os("GRB_MODEL_TRACE").is_some() {
            eprintln!("seed {}: {}", self.seed, self.step);
        }
    }

    #[track_caller]
    pub fn expect<T>(&self, outcome: grb::Result<T>) -> T {
        outcome.unwrap_or_else(|error| panic!("seed {}: {}\nfailed: {error}", self.seed, self.step))
    }

    #[track_caller]
    pub fn check(&self, agree: bool, expected: &dyn Debug, found: &dyn Debug) {
        assert!(agree, "seed {}: {}\nexpected {expected:?}\nfound {found:?}", self.seed, self.step);
    }

    /// Compares a member with its model, and settles the choices that the model left open.
    pub fn verify(&mut self, member: usize) {
        let Member { subject, model, .. } = &self.members[member];
        let found = self.expect(subject.entries());
        self.check(model.admits(&found), model, &found);
        self.members[member].model = Grid::of(&model.shape, &found);
    }

    /// Gives a member its new model. Reading it finishes its deferred work, such as unsorted rows,
    /// so at times that is left to the step that uses it next.
    pub fn written(&mut self, member: usize, model: Grid) {
        let later = model.entries().is_some() && self.rng.u8(..5) == 0;
        self.members[member].model = model;
        if !later {
            self.verify(member);
        }
    }

    /// No operand has changed either.
    pub fn verify_all(&mut self) {
        for member in 0..self.members.len() {
            self.begin(&"the last comparison", &[member]);
            self.verify(member);
        }
    }
}
