//! All that a panel can read, and the way in which it asks for a change.

use std::cell::RefCell;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use eframe::egui::{Context, Response, Theme, Vec2, vec2};
use eframe::egui_wgpu::RenderState;
use wythe_ifc::query::Key;
use wythe_renderer::{Backdrop, Gpu, GpuError, View};

use super::commands::Command;
use super::picker::{FileRequest, Picker};
use crate::core::federation::{ElementSet, ModelId};
use crate::core::listings::bill::KindId;
use crate::core::operation::Runner;
use crate::core::reviews::Review;
use crate::core::{Action, Core, ViewAction};
use crate::stage::studio::Studio;
use crate::stage::{self, Stage};

/// The titles of the dock's panels that commands open.
pub const TABLE: &str = "Table";
pub const ALIGNMENTS: &str = "Alignments";
pub const BOUNDARIES: &str = "Boundaries";
pub const SMART_VIEWS: &str = "Smart views";
pub const SHEETS: &str = "Outside data";
pub const WARNINGS: &str = "Warnings";

/// The title of a review's panel.
pub const fn title_of(review: Review) -> &'static str {
    match review {
        Review::Checks => "Checks",
        Review::Clashes => "Clashes",
        Review::Changes => "Changes",
        Review::Topics => "Topics",
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Tool {
    #[default]
    Select,
    Section,
    Measure,
    Walk,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Dialog {
    Palette,
    Shortcuts,
    Screenshot,
    Drawing,
    SaveView,
    About,
}

/// What to do with the files that the user has chosen. There is at least one.
pub type WithFiles = Box<dyn FnOnce(&App, Vec<PathBuf>)>;

pub struct WantedPicture {
    /// In pixels.
    pub size: [u32; 2],
    /// With none, it goes to the clipboard.
    pub path: Option<PathBuf>,
}

/// What a panel can ask for.
pub enum Request {
    Core(Action),
    Run(Command),
    UseTool(Tool),
    /// By its title, or none to close the dock.
    ShowPanel(Option<&'static str>),
    CloseDialog(Dialog),
    /// Highlights elements in 3D for as long as it is sent in every frame.
    Hover(ElementSet),
    /// Lights up a kind of part in the bill and in the exploded view, for as long as it is sent in every frame.
    Spotlight(KindId),
    /// Shows these topics as pins in 3D, for as long as it is sent in every frame.
    Pin(Vec<usize>),
    /// Starts to place the model of this name by hand or, with none, stops.
    Place(Option<String>),
    /// Opens the table, with this among its columns.
    AddColumn(Key),
    TakePicture(WantedPicture),
    ChooseFiles(FileRequest, WithFiles),
    /// No paths means Cancel.
    AnswerPicker(Vec<PathBuf>),
}

impl<T: Into<Action>> From<T> for Request {
    fn from(action: T) -> Self {
        Self::Core(action.into())
    }
}

impl From<Command> for Request {
    fn from(command: Command) -> Self {
        Self::Run(command)
    }
}

/// The core, with what the window adds to it. Panels get it by `&`, and it reads as the core does.
pub struct App {
    pub core: Core,
    /// Nothing where there is no GPU, as in the tests of the panels.
    pub stage: Option<Stage>,
    pub render_state: Option<RenderState>,
    pub context: Context,
    pub tool: Tool,
    /// The title of the dock's open panel.
    pub dock_panel: Option<&'static str>,
    pub dialog: Option<Dialog>,
    pub picker: Picker<WithFiles>,
    /// What this frame's picture is to highlight.
    pub hover: ElementSet,
    /// The kind of part that the cursor was on in the last frame, and is on in this one.
    pub spotlight: Option<KindId>,
    pub next_spotlight: Option<KindId>,
    pub pinned_topics: Vec<usize>,
    /// The name of the model that is being placed by hand.
    pub placing: Option<String>,
    /// All the columns that have been asked for from outside the table.
    pub added_columns: Vec<Key>,
    /// They wait for the shell, which has the labels to paint on them.
    pub wanted_pictures: Vec<WantedPicture>,
    /// It waits for the shell, which hands it to the inspector.
    pub wanted_record: Option<(ModelId, u64)>,
    /// The panels are out of the way for now, whichever of them are switched on.
    pub hides_panels: bool,
    /// The 3D view's size in points.
    pub view_extent: Vec2,
    /// How long the last frame kept the processor busy.
    pub work_time: Duration,
    /// Counts the times that the search box was asked for.
    pub searches: u64,
    /// Counts the windows that have been opened. A texture is good in one of them only.
    pub windows: u64,
    /// Whether files that are dropped on the window reach it.
    pub takes_drops: bool,
    /// How often the 3D view's resolution is halved, once for each time that the device has run out of memory.
    pub picture_halvings: u32,
    /// The context that other threads wake. It changes when the window is opened again.
    woken: Arc<Mutex<Context>>,
    outbox: RefCell<Vec<Request>>,
}

impl std::ops::Deref for App {
    type Target = Core;

    fn deref(&self) -> &Core {
        &self.core
    }
}

impl App {
    /// With no path, settings are neither read nor kept.
    pub fn new(settings_path: Option<PathBuf>) -> Self {
        let woken = Arc::new(Mutex::new(Context::default()));
        let context = woken.clone();
        let runner = Runner::new(move |delay| {
            let context = context.lock().unwrap_or_else(PoisonError::into_inner).clone();
            context.request_repaint_after(delay);
        });
        let view_extent = vec2(800.0, 750.0);
        let mut core = Core::new(runner, Studio::boxed, settings_path);
        core.aspect = f64::from(view_extent.x / view_extent.y);
        Self {
            core,
            stage: None,
            render_state: None,
            context: Context::default(),
            tool: Tool::default(),
            dock_panel: None,
            dialog: None,
            picker: Picker::default(),
            hover: ElementSet::default(),
            spotlight: None,
            next_spotlight: None,
            pinned_topics: Vec::new(),
            placing: None,
            added_columns: Vec::new(),
            wanted_record: None,
            wanted_pictures: Vec::new(),
            hides_panels: false,
            view_extent,
            work_time: Duration::ZERO,
            searches: 0,
            windows: 0,
            takes_drops: true,
            picture_halvings: 0,
            woken,
            outbox: RefCell::default(),
        }
    }

    /// Joins a window and its device, in place of any earlier one.
    pub fn attach(&mut self, context: &Context, render_state: Option<RenderState>) {
        self.context = context.clone();
        self.windows += 1;
        *self.woken.lock().unwrap_or_else(PoisonError::into_inner) = context.clone();
        let gpu = render_state.as_ref().map(|it| Gpu::new(&it.adapter, it.device.clone(), it.queue.clone()));
        self.stage = gpu.map(|gpu| Stage::with(gpu, self.runner.clone()));
        self.render_state = render_state;
    }

    pub fn send(&self, request: impl Into<Request>) {
        self.outbox.borrow_mut().push(request.into());
    }

    pub(super) fn take_requests(&mut self) -> Vec<Request> {
        std::mem::take(self.outbox.get_mut())
    }

    pub fn hover(&self, elements: impl Into<ElementSet>) {
        self.send(Request::Hover(elements.into()));
    }

    /// Selects as a click does: with Ctrl held it toggles.
    pub fn click(&self, elements: impl Into<ElementSet>) {
        let toggles = self.context.input(|input| input.modifiers.command);
        self.send(if toggles { ViewAction::Toggle(elements.into()) } else { ViewAction::Select(elements.into()) });
    }

    /// Makes a row stand for elements: hovering highlights them, a click selects and a double click frames.
    pub fn link(&self, response: &Response, elements: impl Into<ElementSet>) {
        if response.double_clicked() {
            self.send(ViewAction::Frame(elements.into()));
        } else if response.clicked() {
            self.click(elements);
        } else if response.hovered() {
            self.hover(elements);
        }
    }

    pub fn copy(&self, text: String) {
        self.context.copy_text(text);
        self.send(Action::Inform("Copied".into()));
    }

    /// Asks for files to open, and sends what `action` makes of them.
    pub fn ask_for_files<A: Into<Request>>(
        &self,
        files: FileRequest,
        action: impl FnOnce(Vec<PathBuf>) -> A + 'static,
    ) {
        self.send(Request::ChooseFiles(files, Box::new(|app, paths| app.send(action(paths)))));
    }

    /// Asks where to save, and sends what `action` makes of the answer.
    pub fn ask_for_path<A: Into<Request>>(&self, file: FileRequest, action: impl FnOnce(PathBuf) -> A + 'static) {
        self.ask_for_files(file, |mut paths| action(paths.swap_remove(0)));
    }

    pub fn gpu(&self) -> Option<&Gpu> {
        self.stage.as_ref().map(|stage| stage.renderer.gpu())
    }

    pub fn gpu_fault(&self) -> Option<GpuError> {
        self.gpu()?.fault().cloned()
    }

    pub fn backdrop(&self) -> Backdrop {
        if self.context.theme() == Theme::Dark { Backdrop::Dark } else { Backdrop::Light }
    }

    /// The 3D view's size in pixels.
    pub fn view_size(&self) -> [u32; 2] {
        let size = self.view_extent * self.context.pixels_per_point();
        [size.x, size.y].map(|side| (side.round() as u32).max(1))
    }

    /// What the 3D view is to show.
    pub fn picture(&self) -> View {
        let view = stage::frame(self.view(), self.view_size(), self.backdrop());
        View { scale_factor: self.context.pixels_per_point(), ..view }
    }
}
