//! Tests of the parts together, through what is not public. `cargo test --lib` builds only these, so they are the
//! quickest way to try a panel.

mod drawings;
mod driver;
mod front_ends;
mod keeping;
mod reviews;
