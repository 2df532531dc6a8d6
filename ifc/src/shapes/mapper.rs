//! What every mapper from an IFC item to a shape shares: units, limits, warnings, and the reading of attributes.
//!
//! A mapper gives a [`Fault`] when there is no shape, and raises a warning when there is one that may not be what its
//! author meant. Whatever is remembered keeps its warnings, and raises them again for each element that uses it. So an
//! element's diagnostics do not depend on which thread took it, or on what that thread had read before.

use std::cell::{Cell, RefCell};
use std::fmt::{self, Display};
use std::rc::Rc;

use glam::{DAffine3, DVec3};
use rustc_hash::FxHashMap;
use wythe_geometry::Shortfalls;
use wythe_geometry::curve::SharedCurve;
use wythe_step::Record;

use super::features::Void;
use super::store::Store;
use super::style::{FaceStyles, Style};
use super::tolerance::FARTHEST;
use crate::{Attr, Class, Entity, Model, Value};

/// How deep placements, maps, curves and profiles may each nest.
const DEEPEST: usize = 200;
/// How many nested records one element may visit. Maps within maps multiply, and so can a small file.
const MOST_VISITS: usize = 1_000_000;
/// For one element. The first few say what is wrong, and a broken file could raise millions.
const MOST_WARNINGS: usize = 100;

/// Why a shape could not be made, in words for the user.
#[derive(Clone, Debug)]
pub(super) struct Fault(Box<str>);

pub(super) type Result<T> = std::result::Result<T, Fault>;

impl Fault {
    #[cold]
    pub fn at(entity: Entity, what: impl Display) -> Self {
        Self(format!("{entity} {what}").into())
    }

    pub fn invalid(entity: Entity, attribute: Attr) -> Self {
        Self::at(entity, format_args!("has no valid {attribute}"))
    }

    pub fn unsupported(entity: Entity, expected: &str) -> Self {
        Self::at(entity, format_args!("is not {expected} that Wythe knows"))
    }

    pub fn geometry(entity: Entity) -> impl Fn(wythe_geometry::Error) -> Self {
        move |error| Self::at(entity, format_args!("cannot be meshed: {error}"))
    }
}

impl Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// A value, and the warnings that reading it raised.
pub(super) type Warned<T> = (T, Vec<String>);

/// What one thread remembers of the records that it has read.
pub(super) struct Memo<T>(RefCell<FxHashMap<Record, T>>);

impl<T> Default for Memo<T> {
    fn default() -> Self {
        Self(RefCell::default())
    }
}

impl<T: Clone> Memo<T> {
    /// Neighbours in a file share records, so a small memo that is emptied when full does as well as a large one.
    const CAPACITY: usize = 1024;

    pub fn get_or(&self, entity: Entity, read: impl FnOnce() -> T) -> T {
        if let Some(known) = self.0.borrow().get(&entity.record) {
            return known.clone();
        }
        let value = read();
        let mut known = self.0.borrow_mut();
        if known.len() >= Self::CAPACITY {
            known.clear();
        }
        known.insert(entity.record, value.clone());
        value
    }
}

/// One for each thread.
pub(super) struct Mapper<'m> {
    pub model: &'m Model,
    pub store: &'m Store,
    /// Metres in a unit of length, and radians in a unit of angle.
    pub metres: f64,
    pub radians: f64,
    pub placements: Memo<Warned<Result<DAffine3>>>,
    pub directrices: Memo<Warned<Result<SharedCurve>>>,
    pub styles: Memo<Option<Style>>,
    pub face_styles: Memo<FaceStyles>,
    pub voids: Memo<Warned<Rc<[Void]>>>,
    relating: Memo<Option<Entity<'m>>>,
    open: RefCell<Vec<Record>>,
    visits: Cell<usize>,
    warnings: RefCell<Vec<String>>,
    /// Why the element in hand is not drawn or not measured, where that is no fault of its file.
    pub note: Cell<Option<&'static str>>,
}

impl<'m> Mapper<'m> {
    pub fn new(model: &'m Model, store: &'m Store) -> Self {
        Self {
            model,
            store,
            metres: model.scales().length,
            radians: model.scales().angle,
            placements: Memo::default(),
            directrices: Memo::default(),
            styles: Memo::default(),
            face_styles: Memo::default(),
            voids: Memo::default(),
            relating: Memo::default(),
            open: RefCell::default(),
            visits: Cell::new(0),
            warnings: RefCell::default(),
            note: Cell::new(None),
        }
    }

    /// Reads a record that may refer to others of its kind, and so to itself.
    pub fn nested<T>(&self, entity: Entity, read: impl FnOnce() -> Result<T>) -> Result<T> {
        self.visit(entity)?;
        if self.open.borrow().contains(&entity.record) {
            return Err(Fault::at(entity, "refers to itself"));
        }
        if self.open.borrow().len() >= DEEPEST {
            return Err(Fault::at(entity, format_args!("is past the limit of {DEEPEST} levels of nesting")));
        }
        self.open.borrow_mut().push(entity.record);
        let result = read();
        self.open.borrow_mut().pop();
        result
    }

