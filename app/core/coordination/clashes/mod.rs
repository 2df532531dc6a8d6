//! Clash tests that are run again each week, and what has been decided about their clashes.
//!
//! A [`Definition`] says what to test. Running it gives [`Findings`], which a round takes into the [`Register`], carrying
//! decisions over. A [`Listing`] filters and groups a test's clashes for the panel, the command line and the reports.

mod definition;
mod discipline;
mod findings;
mod grouping;
mod listing;
mod register;
pub mod report;
mod round;
mod spot;
mod whereabouts;

pub use definition::{Definition, Ignored, Scope, TestKind};
pub use discipline::Discipline;
pub use findings::{Findings, stamp_of};
pub use grouping::Grouping;
pub use listing::{Axis, Filter, Listing, Matrix, Pairing, Showing};
pub use register::{ClashTest, Decision, Record, Register, Status, TopicLink};
pub use spot::Spot;
