//! Runs compiled EXPRESS.
//!
//! It walks the trees that the xtask made, over a stack of variables. Logic has three values, and an operation on a
//! value that is missing or of the wrong type gives `?` or UNKNOWN, which breaks no rule. Every step costs fuel; once
//! that is spent or the calls are too deep, everything gives `?` at once and the rule is undecided.

mod budget;
mod describe;
mod expressions;
mod fields;
mod operators;
mod statements;
mod value;

pub use budget::Budget;
use budget::Tank;
use fields::Memory;
pub use value::Value;
use wythe_express::{Global, Rule};

use crate::dictionary::Dictionary;
use crate::population::Population;

pub enum Verdict {
    /// TRUE or UNKNOWN.
    Holds,
    Broken(String),
    Undecided,
}

/// One thread's.
pub struct Machine<'a, 'm> {
    population: &'a Population<'m>,
    dictionary: &'static Dictionary,
    stack: Vec<Value<'m>>,
    /// Where the variables of the running formula or function start.
    base: usize,
    tank: Tank<'a>,
    memory: Memory<'m>,
}

impl<'a, 'm> Machine<'a, 'm> {
    pub fn new(population: &'a Population<'m>, budget: &'a Budget<'a>) -> Self {
        let (dictionary, tank) = (population.dictionary, Tank::new(budget));
        Self { population, dictionary, stack: Vec::new(), base: 0, tank, memory: Memory::default() }
    }

    /// A WHERE rule of an entity or a defined type.
    pub fn test(&mut self, rule: &'m Rule, subject: &Value<'m>) -> Verdict {
        self.begin();
        self.stack.push(subject.clone());
        self.stack.resize(rule.test.slots, Value::Unset);
        self.decide(rule)
    }

    /// One of a global rule's tests, given the instances of each entity that it is for.
    pub fn test_global(&mut self, global: &'m Global, rule: &'m Rule, populations: &[Vec<u32>]) -> Verdict {
        self.begin();
        self.stack.extend(populations.iter().map(|all| Value::set(all.iter().copied().map(Value::Record).collect())));
        self.stack.resize(global.body.slots, Value::Unset);
        self.run(&global.body.body);
        self.decide(rule)
    }

    fn begin(&mut self) {
        self.stack.clear();
        self.base = 0;
        self.tank.fill();
    }

    fn decide(&mut self, rule: &'m Rule) -> Verdict {
        let truth = self.evaluate(&rule.test.value).truth();
        match truth {
            _ if self.tank.is_spent() => Verdict::Undecided,
            Some(false) => Verdict::Broken(self.explain(rule)),
            _ => Verdict::Holds,
        }
    }

    /// Runs a job with its own variables, of which those above `base` on the stack are the first.
    #[inline]
    fn in_frame(&mut self, base: usize, slots: usize, job: impl FnOnce(&mut Self) -> Value<'m>) -> Value<'m> {
        let mut result = Value::Unset;
        if self.tank.descend() {
            let outer = std::mem::replace(&mut self.base, base);
            self.stack.resize(base + slots, Value::Unset);
            result = job(self);
            self.base = outer;
        }
        self.tank.ascend();
        self.stack.truncate(base);
        result
    }

    #[inline]
    fn variable(&mut self, slot: usize) -> &mut Value<'m> {
        &mut self.stack[self.base + slot]
    }
}
