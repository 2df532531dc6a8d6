use std::io::{Cursor, Write};

use wythe_ifc::Model;

use wythe_ifc::shapes::Progress;

use crate::support::*;

pub fn zipped(entries: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in entries {
        zip.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(content).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

#[test]
fn every_form_and_encoding_gives_the_same_wall() {
    for text in [WALL, WALL_XML[0], WALL_XML[1]] {
        let marked = format!("\u{FEFF}{text}");
        for (index, bytes) in [
            text.as_bytes().to_vec(),
            marked.clone().into(),
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
            zipped(&[("__MACOSX/._A.IFC", &[0; 9000]), ("../folder/A.IFC", text.as_bytes()), ("a.png", b"")]),
            zipped(&[("no ending", text.as_bytes())]),
        ]
        .into_iter()
        .enumerate()
        {
            let model = open(bytes);
            assert_eq!((wall_of(&model).as_str(), messages(&model).as_str()), (THE_WALL, ""), "form {index}");
        }
    }
}

#[test]
fn xml_in_a_legacy_encoding() {
    for (declared, is_guess) in [("ISO-8859-1", false), ("UTF-8", true)] {
        let model = open(encoding_rs::WINDOWS_1252.encode(&WALL_XML[1].replace("UTF-8", declared)).0);
        assert_eq!((wall_of(&model).as_str(), messages(&model).contains("read as")), (THE_WALL, is_guess));
    }
}

#[test]
fn a_stray_byte_does_not_garble_utf8() {
    let model = open([WALL_XML[1].as_bytes(), "<!-- ä ".as_bytes(), b"\xFF -->"].concat());
    assert_eq!((wall_of(&model).as_str(), messages(&model).contains("read as UTF-8")), (THE_WALL, true));
}

#[test]
fn xml_keeps_its_instance_numbers() {
    assert_eq!(open(WALL_XML[0]).entity(10).unwrap().class_name(), "IfcWall");
}

#[test]
fn xml_entities_are_not_expanded() {
    let file = edited(
        WALL_XML[1],
        "<x:ifcXML",
        "<!DOCTYPE a [<!ENTITY e SYSTEM \"wall.ifc\"><!ENTITY f \"&e;&e;\">]><x:ifcXML",
    );
    assert_eq!(open(edited(&file, "\"Project\"", "\"&f;\"")).project().unwrap().title(), "&f;");
}

#[test]
fn what_xml_cannot_give_is_reported() {
    let file = edited(&edited(WALL_XML[0], "<XDim>", "<Colour>red</Colour><XDim>"), "<Depth>3000.", "<Depth>deep");
    let messages = messages(&open(file));
    assert!(messages.contains("has no attribute 'Colour'") && messages.contains("'deep' does not fit"), "{messages}");
}

#[test]
fn other_models_in_an_archive_are_reported() {
    let model = open(zipped(&[("small.ifc", WALL.as_bytes()), ("large.ifc", FACTS.as_bytes())]));
    assert!(messages(&model).contains("holds 2 models; only the largest, large.ifc"));
}

#[test]
fn foreign_files_are_named() {
    for (bytes, name) in [
        (b"\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1".to_vec(), "Revit"),
        (b"AC1032\0\0".into(), "DWG"),
        (b"%PDF-1.7".into(), "PDF"),
        (b"<!doctype html><html><br></html>".into(), "web page"),
        (b"<ids/>".into(), "IDS"),
        (
            b"ISO-10303-21;HEADER;FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));ENDSEC;DATA;#1=PRODUCT('a');".into(),
            "AUTOMOTIVE_DESIGN",
        ),
        (zipped(&[("bcf.version", b"")]), "BCF"),
        (zipped(&[("notes.txt", b"hello")]), "holds no IFC model"),
        (zipped(&[("a.ifc", WALL.as_bytes())])[..36].into(), "damaged or incomplete"),
        (b" \n".into(), "empty"),
        (WALL[..30].into(), "incomplete"),
        (b"hello".into(), "not an IFC file"),
    ] {
        let message = refusal(bytes);
        assert!(message.starts_with("test.ifc: ") && message.contains(name), "{message}");
    }
}

#[test]
fn limits_are_named() {
    let mut bomb = zipped(&[("a.ifc", WALL.as_bytes())]);
    let directory = bomb.windows(4).position(|mark| mark == b"PK\x01\x02").unwrap();
    bomb[directory + 24..directory + 28].copy_from_slice(&(3u32 << 30).to_le_bytes());
    assert!(refusal(bomb).contains("300 times the archive's size"));

    let deep = edited(WALL_XML[1], "</x:ifcXML>", &"<a>".repeat(100_000));
    assert!(messages(&open(deep)).contains("limit of 4096"));
}

#[cfg(target_os = "linux")]
#[test]
fn paths_of_any_bytes_folders_and_huge_files() {
    use std::os::unix::ffi::OsStrExt;
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(std::ffi::OsStr::from_bytes(b"a \xFF \xE5\xA3\x81.IFC"));
    std::fs::write(&path, WALL).unwrap();
    assert_eq!(wall_of(&Model::open(&path).unwrap()), THE_WALL);
    assert!(Model::open(folder.path()).err().unwrap().cause.contains("folder"));
    // It is sparse, and takes no room.
    std::fs::File::create(&path).unwrap().set_len(17 << 30).unwrap();
    assert!(Model::open(&path).err().unwrap().cause.contains("limit of 16 GiB"));
}

#[test]
fn an_archive_that_is_cut_short_opens_as_far_as_it_goes() {
    let padded = with(WALL, &(100..3000).map(|id| format!("#{id}=IFCDIRECTION(({id}.,1.));\n")).collect::<String>());
    for method in [zip::CompressionMethod::Deflated, zip::CompressionMethod::Stored] {
        // A writer that cannot seek gives each entry's size only after its data.
        let mut zip = zip::ZipWriter::new_stream(Vec::new());
        for (name, content) in [("notes.txt", "hello"), ("folder/a.ifc", &padded)] {
            zip.start_file(name, zip::write::SimpleFileOptions::default().compression_method(method)).unwrap();
            zip.write_all(content.as_bytes()).unwrap();
        }
        let whole = zip.finish().unwrap().into_inner();
        let [half, all] = [whole.len() / 2, whole.len() - 30].map(|end| open(&whole[..end]));
        for model in [&half, &all] {
            assert_eq!(wall_of(model), THE_WALL);
            assert!(model.diagnostics()[0].is_about_end && messages(model).contains("the zip archive is cut short"));
        }
        assert!((500..2500).contains(&half.record_count()), "{}", half.record_count());
        assert_eq!(all.record_count(), open(padded.clone()).record_count());
    }
}

#[test]
fn a_cancelled_open_gives_no_model_and_no_error() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("wall.ifc");
    let (running, cancelled) = (Progress::default(), Progress::default());
    cancelled.cancel();
    for bytes in [WALL.into(), WALL_XML[0].into(), zipped(&[("a.ifc", WALL.as_bytes())])] {
        std::fs::write(&path, bytes).unwrap();
        assert_eq!(wall_of(&Model::open_cancellable(&path, None, &running).unwrap().unwrap()), THE_WALL);
        assert!(Model::open_cancellable(&path, None, &cancelled).unwrap().is_none());
    }
}
