//! Rules, IDS, BCF, clashes and revisions, each on a small model.

mod bcf;
mod clash;
mod diff;
mod ids;
mod rules;
mod support;
