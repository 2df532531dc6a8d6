//! One step of the undo history: how the models look, the lasting work, and the topics.

use super::coordination::Work;
use super::federation::ModelId;
use super::reviews::topics::TopicsStep;
use super::{Core, Direction, Looks};

#[derive(Clone, Default)]
pub(super) struct Step {
    looks: Looks,
    /// The ids that `looks` knows the models by. A model gets another when it is moved, or a sheet is joined to it.
    models: Vec<ModelId>,
    work: Work,
    topics: TopicsStep,
}

impl Core {
    pub(super) fn present_step(&self) -> Step {
        Step {
            looks: self.looks.clone(),
            models: self.federation.ids(),
            work: self.work.clone(),
            topics: self.reviews.topics.step(),
        }
    }

    pub(super) fn record_step(&mut self) {
        let (before, now) = (self.history.present(), self.present_step());
        let is_step = now.work != before.work
            || now.topics.is_edit_of(&before.topics)
            || now.looks.differs_in_substance(&before.looks.renumbered(&before.models, &now.models));
        self.history.record(now, is_step);
    }

    pub(super) fn undo(&mut self, direction: Direction) {
        let Step { looks, models, work, topics } = self.history.go(direction);
        self.looks = looks.renumbered(&models, &self.federation.ids());
        self.work = work;
        self.return_topics_to(topics);
        self.adjust_models(false);
    }
}
