//! The old `Session`, whose state was open for anyone to change.
//!
//! Its public fields mirror the [`App`]'s. Each method copies them in, does its work there to the end, and copies them
//! back out.

use std::cell::{Cell, RefCell, RefMut};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use anyhow::{Context as _, Result};
use eframe::egui::{Context, Response};
use eframe::egui_wgpu::RenderState;
use wythe_ifc::query::{Key, Vocabulary};
use wythe_ifc::shapes::Progress;
use wythe_ifc::{Encoding, Measure};
use wythe_renderer::View;
use wythe_review::bcf::NewTopic;

use super::window::Command;
use crate::core::federation::{Element, ElementSet, Federation, ModelId};
use crate::core::jobs::export;
use crate::core::jobs::pictures::Shot;
use crate::core::project::NamedView;
use crate::core::settings::Settings;
use crate::core::view::ViewState;
use crate::core::view::measure::Measurement;
use crate::core::{Action, Notice, ViewAction, files};
use crate::stage::Stage;
use crate::window::app::{App, Request, Tool};
use crate::window::controls;
use crate::window::picker::FileRequest;

type WithFiles = Box<dyn FnOnce(&mut Session, Vec<PathBuf>)>;

#[deprecated = "the window's state is no longer open to change from outside"]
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
    /// A topic to propose, for the topics' panel to take.
    pub topic_draft: Option<NewTopic>,
    /// Nothing where there is no GPU.
    pub stage: Option<Stage>,
    app: RefCell<App>,
    context: Context,
    config_folder: Option<PathBuf>,
    /// What waits for files, and where the dialog leaves them.
    with_files: Option<WithFiles>,
    chosen_files: Rc<Cell<Vec<PathBuf>>>,
}

impl Default for Session {
    fn default() -> Self {
        Self::new(None)
    }
}

/// Waits for the tasks that have been started.
pub(super) fn finish(app: &mut App) {
    app.core.finish_tasks();
    app.act_on_events();
}

impl Session {
    /// With no path, settings are neither read nor kept.
    pub fn new(settings_path: Option<PathBuf>) -> Self {
        let mut app = App::new(settings_path);
        Self {
            federation: Federation::default(),
            view: ViewState::default(),
            tool: Tool::default(),
            settings: app.settings.clone(),
            measurements: Vec::new(),
            named_views: Vec::new(),
            notices: std::mem::take(&mut app.core.notices),
            dock_panel: None,
            topic_draft: None,
            stage: None,
            context: app.context.clone(),
            config_folder: app.config_folder().map(Path::to_owned),
            app: RefCell::new(app),
            with_files: None,
            chosen_files: Rc::default(),
        }
    }

