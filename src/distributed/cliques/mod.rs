//! The cliques of a distributed graph.
//!
//! An undirected edge is taken to run to its end of higher degree, which leaves no vertex more than
//! √(2m) edges going out, whatever the hubs. A clique belongs to its first vertex, and is a cone on a
//! clique of that vertex's *link*: the graph among its heads. Vertices are spread over the ranks by a hash.

mod complex;
mod links;
mod sequences;
