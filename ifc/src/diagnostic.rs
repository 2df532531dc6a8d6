//! What went wrong, for the user to see.

use std::fmt;

use serde::Serialize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    /// Something that the file holds is not shown.
    Error,
    /// Something is shown, but may differ from what its author meant.
    Warning,
    Info,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
pub struct Diagnostic {
    pub severity: Severity,
    /// The instance number of the record that it is about.
    pub id: Option<u64>,
    pub message: String,
    /// It says that the file ends too soon, as one does that is still being written.
    #[serde(skip)]
    pub is_about_end: bool,
}

impl Diagnostic {
    pub fn error(id: impl Into<Option<u64>>, message: impl Into<String>) -> Self {
        Self { severity: Severity::Error, id: id.into(), message: message.into(), is_about_end: false }
    }

    pub fn warning(id: impl Into<Option<u64>>, message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(id, message) }
    }

    pub fn info(id: impl Into<Option<u64>>, message: impl Into<String>) -> Self {
        Self { severity: Severity::Info, ..Self::error(id, message) }
    }

    pub(crate) fn about_end(self) -> Self {
        Self { is_about_end: true, ..self }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["error: ", "warning: ", "note: "][self.severity as usize])?;
        if let Some(id) = self.id {
            write!(f, "#{id}: ")?;
        }
        f.write_str(&self.message)
    }
}
