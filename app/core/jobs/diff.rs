//! Compares two revisions of a model.

use anyhow::Result;
use wythe_ifc::shapes::Progress;
use wythe_review::diff::{Diff, compare};

use crate::core::federation::Member;
use crate::core::operation::Cancelled;

pub fn run(old: &Member, new: &Member, progress: &Progress) -> Result<Diff> {
    Ok(compare(&old.bodies(), &new.bodies(), progress).ok_or(Cancelled)?)
}
