//! Handles on a model's records and their attributes. Both are cheap to copy and decode only what is asked for.

use std::borrow::Cow;
use std::fmt;

use wythe_step::{self as step, Kind, Record};

use crate::drafts;
use crate::model::Model;
use crate::schema::{Attr, Attribute, Class};

#[derive(Clone, Copy)]
pub struct Entity<'m> {
    pub(crate) model: &'m Model,
    pub(crate) record: Record,
}

impl<'m> Entity<'m> {
    pub fn model(self) -> &'m Model {
        self.model
    }

    /// The instance number.
    pub fn id(self) -> u64 {
        self.model.file.id(self.record)
    }

    #[inline]
    pub fn class(self) -> Class {
        Class::from_number(self.model.file.keyword(self.record))
    }

    /// The schema's spelling, or the file's for a class that no schema has.
    pub fn class_name(self) -> &'m str {
        if !self.model.has_unknown {
            return self.class().name();
        }
        let (class, written) = (self.class(), self.model.file.keyword_as_written(self.record));
        let is_known = written.eq_ignore_ascii_case(class.name()) || drafts::counterpart(written).is_some();
        if is_known && class != Class::Unknown { class.name() } else { written }
    }

    #[inline]
    pub fn is_a(self, ancestor: Class) -> bool {
        self.model.schema().is_a(self.class(), ancestor)
    }

    /// Null where the class has no such attribute, or the record leaves it out.
    #[inline]
    pub fn get(self, attribute: Attr) -> Value<'m> {
        let position = self.model.schema().position(self.class(), attribute);
        self.value(position.map_or(step::Value::NULL, |at| self.model.file.parameters(self.record).item(at)))
    }

    /// All of the record's values as a list, whatever its class declares.
    #[inline]
    pub fn values(self) -> Value<'m> {
        self.value(self.model.file.parameters(self.record))
    }

    /// The value at a position, whatever its class declares. Null past the record's end.
    pub(crate) fn nth(self, position: usize) -> Value<'m> {
        self.value(self.model.file.parameters(self.record).item(position))
    }

    /// Every attribute that the class declares, with its value.
    pub fn attributes(self) -> impl Iterator<Item = (&'m Attribute, Value<'m>)> {
        let values = self.values().items().chain(std::iter::repeat(self.value(step::Value::NULL)));
        self.model.schema().attributes(self.class()).iter().zip(values)
    }

    pub fn name(self) -> Option<Cow<'m, str>> {
        self.get(Attr::Name).text()
    }

    pub fn global_id(self) -> Option<Cow<'m, str>> {
        self.get(Attr::GlobalId).text()
    }

    /// The record as written.
    pub fn source(self) -> &'m [u8] {
        self.model.file.source(self.record)
    }

    /// The instances of `class` and its subtypes whose `attribute` refers to this one, in file order.
    pub fn referrers(self, class: Class, attribute: Attr) -> impl Iterator<Item = Entity<'m>> + use<'m> {
        let model = self.model;
        model.inverse(class, attribute).of(self.record).map(move |record| Entity { model, record })
    }

    /// Crosses each `relationship` that has this entity on its `near` side, to the entities on its `far` side.
    pub fn related(self, relationship: Class, near: Attr, far: Attr) -> impl Iterator<Item = Entity<'m>> + use<'m> {
        self.referrers(relationship, near).flat_map(move |link| link.get(far).entities())
    }

    #[inline]
    fn value(self, raw: step::Value<'m>) -> Value<'m> {
        Value { owner: self, raw }
    }
}

impl PartialEq for Entity<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.record == other.record && std::ptr::eq(self.model, other.model)
    }
}

impl Eq for Entity<'_> {}

impl std::hash::Hash for Entity<'_> {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.record.hash(state);
    }
}

impl fmt::Display for Entity<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} #{}", self.class_name(), self.id())
    }
}

impl fmt::Debug for Entity<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// An attribute's value. Asking for the wrong kind gives nothing, and a type's name is read through:
/// `IFCLENGTHMEASURE(2.)` is a real.
#[derive(Clone, Copy)]
pub struct Value<'m> {
    owner: Entity<'m>,
    pub(crate) raw: step::Value<'m>,
}

impl<'m> Value<'m> {
    pub fn kind(self) -> Kind {
        self.raw.kind()
    }

    #[inline]
    pub fn is_null(self) -> bool {
        self.raw.is_null()
    }

    /// The value as written.
    pub fn source(self) -> &'m [u8] {
        self.raw.source()
    }

    /// The defined type that the value names, in the schema's spelling where it has one.
    pub fn type_name(self) -> Option<&'m str> {
        let (written, _) = self.raw.typed()?;
        Some(self.owner.model.schema().defined_type(written).map_or(written, |(name, _)| name))
    }

    pub fn untyped(self) -> Self {
        self.owner.value(self.raw.untyped())
    }

    #[inline]
    pub fn real(self) -> Option<f64> {
        self.raw.real()
    }

    #[inline]
    pub fn integer(self) -> Option<i64> {
        self.raw.integer()
    }

    pub fn text(self) -> Option<Cow<'m, str>> {
        self.owner.model.file.text(self.raw)
    }

    /// In capitals.
    pub fn enumeration(self) -> Option<Cow<'m, str>> {
        let name = self.raw.enumeration()?;
        Some(if name.bytes().any(|b| b.is_ascii_lowercase()) { name.to_ascii_uppercase().into() } else { name.into() })
    }

    /// Whether this is the given item of an enumeration.
    pub fn is(self, item: &str) -> bool {
        self.raw.enumeration().is_some_and(|name| name.eq_ignore_ascii_case(item))
    }

    /// Nothing for an unknown logical.
    pub fn boolean(self) -> Option<bool> {
        match self.raw.enumeration()? {
            "T" | "t" | "TRUE" | "true" => Some(true),
            "F" | "f" | "FALSE" | "false" => Some(false),
            _ => None,
        }
    }

    /// The instance number referred to, whether or not the file has it.
    pub fn reference(self) -> Option<u64> {
        self.raw.reference()
    }

    /// A reference to a record that is not there gives nothing, and leaves a diagnostic on the model.
    #[inline]
    pub fn entity(self) -> Option<Entity<'m>> {
        self.owner.model.follow(self.owner, self.raw.reference()?)
    }

    /// The entities in a list, or the one referred to.
    #[inline]
    pub fn entities(self) -> impl Iterator<Item = Entity<'m>> + use<'m> {
        self.raw.references().filter_map(move |id| self.owner.model.follow(self.owner, id))
    }

    #[inline]
    pub fn items(self) -> impl Iterator<Item = Value<'m>> + Clone + use<'m> {
        self.raw.items().map(move |raw| self.owner.value(raw))
    }

    /// An attribute of the entity referred to, so that reads can be chained; null if there is none.
    #[inline]
    pub fn get(self, attribute: Attr) -> Self {
        self.entity().map_or(self.owner.value(step::Value::NULL), |entity| entity.get(attribute))
    }

    pub(crate) fn owner(self) -> Entity<'m> {
        self.owner
    }
}
