//! A window to drive, with no display and no settings file.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use eframe::egui::{Event, Key, Modifiers, PointerButton, Pos2, vec2};
use eframe::egui_wgpu::{RenderState, RendererOptions};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;
use glam::{DVec2, DVec3};
use wythe::federation::{ElementSet, Federation};
use wythe::window::{Command, Session, Window};

pub fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(name)
}

pub fn find(federation: &Federation, query: &str) -> ElementSet {
    let found = federation.find(&query.parse().unwrap());
    assert!(!found.is_empty(), "nothing matches {query}");
    found
}

pub struct Driver {
    pub harness: Harness<'static, Window>,
}

impl Driver {
    /// With a `render_state`, the 3D view is drawn and can be clicked.
    pub fn new(mut session: Session, render_state: Option<RenderState>) -> Self {
        session.settings.offered_association = true;
        let builder = Harness::builder().with_size([1280.0, 900.0]).allow_missing_glyphs();
        let mut harness = builder.build_ui_state(|ui, window: &mut Window| window.show(ui), Window::new(session));
        let context = harness.ctx.clone();
        harness.state_mut().session.attach(&context, render_state);
        Self { harness }
    }

    pub fn sample() -> Self {
        let mut driver = Self::new(Session::new(None), None);
        driver.run(Command::OpenSample);
        driver
    }

    pub fn with_file(path: &Path) -> Self {
        let mut driver = Self::new(Session::new(None), None);
        driver.open(path);
        driver
    }

    pub fn with_gpu(path: &Path) -> Self {
        let state = egui_kittest::wgpu::create_render_state(
            egui_kittest::wgpu::default_wgpu_setup(),
            RendererOptions::default(),
        );
        let mut driver = Self::new(Session::new(None), Some(state));
        driver.open(path);
        driver
    }

    pub fn session(&mut self) -> &mut Session {
        &mut self.harness.state_mut().session
    }

    pub fn open(&mut self, path: &Path) {
        self.session().open(vec![path.to_owned()], false);
        self.settle();
    }

    pub fn run(&mut self, command: Command) {
        self.session().run(command);
        self.settle();
    }

    /// Steps until something holds. The limit is there only so that a failure ends.
    #[track_caller]
    pub fn until(&mut self, what: &str, mut holds: impl FnMut(&mut Self) -> bool) {
        let began = Instant::now();
        while !holds(self) {
            assert!(began.elapsed() < Duration::from_secs(180), "gave up waiting for {what}");
            std::thread::sleep(Duration::from_millis(5));
            self.harness.step();
        }
    }

    /// Lets loads and animations end.
    pub fn settle(&mut self) {
        self.harness.step();
        self.until("the load", |driver| driver.session().load_status().is_none());
        self.harness.run_steps(3);
        self.until("the meshes", |driver| driver.session().stage.as_ref().is_none_or(|stage| !stage.is_streaming()));
    }

    #[track_caller]
    pub fn sees(&mut self, text: &str) {
        self.until(text, |driver| driver.shows(text));
    }

    pub fn shows(&self, text: &str) -> bool {
        self.harness.query_all_by_label_contains(text).next().is_some()
    }

    /// Clicks the last widget with this label, once there is one.
    #[track_caller]
    pub fn click(&mut self, label: &str) {
        self.until(label, |driver| driver.harness.query_all_by_label(label).next().is_some());
        self.harness.run_steps(2);
        self.harness.query_all_by_label(label).last().unwrap().click();
        self.settle();
    }

    pub fn type_into(&mut self, label: &str, text: &str) {
        self.click(label);
        self.harness.event(Event::Text(text.to_owned()));
        self.settle();
    }

    pub fn press(&mut self, modifiers: Modifiers, key: Key) {
        self.harness.key_press_modifiers(modifiers, key);
        self.settle();
    }

    pub fn select(&mut self, query: &str) {
        self.session().view.selection = find(&self.session().federation, query);
        self.settle();
    }

    pub fn selected(&mut self) -> Vec<String> {
        let session = self.session();
        session.view.selection.elements().map(|element| session.federation.title(element)).collect()
    }

    pub fn on_screen(&mut self, point: DVec3) -> Pos2 {
        let view = self.harness.get_by_label("3D view").rect();
        let at =
            self.session().view.camera.project(point, DVec2::new(view.width().into(), view.height().into())).unwrap();
        view.min + vec2(at.x as f32, at.y as f32)
    }

    pub fn click_at(&mut self, pos: Pos2) {
        self.harness.hover_at(pos);
        for pressed in [true, false] {
            self.harness.event(Event::PointerButton {
                pos,
                button: PointerButton::Primary,
                pressed,
                modifiers: Modifiers::NONE,
            });
        }
        self.settle();
    }

    pub fn drag(&mut self, button: PointerButton, modifiers: Modifiers, from: Pos2, to: Pos2) {
        self.harness.event(Event::ModifiersChanged(modifiers));
        self.harness.hover_at(from);
        self.harness.event(Event::PointerButton { pos: from, button, pressed: true, modifiers });
        if from != to {
            [0.5, 1.0].into_iter().for_each(|share| self.harness.hover_at(from.lerp(to, share)));
        }
        self.harness.event(Event::PointerButton { pos: to, button, pressed: false, modifiers });
        self.harness.event(Event::ModifiersChanged(Modifiers::NONE));
        self.settle();
    }

    pub fn click_in_3d(&mut self, point: [f64; 3]) {
        let at = self.on_screen(point.into());
        self.click_at(at);
    }
}
