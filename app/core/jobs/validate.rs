//! Validates one model: its syntax, its schema and buildingSMART's agreements.

use anyhow::Result;
use wythe_ifc::shapes::Progress;
use wythe_review::Check;
use wythe_review::bcf::Archive;
use wythe_validation::Validation;

use super::topics::Authoring;
use crate::core::federation::Member;
use crate::core::operation::Cancelled;

pub const NO_CERTIFICATE: &str = "This is Wythe's own validation, and no certificate of buildingSMART's.";

pub fn run(member: &Member, progress: &Progress) -> Result<Validation> {
    Ok(wythe_validation::validate(&member.model, progress).ok_or(Cancelled)?)
}

/// What every report of a validation says of itself.
pub fn notes(validation: &Validation) -> Vec<String> {
    validation.caveats.iter().cloned().chain([NO_CERTIFICATE.into()]).collect()
}

pub fn html(validation: &Validation, member: &Member) -> String {
    validation.report.to_html_with(&member.model, &notes(validation))
}

/// A topic for each rule that is broken, whose view shows the elements that use the faulty records.
pub fn topics(validation: &Validation, member: &Member, authoring: &Authoring) -> Archive {
    let mut archive = Archive::new(authoring.version);
    let users = |check: &Check| validation.users.of(&member.model, check.findings.iter().filter_map(|it| it.id));
    validation.report.add_topics_with(&mut archive, &member.bodies(), &authoring.author, &notes(validation), users);
    archive
}
