//! A schema's declarations as a [`Program`].

use std::collections::{BTreeSet, HashMap};

use anyhow::{Context, Result, bail, ensure};
use wythe_express as out;
use wythe_express::{Bounds, Domain, FieldId, Program, TypeId, Width};

use super::lowering::Scope;
use super::plain;
use crate::express::{Algorithm, Declared, Definition, Entity, Expression, Schema, Type};

/// Types that the schemas' own rules misspell, which would make every sound transformer or clipped pipe a fault.
const MISSPELT: [(&str, &str); 2] =
    [("IFCTRANFORMERTYPE", "IfcTransformerType"), ("IFCSWEPTDISCSOLID", "IfcSweptDiskSolid")];

/// What the names of a schema stand for. EXPRESS ignores letter case, so the keys are in capitals.
pub struct Names<'s> {
    pub schema: &'s Schema,
    types: HashMap<String, TypeId>,
    fields: Vec<&'s str>,
    field_ids: HashMap<String, FieldId>,
    items: BTreeSet<String>,
}

impl<'s> Names<'s> {
    fn of(schema: &'s Schema) -> Self {
        let type_names = schema.types.iter().map(|it| &it.name).chain(schema.entities.iter().map(|it| &it.name));
        let fields = Vec::from_iter(BTreeSet::from_iter(schema.entities.iter().flat_map(own_fields)));
        let mut items = BTreeSet::new();
        for declared in &schema.types {
            if let Definition::Enumeration(own) = &declared.definition {
                items.extend(own.iter().map(|item| item.to_ascii_uppercase()));
            }
        }
        let types = type_names.map(|name| name.to_ascii_uppercase()).zip(0..).collect();
        let field_ids = fields.iter().map(|name| name.to_ascii_uppercase()).zip(0..).collect();
        Self { schema, types, fields, field_ids, items }
    }

    pub fn type_id(&self, name: &str) -> Result<TypeId> {
        self.types.get(&name.to_ascii_uppercase()).copied().with_context(|| format!("no type is called {name}"))
    }

    /// In the spelling of its declaration.
    pub fn type_name(&self, id: TypeId) -> &'s str {
        let Schema { types, entities, .. } = self.schema;
        types.get(usize::from(id)).map_or_else(|| &entities[usize::from(id) - types.len()].name, |it| &it.name)
    }

    /// The type that a string such as `'IFC4.IFCWALL'` names.
    pub fn qualified_type(&self, text: &str) -> Option<TypeId> {
        let (schema, name) = text.split_once('.')?;
        let name = MISSPELT.iter().find(|known| known.0 == name).map_or(name, |known| known.1);
        self.type_id(name).ok().filter(|_| schema.eq_ignore_ascii_case(&self.schema.name))
    }

    pub fn field(&self, name: &str) -> Result<FieldId> {
        self.field_ids
            .get(&name.to_ascii_uppercase())
            .copied()
            .with_context(|| format!("no attribute is called {name}"))
    }

    pub fn entity(&self, name: &str) -> Option<&'s Entity> {
        self.schema.entities.get(usize::from(self.type_id(name).ok()?).checked_sub(self.schema.types.len())?)
    }

    /// The entity, then its supertypes.
    pub fn ancestry(&self, entity: &'s Entity) -> impl Iterator<Item = &'s Entity> {
        std::iter::successors(Some(entity), |entity| self.entity(entity.parent.as_ref()?))
    }

    pub fn has_field(&self, entity: &'s Entity, name: &str) -> bool {
        self.ancestry(entity).flat_map(own_fields).any(|field| field.eq_ignore_ascii_case(name))
    }

    pub fn is_item(&self, name: &str) -> bool {
        self.items.contains(&name.to_ascii_uppercase())
    }

    pub fn is_enumeration(&self, name: &str) -> bool {
        let declared = self.type_id(name).ok().and_then(|id| self.schema.types.get(usize::from(id)));
        declared.is_some_and(|declared| matches!(declared.definition, Definition::Enumeration(_)))
    }
}

