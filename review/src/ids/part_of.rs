//! The part-of facet, which follows its relations to any height.

use rustc_hash::FxHashSet;
use wythe_ifc::{Attr as A, Class as C, Entity};

use super::facets::{EntityFacet, Verdict};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Relation {
    Aggregates,
    Group,
    Container,
    Nests,
    Opening,
}

impl Relation {
    const ALL: [Self; 5] = [Self::Aggregates, Self::Group, Self::Container, Self::Nests, Self::Opening];

    pub fn named(name: &str) -> Option<Self> {
        Some(match name.trim() {
            "IFCRELAGGREGATES" => Self::Aggregates,
            "IFCRELASSIGNSTOGROUP" => Self::Group,
            "IFCRELCONTAINEDINSPATIALSTRUCTURE" => Self::Container,
            "IFCRELNESTS" => Self::Nests,
            "IFCRELVOIDSELEMENT IFCRELFILLSELEMENT" | "IFCRELVOIDSELEMENT" | "IFCRELFILLSELEMENT" => Self::Opening,
            _ => return None,
        })
    }

    pub fn phrase(relation: Option<Self>) -> &'static str {
        match relation {
            None | Some(Self::Aggregates) => "part of",
            Some(Self::Group) => "a member of",
            Some(Self::Container) => "contained in",
            Some(Self::Nests) => "nested in",
            Some(Self::Opening) => "set in",
        }
    }

    fn above(self, entity: Entity) -> Vec<Entity> {
        let model = entity.model();
        match self {
            Self::Aggregates => entity.related(C::IfcRelAggregates, A::RelatedObjects, A::RelatingObject).collect(),
            Self::Nests => entity.related(C::IfcRelNests, A::RelatedObjects, A::RelatingObject).collect(),
            Self::Group => entity.groups().collect(),
            Self::Container => {
                let inherited =
                    entity.node().and_then(|node| model.tree().container(node)).map(|node| model.node(node));
                entity
                    .related(C::IfcRelContainedInSpatialStructure, A::RelatedElements, A::RelatingStructure)
                    .chain(inherited)
                    .collect()
            }
            Self::Opening => {
                let filled =
                    entity.related(C::IfcRelFillsElement, A::RelatedBuildingElement, A::RelatingOpeningElement);
                filled
                    .chain(entity.related(C::IfcRelVoidsElement, A::RelatedOpeningElement, A::RelatingBuildingElement))
                    .collect()
            }
        }
    }
}

pub(super) fn judge(entity: Entity, whole: &EntityFacet, relation: Option<Relation>) -> Verdict {
    let relations = if relation.is_some() { relation.as_slice() } else { &Relation::ALL };
    let (mut seen, mut pending) = (FxHashSet::from_iter([entity]), vec![entity]);
    while let Some(below) = pending.pop() {
        for above in relations.iter().flat_map(|relation| relation.above(below)) {
            if !seen.insert(above) {
                continue;
            }
            if matches!(whole.judge(above), Verdict::Met) {
                return Verdict::Met;
            }
            pending.push(above);
        }
    }
    let reason = format!("it is not {} any {whole}", Relation::phrase(relation));
    if seen.len() == 1 { Verdict::Absent(reason) } else { Verdict::Wrong(reason) }
}
