//! Raw C declarations.
