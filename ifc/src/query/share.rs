//! How much of an element is made of each of its materials.
//!
//! Layers have thicknesses. Constituents may have solids of their own, tied to them by shape aspects; or fractions; or
//! widths, in complex quantities of the same names. The first of these that gives an answer is taken.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::key::{Facet, KeyKind};
use super::{Expression, Key, Query};
use crate::quantities::measure;
use crate::shapes::{Piece, aspect_names, gross_body};
use crate::tolerance::SAME_NUMBER;
use crate::{Attr, Datum, Entity, MaterialItem, MaterialKind, Materials, Property, PropertyValue};

/// What each item amounts to, as far as the file says, and what all of them do together.
struct Amounts {
    each: Vec<Option<f64>>,
    whole: f64,
}

impl Amounts {
    /// The whole is their sum if all are given, and otherwise `stated`.
    fn new(each: Vec<Option<f64>>, stated: Option<f64>) -> Option<Self> {
        let whole = each.iter().copied().sum::<Option<f64>>().or(stated).filter(|&whole| whole > 0.)?;
        Some(Self { each, whole })
    }

    /// The items that are not chosen give the answer too, as what they leave over.
    fn share(&self, chosen: &[bool]) -> Option<f64> {
        let share_of = |side: bool| {
            let amounts = self.each.iter().zip(chosen).filter(|(_, is_chosen)| **is_chosen == side);
            Some(amounts.map(|(amount, _)| *amount).sum::<Option<f64>>()? / self.whole)
        };
        let share = share_of(true).or_else(|| Some(1. - share_of(false)?))?;
        (-SAME_NUMBER..=1. + SAME_NUMBER).contains(&share).then(|| share.clamp(0., 1.))
    }
}

impl Query {
    pub fn names_material(&self) -> bool {
        self.0.asks_for(&|_| true)
    }

    /// From 0 to 1. Nothing if the file does not say how the element is shared out.
    pub fn material_share(&self, entity: Entity) -> Option<f64> {
        self.material_share_of(entity, &[])
    }

    /// `pieces` are the element's own, with their openings cut, where they are at hand.
    pub(crate) fn material_share_of(&self, entity: Entity, pieces: &[Piece]) -> Option<f64> {
        let materials = entity.materials()?;
        let chosen: Vec<bool> = materials.items.iter().map(|item| self.asks_for_item(item)).collect();
        if !chosen.contains(&true) {
            return Some(0.);
        }
        if !chosen.contains(&false) {
            return Some(1.);
        }
        let by_solids = || volumes(entity, &materials, pieces)?.share(&chosen);
        by_solids().or_else(|| stated_amounts(entity, &materials).iter().find_map(|amounts| amounts.share(&chosen)))
    }

    fn asks_for_item(&self, item: &MaterialItem) -> bool {
        let names = item.material.into_iter().flat_map(|it| [it.name(), it.get(Attr::Category).text()]);
        let names: Vec<_> = names.flatten().map(Datum::Text).collect();
        self.0.asks_for(&|holds| names.iter().any(holds))
    }
}

impl Key {
    /// For the key `material`, the one that there is most of, if the file says. For any other key, nothing.
    pub fn main_material<'m>(&self, entity: Entity<'m>) -> Option<Datum<'m>> {
        if !matches!(self.kind, KeyKind::Facet(Facet::Material)) {
            return None;
        }
        let materials = entity.materials()?;
        let amounts = stated_amounts(entity, &materials).into_iter().next()?;
        let mut names = Vec::new();
        let mut totals: FxHashMap<_, f64> = FxHashMap::default();
        for (item, amount) in materials.items.iter().zip(amounts.each) {
            let name = item.material.and_then(Entity::name).filter(|name| !name.is_empty());
            if let (Some(name), Some(amount)) = (name, amount) {
                *totals.entry(name.clone()).or_default() += amount;
                names.push(name);
            }
        }
        names.into_iter().max_by(|a, b| totals[a].total_cmp(&totals[b])).map(Datum::Text)
    }
}

/// Each way in which the file shares out the element, the best first.
fn stated_amounts(entity: Entity, materials: &Materials) -> Vec<Amounts> {
    let items = &materials.items;
    let ways = match materials.kind {
        MaterialKind::Constituents => vec![fractions(items), widths(entity, items)],
        _ => {
            let each: Vec<_> = items.iter().map(|item| item.thickness.or(item.fraction)).collect();
            vec![Amounts::new(each, None)]
        }
    };
    ways.into_iter().flatten().collect()
}

