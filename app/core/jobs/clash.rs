//! Finds the clashes among the open models.

use anyhow::{Result, bail};
use wythe_ifc::Diagnostic;
use wythe_ifc::shapes::Progress;
use wythe_review::bcf::Archive;
use wythe_review::clash::{Clash, Side, Test};

use super::topics::Authoring;
use crate::core::federation::Federation;
use crate::core::operation::Cancelled;

/// What to test. Lengths are in metres.
#[derive(Clone)]
pub struct Request {
    pub sides: [Side; 2],
    /// Whether pairs within one model are skipped, if the user has said.
    pub only_between_models: Option<bool>,
    pub tolerance: f64,
    pub clearance: f64,
}

impl Default for Request {
    fn default() -> Self {
        let Test { sides, tolerance, clearance, .. } = Test::default();
        Self { sides, only_between_models: None, tolerance, clearance }
    }
}

impl Request {
    /// Whether there is a choice: a side takes in several models, so that one would be tested against itself.
    fn can_skip_own_model(&self, model_count: usize) -> bool {
        model_count > 1 && self.sides.iter().any(|side| side.model.is_none())
    }

    /// Unless told otherwise, several models are tested against each other, and a query's matches wherever they are.
    fn skips_own_model(&self, model_count: usize) -> bool {
        let has_no_query = self.sides.iter().all(|side| side.query.is_none());
        self.can_skip_own_model(model_count) && self.only_between_models.unwrap_or(has_no_query)
    }
}

pub struct Found {
    /// The models as they were tested.
    pub federation: Federation,
    pub clashes: Vec<Clash>,
    /// Why some models could not clash at all.
    pub warnings: Vec<Diagnostic>,
}

pub fn run(federation: &Federation, request: &Request, progress: &Progress) -> Result<Found> {
    let models = federation.bodies();
    let test = Test {
        sides: request.sides.clone(),
        only_between_models: request.skips_own_model(models.len()),
        tolerance: request.tolerance,
        clearance: request.clearance,
    };
    let side_sizes = test.side_sizes(&models);
    if let Some(empty) = side_sizes.iter().position(|&size| size == 0) {
        bail!("side {} has no element with a shape, so nothing was tested", ["a", "b"][empty]);
    }
    let clashes = test.run(&models, progress).ok_or(Cancelled)?;
    Ok(Found { federation: federation.clone(), warnings: test.warnings(&models), clashes })
}

impl Found {
    /// A topic for each clash.
    pub fn topics(&self, authoring: &Authoring) -> Archive {
        let models = self.federation.bodies();
        let mut archive = Archive::new(authoring.version);
        for clash in &self.clashes {
            clash.add_topic(&mut archive, &models, &authoring.author);
        }
        archive
    }
}
