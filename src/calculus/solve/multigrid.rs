//! Multigrid by smoothed aggregation (Vaněk, Mandel and Brezina, 1996). Each coarser matrix is the
//! product PᵀAP on the backend.

use super::block::Block;
use super::dense::{self, Dense};
use super::vectors::{blend, noise, norm, times};
use crate::backend::Rows;
use crate::primitives::{TryCollect, TryGrow, arrays};
use crate::{Backend, Error, GraphBlas, Result, Sparse};

/// A matrix with at most so many rows is inverted.
const COARSEST: usize = 100;
/// This share of its diagonal is added to a matrix, so that it is not singular.
const SHIFT: f64 = 1e-10;
/// Two unknowns may share an aggregate if their entry is this share of the greatest in its row.
const STRONG: f64 = 0.25;
/// P is smoothed if plain aggregates leave at most this share of the entries. Where they leave more,
/// as in a network with hubs, smoothing would fill the coarse matrix.
const LOCAL: f64 = 0.3;
/// The same share where no unknown touches more than a few aggregates, as in a network of roads.
const LOCAL_WITHOUT_HUBS: f64 = 0.4;
const FEW: usize = 6;
const UNASSIGNED: u32 = u32::MAX;

/// An approximate inverse of a Laplacian, as a preconditioner. It costs a few products to build, and a
/// few products with a vector to apply. The matrix may be singular.
#[derive(Clone, Debug)]
pub struct Multigrid<B: Backend = GraphBlas> {
    levels: Vec<MultigridLevel<B>>,
    /// The inverse of the matrix below the last level, if that has a coarser one.
    inverse: Dense,
}

#[derive(Clone, Debug)]
struct MultigridLevel<B: Backend> {
    matrix: Sparse<f64, B>,
    /// ω·D⁻¹, of damped Jacobi steps.
    damping: Vec<f64>,
    /// P and Pᵀ, both held by rows.
    transfer: Option<[Sparse<f64, B>; 2]>,
}

impl<B: Backend> Multigrid<B> {
    /// The hierarchy of a symmetric matrix with no negative eigenvalue.
    pub fn new(matrix: &Sparse<f64, B>) -> Result<Self> {
        let (rows, columns) = matrix.shape();
        if rows != columns {
            return Err(Error::invalid(format!(
                "multigrid needs a square matrix, not {rows} × {columns}"
            )));
        }
        Self::with_smooth_vector(matrix, arrays::filled(1.0, rows)?)
    }

    /// `smooth` is, but for the signs of its entries, a vector that the matrix takes nearly to zero.
    pub(in crate::calculus) fn with_smooth_vector(
        matrix: &Sparse<f64, B>,
        mut smooth: Vec<f64>,
    ) -> Result<Self> {
        let own = diagonal(matrix.rows()?)?;
        let mean = own.iter().sum::<f64>() / own.len() as f64;
        let empty = if mean > 0.0 { mean } else { 1.0 };
        let shift =
            own.iter().map(|&entry| if entry > 0.0 { SHIFT * entry } else { empty }).try_vec()?;
        let mut matrix = matrix.add(&Sparse::from_diagonal(&shift)?)?.held_by_rows()?;
        let mut levels = Vec::new();
        while smooth.len() > COARSEST {
            let damping = damping(&matrix)?;
            let Aggregates { owners, weights, norms } = Aggregates::of(matrix.rows()?, &smooth)?;
            if norms.is_empty() {
                levels.push(MultigridLevel { matrix, damping, transfer: None });
                return Ok(Self { levels, inverse: Dense::new() });
            }
            let entry = |i: usize| {
                if owners[i] == UNASSIGNED { (0, 0.0) } else { (owners[i] as usize, weights[i]) }
            };
            let mut up = Sparse::one_per_row((smooth.len(), norms.len()), entry)?;
            let spread = matrix.mxm(&up)?;
            let mut coarse = up.t().mxm(&spread)?;
            let local = if spread.rows()?.longest() <= FEW { LOCAL_WITHOUT_HUBS } else { LOCAL };
            if coarse.nnz() as f64 <= local * matrix.nnz() as f64
                && spread.nnz() <= FEW * smooth.len()
            {
                // P ← (I − ω·D⁻¹·A)·P
                up = up.add(&Sparse::from_diagonal(&damping)?.scale(-1.0)?.mxm(&spread)?)?;
                coarse = up.t().mxm(&matrix.mxm(&up)?)?;
            }
            let transfer = Some([up.held_by_rows()?, up.t().held_by_rows()?]);
            levels.push(MultigridLevel { matrix, damping, transfer });
            matrix = coarse.held_by_rows()?;
            smooth = norms;
        }
        Ok(Self { levels, inverse: inverse(matrix.rows()?)? })
    }

