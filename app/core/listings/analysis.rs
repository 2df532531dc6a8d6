//! The branch of the tree that holds structural analysis models, which stand beside the building and not in it.

use std::collections::BTreeMap;

use wythe_ifc::{Attr, Class, Entity, NodeId};

use crate::core::federation::Member;

/// One analysis model.
#[derive(Default)]
pub struct Branch {
    /// Its members and connections.
    pub items: Vec<NodeId>,
    /// Loads by their case, and reactions by their result group.
    pub activities: BTreeMap<String, Vec<NodeId>>,
}

pub fn is_analytic(entity: Entity) -> bool {
    entity.is_a(Class::IfcStructuralItem) || entity.is_a(Class::IfcStructuralActivity)
}

/// By the name of the analysis model. A part stays under its whole, and is not listed here.
pub fn branches(member: &Member) -> BTreeMap<String, Branch> {
    let mut branches: BTreeMap<String, Branch> = BTreeMap::new();
    let Some(structure) = &member.engineering.structure else { return branches };
    let (model, tree) = (&member.model, member.model.tree());
    let mut cases = BTreeMap::new();
    for case in structure.load_cases.iter().rev() {
        cases.extend(case.loads.iter().map(|load| (load.node, case)));
    }
    let is_top = |node| tree.parent(node).is_none_or(|parent| !is_analytic(model.node(parent)));
    for node in tree.nodes().filter(|&node| is_analytic(model.node(node)) && is_top(node)) {
        let entity = model.node(node);
        let branch = branches.entry(analysis_of(entity)).or_default();
        if entity.is_a(Class::IfcStructuralItem) {
            branch.items.push(node);
        } else {
            let folder = match cases.get(&node) {
                Some(case) if case.is_result => case.name.clone(),
                Some(case) => format!("Loads: {}", case.name),
                None => "Loads".into(),
            };
            branch.activities.entry(folder).or_default().push(node);
        }
    }
    branches
}

/// An activity is in the analysis model of the item that it acts on.
fn analysis_of(entity: Entity) -> String {
    let relationship = Class::IfcRelConnectsStructuralActivity;
    let item = entity.related(relationship, Attr::RelatedStructuralActivity, Attr::RelatingElement).next();
    let analysis = item.unwrap_or(entity).groups().find(|group| group.is_a(Class::IfcStructuralAnalysisModel));
    let name = analysis.and_then(Entity::name).filter(|name| !name.trim().is_empty());
    name.map_or("Structural analysis".into(), |name| format!("Structural analysis: {name}"))
}
