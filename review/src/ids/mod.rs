//! Information Delivery Specifications (IDS 1.0): what a model must contain.

mod chronology;
mod facets;
mod parse;
mod part_of;
mod pattern;
mod property;
mod restriction;
mod wording;

use facets::{Facet, Verdict};
use rayon::prelude::*;
use wythe_ifc::shapes::Progress;
use wythe_ifc::{Entity, Model, Severity};

use crate::report::{Check, Finding, Report};

#[derive(Clone, Debug)]
pub struct Ids {
    title: String,
    specifications: Vec<Specification>,
}

#[derive(Clone, Debug)]
struct Specification {
    name: String,
    /// Whether the model must, may or must not have something to which it applies.
    cardinality: Cardinality,
    applicability: Vec<Facet>,
    requirements: Vec<(Facet, Cardinality)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Cardinality {
    Required,
    Optional,
    Prohibited,
}

impl Ids {
    /// A cancelled run gives nothing.
    pub fn check(&self, model: &Model, progress: &Progress) -> Option<Report> {
        let _span = tracing::info_span!("ids", specifications = self.specifications.len()).entered();
        model.prepare_data();
        progress.start(self.specifications.len());
        let mut checks = Vec::new();
        for specification in &self.specifications {
            progress.step();
            checks.push(specification.check(model, progress));
            if progress.is_cancelled() {
                return None;
            }
        }
        Some(Report { title: self.title.clone(), checks })
    }
}

impl Specification {
    /// Once it is cancelled, nothing more applies.
    fn check(&self, model: &Model, progress: &Progress) -> Check {
        let applies = |&entity: &Entity| {
            !progress.is_cancelled()
                && self.applicability.iter().all(|facet| matches!(facet.judge(entity), Verdict::Met))
        };
        let candidates = self.applicability.first().map_or(Vec::new(), |facet| facet.candidates(model));
        let judged: Vec<_> =
            candidates.into_par_iter().filter(applies).map(|entity| (entity, self.faults(entity))).collect();
        let (mut passed, mut findings) = (Vec::new(), Vec::new());
        if judged.is_empty() && self.cardinality == Cardinality::Required {
            findings.push(Finding { id: None, message: format!("there is no {}", self.subject()) });
        }
        for (entity, faults) in judged {
            if faults.is_empty() {
                passed.push(entity.id());
            }
            findings.extend(faults.into_iter().map(|fault| Finding::on(entity, fault)));
        }
        Check { name: self.name.clone(), description: self.sentence(), severity: Severity::Error, passed, findings }
    }

    fn faults(&self, entity: Entity) -> Vec<String> {
        if self.cardinality == Cardinality::Prohibited {
            return vec!["it must not be in the model".into()];
        }
        let mut faults = Vec::new();
        for (facet, cardinality) in &self.requirements {
            if *cardinality == Cardinality::Prohibited {
                if facet.is_found_on(entity) {
                    faults.push(format!("it must not have {facet}"));
                }
                continue;
            }
            match facet.judge(entity) {
                Verdict::Met => {}
                Verdict::Absent(_) if *cardinality == Cardinality::Optional => {}
                Verdict::Absent(reason) | Verdict::Wrong(reason) => faults.push(reason),
            }
        }
        faults
    }
}
