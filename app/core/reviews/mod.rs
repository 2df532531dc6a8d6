//! The reviews of the open models, and what each shows. The work itself is in [`super::jobs`].

pub mod changes;
pub mod checks;
mod clashes;
mod recovery;
pub mod topic_files;
pub mod topics;

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

pub use changes::ChangeAction;
pub use checks::CheckAction;
pub use clashes::ClashAction;
pub use topics::TopicAction;
use wythe_review::bcf::Archive;

use super::Core;
use super::federation::Federation;
use super::jobs::topics::{Authoring, illustrate};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Review {
    Checks,
    Clashes,
    Changes,
    Topics,
}

#[derive(Default)]
pub struct Reviews {
    pub checks: checks::Checks,
    pub clashes: clashes::ClashRun,
    pub changes: changes::Changes,
    pub topics: topics::Topics,
}

impl Core {
    pub(super) fn receive_reviews(&mut self) {
        self.receive_checks();
        self.receive_topics();
        self.receive_changes();
        self.in_turn(Self::receive_clashes);
    }

    /// Saves the topics that `make` gives, each with a picture.
    fn save_findings(
        &mut self,
        path: PathBuf,
        federation: Federation,
        make: impl FnOnce(&Authoring) -> Archive + Send + 'static,
    ) {
        let (studios, authoring) = (self.studios, Authoring::by(&self.settings.author));
        let shortfall = Arc::new(OnceLock::new());
        let found = shortfall.clone();
        let encode = move |progress: &_| {
            let mut archive = make(&authoring);
            if let Some(reason) = illustrate(&mut archive, &federation, &mut *studios(federation.clone()), progress)? {
                found.get_or_init(|| reason);
            }
            Ok(archive.to_bytes(authoring.version)?)
        };
        self.save_then("Taking the topics' pictures", path, encode, move |core| {
            if let Some(reason) = shortfall.get() {
                core.fail(format!("It is saved, but {reason}."));
            }
        });
    }
}
