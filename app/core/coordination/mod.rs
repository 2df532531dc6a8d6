//! The work that lasts from one week's models to the next: clash tests with their decisions, smart views, models that
//! were placed by hand, and joined sheets.
//!
//! All of it is plain data that names models by file name and elements by GlobalId, so it outlives a load. It goes into
//! the project, and into each step of the undo history.

mod actions;
pub mod clashes;
pub mod moves;
mod shared;
pub mod sheets;
pub mod smart_views;

use std::collections::BTreeMap;
use std::sync::Arc;

pub use actions::WorkAction;
use clashes::Register;
use moves::Move;
use serde::{Deserialize, Serialize};
pub use shared::Shared;
use sheets::{Join, SheetLink};
use smart_views::SmartView;

use super::federation::{Federation, Member, ModelId};

/// The new names of models, by their old ones.
pub type Renames = BTreeMap<String, String>;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Work {
    /// By the model's name.
    pub moves: BTreeMap<String, Move>,
    pub sheets: Vec<SheetLink>,
    pub smart_views: Shared<Vec<SmartView>>,
    pub clashes: Shared<Register>,
}

/// What [`Work::adjust`] has done to the models.
#[derive(Default)]
pub struct Adjusted {
    /// Each takes the place of the model with this id. It has an id of its own, so that all that was derived is redone.
    pub successors: Vec<(ModelId, Arc<Member>)>,
    /// One for each sheet, if they were joined anew.
    pub joins: Option<Vec<Join>>,
}

impl Work {
    /// Only to have looked for clashes is no work.
    pub fn is_worth_keeping(&self) -> bool {
        !(self.moves.is_empty() && self.sheets.is_empty() && self.smart_views.is_empty()) || self.clashes.is_tended()
    }

    pub fn rename_models(&mut self, renames: &Renames) {
        if !renames.is_empty() {
            rename_keys(&mut self.moves, renames);
            self.clashes.edit().rename_models(renames);
        }
    }

    /// Puts the models where they were placed and, if it `rejoins`, reads the sheets and gives the models their columns.
    /// A model that is still loading is left for a later call.
    pub fn adjust(&self, federation: &mut Federation, rejoins: bool) -> Adjusted {
        let joins = rejoins.then(|| sheets::join_all(&self.sheets, federation));
        let names = federation.names();
        let mut successors = Vec::new();
        for member in federation.members().iter().filter(|member| member.is_complete) {
            let by_hand = self.moves.get(&names[&member.id]).map(Move::transform).unwrap_or_default();
            if rejoins || by_hand != member.by_hand {
                successors.push((member.id, Arc::new(member.successor(by_hand))));
            }
        }
        for (id, successor) in &successors {
            federation.replace(*id, Some(successor.clone()));
        }
        Adjusted { successors, joins }
    }
}

/// Both lists name the same models, in the same order.
pub fn renames(old_names: Vec<String>, new_names: Vec<String>) -> Renames {
    old_names.into_iter().zip(new_names).filter(|(old, new)| old != new).collect()
}

pub fn rename_keys<T>(by_model: &mut BTreeMap<String, T>, renames: &Renames) {
    let renamed = |(name, value): (String, T)| (renames.get(&name).cloned().unwrap_or(name), value);
    *by_model = std::mem::take(by_model).into_iter().map(renamed).collect();
}
