//! Checks one model against IFC's rules or an IDS.

use std::path::Path;

use anyhow::{Context, Result};
use wythe_ifc::shapes::Progress;
use wythe_review::bcf::Archive;
use wythe_review::ids::Ids;
use wythe_review::{Report, rules};

use super::topics::Authoring;
use crate::core::federation::Member;
use crate::core::operation::Cancelled;

pub fn read_ids(path: &Path) -> Result<Ids> {
    let read = || anyhow::Ok(Ids::parse(&std::fs::read(path)?)?);
    read().with_context(|| path.display().to_string())
}

/// With no `ids`, against the rules.
pub fn run(member: &Member, ids: Option<&Ids>, progress: &Progress) -> Result<Report> {
    let report = match ids {
        Some(ids) => ids.check(&member.model, progress),
        None => rules::check(&member.model, progress),
    };
    Ok(report.ok_or(Cancelled)?)
}

/// A topic for each check that failed.
pub fn topics(report: &Report, member: &Member, authoring: &Authoring) -> Archive {
    let mut archive = Archive::new(authoring.version);
    report.add_topics(&mut archive, &member.bodies(), &authoring.author);
    archive
}
