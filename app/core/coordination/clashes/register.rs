//! The tests of a project, each with every clash that it has found and what was decided about it.

use anyhow::{Result, ensure};
use glam::DVec3;
use serde::{Deserialize, Serialize};
use wythe_review::clash::Kind;

use super::{Definition, Discipline, Grouping};
use crate::core::coordination::{Renames, Shared};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Register {
    pub tests: Vec<Shared<ClashTest>>,
    /// A number is never given twice, so that "clash 12" means one thing in every report.
    pub(super) last_number: u32,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct ClashTest {
    #[serde(flatten)]
    pub definition: Definition,
    pub grouping: Grouping,
    /// Counts the sets of models that it has run on.
    pub round: u32,
    /// Of the last run.
    pub date: String,
    /// Tells the models of the last run from any others.
    pub stamp: String,
    /// Whether its definition has changed since then.
    pub is_redefined: bool,
    /// How many elements each side had.
    pub tested: [usize; 2],
    /// What the last run could not see.
    pub warnings: Vec<String>,
    /// The gravest first, then those that are gone.
    pub clashes: Vec<Shared<Record>>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Status {
    #[default]
    New,
    Active,
    Reviewed,
    Approved,
    Resolved,
}

/// One clash, from the round that found it on.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Record {
    pub number: u32,
    pub elements: [Party; 2],
    pub kind: Kind,
    pub depth: f64,
    pub point: DVec3,
    #[serde(default)]
    pub storey: String,
    /// The nearest crossing of two grid axes.
    #[serde(default)]
    pub grid: String,
    #[serde(flatten)]
    pub course: Course,
}

/// What has become of a clash. It is carried from round to round.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Course {
    /// It is kept while the clash is gone, so that an approval holds if it comes back.
    pub(super) status: Status,
    /// The round that no longer found it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gone_in: Option<u32>,
    /// How deep it was when it was approved.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub approved_depth: Option<f64>,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub note: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub assigned_to: String,
    /// The group that it was put into by hand.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub group: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub topic: Option<TopicLink>,
}

/// One of a clash's two elements, as it was when the clash was last found.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Party {
    pub model: String,
    pub id: String,
    pub name: String,
    pub class: String,
    #[serde(default)]
    pub discipline: Discipline,
}

/// The BCF topic in which a clash has been sent.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct TopicLink {
    pub guid: String,
    /// An export then leaves its words and pictures alone.
    #[serde(default)]
    pub is_by_hand: bool,
}

#[derive(Clone, Debug)]
pub enum Decision {
    Status(Status),
    Note(String),
    AssignedTo(String),
    Group(String),
    Topic(TopicLink),
}

impl Status {
    pub const ALL: [Self; 5] = [Self::New, Self::Active, Self::Reviewed, Self::Approved, Self::Resolved];

    pub fn name(self) -> &'static str {
        ["New", "Active", "Reviewed", "Approved", "Resolved"][self as usize]
    }

    /// Whether somebody still has to act.
    pub fn is_open(self) -> bool {
        !matches!(self, Self::Approved | Self::Resolved)
    }
}

impl Record {
    pub fn status(&self) -> Status {
        if self.is_gone() { Status::Resolved } else { self.course.status }
    }

    pub fn is_gone(&self) -> bool {
        self.course.gone_in.is_some()
    }

    /// Whether a person has said anything about it.
    pub(super) fn is_decided(&self) -> bool {
        let Course { status, approved_depth, note, assigned_to, group, topic, .. } = &self.course;
        let has_words = [note, assigned_to, group].iter().any(|text| !text.is_empty());
        !matches!(status, Status::New | Status::Active) || approved_depth.is_some() || has_words || topic.is_some()
    }

    /// Such as "overlap by 40 mm".
    pub fn severity(&self) -> String {
        self.kind.describe(self.depth)
    }

    /// Such as "Duct and Beam overlap by 40 mm".
    pub fn sentence(&self) -> String {
        format!("{} and {} {}", self.elements[0].name, self.elements[1].name, self.severity())
    }

    /// Such as "First floor, B/3".
    pub fn place(&self) -> String {
        let known: Vec<_> = [self.storey.as_str(), &self.grid].into_iter().filter(|it| !it.is_empty()).collect();
        known.join(", ")
    }

    /// Why it is open again, if it had been approved.
    pub fn relapse(&self) -> Option<String> {
        let depth = self.course.approved_depth.filter(|_| self.status().is_open())?;
        Some(format!("It was approved at {} mm, and got worse.", wythe_ifc::format_number((depth * 1e4).round() / 10.)))
    }

