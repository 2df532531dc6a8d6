//! Holds a record to what its entity declares. Each attribute gives its first fault only.

use wythe_express::{Bounds, Definition, Domain, TypeId, Width};
use wythe_step::{Kind, Value};

use crate::dictionary::{Dictionary, Slot};
use crate::population::Population;
use crate::{alternatives, quoted, shortened};

/// How many records, items or types a message spells out.
const MOST_NAMED: usize = 6;

#[derive(Clone, Copy, PartialEq)]
pub enum Demand {
    KnownClass,
    ConcreteClass,
    AttributeCount,
    RequiredValue,
    DerivedValue,
    AttributeType,
    EnumerationItem,
    ReferenceTarget,
    AggregateBounds,
    AggregateUniqueness,
    StringWidth,
    InverseCardinality,
}

pub const DEMANDS: [(Demand, &str, &str); 12] = [
    (Demand::KnownClass, "KnownClass", "Every record is of a class of the file's schema"),
    (Demand::ConcreteClass, "ConcreteClass", "No record is of an abstract class"),
    (Demand::AttributeCount, "AttributeCount", "A record has as many values as its class has attributes"),
    (Demand::RequiredValue, "RequiredValue", "An attribute that is not optional has a value"),
    (Demand::DerivedValue, "DerivedValue", "Derived attributes, and no others, are written as *"),
    (Demand::AttributeType, "AttributeType", "A value is of its attribute's type"),
    (Demand::EnumerationItem, "EnumerationItem", "An item is one that its enumeration has"),
    (Demand::ReferenceTarget, "ReferenceTarget", "A reference leads to a record"),
    (Demand::AggregateBounds, "AggregateBounds", "A list has as many items as it may"),
    (Demand::AggregateUniqueness, "AggregateUniqueness", "A set, or a list of unique items, holds nothing twice"),
    (Demand::StringWidth, "StringWidth", "A text is as long as it may be"),
    (Demand::InverseCardinality, "InverseCardinality", "As many records refer to a record as may"),
];

/// Takes what the walk over a record meets.
pub trait Observer<'m> {
    fn fault(&mut self, demand: Demand, message: String);

    /// A sound value of a defined type that has rules of its own.
    fn ruled_value(&mut self, attribute: &'static str, declared: TypeId, value: Value<'m>);
}

/// What is wrong with a value, as the rest of a sentence about it.
struct Fault {
    demand: Demand,
    /// The way to it through lists, such as `[2][1]`.
    path: String,
    predicate: String,
}

type Verdict = Result<(), Box<Fault>>;

#[cold]
fn fault(demand: Demand, predicate: String) -> Verdict {
    Err(Box::new(Fault { demand, path: String::new(), predicate }))
}

pub fn check<'m>(population: &Population<'m>, record: u32, observer: &mut impl Observer<'m>) {
    let (dictionary, entity) = (population.dictionary, population.entity(record));
    let Some(id) = population.type_of(record) else {
        if !population.is_replaced(record) {
            let (schema, class) = (population.model.schema().version().name(), shortened(entity.keyword()));
            observer.fault(Demand::KnownClass, format!("{schema} has no class {class}"));
        }
        return;
    };
    if dictionary.entity(id).is_some_and(|declared| declared.is_abstract) {
        let message = format!("{} is abstract, so one of its subtypes must be used", dictionary.name(id));
        observer.fault(Demand::ConcreteClass, message);
    }
    let layout = dictionary.layout(id);
    let mut walk = Walk { population, dictionary, observer, attribute: "" };
    let mut count = 0;
    for value in entity.parameters().items() {
        if let Some(slot) = layout.slots.get(count) {
            walk.attribute = dictionary.field_name(slot.declared.field);
            if let Err(fault) = walk.slot(slot, value) {
                walk.observer.fault(fault.demand, format!("{}{} {}", walk.attribute, fault.path, fault.predicate));
            }
        }
        count += 1;
    }
    if count != layout.slots.len() {
        let message = format!("it has {count} values, but an {} has {}", dictionary.name(id), layout.slots.len());
        observer.fault(Demand::AttributeCount, message);
    }
    for &(field, through, bounds) in &layout.limited {
        let count = population.referrers(record, through).count();
        if !bounds.admit(count) {
            let named = population.referrers(record, through).take(MOST_NAMED);
            let named: Vec<_> = named.map(|other| format!("#{}", population.entity(other).id())).collect();
            let found = match count {
                0 => "none does".into(),
                1 => format!("only {} does", named[0]),
                _ => format!("{count} do: {}", named.join(", ")),
            };
            let (class, inverse) = (dictionary.name(through.entity), dictionary.field_name(field));
            let message = format!("{} {class} must refer to it ({inverse}), but {found}", in_words(bounds));
            observer.fault(Demand::InverseCardinality, message);
        }
    }
}

