//! Edge lists, Matrix Market files and facet lists.
