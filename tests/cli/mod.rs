//! The subcommands, run as a script would run them.

#[cfg(target_os = "linux")]
mod desktop;
mod docs;
mod drawings;
mod exports;
mod projects;
mod reviews;
mod stations;
mod validation;

use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

const SAMPLE: &str = include_str!("../../assets/sample.ifc");

/// A scratch folder that holds `house.ifc`, a later `house-2.ifc`, `handover.ids` and `deliveries.csv`.
struct Desk(tempfile::TempDir);

struct Ran {
    status: i32,
    out: String,
    err: String,
}

impl Desk {
    fn new() -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        desk.put("house.ifc", SAMPLE);
        desk.put("house-2.ifc", &SAMPLE.replace("'E 15'", "'EI 30'"));
        desk.put("handover.ids", include_str!("../../review/tests/fixtures/handover.ids"));
        desk.put("deliveries.csv", "Name;Status;Cost\nDay bed;Late;450,50\nPiano;Late;0\n");
        desk
    }

    fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    fn put(&self, name: &str, text: &str) {
        std::fs::write(self.path(name), text).unwrap();
    }

    fn get(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    /// Splits the line at spaces that are not within single quotes.
    fn run(&self, line: &str) -> Ran {
        let arguments = line.split('\'').enumerate().flat_map(|(index, piece)| match index % 2 {
            0 => piece.split_whitespace().collect(),
            _ => vec![piece],
        });
        let mut command = Command::new(env!("CARGO_BIN_EXE_wythe"));
        let output = command
            .args(arguments)
            .current_dir(&self.0)
            .env_remove("DISPLAY")
            .env_remove("WAYLAND_DISPLAY")
            .output()
            .unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Ran { status: output.status.code().unwrap(), out, err }
    }

    #[track_caller]
    fn json(&self, line: &str, status: i32) -> Value {
        let ran = self.run(line);
        assert_eq!(ran.status, status, "{}", ran.err);
        serde_json::from_str(&ran.out).unwrap()
    }
}

#[test]
fn info_counts_what_elements_lists() {
    let desk = Desk::new();
    let info = desk.json("info house.ifc --json", 0);
    let listed: Vec<Value> =
        desk.run("elements house.ifc").out.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let drawn = listed.iter().filter(|product| product["class"] != "IfcOpeningElement");
    let triangles: u64 = drawn.filter_map(|product| product["geometry"]["triangles"].as_u64()).sum();
    assert_eq!((&info["schema"], &info["diagnostics"]), (&"IFC4X3".into(), &Value::Array(Vec::new())));
    assert_eq!((&info["products"], &info["triangles"]), (&listed.len().into(), &triangles.into()));
}

#[test]
fn an_elements_line() {
    let desk = Desk::new();
    let wall = desk.json("elements house.ifc --filter 'Name=\"Brick sandwich wall, north\"'", 0);
    let leaf =
        desk.json("elements house.ifc --filter 'parent=\"Brick sandwich wall, north\", material=\"Facing brick\"'", 0);
    assert!(wall["geometry"].is_null() && wall["properties"]["Pset_WallCommon"]["IsExternal"] == true);
    assert_eq!((&leaf["parent"], &leaf["container"]), (&wall["id"], &wall["container"]));
    // 13.9 m on its centre line, 2.9 m high and 0.1 m thick, less a window of 3.2 m².
    assert!((leaf["geometry"]["volume"].as_f64().unwrap() - 3.711).abs() < 1e-4);
}

#[test]
fn a_job_that_cannot_be_done_names_the_cause() {
    let desk = Desk::new();
    desk.put("plan.ifc", "%PDF-1.7");
    for (line, cause) in [
        ("info absent.ifc", "absent.ifc: there is no such file"),
        ("info plan.ifc", "plan.ifc: this is not an IFC file but a PDF"),
        ("info house.ifc --encoding klingon", "unknown encoding"),
        ("elements house.ifc --filter IfcWal", "IfcWal\n  ^^^^^^"),
        ("elements house.ifc -o house.ifc", "never writes over a model"),
        ("elements house.ifc --format xlsx", "needs a file"),
        ("export house.ifc --filter IfcPile -o a.glb", "nothing to export"),
        ("check house.ifc --ids house.ifc", "house.ifc: line"),
        ("clash house.ifc --a IfcPile", "nothing was tested"),
        ("bcf house.ifc", "house.ifc: this is not a BCF file"),
    ] {
        let ran = desk.run(line);
        assert!(ran.status == 2 && ran.out.is_empty() && ran.err.contains(cause), "{line}: {}", ran.err);
    }
    assert_eq!(desk.get("house.ifc"), SAMPLE.as_bytes());
}

#[test]
fn a_model_cannot_put_control_codes_on_the_terminal() {
    let desk = Desk::new();
    let hostile = r"\X\1B[2J\X2\009B\X0\\X\07\X\7F";
    desk.put(
        "bad.ifc",
        &SAMPLE
            .replace("Wythe House", hostile)
            .replace("Terrace door", hostile)
            .replace("IFC4X3_ADD2", &format!("IFC4X3{hostile}")),
    );
    for line in [
        "info bad.ifc",
        "info bad.ifc --json",
        "elements bad.ifc",
        "elements bad.ifc --format csv",
        "check bad.ifc --ids handover.ids",
        "diff house.ifc bad.ifc",
    ] {
        let ran = desk.run(line);
        assert!(ran.out.contains("[2J") && ran.err.contains("[2J") != line.ends_with("--json"), "{line}");
        assert!(!(ran.out + &ran.err).contains(|c: char| c.is_control() && c != '\n'), "{line}");
    }
}
