//! End-to-end tests of the program, in one binary so that it links once.

mod architecture;
mod cli;
#[allow(deprecated, reason = "these tests also hold the first release's interface to its word")]
mod window;
