//! Expressions and statements, with each name resolved to a slot, an attribute, a type or a function.

use anyhow::{Context, Result, bail, ensure};
use wythe_express as out;
use wythe_express::{Builtin, Expression as Out, Operator};

use super::compile::Names;
use super::wording::{Shown, Wording};
use crate::express::{Algorithm, Declared, Entity, Expression, Rule, Statement};

const BUILTINS: [(&str, Builtin); 10] = [
    ("NOT", Builtin::Not),
    ("-", Builtin::Negate),
    ("ABS", Builtin::Abs),
    ("SQRT", Builtin::Sqrt),
    ("EXISTS", Builtin::Exists),
    ("SIZEOF", Builtin::SizeOf),
    ("LOINDEX", Builtin::LoIndex),
    ("HIINDEX", Builtin::HiIndex),
    ("BLENGTH", Builtin::BitLength),
    ("TYPEOF", Builtin::TypeOf),
];

const OPERATORS: [(&str, Operator); 18] = [
    ("AND", Operator::And),
    ("OR", Operator::Or),
    ("XOR", Operator::Xor),
    ("=", Operator::Equal),
    ("<>", Operator::Unequal),
    (":=:", Operator::Same),
    (":<>:", Operator::Distinct),
    ("<", Operator::Less),
    ("<=", Operator::AtMost),
    (">", Operator::Greater),
    (">=", Operator::AtLeast),
    ("IN", Operator::In),
    ("+", Operator::Add),
    ("-", Operator::Subtract),
    ("*", Operator::Multiply),
    ("/", Operator::Divide),
    ("DIV", Operator::Quotient),
    ("MOD", Operator::Modulo),
];

pub struct Scope<'n, 's> {
    names: &'n Names<'s>,
    /// Whose attributes a bare name may mean.
    entity: Option<&'s Entity>,
    /// By slot, with the type of those that are declared as locals.
    variables: Vec<(String, Option<&'s Declared>)>,
    slots: usize,
}

impl<'n, 's> Scope<'n, 's> {
    pub fn new(names: &'n Names<'s>) -> Self {
        Self { names, entity: None, variables: Vec::new(), slots: 0 }
    }

    pub fn of_self(names: &'n Names<'s>, entity: Option<&'s Entity>) -> Self {
        let mut scope = Self { entity, ..Self::new(names) };
        scope.declare("SELF", None);
        scope
    }

    fn declare(&mut self, name: &str, declared: Option<&'s Declared>) -> usize {
        self.variables.push((name.to_owned(), declared));
        self.slots = self.slots.max(self.variables.len());
        self.variables.len() - 1
    }

    fn slot(&self, name: &str) -> Option<usize> {
        self.variables.iter().rposition(|(variable, _)| variable.eq_ignore_ascii_case(name))
    }

    pub fn formula(&mut self, value: &Expression) -> Result<out::Formula> {
        let value = self.expression(value)?;
        Ok(out::Formula { slots: self.slots, value })
    }

    pub fn rule(&mut self, rule: &Rule) -> Result<out::Rule> {
        let test = self.formula(&rule.test).with_context(|| format!("in {}", rule.label))?;
        let (wording, shown) = Wording::of(self.names, self.entity, &rule.test);
        let mut witnesses = Vec::new();
        for shown in shown {
            witnesses.push(match shown {
                Shown::Value(name, value) => out::Witness::Value(name, self.expression(value)?),
                Shown::Exceptions(items) => out::Witness::Exceptions(self.expression(items)?),
                Shown::Rest { all, fitting } => out::Witness::Exceptions(Out::Binary(
                    Operator::Subtract,
                    self.operand(all)?,
                    self.operand(fitting)?,
                )),
                Shown::Namesakes(items) => out::Witness::Namesakes(self.expression(items)?),
            });
        }
        Ok(out::Rule { name: rule.label.clone(), wording, test, witnesses })
    }

