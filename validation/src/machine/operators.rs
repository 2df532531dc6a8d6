//! Operators on two values.

use std::cmp::Ordering;
use std::rc::Rc;

use wythe_express::Operator;

use super::{Machine, Value};

/// How many comparisons within a set cost as much as a step.
const COMPARISONS_PER_STEP: usize = 4;

impl<'m> Machine<'_, 'm> {
    pub(super) fn operate(&mut self, operator: Operator, left: Value<'m>, right: Value<'m>) -> Value<'m> {
        let truth = match operator {
            Operator::And => both(left.truth(), right.truth()),
            Operator::Or => not(both(not(left.truth()), not(right.truth()))),
            Operator::Xor => left.truth().zip(right.truth()).map(|(left, right)| left != right),
            Operator::Equal => self.equal(&left, &right),
            Operator::Unequal => not(self.equal(&left, &right)),
            Operator::Same => same(&left, &right),
            Operator::Distinct => not(same(&left, &right)),
            Operator::Less => order(&left, &right).map(Ordering::is_lt),
            Operator::AtMost => order(&left, &right).map(Ordering::is_le),
            Operator::Greater => order(&left, &right).map(Ordering::is_gt),
            Operator::AtLeast => order(&left, &right).map(Ordering::is_ge),
            Operator::In => right.as_list().filter(|_| !left.is_unset()).map(|list| self.holds(&list.items, &left)),
            Operator::OrElse => return right,
            Operator::Add => return self.add(left, right),
            Operator::StartingAt => return starting_at(left, &right),
            Operator::Multiply | Operator::Subtract if left.as_list().is_some() => {
                return self.sift(&left, &right, operator == Operator::Multiply).unwrap_or_default();
            }
            Operator::Subtract | Operator::Multiply | Operator::Divide | Operator::Quotient | Operator::Modulo => {
                return arithmetic(operator, &left, &right).unwrap_or_default();
            }
        };
        Value::Logical(truth)
    }

    fn holds(&mut self, items: &[Value], wanted: &Value) -> bool {
        self.tank.spend(items.len() / COMPARISONS_PER_STEP) && items.iter().any(|item| same(item, wanted) == Some(true))
    }

    /// A sum, two texts joined, or an aggregate with more in it.
    pub(super) fn add(&mut self, left: Value<'m>, right: Value<'m>) -> Value<'m> {
        match (left, right) {
            (Value::Unset, _) | (_, Value::Unset) => Value::Unset,
            (Value::List(mut list), more) => {
                let own = Rc::make_mut(&mut list);
                for item in more.as_list().map_or(std::slice::from_ref(&more), |more| &more.items) {
                    if !(own.is_set && self.holds(&own.items, item)) {
                        own.items.push(item.clone());
                    }
                }
                Value::List(list)
            }
            (first, Value::List(rest)) => self.add(Value::list(vec![first]), Value::List(rest)),
            (Value::Text(start), Value::Text(end)) => Value::Text(start + end),
            (left, right) => arithmetic(Operator::Add, &left, &right).unwrap_or_default(),
        }
    }

    /// The items that the other aggregate holds too, or those that it does not.
    fn sift(&mut self, list: &Value<'m>, other: &Value<'m>, keeps_shared: bool) -> Option<Value<'m>> {
        let list = list.as_list().filter(|_| !other.is_unset())?;
        let others = other.as_list().map_or(std::slice::from_ref(other), |other| &other.items);
        let kept = list.items.iter().filter(|item| self.holds(others, item) == keeps_shared).cloned().collect();
        Some(if list.is_set { Value::set(kept) } else { Value::list(kept) })
    }

    /// `=`, which compares instances by their attributes.
    pub(super) fn equal(&mut self, left: &Value<'m>, right: &Value<'m>) -> Option<bool> {
        match (left.plain(), right.plain()) {
            (Value::List(left), Value::List(right)) if left.items.len() != right.items.len() => Some(false),
            (Value::List(left), Value::List(right)) if left.is_set || right.is_set => {
                Some(left.items.iter().all(|item| self.holds(&right.items, item)))
            }
            (Value::List(left), Value::List(right)) => {
                let mut all = Some(true);
                for (left, right) in left.items.iter().zip(&right.items) {
                    all = both(all, self.tank.spend(1).then(|| self.equal(left, right))?);
                }
                all
            }
            (Value::Record(_) | Value::Made(_), Value::Record(_) | Value::Made(_))
                if same(left, right) != Some(true) =>
            {
                let outcome = if self.tank.descend() { self.equal_instances(left, right) } else { None };
                self.tank.ascend();
                outcome
            }
            _ => same(left, right),
        }
    }

    fn equal_instances(&mut self, left: &Value<'m>, right: &Value<'m>) -> Option<bool> {
        let entity = self.type_of(left)?;
        let mut all = Some(entity == self.type_of(right)?);
        for slot in self.dictionary.layout(entity).slots.iter().filter(|slot| !slot.is_derived) {
            if all == Some(false) || !self.tank.spend(1) {
                break;
            }
            let (left, right) = (self.field(left, slot.declared.field), self.field(right, slot.declared.field));
            if !(left.is_unset() && right.is_unset()) {
                all = both(all, self.equal(&left, &right));
            }
        }
        all
    }
}

