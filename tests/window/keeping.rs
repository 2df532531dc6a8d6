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
    fs::write(&path, &renamed[..renamed.len() * 2 / 3]).unwrap();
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
    for key in ["format", "version", "models", "view", "measurements"] {
        assert_eq!(read("again.wythe")[key], read("project-v1.wythe")[key], "{key}");
    }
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
