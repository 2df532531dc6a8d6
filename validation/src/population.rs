//! A file's records as instances of its schema.

use std::ops::Range;

use rayon::prelude::*;
use wythe_express::TypeId;
use wythe_ifc::shapes::Progress;
use wythe_ifc::{Class, Entity, Model};

use crate::dictionary::{Backward, Dictionary};
use crate::graph::{Graph, Link, Links};

/// The unit of work and of progress.
const RECORDS_AT_A_TIME: usize = 1 << 12;
const NO_TYPE: TypeId = TypeId::MAX;

pub struct Population<'m> {
    pub model: &'m Model,
    pub dictionary: &'static Dictionary,
    pub progress: &'m Progress,
    pub graph: Graph,
    types: Vec<TypeId>,
}

pub fn block_count(model: &Model) -> usize {
    model.record_count().div_ceil(RECORDS_AT_A_TIME)
}

/// Runs a job on each block of records, on all cores, and gives the results in order unless it is cancelled.
pub fn in_blocks<T: Send>(model: &Model, progress: &Progress, job: impl Fn(Range<u32>) -> T + Sync) -> Option<Vec<T>> {
    let blocks = (0..block_count(model)).into_par_iter().map(|block| {
        let end = model.record_count().min((block + 1) * RECORDS_AT_A_TIME);
        progress.step().then(|| job((block * RECORDS_AT_A_TIME) as u32..end as u32))
    });
    blocks.collect()
}

pub fn entity_at(model: &Model, record: u32) -> Entity<'_> {
    model.entity_at(record as usize).expect("it is a record of this model")
}

impl<'m> Population<'m> {
    pub fn of(model: &'m Model, progress: &'m Progress) -> Option<Self> {
        let _span = tracing::debug_span!("references").entered();
        let (dictionary, file) = (Dictionary::of(model.schema().version()), model.step_file());
        let blocks = in_blocks(model, progress, |records| {
            let (mut types, mut links) = (Vec::with_capacity(records.len()), Links::default());
            for record in records.filter_map(|index| file.record(index as usize)) {
                // The reader's own class will not do: it adopts those of other schemas, and those of none.
                let is_read = file.keyword(record) != wythe_step::File::REPLACED;
                let declared = dictionary.find(file.keyword_as_written(record));
                types.push(declared.filter(|&id| is_read && dictionary.entity(id).is_some()).unwrap_or(NO_TYPE));
                file.parameters(record).for_each_reference(|place, id| {
                    if let Some(target) = file.find(id) {
                        links.push(Link { record: target.index() as u32, place: place.try_into().unwrap_or(u8::MAX) });
                    }
                });
                links.end_record();
            }
            (types, links)
        });
        let (types, links): (Vec<_>, _) = blocks?.into_iter().unzip();
        Some(Self { model, dictionary, progress, types: types.concat(), graph: Graph::of(links) })
    }

    #[inline]
    pub fn entity(&self, record: u32) -> Entity<'m> {
        entity_at(self.model, record)
    }

    /// The record with an instance number.
    #[inline]
    pub fn find(&self, id: u64) -> Option<u32> {
        self.model.step_file().find(id).map(|record| record.index() as u32)
    }

    /// None if the schema has no such entity, or a later record has taken its number.
    #[inline]
    pub fn type_of(&self, record: u32) -> Option<TypeId> {
        Some(self.types[record as usize]).filter(|&id| id != NO_TYPE)
    }

    pub fn is_replaced(&self, record: u32) -> bool {
        let entity = self.entity(record);
        entity.class() == Class::Unknown && self.find(entity.id()) != Some(record)
    }

    /// Of an entity and its subtypes, in file order.
    pub fn instances(&self, entity: TypeId) -> Vec<u32> {
        let count = self.dictionary.program.types.len() as TypeId;
        let is_wanted: Vec<bool> = (0..count).map(|id| self.dictionary.fits(id, entity)).collect();
        let found = (0..).zip(&self.types).filter(|&(_, &id)| is_wanted.get(usize::from(id)) == Some(&true));
        found.map(|(record, _)| record).collect()
    }

    /// Each comes once, in file order.
    #[inline]
    pub fn referrers(&self, record: u32, through: Backward) -> impl Iterator<Item = u32> {
        let mut last = None;
        self.graph.backward.of(record).filter_map(move |link| {
            let is_wanted = usize::from(link.place) == through.place
                && self.type_of(link.record).is_some_and(|id| self.dictionary.fits(id, through.entity));
            (is_wanted && last.replace(link.record) != Some(link.record)).then_some(link.record)
        })
    }
}