    /// An approximation of A⁻¹·b, by one V-cycle. This is a symmetric and positive map.
    pub fn apply(&self, b: &[f64]) -> Result<Vec<f64>> {
        let order = self.levels.first().map_or(self.inverse.len(), |level| level.damping.len());
        if b.len() != order {
            return Err(Error::invalid(format!(
                "the vector has {} entries, and the matrix {order} rows",
                b.len()
            )));
        }
        self.cycle(0, b)
    }

    fn cycle(&self, depth: usize, b: &[f64]) -> Result<Vec<f64>> {
        let Some(MultigridLevel { matrix, damping, transfer }) = self.levels.get(depth) else {
            return Ok(dense::combine(&self.inverse, b));
        };
        let mut x = times(damping, b)?;
        if let Some([up, down]) = transfer {
            let mut residual = matrix.mxv(&x)?;
            blend(&mut residual, 1.0, b, -1.0);
            blend(&mut x, 1.0, &up.mxv(&self.cycle(depth + 1, &down.mxv(&residual)?)?)?, 1.0);
        }
        let image = matrix.mxv(&x)?;
        for ((x, damping), (b, image)) in x.iter_mut().zip(damping).zip(b.iter().zip(image)) {
            *x += damping * (b - image);
        }
        Ok(x)
    }

    /// The same cycle, for blocks of vectors.
    pub(super) fn block_cycle(&self) -> Result<BlockCycle<'_>> {
        let mut levels = Vec::new();
        for MultigridLevel { matrix, damping, transfer } in &self.levels {
            let transfer = match transfer {
                Some([up, down]) => Some([up.rows()?, down.rows()?]),
                None => None,
            };
            levels.push(BlockLevel {
                matrix: matrix.rows()?,
                damping,
                transfer,
                coarse: Default::default(),
            });
        }
        Ok(BlockCycle { levels, inverse: &self.inverse })
    }
}

/// The V-cycle of a [`Multigrid`] for blocks of vectors, with its scratch space.
pub(super) struct BlockCycle<'a> {
    levels: Vec<BlockLevel<'a>>,
    inverse: &'a Dense,
}

struct BlockLevel<'a> {
    matrix: Rows<'a, f64>,
    damping: &'a [f64],
    transfer: Option<[Rows<'a, f64>; 2]>,
    /// The arguments of the cycle on the level below.
    coarse: [Block; 3],
}

impl BlockCycle<'_> {
    /// X ← an approximation of A⁻¹·B. `spare` is overwritten.
    pub fn apply(&mut self, b: &Block, x: &mut Block, spare: &mut Block) -> Result<()> {
        cycle_of_block(&mut self.levels, self.inverse, b, x, spare)
    }
}

fn cycle_of_block(
    levels: &mut [BlockLevel],
    inverse: &Dense,
    b: &Block,
    x: &mut Block,
    spare: &mut Block,
) -> Result<()> {
    let Some((level, below)) = levels.split_first_mut() else {
        return x.set_rows((inverse.len(), b.width()), |i, row| {
            row.fill(0.0);
            for (j, entry) in inverse[i].iter().enumerate() {
                row.iter_mut().zip(b.row(j)).for_each(|(x, b)| *x += entry * b);
            }
        });
    };
    let BlockLevel { matrix, damping, transfer, ref mut coarse } = *level;
    spare.set_rows((damping.len(), b.width()), |i, row| {
        row.iter_mut().zip(b.row(i)).for_each(|(x, b)| *x = damping[i] * b);
    })?;
    if let Some([up, down]) = transfer {
        let [coarse_b, coarse_x, coarse_spare] = coarse;
        x.set_product(matrix, spare, |i, row| {
            row.iter_mut().zip(b.row(i)).for_each(|(image, b)| *image = b - *image);
        })?;
        coarse_b.set_product(down, x, |_, _| {})?;
        cycle_of_block(below, inverse, coarse_b, coarse_x, coarse_spare)?;
        spare.set_product(up, coarse_x, |i, row| {
            row.iter_mut().zip(b.row(i)).for_each(|(x, b)| *x += damping[i] * b);
        })?;
    }
    x.set_product(matrix, spare, |i, row| {
        let terms = spare.row(i).iter().zip(b.row(i));
        row.iter_mut()
            .zip(terms)
            .for_each(|(image, (x, b))| *image = x + damping[i] * (b - *image));
    })
}

