//! Gradient, curl, divergence and Laplacians.