fn not(truth: Option<bool>) -> Option<bool> {
    truth.map(|truth| !truth)
}

fn both(left: Option<bool>, right: Option<bool>) -> Option<bool> {
    match (left, right) {
        (Some(false), _) | (_, Some(false)) => Some(false),
        _ => left.and(right),
    }
}

/// `:=:`, by which an instance is only itself.
#[inline]
pub(super) fn same(left: &Value, right: &Value) -> Option<bool> {
    Some(match (left.plain(), right.plain()) {
        (Value::Unset, _) | (_, Value::Unset) => return None,
        (Value::Record(left), Value::Record(right)) => left == right,
        (Value::Type(left), Value::Type(right)) => left == right,
        (Value::Text(left), Value::Text(right)) => left == right,
        (Value::Item(left), Value::Item(right)) => left.eq_ignore_ascii_case(right),
        (Value::Logical(left), Value::Logical(right)) => left == right,
        (Value::Made(left), Value::Made(right)) => std::ptr::addr_eq(Rc::as_ptr(left), Rc::as_ptr(right)),
        (Value::List(left), Value::List(right)) => {
            let pairs = left.items.iter().zip(&right.items).map(|(left, right)| same(left, right));
            return pairs.fold(Some(left.items.len() == right.items.len()), both);
        }
        (Value::Record(_) | Value::Made(_) | Value::Type(_), _) | (_, Value::Record(_) | Value::Made(_)) => false,
        _ => order(left, right)?.is_eq(),
    })
}

fn order(left: &Value, right: &Value) -> Option<Ordering> {
    match (left.plain(), right.plain()) {
        (Value::Integer(left), Value::Integer(right)) => Some(left.cmp(right)),
        (Value::Text(left), Value::Text(right)) => Some(left.cmp(right)),
        _ => left.real()?.partial_cmp(&right.real()?),
    }
}

fn arithmetic<'m>(operator: Operator, left: &Value, right: &Value) -> Option<Value<'m>> {
    if let (Some(left), Some(right), true) = (left.integer(), right.integer(), operator != Operator::Divide) {
        let result = match operator {
            Operator::Add => left.checked_add(right),
            Operator::Subtract => left.checked_sub(right),
            Operator::Multiply => left.checked_mul(right),
            Operator::Quotient => left.checked_div_euclid(right),
            _ => left.checked_rem_euclid(right),
        };
        return result.map(Value::Integer);
    }
    let (left, right) = (left.real()?, right.real()?);
    let result = match operator {
        Operator::Add => left + right,
        Operator::Subtract => left - right,
        Operator::Multiply => left * right,
        Operator::Divide => left / right,
        Operator::Quotient => left.trunc().div_euclid(right.trunc()),
        _ => left.trunc().rem_euclid(right.trunc()),
    };
    result.is_finite().then_some(Value::Real(result))
}

fn starting_at<'m>(mut array: Value<'m>, first: &Value) -> Value<'m> {
    if let (Value::List(list), Some(first)) = (&mut array, first.integer()) {
        Rc::make_mut(list).first = first;
    }
    array
}
