//! `--cliques`.
