//! End-to-end tests of the program, in one binary so that it links once.

mod cli;
mod window;
