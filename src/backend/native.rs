//! The native backend: `sprs` matrices, with parallel and masked kernels.

use sprs::CsMatBase;

use super::csr::RowWriter;
use super::kernels::{Fold, Keep, Kernels, Mask, Semiring, Unary};
use super::{Backend, Csr, Element, Rows};
use crate::grb::Buffer;
use crate::{Error, Result};

/// The backend that holds [`sprs`] matrices and multiplies them in Rust.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Native;

impl Backend for Native {
    const NAME: &'static str = "native";
}

type Held<T> = CsMatBase<T, usize, Buffer<usize>, Buffer<usize>, Buffer<T>>;

fn by_rows<T: Element>(
    shape: (usize, usize),
    work: usize,
    row: impl Fn(usize, &mut RowWriter<T>, &mut Vec<(usize, T)>) + Sync,
) -> Result<Held<T>> {
    Native::from_csr(Csr::collect(shape, work, &|range, out| {
        let mut terms = Vec::new();
        for i in range {
            terms.clear();
            row(i, out, &mut terms);
            out.end_row();
        }
        Ok(())
    })?)
}

fn term<A: Element, T: Element>(semiring: Semiring, x: A, y: A) -> T {
    if semiring == Semiring::PlusTimes { T::convert(x).times(T::convert(y)) } else { T::ONE }
}

impl Kernels for Native {
    type Matrix<T: Element> = Held<T>;

    fn from_csr<T: Element>(mut csr: Csr<T>) -> Result<Held<T>> {
        if csr.values.len() == 1 && csr.indices.len() != 1 {
            let value = csr.values[0];
            csr.values = Buffer::zeroed(csr.indices.len())?;
            csr.values.fill(value);
        }
        let shape = (csr.offsets.len() - 1, csr.columns);
        CsMatBase::try_new(shape, csr.offsets, csr.indices, csr.values)
            .map_err(|fault| Error::invalid(fault.3))
    }

