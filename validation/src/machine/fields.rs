//! Reads attributes: stored, derived and inverse.

use std::hash::BuildHasher;
use std::rc::Rc;

use rustc_hash::{FxBuildHasher, FxHashMap};
use wythe_express::{FieldId, Formula};
use wythe_step::Kind;

use super::{Machine, Value};
use crate::dictionary::{Access, Backward};

/// How many answers are kept. A new one takes the place of the one whose question hashes alike.
const RECENT_ANSWERS: usize = 1 << 10;
/// A list of this many items is never lost while its record is judged: a rule may ask for it once for each item.
const LONG_LIST: usize = 32;
/// No IFC type nests deeper. What lies below reads as `?`.
const DEEPEST_VALUE: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Question {
    Field(FieldId, u32),
    /// A function, and the records that are its first and last arguments.
    Call(u16, u32, u32),
}

pub struct Memory<'m> {
    recent: Vec<Option<(Question, Value<'m>)>>,
    long: FxHashMap<Question, Value<'m>>,
}

impl Default for Memory<'_> {
    fn default() -> Self {
        Self { recent: vec![None; RECENT_ANSWERS], long: FxHashMap::default() }
    }
}

impl<'m> Memory<'m> {
    #[inline]
    pub fn recall(&self, question: Question) -> Option<Value<'m>> {
        match &self.recent[place_of(question)] {
            Some((asked, answer)) if *asked == question => Some(answer.clone()),
            _ if self.long.is_empty() => None,
            _ => self.long.get(&question).cloned(),
        }
    }
}

#[inline]
fn place_of(question: Question) -> usize {
    FxBuildHasher.hash_one(question) as usize % RECENT_ANSWERS
}

/// What tells one value from another in a UNIQUE rule.
#[derive(PartialEq, Eq, Hash)]
pub enum Key<'m> {
    Record(u32),
    Text(std::borrow::Cow<'m, str>),
    Number(u64),
    Both(Box<[Key<'m>; 2]>),
}

impl<'m> Machine<'_, 'm> {
    #[inline]
    pub fn forget_lists(&mut self) {
        if !self.memory.long.is_empty() {
            self.memory.long = FxHashMap::default();
        }
    }

    pub(super) fn remember(&mut self, question: Question, answer: &Value<'m>) {
        if self.tank.is_spent() {
            return;
        }
        if answer.as_list().is_some_and(|list| list.items.len() >= LONG_LIST) {
            self.memory.long.insert(question, answer.clone());
        } else {
            self.memory.recent[place_of(question)] = Some((question, answer.clone()));
        }
    }

    /// `?` where the owner has no such attribute.
    pub(super) fn field(&mut self, owner: &Value<'m>, field: FieldId) -> Value<'m> {
        match owner {
            Value::Record(record) => self.memory.recall(Question::Field(field, *record)).unwrap_or_else(|| {
                let answer = self.field_of_record(*record, field);
                self.remember(Question::Field(field, *record), &answer);
                answer
            }),
            Value::Made(made) => match made.fields.iter().find(|own| own.0 == field) {
                Some((_, value)) => value.clone(),
                None => match self.dictionary.access(made.entity, field) {
                    Some(Access::Derived(formula)) => self.derive(owner.clone(), formula),
                    _ => Value::Unset,
                },
            },
            _ => Value::Unset,
        }
    }

    fn field_of_record(&mut self, record: u32, field: FieldId) -> Value<'m> {
        match self.population.type_of(record).and_then(|id| self.dictionary.access(id, field)) {
            Some(Access::Stored(place)) => self.stored(record, place),
            Some(Access::Derived(formula)) => self.derive(Value::Record(record), formula),
            Some(Access::Inverse(through)) => self.inverse(record, through),
            Some(Access::SingleInverse(through)) => {
                self.inverse(record, through).as_list().and_then(|all| all.items.first().cloned()).unwrap_or_default()
            }
            None => Value::Unset,
        }
    }

    fn derive(&mut self, owner: Value<'m>, formula: &'m Formula) -> Value<'m> {
        self.stack.push(owner);
        self.in_frame(self.stack.len() - 1, formula.slots, |machine| machine.evaluate(&formula.value))
    }

    pub(super) fn inverse(&mut self, record: u32, through: Backward) -> Value<'m> {
        if !self.tank.spend(self.population.graph.backward.of(record).len()) {
            return Value::Unset;
        }
        Value::set(self.population.referrers(record, through).map(Value::Record).collect())
    }

    fn stored(&mut self, record: u32, place: usize) -> Value<'m> {
        self.read_at(self.population.entity(record).parameters().item(place), 0)
    }

    /// A value of the file, as the subject of a rule.
    pub fn read(&mut self, written: wythe_step::Value<'m>) -> Value<'m> {
        self.tank.fill();
        self.read_at(written, 0)
    }

    fn read_at(&mut self, written: wythe_step::Value<'m>, depth: usize) -> Value<'m> {
        if depth > DEEPEST_VALUE || !self.tank.spend(1) {
            return Value::Unset;
        }
        let value = match written.kind() {
            Kind::Reference => written.reference().and_then(|id| self.population.find(id)).map(Value::Record),
            Kind::Real => written.real().map(Value::Real),
            Kind::Integer => written.integer().map(Value::Integer),
            Kind::String => self.population.model.step_file().text(written).map(Value::Text),
            Kind::Binary => written.bit_count().map(Value::Binary),
            Kind::Enumeration => written.enumeration().map(|item| match item {
                "T" | "F" => Value::Logical(Some(item == "T")),
                "U" => Value::Logical(None),
                _ => Value::Item(item),
            }),
            Kind::List => {
                let items = written.items().map_while(|item| {
                    let item = self.read_at(item, depth + 1);
                    (!self.tank.is_spent()).then_some(item)
                });
                Some(Value::list(items.collect()))
            }
            Kind::Typed => written.typed().and_then(|(name, inner)| {
                Some(Value::Typed(self.dictionary.find(name)?, Rc::new(self.read_at(inner, depth + 1))))
            }),
            Kind::Null | Kind::Derived | Kind::Invalid => None,
        };
        value.unwrap_or_default()
    }

    /// Of a record's attributes. None if one is not given.
    pub fn key(&mut self, record: u32, fields: &[FieldId]) -> Option<Key<'m>> {
        self.begin();
        let mut key = None;
        for &field in fields {
            let own = match self.field_of_record(record, field).plain() {
                Value::Record(record) => Key::Record(*record),
                Value::Text(text) => Key::Text(text.clone()),
                Value::Item(item) => Key::Text((*item).into()),
                other => Key::Number(other.real()?.to_bits()),
            };
            key = Some(match key {
                Some(before) => Key::Both(Box::new([before, own])),
                None => own,
            });
        }
        key
    }
}