    fn decide(&mut self, decision: &Decision) {
        let course = &mut self.course;
        match decision {
            // Only the models can bring it back.
            Decision::Status(_) if course.gone_in.is_some() => {}
            &Decision::Status(status) => {
                course.status = status;
                course.approved_depth = (status == Status::Approved).then_some(self.depth);
            }
            Decision::Note(text) => course.note = text.trim().into(),
            Decision::AssignedTo(text) => course.assigned_to = text.trim().into(),
            Decision::Group(text) => course.group = text.trim().into(),
            Decision::Topic(link) => course.topic = Some(link.clone()),
        }
    }
}

impl Register {
    pub fn test(&self, name: &str) -> Option<&Shared<ClashTest>> {
        self.tests.iter().find(|test| test.definition.name == name)
    }

    /// It is added if there is none of that name.
    pub fn test_mut(&mut self, name: &str) -> &mut ClashTest {
        let place = self.tests.iter().position(|test| test.definition.name == name).unwrap_or_else(|| {
            let definition = Definition { name: name.into(), ..Definition::default() };
            self.tests.push(ClashTest { definition, ..ClashTest::default() }.into());
            self.tests.len() - 1
        });
        self.tests[place].edit()
    }

    /// Those of the saved tests or, with none, of the one that needs no setting up.
    pub fn definitions(&self) -> Vec<Definition> {
        let saved: Vec<_> = self.tests.iter().map(|test| test.definition.clone()).collect();
        if saved.is_empty() { vec![Definition::default()] } else { saved }
    }

    /// Changes the test that had the `old_name`, or adds one. Its clashes stay until it runs again.
    pub fn define(&mut self, old_name: Option<&str>, definition: Definition) -> Result<()> {
        definition.check()?;
        let name = definition.name.clone();
        ensure!(old_name == Some(&name) || self.test(&name).is_none(), "there is a test called “{name}” already");
        let test = self.test_mut(old_name.unwrap_or(&name));
        test.is_redefined |= test.round > 0 && definition != Definition { name, ..test.definition.clone() };
        test.definition = definition;
        Ok(())
    }

    pub fn remove(&mut self, name: &str) {
        self.tests.retain(|test| test.definition.name != name);
    }

    pub fn records(&self) -> impl Iterator<Item = &Shared<Record>> {
        self.tests.iter().flat_map(|test| &test.clashes)
    }

    /// The clashes that have these numbers.
    pub fn numbered(&self, numbers: &[u32]) -> Vec<Shared<Record>> {
        let wanted: rustc_hash::FxHashSet<_> = numbers.iter().collect();
        self.records().filter(|record| wanted.contains(&record.number)).cloned().collect()
    }

    /// Applies to each clash the decision that `of` gives for its number.
    pub fn decide_each(&mut self, of: impl Fn(u32) -> Option<Decision>) {
        for test in &mut self.tests {
            for place in 0..test.clashes.len() {
                if let Some(decision) = of(test.clashes[place].number) {
                    test.edit().clashes[place].edit().decide(&decision);
                }
            }
        }
    }

    pub fn decide(&mut self, numbers: &[u32], decision: &Decision) {
        let wanted: rustc_hash::FxHashSet<_> = numbers.iter().collect();
        self.decide_each(|number| wanted.contains(&number).then(|| decision.clone()));
    }

    /// Whether a person has set up a test, or decided anything.
    pub(in crate::core::coordination) fn is_tended(&self) -> bool {
        self.tests.iter().any(|test| test.definition != Definition::default())
            || self.records().any(|record| record.is_decided())
    }

    pub(in crate::core::coordination) fn rename_models(&mut self, renames: &Renames) {
        for test in &mut self.tests {
            test.edit().rename_models(renames);
        }
    }
}

impl ClashTest {
    pub(super) fn rename_models(&mut self, renames: &Renames) {
        let rename = |name: &mut String| {
            if let Some(new) = renames.get(name) {
                name.clone_from(new);
            }
        };
        for name in self.definition.sides.iter_mut().filter_map(|side| side.model.as_mut()) {
            rename(name);
        }
        for record in &mut self.clashes {
            if record.elements.iter().any(|party| renames.contains_key(&party.model)) {
                for party in &mut record.edit().elements {
                    rename(&mut party.model);
                }
            }
        }
    }
}
