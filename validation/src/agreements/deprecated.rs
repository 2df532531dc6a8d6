//! What each schema still declares, but no exporter may write.

use wythe_ifc::schema::Version;
use wythe_ifc::{Attr as A, Class as C, Entity};

use super::{Agreement, Audit, has_text, rule, shown};

pub const RULES: &[Agreement] = &[rule("IFC102", nothing_deprecated, "Nothing that the schema has deprecated is used")];

const TABLE: &str = include_str!("deprecated.txt");

/// One thing that is deprecated.
enum Entry {
    /// Its subtypes are not meant.
    Class(C),
    /// A class that has subtypes, of which one must be used.
    Supertype(C),
    Attribute(C, A),
    Item(C, A, &'static str),
}

fn entries(version: Version) -> Vec<Entry> {
    let class = |name| C::from_name(name).expect("the table names classes");
    let attribute = |name| A::from_name(name).expect("the table names attributes");
    let mut entries = Vec::new();
    for line in TABLE.lines().filter(|line| !line.starts_with('#')) {
        let words: Vec<_> = line.split_whitespace().collect();
        let [schemas, what, rest @ ..] = &words[..] else { continue };
        if !schemas.split(',').any(|schema| schema == version.name()) {
            continue;
        }
        match (*what, rest) {
            ("classes", names) => entries.extend(names.iter().map(|name| Entry::Class(class(name)))),
            ("supertypes", names) => entries.extend(names.iter().map(|name| Entry::Supertype(class(name)))),
            ("attributes", [owner, names @ ..]) => {
                entries.extend(names.iter().map(|name| Entry::Attribute(class(owner), attribute(name))));
            }
            ("items", [owner, name, items @ ..]) => {
                entries.extend(items.iter().map(|item| Entry::Item(class(owner), attribute(name), item)));
            }
            _ => unreachable!("the table has a line of no kind: {line}"),
        }
    }
    entries
}

impl Entry {
    fn covers(&self, audit: &Audit, class: C) -> bool {
        match *self {
            Self::Class(own) | Self::Supertype(own) => class == own,
            Self::Attribute(own, _) | Self::Item(own, ..) => audit.model.schema().is_a(class, own),
        }
    }

    fn fault(&self, entity: Entity) -> Option<String> {
        match *self {
            Self::Class(class) => Some(format!("{class} is deprecated")),
            Self::Supertype(class) => {
                Some(format!("{class} itself is deprecated, so one of its subtypes must be used"))
            }
            Self::Attribute(_, attribute) => {
                let value = Some(entity.get(attribute)).filter(|value| !value.is_null())?;
                Some(format!("its {attribute} is {}, but that attribute is deprecated", shown(value)))
            }
            Self::Item(_, attribute, item) => {
                entity.get(attribute).is(item).then(|| format!("its {attribute} is {item}, which is deprecated"))
            }
        }
    }
}

fn nothing_deprecated(audit: &mut Audit) {
    let entries = entries(audit.version());
    let covering = |&class: &C| entries.iter().filter(|entry| entry.covers(audit, class)).collect();
    let by_class: Vec<Vec<&Entry>> = C::ALL.iter().map(covering).collect();
    for entity in audit.model.instances_where(|class| !by_class[class as usize].is_empty()) {
        for entry in &by_class[entity.class() as usize] {
            audit.judge(Some(entity), entry.fault(entity));
        }
    }
    audit.applies = true;

    let is_newest = audit.version() == Version::Ifc4x3;
    audit.each(C::IfcPropertySet, |set| {
        let name = set.name()?;
        if name == "Pset_Draughting" {
            return Some("Pset_Draughting is deprecated".into());
        }
        let has_reference = || set.get(A::HasProperties).entities().any(|it| has_text(it, A::Name, "Reference"));
        (is_newest && name.starts_with("Pset_") && has_reference())
            .then(|| "it holds the property Reference, which is deprecated in standard sets".into())
    });
    if is_newest {
        audit.each(C::IfcShapeRepresentation, |shape| {
            has_text(shape, A::RepresentationType, "PointCloud").then(|| "the type 'PointCloud' is deprecated".into())
        });
    }
}
