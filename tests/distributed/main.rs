//! Real runs on several MPI processes, each against one process. They need `mpirun` of Open MPI.
#![cfg(feature = "cli")]

use topoblas_support as support;

#[cfg(feature = "mpi")]
mod commands;
#[cfg(feature = "mpi")]
mod faults;
#[cfg(feature = "mpi")]
mod files;
#[cfg(feature = "mpi")]
mod launch;
#[cfg(feature = "mpi")]
mod library;
#[cfg(feature = "mpi")]
mod meshes;

#[cfg(not(feature = "mpi"))]
#[test]
fn a_build_without_mpi_says_how_to_get_it() {
    let message = support::failure(support::topoblas().args(["info", "mesh.vtk", "--distributed"]));
    assert!(message.contains("--features mpi"), "{message}");
}
