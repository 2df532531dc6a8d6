//! Pictures of the start page, of each panel and of `wythe render`, held to those in `tests/snapshots`.
//!
//! After a change that is meant, run with `UPDATE_SNAPSHOTS=1` and look at the new pictures before you commit them.

use std::path::Path;
use std::process::Command as Program;

use eframe::egui::{Event, Key, Modifiers, Rect, Theme, vec2};
use egui_kittest::kittest::Queryable;
use egui_kittest::{SnapshotOptions, SnapshotResults, try_image_snapshot_options};
use wythe::window::{Command, Session};

use super::support::{Driver, fixture};

const EAST_WALL: &str = "Name=\"Brick sandwich wall, east\"";
const SAMPLE: &str = include_str!("../../assets/sample.ifc");

/// Rasterisers differ at the edges of glyphs and lines. A word that changes is over a hundred pixels.
fn tolerance(pixels: usize) -> SnapshotOptions {
    SnapshotOptions::new().threshold(4.0).max_failed_pixels(pixels)
}

/// The part of the window that a picture shows.
#[derive(Clone, Copy)]
enum Part {
    Whole,
    Tree,
    Inspector,
    Dock,
}

struct Album {
    driver: Driver,
    results: SnapshotResults,
}

impl Album {
    fn of(mut driver: Driver) -> Self {
        driver.harness.set_size(vec2(1280.0, 720.0));
        driver.session().settings.author = "Site office".into();
        driver.settle();
        Self { driver, results: SnapshotResults::new() }
    }

    /// The sample house, with one text replaced.
    fn of_variant(folder: &Path, from: &str, to: &str) -> Self {
        let path = folder.join("house.ifc");
        std::fs::write(&path, SAMPLE.replace(from, to)).unwrap();
        Self::of(Driver::with_file(&path))
    }

    /// Takes a picture in each theme, once the window shows `text`.
    fn take(&mut self, name: &str, part: Part, text: &str) {
        self.driver.sees(text);
        self.driver.harness.event(Event::PointerGone);
        for (theme, suffix) in [(Theme::Light, "light"), (Theme::Dark, "dark")] {
            if self.driver.harness.ctx.theme() != theme {
                self.driver.run(Command::SwitchTheme);
            }
            self.driver.session().notices.clear();
            self.driver.settle();
            let whole = self.driver.harness.render().unwrap();
            let area = self.area_of(part);
            let [left, top, width, height] = [area.left(), area.top(), area.width(), area.height()].map(|it| it as u32);
            let picture = image::imageops::crop_imm(&whole, left, top, width, height).to_image();
            self.results.add(try_image_snapshot_options(&picture, format!("{name}-{suffix}"), &tolerance(30)));
        }
    }

    fn area_of(&self, part: Part) -> Rect {
        let window = self.driver.harness.ctx.content_rect();
        let view = self.driver.harness.query_by_label("3D view").map_or(window, |view| view.rect());
        match part {
            Part::Whole => window,
            Part::Tree => view.with_min_x(0.0).with_max_x(view.left()),
            Part::Inspector => view.with_min_x(view.right()).with_max_x(window.right()),
            Part::Dock => window.with_min_y(view.bottom()),
        }
    }

    fn show_panel(&mut self, title: &'static str) {
        self.driver.session().dock_panel = Some(title);
        self.driver.settle();
    }
}

#[test]
fn the_start_page() {
    Album::of(Driver::new(Session::new(None), None)).take("start", Part::Whole, "Open the sample house");
}

#[test]
fn the_tree_and_the_inspector() {
    let mut album = Album::of(Driver::sample());
    album.driver.sees("Ground floor");
    album.take("window", Part::Whole, "elements");
    album.driver.select(EAST_WALL);
    album.take("properties", Part::Inspector, "GlobalId: ");
    album.take("tree", Part::Tree, "Hide Brick sandwich wall, east");
    for (tab, text) in [("Parts", "Build-up"), ("Links", "Contained in"), ("Source", "= IfcWall")] {
        album.driver.click(tab);
        album.take(&tab.to_lowercase(), Part::Inspector, text);
    }
}

#[test]
fn the_table() {
    let mut album = Album::of(Driver::sample());
    album.show_panel("Table");
    album.take("table", Part::Dock, "Total  (");
}

#[test]
fn the_checks() {
    let mut album = Album::of(Driver::sample());
    album.driver.open(&fixture("../../review/tests/fixtures/handover.ids"));
    album.take("checks", Part::Dock, "Doors resist fire");
}

#[test]
fn the_clashes_and_a_topic() {
    let folder = tempfile::tempdir().unwrap();
    let mut album = Album::of_variant(folder.path(), "(11200.,900.,40.)", "(11200.,900.,25.)");
    album.show_panel("Clashes");
    album.driver.click("Find clashes");
    album.driver.click("Terrace decking  ×  Day bed");
    album.take("clashes", Part::Dock, "All clashes");
    // The form, because a topic that has been added shows today's date.
    album.driver.click("New topic");
    album.driver.sees("Add topic");
    album.driver.press(Modifiers::NONE, Key::Escape);
    album.take("topics", Part::Dock, "Add topic");
}

#[test]
fn the_changes() {
    let folder = tempfile::tempdir().unwrap();
    let mut album = Album::of(Driver::sample());
    let revision = folder.path().join("house-2.ifc");
    std::fs::write(&revision, SAMPLE.replace("'E 15'", "'EI 30'")).unwrap();
    album.driver.session().open(vec![revision], true);
    album.show_panel("Changes");
    album.driver.click("Compare");
    album.driver.sees("Hide unchanged");
    album.driver.click("Terrace door");
    album.take("changes", Part::Dock, "E 15, EI 30");
}

#[test]
fn the_warnings() {
    let folder = tempfile::tempdir().unwrap();
    let mut album = Album::of_variant(folder.path(), "IFCTRIANGULATEDFACESET", "IFCTEAPOT");
    album.show_panel("Warnings");
    album.take("warnings", Part::Dock, "Close the panel");
}

#[test]
fn rendered_pictures() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out.png");
    let mut results = SnapshotResults::new();
    for (name, options) in [
        ("iso", &[][..]),
        ("plan", &["--view", "top", "--section", "z=1.2"]),
        ("exploded", &["--select", EAST_WALL, "--explode"]),
        ("coloured", &["--color-by", "class", "--select", "IfcDoor", "--dark"]),
    ] {
        let mut wythe = Program::new(env!("CARGO_BIN_EXE_wythe"));
        let output = wythe.args(["render", "--sample", "--size", "480x300", "-o"]).arg(&path).args(options).output();
        assert!(output.unwrap().status.success(), "{name}");
        let picture = image::open(&path).unwrap().into_rgba8();
        results.add(try_image_snapshot_options(&picture, format!("render-{name}"), &tolerance(150)));
    }
}
