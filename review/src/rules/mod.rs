//! The rules that every IFC model should keep: the schema's for elements, and some of buildingSMART's validation
//! service's, under their codes.

mod identity;
mod spatial;
mod standard_sets;
mod typing;

use rayon::prelude::*;
use wythe_ifc::schema::Version;
use wythe_ifc::shapes::Progress;
use wythe_ifc::{Class, Entity, Model, Severity};

use crate::report::{Check, Finding, Report};

/// How many records or classes a finding spells out.
const MOST_NAMED: usize = 4;

struct Rule {
    name: &'static str,
    description: &'static str,
    severity: Severity,
    since: Version,
    check: fn(&Model) -> Vec<Finding>,
}

const fn rule(name: &'static str, check: fn(&Model) -> Vec<Finding>, description: &'static str) -> Rule {
    Rule { name, description, severity: Severity::Error, since: Version::Ifc2x3, check }
}

impl Rule {
    const fn since_ifc4(self) -> Self {
        Self { since: Version::Ifc4, ..self }
    }

    const fn advice(self) -> Self {
        Self { severity: Severity::Warning, ..self }
    }

    fn holds_for(&self, model: &Model) -> bool {
        self.since <= model.schema().version()
    }

    fn run(&self, model: &Model) -> Check {
        let findings = (self.check)(model);
        tracing::debug!(rule = self.name, findings = findings.len(), "checked a rule");
        let (name, description) = (self.name.into(), self.description.into());
        Check { name, description, severity: self.severity, passed: Vec::new(), findings }
    }
}

const RULES: &[Rule] = &[
    rule("UniqueGlobalId", identity::unique_global_ids, "No two records share a GlobalId"),
    rule("OneContainer", spatial::one_container, "An element is in at most one spatial container"),
    rule("OneWhole", spatial::one_whole, "An object is part of at most one whole"),
    rule("OneType", typing::one_type, "An object has at most one type"),
    rule("PlacementForShape", spatial::placement_for_shape, "A product with a shape has a placement"),
    rule("MaxOneMaterialAssociation", typing::one_material, "A building element has at most one material association"),
    rule("CorrectPredefinedType", typing::user_type_named, "A user-defined element says what it is").since_ifc4(),
    rule("CorrectTypeAssigned", typing::type_of_same_kind, "An element's type is of the matching class").since_ifc4(),
    rule("OJT001", typing::predefined_types, "Predefined types are given once, and user-defined ones are named")
        .since_ifc4(),
    rule("PJS003", identity::valid_global_ids, "Every GlobalId is well formed"),
    rule("PJS101", identity::one_project, "There is exactly one project").advice(),
    rule(
        "PSE001",
        standard_sets::property_sets,
        "Standard property sets (Pset_) are on the right classes and hold the right properties",
    ),
    rule(
        "QTY001",
        standard_sets::quantity_sets,
        "Standard quantity sets (Qto_) are on the right classes and hold the right quantities",
    )
    .since_ifc4(),
    rule("SPS002", spatial::breakdown, "Sites, facilities, storeys and spaces nest as they should").since_ifc4(),
    rule("SPS003", spatial::parts_not_contained, "A part is not also in a spatial container"),
    rule("SPS005", spatial::one_home, "An element has exactly one container, whole or host"),
    rule("SPS007", spatial::containment, "What belongs in a spatial container is in one, and nothing else is"),
];

/// Checks the rules that hold for the model's schema. A cancelled run gives nothing.
pub fn check(model: &Model, progress: &Progress) -> Option<Report> {
    let rules: Vec<_> = RULES.iter().filter(|rule| rule.holds_for(model)).collect();
    progress.start(rules.len());
    let _span = tracing::info_span!("rules").entered();
    let mut checks = Vec::new();
    for rule in rules {
        if !progress.step() {
            return None;
        }
        checks.push(rule.run(model));
    }
    Some(Report { title: "Model rules".into(), checks })
}

/// Checks the rule of this name, if there is one and it holds for the model's schema.
pub fn check_one(name: &str, model: &Model) -> Option<Check> {
    RULES.iter().find(|rule| rule.name == name && rule.holds_for(model)).map(|rule| rule.run(model))
}

/// What `fault` says of each instance of a class, on all cores.
fn each<'m>(model: &'m Model, class: Class, fault: impl Fn(Entity<'m>) -> Option<String> + Sync) -> Vec<Finding> {
    model.instances(class).into_par_iter().filter_map(|entity| Some(Finding::on(entity, fault(entity)?))).collect()
}