fn own_fields(entity: &Entity) -> impl Iterator<Item = &str> {
    let explicit = entity.attributes.iter().map(|it| it.name.as_str());
    let derived = entity.derived.iter().map(|it| it.name.as_str());
    explicit.chain(derived).chain(entity.inverses.iter().map(|it| it.name.as_str()))
}

pub fn program(schema: &Schema) -> Result<Program> {
    let names = Names::of(schema);
    let fields = names.fields.iter().map(|&name| name.to_owned()).collect();
    let mut program = Program { fields, types: Vec::new(), functions: Vec::new(), globals: Vec::new() };
    for declared in &schema.types {
        program.types.push(defined_type(&names, declared).with_context(|| format!("in {}", declared.name))?);
    }
    for declared in &schema.entities {
        program.types.push(entity(&names, declared).with_context(|| format!("in {}", declared.name))?);
    }
    for declared in &mut program.types {
        for rule in &mut declared.rules {
            if let Some(wording) = plain::wording(&declared.name, &rule.name) {
                rule.wording = wording.into();
            }
        }
    }
    for declared in &schema.functions {
        let function = Scope::new(&names).function(declared);
        program.functions.push(function.with_context(|| format!("in {}", declared.name))?);
    }
    for declared in &schema.rules {
        program.globals.push(global(&names, declared).with_context(|| format!("in {}", declared.name))?);
    }
    Ok(program)
}

fn defined_type(names: &Names, declared: &Type) -> Result<out::Type> {
    let definition = match &declared.definition {
        Definition::Alias(other) => out::Definition::Alias(domain(names, other)?),
        Definition::Enumeration(items) => out::Definition::Enumeration(items.clone()),
        Definition::Select(members) => {
            out::Definition::Select(members.iter().map(|member| names.type_id(member)).collect::<Result<_>>()?)
        }
    };
    let rules = declared.rules.iter().map(|rule| Scope::of_self(names, None).rule(rule));
    Ok(out::Type { name: declared.name.clone(), definition, rules: rules.collect::<Result<_>>()? })
}

fn entity<'s>(names: &Names<'s>, declared: &'s Entity) -> Result<out::Type> {
    let parent = declared.parent.as_ref().map(|parent| names.type_id(parent)).transpose()?;
    let mut entity = out::Entity { parent, is_abstract: declared.is_abstract, ..out::Entity::default() };
    let scope = || Scope::of_self(names, Some(declared));
    for attribute in &declared.attributes {
        let (field, domain) = (names.field(&attribute.name)?, domain(names, &attribute.declared)?);
        entity.explicit.push(out::Explicit { field, is_optional: attribute.optional, domain });
    }
    for derived in &declared.derived {
        entity.derived.push((names.field(&derived.name)?, scope().formula(&derived.value)?));
    }
    for inverse in &declared.inverses {
        let bounds = match domain(names, &inverse.declared)? {
            Domain::Aggregate { bounds, .. } => Some(bounds),
            _ => None,
        };
        let referrers = names.entity(inverse.declared.name()).into_iter().flat_map(|other| names.ancestry(other));
        let is_stored = referrers.flat_map(|other| &other.attributes).any(|other| other.name == inverse.attribute);
        ensure!(is_stored, "the inverse {} is of no stored attribute", inverse.name);
        let (field, attribute) = (names.field(&inverse.name)?, names.field(&inverse.attribute)?);
        entity.inverses.push(out::Inverse {
            field,
            entity: names.type_id(inverse.declared.name())?,
            attribute,
            bounds,
        });
    }
    for (label, fields) in &declared.unique {
        entity.unique.push((label.clone(), fields.iter().map(|field| names.field(field)).collect::<Result<_>>()?));
    }
    let rules = declared.rules.iter().map(|rule| scope().rule(rule)).collect::<Result<_>>()?;
    Ok(out::Type { name: declared.name.clone(), definition: out::Definition::Entity(entity), rules })
}

