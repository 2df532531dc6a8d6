//! What is open, and what is known about it: the models, the view and its history, reviews, topics and the project.
//!
//! A front end reads a [`Core`] and changes it only through [`Core::apply`]. The command line needs no state, and calls
//! the same loader and the same [`jobs`] directly. The core must not know egui, a window or a terminal.

mod action;
pub mod coordination;
mod editing;
pub mod export;
pub mod federation;
pub mod files;
mod history;
pub mod jobs;
pub mod listings;
mod loading;
pub mod log;
mod looks;
mod notices;
pub mod operation;
pub mod peers;
pub mod project;
pub mod reviews;
mod session;
pub mod settings;
mod slot;
pub mod stations;
mod stored;
mod support;
mod tasks;
pub mod tolerance;
pub mod trial;
mod undo;
pub mod view;
mod watch;
pub mod words;

use std::path::PathBuf;
use std::sync::Arc;

pub use action::{Action, Answer, Event, Question};
pub use editing::ViewAction;
use federation::{Element, ElementSet, Federation, Roster};
pub use history::Direction;
use history::History;
use jobs::explode::Exploded;
use jobs::pictures::Photographer;
pub use looks::Looks;
pub use notices::Notice;
use operation::{Operation, Runner};
use settings::Settings;
use view::ViewState;
use view::measure::Measurement;
use wythe_ifc::query::Vocabulary;
use wythe_ifc::{Encoding, Measure};

/// Makes what takes pictures of these models. It is given from outside, because the core knows no GPU.
pub type Studios = fn(Federation) -> Box<dyn Photographer>;

pub struct Core {
    pub federation: Federation,
    pub looks: Looks,
    pub settings: Settings,
    /// The names of the properties that the user wants to see first.
    pub stars: Vec<String>,
    pub peers: peers::Peers,
    pub measurements: Vec<Measurement>,
    pub named_views: Vec<project::NamedView>,
    /// The load case whose arrows show, by its place among its model's.
    pub load_case: Option<(federation::ModelId, usize)>,
    marked: Option<stations::Place>,
    pub work: coordination::Work,
    /// How the work's sheets were joined to the open models.
    pub joins: Arc<Vec<coordination::sheets::Join>>,
    pub notices: Vec<Notice>,
    pub reviews: reviews::Reviews,
    /// What the user must answer before something goes on.
    pub question: Option<Question>,
    /// The latest explosion. It stays after it is put back, so that it can be seen to close.
    pub exploded: Arc<Exploded>,
    /// The 3D view's width over its height.
    pub aspect: f64,
    /// Counts the moves of the camera that must not be shown as a flight.
    pub camera_cuts: u64,
    /// For the files that are opened from now on, in place of a guess.
    pub encoding: Option<Encoding>,
    pub runner: Runner,
    studios: Studios,
    events: Vec<Event>,
    tasks: tasks::Tasks,
    history: History<undo::Step>,
    selection_history: History<ElementSet>,
    loading: loading::Loading,
    watch: watch::Watch,
    project: project::OpenProject,
    session: session::Session,
    settings_file: settings::SettingsFile,
    explosion: Operation<(ElementSet, Roster), Arc<Exploded>>,
    vocabulary: Operation<Roster, Arc<Vocabulary>>,
}

impl Core {
    /// With no path, settings are neither read nor kept.
    pub fn new(runner: Runner, studios: Studios, settings_path: Option<PathBuf>) -> Self {
        let mut core = Self {
            federation: Federation::default(),
            looks: Looks::default(),
            settings: Settings::default(),
            stars: Vec::new(),
            peers: peers::Peers::default(),
            measurements: Vec::new(),
            named_views: Vec::new(),
            load_case: None,
            marked: None,
            work: coordination::Work::default(),
            joins: Arc::default(),
            notices: Vec::new(),
            reviews: reviews::Reviews::default(),
            question: None,
            exploded: Arc::default(),
            aspect: 1.0,
            camera_cuts: 0,
            encoding: None,
            runner,
            studios,
            events: Vec::new(),
            tasks: tasks::Tasks::default(),
            history: History::default(),
            selection_history: History::default(),
            loading: loading::Loading::default(),
            watch: watch::Watch::default(),
            project: project::OpenProject::default(),
            session: session::Session::default(),
            settings_file: settings::SettingsFile::default(),
            explosion: Operation::default(),
            vocabulary: Operation::default(),
        };
        if let Some(path) = settings_path {
            core.load_settings(path);
            core.recover_topics();
            core.mention_earlier_panic();
        }
        core
    }

