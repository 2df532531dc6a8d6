use wythe_ifc::Model;
use wythe_ifc::shapes::Progress;
use wythe_validation::{Kind, Validation};

pub const SAMPLE: &str = include_str!("../../../assets/sample.ifc");
pub const IFC2X3: &str = "IFC2X3";
pub const IFC4: &str = "IFC4";
pub const IFC4X3: &str = "IFC4X3_ADD2";

/// Its records start on line 6. `@` stands for a new GlobalId and no owner.
pub fn file(schema: &str, records: &str) -> String {
    let mut text = format!(
        "ISO-10303-21;HEADER;\nFILE_DESCRIPTION(('ViewDefinition [CoordinationView_V2.0]'),'2;1');\n\
         FILE_NAME('a.ifc','2026-01-01T12:00:00',(''),(''),'','','');\nFILE_SCHEMA(('{schema}'));\nENDSEC;DATA;\n"
    );
    for (index, piece) in records.split('@').enumerate() {
        text += &if index == 0 { piece.into() } else { format!("'{index:022}',${piece}") };
    }
    text + "\nENDSEC;END-ISO-10303-21;"
}

pub fn open(text: &str) -> Model {
    Model::from_bytes("test.ifc", text.into()).unwrap()
}

pub fn validate(text: &str) -> Validation {
    wythe_validation::validate(&open(text), &Progress::default()).unwrap()
}

/// Each as `rule #id: message`.
pub fn findings(text: &str, kind: Kind) -> Vec<String> {
    let validation = validate(text);
    let mut found = Vec::new();
    for (check, _) in validation.report.checks.iter().zip(&validation.kinds).filter(|(_, own)| **own == kind) {
        found.extend(check.findings.iter().map(|it| format!("{} #{}: {}", check.name, it.id.unwrap_or(0), it.message)));
    }
    found
}

#[track_caller]
pub fn edited(text: &str, from: &str, to: &str) -> String {
    assert_eq!(text.matches(from).count(), 1, "{from}");
    text.replace(from, to)
}

/// A model whose edits each break a rule that it keeps.
pub struct Sound(pub String);

impl Sound {
    pub fn new(schema: &str, records: &str) -> Self {
        Self(file(schema, records))
    }

    /// The rule must run and pass before the edit. After it, one of its findings must hold `expected`.
    #[track_caller]
    pub fn breaks(&self, rule: &str, [from, to]: [&str; 2], expected: &str) {
        assert_eq!(of_rule(&self.0, rule), Some(Vec::new()), "{rule} before the edit");
        let found = of_rule(&edited(&self.0, from, to), rule).unwrap_or_default();
        assert!(found.iter().any(|finding| finding.contains(expected)), "{rule}: {found:?}");
    }

    /// The rule must run and pass after the edit.
    #[track_caller]
    pub fn keeps(&self, rule: &str, [from, to]: [&str; 2]) {
        assert_eq!(of_rule(&edited(&self.0, from, to), rule), Some(Vec::new()), "{rule}");
    }
}

/// None if the report does not name the rule.
pub fn of_rule(text: &str, rule: &str) -> Option<Vec<String>> {
    let check = validate(text).report.checks.into_iter().find(|check| check.name == rule)?;
    Some(check.findings.iter().map(|it| format!("#{}: {}", it.id.unwrap_or(0), it.message)).collect())
}
