//! How much of an element is made of each of its materials.

use rustc_hash::FxHashMap;

use super::key::{Facet, KeyKind};
use super::{Expression, Key, Query};
use crate::{Attr, Datum, Entity, MaterialItem};

impl Query {
    pub fn names_material(&self) -> bool {
        self.0.asks_for(&|_| true)
    }

    /// From 0 to 1, by the layers' thicknesses or the constituents' fractions. Nothing if the file gives neither.
    pub fn material_share(&self, entity: Entity) -> Option<f64> {
        let items = entity.materials()?.items;
        let is_asked_for = |item: &&MaterialItem| {
            let names = item.material.into_iter().flat_map(|it| [it.name(), it.get(Attr::Category).text()]);
            let names: Vec<_> = names.flatten().map(Datum::Text).collect();
            self.0.asks_for(&|holds| names.iter().any(holds))
        };
        let asked_for: Vec<_> = items.iter().filter(is_asked_for).collect();
        if asked_for.is_empty() || asked_for.len() == items.len() {
            return Some(if asked_for.is_empty() { 0. } else { 1. });
        }
        let whole = items.iter().map(amount).sum::<Option<f64>>().filter(|&whole| whole > 0.)?;
        Some(asked_for.into_iter().filter_map(amount).sum::<f64>() / whole)
    }
}

impl Key {
    /// For the key `material`, the one that there is most of, if the file says. For any other key, nothing.
    pub fn main_material<'m>(&self, entity: Entity<'m>) -> Option<Datum<'m>> {
        let items = matches!(self.kind, KeyKind::Facet(Facet::Material)).then(|| entity.materials())??.items;
        let named: Vec<_> = items
            .iter()
            .filter_map(|item| Some((item.material?.name().filter(|name| !name.is_empty())?, amount(item)?)))
            .collect();
        let mut totals: FxHashMap<_, f64> = FxHashMap::default();
        for (name, amount) in &named {
            *totals.entry(name).or_default() += amount;
        }
        let most = named.iter().max_by(|a, b| totals[&a.0].total_cmp(&totals[&b.0]))?;
        Some(Datum::Text(most.0.clone()))
    }
}

fn amount(item: &MaterialItem) -> Option<f64> {
    item.thickness.or(item.fraction)
}

/// Whether a material's name satisfies one comparison.
type Comparison<'a> = &'a dyn Fn(&Datum) -> bool;

impl Expression {
    /// Whether `accepts` passes any comparison of a material that is not negated.
    fn asks_for(&self, accepts: &dyn Fn(Comparison) -> bool) -> bool {
        match self {
            Self::Any(terms) | Self::All(terms) => terms.iter().any(|term| term.asks_for(accepts)),
            Self::Compare(key, operator, operand) if matches!(key.kind, KeyKind::Facet(Facet::Material)) => {
                accepts(&|name| operand.holds(*operator, name))
            }
            _ => false,
        }
    }
}
