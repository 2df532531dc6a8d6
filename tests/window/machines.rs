//! The real program on machines that let it down: drivers that fail, old OpenGL, and a kill.

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use image::RgbaImage;

use super::display::{Display, Running};
use super::pictures::count;
use super::support::fixture;

type Variables = &'static [(&'static str, &'static str)];

/// What makes Mesa offer no more than this version, and how its driver then names itself.
const OLD_OPENGL: [(Variables, &str); 2] = [
    (
        &[
            ("WGPU_BACKEND", "gl"),
            ("MESA_GL_VERSION_OVERRIDE", "3.3"),
            ("MESA_GLSL_VERSION_OVERRIDE", "330"),
            ("MESA_EXTENSION_OVERRIDE", "-GL_ARB_compute_shader"),
        ],
        "3.3 (Core Profile)",
    ),
    (
        &[("WGPU_BACKEND", "gl"), ("MESA_GL_VERSION_OVERRIDE", "2.1"), ("MESA_GLES_VERSION_OVERRIDE", "3.0")],
        "OpenGL ES 3.0",
    ),
];

const LAYER: &str = r#"{"file_format_version": "1.2.0", "layer": {"name": "VK_LAYER_WYTHE_faulty", "type": "GLOBAL",
    "library_path": "./faulty.so", "api_version": "1.3.0", "implementation_version": "1", "description": "It fails"}}"#;

/// A display and a home folder, with a Vulkan driver that fails when it is told to: see `faulty-driver.c`.
struct Machine {
    display: Display,
    home: tempfile::TempDir,
}

impl Machine {
    fn new() -> Self {
        let machine = Self { display: Display::start(), home: tempfile::tempdir().unwrap() };
        let mut compiler = Command::new("cc");
        compiler.args(["-shared", "-fPIC", "-Wall", "-Werror", "-o"]).arg(machine.path("faulty.so"));
        assert!(compiler.arg(fixture("faulty-driver.c")).status().unwrap().success(), "this test needs libvulkan-dev");
        fs::write(machine.path("faulty.json"), LAYER).unwrap();
        machine
    }

    fn path(&self, name: &str) -> PathBuf {
        self.home.path().join(name)
    }

    fn command(&self) -> Command {
        let mut wythe = Command::new(env!("CARGO_BIN_EXE_wythe"));
        wythe.env("DISPLAY", &self.display.name).env_remove("WAYLAND_DISPLAY").env_remove("WGPU_BACKEND");
        let folders = ["HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME", "VK_LAYER_PATH", "FAULTS"];
        wythe.envs(folders.map(|name| (name, self.home.path()))).env("VK_INSTANCE_LAYERS", "VK_LAYER_WYTHE_faulty");
        // A real adapter's OpenGL would come before Vulkan in software.
        wythe.env("LIBGL_ALWAYS_SOFTWARE", "1");
        wythe
    }

    fn start(&self, variables: Variables) -> Running {
        Running(self.command().arg(fixture("layered-wall.ifc")).envs(variables.iter().copied()).spawn().unwrap())
    }

    fn open_wall(&self, variables: Variables) -> (Running, RgbaImage) {
        let wythe = self.start(variables);
        (wythe, self.display.view_when("the model", |it| count(it, 0) > 20_000 && count(it, 1) > 20_000))
    }

    /// Leaves the wall alone on screen, in a view named Gate.
    fn do_some_work(&self, opened: &RgbaImage) {
        self.display.isolate_wall(opened);
        self.name_view();
    }

    fn name_view(&self) {
        // On a busy machine, keys may come before the dialog that they are for.
        self.until("safety copy", || {
            self.display.run("xdotool", "key Escape sleep 0.5 key ctrl+k sleep 1 key S a v e space v i e w sleep 1");
            let asked = self.read("wythe/wythe.log").matches("SaveView").count();
            self.display.run("xdotool", "key Return");
            self.until("dialog", || self.read("wythe/wythe.log").matches("SaveView").count() > asked);
            self.display.run("xdotool", "sleep 1 key G a t e sleep 0.5 key Return sleep 3");
            self.read("wythe/unsaved-work/1.json").contains("Gate")
        });
    }

    fn sees_wall_alone(&self) {
        self.display.view_when("the wall alone", |it| count(it, 1) == 0 && count(it, 0) > 20_000);
    }

    fn cause(&self, fault: &str) {
        fs::write(self.path(fault), "").unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_default()
    }

    /// The log's line for each window that has opened.
    fn windows(&self) -> Vec<String> {
        let log = self.read("wythe/wythe.log");
        log.lines().filter(|line| line.contains("the window is open")).map(str::to_owned).collect()
    }

