//! The compiled form of an EXPRESS (ISO 10303-11) schema: what the xtask writes, and validation runs.
//!
//! Every name has been resolved to a position in one of the program's lists. This crate must not know IFC. Its types are
//! a contract between those two crates alone, and change with them.

mod code;

pub use code::{Builtin, Expression, Formula, Function, Operator, Statement, Step};
use serde::{Deserialize, Serialize};

/// A position in [`Program::types`].
pub type TypeId = u16;
/// A position in [`Program::fields`].
pub type FieldId = u16;

#[derive(Serialize, Deserialize)]
pub struct Program {
    /// The names of all attributes, explicit, derived and inverse.
    pub fields: Vec<String>,
    /// Defined types and entities.
    pub types: Vec<Type>,
    pub functions: Vec<Function>,
    pub globals: Vec<Global>,
}

impl Program {
    pub fn from_json(text: &str) -> serde_json::Result<Self> {
        serde_json::from_str(text)
    }

    /// With a line for each declaration and rule, so that a change shows in a diff.
    pub fn to_json(&self) -> String {
        let text = serde_json::to_string(self).expect("it has no maps, whose keys alone can fail");
        text.replace(r#"{"name":"#, "\n{\"name\":") + "\n"
    }
}

#[derive(Serialize, Deserialize)]
pub struct Type {
    pub name: String,
    pub definition: Definition,
    /// Its WHERE rules, in which the first variable is `SELF`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub rules: Vec<Rule>,
}

#[derive(Serialize, Deserialize)]
pub enum Definition {
    Alias(Domain),
    Enumeration(Vec<String>),
    Select(Vec<TypeId>),
    Entity(Entity),
}

/// The values that an attribute or a defined type may have.
#[derive(Serialize, Deserialize)]
pub enum Domain {
    Integer,
    Real,
    Number,
    Boolean,
    Logical,
    String(Option<Width>),
    Binary(Option<Width>),
    Named(TypeId),
    Aggregate { bounds: Bounds, is_unique: bool, item: Box<Domain> },
}

/// In characters or bits.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Width {
    pub most: usize,
    pub is_fixed: bool,
}

/// The least and the most items.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Bounds(pub usize, pub Option<usize>);

impl Bounds {
    pub fn admit(self, count: usize) -> bool {
        count >= self.0 && self.1.is_none_or(|most| count <= most)
    }
}

/// Without what it inherits.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Entity {
    pub parent: Option<TypeId>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub is_abstract: bool,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub explicit: Vec<Explicit>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub derived: Vec<(FieldId, Formula)>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub inverses: Vec<Inverse>,
    /// Each UNIQUE rule's label, and its attributes.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub unique: Vec<(String, Vec<FieldId>)>,
}

#[derive(Serialize, Deserialize)]
pub struct Explicit {
    pub field: FieldId,
    pub is_optional: bool,
    pub domain: Domain,
}

/// The instances of `entity` whose `attribute` refers to this one.
#[derive(Serialize, Deserialize)]
pub struct Inverse {
    pub field: FieldId,
    pub entity: TypeId,
    pub attribute: FieldId,
    /// None for one that is a single instance and no set.
    pub bounds: Option<Bounds>,
}

#[derive(Serialize, Deserialize)]
pub struct Rule {
    /// Its label.
    pub name: String,
    /// What must hold, as an English clause.
    pub wording: String,
    /// Only FALSE breaks the rule.
    pub test: Formula,
    /// The values to show when it is broken. They use the test's variables.
    pub witnesses: Vec<Witness>,
}

#[derive(Serialize, Deserialize)]
pub enum Witness {
    /// What it is called, and how it is found.
    Value(String, Expression),
    /// The items that break a rule about every item.
    Exceptions(Expression),
    /// Items whose names must differ.
    Namesakes(Expression),
}

/// A rule about a whole population. Its tests use the variables that its body leaves.
#[derive(Serialize, Deserialize)]
pub struct Global {
    pub name: String,
    pub populations: Vec<TypeId>,
    pub body: Function,
    pub rules: Vec<Rule>,
}
