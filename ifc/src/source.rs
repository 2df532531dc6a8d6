//! A record as its attributes' names and values, with the references picked out.

use std::borrow::Cow;

use crate::{Entity, Kind, Value};

/// Enough to see what a long list holds.
const MOST_TOKENS: usize = 400;
const DEEPEST_LIST: usize = 4;
/// In bytes: a value that is shown as written may be a whole texture.
const LONGEST_TOKEN: usize = 2000;

pub struct SourceField<'m> {
    /// Empty for a value that the class does not declare.
    pub name: &'static str,
    pub tokens: Vec<SourceToken<'m>>,
}

#[derive(Debug, PartialEq)]
pub enum SourceToken<'m> {
    Text(Cow<'m, str>),
    Reference(Entity<'m>),
}

impl<'m> Entity<'m> {
    pub fn source_fields(self) -> Vec<SourceField<'m>> {
        let declared = self.model().schema().attributes(self.class());
        let fields = self.values().items().take(MOST_TOKENS).enumerate().map(|(index, value)| {
            let mut tokens = Vec::new();
            tokenize(value, &mut tokens, 0);
            SourceField { name: declared.get(index).map_or("", |attribute| attribute.name.name()), tokens }
        });
        fields.collect()
    }
}

fn tokenize<'m>(value: Value<'m>, tokens: &mut Vec<SourceToken<'m>>, depth: usize) {
    let text = |text: &'static str| SourceToken::Text(text.into());
    match value.kind() {
        Kind::List if depth < DEEPEST_LIST => {
            tokens.push(text("("));
            for (index, item) in value.items().enumerate() {
                if index > 0 {
                    tokens.push(text(", "));
                }
                if tokens.len() > MOST_TOKENS {
                    tokens.push(text("…"));
                    break;
                }
                tokenize(item, tokens, depth + 1);
            }
            tokens.push(text(")"));
        }
        _ => tokens.push(value.entity().map_or_else(|| SourceToken::Text(as_text(value)), SourceToken::Reference)),
    }
}

fn as_text(value: Value<'_>) -> Cow<'_, str> {
    match (value.text(), value.type_name()) {
        (Some(text), Some(name)) => format!("{name}('{text}')").into(),
        (Some(text), None) => format!("'{text}'").into(),
        (None, _) => String::from_utf8_lossy(&value.source()[..value.source().len().min(LONGEST_TOKEN)]),
    }
}
