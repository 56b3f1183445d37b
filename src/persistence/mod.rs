//! Persistent homology: the pieces, tunnels and cavities of a graph, a point cloud, an image or a
//! field at all thresholds, and where each of them is.
//!
//! A [`Filtration`] says when each cell enters. Its [`Persistence`] has a [`Pair`] for each class,
//! from the value at which it is born to that at which it dies. Values keep double precision, and
//! the result does not depend on the number of threads.
//!
//! ```
//! use topoblas::Points;
//! use topoblas::persistence::{Filtration, PersistenceOptions};
//!
//! let corners = Points::from_rows(&[[0.0, 0.0], [3.0, 0.0], [3.0, 4.0], [0.0, 4.0]])?;
//! let found = Filtration::of_points(&corners).persistence(&PersistenceOptions::new())?;
//! // The sides close a loop, and a diagonal fills it.
//! assert_eq!(found.diagram().intervals(1), [(4.0, Some(5.0))]);
//! assert_eq!(found.cycles(found.pairs(1))?.chains[0].len(), 4);
//! # Ok::<(), topoblas::Error>(())
//! ```

mod any_paired;
mod bottleneck;
mod cells;
mod cliques;
mod cubical;
mod cycles;
mod diagram;
mod filtration;
mod options;
mod paired;
mod result;
mod rips;
mod stored;
pub(crate) mod words;

pub use cells::Cell;
pub use diagram::{Diagram, Interval};
pub use filtration::{Filtration, VertexValues};
pub use options::PersistenceOptions;
pub use result::{Cycles, Pair, Persistence};
