//! The review panels, and BCF viewpoints in the view state.

use std::path::{Path, PathBuf};

use eframe::egui::{Event, Key, Modifiers};
use glam::DVec3;
use wythe::federation::{Federation, Source};
use wythe::review_panels::viewpoint::{capture, restore};
use wythe::view::ViewState;
use wythe::window::{Command, Session};
use wythe_review::bcf::{Archive, Viewpoint};

use super::support::{Driver, find};

fn variant(folder: &Path, from: &str, to: &str) -> PathBuf {
    let path = folder.join("variant.ifc");
    std::fs::write(&path, include_str!("../../assets/sample.ifc").replace(from, to)).unwrap();
    path
}

/// The names of what is drawn solid.
fn shown(view: &ViewState, federation: &Federation) -> Vec<String> {
    let is_shown = |member: &wythe::federation::Member, node| {
        member.shape(node).is_some()
            && view.is_shown(member, member.element(node))
            && !view.ghosted.has(member.element(node))
    };
    federation.filter(is_shown).elements().map(|element| federation.title(element)).collect()
}

fn legend(session: &Session) -> Vec<(&str, usize)> {
    session
        .view
        .legend
        .iter()
        .flat_map(|legend| &legend.entries)
        .map(|entry| (entry.label.as_str(), entry.elements.len()))
        .collect()
}

#[test]
fn a_click_on_a_specification_isolates_its_failures() {
    let mut driver = Driver::sample();
    driver.open(&Path::new(env!("CARGO_MANIFEST_DIR")).join("review/tests/fixtures/handover.ids"));
    driver.click("Doors resist fire");
    let session = driver.session();
    assert_eq!(shown(&session.view, &session.federation), ["Terrace door"]);
    driver.click("Terrace door: FireRating is 'E 15', but must be like /EI \\d+/");
    assert_eq!(driver.selected(), ["Terrace door"]);
}

#[test]
fn a_click_on_a_clash_shows_the_pair() {
    let folder = tempfile::tempdir().unwrap();
    let mut driver = Driver::with_file(&variant(folder.path(), "(11200.,900.,40.)", "(11200.,900.,25.)"));
    driver.session().dock_panel = Some("Clashes");
    driver.click("Find clashes");
    driver.click("Terrace decking  ×  Day bed");
    let session = driver.session();
    assert_eq!(shown(&session.view, &session.federation), ["Terrace decking", "Day bed"]);
    assert_eq!((legend(session), session.view.markers.len()), (vec![("Terrace decking", 1), ("Day bed", 1)], 1));
    driver.click("New topic");
    driver.click("Add topic");
    driver.sees("Terrace decking and Day bed overlap by");
}

#[test]
fn changes_are_coloured_and_their_values_shown() {
    let folder = tempfile::tempdir().unwrap();
    let mut driver = Driver::sample();
    driver.session().open(vec![variant(folder.path(), "'E 15'", "'EI 30'")], true);
    driver.settle();
    driver.session().dock_panel = Some("Changes");
    for label in ["Compare", "Hide unchanged", "Terrace door"] {
        driver.click(label);
    }
    driver.sees("Pset_DoorCommon.FireRating, E 15, EI 30");
    let session = driver.session();
    assert_eq!(
        (legend(session)[0], shown(&session.view, &session.federation)),
        (("Data changed", 1), vec!["Terrace door".into()])
    );
}

fn add_topic(driver: &mut Driver, title: &str) {
    driver.click("New topic");
    driver.harness.event(Event::Text(title.into()));
    driver.press(Modifiers::NONE, Key::Enter);
}

