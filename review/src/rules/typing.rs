//! Types, predefined types and materials.

use wythe_ifc::schema::Version;
use wythe_ifc::{Attr, Class, Entity, Model};

use super::each;
use crate::report::Finding;

pub(super) fn one_type(model: &Model) -> Vec<Finding> {
    each(model, Class::IfcObject, |object| {
        let count = object.referrers(Class::IfcRelDefinesByType, Attr::RelatedObjects).count();
        (count > 1).then(|| format!("it has {count} types"))
    })
}

pub(super) fn one_material(model: &Model) -> Vec<Finding> {
    let class = match model.schema().version() {
        Version::Ifc2x3 => Class::IfcWall,
        Version::Ifc4 => Class::IfcBuildingElement,
        Version::Ifc4x3 => Class::IfcBuiltElement,
    };
    each(model, class, |element| {
        let count = element.referrers(Class::IfcRelAssociatesMaterial, Attr::RelatedObjects).count();
        (count > 1).then(|| format!("it has {count} material associations; several materials belong in one set"))
    })
}

fn unnamed_user_type(entity: Entity) -> Option<String> {
    let field = if entity.is_a(Class::IfcTypeObject) { "ElementType" } else { "ObjectType" };
    let is_unnamed = entity.get(Attr::PredefinedType).is("USERDEFINED") && entity.user_defined_type().is_none();
    is_unnamed.then(|| format!("its predefined type is USERDEFINED, but its {field} is empty"))
}

pub(super) fn user_type_named(model: &Model) -> Vec<Finding> {
    [Class::IfcElement, Class::IfcElementType]
        .into_iter()
        .flat_map(|class| each(model, class, unnamed_user_type))
        .collect()
}

pub(super) fn predefined_types(model: &Model) -> Vec<Finding> {
    each(model, Class::IfcObjectDefinition, |object| {
        let Some(kind) = object.type_object() else { return unnamed_user_type(object) };
        let own = object.get(Attr::PredefinedType).enumeration()?;
        let inherited = kind.get(Attr::PredefinedType).enumeration().filter(|item| item != "NOTDEFINED")?;
        Some(format!("its predefined type is {own}, but should be empty because its type's is {inherited}"))
    })
}

/// The class of the types that define this class's occurrences: `IfcWallType` for `IfcWallStandardCase`.
pub(super) fn type_class(model: &Model, class: Class) -> Option<Class> {
    let schema = model.schema();
    let kinds = schema.ancestry(class).iter().filter(|&&class| schema.position(class, Attr::PredefinedType).is_some());
    kinds.filter_map(|class| Class::from_name(&format!("{class}Type"))).find(|&kind| schema.declares(kind))
}

pub(super) fn type_of_same_kind(model: &Model) -> Vec<Finding> {
    each(model, Class::IfcElement, |element| {
        let (kind, expected) = (element.type_object()?, type_class(model, element.class())?);
        (!kind.is_a(expected)).then(|| format!("its type is an {}, not an {expected}", kind.class_name()))
    })
}
