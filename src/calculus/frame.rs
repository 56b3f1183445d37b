//! A simplex that grows by one corner at a time, as the QR factors of its edges.

pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(x, y)| x * y).sum()
}

/// The edges e₁ … eₖ from the first corner of a simplex, as E = Q·R with orthonormal Q. Working on
/// the edges, and not on their Gram matrix, keeps the digits of a thin simplex.
pub(super) struct SimplexFrame {
    /// The dimension of the space.
    n: usize,
    /// The columns of Q. That of an edge which adds no direction is zero.
    q: Vec<f64>,
    /// The upper triangle of R, column after column.
    r: Vec<f64>,
}

impl SimplexFrame {
    pub fn new(n: usize) -> Self {
        Self { n, q: Vec::new(), r: Vec::new() }
    }

    /// Keeps the first `edges` edges.
    pub fn truncate(&mut self, edges: usize) {
        self.q.truncate(edges * self.n);
        self.r.truncate(edges * (edges + 1) / 2);
    }

    /// Adds the edge from `origin` to `corner`, and gives its height over those before it.
    pub fn push(&mut self, origin: &[f64], corner: &[f64]) -> f64 {
        let known = self.q.len();
        self.q.extend(corner.iter().zip(origin).map(|(to, from)| to - from));
        let (axes, edge) = self.q.split_at_mut(known);
        for axis in axes.chunks_exact(self.n) {
            let along = dot(axis, edge);
            edge.iter_mut().zip(axis).for_each(|(x, unit)| *x -= along * unit);
            self.r.push(along);
        }
        let height = dot(edge, edge).sqrt();
        if height > 0.0 {
            edge.iter_mut().for_each(|x| *x /= height);
        }
        self.r.push(height);
        height
    }

    /// Becomes the simplex with these corners, and gives its measure.
    pub fn span<'a>(&mut self, mut corners: impl Iterator<Item = &'a [f64]>) -> f64 {
        self.truncate(0);
        let Some(origin) = corners.next() else { return 0.0 };
        corners.zip(1..).map(|(corner, k)| self.push(origin, corner) / f64::from(k)).product()
    }

    /// Writes the barycentric coordinates of the circumcentre and gives the radius, unless the
    /// simplex is flat. The centre is Q·y, where Rᵀ·y = |eₖ|²/2; and so it is E·λ, where R·λ = y.
    pub fn circumcentre(&self, coordinates: &mut Vec<f64>) -> Option<f64> {
        let column = |k: usize| &self.r[k * (k + 1) / 2..][..=k];
        let edges = self.q.len() / self.n;
        coordinates.clear();
        for k in 0..edges {
            let r = column(k);
            let square = dot(column(k), column(k));
            if r[k] <= 16.0 * f64::EPSILON * square.sqrt() {
                return None;
            }
            coordinates.push((square / 2.0 - dot(r, coordinates)) / r[k]);
        }
        let radius = dot(coordinates, coordinates).sqrt();
        for k in (0..edges).rev() {
            let lambda = coordinates[k] / column(k)[k];
            coordinates.iter_mut().zip(column(k)).for_each(|(y, r)| *y -= lambda * r);
            coordinates[k] = lambda;
        }
        coordinates.insert(0, 1.0 - coordinates.iter().sum::<f64>());
        Some(radius)
    }
}
