//! The Wythe program.
