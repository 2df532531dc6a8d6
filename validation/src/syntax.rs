//! What ISO 10303-21 forbids.

use wythe_ifc::Model;
use wythe_ifc::forms::Form;
use wythe_ifc::shapes::Progress;
use wythe_review::Finding;

use crate::population::block_count;
use crate::{Kind, Outcomes};

pub fn check(model: &Model, progress: &Progress, outcomes: &mut Outcomes) -> Option<()> {
    let _span = tracing::debug_span!("syntax").entered();
    let mut findings = Vec::new();
    if model.form() == Form::WideStep {
        let message = "line 1: the file has two or four bytes to a letter, and must have one".into();
        findings.push(Finding { id: None, message });
    }
    for violation in model.step_file().violations(|| progress.is_cancelled())? {
        findings.push(Finding { id: violation.id, message: format!("line {}: {}", violation.line, violation.message) });
    }
    outcomes.add(Kind::Syntax, "Syntax", "The file is written as ISO 10303-21 requires", findings);
    (0..block_count(model)).all(|_| progress.step()).then_some(())
}
