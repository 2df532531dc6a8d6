//! How much of an element is made of the materials that a query asks for.

use super::key::{Facet, KeyKind};
use super::{Expression, Query};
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
        let amount = |item: &MaterialItem| item.thickness.or(item.fraction);
        let whole = items.iter().map(amount).sum::<Option<f64>>().filter(|&whole| whole > 0.)?;
        Some(asked_for.into_iter().filter_map(amount).sum::<f64>() / whole)
    }
}

impl Expression {
    /// Whether `accepts` passes any comparison of a material that is not negated.
    fn asks_for(&self, accepts: &dyn Fn(&dyn Fn(&Datum) -> bool) -> bool) -> bool {
        match self {
            Self::Any(terms) | Self::All(terms) => terms.iter().any(|term| term.asks_for(accepts)),
            Self::Compare(key, operator, operand) if matches!(key.kind, KeyKind::Facet(Facet::Material)) => {
                accepts(&|name| operand.holds(*operator, name))
            }
            _ => false,
        }
    }
}
