//! Messages for the user.

use std::time::{Duration, Instant};

use super::Core;

const LIFETIME: Duration = Duration::from_secs(5);

pub struct Notice {
    pub text: String,
    /// When it goes by itself. A failure stays until it is dismissed.
    until: Option<Instant>,
}

impl Notice {
    pub(crate) fn is_failure(&self) -> bool {
        self.until.is_none()
    }
}

impl Core {
    /// Says something for a few seconds.
    pub fn inform(&mut self, text: impl Into<String>) {
        self.notify(Notice { text: text.into(), until: Some(Instant::now() + LIFETIME) });
    }

    /// Says what went wrong, until it is dismissed.
    #[track_caller]
    pub fn fail(&mut self, text: impl Into<String>) {
        // The text may quote a model, so the log has only where it came from.
        tracing::warn!("a failure was shown by {}", std::panic::Location::caller());
        self.notify(Notice { text: text.into(), until: None });
    }

    fn notify(&mut self, notice: Notice) {
        self.notices.retain(|other| other.text != notice.text);
        self.notices.push(notice);
        self.runner.wake();
    }

    pub(super) fn expire_notices(&mut self) {
        let now = Instant::now();
        self.notices.retain(|notice| notice.until.is_none_or(|until| until > now));
        if let Some(next) = self.notices.iter().filter_map(|notice| notice.until).min() {
            self.runner.wake_within(next - now);
        }
    }
}
