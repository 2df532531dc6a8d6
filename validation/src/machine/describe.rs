//! Says why a rule is broken, with the values that it met.

use rustc_hash::FxHashSet;
use wythe_express::{FieldId, Rule, Witness};
use wythe_ifc::{Attr, Class, Entity};

use super::{Machine, Value};
use crate::{quoted, shortened};

/// How many of a list's items a message spells out.
const MOST_NAMED: usize = 4;

impl<'m> Machine<'_, 'm> {
    /// The rule's variables must still be on the stack.
    pub(super) fn explain(&mut self, rule: &'m Rule) -> String {
        self.tank.fill();
        let facts: Vec<_> = rule.witnesses.iter().filter_map(|witness| self.testimony(witness)).collect();
        match facts.is_empty() {
            true => format!("it breaks the rule that {}", rule.wording),
            false => format!("{}, but the rule is that {}", facts.join(" and "), rule.wording),
        }
    }

    fn testimony(&mut self, witness: &'m Witness) -> Option<String> {
        let (Witness::Value(_, expression) | Witness::Exceptions(expression) | Witness::Namesakes(expression)) =
            witness;
        let value = self.evaluate(expression);
        if self.tank.is_spent() {
            return None;
        }
        match witness {
            Witness::Value(name, _) => Some(format!("{name} is {}", self.describe(&value))),
            Witness::Exceptions(_) => {
                let items = &value.as_list().filter(|list| !list.items.is_empty())?.items;
                let verb = if items.len() == 1 { "does" } else { "do" };
                Some(format!("{} {verb} not fit", self.describe_all(items)))
            }
            Witness::Namesakes(_) => self.repeated_name(&value).map(|name| format!("{} comes twice", quoted(&name))),
        }
    }

    /// Among records, or among the property sets that relationships lead to.
    fn repeated_name(&self, items: &Value) -> Option<String> {
        let mut named: Vec<Entity> = Vec::new();
        for item in &items.as_list()?.items {
            let &Value::Record(record) = item else { continue };
            match self.population.entity(record) {
                link if link.is_a(Class::IfcRelDefinesByProperties) => {
                    let sets = link.get(Attr::RelatingPropertyDefinition).entities();
                    named.extend(sets.filter(|set| set.is_a(Class::IfcPropertySet)));
                }
                entity => named.push(entity),
            }
        }
        let mut seen = FxHashSet::default();
        for name in named.into_iter().filter_map(Entity::name) {
            if let Some(twice) = seen.replace(name) {
                return Some(twice.into());
            }
        }
        None
    }

    pub fn describe(&self, value: &Value) -> String {
        match value {
            Value::Unset => "not given".into(),
            Value::Logical(truth) => truth.map_or("unknown".into(), |truth| truth.to_string()),
            Value::Integer(number) => number.to_string(),
            Value::Real(number) => format!("{number:?}"),
            Value::Text(text) => quoted(text),
            Value::Binary(bits) => format!("{bits} bits"),
            Value::Item(item) => shortened(item),
            Value::Type(id) => self.dictionary.name(*id).into(),
            Value::Record(record) => self.population.entity(*record).to_string(),
            Value::Made(made) => {
                let values: Vec<_> = made.fields.iter().map(|(_, value)| self.describe(value)).collect();
                format!("{}({})", self.dictionary.name(made.entity), values.join(", "))
            }
            Value::List(list) if list.items.is_empty() => "empty".into(),
            Value::List(list) => format!("({})", self.describe_all(&list.items)),
            Value::Typed(id, inner) => format!("the {} {}", self.dictionary.name(*id), self.describe(inner)),
        }
    }

    fn describe_all(&self, items: &[Value]) -> String {
        let named: Vec<_> = items.iter().take(MOST_NAMED).map(|item| self.describe(item)).collect();
        match items.len() - named.len() {
            0 => named.join(", "),
            more => format!("{} and {more} more", named.join(", ")),
        }
    }

    pub fn describe_fields(&mut self, record: u32, fields: &[FieldId]) -> String {
        let values: Vec<_> = fields.iter().map(|&field| self.field(&Value::Record(record), field)).collect();
        self.describe_all(&values)
    }
}
