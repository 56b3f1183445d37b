//! The classes of near points, each with its centroid.

use super::centroids::{Widest, centroids};
use super::metric::Metric;
use super::partition::Partition;
use super::{WeldWarning, near};
use crate::complex::check_count;
use crate::primitives::TryCollect;
use crate::{Error, Points, Result, parallel};

/// The classes of near points that [`classes`] found, numbered in the order of their first points.
#[derive(Clone, Debug)]
pub struct Classes {
    pub(crate) partition: Partition,
    centroids: Points,
    widest: Widest,
    tolerance: f64,
}

/// The connected components of `|x − y| ≤ tolerance`, in any dimension.
///
/// A tolerance of zero joins equal points, and −0 equals 0. Neither the classes nor their centroids
/// depend on the order of the points or on the number of threads. The cost is linear in the points,
/// and n log n where many classes crowd within 32 tolerances of each other.
///
/// Fails if the tolerance is negative or not finite, or if a coordinate is not finite.
///
/// ```
/// use topoblas::{Points, congruence};
///
/// let points = Points::from_rows(&[[0.0, 0.0], [5.0, 0.0], [0.0, 0.5]])?;
/// let classes = congruence::classes(&points, 1.0)?;
/// assert!(classes.labels().eq([0, 1, 0]));
/// assert_eq!(classes.centroids()[0], [0.0, 0.25]);
/// # Ok::<(), topoblas::Error>(())
/// ```
pub fn classes(points: &Points, tolerance: f64) -> Result<Classes> {
    let partition = partition(points, Metric::new(tolerance)?)?;
    let (centroids, widest) = if tolerance == 0.0 {
        (first_points(points, &partition)?, Widest::default())
    } else {
        let (coordinates, widest) = centroids(
            points.dimension(),
            points.coordinates(),
            &partition.labels,
            partition.firsts.len(),
        )?;
        (Points::new(points.dimension(), coordinates)?, widest)
    };
    Ok(Classes { partition, centroids, widest, tolerance })
}

impl Classes {
    /// The number of classes.
    pub fn count(&self) -> usize {
        self.partition.firsts.len()
    }

    /// The class of a point, if there is such a point.
    #[inline]
    pub fn get(&self, point: usize) -> Option<usize> {
        self.partition.labels.get(point).map(|&class| class as usize)
    }

    /// The class of each point in turn.
    pub fn labels(&self) -> impl ExactSizeIterator<Item = usize> + Clone + '_ {
        self.partition.labels.iter().map(|&class| class as usize)
    }

    /// The mean of the points of each class.
    pub fn centroids(&self) -> &Points {
        &self.centroids
    }

    /// The extent of the widest class: the diagonal of the least axis-parallel box that holds it.
    pub fn widest(&self) -> f64 {
        self.widest.width
    }

    /// A warning, if a chain of near points made some class much wider than the tolerance.
    pub fn warning(&self) -> Option<WeldWarning> {
        WeldWarning::chained(
            self.widest.width,
            self.tolerance,
            self.centroids.get(self.widest.class)?,
        )
    }
}

/// The classes alone.
pub(crate) fn partition(points: &Points, metric: Metric) -> Result<Partition> {
    check_count(0, points.len())?;
    check_finite(points)?;
    near::partition(points.dimension(), points.coordinates(), metric)
}

pub(super) fn first_points(points: &Points, classes: &Partition) -> Result<Points> {
    points.pick(&classes.firsts.iter().map(|&first| first as usize).try_vec()?)
}

pub(crate) fn check_finite(points: &Points) -> Result<()> {
    let coordinates = points.coordinates();
    // Without an early exit, the loop is vectorised.
    let finite = |range: std::ops::Range<usize>| {
        coordinates[range].iter().fold(true, |all, x| all & x.is_finite())
    };
    if !parallel::map(parallel::ranges(coordinates.len(), coordinates.len()), finite)
        .contains(&false)
    {
        return Ok(());
    }
    let point = coordinates.iter().take_while(|x| x.is_finite()).count() / points.dimension();
    Err(not_finite(point, &points[point]))
}

pub(crate) fn not_finite(vertex: usize, point: &[f64]) -> Error {
    Error::cell(
        0,
        vertex,
        format!("its coordinates {point:?} are not finite, so it cannot be welded"),
    )
}
