//! The distance within which two points of a geometric item are one.
//!
//! It is the precision of the context of the representation that holds the item, and the coarsest if several do. Nearly
//! every file has one precision. Where there are more, each is spread from its representations down their references.

use wythe_ifc::{Attr, Class, Entity};

use crate::population::Population;
use crate::tolerance::DEFAULT_PRECISION;

pub struct Precisions {
    /// The coarsest first, in the file's unit of length.
    values: Vec<f64>,
    /// By record, a place among those. Empty if there is no choice.
    chosen: Vec<Option<u8>>,
}

impl Precisions {
    pub fn of(population: &Population) -> Self {
        let model = population.model;
        let mut values: Vec<f64> =
            model.instances(Class::IfcGeometricRepresentationContext).into_iter().map(of_context).collect();
        values.sort_by(|a, b| b.total_cmp(a));
        values.dedup();
        if values.len() < 2 {
            return Self { values, chosen: Vec::new() };
        }
        let mut starts = Vec::new();
        for representation in model.instances(Class::IfcRepresentation) {
            let own = representation.get(Attr::ContextOfItems).entity().map_or(DEFAULT_PRECISION, of_context);
            let place = values.partition_point(|&value| value > own).min(values.len() - 1);
            starts.push((u8::try_from(place).unwrap_or(u8::MAX), representation.index() as u32));
        }
        starts.sort_unstable();
        let (mut chosen, mut pending) = (vec![None; model.record_count()], Vec::new());
        // A mapped representation has a context of its own, so marking them all first stops the spread there.
        for &(place, record) in &starts {
            chosen[record as usize] = Some(place);
        }
        for (place, start) in starts {
            pending.push(start);
            while let Some(record) = pending.pop() {
                for link in population.graph.forward.of(record) {
                    if chosen[link.record as usize].is_none() {
                        chosen[link.record as usize] = Some(place);
                        pending.push(link.record);
                    }
                }
            }
        }
        Self { values, chosen }
    }

    /// What no representation holds gets the coarsest.
    #[inline]
    pub fn at(&self, item: Entity) -> f64 {
        let place = self.chosen.get(item.index()).copied().flatten().unwrap_or(0);
        self.values.get(usize::from(place)).copied().unwrap_or(DEFAULT_PRECISION)
    }
}

fn of_context(context: Entity) -> f64 {
    let own = context.get(Attr::ParentContext).entity().unwrap_or(context).get(Attr::Precision);
    own.real().filter(|&precision| precision > 0.).unwrap_or(DEFAULT_PRECISION)
}
