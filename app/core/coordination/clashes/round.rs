//! Takes a run's findings into the register.
//!
//! A clash is the same one as before if it is between the same two GlobalIds. A run on other models than the last is a
//! new round: what was new is then active, and what is no longer found is resolved. A run on the same models changes no
//! status, so running twice loses nothing. A clash is never called resolved because it could not be tested.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};
use wythe_ifc::shapes::Role;
use wythe_ifc::{Attr, Severity};
use wythe_review::bcf::today;
use wythe_review::clash::Kind;

use super::Findings;
use super::register::{ClashTest, Party, Record, Register, Status};
use crate::core::coordination::{Renames, Shared};
use crate::core::federation::{Federation, Member};
use crate::core::tolerance::DEEPER_CLASH;
use crate::core::words::counted;

impl Register {
    /// `federation` holds the models that were tested.
    pub fn take_in(&mut self, findings: Findings, federation: &Federation) {
        let mut last_number = self.last_number;
        let test = self.test_mut(&findings.definition.name);
        let is_new_round = test.stamp != findings.stamp;
        test.round += u32::from(is_new_round);
        test.rename_models(&successors(test, federation));

        let earlier = std::mem::take(&mut test.clashes);
        let partners = pair_up(&earlier, &findings.clashes);
        for (mut record, partner) in findings.clashes.into_iter().zip(&partners) {
            let Some(before) = partner.map(|place| &earlier[place]) else {
                last_number += 1;
                test.clashes.push(Record { number: last_number, ..record }.into());
                continue;
            };
            carry_over(&mut record, before, is_new_round);
            test.clashes.push(if record == **before { before.clone() } else { record.into() });
        }

        let (found_again, blind) = (FxHashSet::from_iter(partners.into_iter().flatten()), Blind::of(federation));
        let (mut untested, mut reasons) = (0, BTreeSet::new());
        for (_, mut record) in earlier.into_iter().enumerate().filter(|(place, _)| !found_again.contains(place)) {
            if record.is_gone() {
                test.clashes.push(record);
            } else if let Some(reason) = record.elements.iter().find_map(|party| blind.reason(party)) {
                untested += 1;
                reasons.insert(reason);
                test.clashes.push(record);
            } else if is_new_round || record.is_decided() {
                // With the same models it is only the test that has changed, which resolves nothing this round.
                record.edit().course.gone_in = Some(if is_new_round { test.round } else { 0 });
                test.clashes.push(record);
            }
        }

        test.warnings = findings.warnings;
        if untested > 0 {
            let clashes = counted(untested, "earlier clash", "earlier clashes");
            let reasons = Vec::from_iter(reasons).join(", ");
            test.warnings.push(format!("{clashes} could not be tested again, and kept their status: {reasons}"));
        }
        test.is_redefined = test.definition != findings.definition;
        (test.stamp, test.tested, test.date) = (findings.stamp, findings.tested, today());
        self.last_number = last_number;
    }
}

fn carry_over(record: &mut Record, before: &Record, is_new_round: bool) {
    (record.number, record.course) = (before.number, before.course.clone());
    let has_come_to_touch = before.kind == Kind::Clearance && record.kind != Kind::Clearance;
    let is_deeper = record.course.approved_depth.is_some_and(|approved| record.depth > approved + DEEPER_CLASH);
    let course = &mut record.course;
    let has_come_back = course.gone_in.take().is_some();
    course.status = match course.status {
        Status::Approved if is_new_round && (is_deeper || has_come_to_touch) => Status::Active,
        Status::Approved => Status::Approved,
        _ if is_new_round && has_come_back => Status::New,
        // Somebody said that it was resolved, and these models show that it is not.
        Status::New | Status::Resolved if is_new_round => Status::Active,
        same => same,
    };
}

