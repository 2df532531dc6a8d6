//! Property and quantity sets that bear the standard's names.

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use wythe_ifc::schema::{TypeDefinition, Version};
use wythe_ifc::{Attr, Class, Entity, Model};

use super::MOST_NAMED;
use super::typing::type_class;
use crate::report::Finding;

struct Template {
    name: &'static str,
    only_occurrences: bool,
    /// Each class, with the predefined type that it must have.
    classes: Vec<(Class, Option<&'static str>)>,
    /// By name: the kind, the data type, then the allowed values.
    members: FxHashMap<&'static str, Vec<&'static str>>,
}

fn templates(model: &Model) -> FxHashMap<&'static str, Template> {
    let rows = include_str!("standard_sets.tsv").lines().filter_map(|line| {
        let mut fields = line.strip_prefix(model.schema().version().name())?.strip_prefix('\t')?.split('\t');
        let (name, only_occurrences) = (fields.next()?, fields.next()? == "1");
        let classes = fields.next()?.split('|').filter_map(|entry| {
            let (class, item) = entry.split_once('/').map_or((entry, None), |(class, item)| (class, Some(item)));
            let class = Class::from_name(class)?;
            Some((class, item.or_else(|| implied_item(model, name, class))))
        });
        let members =
            fields.filter_map(|member| member.split_once('|')).map(|(name, rest)| (name, rest.split('|').collect()));
        Some((name, Template { name, only_occurrences, classes: classes.collect(), members: members.collect() }))
    });
    rows.collect()
}

/// IFC2X3's templates give the predefined type only in their names, as `Pset_ActuatorTypeElectricActuator` does.
fn implied_item(model: &Model, set: &'static str, class: Class) -> Option<&'static str> {
    let schema = Some(model.schema()).filter(|schema| schema.version() == Version::Ifc2x3)?;
    let ending = set.strip_prefix("Pset_")?.strip_prefix(class.name().strip_prefix("Ifc")?)?;
    let attribute = schema.attributes(class).iter().find(|attribute| attribute.name == Attr::PredefinedType)?;
    let (_, TypeDefinition::Enumeration(items)) = schema.defined_type(attribute.type_name)? else { return None };
    items.iter().copied().find(|item| item.eq_ignore_ascii_case(ending))
}

pub(super) fn property_sets(model: &Model) -> Vec<Finding> {
    check(model, Class::IfcPropertySet, "Pset_", Attr::HasProperties)
}

pub(super) fn quantity_sets(model: &Model) -> Vec<Finding> {
    check(model, Class::IfcElementQuantity, "Qto_", Attr::Quantities)
}

fn check(model: &Model, class: Class, prefix: &str, members: Attr) -> Vec<Finding> {
    let templates = templates(model);
    let findings = model.instances(class).into_par_iter().flat_map_iter(|set| {
        let Some(name) = set.name().filter(|name| name.starts_with(prefix)) else { return Vec::new() };
        let template = templates.get(&*name);
        let mut faults = match template {
            Some(template) => set.get(members).entities().filter_map(|member| template.member_fault(member)).collect(),
            None => vec![format!("{name} is not a standard set, so its name must not start with {prefix}")],
        };
        if class == Class::IfcElementQuantity
            && set.get(Attr::MethodOfMeasurement).text().as_deref() != Some("BaseQuantities")
        {
            faults.push(format!("the method of measurement of {name} is not 'BaseQuantities'"));
        }
        // A finding names the owner, which is what the user can see and select.
        let defined =
            set.related(Class::IfcRelDefinesByProperties, Attr::RelatingPropertyDefinition, Attr::RelatedObjects);
        let owners: Vec<_> = defined.chain(set.referrers(Class::IfcTypeObject, Attr::HasPropertySets)).collect();
        let culprits = if owners.is_empty() { &[set] } else { owners.as_slice() };
        let mut findings = Vec::new();
        for &culprit in culprits {
            findings.extend(faults.iter().map(|fault| Finding::on(culprit, fault)));
        }
        for &owner in &owners {
            if let Some(fault) = template.and_then(|template| template.owner_fault(owner)) {
                findings.push(Finding::on(owner, fault));
            }
        }
        findings
    });
    findings.collect()
}

impl Template {
    fn owner_fault(&self, owner: Entity) -> Option<String> {
        let is_typed_as = |item: &str| {
            let own =
                [owner.predefined_type(), owner.get(Attr::PredefinedType).enumeration(), owner.user_defined_type()];
            own.into_iter().flatten().any(|own| own.eq_ignore_ascii_case(item))
        };
        let is_of = |class: Class| {
            let types = ["Type", "Style"].map(|ending| Class::from_name(&format!("{class}{ending}")));
            let as_type =
                types.into_iter().chain([type_class(owner.model(), class)]).flatten().any(|kind| owner.is_a(kind));
            owner.is_a(class)
                || owner.type_object().is_some_and(|kind| kind.is_a(class))
                || (as_type && !self.only_occurrences)
        };
        let is_history = owner.class() == Class::IfcPerformanceHistory && self.name.contains("PHistory");
        if is_history || self.classes.iter().any(|&(class, item)| is_of(class) && item.is_none_or(is_typed_as)) {
            return None;
        }
        let proper = self
            .classes
            .iter()
            .take(MOST_NAMED)
            .map(|(class, item)| item.map_or(class.to_string(), |item| format!("{class} ({item})")));
        Some(format!(
            "{} does not apply to this {}; it is for {}",
            self.name,
            owner.class_name(),
            proper.collect::<Vec<_>>().join(", ")
        ))
    }

    fn member_fault(&self, member: Entity) -> Option<String> {
        let (set, name) = (self.name, member.name().unwrap_or_default());
        let Some([kind, data_type, allowed @ ..]) = self.members.get(&*name).map(Vec::as_slice) else {
            return Some(format!("{set} has no standard member '{name}'"));
        };
        if !member.class_name().to_lowercase().contains(kind) {
            return Some(format!("{set}.{name} is an {}, but the standard's kind is '{kind}'", member.class_name()));
        }
        let single = [Attr::NominalValue, Attr::LowerBoundValue, Attr::UpperBoundValue].map(|value| member.get(value));
        let listed = [Attr::EnumerationValues, Attr::ListValues].into_iter().flat_map(|list| member.get(list).items());
        let is_known = matches!(member.model().schema().defined_type(data_type), Some((_, TypeDefinition::Alias(..))));
        single.into_iter().chain(listed).find_map(|value| match (value.type_name(), value.text()) {
            (Some(own), _) if is_known && own != *data_type => {
                Some(format!("{set}.{name} is an {own}, not an {data_type}"))
            }
            (_, Some(text)) if !allowed.is_empty() && !allowed.iter().any(|item| item.eq_ignore_ascii_case(&text)) => {
                Some(format!("{set}.{name} is '{text}', which is not one of {}", allowed.join(", ")))
            }
            _ => None,
        })
    }
}
