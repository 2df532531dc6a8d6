use std::io::{Cursor, Write};

use glam::DVec3;
use wythe_ifc::Bodies;
use wythe_ifc::shapes::{Progress, all_shapes};
use wythe_review::bcf::{Archive, Camera, ClippingPlane, Coloring, Lens, NewTopic, Version, Viewpoint};
use wythe_review::{Check, Finding, Report};

use crate::support::*;

const FOLDER: &str = "5f3c1d2e-0000-4000-8000-000000000001";
const WALL: &str = "0000000000000000000010";

fn archive(entries: &[(&str, &str)]) -> Archive {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in entries {
        zip.start_file(name.replace("topic", FOLDER), zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(content.as_bytes()).unwrap();
    }
    Archive::from_bytes(&zip.finish().unwrap().into_inner()).unwrap()
}

fn saved(archive: &Archive, version: Version) -> Archive {
    Archive::from_bytes(&archive.to_bytes(version).unwrap()).unwrap()
}

fn markup(archive: &Archive) -> String {
    String::from_utf8_lossy(archive.entry(&format!("{FOLDER}/markup.bcf")).unwrap()).into()
}

#[test]
fn a_new_topic_survives_both_versions() {
    let viewpoint = Viewpoint {
        camera: Some(Camera {
            eye: DVec3::new(1., 2., 3.),
            direction: DVec3::Y,
            up: DVec3::Z,
            lens: Lens::Orthographic { height: 8. },
            aspect: 1.,
        }),
        selection: vec![WALL.into(), "D00000000000000000000$".into(), "not <valid>".into()],
        visible_by_default: false,
        exceptions: vec![WALL.into()],
        spaces_visible: true,
        openings_visible: false,
        colors: vec![Coloring { rgba: [1, 2, 3, 4], elements: vec![WALL.into()] }],
        clipping_planes: vec![ClippingPlane { location: DVec3::ONE, direction: DVec3::Z }],
    };
    let mut archive = Archive::default();
    let title = "<b> & \"Süd\"".to_owned();
    let index = archive.add_topic(NewTopic {
        title,
        viewpoint: Some(viewpoint.clone()),
        snapshot_png: Some(vec![1, 2]),
        ..Default::default()
    });
    archive.add_comment(index, "Site office", "Two\nlines");
    archive.set_status(index, "Site office", "Parked");
    for version in [Version::V3_0, Version::V2_1] {
        archive = saved(&archive, version);
        let topic = &archive.topics()[0];
        assert_eq!(
            (archive.version(), &*topic.title, topic.status.as_deref()),
            (version, "<b> & \"Süd\"", Some("Parked"))
        );
        assert_eq!((&*topic.comments[0].text, &topic.viewpoints[0].viewpoint), ("Two\nlines", &viewpoint));
        assert_eq!(archive.entry(topic.viewpoints[0].snapshot.as_ref().unwrap()), Some([1, 2].as_slice()));
        assert!(String::from_utf8_lossy(archive.entry("extensions.xml").unwrap()).contains("<TopicStatus>Parked<"));
    }
}

#[test]
fn what_we_do_not_know_is_kept() {
    let original = include_str!("../fixtures/markup-2.1.xml");
    let mut archive = archive(&[
        ("bcf.version", "<Version VersionId='2.1'/>"),
        ("topic/markup.bcf", original),
        ("topic/notes.txt", "hello"),
    ]);
    assert_eq!(markup(&saved(&archive, Version::V2_1)), original);
    archive.add_comment(0, "Site office", "Done");
    for version in [Version::V2_1, Version::V3_0] {
        let copy = saved(&archive, version);
        assert!(
            markup(&copy).contains("<v:Cost currency=\"EUR\">120</v:Cost>")
                && markup(&copy).contains("v:sheet=\"A-101\"")
        );
        assert_eq!(markup(&copy).contains("<Label>Fire</Label>"), version == Version::V3_0);
        assert_eq!(copy.entry(&format!("{FOLDER}/notes.txt")), Some(b"hello".as_slice()));
        assert_eq!(
            (&copy.topics()[0].labels, copy.topics()[0].comments.len()),
            (&vec!["Fire".into(), "Doors".into()], 2)
        );
    }
}

#[test]
fn version_1_has_fixed_names_and_a_status_on_its_comments() {
    let old = format!(
        "<Markup><Topic Guid='{FOLDER}'><Title>Old</Title></Topic><Comment><VerbalStatus>Assigned</VerbalStatus><Comment>Hi</Comment></Comment></Markup>"
    );
    let view = format!("<VisualizationInfo><Components><Component IfcGuid='{WALL}'/></Components></VisualizationInfo>");
    let archive = archive(&[("topic/markup.bcf", &old), ("topic/viewpoint.bcfv", &view)]);
    for archive in [saved(&archive, Version::V2_1), saved(&archive, Version::V3_0), archive] {
        let topic = &archive.topics()[0];
        assert_eq!(
            (topic.status.as_deref(), &topic.viewpoints[0].viewpoint.selection),
            (Some("Assigned"), &vec![WALL.into()])
        );
    }
}

#[test]
fn a_broken_topic_is_reported_and_saved_as_it_was() {
    let archive = archive(&[
        ("topic/markup.bcf", "<Markup>\n<Topic>"),
        ("b/markup.bcf", "<Markup><Topic><Title>Sound</Title></Topic></Markup>"),
    ]);
    assert_eq!((archive.topics().len(), archive.warnings().len()), (1, 1));
    assert_eq!(markup(&saved(&archive, Version::V3_0)), "<Markup>\n<Topic>");
    assert!(Archive::from_bytes(b"hello").unwrap_err().to_string().contains("not a BCF file"));
}

fn entry_names(archive: &Archive, version: Version) -> Vec<String> {
    let zip = zip::ZipArchive::new(Cursor::new(archive.to_bytes(version).unwrap())).unwrap();
    let mut names: Vec<String> =
        zip.file_names().map(|name| name.unwrap().rsplit('/').next().unwrap().into()).collect();
    names.sort();
    names
}

#[test]
fn a_clashs_topic_names_its_models_and_takes_a_picture() {
    let text = file(&(block(1, [0.; 3], [1.; 3]) + &block(2, [0.5; 3], [2.; 3])));
    let model = open(&edited(&text, "HEADER;", "HEADER;FILE_NAME('a','2025-03-04T09:30:00');"));
    let shapes = all_shapes(&model).0;
    let models = [Bodies::new(&model, &shapes)];
    let clash = wythe_review::clash::Test::default().run(&models, &Progress::default()).unwrap()[0];
    for start in [Version::V2_1, Version::V3_0] {
        let mut archive = Archive::new(start);
        let place = clash.add_topic(&mut archive, &models, "Site office");
        archive.add_snapshot(place, vec![1, 2]);
        let expected = ["bcf.version", "extensions.xml", "markup.bcf", "snapshot.png", "viewpoint.bcfv"];
        assert_eq!(entry_names(&archive, Version::V3_0), expected);

        let archive = saved(&archive, start);
        let topic = &archive.topics()[0];
        assert_eq!(archive.entry(topic.viewpoints[0].snapshot.as_ref().unwrap()), Some([1, 2].as_slice()));
        let markup = String::from_utf8_lossy(archive.entry(&format!("{}/markup.bcf", topic.guid)).unwrap());
        for part in ["IfcProject=\"0000000000000000000001\"", "<Filename>test.ifc<", "<Date>2025-03-04T09:30:00<"] {
            assert_eq!(markup.matches(part).count(), 1, "{part} in {markup}");
        }
    }
}

#[test]
fn a_finding_about_the_whole_model_shows_the_whole_model() {
    let model = open(&file(&block(1, [0.; 3], [2.; 3])));
    let findings = vec![Finding { id: None, message: "there is no roof".into() }];
    let severity = wythe_ifc::Severity::Error;
    let check = Check { name: "Roof".into(), description: String::new(), severity, passed: Vec::new(), findings };
    let mut archive = Archive::default();
    let report = Report { title: String::new(), checks: vec![check] };
    report.add_topics(&mut archive, &Bodies::new(&model, &all_shapes(&model).0), "Site office");
    let view = &archive.topics()[0].viewpoints[0].viewpoint;
    let camera = view.camera.unwrap();
    assert!(view.visible_by_default && (DVec3::ONE - camera.eye).normalize().abs_diff_eq(camera.direction, 1e-9));
}

#[test]
fn a_projects_own_lists_outlive_a_change_of_version() {
    let schema = "<schema><redefine><simpleType name='TopicStatus'><restriction><enumeration value='Raised'/>\
        <enumeration value='Signed off'/></restriction></simpleType><simpleType name='UserIdType'><restriction>\
        <enumeration value='Site office'/></restriction></simpleType></redefine></schema>";
    let project = "<ProjectExtension><ExtensionSchema>Own.xsd</ExtensionSchema></ProjectExtension>";
    let old = archive(&[("bcf.version", "<Version VersionId='2.1'/>"), ("project.bcfp", project), ("own.xsd", schema)]);
    assert_eq!(entry_names(&old, Version::V3_0), ["bcf.version", "extensions.xml", "project.bcfp"]);
    let new = saved(&old, Version::V3_0);
    let back = saved(&new, Version::V2_1);
    assert_eq!([&old, &new, &back].map(Archive::statuses), [["Raised", "Signed off"]; 3]);
    let text = |archive: &Archive, name| String::from_utf8_lossy(archive.entry(name).unwrap()).into_owned();
    assert!(text(&new, "extensions.xml").contains("<User>Site office</User>"));
    assert!(text(&back, "project.bcfp").contains("<ExtensionSchema>extensions.xsd<"));
    assert!(text(&back, "extensions.xsd").contains("<xs:enumeration value=\"Signed off\">"));
}

#[test]
fn an_original_is_kept_beside_what_loses_a_value() {
    let topic = |attribute| format!("<Markup><Topic Guid='{FOLDER}' {attribute}><Title>A</Title></Topic></Markup>");
    let kept = ["", "ServerAssignedId='17'"].map(|attribute| {
        let archive =
            archive(&[("bcf.version", "<Version VersionId='3.0'/>"), ("topic/markup.bcf", &topic(attribute))]);
        entry_names(&archive, Version::V2_1).contains(&"markup.bcf.v3.0.xml".into())
    });
    assert_eq!(kept, [false, true]);
}

#[test]
fn a_reply_is_merged_and_neither_side_loses_a_comment() {
    for (own_version, their_version) in [(Version::V2_1, Version::V3_0), (Version::V3_0, Version::V2_1)] {
        let mut ours = Archive::new(own_version);
        ours.add_topic(NewTopic { title: "Duct".into(), viewpoint: Some(Viewpoint::default()), ..NewTopic::default() });
        ours.add_comment(0, "Us", "Sent");
        let mut theirs = saved(&ours, their_version);
        ours.add_comment(0, "Us", "Any news?");
        theirs.add_comment(0, "Them", "Moved it");
        theirs.set_status(0, "Them", "Resolved");
        theirs.add_view_with_picture(0, 0, b"their picture".to_vec());
        theirs.add_topic(NewTopic { title: "Beam".into(), ..NewTopic::default() });

        let merged = ours.merge(&theirs);
        assert_eq!((merged.new_topics, merged.new_comments, merged.new_views), (1, 1, 1));
        assert_eq!(ours.merge(&theirs), Default::default(), "a second time adds nothing");
        let ours = saved(&ours, own_version);
        let duct = ours.topics().iter().find(|topic| topic.title == "Duct").unwrap();
        let mut texts: Vec<_> = duct.comments.iter().map(|comment| comment.text.as_str()).collect();
        texts.sort_unstable();
        assert_eq!((texts, duct.status.as_deref()), (vec!["Any news?", "Moved it", "Sent"], Some("Resolved")));
        assert_eq!(ours.entry(duct.viewpoints[1].snapshot.as_ref().unwrap()), Some(&b"their picture"[..]));
        assert!(ours.warnings().is_empty());
    }
}

#[test]
fn an_older_reply_does_not_undo_a_newer_change() {
    let markup = |status: &str, day: u8| {
        let topic = format!("<Topic Guid='{FOLDER}' TopicStatus='{status}'><Title>Duct</Title>");
        let text = format!("<Markup>{topic}<ModifiedDate>2026-03-0{day}T10:00:00</ModifiedDate></Topic></Markup>");
        archive(&[("topic/markup.bcf", &text)])
    };
    let mut ours = markup("Closed", 2);
    assert!(ours.merge(&markup("Open", 1)).updated.is_empty());
    assert_eq!(ours.merge(&markup("Open", 3)).updated, ["Duct"]);
    assert_eq!(ours.topics()[0].status.as_deref(), Some("Open"));
}

#[test]
fn fields_are_set_in_both_versions() {
    use wythe_review::bcf::Field;
    for version in [Version::V2_1, Version::V3_0] {
        let mut archive = Archive::new(version);
        archive.add_topic(NewTopic::default());
        let labels = vec!["Steel".to_owned(), "Roof".to_owned()];
        for field in [
            Field::Labels(vec!["Old".into()]),
            Field::Labels(labels.clone()),
            Field::AssignedTo("Structure".into()),
            Field::Priority("High".into()),
            Field::Priority(" ".into()),
            Field::Due("2027-01-31".into()),
        ] {
            archive.set_field(0, "Us", field).unwrap();
        }
        assert!(archive.set_field(0, "Us", Field::Due("2027-02-30".into())).is_err());
        let topic = saved(&archive, version).topics()[0].clone();
        assert_eq!((topic.labels, topic.assigned_to.as_deref(), topic.priority), (labels, Some("Structure"), None));
        assert_eq!(topic.due.as_deref(), Some("2027-01-31T12:00:00Z"));
    }
}

#[test]
fn a_marked_up_view_keeps_the_lines_of_its_original() {
    let point = |name: &str, z: u8| format!("<{name}><X>1</X><Y>2</Y><Z>{z}</Z></{name}>");
    let line = format!("<Lines><Line>{}{}</Line></Lines>", point("StartPoint", 0), point("EndPoint", 3));
    let mut archive = archive(&[
        ("topic/markup.bcf", &format!("<Markup><Topic Guid='{FOLDER}'/></Markup>")),
        ("topic/viewpoint.bcfv", &format!("<VisualizationInfo>{line}</VisualizationInfo>")),
    ]);
    archive.add_view_with_picture(0, 0, b"marked".to_vec());
    let topic = &archive.topics()[0];
    let expected = [[DVec3::new(1., 2., 0.), DVec3::new(1., 2., 3.)]];
    assert_eq!([topic.lines(0), topic.lines(1)], [expected; 2]);
    assert_eq!(archive.entry(topic.viewpoints[0].snapshot.as_ref().unwrap()), Some(&b"marked"[..]));
}