struct Walk<'a, 'm, O> {
    population: &'a Population<'m>,
    dictionary: &'static Dictionary,
    observer: &'a mut O,
    attribute: &'static str,
}

impl<'m, O: Observer<'m>> Walk<'_, 'm, O> {
    fn slot(&mut self, slot: &Slot, value: Value<'m>) -> Verdict {
        match value.kind() {
            Kind::Derived if slot.is_derived => Ok(()),
            _ if slot.is_derived => {
                fault(Demand::DerivedValue, format!("is {}, but it is derived and must be *", self.shown(value)))
            }
            Kind::Derived => fault(Demand::DerivedValue, "is *, but it is not derived".into()),
            Kind::Null if slot.declared.is_optional => Ok(()),
            Kind::Null => fault(Demand::RequiredValue, "is not given, but it is required".into()),
            kind => self.value(&slot.declared.domain, value, kind),
        }
    }

    /// The recursion follows the schema's types and not the file's nesting, so it is shallow.
    fn value(&mut self, domain: &Domain, value: Value<'m>, kind: Kind) -> Verdict {
        let is_truth = |items: &[&str]| value.enumeration().is_some_and(|item| items.contains(&item));
        match (domain, kind) {
            (Domain::Named(id), _) => self.named(*id, value, kind),
            (Domain::Real | Domain::Number, Kind::Real) | (Domain::Integer | Domain::Number, Kind::Integer) => Ok(()),
            (Domain::Boolean, Kind::Enumeration) if is_truth(&["T", "F"]) => Ok(()),
            (Domain::Logical, Kind::Enumeration) if is_truth(&["T", "F", "U"]) => Ok(()),
            (Domain::String(None), Kind::String) | (Domain::Binary(None), Kind::Binary) => Ok(()),
            (Domain::String(Some(width)), Kind::String) => {
                let text = self.population.model.step_file().text(value).unwrap_or_default();
                fits_width(*width, text.chars().count(), "characters")
            }
            (Domain::Binary(Some(width)), Kind::Binary) => fits_width(*width, value.bit_count().unwrap_or(0), "bits"),
            (Domain::Aggregate { bounds, is_unique, item }, Kind::List) => self.list(value, *bounds, *is_unique, item),
            _ => self.mismatch(value, primitive_name(domain)),
        }
    }

    fn list(&mut self, list: Value<'m>, bounds: Bounds, is_unique: bool, domain: &Domain) -> Verdict {
        let mut count = 0;
        for item in list.items() {
            count += 1;
            if let Err(mut fault) = self.value(domain, item, item.kind()) {
                fault.path.insert_str(0, &format!("[{count}]"));
                return Err(fault);
            }
        }
        if !bounds.admit(count) {
            let items = if count == 1 { "item" } else { "items" };
            return fault(Demand::AggregateBounds, format!("has {count} {items}, but must have {}", in_words(bounds)));
        }
        match if is_unique && count > 1 { repeated(list) } else { None } {
            Some(item) => fault(Demand::AggregateUniqueness, format!("holds {} more than once", self.shown(item))),
            None => Ok(()),
        }
    }

    fn named(&mut self, id: TypeId, value: Value<'m>, kind: Kind) -> Verdict {
        let dictionary = self.dictionary;
        match (dictionary.definition(id), kind) {
            (Definition::Alias(domain), _) => self.value(domain, value, kind)?,
            (Definition::Entity(_) | Definition::Select(_), Kind::Reference) => return self.reference(id, value),
            (Definition::Select(_), Kind::Typed) => {
                let typed = value.typed().and_then(|(name, inner)| Some((dictionary.find(name)?, inner)));
                match typed.filter(|&(own, _)| dictionary.fits(own, id) && is_simple(dictionary.definition(own))) {
                    Some((own, inner)) => self.named(own, inner, inner.kind())?,
                    None => return self.mismatch(value, &self.wanted(id)),
                }
            }
            (Definition::Enumeration(items), Kind::Enumeration) => {
                let own = value.enumeration().unwrap_or_default();
                if !items.iter().any(|item| item.eq_ignore_ascii_case(own)) {
                    let predicate = format!("is {}, which is not {}", shortened(own), self.wanted(id));
                    return fault(Demand::EnumerationItem, predicate);
                }
            }
            _ => return self.mismatch(value, &self.wanted(id)),
        }
        if !dictionary.layout(id).rules.is_empty() {
            self.observer.ruled_value(self.attribute, id, value);
        }
        Ok(())
    }

