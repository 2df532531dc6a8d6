//! Every relationship that an entity takes part in, from either side.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use crate::unique::each_once;
use crate::{Attr as A, Class as C, Entity, NodeId};

pub struct LinkGroup<'m> {
    /// What the targets are to the entity, such as "Openings" or "Part of".
    pub label: &'static str,
    pub links: Vec<Link<'m>>,
}

pub struct Link<'m> {
    pub target: Entity<'m>,
    /// What the relationship adds, such as a classification's chain or a document's address.
    pub note: Option<String>,
}

/// One side of a relationship: its attribute, and what the other side is called from there.
type Side = (A, &'static str);

#[rustfmt::skip]
const RELATIONSHIPS: &[(C, [Side; 2])] = &[
    (C::IfcRelContainedInSpatialStructure, [(A::RelatedElements, "Contained in"), (A::RelatingStructure, "Contains")]),
    (C::IfcRelReferencedInSpatialStructure, [(A::RelatedElements, "Referenced in"), (A::RelatingStructure, "References")]),
    (C::IfcRelAggregates, [(A::RelatedObjects, "Part of"), (A::RelatingObject, "Parts")]),
    (C::IfcRelNests, [(A::RelatedObjects, "Nested in"), (A::RelatingObject, "Nests")]),
    (C::IfcRelDefinesByType, [(A::RelatedObjects, "Type"), (A::RelatingType, "Occurrences")]),
    (C::IfcRelDefinesByObject, [(A::RelatedObjects, "Declared by"), (A::RelatingObject, "Reflected by")]),
    (C::IfcRelVoidsElement, [(A::RelatedOpeningElement, "Opening in"), (A::RelatingBuildingElement, "Openings")]),
    (C::IfcRelFillsElement, [(A::RelatedBuildingElement, "Fills"), (A::RelatingOpeningElement, "Filled by")]),
    (C::IfcRelProjectsElement, [(A::RelatedFeatureElement, "Projects from"), (A::RelatingElement, "Projections")]),
    (C::IfcRelAdheresToElement, [(A::RelatedSurfaceFeatures, "Adheres to"), (A::RelatingElement, "Surface features")]),
    (C::IfcRelConnectsElements, [(A::RelatedElement, "Connected to"), (A::RelatingElement, "Connected to")]),
    (C::IfcRelConnectsWithRealizingElements, [(A::RealizingElements, "Joins"), (A::RelatingElement, "Joined by")]),
    (C::IfcRelConnectsWithRealizingElements, [(A::RealizingElements, "Joins"), (A::RelatedElement, "Joined by")]),
    (C::IfcRelConnectsPortToElement, [(A::RelatingPort, "Port of"), (A::RelatedElement, "Ports")]),
    (C::IfcRelConnectsPorts, [(A::RelatedPort, "Connected ports"), (A::RelatingPort, "Connected ports")]),
    (C::IfcRelConnectsPorts, [(A::RealizingElement, "Joins"), (A::RelatingPort, "Joined by")]),
    (C::IfcRelConnectsPorts, [(A::RealizingElement, "Joins"), (A::RelatedPort, "Joined by")]),
    (C::IfcRelInterferesElements, [(A::RelatedElement, "Interfered with by"), (A::RelatingElement, "Interferes with")]),
    (C::IfcRelCoversBldgElements, [(A::RelatedCoverings, "Covers"), (A::RelatingBuildingElement, "Coverings")]),
    (C::IfcRelCoversSpaces, [(A::RelatedCoverings, "Covers"), (A::RelatingSpace, "Coverings")]),
    (C::IfcRelCoversSpaces, [(A::RelatedCoverings, "Covers"), (A::RelatedSpace, "Coverings")]),
    (C::IfcRelSpaceBoundary, [(A::RelatedBuildingElement, "Bounds"), (A::RelatingSpace, "Bounded by")]),
    (C::IfcRelAssignsToGroup, [(A::RelatedObjects, "Groups, systems and zones"), (A::RelatingGroup, "Members")]),
    (C::IfcRelServicesBuildings, [(A::RelatedBuildings, "Served by"), (A::RelatingSystem, "Serves")]),
    (C::IfcRelFlowControlElements, [(A::RelatedControlElements, "Controls"), (A::RelatingFlowElement, "Controlled by")]),
    (C::IfcRelPositions, [(A::RelatedProducts, "Positioned by"), (A::RelatingPositioningElement, "Positions")]),
    (C::IfcRelAssignsToProcess, [(A::RelatedObjects, "Tasks"), (A::RelatingProcess, "Works on")]),
    (C::IfcRelAssignsToProduct, [(A::RelatedObjects, "Assigned to"), (A::RelatingProduct, "Assignments")]),
    (C::IfcRelAssignsToActor, [(A::RelatedObjects, "Actors"), (A::RelatingActor, "Acts on")]),
    (C::IfcRelAssignsToControl, [(A::RelatedObjects, "Costs, schedules and orders"), (A::RelatingControl, "Governs")]),
    (C::IfcRelAssignsToResource, [(A::RelatedObjects, "Resources"), (A::RelatingResource, "Resource of")]),
    (C::IfcRelSequence, [(A::RelatedProcess, "Follows"), (A::RelatingProcess, "Precedes")]),
    (C::IfcRelConnectsStructuralElement, [(A::RelatingElement, "Structural members"), (A::RelatedStructuralMember, "Idealises")]),
    (C::IfcRelConnectsStructuralMember, [(A::RelatingStructuralMember, "Structural connections"), (A::RelatedStructuralConnection, "Structural members")]),
    (C::IfcRelConnectsStructuralActivity, [(A::RelatingElement, "Loads and reactions"), (A::RelatedStructuralActivity, "Acts on")]),
    (C::IfcRelAssociatesDocument, [(A::RelatedObjects, "Documents"), (A::RelatingDocument, "Document of")]),
    (C::IfcRelAssociatesLibrary, [(A::RelatedObjects, "Libraries"), (A::RelatingLibrary, "Library of")]),
    (C::IfcRelAssociatesApproval, [(A::RelatedObjects, "Approvals"), (A::RelatingApproval, "Approves")]),
    (C::IfcRelAssociatesConstraint, [(A::RelatedObjects, "Constraints"), (A::RelatingConstraint, "Constrains")]),
    (C::IfcRelDeclares, [(A::RelatedDefinitions, "Declared in"), (A::RelatingContext, "Declares")]),
];

impl<'m> Entity<'m> {
    /// Its relationships other than properties and materials. No group is empty.
    pub fn links(self) -> Vec<LinkGroup<'m>> {
        let mut groups = Groups::default();
        for &(class, [one, other]) in RELATIONSHIPS {
            for ((near, label), (far, _)) in [(one, other), (other, one)] {
                for relationship in self.referrers(class, near) {
                    for target in relationship.get(far).entities() {
                        groups.add(structural_label(label, self, target), target, note(relationship, target));
                    }
                }
            }
        }
        let occurrences = self.type_object().into_iter().flat_map(Self::occurrences);
        groups.extend("Others of this type", occurrences.filter(|&other| other != self));
        groups.extend("Doors and windows", self.fillings());
        groups.extend("Set in", self.filled_host());
        for classification in self.classifications() {
            if let Some(&target) = classification.chain.first().or(classification.system.as_ref()) {
                groups.add("Classifications", target, Some(classification.path().join(" › ")));
            }
        }
        groups.extend(
            "Classifies",
            self.related(C::IfcRelAssociatesClassification, A::RelatingClassification, A::RelatedObjects),
        );
        groups.extend("Layers", self.layers());
        groups.all
    }

    pub fn occurrences(self) -> impl Iterator<Item = Self> {
        self.related(C::IfcRelDefinesByType, A::RelatingType, A::RelatedObjects)
    }

    /// Its type's name or, in older exports that have no type objects, its ObjectType.
    pub fn type_name(self) -> Option<Cow<'m, str>> {
        self.type_object().map(Self::title).or_else(|| self.get(A::ObjectType).text().filter(|name| !name.is_empty()))
    }

    /// The products that a type, group, classification, layer or material stands for, in order.
    pub fn members(self) -> Vec<NodeId> {
        let is_member: fn(Self, Self) -> bool = match self.class() {
            _ if self.is_a(C::IfcTypeObject) => |product, kind| product.type_object() == Some(kind),
            _ if self.is_a(C::IfcGroup) => |product, group| product.groups_at_any_height().contains(&group),
            _ if self.is_a(C::IfcPresentationLayerAssignment) => |product, layer| product.layers().contains(&layer),
            C::IfcClassificationReference => {
                |product, reference| product.classifications().iter().any(|found| found.chain.contains(&reference))
            }
            C::IfcMaterial => |product, material| {
                product.materials().is_some_and(|all| all.items.iter().any(|item| item.material == Some(material)))
            },
            _ => return Vec::new(),
        };
        self.model.tree().nodes().filter(|&node| is_member(self.model.node(node), self)).collect()
    }

    /// The groups, systems and zones of which it is a member.
    pub fn groups(self) -> impl Iterator<Item = Self> {
        self.related(C::IfcRelAssignsToGroup, A::RelatedObjects, A::RelatingGroup)
    }

    /// Its groups, and the groups that hold or aggregate those, each once.
    pub(crate) fn groups_at_any_height(self) -> Vec<Self> {
        let (mut groups, mut seen) = (Vec::new(), FxHashSet::default());
        let mut pending: Vec<_> = self.groups().collect();
        while let Some(group) = pending.pop() {
            if !seen.insert(group) {
                continue;
            }
            groups.push(group);
            pending.extend(group.groups());
            for relationship in [C::IfcRelAggregates, C::IfcRelNests] {
                let wholes = group.related(relationship, A::RelatedObjects, A::RelatingObject);
                pending.extend(wholes.filter(|whole| whole.is_a(C::IfcGroup)));
            }
        }
        groups
    }

    /// What stands in its openings.
    fn fillings(self) -> impl Iterator<Item = Self> {
        let openings = self.related(C::IfcRelVoidsElement, A::RelatingBuildingElement, A::RelatedOpeningElement);
        openings.flat_map(|opening| {
            opening.related(C::IfcRelFillsElement, A::RelatingOpeningElement, A::RelatedBuildingElement)
        })
    }

    /// The element in whose opening it stands.
    pub fn filled_host(self) -> Option<Self> {
        let opening =
            self.related(C::IfcRelFillsElement, A::RelatedBuildingElement, A::RelatingOpeningElement).next()?;
        opening.related(C::IfcRelVoidsElement, A::RelatedOpeningElement, A::RelatingBuildingElement).next()
    }

    /// The presentation layers of its representations, of their items, and of what those map.
    pub fn layers(self) -> Vec<Self> {
        let shapes = self.get(A::Representation).get(A::Representations).entities();
        let items = shapes.flat_map(|shape| std::iter::once(shape).chain(shape.get(A::Items).entities()));
        let drawn = items.flat_map(|item| {
            std::iter::once(item).chain(item.get(A::MappingSource).get(A::MappedRepresentation).entity())
        });
        let layers = drawn.flat_map(|item| item.referrers(C::IfcPresentationLayerAssignment, A::AssignedItems));
        each_once(layers)
    }

    /// What to call it in a list: its name with its code or long name, else its class and number.
    pub fn title(self) -> Cow<'m, str> {
        let text = |attribute| self.get(attribute).text();
        let parts = match self.class() {
            C::IfcPerson => [text(A::GivenName), text(A::FamilyName)],
            _ if self.is_a(C::IfcProfileDef) => [text(A::ProfileName), None],
            C::IfcSpace => [self.name(), text(A::LongName)],
            _ if self.is_a(C::IfcProduct) => {
                [self.name().filter(|name| !name.trim().is_empty()).or_else(|| text(A::LongName)), None]
            }
            _ => [self.code(), self.name().or_else(|| text(A::LayerSetName)).or_else(|| text(A::Location))],
        };
        match parts.map(|part| part.filter(|part| !part.trim().is_empty())) {
            [Some(first), Some(second)] if first != second => format!("{first} {second}").into(),
            [first, second] => first.or(second).unwrap_or_else(|| self.to_string().into()),
        }
    }

    /// A document's or reference's address, if it is safe to open on a click: http, https or mailto.
    pub fn web_address(self) -> Option<Cow<'m, str>> {
        self.get(A::Location).text().filter(|address| is_web_address(address))
    }
}

