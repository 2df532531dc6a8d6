use encoding_rs::{BIG5, EUC_KR, GBK, SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};
use proptest::prelude::*;
use wythe_ifc::Model;
use wythe_ifc::query::Query;

use crate::support::*;

fn file_named(raw: &[u8]) -> Vec<u8> {
    let (before, after) = WALL.split_once("Außenwand & Süd''s").unwrap();
    [before.as_bytes(), raw, after.as_bytes()].concat()
}

fn name(model: &Model) -> String {
    let wall = model.entity(10).unwrap();
    assert_eq!(wall.predefined_type().unwrap(), "SOLIDWALL", "the rest of the record is still read");
    wall.name().unwrap().into()
}

#[test]
fn escapes_and_punctuation() {
    for (written, meant) in [
        (r"\X2\00e4\X0\", "ä"),
        (r"\X2\D83DDE00\X0\", "😀"),
        (r"\X2\D83D\X0\\X2\DE00\X0\", "😀"),
        (r"\X4\0001F600\X0\", "😀"),
        (r"\X\E4AB", "äAB"),
        (r"\S\'1", "§1"),
        (r"\S\d\PE\\S\d", "äф"),
        (r"a \X\96 b", "a – b"),
        (r"C:\Models\a.ifc", r"C:\Models\a.ifc"),
        (r"C:\\Models\\", r"C:\Models\"),
        (r"maps\\X2\00E4\X0\", r"maps\ä"),
        ("a;#12=B(/*", "a;#12=B(/*"),
        ("bro\r\nken", "broken"),
        ("it''s", "it's"),
        ("Стена", "Стена"),
    ] {
        let model = open(file_named(written.as_bytes()));
        assert_eq!((name(&model).as_str(), messages(&model).as_str()), (meant, ""), "{written}");
    }
}

#[test]
fn a_legacy_encoding_is_guessed_and_said_to_be() {
    for (encoding, text) in [
        (WINDOWS_1252, "Außenwand für Küche"),
        (WINDOWS_1252, "Ø20"),
        (WINDOWS_1251, "Наружная стена первого этажа"),
        (SHIFT_JIS, "コンクリートの外壁の表面"),
        (GBK, "钢筋混凝土外墙的结构"),
        (BIG5, "鋼筋混凝土外牆的結構"),
        (EUC_KR, "철근 콘크리트 외벽"),
    ] {
        let model = open(file_named(&encoding.encode(text).0));
        assert_eq!(name(&model), text);
        assert!(messages(&model).contains(&format!("read as {}", encoding.name())), "{text}");
        let start: String = text.to_uppercase().chars().take(2).collect();
        assert_eq!(Query::parse(&start).unwrap().find(&model).len(), 1, "{start}");
    }
}

#[test]
fn bytes_of_another_encoding_written_as_escapes() {
    for (text, bytes) in
        [("プロジェクトの表", SHIFT_JIS.encode("プロジェクトの表").0), ("Straße", "Straße".as_bytes().into())]
    {
        let escaped: String = bytes.iter().map(|byte| format!("\\X\\{byte:02X}")).collect();
        let model = open(file_named(escaped.as_bytes()));
        assert_eq!(name(&model), text);
        assert!(messages(&model).contains("choose another encoding"));
    }
}

#[test]
fn the_user_overrules_a_guess() {
    let file = tempfile::NamedTempFile::new().unwrap();
    for raw in [br"\S\d\S\n\S\l".as_slice(), b"\xE4\xEE\xEC"] {
        std::fs::write(&file, file_named(raw)).unwrap();
        let model = Model::open_as(&file, Some("windows-1251".parse().unwrap())).unwrap();
        assert_eq!((name(&model).as_str(), messages(&model).as_str()), ("дом", ""));
    }
    assert!("utf-16".parse::<wythe_ifc::Encoding>().is_err());
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn any_text_survives_the_standard_escapes(text in "[ -~äö漢😀'\\\\]{0,24}") {
        let escape = |c: char| match c {
            '\'' | '\\' => format!("{c}{c}"),
            ' '..='~' => c.into(),
            _ => format!("\\X2\\{}\\X0\\", c.encode_utf16(&mut [0; 2]).iter().map(|unit| format!("{unit:04X}")).collect::<String>()),
        };
        prop_assert_eq!(name(&open(file_named(text.chars().map(escape).collect::<String>().as_bytes()))), text);
    }
}
