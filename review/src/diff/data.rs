//! Old and new values, side by side. Instance numbers and units make no difference.

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;
use wythe_ifc::{Datum, Entity, Measure, PropertyValue, UnitSystem};

use crate::tolerance::{SAME_VALUE, ZERO_VALUE};

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Difference {
    pub name: String,
    pub old: Option<String>,
    pub new: Option<String>,
}

pub(super) fn differences(old: Entity, new: Entity) -> Vec<Difference> {
    let (old, new) = (facts(old), facts(new));
    let names: BTreeSet<_> = old.keys().chain(new.keys()).collect();
    let changed =
        names.into_iter().filter(|&name| !old.get(name).zip(new.get(name)).is_some_and(|(a, b)| is_same(a, b)));
    let show = |value: &PropertyValue| value.format(UnitSystem::File);
    changed
        .map(|name| Difference { name: name.clone(), old: old.get(name).map(show), new: new.get(name).map(show) })
        .collect()
}

fn facts(entity: Entity) -> BTreeMap<String, PropertyValue> {
    let model = entity.model();
    let parent = entity.node().and_then(|node| model.tree().parent(node)).map(|node| model.node(node));
    let layers = entity.materials().into_iter().flat_map(|materials| materials.items).map(|item| {
        let thickness =
            item.thickness.map(|metres| format!(" {}", Measure::LENGTH.format(metres, model, UnitSystem::Metric)));
        item.material.map_or(String::new(), label) + &thickness.unwrap_or_default()
    });
    let sorted = |names: BTreeSet<String>| Vec::from_iter(names);
    let lists = [
        ("Class", vec![entity.class_name().to_owned()]),
        ("Type", Vec::from_iter(entity.type_object().map(label))),
        ("Belongs to", Vec::from_iter(parent.map(label))),
        ("Materials", layers.collect()),
        (
            "Classifications",
            sorted(
                entity.classifications().iter().filter_map(|found| found.chain.first().copied()).map(label).collect(),
            ),
        ),
        ("Groups", sorted(entity.groups().map(label).collect())),
    ];
    let mut facts = Vec::new();
    for (name, texts) in lists {
        facts.push((name.to_owned(), PropertyValue::Single(Datum::Text(texts.join(", ").into()))));
    }
    for row in entity.attribute_rows() {
        if row.name != "GlobalId" {
            facts.push((row.name.into(), row.value));
        }
    }
    for set in entity.property_sets() {
        for property in set.properties {
            facts.push((format!("{}.{}", set.name, property.name), property.value));
        }
    }
    let has_value =
        |value: &PropertyValue| matches!(value, PropertyValue::Complex(_)) || !value.data().iter().all(Datum::is_empty);
    facts.into_iter().filter(|(_, value)| has_value(value)).collect()
}

/// Its title, but never its instance number.
fn label(entity: Entity) -> String {
    let title = entity.title();
    if title == entity.to_string() { entity.class_name().into() } else { title.into_owned() }
}

fn is_same(old: &PropertyValue, new: &PropertyValue) -> bool {
    if let (PropertyValue::Complex(old), PropertyValue::Complex(new)) = (old, new) {
        return old.len() == new.len()
            && old.iter().all(|a| new.iter().any(|b| a.name == b.name && is_same(&a.value, &b.value)));
    }
    let same = |(a, b): (&Datum, &Datum)| match (a, b) {
        (Datum::Number(a), Datum::Number(b)) if a.is_integer && b.is_integer && a.measure.is_none() => {
            a.value == b.value
        }
        (Datum::Number(a), Datum::Number(b)) => (a.si() - b.si()).abs() <= SAME_VALUE * a.si().abs() + ZERO_VALUE,
        (Datum::Entity(a), Datum::Entity(b)) => label(*a) == label(*b),
        _ => a.format(UnitSystem::Metric) == b.format(UnitSystem::Metric),
    };
    old.data().len() == new.data().len() && old.data().iter().zip(new.data()).all(same)
}
