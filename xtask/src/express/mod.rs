//! Reads EXPRESS (ISO 10303-11) into a tree. A construct that it does not know is an error, and is never skipped.

mod code;
mod declarations;
mod tokens;

pub use declarations::parse;

#[derive(Default)]
pub struct Schema {
    pub name: String,
    pub types: Vec<Type>,
    pub entities: Vec<Entity>,
    pub functions: Vec<Algorithm>,
    pub rules: Vec<Algorithm>,
}

pub struct Type {
    pub name: String,
    pub definition: Definition,
    pub rules: Vec<Rule>,
}

pub enum Definition {
    Alias(Declared),
    Enumeration(Vec<String>),
    Select(Vec<String>),
}

#[derive(Clone)]
pub enum Declared {
    /// A primitive, a defined type or an entity.
    Named { name: String, width: Option<usize>, is_fixed: bool },
    /// `kind` is LIST, SET, BAG or ARRAY.
    Aggregate { kind: String, bounds: Option<[Expression; 2]>, is_unique: bool, item: Box<Declared> },
}

impl Declared {
    /// Of the innermost items.
    pub fn name(&self) -> &str {
        match self {
            Self::Named { name, .. } => name,
            Self::Aggregate { item, .. } => item.name(),
        }
    }

    /// How many aggregates hold those items.
    pub fn depth(&self) -> usize {
        match self {
            Self::Named { .. } => 0,
            Self::Aggregate { item, .. } => 1 + item.depth(),
        }
    }
}

#[derive(Default)]
pub struct Entity {
    pub name: String,
    pub parent: Option<String>,
    pub is_abstract: bool,
    pub attributes: Vec<Attribute>,
    pub derived: Vec<Derived>,
    pub inverses: Vec<Inverse>,
    /// Each rule's label and attributes.
    pub unique: Vec<(String, Vec<String>)>,
    pub rules: Vec<Rule>,
}

pub struct Attribute {
    pub name: String,
    pub optional: bool,
    pub declared: Declared,
}

pub struct Derived {
    pub name: String,
    /// A supertype declares it.
    pub is_inherited: bool,
    pub value: Expression,
}

pub struct Inverse {
    pub name: String,
    pub declared: Declared,
    pub attribute: String,
}

pub struct Rule {
    pub label: String,
    pub test: Expression,
}

/// A function, or a global rule, whose parameters are the entities that it is for.
#[derive(Default)]
pub struct Algorithm {
    pub name: String,
    pub parameters: Vec<String>,
    pub locals: Vec<Local>,
    pub body: Vec<Statement>,
    pub rules: Vec<Rule>,
}

pub struct Local {
    pub name: String,
    pub declared: Declared,
    pub initial: Option<Expression>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Expression {
    Indeterminate,
    Logical(Option<bool>),
    Integer(i64),
    Real(f64),
    Text(String),
    /// `SELF` is one too.
    Name(String),
    Field(Box<Self>, String),
    Group(Box<Self>, String),
    Index(Box<Self>, Box<Self>),
    /// Of a function or an entity's constructor. `NOT` and the unary `-` are calls too.
    Call(String, Vec<Self>),
    Binary(&'static str, Box<Self>, Box<Self>),
    List(Vec<Self>),
    Repeated(Box<Self>, Box<Self>),
    Query {
        variable: String,
        source: Box<Self>,
        condition: Box<Self>,
    },
}

impl Expression {
    /// The only argument, if this is a call of that function.
    pub fn argument_of(&self, function: &str) -> Option<&Self> {
        match self {
            Self::Call(name, arguments) if name.eq_ignore_ascii_case(function) && arguments.len() == 1 => {
                arguments.first()
            }
            _ => None,
        }
    }

    pub fn is_name(&self, wanted: &str) -> bool {
        matches!(self, Self::Name(name) if name.eq_ignore_ascii_case(wanted))
    }
}

pub enum Statement {
    Assign(Expression, Expression),
    If(Expression, Vec<Self>, Vec<Self>),
    Case(Expression, Vec<(Vec<Expression>, Vec<Self>)>, Vec<Self>),
    Repeat { counter: String, from: Expression, to: Expression, body: Vec<Self> },
    Escape,
    Return(Expression),
}
