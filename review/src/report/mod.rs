//! What checking a model found, whether against the rules or an IDS.

mod html;

use std::collections::BTreeSet;

use serde::Serialize;
use wythe_geometry::Bounds;
use wythe_ifc::{Bodies, Entity, Model, NodeId, Severity};

use crate::bcf::{Archive, Camera, NewTopic, Viewpoint};

/// The most findings that a topic's description spells out. Its view shows them all.
const MOST_DESCRIBED: usize = 20;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Report {
    pub title: String,
    pub checks: Vec<Check>,
}

/// One rule or specification.
#[derive(Clone, Debug, PartialEq)]
pub struct Check {
    /// A rule's code, or a specification's name.
    pub name: String,
    /// What must hold, in plain words.
    pub description: String,
    pub severity: Severity,
    /// The instance numbers of what a specification applies to and holds for. A rule lists none.
    pub passed: Vec<u64>,
    pub findings: Vec<Finding>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Finding {
    /// The instance number of the culprit, unless it is the whole model.
    pub id: Option<u64>,
    pub message: String,
}

impl Finding {
    pub(crate) fn on(entity: Entity, message: impl Into<String>) -> Self {
        Self { id: Some(entity.id()), message: message.into() }
    }

    fn culprit<'m>(&self, model: &'m Model) -> Option<Entity<'m>> {
        model.entity(self.id?)
    }
}

impl Check {
    /// Such as "3 failed, 9 passed".
    pub fn tally(&self) -> String {
        let failed = self.findings.iter().map(|finding| finding.id).collect::<BTreeSet<_>>().len();
        match (failed, self.passed.len()) {
            (0, 0) => "passed".into(),
            (0, passed) => format!("{passed} passed"),
            (failed, 0) => format!("{failed} failed"),
            (failed, passed) => format!("{failed} failed, {passed} passed"),
        }
    }
}

impl Report {
    pub fn failed(&self) -> impl Iterator<Item = &Check> {
        self.checks.iter().filter(|check| !check.findings.is_empty())
    }

    /// Such as "2 of 15 checks failed".
    pub fn verdict(&self) -> String {
        match (self.failed().count(), self.checks.len()) {
            (0, 1) => "The check passed".into(),
            (_, 1) => "The check failed".into(),
            (0, all) => format!("All {all} checks passed"),
            (failed, all) => format!("{failed} of {all} checks failed"),
        }
    }

    /// A topic for each failed check, which names the model, and whose view isolates the culprits.
    pub fn add_topics(&self, archive: &mut Archive, bodies: &Bodies, author: &str) {
        let culprits = |check: &Check| {
            let nodes = check.findings.iter().filter_map(|finding| finding.culprit(bodies.model)?.node());
            Vec::from_iter(nodes.collect::<BTreeSet<_>>())
        };
        self.add_topics_with(archive, bodies, author, &[], culprits);
    }

    /// As [`Self::add_topics`], with some sentences to end each description, and with the caller's choice of elements.
    pub fn add_topics_with(
        &self,
        archive: &mut Archive,
        bodies: &Bodies,
        author: &str,
        notes: &[String],
        elements_of: impl Fn(&Check) -> Vec<NodeId>,
    ) {
        for check in self.failed() {
            let topic = NewTopic {
                title: format!("{}: {}", check.name, check.tally()),
                description: [&[check.spelt_out(bodies.model)], notes].concat().join("\n"),
                kind: "Issue".into(),
                author: author.into(),
                viewpoint: Some(viewpoint(bodies, &elements_of(check))),
                snapshot_png: None,
            };
            archive.add_topic_about(topic, &[bodies.model]);
        }
    }
}

impl Check {
    fn spelt_out(&self, model: &Model) -> String {
        let mut description = self.description.clone();
        for finding in self.findings.iter().take(MOST_DESCRIBED) {
            let who = finding.culprit(model).map_or("The model".into(), Entity::title);
            description += &format!("\n{who}: {}", finding.message);
        }
        if self.findings.len() > MOST_DESCRIBED {
            description += &format!("\nand {} more", self.findings.len() - MOST_DESCRIBED);
        }
        description
    }
}

/// Where no culprit has a shape, it shows the whole model, since a blank view says nothing.
fn viewpoint(bodies: &Bodies, nodes: &[NodeId]) -> Viewpoint {
    let model = bodies.model;
    let selection: Vec<String> =
        nodes.iter().filter_map(|&node| model.node(node).global_id()).map(Into::into).collect();
    match camera_on(bodies, nodes).filter(|_| !selection.is_empty()) {
        Some(camera) => Viewpoint {
            camera: Some(camera),
            visible_by_default: false,
            exceptions: selection.clone(),
            selection,
            ..Viewpoint::default()
        },
        None => Viewpoint { camera: camera_on(bodies, model.tree().roots()), selection, ..Viewpoint::default() },
    }
}

fn camera_on(bodies: &Bodies, nodes: &[NodeId]) -> Option<Camera> {
    let pieces = bodies.under(nodes, true).into_iter().flat_map(|shape| &shape.pieces);
    let bounds = pieces.map(|piece| piece.bounds()).collect::<Bounds>().transformed(&bodies.scene_from_world);
    (!bounds.is_empty()).then(|| Camera::framing(bounds.center(), bounds.diagonal() / 2.))
}
