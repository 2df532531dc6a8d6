//! The diagnostics of all models, with equal causes together.

use rustc_hash::FxHashMap;
use wythe_ifc::Severity;

use crate::core::federation::{Element, ElementSet, Federation};

pub struct Cause {
    pub severity: Severity,
    /// With an ellipsis for each number, if its instances differ in those.
    pub text: String,
    pub instances: Vec<Instance>,
    pub elements: ElementSet,
}

pub struct Instance {
    /// The record that it is about, or else "The file".
    pub subject: String,
    pub message: String,
    pub file: String,
    pub element: Option<Element>,
}

/// The gravest first, then the most frequent.
pub fn causes(federation: &Federation) -> Vec<Cause> {
    let mut alike: FxHashMap<(Severity, String), Vec<Instance>> = FxHashMap::default();
    for member in federation.members() {
        for diagnostic in &member.diagnostics {
            let entity = diagnostic.id.and_then(|id| member.model.entity(id));
            let subject = match (entity, diagnostic.id) {
                (Some(entity), Some(id)) if entity.title() != entity.to_string() => format!("{} #{id}", entity.title()),
                (Some(entity), _) => entity.to_string(),
                (None, Some(id)) => format!("#{id}"),
                (None, None) => "The file".into(),
            };
            let element = entity.and_then(|it| it.node()).map(|node| member.element(node));
            let instance = Instance { subject, message: diagnostic.message.clone(), file: member.name(), element };
            alike.entry((diagnostic.severity, without_numbers(&diagnostic.message))).or_default().push(instance);
        }
    }
    let mut causes = Vec::new();
    for ((severity, pattern), instances) in alike {
        let are_equal = instances.iter().all(|it| it.message == instances[0].message);
        let text = if are_equal { instances[0].message.clone() } else { pattern };
        let elements = instances.iter().filter_map(|it| it.element).collect();
        causes.push(Cause { severity, text: capitalised(&text), instances, elements });
    }
    causes.sort_by(|a, b| {
        a.severity.cmp(&b.severity).then(b.instances.len().cmp(&a.instances.len())).then_with(|| a.text.cmp(&b.text))
    });
    causes
}

/// A digit within a name, as in `IfcAxis2Placement3D`, stays.
fn without_numbers(message: &str) -> String {
    let is_number = |word: &str| word.contains(|it: char| it.is_ascii_digit()) && !word.contains(char::is_alphabetic);
    let words: Vec<_> = message.split(' ').map(|word| if is_number(word) { "…" } else { word }).collect();
    words.join(" ")
}

fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}
