//! A window to drive, with no display. It runs as the real one does, with its work in the background.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use eframe::egui::{Event, Key, Modifiers, OutputCommand, PointerButton, Pos2, Rect, vec2};
use eframe::egui_wgpu::RendererOptions;
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;
use glam::{DVec2, DVec3};

use crate::core::federation::ElementSet;
use crate::core::{Action, ViewAction};
use crate::window::app::{App, Request, WantedPicture};
use crate::window::shell::Shell;

pub const SAMPLE: &str = include_str!("../../assets/sample.ifc");

pub fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(name)
}

pub struct Driver {
    pub harness: Harness<'static, (App, Shell)>,
    /// For the files that a test makes. It also holds the settings.
    folder: Arc<tempfile::TempDir>,
}

impl Driver {
    /// With no GPU, so the 3D view is blank and cannot be clicked.
    pub fn new() -> Self {
        Self::in_folder(Arc::new(tempfile::tempdir().unwrap()))
    }

    /// Another window of the same user.
    pub fn another(&self) -> Self {
        Self::in_folder(self.folder.clone())
    }

    fn in_folder(folder: Arc<tempfile::TempDir>) -> Self {
        let mut app = App::new(Some(folder.path().join("settings.json")));
        app.core.settings.offered_association = true;
        let builder = Harness::builder().with_size([1280.0, 900.0]).allow_missing_glyphs();
        let mut harness =
            builder.build_ui_state(|ui, (app, shell): &mut (App, Shell)| shell.show(ui, app), (app, Shell::default()));
        let context = harness.ctx.clone();
        harness.state_mut().0.attach(&context, None);
        Self { harness, folder }
    }

    pub fn with_gpu() -> Self {
        let mut driver = Self::new();
        let setup = egui_kittest::wgpu::default_wgpu_setup();
        let state = egui_kittest::wgpu::create_render_state(setup, RendererOptions::default());
        let context = driver.harness.ctx.clone();
        driver.harness.state_mut().0.attach(&context, Some(state));
        driver
    }

    pub fn app(&self) -> &App {
        &self.harness.state().0
    }

    /// In the test's own folder.
    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// Writes a file, and opens it beside what is open.
    pub fn open_text(&mut self, name: &str, text: &str) {
        std::fs::write(self.path(name), text).unwrap();
        self.open(self.path(name));
    }

    pub fn open(&mut self, path: PathBuf) {
        self.send(Action::Open { paths: vec![path], add: true });
    }

    pub fn send(&mut self, request: impl Into<Request>) {
        self.app().send(request);
        self.settle();
    }

    /// Steps until something holds. The limit is there only so that a failure ends.
    #[track_caller]
    pub fn until(&mut self, what: &str, holds: impl Fn(&Self) -> bool) {
        let began = Instant::now();
        while !holds(self) {
            assert!(began.elapsed() < Duration::from_secs(40), "gave up waiting for {what}");
            std::thread::sleep(Duration::from_millis(5));
            self.harness.step();
        }
    }

    /// Lets loads, tasks and animations end.
    pub fn settle(&mut self) {
        for _ in 0..3 {
            self.harness.step();
            self.until("the background", |driver| {
                let app = driver.app();
                app.load_status().is_none()
                    && !app.has_tasks()
                    && app.stage.as_ref().is_none_or(|it| !it.is_streaming())
            });
        }
    }

    pub fn shows(&self, text: &str) -> bool {
        self.harness.query_all_by_label_contains(text).next().is_some()
    }

    #[track_caller]
    pub fn sees(&mut self, text: &str) {
        self.until(text, |driver| driver.shows(text));
    }

    /// Clicks the last widget with this label, once there is one.
    #[track_caller]
    pub fn click(&mut self, label: &str) {
        self.until(label, |driver| driver.harness.query_all_by_label(label).next().is_some());
        self.harness.run_steps(2);
        self.harness.query_all_by_label(label).last().unwrap().click();
        self.settle();
    }

    /// Clicks, and returns what that has put on the clipboard.
    pub fn copy_with(&mut self, label: &str) -> String {
        self.harness.get_by_label(label).click();
        self.harness.step();
        let commands = &self.harness.output().platform_output.commands;
        let [OutputCommand::CopyText(text)] = &commands[..] else { panic!("nothing was copied") };
        text.clone()
    }

    /// Of the first widget whose label holds this.
    #[track_caller]
    pub fn place_of(&mut self, text: &str) -> Rect {
        self.sees(text);
        self.harness.run_steps(2);
        self.harness.query_all_by_label_contains(text).next().unwrap().rect()
    }

    pub fn type_into(&mut self, label: &str, text: &str) {
        self.click(label);
        self.harness.event(Event::Text(text.to_owned()));
        self.settle();
    }

    pub fn press(&mut self, key: Key) {
        self.harness.key_press(key);
        self.settle();
    }

    #[track_caller]
    pub fn find(&self, query: &str) -> ElementSet {
        let found = self.app().federation.find(&query.parse().unwrap());
        assert!(!found.is_empty(), "nothing matches {query}");
        found
    }

    pub fn select(&mut self, query: &str) {
        self.send(ViewAction::Select(self.find(query)));
    }

    pub fn selected(&self) -> Vec<String> {
        self.app().view().selection.elements().map(|element| self.app().federation.title(element)).collect()
    }

    pub fn on_screen(&self, point: DVec3) -> Pos2 {
        let view = self.harness.get_by_label("3D view").rect();
        let size = DVec2::new(view.width().into(), view.height().into());
        let at = self.app().view().camera.project(point, size).unwrap();
        view.min + vec2(at.x as f32, at.y as f32)
    }

    pub fn click_in_3d(&mut self, point: impl Into<DVec3>) {
        self.click_at(self.on_screen(point.into()));
    }

    pub fn click_at(&mut self, pos: Pos2) {
        self.press_at(pos, PointerButton::Primary);
    }

    pub fn press_at(&mut self, pos: Pos2, button: PointerButton) {
        self.harness.hover_at(pos);
        for pressed in [true, false] {
            self.harness.event(Event::PointerButton { pos, button, pressed, modifiers: Modifiers::NONE });
        }
        self.settle();
    }

    pub fn screenshot(&mut self, size: [u32; 2]) -> image::RgbaImage {
        let path = self.path("screenshot.png");
        self.send(Request::TakePicture(WantedPicture { size, path: Some(path.clone()) }));
        image::open(path).unwrap().to_rgba8()
    }

    /// Answers the file dialog that a click has opened.
    pub fn choose_file(&mut self, path: PathBuf) {
        self.send(Request::AnswerPicker(vec![path]));
    }
}
