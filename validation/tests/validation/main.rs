//! Each kind of rule, on a small model that keeps it and on one that breaks it.

mod agreements;
mod alignments;
mod express;
mod limits;
mod schema;
mod shapes;
mod support;
