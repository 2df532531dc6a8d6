//! Reads ISO 10303-21 files into records.
