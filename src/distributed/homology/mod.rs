//! Homology: each rank shrinks its interior, and what is left is merged up a tree.

mod groups;
mod remainder;