/// A fraction is a share of the whole, whatever the others leave unsaid. Percentages and the like are scaled down.
fn fractions(items: &[MaterialItem]) -> Option<Amounts> {
    let each: Vec<_> = items.iter().map(|item| item.fraction).collect();
    let sum: f64 = each.iter().flatten().sum();
    let whole = if each.contains(&None) { 1. } else { sum.max(1.) };
    (sum > 0.).then_some(Amounts { each, whole })
}

/// A name may repeat, as plaster does on both sides of a wall. Then the quantities go to the constituents in turn.
fn widths(entity: Entity, items: &[MaterialItem]) -> Option<Amounts> {
    let width_among = |quantities: &[Property]| {
        let is_width = |it: &&Property| ["Width", "Thickness"].iter().any(|name| it.name.eq_ignore_ascii_case(name));
        Some(quantities.iter().find(is_width)?.value.data().first()?.number()?.si())
    };
    let mut whole = None;
    let mut by_name: FxHashMap<_, Vec<f64>> = FxHashMap::default();
    for set in entity.property_sets().iter().filter(|set| set.holds_quantities()) {
        whole = whole.or(width_among(&set.properties));
        for quantity in &set.properties {
            if let PropertyValue::Complex(members) = &quantity.value {
                by_name.entry(quantity.name.clone()).or_default().extend(width_among(members));
            }
        }
    }
    let mut each = Vec::new();
    for item in items {
        let names = [item.name.clone(), item.material.and_then(Entity::name)];
        let name = names.into_iter().flatten().find(|name| by_name.contains_key(name));
        let widths = name.and_then(|name| by_name.get_mut(&name)).filter(|widths| !widths.is_empty());
        each.push(widths.map(|widths| widths.remove(0)));
    }
    if each.iter().all(Option::is_none) { None } else { Amounts::new(each, whole) }
}

/// The volume of the solids whose shape aspect is named like each constituent, or like its material.
fn volumes(entity: Entity, materials: &Materials, pieces: &[Piece]) -> Option<Amounts> {
    if materials.kind != MaterialKind::Constituents {
        return None;
    }
    let node = entity.node()?;
    let names = aspect_names(entity);
    if names.iter().all(Option::is_none) {
        return None;
    }
    // An opening that takes a whole solid away leaves no telling which is which.
    let uncut = if pieces.len() == names.len() { Vec::new() } else { gross_body(entity.model(), node) };
    let pieces = Some(if uncut.is_empty() { pieces } else { &uncut }).filter(|pieces| pieces.len() == names.len())?;
    let owner_of = |name: &Option<Cow<str>>| {
        let name = name.as_deref()?;
        let by_own_name = materials.items.iter().position(|item| item.name.as_deref() == Some(name));
        by_own_name.or_else(|| {
            materials.items.iter().position(|it| it.material.and_then(Entity::name).as_deref() == Some(name))
        })
    };
    let owners: Vec<_> = names.iter().map(owner_of).collect();
    // A constituent with no solid amounts to nothing only if every solid is spoken for.
    let unsaid = if owners.contains(&None) { None } else { Some(0.) };
    let mut each = vec![unsaid; materials.items.len()];
    let mut whole = 0.;
    for (piece, owner) in pieces.iter().zip(owners) {
        let volume = measure([piece]).volume.unwrap_or(0.);
        whole += volume;
        if let Some(owner) = owner {
            *each[owner].get_or_insert(0.) += volume;
        }
    }
    (whole > 0.).then_some(Amounts { each, whole })
}

/// Whether a material's name satisfies one comparison.
type Comparison<'a> = &'a dyn Fn(&Datum) -> bool;

impl Expression {
    /// Whether `accepts` passes any comparison of a material that is not negated.
    fn asks_for(&self, accepts: &dyn Fn(Comparison) -> bool) -> bool {
        match self {
            Self::Any(terms) | Self::All(terms) => terms.iter().any(|term| term.asks_for(accepts)),
            Self::Compare(key, operator, operand) if key.names_materials() => {
                accepts(&|name| operand.holds(*operator, name))
            }
            _ => false,
        }
    }
}