    fn reference(&self, declared: TypeId, value: Value<'m>) -> Verdict {
        let Some(target) = value.reference().and_then(|id| self.population.find(id)) else {
            return fault(Demand::ReferenceTarget, format!("is {}, which is not in the file", self.shown(value)));
        };
        // A record of no known class has a finding of its own, and those that use it need none.
        match self.population.type_of(target) {
            Some(own) if !self.dictionary.fits(own, declared) => self.mismatch(value, &self.wanted(declared)),
            _ => Ok(()),
        }
    }

    #[cold]
    fn mismatch(&self, value: Value<'m>, wanted: &str) -> Verdict {
        fault(Demand::AttributeType, format!("is {}, but must be {wanted}", self.shown(value)))
    }

    fn wanted(&self, id: TypeId) -> String {
        let name = self.dictionary.name(id);
        match self.dictionary.definition(id) {
            Definition::Enumeration(items) if items.len() <= MOST_NAMED => alternatives(items),
            Definition::Select(members) if members.len() <= MOST_NAMED => {
                format!("an {}", alternatives(members.iter().map(|&member| self.dictionary.name(member))))
            }
            Definition::Enumeration(_) => format!("an item of {name}"),
            Definition::Select(_) => format!("one of the types of {name}"),
            _ => format!("an {name}"),
        }
    }

    fn shown(&self, value: Value<'m>) -> String {
        let model = self.population.model;
        if let Some(target) = value.reference().and_then(|id| model.entity(id)) {
            return target.to_string();
        }
        match model.step_file().text(value).filter(|_| value.kind() == Kind::String) {
            Some(text) => quoted(&text),
            None if value.source().is_empty() => "missing".into(),
            None => shortened(&String::from_utf8_lossy(value.source())),
        }
    }
}

/// Whether it is one of the types whose names may wrap a value.
fn is_simple(definition: &Definition) -> bool {
    matches!(definition, Definition::Alias(_) | Definition::Enumeration(_))
}

fn primitive_name(domain: &Domain) -> &'static str {
    match domain {
        Domain::Integer => "a whole number with no decimal point",
        Domain::Real => "a number with a decimal point",
        Domain::Number => "a number",
        Domain::Boolean => ".T. or .F.",
        Domain::Logical => ".T., .F. or .U.",
        Domain::String(_) => "a text",
        Domain::Binary(_) => "a binary",
        Domain::Aggregate { .. } | Domain::Named(_) => "a list",
    }
}

fn fits_width(width: Width, length: usize, units: &str) -> Verdict {
    let bounds = Bounds(if width.is_fixed { width.most } else { 0 }, Some(width.most));
    if bounds.admit(length) {
        return Ok(());
    }
    fault(Demand::StringWidth, format!("has {length} {units}, but must have {}", in_words(bounds)))
}

fn in_words(bounds: Bounds) -> String {
    match bounds {
        Bounds(least, None) => format!("at least {least}"),
        Bounds(least, Some(most)) if least == most => format!("exactly {most}"),
        Bounds(0, Some(most)) => format!("at most {most}"),
        Bounds(least, Some(most)) => format!("{least} to {most}"),
    }
}

/// An item that the list holds twice. References are told apart by their numbers, and all else by its spelling.
fn repeated(list: Value<'_>) -> Option<Value<'_>> {
    let key = |item| match Value::reference(item) {
        Some(id) => (id, &[][..]),
        None => (0, item.source()),
    };
    let mut keys: Vec<_> = list.items().map(key).collect();
    keys.sort_unstable();
    let twice = keys.windows(2).find(|pair| pair[0] == pair[1])?[0];
    list.items().find(|&item| key(item) == twice)
}
