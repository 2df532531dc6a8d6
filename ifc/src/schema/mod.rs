//! What IFC2X3, IFC4 and IFC4X3 declare: classes, their ancestry and attributes, and defined types.

mod names;

use std::sync::LazyLock;

pub use names::{Attr, Class};
use rustc_hash::FxHashMap;

use self::{Attr as A, Class as C, TypeDefinition as T};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Version {
    Ifc2x3,
    Ifc4,
    Ifc4x3,
}

impl Version {
    pub const ALL: [Self; 3] = [Self::Ifc2x3, Self::Ifc4, Self::Ifc4x3];

    pub fn name(self) -> &'static str {
        ["IFC2X3", "IFC4", "IFC4X3"][self as usize]
    }

    /// The nearest known schema to a `FILE_SCHEMA` name, and whether the name is that schema's own.
    pub fn nearest(name: &str) -> Option<(Self, bool)> {
        let name = name.trim().to_ascii_uppercase();
        let version = match name.strip_prefix("IFC")?.as_bytes() {
            [b'1' | b'2', ..] => Self::Ifc2x3,
            [b'4', b'X', b'1'..=b'9', ..] => Self::Ifc4x3,
            [b'4', ..] => Self::Ifc4,
            _ => Self::Ifc4x3,
        };
        Some((version, name == version.name() || name == "IFC4X3_ADD2"))
    }

    pub fn schema(self) -> &'static Schema {
        static SCHEMAS: [LazyLock<Schema>; 3] = [
            LazyLock::new(|| Schema::new(Version::Ifc2x3)),
            LazyLock::new(|| Schema::new(Version::Ifc4)),
            LazyLock::new(|| Schema::new(Version::Ifc4x3)),
        ];
        &SCHEMAS[self as usize]
    }
}

#[derive(Clone, Copy, Debug)]
pub enum TypeDefinition {
    /// Another type or an EXPRESS primitive (`REAL`, `STRING`…), inside this many levels of lists.
    Alias(&'static str, u8),
    Enumeration(&'static [&'static str]),
    Select(&'static [&'static str]),
}

#[derive(Clone, Copy, Debug)]
pub struct Attribute {
    pub name: Attr,
    /// A class, a defined type or an EXPRESS primitive.
    pub type_name: &'static str,
    /// How many levels of lists hold it.
    pub depth: u8,
    pub optional: bool,
    /// Written as `*` in this class.
    pub derived: bool,
}

/// The instances of `class` whose `attribute` refers to this one.
#[derive(Clone, Copy, Debug)]
pub struct Inverse {
    pub name: &'static str,
    pub class: Class,
    pub attribute: Attr,
}

/// A class as its schema declares it, without what it inherits.
struct ClassRow {
    class: Class,
    parent: Option<Class>,
    is_abstract: bool,
    attributes: &'static [Attribute],
    /// The names of the inherited attributes that it derives.
    derived: &'static [&'static str],
    inverses: &'static [Inverse],
}

const fn attribute(name: Attr, type_name: &'static str, depth: u8, optional: bool) -> Attribute {
    Attribute { name, type_name, depth, optional, derived: false }
}

const fn inverse(name: &'static str, class: Class, attribute: Attr) -> Inverse {
    Inverse { name, class, attribute }
}

struct Tables {
    classes: &'static [ClassRow],
    types: &'static [(&'static str, TypeDefinition)],
}

static TABLES: [Tables; 3] =
    [include!("generated/ifc2x3.rs"), include!("generated/ifc4.rs"), include!("generated/ifc4x3.rs")];

#[derive(Default)]
struct Declaration {
    row: Option<&'static ClassRow>,
    /// The class itself, then its supertypes.
    ancestry: Vec<Class>,
    /// The names alone lie close together, for the search that every read of an attribute makes.
    names: Vec<Attr>,
    attributes: Vec<Attribute>,
    is_own: bool,
}

/// One schema. A class that only another schema has is borrowed from the nearest that does, because files mix them.
pub struct Schema {
    version: Version,
    classes: Vec<Declaration>,
    types: LazyLock<Types, Box<dyn FnOnce() -> Types + Send>>,
}

