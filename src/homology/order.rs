//! The orders of finite cyclic groups, and the invariant factors of a sum of them.

use std::collections::BTreeMap;
use std::fmt;

use dashu_int::UBig;
use dashu_int::ops::Gcd;

/// The order of a finite cyclic group: a whole number of any size. It prints in decimal, and
/// compares with a `u64`.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Order(pub(super) UBig);

impl Order {
    /// The number, if it fits 64 bits.
    pub fn to_u64(&self) -> Option<u64> {
        u64::try_from(&self.0).ok()
    }
}

impl From<u64> for Order {
    fn from(order: u64) -> Self {
        Self(order.into())
    }
}

impl PartialEq<u64> for Order {
    fn eq(&self, other: &u64) -> bool {
        self.to_u64() == Some(*other)
    }
}

impl fmt::Display for Order {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.0, out)
    }
}

impl fmt::Debug for Order {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

/// One invariant factor of a sum of cyclic groups.
pub(super) struct Factor {
    pub order: Order,
    /// Its generator, as multiples of the generators of the summands.
    pub generator: BTreeMap<usize, UBig>,
}

/// The invariant factors of ⊕ Z/orders[i], ascending, so that each divides the next.
///
/// Nothing is factorised. The orders are split over pairwise coprime numbers, and the greatest
/// power of each of those goes to the last factor, the second greatest to the one before, and so on.
pub(super) fn invariant_factors(orders: &[&UBig]) -> Vec<Factor> {
    let mut summands = BTreeMap::<&UBig, Vec<usize>>::new();
    orders.iter().enumerate().for_each(|(i, order)| summands.entry(order).or_default().push(i));
    let mut factors: Vec<Factor> = Vec::new();
    for base in coprime_base(summands.keys().map(|&order| order.clone()).collect()) {
        let mut powers: Vec<(UBig, &[usize])> = Vec::new();
        for (&order, members) in &summands {
            let mut power = UBig::ONE;
            while (order % (&power * &base)).is_zero() {
                power *= &base;
            }
            if !power.is_one() {
                powers.push((power, members));
            }
        }
        powers.sort();
        let descending = powers
            .iter()
            .rev()
            .flat_map(|(power, members)| members.iter().rev().map(move |&i| (power, i)));
        for (k, (power, i)) in descending.enumerate() {
            if k == factors.len() {
                factors.push(Factor { order: Order(UBig::ONE), generator: BTreeMap::new() });
            }
            factors[k].order.0 *= power;
            *factors[k].generator.entry(i).or_insert_with(|| orders[i].clone()) /= power;
        }
    }
    factors.reverse();
    factors
}

/// Pairwise coprime numbers above 1, of which each of `pending` is a product.
fn coprime_base(mut pending: Vec<UBig>) -> Vec<UBig> {
    let mut base: Vec<UBig> = Vec::new();
    while let Some(number) = pending.pop() {
        match base
            .iter()
            .map(|other| other.gcd(&number))
            .enumerate()
            .find(|shared| !shared.1.is_one())
        {
            Some((k, divisor)) => {
                pending.extend([base.swap_remove(k) / &divisor, number / &divisor, divisor])
            }
            None if number.is_one() => {}
            None => base.push(number),
        }
    }
    base
}