fn diagonal(rows: Rows<'_, f64>) -> Result<Vec<f64>> {
    let own = |i: usize| rows.entries(i).find(|entry| entry.0 == i).map_or(0.0, |entry| entry.1);
    arrays::tabulate(rows.offsets.len() - 1, own)
}

/// ω·D⁻¹, where ω is 4/3 over the greatest eigenvalue of D⁻¹A, which a few power steps estimate.
fn damping<B: Backend>(matrix: &Sparse<f64, B>) -> Result<Vec<f64>> {
    let inverse = |&entry: &f64| if entry > 0.0 { entry.sqrt().recip() } else { 0.0 };
    let roots = diagonal(matrix.rows()?)?.iter().map(inverse).try_vec()?;
    let mut x = noise(roots.len(), 1)?;
    let mut greatest = 1.0;
    for _ in 0..10 {
        let image = times(&roots, &matrix.mxv(&times(&roots, &x)?)?)?;
        greatest = (norm(&image) / norm(&x)).max(greatest);
        x = image;
    }
    roots.iter().map(|root| root * root * 4.0 / (3.0 * 1.05 * greatest)).try_vec()
}

/// The inverse of a small matrix. Directions that rounding has taken to zero are left out.
fn inverse(rows: Rows<'_, f64>) -> Result<Dense> {
    let matrix = dense::of_rows(rows);
    let roots: Vec<f64> =
        (0..matrix.len()).map(|i| matrix[i][i].max(f64::MIN_POSITIVE).sqrt().recip()).collect();
    let scaled = |(row, own): (&Vec<f64>, &f64)| {
        row.iter().zip(&roots).map(|(x, other)| x * own * other).collect()
    };
    let mut sum = vec![vec![0.0; matrix.len()]; matrix.len()];
    for (value, vector) in dense::eigenpairs(matrix.iter().zip(&roots).map(scaled).collect())? {
        let vector = times(&vector, &roots)?;
        for (row, entry) in sum.iter_mut().zip(&vector).filter(|_| value > 1e-14) {
            blend(row, entry / value, &vector, 1.0);
        }
    }
    Ok(sum)
}

/// Groups of strongly coupled unknowns, each of which is one unknown of the coarser matrix.
struct Aggregates {
    /// The group of each unknown. One without neighbours has none.
    owners: Vec<u32>,
    /// The entry of each unknown in P: its share of the smooth vector, with the sign that its couplings ask for.
    weights: Vec<f64>,
    /// The length of the smooth vector on each group.
    norms: Vec<f64>,
}

impl Aggregates {
    fn of(rows: Rows<'_, f64>, smooth: &[f64]) -> Result<Self> {
        let strong = |i: usize| {
            let others = move || rows.entries(i).filter(move |entry| entry.0 != i);
            let least = STRONG * others().fold(0.0, |most, entry| entry.1.abs().max(most));
            others().filter(move |entry| entry.1.abs() >= least && entry.1 != 0.0)
        };
        let mut owners = arrays::filled(UNASSIGNED, smooth.len())?;
        let mut weights = arrays::copied(smooth)?;
        let mut norms: Vec<f64> = Vec::new();
        // An unknown whose neighbours are all free starts a group with them.
        for i in 0..smooth.len() {
            let is_free = |j: usize| owners[j] == UNASSIGNED;
            if is_free(i) && strong(i).next().is_some() && strong(i).all(|entry| is_free(entry.0)) {
                owners[i] = norms.len() as u32;
                for (j, entry) in strong(i) {
                    owners[j] = owners[i];
                    weights[j] = smooth[j].copysign(-entry);
                }
                norms.try_push(0.0)?;
            }
        }
        // The others join the group of their strongest neighbour.
        let first_owners = arrays::copied(&owners)?;
        for i in (0..smooth.len()).filter(|&i| first_owners[i] == UNASSIGNED) {
            let grouped = strong(i).filter(|entry| first_owners[entry.0] != UNASSIGNED);
            if let Some((j, entry)) = grouped.max_by(|a, b| a.1.abs().total_cmp(&b.1.abs())) {
                owners[i] = owners[j];
                weights[i] = smooth[i].copysign(-entry * weights[j]);
            }
        }
        let members = || (0..smooth.len()).filter(|&i| owners[i] != UNASSIGNED);
        members().for_each(|i| norms[owners[i] as usize] += smooth[i] * smooth[i]);
        norms.iter_mut().for_each(|square| *square = square.sqrt());
        members().for_each(|i| weights[i] /= norms[owners[i] as usize]);
        Ok(Self { owners, weights, norms })
    }
}
