use std::io::{Cursor, Write};

use glam::DVec3;
use wythe_review::bcf::{Archive, Camera, ClippingPlane, Coloring, Lens, NewTopic, Version, Viewpoint};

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
