//! All that is open in a window: the models, the view of them, and what is kept about it. It draws nothing.

mod actions;
mod files;
mod history;
mod loading;
mod project;
mod saving;
mod settings;
mod stored;
mod watch;

use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use eframe::egui::{Context, Vec2, ViewportCommand, vec2};
use eframe::egui_wgpu::RenderState;
use wythe_ifc::query::{Key, Vocabulary};
use wythe_ifc::{Encoding, Measure, UnitSystem};
use wythe_renderer::{Gpu, GpuError};

pub(super) use files::Browser;
pub use files::FileRequest;
pub use project::{NamedView, Project};
pub use settings::{MousePreset, Settings, ThemeChoice};

use super::job::Background;
use crate::federation::{Element, ElementSet, Federation, Roster};
use crate::stage::Stage;
use crate::view::measure::Measurement;
use crate::view::{Legend, ViewState};
use history::History;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Tool {
    #[default]
    Select,
    Section,
    Measure,
    Walk,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Dialog {
    Palette,
    Shortcuts,
    Screenshot,
    SaveView,
    About,
    UnsavedPanel,
    UnsavedProject,
}

pub struct Notice {
    pub text: String,
    /// When it goes by itself. A failure stays until it is dismissed.
    pub(super) until: Option<f64>,
}

#[derive(Default)]
pub struct Session {
    pub federation: Federation,
    pub view: ViewState,
    pub tool: Tool,
    pub settings: Settings,
    pub measurements: Vec<Measurement>,
    pub named_views: Vec<NamedView>,
    pub notices: Vec<Notice>,
    /// The title of the dock's open panel.
    pub dock_panel: Option<&'static str>,
    /// A topic that one panel proposes, for the topics' panel to take.
    pub topic_draft: Option<wythe_review::bcf::NewTopic>,
    /// Nothing where there is no GPU, as in the tests of the panels.
    pub stage: Option<Stage>,
    pub(super) render_state: Option<RenderState>,
    /// The 3D view's size in points.
    pub(super) view_extent: Vec2,
    /// How long the last frame kept the processor busy.
    pub(super) work_time: std::time::Duration,
    pub(super) dialog: Option<Dialog>,
    pub(super) hover: ElementSet,
    pub(super) encoding: Option<Encoding>,
    /// Files that are no models, for the dock's panels to claim.
    pub(super) other_files: Vec<PathBuf>,
    pub(super) wants_search: bool,
    /// Nobody has moved the camera yet, so it keeps all that arrives in view.
    pub(super) follows_load: bool,
    pub(super) picker: files::Picker,
    context: Context,
    waker: Arc<Mutex<Context>>,
    next_hover: ElementSet,
    view_history: History<ViewState>,
    selection_history: History<ElementSet>,
    loading: loading::Loading,
    watch: watch::Watch,
    coloring: Option<Key>,
    legend: Background<(Key, Roster, UnitSystem, ElementSet), Arc<Legend>>,
    vocabulary: Background<Roster, Arc<Vocabulary>>,
    project: project::OpenProject,
    settings_file: settings::SettingsFile,
    camera_before_explode: Option<wythe_renderer::Camera>,
    title: String,
}

impl Session {
    /// With no path, settings are neither read nor kept.
    pub fn new(settings_path: Option<PathBuf>) -> Self {
        let mut session = Self { view_extent: vec2(800.0, 750.0), ..Self::default() };
        settings_path.into_iter().for_each(|path| session.load_settings(path));
        session
    }

    /// Joins the session to a window and its device, in place of any earlier one.
    pub fn attach(&mut self, context: &Context, render_state: Option<RenderState>) {
        self.context = context.clone();
        *self.waker.lock().unwrap_or_else(PoisonError::into_inner) = context.clone();
        let gpu = render_state.as_ref().map(|it| Gpu::new(&it.adapter, it.device.clone(), it.queue.clone()));
        self.stage = gpu.map(|gpu| Stage::new(gpu, self.waker()));
        self.render_state = render_state;
        self.title.clear();
    }

    pub fn context(&self) -> &Context {
        &self.context
    }

    /// Makes the window draw again, from any thread.
    pub fn waker(&self) -> impl Fn() + Send + Sync + use<> {
        self.waker_within(Duration::ZERO)
    }

    /// Answers at once at first, and later within `most`, so that a long burst of calls costs few frames.
    fn waker_within(&self, most: Duration) -> impl Fn() + Send + Sync + use<> {
        let (context, began) = (self.waker.clone(), Instant::now());
        move || {
            let delay = most.min(began.elapsed() / 50);
            context.lock().unwrap_or_else(PoisonError::into_inner).request_repaint_after(delay)
        }
    }

    pub(super) fn gpu_fault(&self) -> Option<GpuError> {
        self.stage.as_ref()?.renderer.gpu().fault().cloned()
    }

    /// Where the settings are, and anything else that Wythe keeps for this user.
    pub fn config_folder(&self) -> Option<&std::path::Path> {
        self.settings_file.path.as_deref()?.parent()
    }

    /// Says something for a few seconds.
    pub fn inform(&mut self, text: impl Into<String>) {
        let until = Some(self.context.input(|input| input.time) + 5.0);
        self.notify(Notice { text: text.into(), until });
    }

    /// Says what went wrong, until it is dismissed.
    pub fn fail(&mut self, text: impl Into<String>) {
        self.notify(Notice { text: text.into(), until: None });
    }

    fn notify(&mut self, notice: Notice) {
        self.notices.retain(|other| other.text != notice.text);
        self.notices.push(notice);
        self.context.request_repaint();
    }

    /// Highlights elements in 3D for as long as it is called every frame.
    pub fn hover(&mut self, elements: impl Into<ElementSet>) {
        self.next_hover = elements.into();
    }

    /// Selects as a click does: with Ctrl held it toggles.
    pub fn click(&mut self, elements: impl Into<ElementSet>) {
        let (elements, selection) = (elements.into(), &self.view.selection);
        self.view.selection = match self.context.input(|input| input.modifiers.command) {
            false => elements,
            true if elements.elements().all(|element| selection.has(element)) => selection.without(&elements),
            true => selection.with(&elements),
        };
    }

    /// Makes a row stand for elements: hovering highlights them, a click selects and a double click frames.
    pub fn link(&mut self, response: &eframe::egui::Response, elements: impl Into<ElementSet>) {
        let elements = elements.into();
        if response.double_clicked() {
            self.frame(&elements);
        } else if response.clicked() {
            self.click(elements);
        } else if response.hovered() {
            self.hover(elements);
        }
    }

    pub fn selected(&self) -> Option<Element> {
        self.view.selection.first().copied()
    }

    /// The 3D view's width over its height.
    pub fn aspect(&self) -> f64 {
        f64::from(self.view_extent.x.max(1.0) / self.view_extent.y.max(1.0))
    }

    /// Flies the camera to where the elements fill the view.
    pub fn frame(&mut self, elements: &ElementSet) {
        self.follows_load = false;
        let mut bounds = self.federation.bounds_of(elements);
        if let Some((stage, &first)) = self.stage.as_ref().zip(elements.first()) {
            bounds = bounds.transformed(&glam::DAffine3::from_translation(stage.state(first).offset.into()));
        }
        self.view.camera = self.view.camera.framing([bounds.grown(bounds.diagonal() * 0.08)], self.aspect());
    }

    /// A measured value, in the chosen units.
    pub fn format(&self, measure: Measure, si: f64) -> String {
        self.federation
            .members()
            .first()
            .map(|member| measure.format(si, &member.model, self.settings.units))
            .unwrap_or_default()
    }

    pub fn color_by(&mut self, key: Option<Key>) {
        self.view.legend.take_if(|_| key.is_none());
        self.coloring = key;
    }

    /// The classes and properties of the open models, once they are gathered.
    pub fn vocabulary(&mut self) -> Option<Arc<Vocabulary>> {
        let federation = self.federation.clone();
        self.vocabulary
            .get(&self.context, federation.roster(), || move || Arc::new(Vocabulary::of(&federation.models())))
            .cloned()
    }

    pub(super) fn begin_frame(&mut self, context: &Context) {
        self.context = context.clone();
        context.set_theme(self.settings.theme);
        let dropped =
            context.input(|input| input.raw.dropped_files.iter().map(|file| file.path().to_owned()).collect());
        // Files dropped on real models join them; the sample gives way.
        self.open(dropped, self.federation.members().iter().any(|member| member.source.path().is_some()));
        self.receive_chosen_files();
        self.receive_models();
        self.federation.gather_diagnostics();
        self.reload_changed_files();
        self.apply_coloring();
        if super::job::take_fault(context) {
            self.fail("A panel could not be filled, because of a bug in Wythe. The models are unharmed.");
        }
        for problem in self.stage.as_mut().map(|stage| std::mem::take(&mut stage.problems)).unwrap_or_default() {
            self.fail(problem);
        }
    }

    fn apply_coloring(&mut self) {
        let Some(key) = self.coloring.clone() else { return };
        let (federation, units, hidden) = (self.federation.clone(), self.settings.units, self.view.hidden.clone());
        let subject = (key.clone(), federation.roster(), units, hidden.clone());
        if let Some(legend) = self
            .legend
            .get(&self.context, subject, || move || Arc::new(Legend::by_key(&federation, &key, units, &hidden)))
        {
            (self.view.legend, self.coloring) = (Some(legend.clone()), None);
        }
    }

    pub(super) fn end_frame(&mut self) {
        let hover = std::mem::take(&mut self.next_hover);
        if hover != self.hover {
            self.hover = hover;
            self.context.request_repaint();
        }
        // A drag is one step, however many frames it takes.
        if !self.context.input(|input| input.pointer.any_down()) {
            let is_step = self.view.differs_in_substance(self.view_history.present());
            self.view_history.record(self.view.clone(), is_step);
        }
        if self.view.selection != *self.selection_history.present() && !self.view.selection.is_empty() {
            let is_step = !self.selection_history.present().is_empty();
            self.selection_history.record(self.view.selection.clone(), is_step);
        }
        self.remember_window();
        let title = match self.federation.members() {
            [] => "Wythe".to_owned(),
            [only] => format!("{} – Wythe", only.name()),
            [first, rest @ ..] => format!("{} and {} more – Wythe", first.name(), rest.len()),
        };
        if title != self.title {
            self.context.send_viewport_cmd(ViewportCommand::Title(title.clone()));
            self.title = title;
        }
    }

    fn forget_history(&mut self) {
        (self.view_history, self.selection_history) = Default::default();
        self.view_history.record(self.view.clone(), false);
    }
}
