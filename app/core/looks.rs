//! The stack of layers that decides how the models look.
//!
//! From the bottom: the files' own colours; the user's view; a review's highlight; hover. The first and the last are
//! the stage's business. A highlight starts as a copy of the user's view, so every tool works within a review as it
//! does outside one, and leaving the review drops the copy with all that was done to it.

use wythe_renderer::Camera;

use super::federation::ModelId;
use super::reviews::Review;
use super::view::ViewState;

#[derive(Clone, Default, PartialEq)]
pub struct Looks {
    /// The top layer, which is what shows.
    pub view: ViewState,
    /// Where the user stood before pulling something apart.
    pub(super) camera_before_explode: Option<Camera>,
    covered: Option<Box<Covered>>,
}

/// The user's own layer, while a review's lies over it.
#[derive(Clone, PartialEq)]
struct Covered {
    review: Review,
    looks: Looks,
}

impl Looks {
    pub fn new(view: ViewState) -> Self {
        Self { view, ..Self::default() }
    }

    /// The review whose highlight is on top.
    pub fn review(&self) -> Option<Review> {
        self.covered.as_ref().map(|covered| covered.review)
    }

    /// The view without any review's highlight.
    pub fn own_view(&self) -> &ViewState {
        self.covered.as_ref().map_or(&self.view, |covered| &covered.looks.view)
    }

    /// Starts a review's layer afresh, in place of any earlier one, and gives it to be painted. The camera stays.
    pub(super) fn highlight(&mut self, review: Review) -> &mut ViewState {
        let own = match self.covered.take() {
            Some(covered) => covered.looks,
            None => self.clone(),
        };
        self.view = ViewState { camera: self.view.camera, explode: None, ..own.view.clone() };
        self.camera_before_explode = None;
        self.covered = Some(Box::new(Covered { review, looks: own }));
        &mut self.view
    }

    pub(super) fn leave_review(&mut self) {
        if let Some(covered) = self.covered.take() {
            *self = covered.looks;
        }
    }

    /// For the same models, in the same order, under other ids.
    pub(super) fn renumbered(&self, from: &[ModelId], to: &[ModelId]) -> Self {
        let mut looks = self.clone();
        if !to.starts_with(from) {
            looks.view.renumber(from, to);
            if let Some(covered) = &mut looks.covered {
                covered.looks = covered.looks.renumbered(from, to);
            }
        }
        looks
    }

    pub(super) fn differs_in_substance(&self, other: &Self) -> bool {
        self.review() != other.review() || self.view.differs_in_substance(&other.view)
    }
}
