//! What an expression can give. A clone is cheap, and what is shared is copied when it is changed.

use std::borrow::Cow;
use std::rc::Rc;

use wythe_express::{FieldId, TypeId};

#[derive(Clone, Default)]
pub enum Value<'m> {
    /// `?`
    #[default]
    Unset,
    /// None is UNKNOWN.
    Logical(Option<bool>),
    Integer(i64),
    Real(f64),
    Text(Cow<'m, str>),
    /// Only its number of bits is ever asked for.
    Binary(usize),
    Item(&'m str),
    Type(TypeId),
    Record(u32),
    /// An instance that a function has made.
    Made(Rc<Made<'m>>),
    List(Rc<List<'m>>),
    /// A select's value, with the defined type that it names.
    Typed(TypeId, Rc<Value<'m>>),
}

#[derive(Clone)]
pub struct Made<'m> {
    pub entity: TypeId,
    pub fields: Vec<(FieldId, Value<'m>)>,
}

/// Any aggregate.
#[derive(Clone)]
pub struct List<'m> {
    pub items: Vec<Value<'m>>,
    /// The index of its first item.
    pub first: i64,
    /// Adding what it holds already changes nothing.
    pub is_set: bool,
}

impl List<'_> {
    pub fn place(&self, index: &Value) -> Option<usize> {
        let place = index.integer()?.checked_sub(self.first)?;
        usize::try_from(place).ok().filter(|&place| place < self.items.len())
    }
}

impl<'m> Value<'m> {
    pub fn list(items: Vec<Self>) -> Self {
        Self::List(Rc::new(List { items, first: 1, is_set: false }))
    }

    /// The items must differ.
    pub fn set(items: Vec<Self>) -> Self {
        Self::List(Rc::new(List { items, first: 1, is_set: true }))
    }

    pub fn count(count: usize) -> Self {
        Self::Integer(count as i64)
    }

    #[inline]
    pub fn is_unset(&self) -> bool {
        matches!(self, Self::Unset)
    }

    /// Without the name of its type.
    #[inline]
    pub fn plain(&self) -> &Self {
        match self {
            Self::Typed(_, inner) => inner,
            _ => self,
        }
    }

    #[inline]
    pub fn truth(&self) -> Option<bool> {
        match self.plain() {
            Self::Logical(truth) => *truth,
            _ => None,
        }
    }

    #[inline]
    pub fn integer(&self) -> Option<i64> {
        match self.plain() {
            Self::Integer(number) => Some(*number),
            _ => None,
        }
    }

    #[inline]
    pub fn real(&self) -> Option<f64> {
        match self.plain() {
            Self::Integer(number) => Some(*number as f64),
            Self::Real(number) => Some(*number),
            _ => None,
        }
    }

    #[inline]
    pub fn as_list(&self) -> Option<&List<'m>> {
        match self.plain() {
            Self::List(list) => Some(list),
            _ => None,
        }
    }
}
