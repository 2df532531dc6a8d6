//! Who refers to whom. Each index is built the first time that it is asked for.

use std::sync::OnceLock;

use rayon::prelude::*;
use wythe_step::Record;

use crate::model::Model;
use crate::schema::{Attr, Class};
use crate::sorted::Signposts;

/// Pairs of a target and its referrer, sorted.
pub(crate) struct InverseIndex(Vec<(Record, Record)>, Signposts);

impl InverseIndex {
    #[inline]
    pub fn of(&self, target: Record) -> impl Iterator<Item = Record> + use<'_> {
        let near = &self.0[self.1.near(target)];
        let first = near.partition_point(|pair| pair.0 < target);
        near[first..].iter().take_while(move |pair| pair.0 == target).map(|pair| pair.1)
    }
}

/// For each class, a list of indices that only grows, so that they can be lent without a lock.
pub(crate) struct Inverses(Vec<OnceLock<Box<Link>>>);

struct Link {
    attribute: Attr,
    index: InverseIndex,
    next: OnceLock<Box<Link>>,
}

impl Default for Inverses {
    fn default() -> Self {
        Self(Class::ALL.iter().map(|_| OnceLock::new()).collect())
    }
}

impl Model {
    #[inline]
    pub(crate) fn inverse(&self, class: Class, attribute: Attr) -> &InverseIndex {
        let mut slot = &self.inverses.0[class as usize];
        loop {
            // Built outside the lock: a rayon worker that waited on it could be the one that has to finish it.
            let link = slot.get().unwrap_or_else(|| {
                let link =
                    Box::new(Link { attribute, index: self.build_inverse(class, attribute), next: OnceLock::new() });
                slot.get_or_init(|| link)
            });
            if link.attribute == attribute {
                return &link.index;
            }
            slot = &link.next;
        }
    }

    /// Builds the index behind [`crate::Entity::referrers`] now. Call it before asking from many threads at once.
    pub fn prepare_referrers(&self, class: Class, attribute: Attr) {
        self.inverse(class, attribute);
    }

    #[cold]
    fn build_inverse(&self, class: Class, attribute: Attr) -> InverseIndex {
        let _span = tracing::trace_span!("inverse", class = class.name(), attribute = attribute.name()).entered();
        let mut pairs: Vec<_> = (self.instances(class).into_par_iter())
            .flat_map_iter(|referrer| {
                referrer.get(attribute).entities().map(move |target| (target.record, referrer.record))
            })
            .collect();
        pairs.par_sort_unstable();
        pairs.dedup();
        let signposts = Signposts::of(pairs.iter().map(|pair| pair.0));
        InverseIndex(pairs, signposts)
    }
}