#[test]
fn unsaved_topics_survive_a_crash_and_hold_up_closing() {
    let (config, after_crash) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    let start = |config: &Path| Driver::new(Session::new(Some(config.join("settings.json"))), None);
    let mut driver = start(config.path());
    driver.run(Command::OpenSample);
    driver.session().dock_panel = Some("Topics");
    add_topic(&mut driver, "Mind the gap");

    let mut second = start(config.path());
    second.settle();
    assert!(!second.shows("Mind the gap"), "a running window keeps its own topics");

    // A crash leaves the copy, and no lock on it.
    let copy = "unsaved-topics/1.bcf";
    std::fs::create_dir(after_crash.path().join("unsaved-topics")).unwrap();
    std::fs::copy(config.path().join(copy), after_crash.path().join(copy)).unwrap();
    let mut recovered = start(after_crash.path());
    recovered.sees("Mind the gap");
    recovered
        .harness
        .input_mut()
        .viewports
        .values_mut()
        .for_each(|viewport| viewport.events.push(eframe::egui::ViewportEvent::Close));
    recovered.sees("Quit without saving?");
}

#[test]
fn a_topic_is_saved_and_leads_back_to_its_view() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("topics.bcf");
    std::fs::write(&path, Archive::default().to_bytes(wythe_review::bcf::Version::V3_0).unwrap()).unwrap();
    let mut driver = Driver::sample();
    driver.open(&path);
    driver.select("IfcStair");
    add_topic(&mut driver, "Too steep");
    driver.click("Save");
    let saved = Archive::open(&path).unwrap();
    assert_eq!((saved.stated_version(), saved.topics()[0].title.as_str()), ("3.0", "Too steep"));
    driver.select("IfcRoof");
    driver.open(&path);
    driver.click("Too steep");
    assert_eq!(driver.selected(), ["Stair"]);

    std::fs::write(&path, "a colleague's").unwrap();
    add_topic(&mut driver, "Too narrow");
    driver.click("Save");
    driver.sees("someone else has changed");
    assert_eq!(std::fs::read(path).unwrap(), b"a colleague's");
}

#[test]
fn a_view_survives_a_viewpoint() {
    let federation = Federation::open(vec![Source::Sample]).unwrap();
    for (isolated, orthographic) in [("IfcStair + Kitchen", false), ("IfcBuilding", true)] {
        let mut view = ViewState { selection: find(&federation, "IfcStair"), ..ViewState::default() };
        view.isolate(&federation, &find(&federation, isolated));
        view.sections.push(wythe_geometry::Plane { point: DVec3::Z, normal: DVec3::Z });
        view.camera.orthographic = orthographic;
        let mut restored = ViewState::default();
        assert_eq!(restore(&capture(&view, &federation, 1.5), &mut restored, &federation), 0);
        assert_eq!(
            (shown(&restored, &federation), &restored.selection, &restored.sections),
            (shown(&view, &federation), &view.selection, &view.sections)
        );
        let beside = view.camera.target + view.camera.right() + view.camera.up();
        let [before, after] = [view, restored].map(|view| view.camera.project(beside, [900., 600.].into()).unwrap());
        assert!(before.abs_diff_eq(after, 1e-6), "{before} {after}");
    }
}

#[test]
fn a_hidden_revision_does_not_hide_its_successor_in_a_viewpoint() {
    let federation = Federation::open(vec![Source::Sample, Source::Sample]).unwrap();
    let old = federation.filter(|member, _| member.id == federation.members()[0].id);
    let viewpoint = capture(&ViewState { hidden: old, ..ViewState::default() }, &federation, 1.5);
    assert!(viewpoint.visible_by_default && viewpoint.exceptions.is_empty());
}

#[test]
fn a_whole_stands_for_its_parts_unless_some_are_listed() {
    let federation = Federation::open(vec![Source::Sample]).unwrap();
    let only = |query| {
        let found = find(&federation, query);
        let mut exceptions: Vec<_> =
            found.elements().map(|it| federation.entity(it).unwrap().global_id().unwrap().into()).collect();
        exceptions.push("0000000000000000000000".into());
        let mut view = ViewState::default();
        assert_eq!(
            restore(
                &Viewpoint { visible_by_default: false, exceptions, ..Viewpoint::default() },
                &mut view,
                &federation
            ),
            1
        );
        shown(&view, &federation)
    };
    assert_eq!(only("IfcStair"), ["Flight", "Stair railing"]);
    assert_eq!(only("IfcStair, IfcStairFlight"), ["Flight"]);
    assert_eq!(only("IfcSpace Study"), ["0.2 Study"]);
}
