//! Shapes against values that are worked out from their dimensions.

mod alignments;
mod analysis;
mod boundaries;
mod csg;
mod faults;
mod features;
mod fixture;
mod layers;
mod lofts;
mod looks;
mod others;
mod places;
mod profiles;
mod sweeps;
mod wholes;