    pub fn function(&mut self, function: &'s Algorithm) -> Result<out::Function> {
        for parameter in &function.parameters {
            self.declare(parameter, None);
        }
        let mut body = Vec::new();
        for local in &function.locals {
            self.declare(&local.name, Some(&local.declared));
            if let Some(initial) = &local.initial {
                body.push(self.assignment(&Expression::Name(local.name.clone()), initial)?);
            }
        }
        body.extend(self.statements(&function.body)?);
        Ok(out::Function { name: function.name.clone(), slots: self.slots, body })
    }

    fn statements(&mut self, statements: &[Statement]) -> Result<Vec<out::Statement>> {
        statements.iter().map(|statement| self.statement(statement)).collect()
    }

    fn statement(&mut self, statement: &Statement) -> Result<out::Statement> {
        Ok(match statement {
            Statement::Assign(target, value) => self.assignment(target, value)?,
            Statement::If(condition, then, otherwise) => {
                out::Statement::If(self.expression(condition)?, self.statements(then)?, self.statements(otherwise)?)
            }
            Statement::Case(subject, branches, otherwise) => {
                let mut lowered = Vec::new();
                for (labels, branch) in branches {
                    lowered.push((self.expressions(labels)?, self.statements(branch)?));
                }
                out::Statement::Case(self.expression(subject)?, lowered, self.statements(otherwise)?)
            }
            Statement::Repeat { counter, from, to, body } => {
                let (from, to) = (self.expression(from)?, self.expression(to)?);
                let (slot, body) = (self.declare(counter, None), self.statements(body)?);
                self.variables.pop();
                out::Statement::Repeat(slot, from, to, body)
            }
            Statement::Escape => out::Statement::Escape,
            Statement::Return(value) => out::Statement::Return(self.expression(value)?),
        })
    }

    fn assignment(&mut self, mut target: &Expression, value: &Expression) -> Result<out::Statement> {
        let mut steps = Vec::new();
        let name = loop {
            target = match target {
                Expression::Name(name) => break name,
                Expression::Group(owner, _) => owner,
                Expression::Field(owner, field) => {
                    steps.insert(0, out::Step::Field(self.names.field(field)?));
                    owner
                }
                Expression::Index(owner, index) => {
                    steps.insert(0, out::Step::Index(self.expression(index)?));
                    owner
                }
                _ => bail!("{target:?} cannot be assigned to"),
            };
        };
        let slot = self.slot(name).with_context(|| format!("{name} is no variable"))?;
        if !steps.is_empty() {
            return Ok(out::Statement::Assign(slot, steps, self.expression(value)?));
        }
        if let Expression::Binary("+", old, more) = value
            && old.is_name(name)
        {
            return Ok(out::Statement::Grow(slot, self.expression(more)?));
        }
        let value = self.expression(value)?;
        let value = match self.variables[slot].1 {
            Some(Declared::Aggregate { kind, .. }) if kind == "SET" => Out::Unary(Builtin::ToSet, value.into()),
            Some(Declared::Aggregate { kind, bounds: Some([first, _]), .. }) if kind == "ARRAY" => {
                Out::Binary(Operator::StartingAt, value.into(), self.operand(first)?)
            }
            _ => value,
        };
        Ok(out::Statement::Assign(slot, steps, value))
    }

    fn expressions(&mut self, values: &[Expression]) -> Result<Vec<Out>> {
        values.iter().map(|value| self.expression(value)).collect()
    }

    fn operand(&mut self, value: &Expression) -> Result<Box<Out>> {
        self.expression(value).map(Box::new)
    }