    /// What a relationship ties to an object. It is remembered, since it comes after a list of all such objects.
    pub fn relating(&self, object: Entity<'m>, class: Class, attribute: Attr) -> impl Iterator<Item = Entity<'m>> {
        let links = object.referrers(class, Attr::RelatedObjects);
        links.filter_map(move |link| self.relating.get_or(link, || link.get(attribute).entities().next()))
    }

    /// Counts a record against the element's limit.
    pub fn visit(&self, entity: Entity) -> Result<()> {
        self.visits.set(self.visits.get() + 1);
        if self.is_exhausted() {
            return Err(Fault::at(
                entity,
                format_args!("is past the limit of {MOST_VISITS} nested records for an element"),
            ));
        }
        Ok(())
    }

    pub fn is_exhausted(&self) -> bool {
        self.visits.get() > MOST_VISITS
    }

    /// Says that the shape is drawn, but may not be what its author meant.
    pub fn warn(&self, warning: impl Display) {
        let mut warnings = self.warnings.borrow_mut();
        if warnings.len() < MOST_WARNINGS {
            warnings.push(warning.to_string());
        }
    }

    /// Goes on without a part of a shape, unless the element has run out of its limit.
    pub fn or_skip<T>(&self, part: Result<T>) -> Result<Option<T>> {
        match part {
            Err(fault) if !self.is_exhausted() => {
                self.warn(format_args!("a part is left out: {fault}"));
                Ok(None)
            }
            part => part.map(Some),
        }
    }

    /// Runs a job, and gives the warnings that it raised in place of keeping them.
    pub fn with_warnings<T>(&self, job: impl FnOnce() -> T) -> Warned<T> {
        let earlier = self.warnings.take();
        let (result, shortfalls) = Shortfalls::during(job);
        for shortfall in shortfalls.iter() {
            self.warn(shortfall);
        }
        (result, self.warnings.replace(earlier))
    }

    /// Reads through a memo, and raises the first reading's warnings again for each element that depends on it.
    pub fn remembered<T: Clone>(&self, memo: &Memo<Warned<T>>, entity: Entity, read: impl FnOnce() -> T) -> T {
        let (value, warnings) = memo.get_or(entity, || self.with_warnings(read));
        self.warn_again(&warnings);
        value
    }

    pub fn warn_again(&self, warnings: &[String]) {
        for warning in warnings {
            self.warn(warning);
        }
    }

    pub fn start_element(&self) {
        self.visits.set(0);
        self.open.borrow_mut().clear();
        self.warnings.borrow_mut().clear();
    }

    /// A number that may be left out. One that is given but cannot be read is reported.
    pub fn optional_real(&self, entity: Entity, attribute: Attr) -> Option<f64> {
        let value = entity.get(attribute);
        self.checked(value.real(), value, attribute)
    }

    /// As [`Self::optional_real`], in metres.
    pub fn optional_length(&self, entity: Entity, attribute: Attr) -> Option<f64> {
        let value = entity.get(attribute);
        self.checked(self.in_metres(value), value, attribute)
    }

    fn checked(&self, number: Option<f64>, value: Value, attribute: Attr) -> Option<f64> {
        if number.is_none() && !value.is_null() {
            self.warn(format_args!("a default is used: {}", Fault::invalid(value.owner(), attribute)));
        }
        number
    }

    fn in_metres(&self, value: Value) -> Option<f64> {
        value.real().map(|length| length * self.metres).filter(|length| length.abs() < FARTHEST)
    }

    pub fn length(&self, entity: Entity, attribute: Attr) -> Result<f64> {
        self.in_metres(entity.get(attribute)).ok_or_else(|| Fault::invalid(entity, attribute))
    }

    /// A length that must be more than zero.
    pub fn size(&self, entity: Entity, attribute: Attr) -> Result<f64> {
        self.in_metres(entity.get(attribute))
            .filter(|&size| size > 0.0)
            .ok_or_else(|| Fault::invalid(entity, attribute))
    }

    /// A size that may be left out, or written as zero for that.
    pub fn optional_size(&self, entity: Entity, attribute: Attr) -> Option<f64> {
        self.optional_length(entity, attribute).filter(|&size| size > 0.0)
    }

    pub fn angle(&self, entity: Entity, attribute: Attr) -> Option<f64> {
        self.optional_real(entity, attribute).map(|angle| angle * self.radians)
    }

    #[inline]
    pub fn scaled(&self, coordinates: [f64; 3]) -> Option<DVec3> {
        Some(DVec3::from(coordinates) * self.metres).filter(|point| point.abs().max_element() < FARTHEST)
    }
}

impl<'m> Entity<'m> {
    /// The entity that an attribute must refer to.
    #[inline]
    pub(super) fn need(self, attribute: Attr) -> Result<Entity<'m>> {
        self.get(attribute).entity().ok_or_else(|| Fault::invalid(self, attribute))
    }

    /// The numbers of a list, which is empty if it is left out.
    pub(super) fn reals(self, attribute: Attr) -> Result<Vec<f64>> {
        self.get(attribute)
            .items()
            .map(Value::real)
            .collect::<Option<_>>()
            .ok_or_else(|| Fault::invalid(self, attribute))
    }

    /// A flag that is true unless the file says that it is false.
    #[inline]
    pub(super) fn flag(self, attribute: Attr) -> bool {
        self.get(attribute).boolean() != Some(false)
    }
}

impl Value<'_> {
    /// A position in a list of the given length, from IFC's count that starts at one.
    #[inline]
    pub(super) fn index(self, count: usize) -> Option<usize> {
        usize::try_from(self.integer()?).ok()?.checked_sub(1).filter(|&index| index < count)
    }
}