    fn until(&self, what: &str, holds: impl Fn() -> bool) {
        let began = Instant::now();
        while !holds() {
            assert!(began.elapsed() < Duration::from_secs(120), "no {what}:\n{}", self.read("wythe/wythe.log"));
            std::thread::sleep(Duration::from_millis(100));
        }
    }

    /// Keeps the window drawing until it has been opened this often.
    fn until_window(&self, number: usize) {
        self.until("new window", || {
            self.display.run("xdotool", "mousemove 20 20 sleep 0.1 mousemove 60 12");
            self.windows().len() == number
        });
    }
}

#[test]
fn a_lost_device_loses_nothing_and_neither_does_a_kill() {
    let machine = Machine::new();
    let (wythe, opened) = machine.open_wall(&[]);
    machine.do_some_work(&opened);
    let work = machine.read("wythe/unsaved-work/1.json");
    for window in [2, 3] {
        machine.cause("lose");
        machine.until_window(window);
        machine.sees_wall_alone();
    }
    assert!(machine.windows().iter().all(|line| line.contains("Vulkan")));
    assert_eq!(machine.read("wythe/unsaved-work/1.json"), work);
    assert!(!machine.path("wythe/panic-new.txt").exists());

    drop(wythe);
    let _again = Running(machine.command().spawn().unwrap());
    machine.until_window(4);
    // This is where "Restore my work" is.
    machine.until("restored model", || {
        machine.display.run("xdotool", "mousemove 290 52 sleep 0.3 click 1 sleep 1");
        count(&machine.display.view_when("any picture", |_| true), 0) > 20_000
    });
    machine.sees_wall_alone();
}

#[test]
fn a_minimised_window_comes_back_to_ask_before_it_closes() {
    let machine = Machine::new();
    let mut openbox = Command::new("openbox");
    openbox.env("DISPLAY", &machine.display.name).env("HOME", machine.home.path()).stderr(Stdio::null());
    let _manager = Running(openbox.spawn().expect("this test needs openbox"));
    let (mut wythe, _) = machine.open_wall(&[]);
    machine.name_view();
    machine.display.run("xdotool", "getactivewindow windowminimize");
    machine.display.view_when("the window to go", |it| count(it, 0) == 0);
    machine.display.run("wmctrl", "-c layered-wall.ifc");
    machine.display.view_when("the window to come back", |it| count(it, 0) + count(it, 1) > 0);
    assert!(wythe.0.try_wait().unwrap().is_none());
}

#[test]
fn a_device_with_no_memory_left_gives_a_lighter_picture() {
    let machine = Machine::new();
    let (mut wythe, opened) = machine.open_wall(&[]);
    machine.display.isolate_wall(&opened);
    machine.cause("exhaust");
    // A window of another size needs new targets.
    machine.display.run("xdotool", "search --name ^layered-wall.ifc windowsize 1440 960");
    machine.until("message", || machine.read("wythe/wythe.log").contains("a lighter picture"));
    machine.sees_wall_alone();
    assert!(wythe.0.try_wait().unwrap().is_none());
}

#[test]
fn a_driver_that_refuses_or_has_crashed_gives_way_to_the_next() {
    let machine = Machine::new();
    machine.cause("refuse");
    let (wythe, _) = machine.open_wall(&[]);
    machine.until("end of the trial", || machine.path("wythe/graphics-trials").read_dir().unwrap().count() == 0);
    drop(wythe);

    machine.cause("crash");
    assert_eq!(machine.start(&[]).0.wait().unwrap().code(), None);
    machine.open_wall(&[]);
    assert_eq!(machine.windows().iter().map(|line| line.contains("(Gl)")).collect::<Vec<_>>(), [true, true]);
}

#[test]
fn with_no_driver_the_one_to_install_is_named() {
    let machine = Machine::new();
    machine.cause("refuse");
    let output = machine.command().env("WGPU_BACKEND", "vulkan").output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("mesa-vulkan-drivers"));
}

#[test]
fn the_window_works_on_old_opengl() {
    for (variables, version) in OLD_OPENGL {
        let machine = Machine::new();
        let (_wythe, opened) = machine.open_wall(variables);
        machine.display.isolate_wall(&opened);
        assert!(machine.read("wythe/wythe.log").contains(version), "{}", machine.read("wythe/wythe.log"));
    }
}

/// Mesa reads its version from the environment, so the tests of the pictures run again in a process of their own.
#[test]
fn the_pictures_are_right_on_old_opengl() {
    for (variables, version) in OLD_OPENGL {
        let mut tests = Command::new(std::env::current_exe().unwrap());
        let output = tests.arg("window::pictures::").envs(variables.iter().copied()).output().unwrap();
        let report = String::from_utf8_lossy(&output.stdout);
        assert!(output.status.success() && report.contains("coincide"), "{version}: {report}");
    }
}
