//! A clash test of the open models, and the showing of what it finds.

use std::path::PathBuf;
use std::sync::Arc;

use wythe_geometry::Bounds;
use wythe_review::clash::COLORS;

use super::Review;
use crate::core::Core;
use crate::core::editing::Edit;
use crate::core::federation::ElementSet;
use crate::core::jobs::clash::{self, Found, Request};
use crate::core::view::{Legend, LegendEntry};

/// More rings than this would hide the model.
const MOST_MARKERS: usize = 200;
/// The least and the most that is shown round a clash's spot, in metres.
const SURROUNDINGS: [f64; 2] = [0.25, 1.0];

pub enum ClashAction {
    Find(Box<Request>),
    Cancel,
    ShowGroup(usize),
    Show(usize),
    /// Starts a new topic about this clash.
    ProposeTopic(usize),
    SaveTopics {
        group: usize,
        path: PathBuf,
    },
}

impl Core {
    pub(in crate::core) fn act_on_clashes(&mut self, action: ClashAction) {
        match (action, self.reviews.clashes.value().cloned()) {
            (ClashAction::Find(request), _) => {
                let federation = self.federation.clone();
                self.reviews.clashes.start(&self.runner, "clashes", federation.ids(), move |progress| {
                    clash::run(&federation, &request, progress).map(Arc::new)
                });
                self.leave(Review::Clashes);
            }
            (ClashAction::Cancel, _) => self.reviews.clashes.cancel(),
            (_, None) => {}
            (ClashAction::ShowGroup(group), Some(found)) => {
                self.edit(move |edit| show(edit, &found, &found.groups[group].members));
            }
            (ClashAction::Show(index), Some(found)) => self.edit(move |edit| show(edit, &found, &[index])),
            (ClashAction::ProposeTopic(index), Some(found)) => {
                let describe = move |_: &_| Ok(found.clashes[index].topic(&found.federation.bodies(), ""));
                self.spawn_edit("Describing the clash", describe, Self::propose_topic);
            }
            (ClashAction::SaveTopics { group, path }, Some(found)) => {
                self.save_findings(path, found.federation.clone(), move |by| found.topics(group, by));
            }
        }
    }

    /// Takes a review's highlight away, if it is the one that shows.
    pub(super) fn leave(&mut self, review: Review) {
        if self.looks.review() == Some(review) {
            self.looks.leave_review();
        }
    }

    pub(super) fn receive_clashes(&mut self) {
        let run = &mut self.reviews.clashes;
        run.poll();
        if run.key().is_some_and(|tested| *tested != self.federation.ids()) {
            self.runner.discard(std::mem::take(run));
            self.leave(Review::Clashes);
        }
    }
}

/// Colours the two sides, ghosts the rest and marks the spots.
fn show(edit: &mut Edit, found: &Found, indices: &[usize]) {
    let clashes = || indices.iter().map(|&index| &found.clashes[index]);
    let sides = [0, 1].map(|side| clashes().map(|clash| found.pair(clash)[side]).collect::<ElementSet>());
    let mut entries = Vec::new();
    for (side, name) in ["First side", "Second side"].into_iter().enumerate() {
        let ([r, g, b, _], elements) = (COLORS[side], sides[side].clone());
        let label = if let [only] = elements[..] { found.federation.title(only) } else { name.into() };
        entries.push(LegendEntry { label, color: [r, g, b], elements });
    }
    let view = edit.looks.highlight(Review::Clashes);
    view.legend = Some(Arc::new(Legend { title: "Clash".into(), key: None, entries }));
    view.ghost_the_rest(&found.federation, &sides[0].with(&sides[1]));
    view.selection = ElementSet::default();
    view.markers = clashes().map(|clash| clash.point).take(MOST_MARKERS).collect();

    let [first, second] = sides.map(|side| found.federation.bounds_of(&side).diagonal());
    let margin = (first.min(second) / 3.0).clamp(SURROUNDINGS[0], SURROUNDINGS[1]);
    let spots: Bounds = clashes().map(|clash| clash.point).collect();
    view.camera = view.camera.framing([spots.grown(margin)], edit.aspect);
}
