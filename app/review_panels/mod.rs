//! The dock's panels for reviewing: checks, clashes, changes and topics. The work itself is `wythe_review`'s.

mod changes;
mod checks;
mod clashes;
mod layout;
mod task;
mod topics;
pub mod viewpoint;

use crate::window::dock::DockPanel;

pub fn all() -> [Box<dyn DockPanel>; 4] {
    [
        Box::<checks::Checks>::default(),
        Box::<clashes::Clashes>::default(),
        Box::<changes::Changes>::default(),
        Box::<topics::Topics>::default(),
    ]
}