    /// Takes in all that the background has finished. A front end calls it before each frame.
    pub fn tick(&mut self) {
        self.receive_tasks();
        self.expire_notices();
        for name in self.runner.take_panicked() {
            self.fail(format!("A fault in Wythe stopped one job ({name}). The models are unharmed."));
        }
        // An edit works on the models and the view as they were when it began.
        if self.is_editing() {
            return;
        }
        self.reload_changed_files();
        self.federation.gather_diagnostics();
        self.refresh_explosion();
        self.receive_settings();
        self.keep_session_safe();
        self.vocabulary.poll();
        self.attend_to_peers();
        self.receive_reviews();
        self.receive_models();
    }

    /// Makes what has changed since the last call one step to undo. A front end leaves it out while a drag goes on.
    pub fn commit(&mut self) {
        if self.is_editing() {
            return;
        }
        self.record_step();
        let selection = &self.looks.view.selection;
        if selection != self.selection_history.present() && !selection.is_empty() {
            let is_step = !self.selection_history.present().is_empty();
            self.selection_history.record(selection.clone(), is_step);
        }
    }

    fn forget_history(&mut self) {
        self.selection_history = History::default();
        self.history = History::default();
        self.history.record(self.present_step(), false);
    }

    /// What has happened that only a front end can act on.
    pub fn take_events(&mut self) -> Vec<Event> {
        std::mem::take(&mut self.events)
    }

    /// What shows: the user's view, under a review's highlight if there is one.
    pub fn view(&self) -> &ViewState {
        &self.looks.view
    }

    pub fn selected(&self) -> Option<Element> {
        self.view().selection.first().copied()
    }

    pub fn can_undo(&self, direction: Direction) -> bool {
        self.history.can_go(direction)
    }

    pub fn can_reselect(&self, direction: Direction) -> bool {
        self.selection_history.can_go(direction)
    }

    /// A measured value, in the chosen units.
    pub fn format(&self, measure: Measure, si: f64) -> String {
        let Some(first) = self.federation.members().first() else { return String::new() };
        measure.format(si, &first.model, self.settings.units)
    }

    /// Names the open models in a few words.
    pub fn title(&self) -> String {
        match self.federation.members() {
            [] => String::new(),
            [only] => only.name(),
            [first, rest @ ..] => format!("{} and {} more", first.name(), rest.len()),
        }
    }

    /// A name to offer for what is saved.
    pub fn file_stem(&self) -> String {
        let name = self.federation.members().first().map(|member| member.name()).unwrap_or_default();
        std::path::Path::new(&name).file_stem().unwrap_or_default().to_string_lossy().into_owned()
    }

    /// The classes and properties of the open models, once [`Action::GatherVocabulary`] has gathered them.
    pub fn vocabulary(&self) -> Option<&Arc<Vocabulary>> {
        self.vocabulary.value().filter(|_| self.has_asked_for_vocabulary())
    }

    pub fn has_asked_for_vocabulary(&self) -> bool {
        self.vocabulary.key() == Some(&self.federation.roster())
    }

    fn gather_vocabulary(&mut self) {
        let federation = self.federation.clone();
        let job = move || Arc::new(Vocabulary::of(&federation.models()));
        self.vocabulary.get(&self.runner, "vocabulary", self.federation.roster(), || job);
    }
}
