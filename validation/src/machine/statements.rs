//! The statements of functions and global rules.

use std::rc::Rc;

use wythe_express::{Expression, Statement, Step};

use super::value::Made;
use super::{Machine, Value};

pub enum Flow<'m> {
    Next,
    Escape,
    Return(Value<'m>),
}

impl<'m> Machine<'_, 'm> {
    pub(super) fn run(&mut self, statements: &'m [Statement]) -> Flow<'m> {
        for statement in statements {
            match self.step(statement) {
                Flow::Next if !self.tank.is_spent() => {}
                Flow::Next => return Flow::Return(Value::Unset),
                leaving => return leaving,
            }
        }
        Flow::Next
    }

    fn step(&mut self, statement: &'m Statement) -> Flow<'m> {
        match statement {
            Statement::Assign(slot, steps, value) => self.assign(*slot, steps, value),
            Statement::Grow(slot, more) => {
                let more = self.evaluate(more);
                let old = std::mem::take(self.variable(*slot));
                *self.variable(*slot) = self.add(old, more);
            }
            Statement::If(condition, then, otherwise) => {
                let holds = self.evaluate(condition).truth() == Some(true);
                return self.run(if holds { then } else { otherwise });
            }
            Statement::Case(subject, branches, otherwise) => {
                let subject = self.evaluate(subject);
                let chosen = branches.iter().find(|(labels, _)| self.is_among(&subject, labels));
                return self.run(chosen.map_or(otherwise, |(_, branch)| branch));
            }
            Statement::Repeat(slot, from, to, body) => return self.repeat(*slot, from, to, body),
            Statement::Escape => return Flow::Escape,
            Statement::Return(value) => return Flow::Return(self.evaluate(value)),
        }
        Flow::Next
    }

    fn is_among(&mut self, subject: &Value<'m>, labels: &'m [Expression]) -> bool {
        labels.iter().any(|label| {
            let label = self.evaluate(label);
            self.equal(subject, &label) == Some(true)
        })
    }

    /// A loop with a bound of `?` is skipped.
    fn repeat(&mut self, slot: usize, from: &'m Expression, to: &'m Expression, body: &'m [Statement]) -> Flow<'m> {
        let (Some(from), Some(to)) = (self.evaluate(from).integer(), self.evaluate(to).integer()) else {
            return Flow::Next;
        };
        for count in from..=to {
            *self.variable(slot) = Value::Integer(count);
            match self.run(body) {
                Flow::Next if self.tank.spend(1) => {}
                Flow::Next | Flow::Escape => break,
                returning => return returning,
            }
        }
        Flow::Next
    }

    fn assign(&mut self, slot: usize, steps: &'m [Step], value: &'m Expression) {
        let value = self.evaluate(value);
        // The indices are found first, since they may read the variable that is about to be taken apart.
        let indices = self.stack.len();
        for step in steps {
            let index = if let Step::Index(index) = step { self.evaluate(index) } else { Value::Unset };
            self.stack.push(index);
        }
        let mut target = std::mem::take(self.variable(slot));
        if let Some(part) = self.reach(&mut target, steps, indices) {
            *part = value;
        }
        self.stack.truncate(indices);
        *self.variable(slot) = target;
    }

    /// The part that the steps lead to. Their indices lie on the stack from `indices` on.
    fn reach<'v>(&mut self, mut part: &'v mut Value<'m>, steps: &[Step], indices: usize) -> Option<&'v mut Value<'m>> {
        for (at, step) in steps.iter().enumerate() {
            if matches!(part, Value::Record(_)) {
                *part = self.copy_of(part)?;
            }
            part = match (step, part) {
                (Step::Index(_), Value::List(list)) => {
                    let place = list.place(&self.stack[indices + at])?;
                    &mut Rc::make_mut(list).items[place]
                }
                (Step::Field(field), Value::Made(made)) => {
                    &mut Rc::make_mut(made).fields.iter_mut().find(|own| own.0 == *field)?.1
                }
                _ => return None,
            };
        }
        Some(part)
    }

    /// A function that changes a record changes a copy of it.
    fn copy_of(&mut self, record: &Value<'m>) -> Option<Value<'m>> {
        let entity = self.type_of(record)?;
        let stored = self.dictionary.layout(entity).slots.iter().filter(|slot| !slot.is_derived);
        let fields = stored.map(|slot| (slot.declared.field, self.field(record, slot.declared.field))).collect();
        Some(Value::Made(Rc::new(Made { entity, fields })))
    }
}