fn global<'s>(names: &Names<'s>, declared: &'s Algorithm) -> Result<out::Global> {
    let populations = declared.parameters.iter().map(|name| names.type_id(name)).collect::<Result<_>>()?;
    let mut scope = Scope::new(names);
    let mut body = scope.function(declared)?;
    let rules: Vec<_> = declared.rules.iter().map(|rule| scope.rule(rule)).collect::<Result<_>>()?;
    body.slots = rules.iter().map(|rule| rule.test.slots).fold(body.slots, usize::max);
    Ok(out::Global { name: declared.name.clone(), populations, body, rules })
}

fn domain(names: &Names, declared: &Declared) -> Result<Domain> {
    Ok(match declared {
        Declared::Named { name, width, is_fixed } => {
            let width = width.map(|most| Width { most, is_fixed: *is_fixed });
            match name.as_str() {
                "INTEGER" => Domain::Integer,
                "REAL" => Domain::Real,
                "NUMBER" => Domain::Number,
                "BOOLEAN" => Domain::Boolean,
                "LOGICAL" => Domain::Logical,
                "STRING" => Domain::String(width),
                "BINARY" => Domain::Binary(width),
                _ => Domain::Named(names.type_id(name)?),
            }
        }
        Declared::Aggregate { kind, bounds, is_unique, item } => {
            let mut bounds = match *bounds {
                None => Bounds(0, None),
                Some([Expression::Integer(least), Expression::Indeterminate]) => Bounds(least.try_into()?, None),
                Some([Expression::Integer(least), Expression::Integer(most)]) => {
                    Bounds(least.try_into()?, Some(most.try_into()?))
                }
                Some(_) => bail!("the bounds of a stored aggregate must be numbers"),
            };
            if kind == "ARRAY" {
                ensure!(bounds.0 == 1, "a stored array must start at 1");
                bounds.0 = bounds.1.context("an array must have an end")?;
            }
            Domain::Aggregate { bounds, is_unique: *is_unique || kind == "SET", item: domain(names, item)?.into() }
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn compiled(rule: &str) -> Result<Program> {
        let text = format!(
            "SCHEMA S; TYPE Kind = ENUMERATION OF (OWN, OTHER); END_TYPE;
             ENTITY Part; Size : REAL; END_ENTITY;
             ENTITY Whole; Sort : OPTIONAL Kind; Name : OPTIONAL STRING; Parts : SET [1:?] OF Part;
             WHERE R : {rule}; END_ENTITY; END_SCHEMA;"
        );
        program(&crate::express::parse(&text)?)
    }

    #[test]
    fn what_cannot_be_translated_is_an_error() {
        for (rule, cause) in [
            ("Name LIKE 'a#'", "found 'LIKE'"),
            ("ROLESOF(SELF) = []", "ROLESOF"),
            ("Colour = 1", "Colour"),
            ("Parts[1].Weight > 2 ** 3", "found '**'"),
            ("Parts[1].Weight > 2", "Weight"),
        ] {
            let error = format!("{:#}", compiled(rule).err().expect(rule));
            assert!(error.contains(cause), "{error}");
        }
    }

    #[test]
    fn a_rule_is_put_into_words() {
        for (rule, wording) in [
            (
                "NOT(EXISTS(Sort)) OR (Sort <> Kind.OWN) OR ((Sort = Kind.OWN) AND EXISTS(SELF\\Whole.Name))",
                "if Sort is OWN, then Name is given",
            ),
            ("SIZEOF(QUERY(p <* Parts | p.Size <= 0.)) = 0", "for each of Parts, its Size is more than 0"),
            ("SIZEOF(QUERY(p <* Parts | p.Size > 0.)) = SIZEOF(Parts)", "for each of Parts, its Size is more than 0"),
            ("NOT (EXISTS(Sort) XOR EXISTS(Name))", "both or neither of these hold: Sort is given; Name is given"),
            ("'S.PART' IN TYPEOF(Parts[1])", "Parts[1] is a Part"),
        ] {
            assert_eq!(compiled(rule).unwrap().types[2].rules[0].wording, wording);
        }
    }
}
