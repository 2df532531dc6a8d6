//! Information Delivery Specifications (IDS 1.0): what a model must contain.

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
        model.prepare_data();
        progress.start(self.specifications.len());
        let checks =
            self.specifications.iter().map(|specification| progress.step().then(|| specification.check(model)));
        Some(Report { title: self.title.clone(), checks: checks.collect::<Option<_>>()? })
    }
}

impl Specification {
    fn check(&self, model: &Model) -> Check {
        let applies =
            |&entity: &Entity| self.applicability.iter().all(|facet| matches!(facet.judge(entity), Verdict::Met));
        let candidates = self.applicability.first().map_or(Vec::new(), |facet| facet.candidates(model));
        let judged: Vec<_> =
            candidates.into_par_iter().filter(applies).map(|entity| (entity, self.faults(entity))).collect();
        let (mut passed, mut findings) = (Vec::new(), Vec::new());
        if judged.is_empty() && self.cardinality == Cardinality::Required {
            findings.push(Finding { id: None, message: format!("there is no {}", self.subject()) });
        }
        for (entity, faults) in judged {
            passed.extend(faults.is_empty().then(|| entity.id()));
            findings.extend(faults.into_iter().map(|fault| Finding::on(entity, fault)));
        }
        Check { name: self.name.clone(), description: self.sentence(), severity: Severity::Error, passed, findings }
    }

    fn faults(&self, entity: Entity) -> Vec<String> {
        if self.cardinality == Cardinality::Prohibited {
            return vec!["it must not be in the model".into()];
        }
        let faults =
            self.requirements.iter().filter_map(|(facet, cardinality)| match (cardinality, facet.judge(entity)) {
                (Cardinality::Prohibited, Verdict::Met) => Some(format!("it must not have {facet}")),
                (Cardinality::Required, Verdict::Absent(reason)) => Some(reason),
                (Cardinality::Required | Cardinality::Optional, Verdict::Wrong(reason)) => Some(reason),
                _ => None,
            });
        faults.collect()
    }
}
