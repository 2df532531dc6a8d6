//! What a search finds, in the order that the user is likeliest to want.

use wythe_ifc::query::Query;

use crate::core::federation::{Element, ElementSet, Federation};

pub struct Matches {
    pub all: ElementSet,
    /// Those named just as was typed come first, then those with it in their name.
    pub ranked: Vec<Element>,
}

impl Matches {
    pub fn of(federation: &Federation, query: &Query, typed: &str) -> Self {
        let (all, typed) = (federation.find(query), typed.trim().to_lowercase());
        let mut ranked: Vec<Element> = all.elements().collect();
        ranked.sort_by_cached_key(|&element| {
            let title = federation.title(element).to_lowercase();
            (title != typed, !title.contains(&typed))
        });
        Self { all, ranked }
    }
}