/// For each clash that was found, the place of the earlier one that it is. Where GlobalIds repeat, the nearest is taken.
fn pair_up(earlier: &[Shared<Record>], found: &[Record]) -> Vec<Option<usize>> {
    fn key(record: &Record) -> [(&str, &str); 2] {
        let mut key = record.elements.each_ref().map(|party| (party.id.as_str(), party.model.as_str()));
        key.sort_unstable();
        key
    }
    let mut candidates: FxHashMap<_, Vec<usize>> = FxHashMap::default();
    for (place, record) in earlier.iter().enumerate() {
        candidates.entry(key(record)).or_default().push(place);
    }
    let mut partners = vec![None; found.len()];
    // Those that have not moved choose first, so that a new clash cannot take their decisions.
    for reach in [DEEPER_CLASH, f64::INFINITY] {
        for (record, partner) in found.iter().zip(&mut partners).filter(|(_, partner)| partner.is_none()) {
            let Some(places) = candidates.get_mut(&key(record)) else { continue };
            let distance = |index: usize| earlier[places[index]].point.distance(record.point);
            let nearest = (0..places.len()).min_by(|&a, &b| distance(a).total_cmp(&distance(b)));
            *partner = nearest.filter(|&index| distance(index) <= reach).map(|index| places.swap_remove(index));
        }
    }
    partners
}

/// For each model that is no longer open, the new one that has most of its clashing elements: a revision under a new name.
fn successors(test: &ClashTest, federation: &Federation) -> Renames {
    let names = federation.names_in_order();
    let mut ids_by_model: FxHashMap<&str, FxHashSet<&str>> = FxHashMap::default();
    for party in test.clashes.iter().flat_map(|record| &record.elements) {
        ids_by_model.entry(&party.model).or_default().insert(&party.id);
    }
    let mut renames = Renames::new();
    for (&old, ids) in ids_by_model.iter().filter(|(old, _)| !names.iter().any(|name| name == *old)) {
        let shared = |member: &Member| {
            let nodes = member.model.tree().nodes();
            nodes.filter(|&node| member.model.node(node).global_id().is_some_and(|id| ids.contains(&*id))).count()
        };
        let newcomers = federation.members().iter().zip(&names).filter(|(_, it)| !ids_by_model.contains_key(&***it));
        let best = newcomers.map(|(member, name)| (shared(member), name)).max();
        if let Some((_, name)) = best.filter(|&(count, _)| count * 2 >= ids.len()) {
            renames.insert(old.to_owned(), name.clone());
        }
    }
    renames
}

/// What the open models cannot show, by their names.
struct Blind(FxHashMap<String, Gaps>);

struct Gaps {
    is_partial: bool,
    /// The GlobalIds of the elements that have a shape which could not be made.
    bodiless: FxHashSet<String>,
}

impl Blind {
    fn of(federation: &Federation) -> Self {
        let mut by_name = FxHashMap::default();
        for (member, name) in federation.members().iter().zip(federation.names_in_order()) {
            let mut faults = member.diagnostics.iter();
            let is_partial = faults.any(|it| it.is_about_end || (it.id.is_none() && it.severity == Severity::Error));
            let mut bodiless = FxHashSet::default();
            for node in member.model.tree().nodes() {
                let entity = member.model.node(node);
                let has_none = matches!(member.role(node), None | Some(Role::Substitute));
                if has_none && member.parts(node).next().is_none() && !entity.get(Attr::Representation).is_null() {
                    bodiless.extend(entity.global_id().map(String::from));
                }
            }
            by_name.insert(name, Gaps { is_partial, bodiless });
        }
        Self(by_name)
    }

    fn reason(&self, party: &Party) -> Option<String> {
        let name = &party.model;
        match self.0.get(name) {
            None => Some(format!("{name} is not open")),
            Some(gaps) if gaps.is_partial => Some(format!("{name} is not whole")),
            Some(gaps) if gaps.bodiless.contains(&party.id) => Some(format!("elements of {name} have no body")),
            Some(_) => None,
        }
    }
}
