//! Opening and reloading models, and the files that Wythe keeps.

use std::fs;

use wythe::window::{Command, Session};
use wythe_ifc::UnitSystem;

use super::support::{Driver, find, fixture};

fn notices(driver: &mut Driver) -> String {
    driver.session().notices.iter().map(|notice| notice.text.clone()).collect()
}

#[test]
fn a_file_that_does_not_open_leaves_the_model_as_it_was() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("empty.ifc"), "").unwrap();
    fs::write(folder.path().join("broken.wythe"), "{").unwrap();
    fs::write(folder.path().join("newer.wythe"), r#"{"format": "wythe-project", "version": 99}"#).unwrap();
    let mut driver = Driver::with_file(&fixture("layered-wall.ifc"));
    driver.select("IfcWall");
    for name in ["missing.ifc", "empty.ifc", "broken.wythe", "newer.wythe"] {
        driver.open(&folder.path().join(name));
        assert!(notices(&mut driver).contains(name));
        assert_eq!(driver.selected(), ["Garden wall"]);
    }
    assert!(notices(&mut driver).contains("newer Wythe"));
}

#[test]
fn a_file_exported_again_reloads_unless_it_is_half_written() {
    let folder = tempfile::tempdir().unwrap();
    let (path, text) = (folder.path().join("wall.ifc"), fs::read_to_string(fixture("layered-wall.ifc")).unwrap());
    fs::write(&path, &text).unwrap();
    let mut driver = Driver::with_file(&path);
    driver.select("IfcColumn");
    driver.run(Command::Hide);
    driver.select("IfcWall");
    let camera = driver.session().view.camera;

    let renamed = text.replace("Garden wall", "Yard wall").replace("#20", "#99");
    fs::write(&path, &renamed[..renamed.find("Faced concrete").unwrap()]).unwrap();
    driver.until("the refusal", |driver| notices(driver).contains("partly written"));
    assert_eq!(driver.selected(), ["Garden wall"]);
    fs::write(&path, renamed).unwrap();
    driver.until("the reload", |driver| driver.selected() == ["Yard wall"]);
    let session = driver.session();
    assert_eq!((session.view.camera, &session.view.hidden), (camera, &find(&session.federation, "IfcColumn")));
}

#[test]
fn a_far_model_is_pointed_out_and_can_be_closed() {
    let folder = tempfile::tempdir().unwrap();
    let far = fs::read_to_string(fixture("layered-wall.ifc")).unwrap().replace("(0.,0.,0.)", "(2500.,0.,0.)");
    fs::write(folder.path().join("far.ifc"), far).unwrap();
    let mut driver = Driver::with_file(&fixture("layered-wall.ifc"));
    driver.select("IfcWall");
    driver.session().open(vec![folder.path().join("far.ifc")], true);
    driver.settle();
    assert!(notices(&mut driver).contains("far.ifc lies 5.0 km"));
    let far = driver.session().federation.members()[1].id;
    driver.session().close(far);
    assert_eq!(driver.session().federation.members().len(), 1);
    assert_eq!(driver.selected(), ["Garden wall"]);
}

#[test]
fn a_version_1_project_opens_and_survives_a_save_and_a_move() {
    let folder = tempfile::tempdir().unwrap();
    let (before, after) = (folder.path().join("before"), folder.path().join("after"));
    fs::create_dir_all(before.join("views")).unwrap();
    for name in ["layered-wall.ifc", "project-v1.wythe"] {
        fs::copy(fixture(name), before.join(name)).unwrap();
    }
    Driver::with_file(&before.join("project-v1.wythe")).session().save_project(&before.join("views/copy.wythe"));
    fs::rename(before, &after).unwrap();

    let mut driver = Driver::with_file(&after.join("views/copy.wythe"));
    assert_eq!(driver.selected(), ["Garden wall"]);
    assert_eq!(driver.session().named_views[0].name, "Bare");
    let read = |name| serde_json::from_slice::<serde_json::Value>(&fs::read(after.join(name)).unwrap()).unwrap();
    driver.session().save_project(&after.join("again.wythe"));
    for key in ["format", "models", "view", "measurements"] {
        assert_eq!(read("again.wythe")[key], read("project-v1.wythe")[key], "{key}");
    }
}

#[test]
fn a_project_keeps_a_model_that_is_out_of_reach() {
    let folder = tempfile::tempdir().unwrap();
    let [first, second, away, project] = ["a.ifc", "b.ifc", "away", "p.wythe"].map(|name| folder.path().join(name));
    [&first, &second].into_iter().for_each(|path| _ = fs::copy(fixture("layered-wall.ifc"), path).unwrap());
    let mut driver = Driver::with_file(&first);
    driver.session().open(vec![second.clone()], true);
    driver.settle();
    driver.session().save_project(&project);
    fs::rename(&second, &away).unwrap();
    Driver::with_file(&project).session().save_project(&project);
    fs::rename(&away, &second).unwrap();
    assert_eq!(Driver::with_file(&project).session().federation.members().len(), 2);
}

