//! What a user can send us when something goes wrong.

use wythe_ifc::Severity;

use super::{Core, log};

const LOG_LINES: usize = 60;

impl Core {
    /// The system, the size of each model, and the end of the log with its timings and warnings. It holds no model's
    /// name or text.
    pub fn diagnostics(&self, adapter: Option<String>) -> String {
        let mut lines = vec![log::identity(), format!("Graphics: {}", adapter.as_deref().unwrap_or("none"))];
        for (number, member) in (1..).zip(self.federation.members()) {
            let count = |severity| member.diagnostics.iter().filter(|it| it.severity == severity).count();
            lines.push(format!(
                "Model {number}: {}, {} records, {} nodes; {} errors, {} warnings, {} notes",
                member.model.schema().version().name(),
                member.model.record_count(),
                member.model.tree().len(),
                count(Severity::Error),
                count(Severity::Warning),
                count(Severity::Info),
            ));
        }
        if let Some(folder) = self.config_folder() {
            lines.push(String::new());
            lines.extend(log::last_lines(folder, LOG_LINES));
        }
        lines.join("\n")
    }

    pub(super) fn mention_earlier_panic(&mut self) {
        if let Some(report) = self.config_folder().and_then(log::take_new_report) {
            let report = report.display();
            self.fail(format!("Wythe met a fault of its own last time. Please send us the report in {report}"));
        }
    }
}
