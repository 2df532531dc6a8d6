//! From an IDS file to its specifications.

use wythe_ifc::Class;

use super::facets::{EntityFacet, Facet};
use super::part_of::Relation;
use super::restriction::Restriction;
use super::{Cardinality, Ids, Specification};
use crate::xml::{Element, XmlError};

type Parsed<T> = Result<T, XmlError>;

impl Ids {
    pub fn parse(bytes: &[u8]) -> Parsed<Self> {
        // A wrong guess at the encoding would change what passes.
        if let (Some(_), Err(error)) = (wythe_ifc::forms::xml_text(bytes).1, str::from_utf8(bytes)) {
            let line = bytes[..error.valid_up_to()].split(|&byte| byte == b'\n').count();
            return Err(XmlError {
                line,
                message: "this is not UTF-8, and the file declares no other encoding".into(),
            });
        }
        let root = Element::parse(bytes)?;
        if root.name() != "ids" {
            return Err(root.error(format!("this is not an IDS file: it starts with <{}>, not <ids>", root.name())));
        }
        let list = required(&root, "specifications")?;
        required(list, "specification")?;
        let title = root.child("info").and_then(|info| info.text_of("title")).unwrap_or("IDS").to_owned();
        Ok(Self { title, specifications: list.all("specification").map(specification).collect::<Parsed<_>>()? })
    }
}

fn required<'e>(parent: &'e Element, name: &str) -> Parsed<&'e Element> {
    parent.child(name).ok_or_else(|| parent.error(format!("<{}> needs a <{name}>", parent.name())))
}

fn specification(element: &Element) -> Parsed<Specification> {
    let scope = required(element, "applicability")?;
    let mut applicability = scope.children.iter().map(facet).collect::<Parsed<Vec<_>>>()?;
    if applicability.is_empty() {
        return Err(scope.error("<applicability> needs at least one facet"));
    }
    applicability.sort_by_key(|facet| !matches!(facet, Facet::Entity(_)));
    let cardinality = occurrences(scope).or(occurrences(element)).unwrap_or(Cardinality::Required);
    let listed: Vec<_> = element.all("requirements").flat_map(|list| &list.children).collect();
    if let (Cardinality::Prohibited, Some(first)) = (cardinality, listed.first()) {
        return Err(first.error("a prohibited specification cannot have requirements"));
    }
    let requirements = listed.into_iter().map(|element| Ok((facet(element)?, facet_cardinality(element)?)));
    let name = element.attribute("name").unwrap_or("Unnamed").to_owned();
    Ok(Specification { name, cardinality, applicability, requirements: requirements.collect::<Parsed<_>>()? })
}

/// Drafts before 1.0 put these attributes on the specification and its facets as well.
fn occurrences(element: &Element) -> Option<Cardinality> {
    match ["minOccurs", "maxOccurs"].map(|name| element.attribute(name).map(str::trim)) {
        [_, Some("0")] => Some(Cardinality::Prohibited),
        [Some("0"), _] => Some(Cardinality::Optional),
        _ => None,
    }
}

fn facet_cardinality(element: &Element) -> Parsed<Cardinality> {
    match element.attribute("cardinality") {
        None => Ok(occurrences(element).unwrap_or(Cardinality::Required)),
        Some("required") => Ok(Cardinality::Required),
        Some("optional") => Ok(Cardinality::Optional),
        Some("prohibited") => Ok(Cardinality::Prohibited),
        Some(other) => Err(element.error(format!("the cardinality '{other}' is not required, optional or prohibited"))),
    }
}

fn parameter(facet: &Element, name: &str) -> Parsed<Restriction> {
    Restriction::parse(required(facet, name)?)
}

fn optional(facet: &Element, name: &str) -> Parsed<Option<Restriction>> {
    facet.child(name).map(Restriction::parse).transpose()
}

/// A misspelt parameter must not quietly loosen the check.
fn only(element: &Element, names: &[&str]) -> Parsed<()> {
    match element.children.iter().find(|child| !names.contains(&child.name())) {
        Some(other) => {
            Err(other.error(format!("<{}> takes {}, not <{}>", element.name(), names.join(", "), other.name())))
        }
        None => Ok(()),
    }
}

fn facet(element: &Element) -> Parsed<Facet> {
    let value = optional(element, "value")?;
    Ok(match element.name() {
        "entity" => Facet::Entity(entity(element)?),
        "attribute" => {
            only(element, &["name", "value"])?;
            Facet::Attribute { name: parameter(element, "name")?, value }
        }
        "classification" => {
            only(element, &["system", "value"])?;
            Facet::Classification { system: optional(element, "system")?, value }
        }
        "material" => {
            only(element, &["value"])?;
            Facet::Material { value }
        }
        "property" => {
            only(element, &["propertySet", "baseName", "value"])?;
            let data_type = element.attribute("dataType").map(String::from);
            Facet::Property {
                set: parameter(element, "propertySet")?,
                name: parameter(element, "baseName")?,
                data_type,
                value,
            }
        }
        "partOf" => {
            only(element, &["entity"])?;
            let relation = element.attribute("relation").map(|name| {
                Relation::named(name).ok_or_else(|| element.error(format!("IDS has no relation '{name}'")))
            });
            Facet::PartOf { whole: entity(required(element, "entity")?)?, relation: relation.transpose()? }
        }
        other => return Err(element.error(format!("<{other}> is not one of IDS's six facets"))),
    })
}

fn entity(element: &Element) -> Parsed<EntityFacet> {
    only(element, &["name", "predefinedType"])?;
    let name = parameter(element, "name")?;
    let classes: Vec<_> =
        Class::ALL.iter().copied().filter(|class| name.admits_text(&class.name().to_uppercase())).collect();
    if let (Some(only), []) = (name.simple(), classes.as_slice()) {
        return Err(element.error(format!("'{only}' is not the name of an IFC class in capitals, as IFCWALL is")));
    }
    Ok(EntityFacet { name, classes, predefined_type: optional(element, "predefinedType")? })
}