    /// The app, with all that can be copied brought up to date.
    fn app(&self) -> RefMut<'_, App> {
        let mut app = self.app.borrow_mut();
        app.core.federation = self.federation.clone();
        app.core.looks.view = self.view.clone();
        app.core.settings = self.settings.clone();
        app.core.measurements = self.measurements.clone();
        app.core.named_views = self.named_views.clone();
        app.tool = self.tool;
        app.dock_panel = self.dock_panel;
        app
    }

    pub(super) fn change<T>(&mut self, change: impl FnOnce(&mut App) -> T) -> T {
        drop(self.app());
        let app = self.app.get_mut();
        app.core.notices = std::mem::take(&mut self.notices);
        app.stage = self.stage.take();
        if let Some(draft) = self.topic_draft.take() {
            app.core.propose_topic(draft);
        }
        let result = change(app);
        self.federation = app.federation.clone();
        self.view = app.view().clone();
        self.settings = app.settings.clone();
        self.measurements = app.measurements.clone();
        self.named_views = app.named_views.clone();
        self.notices = std::mem::take(&mut app.core.notices);
        self.tool = app.tool;
        self.dock_panel = app.dock_panel;
        self.stage = app.stage.take();
        self.context = app.context.clone();
        result
    }

    /// Lets `ask` send requests, and carries them out.
    pub(super) fn ask<T>(&mut self, ask: impl FnOnce(&App) -> T) -> T {
        self.change(|app| {
            let result = ask(app);
            app.carry_out_requests();
            finish(app);
            result
        })
    }

    fn send(&mut self, request: impl Into<Request>) {
        self.ask(|app| app.send(request));
    }

    /// Joins the session to a window and its device, in place of any earlier one.
    pub fn attach(&mut self, context: &Context, render_state: Option<RenderState>) {
        self.change(|app| app.attach(context, render_state));
    }

    pub fn context(&self) -> &Context {
        &self.context
    }

    /// Makes the window draw again, from any thread.
    pub fn waker(&self) -> impl Fn() + Send + Sync + use<> {
        let runner = self.app().runner.clone();
        move || runner.wake()
    }

    pub fn config_folder(&self) -> Option<&Path> {
        self.config_folder.as_deref()
    }

    pub fn inform(&mut self, text: impl Into<String>) {
        self.send(Action::Inform(text.into()));
    }

    pub fn fail(&mut self, text: impl Into<String>) {
        self.send(Action::Fail(text.into()));
    }

    pub fn hover(&mut self, elements: impl Into<ElementSet>) {
        self.ask(|app| app.hover(elements));
    }

    pub fn click(&mut self, elements: impl Into<ElementSet>) {
        self.ask(|app| app.click(elements));
    }

    pub fn link(&mut self, response: &Response, elements: impl Into<ElementSet>) {
        self.ask(|app| app.link(response, elements));
    }

    pub fn selected(&self) -> Option<Element> {
        self.app().selected()
    }

    pub fn aspect(&self) -> f64 {
        self.app().aspect
    }

    pub fn frame(&mut self, elements: &ElementSet) {
        self.send(ViewAction::Frame(elements.clone()));
    }

    pub fn format(&self, measure: Measure, si: f64) -> String {
        self.app().format(measure, si)
    }

    pub fn color_by(&mut self, key: Option<Key>) {
        self.send(ViewAction::ColorBy(key));
    }

    pub fn vocabulary(&mut self) -> Option<Arc<Vocabulary>> {
        self.send(Action::GatherVocabulary);
        self.ask(|app| controls::vocabulary(app).cloned())
    }

    pub fn can_run(&self, command: Command) -> bool {
        self.app().can_run(command.current())
    }

    pub fn is_on(&self, command: Command) -> bool {
        self.app().is_on(command.current())
    }

    pub fn run(&mut self, command: Command) {
        self.send(command.current());
    }

    pub fn show_plan(&mut self, storey: Element) {
        self.send(ViewAction::Plan(Some(storey)));
    }

    /// Calls `then` with at least one path, unless the user cancels.
    pub fn choose_files(&mut self, request: FileRequest, then: impl FnOnce(&mut Self, Vec<PathBuf>) + 'static) {
        let chosen = self.chosen_files.clone();
        self.with_files = Some(Box::new(then));
        self.send(Request::ChooseFiles(request, Box::new(move |_, paths| chosen.set(paths))));
    }

    pub(super) fn hand_over_files(&mut self) {
        let paths = self.chosen_files.take();
        if !paths.is_empty()
            && let Some(then) = self.with_files.take()
        {
            then(self, paths);
        }
    }

    pub fn open(&mut self, paths: Vec<PathBuf>, add: bool) {
        self.send(Action::Open { paths, add });
    }

    pub fn load_status(&self) -> Option<(String, f32)> {
        self.app().load_status()
    }

    pub fn cancel_loading(&mut self) {
        self.send(Action::CancelLoading);
    }

    pub fn reload_with_encoding(&mut self, id: ModelId, encoding: Option<Encoding>) {
        self.send(Action::ReloadWithEncoding(id, encoding));
    }

    pub fn close(&mut self, id: ModelId) {
        self.send(Action::Close(id));
    }

    /// Returns whether it did.
    pub fn save_project(&mut self, path: &Path) -> bool {
        let is_saved = Rc::new(Cell::new(false));
        let flag = is_saved.clone();
        self.change(|app| {
            app.core.save_project(path.to_owned(), move |_| flag.set(true));
            finish(app);
        });
        is_saved.get()
    }

    pub fn save_view(&mut self, name: &str) {
        self.send(Action::SaveView(name.to_owned()));
    }

    pub fn save_settings(&mut self) {
        self.change(|app| {
            app.core.save_settings();
            finish(app);
        });
    }

    pub fn file_stem(&self) -> String {
        self.app().file_stem()
    }

    /// Writes atomically, and tells the user how it went. Returns whether it did.
    pub fn write(&mut self, path: &Path, bytes: Result<Vec<u8>>) -> bool {
        let written = bytes.and_then(|bytes| files::save(path, &bytes, &self.federation.paths()));
        match &written {
            Ok(()) => self.inform(format!("Saved {}", path.display())),
            Err(cause) => self.fail(format!("Not saved: {cause:#}")),
        }
        written.is_ok()
    }

    /// Asks where to save, then writes what `make` gives.
    pub fn save_as(&mut self, request: FileRequest, make: impl FnOnce(&mut Self) -> Result<Vec<u8>> + 'static) {
        self.choose_files(request, |session, paths| {
            let bytes = make(session);
            session.write(&paths[0], bytes);
        });
    }

    pub fn view_size(&self) -> [u32; 2] {
        self.app().view_size()
    }

    /// The 3D view at any size.
    pub fn snapshot(&mut self, size: [u32; 2]) -> Result<image::RgbaImage> {
        let shown = self.app().picture();
        let view = View { size, scale_factor: Shot::sized(size, shown.backdrop).scale_factor, ..shown };
        let stage = self.stage.as_mut().context("there is no graphics device")?;
        stage.settle(&self.federation, &self.view);
        Ok(stage.picture(&view)?)
    }

    pub fn visible_as_glb(&self) -> Result<Vec<u8>> {
        export::gltf(&self.federation, &self.view, &Progress::default())
    }
}