type Types = FxHashMap<String, (&'static str, TypeDefinition)>;

impl Schema {
    fn new(version: Version) -> Self {
        let mut farthest_first = Version::ALL;
        farthest_first.sort_by_key(|&other| std::cmp::Reverse((other as u8).abs_diff(version as u8)));
        let mut classes: Vec<Declaration> = Class::ALL.iter().map(|_| Declaration::default()).collect();
        for source in farthest_first {
            let mut rows = vec![None; Class::ALL.len()];
            for row in TABLES[source as usize].classes {
                rows[row.class as usize] = Some(row);
            }
            for row in TABLES[source as usize].classes {
                classes[row.class as usize] = Declaration { is_own: source == version, ..declare(row, &rows) };
            }
        }
        let types = move || {
            let rows = farthest_first.into_iter().flat_map(|source| TABLES[source as usize].types);
            rows.map(|&row| (row.0.to_ascii_uppercase(), row)).collect()
        };
        Self { version, classes, types: LazyLock::new(Box::new(types)) }
    }

    pub fn version(&self) -> Version {
        self.version
    }

    /// Whether the class is this schema's own, not borrowed.
    pub fn declares(&self, class: Class) -> bool {
        self.classes[class as usize].is_own
    }

    pub fn is_abstract(&self, class: Class) -> bool {
        self.classes[class as usize].row.is_some_and(|row| row.is_abstract)
    }

    /// The class, then its supertypes up to the root.
    pub fn ancestry(&self, class: Class) -> &[Class] {
        &self.classes[class as usize].ancestry
    }

    #[inline]
    pub fn is_a(&self, class: Class, ancestor: Class) -> bool {
        class == ancestor || self.ancestry(class).contains(&ancestor)
    }

    /// In the order in which a record gives them, inherited ones first.
    pub fn attributes(&self, class: Class) -> &[Attribute] {
        &self.classes[class as usize].attributes
    }

    #[inline]
    pub fn position(&self, class: Class, attribute: Attr) -> Option<usize> {
        self.classes[class as usize].names.iter().position(|&name| name == attribute)
    }

    /// Inherited ones too.
    pub fn inverses(&self, class: Class) -> impl Iterator<Item = Inverse> {
        let rows = self.ancestry(class).iter().rev().filter_map(|&class| self.classes[class as usize].row);
        rows.flat_map(|row| row.inverses).copied()
    }

    /// A defined type's proper name and definition, from its name in any letter case.
    pub fn defined_type(&self, name: &str) -> Option<(&'static str, TypeDefinition)> {
        self.types.get(name).or_else(|| self.types.get(&name.to_ascii_uppercase())).copied()
    }
}

fn declare(row: &'static ClassRow, rows: &[Option<&'static ClassRow>]) -> Declaration {
    let chain: Vec<_> = std::iter::successors(Some(row), |row| rows[row.parent? as usize]).collect();
    let mut attributes = Vec::new();
    for &declared in chain.iter().rev().flat_map(|row| row.attributes) {
        let derived = chain.iter().any(|row| row.derived.contains(&declared.name.name()));
        attributes.push(Attribute { derived, ..declared });
    }
    Declaration {
        row: Some(row),
        ancestry: chain.iter().map(|row| row.class).collect(),
        names: attributes.iter().map(|attribute| attribute.name).collect(),
        attributes,
        is_own: false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ancestry_and_attributes_follow_the_version() {
        let (old, new) = (Version::Ifc2x3.schema(), Version::Ifc4x3.schema());
        assert!(old.is_a(Class::IfcWall, Class::IfcBuildingElement));
        assert!(new.is_a(Class::IfcWall, Class::IfcBuiltElement));
        assert_eq!(old.position(Class::IfcWall, Attr::PredefinedType), None);
        assert_eq!(new.position(Class::IfcWall, Attr::PredefinedType), Some(8));
        assert!(new.attributes(Class::IfcSIUnit)[0].derived);
    }

    #[test]
    fn a_class_of_another_schema_is_borrowed() {
        let old = Version::Ifc2x3.schema();
        assert!(!old.declares(Class::IfcTriangulatedFaceSet));
        assert_eq!(old.position(Class::IfcTriangulatedFaceSet, Attr::CoordIndex), Some(3));
    }
}
