//! The property facet. Every set and property whose name matches must meet it.

use std::collections::BTreeMap;

use wythe_ifc::{Attr, Datum, Entity, Property, PropertyValue};

use super::facets::{Verdict, has_value};
use super::restriction::Restriction;
use super::wording::mismatch;

pub(super) fn judge(
    entity: Entity,
    set: &Restriction,
    name: &Restriction,
    data_type: Option<&str>,
    value: Option<&Restriction>,
) -> Verdict {
    let mut sets: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for found in entity.property_sets_where(|other| set.admits_text(other), |other| name.admits_text(other)) {
        let is_null = |property: &Property| matches!(property.value, PropertyValue::Single(Datum::Empty));
        sets.entry(found.name).or_default().extend(found.properties.into_iter().filter(|property| !is_null(property)));
    }
    if let Some(fault) = sets.values().flatten().find_map(|property| fault(property, data_type, value)) {
        return Verdict::Wrong(fault);
    }
    match sets.iter().find(|(_, properties)| properties.is_empty()) {
        Some((set, _)) => Verdict::Absent(format!("{name} is missing from {set}")),
        None if sets.is_empty() => Verdict::Absent(format!("{name} is missing: there is no {set}")),
        None => Verdict::Met,
    }
}

/// Whether any property of these names is there: with such a type and value if they are given, else even empty.
pub(super) fn is_found(
    entity: Entity,
    set: &Restriction,
    name: &Restriction,
    data_type: Option<&str>,
    value: Option<&Restriction>,
) -> bool {
    let sets = entity.property_sets_where(|other| set.admits_text(other), |other| name.admits_text(other));
    sets.iter().flat_map(|set| &set.properties).any(|property| match value {
        Some(_) => fault(property, data_type, value).is_none(),
        None => data_type.zip(property.data_type).is_none_or(|(wanted, own)| own.eq_ignore_ascii_case(wanted)),
    })
}

fn fault(property: &Property, data_type: Option<&str>, wanted: Option<&Restriction>) -> Option<String> {
    let name = &property.name;
    if matches!(property.value, PropertyValue::Complex(_) | PropertyValue::Single(Datum::Entity(_))) {
        return Some(format!("{name} is a complex or reference property, which IDS cannot check"));
    }
    // A table's rows alternate between its two columns, each of its own type.
    let second_type = property.entity.get(Attr::DefinedValues).items().next().and_then(|value| value.type_name());
    let types = [property.data_type, second_type.or(property.data_type)];
    let mut data: Vec<_> =
        property.value.data().iter().zip(types.into_iter().cycle()).filter(|(datum, _)| has_value(datum)).collect();
    if data.is_empty() {
        return Some(format!("{name} is empty"));
    }
    if let Some(data_type) = data_type {
        data.retain(|(_, own)| own.is_some_and(|own| own.eq_ignore_ascii_case(data_type)));
        if data.is_empty() {
            return Some(format!("{name} is an {}, not an {data_type}", property.data_type.unwrap_or("untyped value")));
        }
    }
    let wanted = wanted?;
    let admits = |&(datum, own): &(&Datum, Option<&str>)| wanted.admits(datum, own);
    // A range must hold all of the values, and have no end where an interval has none. Otherwise one is enough.
    let runs_past = match &property.value {
        PropertyValue::Bounded(bounds) => {
            let [lower, upper, _] = &**bounds;
            (lower.is_empty() && wanted.has_lower_bound()) || (upper.is_empty() && wanted.has_upper_bound())
        }
        _ => false,
    };
    let is_met = if wanted.is_range() { !runs_past && data.iter().all(admits) } else { data.iter().any(admits) };
    (!is_met).then(|| mismatch(property, wanted))
}
