//! Types, entities, functions and global rules.

use anyhow::{Result, ensure};

use super::tokens::Tokens;
use super::{Algorithm, Attribute, Declared, Definition, Derived, Entity, Inverse, Local, Rule, Schema, Type};

const SECTIONS: [&str; 5] = ["DERIVE", "INVERSE", "UNIQUE", "WHERE", "END_ENTITY"];

pub fn parse(text: &str) -> Result<Schema> {
    let mut tokens = Tokens::of(text)?;
    tokens.expect("SCHEMA")?;
    let mut schema = Schema { name: tokens.name()?, ..Schema::default() };
    tokens.expect(";")?;
    while !tokens.take("END_SCHEMA") {
        if tokens.take("TYPE") {
            schema.types.push(tokens.defined_type()?);
        } else if tokens.take("ENTITY") {
            schema.entities.push(tokens.entity()?);
        } else if tokens.take("FUNCTION") {
            schema.functions.push(tokens.function()?);
        } else if tokens.take("RULE") {
            schema.rules.push(tokens.global_rule()?);
        } else {
            return Err(tokens.unexpected("a declaration"));
        }
    }
    Ok(schema)
}

impl Tokens<'_> {
    fn names_in_brackets(&mut self) -> Result<Vec<String>> {
        self.expect("(")?;
        let names = self.several(Self::name)?;
        self.expect(")")?;
        Ok(names)
    }

    fn defined_type(&mut self) -> Result<Type> {
        let name = self.name()?;
        self.expect("=")?;
        let definition = if self.take("ENUMERATION") {
            self.expect("OF")?;
            Definition::Enumeration(self.names_in_brackets()?)
        } else if self.take("SELECT") {
            Definition::Select(self.names_in_brackets()?)
        } else {
            Definition::Alias(self.declared()?)
        };
        self.expect(";")?;
        Ok(Type { name, definition, rules: self.rules_until("END_TYPE")? })
    }

    fn declared(&mut self) -> Result<Declared> {
        if self.sees(&["LIST", "SET", "BAG", "ARRAY"]) {
            let kind = self.advance().to_ascii_uppercase();
            let mut bounds = None;
            if self.take("[") {
                let low = self.expression()?;
                self.expect(":")?;
                bounds = Some([low, self.expression()?]);
                self.expect("]")?;
            }
            self.expect("OF")?;
            return Ok(Declared::Aggregate {
                kind,
                bounds,
                is_unique: self.take("UNIQUE"),
                item: self.declared()?.into(),
            });
        }
        let (name, mut width) = (self.name()?, None);
        if name.eq_ignore_ascii_case("GENERIC") && self.take(":") {
            self.name()?;
        } else if self.take("(") {
            width = Some(self.advance().parse()?);
            self.expect(")")?;
        }
        Ok(Declared::Named { name, width, is_fixed: self.take("FIXED") })
    }

    fn rules_until(&mut self, end: &str) -> Result<Vec<Rule>> {
        let mut rules = Vec::new();
        if self.take("WHERE") {
            while !self.sees(&[end]) {
                let label = self.label()?;
                rules.push(Rule { label, test: self.expression()? });
                self.expect(";")?;
            }
        }
        self.expect(&format!("{end} ;"))?;
        Ok(rules)
    }

    fn label(&mut self) -> Result<String> {
        let name = self.name()?;
        self.expect(":")?;
        Ok(name)
    }

    fn entity(&mut self) -> Result<Entity> {
        let mut entity = Entity { name: self.name()?, is_abstract: self.take("ABSTRACT"), ..Entity::default() };
        // A record has one class, so it cannot break a choice of ONEOF.
        if self.take("SUPERTYPE") && self.take("OF") {
            self.expect("( ONEOF")?;
            self.names_in_brackets()?;
            self.expect(")")?;
        }
        if self.take("SUBTYPE") {
            self.expect("OF")?;
            let mut parents = self.names_in_brackets()?;
            ensure!(parents.len() == 1, "{} has several supertypes", entity.name);
            entity.parent = parents.pop();
        }
        self.expect(";")?;
        entity.attributes = self.lines(Self::attribute)?;
        if self.take("DERIVE") {
            entity.derived = self.lines(Self::derived)?;
        }
        if self.take("INVERSE") {
            entity.inverses = self.lines(Self::inverse)?;
        }
        if self.take("UNIQUE") {
            entity.unique = self.lines(|tokens| Ok((tokens.label()?, tokens.several(Self::name)?)))?;
        }
        entity.rules = self.rules_until("END_ENTITY")?;
        Ok(entity)
    }

    /// Up to the entity's next section.
    fn lines<T>(&mut self, read: impl Fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut lines = Vec::new();
        while !self.sees(&SECTIONS) {
            lines.push(read(self)?);
            self.expect(";")?;
        }
        Ok(lines)
    }

    fn attribute(&mut self) -> Result<Attribute> {
        Ok(Attribute { name: self.label()?, optional: self.take("OPTIONAL"), declared: self.declared()? })
    }

    fn derived(&mut self) -> Result<Derived> {
        let is_inherited = self.take("SELF");
        if is_inherited {
            self.expect("\\")?;
            self.name()?;
            self.expect(".")?;
        }
        let name = self.label()?;
        self.declared()?;
        self.expect(":=")?;
        Ok(Derived { name, is_inherited, value: self.expression()? })
    }

    fn inverse(&mut self) -> Result<Inverse> {
        let (name, declared) = (self.label()?, self.declared()?);
        self.expect("FOR")?;
        Ok(Inverse { name, declared, attribute: self.name()? })
    }

    fn function(&mut self) -> Result<Algorithm> {
        let (name, mut parameters) = (self.name()?, Vec::new());
        self.expect("(")?;
        while !self.take(")") {
            parameters.extend(self.several(Self::name)?);
            self.expect(":")?;
            self.declared()?;
            self.take(";");
        }
        self.expect(":")?;
        self.declared()?;
        self.expect(";")?;
        let (locals, body) = (self.locals()?, self.statements_until(&["END_FUNCTION"])?);
        self.expect("END_FUNCTION ;")?;
        Ok(Algorithm { name, parameters, locals, body, rules: Vec::new() })
    }

    fn global_rule(&mut self) -> Result<Algorithm> {
        let name = self.name()?;
        self.expect("FOR")?;
        let parameters = self.names_in_brackets()?;
        self.expect(";")?;
        let (locals, body) = (self.locals()?, self.statements_until(&["WHERE"])?);
        Ok(Algorithm { name, parameters, locals, body, rules: self.rules_until("END_RULE")? })
    }

    fn locals(&mut self) -> Result<Vec<Local>> {
        let mut locals = Vec::new();
        if !self.take("LOCAL") {
            return Ok(locals);
        }
        while !self.take("END_LOCAL") {
            let names = self.several(Self::name)?;
            self.expect(":")?;
            let declared = self.declared()?;
            let initial = if self.take(":=") { Some(self.expression()?) } else { None };
            self.expect(";")?;
            locals.extend(names.into_iter().map(|name| Local {
                name,
                declared: declared.clone(),
                initial: initial.clone(),
            }));
        }
        self.expect(";")?;
        Ok(locals)
    }
}
