//! Expressions.

use std::rc::Rc;

use wythe_express::{Builtin, Expression, FieldId, Operator, TypeId};

use super::fields::Question;
use super::statements::Flow;
use super::value::Made;
use super::{Machine, Value};
use crate::dictionary::{Access, Backward};

impl<'m> Machine<'_, 'm> {
    /// Each arm that needs room of its own is a function, since this one's frame is stacked hundreds deep.
    pub(super) fn evaluate(&mut self, expression: &'m Expression) -> Value<'m> {
        if !self.tank.spend(1) {
            return Value::Unset;
        }
        match expression {
            Expression::Unset => Value::Unset,
            Expression::Logical(truth) => Value::Logical(*truth),
            Expression::Integer(number) => Value::Integer(*number),
            Expression::Real(number) => Value::Real(*number),
            Expression::Text(text) => Value::Text(text.into()),
            Expression::Item(item) => Value::Item(item),
            Expression::Type(id) => Value::Type(*id),
            Expression::Slot(slot) => self.variable(*slot).clone(),
            Expression::Field(owner, field) => {
                let owner = self.evaluate(owner);
                self.field(&owner, *field)
            }
            Expression::Group(owner, entity) => {
                let owner = self.evaluate(owner);
                if self.kinds(&owner).contains(entity) { owner } else { Value::Unset }
            }
            Expression::Is(subject, id) => {
                let subject = self.evaluate(subject);
                Value::Logical((!self.is_foreign(&subject)).then(|| self.kinds(&subject).contains(id)))
            }
            Expression::Index(list, index) => self.index(list, index).unwrap_or_default(),
            Expression::Unary(builtin, operand) => self.unary(*builtin, operand).unwrap_or_default(),
            Expression::Binary(operator, left, right) => self.binary(*operator, left, right),
            Expression::List(items) => self.list(items),
            Expression::Repeated(item, count) => self.repeated(item, count).unwrap_or_default(),
            Expression::Query(slot, source, condition) => self.query(*slot, source, condition).unwrap_or_default(),
            Expression::Call(function, arguments) => self.call(*function, arguments),
            Expression::Make(entity, fields) => self.make(*entity, fields),
            Expression::UsedIn(target, entity, field) => self.used_in(target, *entity, *field).unwrap_or_default(),
        }
    }

    pub(super) fn type_of(&self, value: &Value) -> Option<TypeId> {
        match value {
            Value::Record(record) => self.population.type_of(*record),
            Value::Made(made) => Some(made.entity),
            Value::Typed(id, _) => Some(*id),
            _ => None,
        }
    }

    /// A record of no known class has a finding of its own. Its type is UNKNOWN, so that those that use it get none.
    fn is_foreign(&self, value: &Value) -> bool {
        matches!(value, Value::Record(_)) && self.type_of(value).is_none()
    }

    /// `TYPEOF`
    fn kinds(&self, value: &Value) -> &'static [TypeId] {
        self.type_of(value).map_or(&[], |id| &self.dictionary.layout(id).kinds)
    }

    fn index(&mut self, list: &'m Expression, index: &'m Expression) -> Option<Value<'m>> {
        let (list, index) = (self.evaluate(list), self.evaluate(index));
        let list = list.as_list()?;
        Some(list.items[list.place(&index)?].clone())
    }

    fn unary(&mut self, builtin: Builtin, operand: &'m Expression) -> Option<Value<'m>> {
        let operand = self.evaluate(operand);
        Some(match (builtin, operand.plain()) {
            (Builtin::Not, _) => Value::Logical(operand.truth().map(|truth| !truth)),
            (Builtin::Exists, _) => Value::Logical(Some(!operand.is_unset())),
            (Builtin::TypeOf, _) if self.is_foreign(&operand) => return None,
            (Builtin::TypeOf, _) => Value::set(self.kinds(&operand).iter().copied().map(Value::Type).collect()),
            (Builtin::Negate, Value::Integer(number)) => Value::Integer(number.checked_neg()?),
            (Builtin::Negate, _) => Value::Real(-operand.real()?),
            (Builtin::Abs, Value::Integer(number)) => Value::Integer(number.checked_abs()?),
            (Builtin::Abs, _) => Value::Real(operand.real()?.abs()),
            (Builtin::Sqrt, _) => Value::Real(operand.real().filter(|&number| number >= 0.)?.sqrt()),
            (Builtin::SizeOf, Value::List(list)) => Value::count(list.items.len()),
            (Builtin::LoIndex, Value::List(list)) => Value::Integer(list.first),
            (Builtin::HiIndex, Value::List(list)) => {
                Value::Integer(list.first.checked_add(list.items.len() as i64 - 1)?)
            }
            (Builtin::BitLength, Value::Binary(bits)) => Value::count(*bits),
            (Builtin::ToSet, Value::List(list)) if !list.is_set => self.add(Value::set(Vec::new()), operand),
            (Builtin::ToSet, _) => operand,
            _ => return None,
        })
    }

    fn binary(&mut self, operator: Operator, left: &'m Expression, right: &'m Expression) -> Value<'m> {
        let left = self.evaluate(left);
        match (operator, left.truth()) {
            (Operator::And, Some(false)) | (Operator::Or, Some(true)) => left,
            (Operator::OrElse, _) if !left.is_unset() => left,
            _ => {
                let right = self.evaluate(right);
                self.operate(operator, left, right)
            }
        }
    }

    fn list(&mut self, items: &'m [Expression]) -> Value<'m> {
        Value::list(items.iter().map(|item| self.evaluate(item)).collect())
    }

    fn repeated(&mut self, item: &'m Expression, count: &'m Expression) -> Option<Value<'m>> {
        let (item, count) = (self.evaluate(item), usize::try_from(self.evaluate(count).integer()?).ok()?);
        self.tank.spend(count).then(|| Value::list(vec![item; count]))
    }

    fn query(&mut self, slot: usize, source: &'m Expression, condition: &'m Expression) -> Option<Value<'m>> {
        let source = self.evaluate(source);
        let (source, mut found) = (source.as_list()?, Vec::new());
        for item in &source.items {
            *self.variable(slot) = item.clone();
            if self.evaluate(condition).truth() == Some(true) {
                found.push(item.clone());
            } else if self.tank.is_spent() {
                return None;
            }
        }
        Some(if source.is_set { Value::set(found) } else { Value::list(found) })
    }

    fn call(&mut self, number: usize, arguments: &'m [Expression]) -> Value<'m> {
        let base = self.stack.len();
        for argument in arguments {
            let value = self.evaluate(argument);
            self.stack.push(value);
        }
        // Functions are pure, and thousands of placements ask about the same two directions.
        let question = match self.stack[base..] {
            [Value::Record(only)] => Some(Question::Call(number as u16, only, only)),
            [Value::Record(first), Value::Record(second)] => Some(Question::Call(number as u16, first, second)),
            _ => None,
        };
        if let Some(known) = question.and_then(|question| self.memory.recall(question)) {
            self.stack.truncate(base);
            return known;
        }
        let function = &self.dictionary.program.functions[number];
        let result = self.in_frame(base, function.slots, |machine| match machine.run(&function.body) {
            Flow::Return(value) => value,
            Flow::Next | Flow::Escape => Value::Unset,
        });
        if let Some(question) = question {
            self.remember(question, &result);
        }
        result
    }

    fn make(&mut self, entity: TypeId, fields: &'m [(FieldId, Expression)]) -> Value<'m> {
        let fields = fields.iter().map(|(field, value)| (*field, self.evaluate(value))).collect();
        Value::Made(Rc::new(Made { entity, fields }))
    }

    fn used_in(&mut self, target: &'m Expression, entity: TypeId, field: FieldId) -> Option<Value<'m>> {
        match (self.evaluate(target), self.dictionary.access(entity, field)?) {
            (Value::Record(record), Access::Stored(place)) => Some(self.inverse(record, Backward { entity, place })),
            _ => None,
        }
    }
}
