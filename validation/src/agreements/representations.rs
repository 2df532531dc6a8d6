//! The identifiers and types of representations.

use rustc_hash::FxHashMap;
use wythe_ifc::schema::Version;
use wythe_ifc::{Attr as A, Class as C, Entity};

use super::{Agreement, Audit, has_text, representations, rule, shown, text_fault};
use crate::quoted;

pub const RULES: &[Agreement] = &[
    rule("GEM002", space_bodies, "A space has a body, and a footprint too if that body is a Brep"),
    rule("GEM003", unique_identifiers, "No two of a product's representations have the same identifier"),
    rule("GEM004", standard_labels, "A representation's identifier and type are standard ones"),
    rule("BBX001", boxes, "The identifier 'Box' and the type 'BoundingBox' go together"),
    rule("MPD001", mapped_labels, "Mapped representations have their user's identifier, and all the same type"),
];

const IDENTIFIERS: &str = "Body Axis FootPrint Box Annotation Profile Surface Reference Clearance Lighting CoG";
const TOPOLOGY_TYPES: [&str; 6] = ["Vertex", "Edge", "Path", "Face", "Shell", "Undefined"];
/// Each with the schema that brought it.
const SHAPE_TYPES: [(Version, &str); 3] = [
    (
        Version::Ifc2x3,
        "Curve2D GeometricSet GeometricCurveSet Annotation2D SurfaceModel SolidModel SweptSolid AdvancedSweptSolid \
         Brep CSG Clipping BoundingBox SectionedSpine MappedRepresentation",
    ),
    (
        Version::Ifc4,
        "Point PointCloud Curve Curve3D Surface Surface2D Surface3D AdvancedSurface FillArea Text Tessellation \
         AdvancedBrep LightSource",
    ),
    (Version::Ifc4x3, "Segment SectionedSurface"),
];

/// Of representations and of subcontexts, from IFC4 on.
pub fn identifiers(version: Version) -> Vec<&'static str> {
    IDENTIFIERS.split(' ').chain((version == Version::Ifc4x3).then_some("Body-Fallback")).collect()
}

fn space_bodies(audit: &mut Audit) {
    audit.each(C::IfcSpace, |space| {
        let find =
            |identifier| representations(space).find(|&it| has_text(it, A::RepresentationIdentifier, identifier));
        let Some(body) = find("Body") else { return Some("it has no 'Body' representation".into()) };
        if let Some(fault) =
            text_fault(body, A::RepresentationType, &["SweptSolid", "Clipping", "Brep", "Tessellation"])
        {
            return Some(format!("its body is {body}: {fault}"));
        }
        (has_text(body, A::RepresentationType, "Brep") && find("FootPrint").is_none())
            .then(|| "its body is a Brep, but it has no 'FootPrint' representation".into())
    });
}

fn unique_identifiers(audit: &mut Audit) {
    audit.each(C::IfcProduct, |product| {
        let mut firsts = FxHashMap::default();
        representations(product).find_map(|own| {
            let identifier = own.get(A::RepresentationIdentifier).text()?;
            let first = firsts.insert(identifier.clone(), own)?;
            Some(format!("its representations #{} and #{} are both {}", first.id(), own.id(), quoted(&identifier)))
        })
    });
}

fn standard_labels(audit: &mut Audit) {
    let (version, identifiers) = (audit.version(), identifiers(audit.version()));
    let shape_types: Vec<_> =
        SHAPE_TYPES.iter().filter(|row| row.0 <= version).flat_map(|row| row.1.split(' ')).collect();
    audit.each_of(audit.representations_of(C::IfcProduct), |representation| {
        let odd = |attribute, allowed: &[&str]| {
            let own = representation.get(attribute).text().filter(|own| !allowed.contains(&&**own))?;
            let hint = allowed.iter().find(|known| known.eq_ignore_ascii_case(&own));
            let hint = hint.map(|known| format!("; it is spelt '{known}'")).unwrap_or_default();
            Some(format!("its {attribute} is {}, which {} does not have{hint}", quoted(&own), version.name()))
        };
        let identifier = odd(A::RepresentationIdentifier, &identifiers).filter(|_| version != Version::Ifc2x3);
        identifier.or_else(|| match representation.class() {
            C::IfcShapeRepresentation => odd(A::RepresentationType, &shape_types),
            C::IfcTopologyRepresentation => odd(A::RepresentationType, &TOPOLOGY_TYPES),
            _ => None,
        })
    });
}

fn boxes(audit: &mut Audit) {
    let is_named = |it| has_text(it, A::RepresentationIdentifier, "Box");
    let mut all = audit.representations_of(C::IfcProduct);
    all.retain(|&it| is_named(it) || has_text(it, A::RepresentationType, "BoundingBox"));
    audit.each_of(all, |it| match is_named(it) {
        true => text_fault(it, A::RepresentationType, &["BoundingBox"]),
        false => text_fault(it, A::RepresentationIdentifier, &["Box"]),
    });
}

fn mapped_labels(audit: &mut Audit) {
    fn mapped(user: Entity<'_>) -> impl Iterator<Item = Entity<'_>> {
        let items = user.get(A::Items).entities();
        items.filter_map(|item| item.get(A::MappingSource).get(A::MappedRepresentation).entity())
    }
    let mut users = audit.model.instances(C::IfcShapeRepresentation);
    users.retain(|&user| mapped(user).next().is_some());
    audit.each_of(users, |user| {
        let unlike = |other: Entity, attribute| {
            let odd = mapped(user).find(|it| it.get(attribute).text() != other.get(attribute).text())?;
            let (own, others) = (shown(odd.get(attribute)), shown(other.get(attribute)));
            Some(format!("it maps #{}, whose {attribute} is {own}, but that of #{} is {others}", odd.id(), other.id()))
        };
        unlike(user, A::RepresentationIdentifier).or_else(|| unlike(mapped(user).next()?, A::RepresentationType))
    });
}