/// Whether text from a model may be handed to the browser.
pub fn is_web_address(text: &str) -> bool {
    let has_scheme = |scheme: &str| text.get(..scheme.len()).is_some_and(|start| start.eq_ignore_ascii_case(scheme));
    ["http://", "https://", "mailto:"].into_iter().any(has_scheme) && !text.contains(char::is_control)
}

/// Since IFC4, an analysis member is tied to the element that it stands for by a plain assignment.
fn structural_label(label: &'static str, near: Entity, far: Entity) -> &'static str {
    match label {
        "Assigned to" if near.is_a(C::IfcStructuralItem) => "Idealises",
        "Assignments" if far.is_a(C::IfcStructuralItem) => "Structural members",
        _ => label,
    }
}

fn note(relationship: Entity, target: Entity) -> Option<String> {
    let kinds = [A::PhysicalOrVirtualBoundary, A::InternalOrExternalBoundary, A::SequenceType];
    let items =
        kinds.into_iter().filter_map(|kind| relationship.get(kind).enumeration()).filter(|item| item != "NOTDEFINED");
    let texts = [relationship.get(A::ConnectionType), relationship.get(A::InterferenceType), target.get(A::Location)];
    let words: Vec<_> =
        items.map(|item| item.to_lowercase().into()).chain(texts.into_iter().filter_map(|text| text.text())).collect();
    Some(words.join(", ")).filter(|note| !note.is_empty())
}

#[derive(Default)]
struct Groups<'m> {
    all: Vec<LinkGroup<'m>>,
    seen: FxHashSet<(&'static str, Entity<'m>)>,
}

impl<'m> Groups<'m> {
    fn add(&mut self, label: &'static str, target: Entity<'m>, note: Option<String>) {
        if self.seen.insert((label, target)) {
            match self.all.iter_mut().rfind(|group| group.label == label) {
                Some(group) => group.links.push(Link { target, note }),
                None => self.all.push(LinkGroup { label, links: vec![Link { target, note }] }),
            }
        }
    }

    fn extend(&mut self, label: &'static str, targets: impl IntoIterator<Item = Entity<'m>>) {
        for target in targets {
            self.add(label, target, None);
        }
    }
}
