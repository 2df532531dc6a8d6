//! Reads the part of EXPRESS that the schema tables need: declarations, but no rules or functions.

use anyhow::{Context, Result};

/// A named type inside `depth` levels of lists, sets or arrays.
pub struct TypeReference {
    pub name: String,
    pub depth: usize,
}

pub enum Definition {
    Alias(TypeReference),
    Enumeration(Vec<String>),
    Select(Vec<String>),
}

pub struct Attribute {
    pub name: String,
    pub optional: bool,
    pub declared: TypeReference,
}

pub struct Inverse {
    pub name: String,
    pub class: String,
    pub attribute: String,
}

#[derive(Default)]
pub struct Entity {
    pub name: String,
    pub parent: Option<String>,
    pub is_abstract: bool,
    pub attributes: Vec<Attribute>,
    /// Inherited attributes that this class derives.
    pub derived: Vec<String>,
    pub inverses: Vec<Inverse>,
}

#[derive(Default)]
pub struct Schema {
    pub entities: Vec<Entity>,
    pub types: Vec<(String, Definition)>,
}

pub fn parse(text: &str) -> Result<Schema> {
    let mut schema = Schema::default();
    let text = text.replace('\r', "");
    for block in blocks(&text, "\nTYPE ", "END_TYPE") {
        let (name, body) =
            block.split(';').next().and_then(|head| head.split_once('=')).context("a type with no body")?;
        let words = words(body);
        let definition = match words[0].as_str() {
            "ENUMERATION" => Definition::Enumeration(words[2..].to_vec()),
            "SELECT" => Definition::Select(words[1..].to_vec()),
            _ => Definition::Alias(type_reference(&words)?),
        };
        schema.types.push((name.trim().to_owned(), definition));
    }
    for block in blocks(&text, "\nENTITY ", "END_ENTITY") {
        schema.entities.push(entity(block).with_context(|| format!("in {block}"))?);
    }
    Ok(schema)
}

fn blocks<'a>(text: &'a str, open: &'a str, close: &'a str) -> impl Iterator<Item = &'a str> {
    text.split(open).skip(1).filter_map(move |rest| rest.split(close).next())
}

fn words(text: &str) -> Vec<String> {
    let words = text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_');
    words.filter(|word| word.starts_with(|c: char| c.is_ascii_alphabetic())).map(str::to_owned).collect()
}

fn type_reference(words: &[String]) -> Result<TypeReference> {
    let name = words.iter().rfind(|word| *word != "FIXED").context("no type")?.clone();
    Ok(TypeReference { name, depth: words.iter().filter(|word| *word == "OF").count() })
}

fn entity(block: &str) -> Result<Entity> {
    let mut statements = block.split(';');
    let head = words(statements.next().context("no head")?);
    let mut entity = Entity {
        name: head[0].clone(),
        parent: head.iter().position(|word| word == "SUBTYPE").map(|at| head[at + 2].clone()),
        is_abstract: head.iter().any(|word| word == "ABSTRACT"),
        ..Entity::default()
    };
    let mut section = String::new();
    for (left, right) in statements.filter_map(|statement| statement.split_once(':')) {
        let (mut left, right) = (words(left), words(right));
        if ["DERIVE", "INVERSE", "UNIQUE", "WHERE"].contains(&left[0].as_str()) {
            section = left.remove(0);
        }
        let name = left.last().context("no name")?.clone();
        match (section.as_str(), right.as_slice()) {
            ("", _) => {
                let optional = right[0] == "OPTIONAL";
                entity.attributes.push(Attribute { name, optional, declared: type_reference(&right)? });
            }
            ("DERIVE", _) if left[0] == "SELF" => entity.derived.push(name),
            ("INVERSE", [.., class, _, attribute]) => {
                entity.inverses.push(Inverse { name, class: class.clone(), attribute: attribute.clone() });
            }
            ("UNIQUE" | "WHERE", _) => break,
            _ => {}
        }
    }
    Ok(entity)
}