    fn expression(&mut self, value: &Expression) -> Result<Out> {
        Ok(match value {
            Expression::Indeterminate => Out::Unset,
            Expression::Logical(truth) => Out::Logical(*truth),
            Expression::Integer(number) => Out::Integer(*number),
            Expression::Real(number) => Out::Real(*number),
            Expression::Text(text) => {
                self.names.qualified_type(text).map_or_else(|| Out::Text(text.clone()), Out::Type)
            }
            Expression::Name(name) => self.name(name)?,
            Expression::Field(owner, name) => match &**owner {
                Expression::Name(kind) if self.names.is_enumeration(kind) => Out::Item(name.to_ascii_uppercase()),
                _ => Out::Field(self.operand(owner)?, self.names.field(name)?),
            },
            Expression::Group(owner, _) if owner.is_name("SELF") => self.expression(owner)?,
            Expression::Group(owner, entity) => Out::Group(self.operand(owner)?, self.names.type_id(entity)?),
            Expression::Index(owner, index) => Out::Index(self.operand(owner)?, self.operand(index)?),
            Expression::Call(name, _) if self.names.entity(name).is_some() => self.instance(value)?,
            Expression::Call(name, arguments) => self.call(name, arguments)?,
            Expression::Binary("||", ..) => self.instance(value)?,
            Expression::Binary(symbol, left, right) => {
                let (_, operator) = OPERATORS.iter().find(|known| known.0 == *symbol).context(*symbol)?;
                match (*operator, self.operand(left)?, right.argument_of("TYPEOF")) {
                    (Operator::In, left, Some(subject)) if let Out::Type(kind) = *left => {
                        Out::Is(self.operand(subject)?, kind)
                    }
                    (operator, left, _) => Out::Binary(operator, left, self.operand(right)?),
                }
            }
            Expression::List(items) => Out::List(self.expressions(items)?),
            Expression::Repeated(item, count) => Out::Repeated(self.operand(item)?, self.operand(count)?),
            Expression::Query { variable, source, condition } => {
                let source = self.operand(source)?;
                let (slot, condition) = (self.declare(variable, None), self.operand(condition)?);
                self.variables.pop();
                Out::Query(slot, source, condition)
            }
        })
    }

    fn name(&self, name: &str) -> Result<Out> {
        if let Some(slot) = self.slot(name) {
            Ok(Out::Slot(slot))
        } else if self.entity.is_some_and(|entity| self.names.has_field(entity, name)) {
            Ok(Out::Field(Out::Slot(0).into(), self.names.field(name)?))
        } else if self.names.is_item(name) {
            Ok(Out::Item(name.to_ascii_uppercase()))
        } else {
            bail!("nothing is called {name}")
        }
    }

    fn call(&mut self, name: &str, arguments: &[Expression]) -> Result<Out> {
        let capitals = name.to_ascii_uppercase();
        let builtin = BUILTINS.iter().find(|known| known.0 == capitals);
        Ok(match (capitals.as_str(), arguments, builtin) {
            (_, [operand], Some((_, builtin))) => Out::Unary(*builtin, self.operand(operand)?),
            ("NVL", [value, other], _) => Out::Binary(Operator::OrElse, self.operand(value)?, self.operand(other)?),
            ("USEDIN", [target, Expression::Text(role)], _) => {
                let (entity, attribute) = role.rsplit_once('.').context("USEDIN needs a role")?;
                let entity = self.names.qualified_type(entity).with_context(|| format!("{role} is no role"))?;
                Out::UsedIn(self.operand(target)?, entity, self.names.field(attribute)?)
            }
            _ => {
                let functions = &self.names.schema.functions;
                let index = functions.iter().position(|function| function.name.eq_ignore_ascii_case(name));
                let index = index.with_context(|| format!("the function {name} is not known"))?;
                ensure!(functions[index].parameters.len() == arguments.len(), "{name} takes other arguments");
                Out::Call(index, self.expressions(arguments)?)
            }
        })
    }

    /// Constructors joined by `||` make one instance, of the entity that is lowest among them.
    fn instance(&mut self, value: &Expression) -> Result<Out> {
        let (mut pending, mut entities, mut fields) = (vec![value], Vec::new(), Vec::new());
        while let Some(part) = pending.pop() {
            match part {
                Expression::Binary("||", left, right) => pending.extend([&**right, &**left]),
                Expression::Call(name, arguments) if let Some(entity) = self.names.entity(name) => {
                    ensure!(entity.attributes.len() == arguments.len(), "{name} takes other arguments");
                    for (attribute, argument) in entity.attributes.iter().zip(arguments) {
                        fields.push((self.names.field(&attribute.name)?, self.expression(argument)?));
                    }
                    entities.push(entity);
                }
                _ => bail!("only constructors can be joined by ||"),
            }
        }
        let lowest =
            entities.into_iter().max_by_key(|entity| self.names.ancestry(entity).count()).context("no entity")?;
        Ok(Out::Make(self.names.type_id(&lowest.name)?, fields))
    }
}