    fn rows<T: Element>(a: &Held<T>) -> Rows<'_, T> {
        Rows::new(a.cols(), a.indptr().into_raw_storage(), a.indices(), a.data())
    }

    fn transpose<T: Element>(a: &Held<T>) -> Result<Held<T>> {
        let a = Self::rows(a);
        let mut t = Csr::zeroed(a.columns, a.len(), a.indices.len())?;
        a.indices.iter().for_each(|&j| t.offsets[j + 1] += 1);
        let mut start = 0;
        t.offsets[1..].iter_mut().for_each(|count| start += std::mem::replace(count, start));
        for i in 0..a.len() {
            for (j, value) in a.entries(i) {
                let at = t.offsets[j + 1];
                (t.indices[at], t.values[at]) = (i, value);
                t.offsets[j + 1] += 1;
            }
        }
        Self::from_csr(t)
    }

    fn mxm<A: Element, T: Element>(
        semiring: Semiring,
        a: &Held<A>,
        b: &Held<A>,
        mask: Mask<'_, Held<i8>>,
    ) -> Result<Held<T>> {
        let (a, b) = (Self::rows(a), Self::rows(b));
        by_rows((a.len(), b.columns), 4 * a.indices.len(), |i, out, terms| {
            let wanted = |j| match mask {
                Mask::All => true,
                Mask::Within(m) => Self::rows(m).get(i, j).is_some(),
                Mask::Outside(m) => Self::rows(m).get(i, j).is_none(),
            };
            for (k, x) in a.entries(i) {
                terms.extend(
                    b.entries(k).filter(|e| wanted(e.0)).map(|(j, y)| (j, term(semiring, x, y))),
                );
            }
            if semiring == Semiring::AnyPair {
                terms.sort_unstable_by_key(|e| e.0);
                terms.dedup_by_key(|e| e.0);
            }
            out.push_unsorted(terms);
        })
    }

    fn dot<A: Element, T: Element>(
        semiring: Semiring,
        a: &Held<A>,
        b: &Held<A>,
        mask: &Held<i8>,
    ) -> Result<Held<T>> {
        let (a, b, mask) = (Self::rows(a), Self::rows(b), Self::rows(mask));
        by_rows((a.len(), b.len()), 4 * mask.indices.len(), |i, out, _| {
            for &j in mask.row(i) {
                let (short, s, long, l) =
                    if a.span(i).len() < b.span(j).len() { (a, i, b, j) } else { (b, j, a, i) };
                let mut terms =
                    short.entries(s).filter_map(|(k, x)| Some(term(semiring, x, long.get(l, k)?)));
                out.push(
                    j,
                    if semiring == Semiring::AnyPair {
                        terms.next().unwrap_or(T::ZERO)
                    } else {
                        terms.fold(T::ZERO, T::plus)
                    },
                );
            }
        })
    }

    fn mxv<A: Element, T: Element>(
        fold: Fold,
        a: &Held<A>,
        transposed: bool,
        x: &[T],
    ) -> Result<Vec<T>> {
        let a = Self::rows(a);
        let identity = match fold {
            Fold::MinSecond => T::GREATEST,
            Fold::MaxSecond => T::LEAST,
            _ => T::ZERO,
        };
        let mut y = vec![identity; if transposed { a.columns } else { a.len() }];
        for i in 0..a.len() {
            for (j, value) in a.entries(i) {
                let (y, x) = if transposed { (&mut y[j], x[i]) } else { (&mut y[i], x[j]) };
                *y = match fold {
                    Fold::PlusTimes => y.plus(T::convert(value).times(x)),
                    Fold::PlusSecond => y.plus(x),
                    Fold::MinSecond if x < *y => x,
                    Fold::MaxSecond if x > *y => x,
                    _ => *y,
                };
            }
        }
        Ok(y)
    }

    fn column_counts<T: Element>(a: &Held<T>) -> Result<Vec<i64>> {
        let mut counts = vec![0; a.cols()];
        a.indices().iter().for_each(|&j| counts[j] += 1);
        Ok(counts)
    }

    fn add<T: Element>(a: &Held<T>, b: &Held<T>) -> Result<Held<T>> {
        let (a, b) = (Self::rows(a), Self::rows(b));
        by_rows((a.len(), a.columns), a.indices.len() + b.indices.len(), |i, out, terms| {
            terms.extend(a.entries(i).chain(b.entries(i)));
            out.push_unsorted(terms);
        })
    }

    fn multiply<T: Element>(a: &Held<T>, b: &Held<T>) -> Result<Held<T>> {
        let (a, b) = (Self::rows(a), Self::rows(b));
        by_rows((a.len(), a.columns), a.indices.len(), |i, out, _| {
            a.entries(i)
                .for_each(|(j, x)| out.push(j, b.get(i, j).map_or(T::ZERO, |y| x.times(y))));
        })
    }

    fn select<T: Element>(a: &Held<T>, keep: Keep<T>) -> Result<Held<T>> {
        let a = Self::rows(a);
        by_rows((a.len(), a.columns), a.indices.len(), |i, out, _| {
            let kept = |&(j, x): &(usize, T)| match keep {
                Keep::Equal(y) => x == y,
                Keep::AtLeast(y) => x >= y,
                Keep::AtMost(y) => x <= y,
                Keep::OffDiagonal => i != j,
                Keep::AboveDiagonal => i < j,
            };
            a.entries(i).filter(kept).for_each(|(j, x)| out.push(j, x));
        })
    }

    fn apply<A: Element, T: Element>(a: &Held<A>, f: Unary<T>) -> Result<Held<T>> {
        let a = Self::rows(a);
        by_rows((a.len(), a.columns), a.indices.len(), |i, out, _| {
            for (j, x) in a.entries(i) {
                let x = T::convert(x);
                out.push(
                    j,
                    match f {
                        Unary::Identity => x,
                        Unary::One => T::ONE,
                        Unary::Absolute => x.absolute(),
                        Unary::Times(y) => x.times(y),
                        Unary::Parity => T::convert(x.as_i64() & 1),
                    },
                );
            }
        })
    }

    fn extract_rows<T: Element>(a: &Held<T>, rows: &[usize]) -> Result<Held<T>> {
        let a = Self::rows(a);
        by_rows((rows.len(), a.columns), 4 * rows.len(), |i, out, _| {
            a.entries(rows[i]).for_each(|(j, x)| out.push(j, x))
        })
    }

    fn kronecker<T: Element>(a: &Held<T>, b: &Held<T>) -> Result<Held<T>> {
        let (a, b) = (Self::rows(a), Self::rows(b));
        by_rows(
            (a.len() * b.len(), a.columns * b.columns),
            a.indices.len() * b.indices.len(),
            |i, out, _| {
                for (j, x) in a.entries(i / b.len()) {
                    b.entries(i % b.len())
                        .for_each(|(k, y)| out.push(j * b.columns + k, x.times(y)));
                }
            },
        )
    }
}