#[test]
fn a_project_keeps_its_coordinates_when_the_model_that_gave_them_is_closed() {
    let folder = tempfile::tempdir().unwrap();
    let paths = [100, 130].map(|east| {
        let map = format!("#90=IFCPROJECTEDCRS('A');#91=IFCMAPCONVERSION(#5,#90,{east}.,0.,0.,$,$,$);#70=");
        let path = folder.path().join(format!("{east}.ifc"));
        fs::write(&path, fs::read_to_string(fixture("layered-wall.ifc")).unwrap().replace("#70=", &map)).unwrap();
        path
    });
    let mut driver = Driver::with_file(&paths[0]);
    driver.session().open(vec![paths[1].clone()], true);
    driver.settle();
    let first = driver.session().federation.members()[0].id;
    driver.session().close(first);
    driver.session().save_project(&folder.path().join("p.wythe"));
    let start = Driver::with_file(&folder.path().join("p.wythe")).session().federation.bounds().min.x;
    assert!((start - 30.0).abs() < 1e-6, "{start}");
}

#[test]
fn closing_a_model_leaves_another_of_its_name_as_it_was() {
    let mut driver = Driver::with_file(&fixture("layered-wall.ifc"));
    driver.select("IfcWall");
    driver.run(Command::Hide);
    let folder = tempfile::tempdir().unwrap();
    fs::copy(fixture("layered-wall.ifc"), folder.path().join("layered-wall.ifc")).unwrap();
    driver.session().open(vec![folder.path().join("layered-wall.ifc")], true);
    driver.settle();
    let first = driver.session().federation.members()[0].id;
    driver.session().close(first);
    assert!(driver.session().view.hidden.is_empty());
}

#[test]
fn a_named_view_is_not_lost_without_a_question() {
    let mut driver = Driver::with_file(&fixture("layered-wall.ifc"));
    driver.session().save_view("From the gate");
    driver.run(Command::CloseAll);
    driver.click("Cancel");
    assert_eq!(driver.session().named_views.len(), 1);
    driver.run(Command::OpenSample);
    driver.click("Discard them");
    assert_eq!(driver.session().federation.members()[0].name(), "Sample house");
}

#[test]
fn a_file_that_ends_too_soon_says_so_at_once() {
    let folder = tempfile::tempdir().unwrap();
    let (path, text) = (folder.path().join("wall.ifc"), fs::read_to_string(fixture("layered-wall.ifc")).unwrap());
    fs::write(&path, &text[..text.find("Faced concrete").unwrap()]).unwrap();
    assert!(notices(&mut Driver::with_file(&path)).contains("wall.ifc: the file is incomplete"));
}

#[test]
fn two_windows_keep_each_other_s_settings() {
    let folder = tempfile::tempdir().unwrap();
    let start = || Session::new(Some(folder.path().join("settings.json")));
    let (mut first, mut second) = (start(), start());
    (first.settings.units, first.settings.recent_files) = (UnitSystem::Imperial, vec!["a.ifc".into()]);
    (second.settings.author, second.settings.recent_files) = ("Site office".into(), vec!["b.ifc".into()]);
    first.save_settings();
    second.save_settings();
    first.save_settings();
    let kept = start().settings;
    assert_eq!((kept.units, &*kept.author), (UnitSystem::Imperial, "Site office"));
    assert_eq!(kept.recent_files, ["b.ifc", "a.ifc"].map(std::path::PathBuf::from));
}

#[test]
fn a_model_is_never_saved_over() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("wall.ifc");
    fs::copy(fixture("layered-wall.ifc"), &path).unwrap();
    let mut driver = Driver::with_file(&path);
    driver.session().save_project(&path);
    assert!(notices(&mut driver).contains("Not saved"));
    assert_eq!(fs::read(path).unwrap(), fs::read(fixture("layered-wall.ifc")).unwrap());
}

#[test]
fn only_what_is_visible_is_exported() {
    let mut driver = Driver::with_file(&fixture("layered-wall.ifc"));
    driver.select("IfcColumn");
    driver.run(Command::Hide);
    let glb = String::from_utf8_lossy(&driver.session().visible_as_glb().unwrap()).into_owned();
    assert!(glb.contains("0000000000000000000020") && !glb.contains("0000000000000000000050"));
}

#[test]
fn version_1_settings_are_read_and_written_alike() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("settings.json");
    fs::copy(fixture("settings-v1.json"), &path).unwrap();
    let mut session = Session::new(Some(path.clone()));
    assert_eq!((session.settings.units, session.settings.layout.tree_width), (UnitSystem::Imperial, 300.0));
    fs::remove_file(&path).unwrap();
    session.save_settings();
    let [written, original] = [path, fixture("settings-v1.json")]
        .map(|it| serde_json::from_slice::<serde_json::Value>(&fs::read(it).unwrap()).unwrap());
    original.as_object().unwrap().iter().for_each(|(key, value)| assert_eq!(&written[key], value, "{key}"));
}

#[test]
fn damaged_settings_are_set_aside_each_time() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("settings.json");
    for number in ["1", "2"] {
        fs::write(&path, format!("{{ damaged {number}")).unwrap();
        let mut session = Session::new(Some(path.clone()));
        session.save_settings();
        let aside = folder.path().join(format!("settings.unreadable-{number}.json"));
        assert!(session.notices[0].text.contains(aside.to_str().unwrap()));
        assert_eq!(fs::read_to_string(aside).unwrap(), format!("{{ damaged {number}"));
    }
}
