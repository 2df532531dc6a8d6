//! Tests of the parts together, through what is not public. `cargo test --lib` builds only these, so they are the
//! quickest way to try a panel.

mod coordinating;
mod drawings;
mod driver;
mod front_ends;
mod infrastructure;
mod inspecting;
mod keeping;
mod looking;
mod reviews;
mod several_models;
mod sketch;
mod taking_apart;
mod tools;
mod validating;
mod weekly_rounds;
