//! GlobalIds, and the project.

use rustc_hash::FxHashMap;
use wythe_ifc::{Class, Model};

use super::each;
use crate::report::Finding;

/// Why the text is not 128 bits in IFC's base 64.
fn flaw(id: &str) -> Option<String> {
    if let Some(odd) = id.chars().find(|&c| !c.is_ascii_alphanumeric() && c != '_' && c != '$') {
        Some(format!("holds '{odd}', which is not one of IFC's 64 digits"))
    } else if id.len() != 22 {
        Some(format!("has {} characters, not 22", id.len()))
    } else {
        (!id.starts_with(['0', '1', '2', '3'])).then(|| "does not start with 0, 1, 2 or 3".into())
    }
}

pub(super) fn valid_global_ids(model: &Model) -> Vec<Finding> {
    each(model, Class::IfcRoot, |entity| match entity.global_id() {
        Some(id) => flaw(&id).map(|flaw| format!("its GlobalId '{id}' {flaw}")),
        None => Some("it has no GlobalId".into()),
    })
}

pub(super) fn unique_global_ids(model: &Model) -> Vec<Finding> {
    let mut first = FxHashMap::default();
    let mut findings = Vec::new();
    for entity in model.instances(Class::IfcRoot) {
        let Some(id) = entity.global_id() else { continue };
        let other = *first.entry(id).or_insert(entity);
        if other != entity {
            findings.push(Finding::on(entity, format!("its GlobalId is also that of {other}")));
        }
    }
    findings
}

pub(super) fn one_project(model: &Model) -> Vec<Finding> {
    match model.instances(Class::IfcProject).as_slice() {
        [] => vec![Finding { id: None, message: "there is no IfcProject".into() }],
        [first, others @ ..] => {
            others.iter().map(|&other| Finding::on(other, format!("{first} is a project too"))).collect()
        }
    }
}
