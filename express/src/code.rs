//! Expressions and statements. A variable is a slot in the frame of its formula or function.

use serde::{Deserialize, Serialize};

use crate::{FieldId, TypeId};

#[derive(Serialize, Deserialize)]
pub struct Formula {
    pub slots: usize,
    pub value: Expression,
}

/// Its parameters take the first slots.
#[derive(Serialize, Deserialize)]
pub struct Function {
    pub name: String,
    pub slots: usize,
    pub body: Vec<Statement>,
}

type Operand = Box<Expression>;

#[derive(Serialize, Deserialize)]
pub enum Expression {
    /// `?`
    Unset,
    /// None is UNKNOWN.
    Logical(Option<bool>),
    Integer(i64),
    Real(f64),
    Text(String),
    /// Of an enumeration, in capitals.
    Item(String),
    /// A type's name, as `TYPEOF` gives it.
    Type(TypeId),
    Slot(usize),
    Field(Operand, FieldId),
    /// The value, if it is an instance of this entity.
    Group(Operand, TypeId),
    Index(Operand, Operand),
    /// `'NAME' IN TYPEOF(value)`
    Is(Operand, TypeId),
    Unary(Builtin, Operand),
    Binary(Operator, Operand, Operand),
    List(Vec<Expression>),
    /// `[value : count]`
    Repeated(Operand, Operand),
    /// The items for which, once put in the slot, the condition is TRUE.
    Query(usize, Operand, Operand),
    Call(usize, Vec<Expression>),
    /// A new instance of an entity.
    Make(TypeId, Vec<(FieldId, Expression)>),
    UsedIn(Operand, TypeId, FieldId),
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub enum Builtin {
    Not,
    Negate,
    Abs,
    Sqrt,
    Exists,
    SizeOf,
    LoIndex,
    HiIndex,
    BitLength,
    TypeOf,
    /// What assignment to a SET does.
    ToSet,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum Operator {
    And,
    Or,
    Xor,
    Equal,
    Unequal,
    /// `:=:`
    Same,
    Distinct,
    Less,
    AtMost,
    Greater,
    AtLeast,
    In,
    Add,
    Subtract,
    Multiply,
    Divide,
    Quotient,
    Modulo,
    /// `NVL`
    OrElse,
    /// What assignment to an ARRAY does: the right operand is its first index.
    StartingAt,
}

#[derive(Serialize, Deserialize)]
pub enum Statement {
    /// To a slot, or to what the steps lead to within it.
    Assign(usize, Vec<Step>, Expression),
    /// `slot := slot + value`, which need not copy.
    Grow(usize, Expression),
    If(Expression, Vec<Statement>, Vec<Statement>),
    /// The subject, each label with its branch, and OTHERWISE.
    Case(Expression, Vec<(Vec<Expression>, Vec<Statement>)>, Vec<Statement>),
    /// The counter's slot, its first and last values, and the body.
    Repeat(usize, Expression, Expression, Vec<Statement>),
    Escape,
    Return(Expression),
}

#[derive(Serialize, Deserialize)]
pub enum Step {
    Field(FieldId),
    Index(Expression),
}
