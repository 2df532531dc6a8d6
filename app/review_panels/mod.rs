//! The dock's panels for reviewing: checks, clashes, changes and topics. The work itself is `wythe_review`'s.

mod changes;
mod checks;
mod clashes;
mod layout;
mod task;
mod topics;
pub mod viewpoint;

use wythe_ifc::Bodies;

use crate::federation::{Federation, Member};
use crate::window::dock::DockPanel;

pub fn all() -> [Box<dyn DockPanel>; 4] {
    [
        Box::<checks::Checks>::default(),
        Box::<clashes::Clashes>::default(),
        Box::<changes::Changes>::default(),
        Box::<topics::Topics>::default(),
    ]
}

/// A member's shapes are already where they stand among the others.
fn bodies(member: &Member) -> Bodies<'_> {
    Bodies::new(&member.model, member.shapes())
}

fn is_loaded(federation: &Federation) -> bool {
    federation.members().iter().all(|member| member.is_complete)
}
