//! The real program in a real window, under Xvfb, worked with xdotool.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use image::RgbaImage;

use super::pictures::count;
use super::support::fixture;

pub struct Running(pub Child);

impl Drop for Running {
    fn drop(&mut self) {
        self.0.kill().ok();
        self.0.wait().ok();
    }
}

pub struct Display {
    pub name: String,
    _server: Running,
}

impl Display {
    pub fn start() -> Self {
        let mut xvfb = Command::new("Xvfb");
        xvfb.args(["-displayfd", "1", "-nolisten", "tcp", "-noreset", "-screen", "0", "1440x960x24"])
            .stdout(Stdio::piped());
        let mut server = Running(xvfb.stderr(Stdio::null()).spawn().expect("this test needs Xvfb"));
        let number = BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        Self { name: format!(":{number}"), _server: server }
    }

    pub fn run(&self, program: &str, arguments: &str) -> Vec<u8> {
        let output = Command::new(program).args(arguments.split(' ')).env("DISPLAY", &self.name).output();
        let output = output.unwrap_or_else(|error| panic!("this test needs {program}: {error}"));
        assert!(output.status.success(), "{program} {arguments}: {}", String::from_utf8_lossy(&output.stderr));
        output.stdout
    }

    /// The first picture of the 3D view, without the panels, of which `holds` is true.
    pub fn view_when(&self, what: &str, holds: impl Fn(&RgbaImage) -> bool) -> RgbaImage {
        let began = Instant::now();
        loop {
            let png = self.run("import", "-window root -crop 780x620+310+110 +repage png24:-");
            let picture = image::load_from_memory(&png).unwrap().into_rgba8();
            if holds(&picture) {
                return picture;
            }
            assert!(began.elapsed() < Duration::from_secs(120), "gave up waiting for {what}");
            std::thread::sleep(Duration::from_millis(200));
        }
    }

    /// Clicks the wall of `layered-wall.ifc` where this picture shows it, and presses I.
    pub fn isolate_wall(&self, opened: &RgbaImage) {
        let is_wall = |pixel: &image::Rgba<u8>| pixel[0] > 100 && pixel[1] < 70;
        let wall: Vec<_> =
            opened.enumerate_pixels().filter(|it| is_wall(it.2)).map(|(x, y, _)| (x + 310, y + 110)).collect();
        let (x, y) = wall.iter().fold((0, 0), |sum, at| (sum.0 + at.0, sum.1 + at.1));
        let (x, y) = (x / wall.len() as u32, y / wall.len() as u32);
        self.run("xdotool", &format!("search --name ^layered-wall.ifc windowfocus mousemove {x} {y} click 1"));
        self.view_when("the selection", |it| count(it, 2) > 1500 && count(it, 1) > 20_000);
        self.run("xdotool", "key i key Escape");
        self.view_when("the wall alone", |it| count(it, 1) == 0 && count(it, 0) > 20_000);
    }
}

#[test]
fn a_clicked_element_is_isolated_in_the_real_window() {
    let (display, home) = (Display::start(), tempfile::tempdir().unwrap());
    let mut wythe = Command::new(env!("CARGO_BIN_EXE_wythe"));
    wythe.arg(fixture("layered-wall.ifc")).env("DISPLAY", &display.name).env_remove("WAYLAND_DISPLAY");
    let homes = ["HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME"].map(|name| (name, home.path()));
    let mut wythe = Running(wythe.envs(homes).spawn().unwrap());

    let opened = display.view_when("the model", |it| count(it, 0) > 20_000 && count(it, 1) > 20_000);
    display.isolate_wall(&opened);

    display.run("xdotool", "key ctrl+q");
    display.view_when("the window to close", |it| count(it, 0) == 0);
    assert!(wythe.0.wait().unwrap().success());
    assert!(std::fs::read_to_string(home.path().join("wythe/settings.json")).unwrap().contains("layered-wall.ifc"));
}

#[test]
fn with_no_display_the_way_on_is_given() {
    let home = tempfile::tempdir().unwrap();
    let mut wythe = Command::new(env!("CARGO_BIN_EXE_wythe"));
    let output =
        wythe.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY").env("XDG_CONFIG_HOME", home.path()).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("wythe render"));
}
