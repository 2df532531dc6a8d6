//! Rules, IDS, BCF, clashes and differences.
