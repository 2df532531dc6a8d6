//! Narrows the list of topics, and the pins with it.

use std::collections::BTreeSet;

use eframe::egui::Ui;
use wythe_review::bcf::{Topic, today};

use crate::ui::lists;
use crate::ui::widgets::{self, Icon};
use crate::window::controls;

/// What a topic can be chosen by, and its values of that.
type Facet = (&'static str, fn(&Topic) -> Vec<&String>);

const FACETS: [Facet; 4] = [
    ("Status", |topic| topic.status.iter().collect()),
    ("For", |topic| topic.assigned_to.iter().collect()),
    ("Priority", |topic| topic.priority.iter().collect()),
    ("Label", |topic| topic.labels.iter().collect()),
];

#[derive(Clone, Default, PartialEq)]
pub(super) struct Filter {
    words: String,
    /// For each facet. With none ticked, all pass.
    ticked: [BTreeSet<String>; FACETS.len()],
    is_only_overdue: bool,
}

pub(super) fn is_overdue(topic: &Topic, today: &str) -> bool {
    !topic.is_done() && topic.due.as_ref().is_some_and(|due| due.as_str() < today)
}

impl Filter {
    /// The places of the topics that pass.
    pub fn passing(&self, topics: &[Topic]) -> Vec<usize> {
        let (words, today) = (self.words.trim().to_lowercase(), today());
        let has_words = |topic: &Topic| {
            let comments = topic.comments.iter().map(|comment| &comment.text);
            let mut texts = [&topic.title].into_iter().chain(&topic.description).chain(comments);
            words.is_empty() || texts.any(|text| text.to_lowercase().contains(&words))
        };
        let is_ticked = |topic: &Topic| {
            let mut facets = FACETS.iter().zip(&self.ticked).filter(|(_, ticked)| !ticked.is_empty());
            facets.all(|((_, values_of), ticked)| values_of(topic).into_iter().any(|value| ticked.contains(value)))
        };
        let passes =
            |topic| is_ticked(topic) && (!self.is_only_overdue || is_overdue(topic, &today)) && has_words(topic);
        (0..topics.len()).filter(|&place| passes(&topics[place])).collect()
    }

    pub fn show(&mut self, ui: &mut Ui, topics: &[Topic], passing: usize) {
        let label = if *self == Self::default() { "Filter".into() } else { format!("{passing} of {}", topics.len()) };
        controls::lasting_menu(ui, Icon::ListFilter, &label, |ui| {
            let field = widgets::field(ui, &mut self.words, Icon::Search, "Words").desired_width(200.0);
            ui.add(field).accessible_name("Words to find");
            ui.checkbox(&mut self.is_only_overdue, "Overdue");
            lists::tall_menu(ui, |ui| self.facets(ui, topics));
            if *self != Self::default() && ui.link("Show all topics").clicked() {
                *self = Self::default();
            }
        });
    }

    fn facets(&mut self, ui: &mut Ui, topics: &[Topic]) {
        for ((title, values_of), ticked) in FACETS.into_iter().zip(&mut self.ticked) {
            let values: BTreeSet<_> = topics.iter().flat_map(values_of).collect();
            if !values.is_empty() {
                ui.weak(title);
            }
            for value in values {
                match controls::tick_box(ui, ticked.contains(value), value) {
                    Some(true) => _ = ticked.insert(value.clone()),
                    Some(false) => _ = ticked.remove(value),
                    None => {}
                }
            }
        }
    }
}
