//! A record as its attributes' names and values, with the references picked out.

use std::borrow::Cow;

use crate::{Entity, Kind, Value};

/// Enough to see what a long list holds.
const MOST_TOKENS: usize = 400;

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
        Kind::List if depth < 4 => {
            tokens.push(text("("));
            for (index, item) in value.items().enumerate() {
                tokens.extend((index > 0).then(|| text(", ")));
                if tokens.len() > MOST_TOKENS {
                    tokens.push(text("…"));
                    break;
                }
                tokenize(item, tokens, depth + 1);
            }
            tokens.push(text(")"));
        }
        _ => tokens.push(match (value.entity(), value.text(), value.type_name()) {
            (Some(entity), ..) => SourceToken::Reference(entity),
            (_, Some(text), Some(name)) => SourceToken::Text(format!("{name}('{text}')").into()),
            (_, Some(text), None) => SourceToken::Text(format!("'{text}'").into()),
            _ => SourceToken::Text(String::from_utf8_lossy(&value.source()[..value.source().len().min(2000)])),
        }),
    }
}
