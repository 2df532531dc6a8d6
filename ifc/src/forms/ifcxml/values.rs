//! An attribute's value in STEP's syntax, from an XML element or from text.

use super::document::Node;
use super::{Writer, reference};
use crate::Class;
use crate::schema::TypeDefinition;

/// How many characters of a faulty value a warning shows.
const MOST_QUOTED: usize = 40;

/// What a type comes down to, once its aliases are followed.
#[derive(Clone, Copy, PartialEq)]
enum Base {
    Instance(Class),
    Select,
    Enumeration,
    Primitive(&'static str),
}

/// The instances that an element holds or, in the IFC4 style, the one that it is.
pub(super) fn members(node: Node<'_>, declared: Class) -> Vec<(Node<'_>, Class)> {
    let held: Vec<_> = node.children().filter_map(|child| Some((child, Class::from_name(child.name())?))).collect();
    let is_nil = reference(node).is_none() && node.attribute("nil").is_some_and(|nil| nil == "true");
    let is_blank =
        node.children().next().is_none() && node.attributes().all(|(name, _)| matches!(name, "cType" | "itemType"));
    if !held.is_empty() || is_nil || is_blank { held } else { vec![(node, declared)] }
}

pub(super) fn string(text: &str) -> String {
    format!("'{}'", text.replace('\\', "\\\\").replace('\'', "''").replace('\n', "\\X\\0A").replace('\r', "\\X\\0D"))
}

fn list(items: impl IntoIterator<Item = String>) -> String {
    format!("({})", items.into_iter().collect::<Vec<_>>().join(","))
}

/// A list of lists may be written flat. Then it is cut into rows of the given length.
fn nest(items: Vec<String>, depth: u8, row: usize) -> String {
    if depth < 2 || items.first().is_some_and(|first| first.starts_with('(')) {
        return list(items);
    }
    list(items.chunks(row.max(1)).map(|row| format!("({})", row.join(","))))
}

/// An item's place in a list, or its row and column in a list of lists. Empty where it is not given.
fn position(item: Node) -> Vec<usize> {
    item.attribute("pos").unwrap_or_default().split_whitespace().filter_map(|at| at.parse().ok()).collect()
}

/// For a list of lists that is written flat: as it is stated, or as the sorted items' positions show it.
fn row_length(list: Node, items: &[Node]) -> Option<usize> {
    let stated = list.attribute("arraySize").and_then(|sizes| sizes.split_whitespace().nth(1)?.parse().ok());
    stated.or_else(|| {
        let [first_row, _] = position(*items.first()?)[..] else { return None };
        Some(items.iter().take_while(|&&item| matches!(position(item)[..], [row, _] if row == first_row)).count())
    })
}

impl<'d> Writer<'d> {
    fn base(&self, mut name: &'static str, mut depth: u8) -> (Base, u8) {
        loop {
            let base = match self.schema.defined_type(name).map(|found| found.1) {
                Some(TypeDefinition::Alias(other, levels)) => {
                    (name, depth) = (other, depth + levels);
                    continue;
                }
                Some(TypeDefinition::Enumeration(_)) => Base::Enumeration,
                Some(TypeDefinition::Select(_)) => Base::Select,
                None => Class::from_name(name).map_or(Base::Primitive(name), Base::Instance),
            };
            return (base, depth);
        }
    }

    pub(super) fn value_of_text(&mut self, text: &str, type_name: &'static str, depth: u8, row: usize) -> String {
        let (base, depth) = self.base(type_name, depth);
        if depth == 0 {
            return self.scalar(text, base);
        }
        let items = text.split_whitespace().map(|word| self.scalar(word, base)).collect();
        nest(items, depth, row)
    }

    pub(super) fn value_of_node(&mut self, node: Node<'d>, type_name: &'static str, depth: u8, row: usize) -> String {
        let (base, levels) = self.base(type_name, depth);
        let mut children: Vec<_> = node.children().collect();
        if reference(node).is_none() && children.is_empty() && node.attribute("nil").is_some_and(|nil| nil == "true") {
            return "$".into();
        }
        match (base, levels, children.first().copied()) {
            (Base::Instance(class), 0, _) => match members(node, class).first() {
                Some(&(member, class)) => format!("#{}", self.instance(member, class, None)),
                None => "$".into(),
            },
            (Base::Select, 0, _) if reference(node).is_some() || node.attribute("type").is_some() => {
                format!("#{}", self.instance(node, Class::Unknown, None))
            }
            (_, 0, Some(child)) => self.item(child, base, 0, row),
            (_, _, None) => self.value_of_text(&node.text(), type_name, depth, row),
            (_, _, Some(_)) => {
                children.sort_by_cached_key(|&child| position(child));
                let row_length = row_length(node, &children).unwrap_or(row);
                let items = children.into_iter().map(|child| self.item(child, base, levels - 1, row)).collect();
                nest(items, levels, row_length)
            }
        }
    }

    /// An element that names its class or type, such as `<IfcWall>` or `<IfcLabel-wrapper>`, or that is a row.
    fn item(&mut self, node: Node<'d>, base: Base, depth: u8, row: usize) -> String {
        if let Some(class) = Class::from_name(node.name()) {
            return format!("#{}", self.instance(node, class, None));
        }
        let named = self.schema.defined_type(node.name().trim_end_matches("-wrapper"));
        match (base, named) {
            (Base::Select, Some((name, TypeDefinition::Alias(..) | TypeDefinition::Enumeration(_)))) => {
                format!("{}({})", name.to_ascii_uppercase(), self.value_of_node(node, name, 0, row))
            }
            (Base::Select | Base::Instance(_), _) if depth == 0 => {
                self.complain(format!(
                    "no IFC schema has the class or type '{}'; its values are left out",
                    node.name()
                ));
                "$".into()
            }
            _ if depth > 0 && node.children().next().is_some() => {
                list(node.children().map(|child| self.item(child, base, depth - 1, row)))
            }
            _ if depth > 0 && node.text().trim().contains(' ') => {
                list(node.text().split_whitespace().map(|word| self.scalar(word, base)))
            }
            _ => self.scalar(&node.text(), base),
        }
    }

    fn scalar(&mut self, text: &str, base: Base) -> String {
        let word = text.trim();
        let is_word = !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
        let value = match base {
            Base::Primitive("STRING") => return string(text),
            _ if word.is_empty() => return "$".into(),
            Base::Enumeration => is_word.then(|| format!(".{}.", word.to_ascii_uppercase())),
            Base::Primitive("BINARY") => is_word.then(|| format!("\"0{word}\"")),
            Base::Primitive("BOOLEAN" | "LOGICAL") => match word.to_ascii_lowercase().as_str() {
                "true" | "1" | "t" => Some(".T.".into()),
                "false" | "0" | "f" => Some(".F.".into()),
                "unknown" | "u" => Some(".U.".into()),
                _ => None,
            },
            Base::Primitive(kind) => {
                let number = word.replace(',', ".");
                let is_whole = number.parse::<i64>().is_ok();
                let is_number = number.parse::<f64>().is_ok_and(f64::is_finite);
                if is_number && number != word {
                    self.complain("some numbers are written with a comma, which is read as the decimal point".into());
                }
                is_number.then(|| if is_whole && kind == "REAL" { number + "." } else { number })
            }
            Base::Instance(_) | Base::Select => None,
        };
        value.unwrap_or_else(|| {
            self.complain(format!(
                "the value '{}' does not fit its attribute; it is left out",
                word.chars().take(MOST_QUOTED).collect::<String>()
            ));
            "$".into()
        })
    }
}
