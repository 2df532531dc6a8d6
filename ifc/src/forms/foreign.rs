//! Files that people try to open and that are not IFC.

const EXPORT: &str = "Export it as IFC from the program that made it";
const UNPACK: &str = "Unpack it, then open the IFC file inside";
const ASK: &str = "Ask its author for the IFC model";

/// How a file starts, what it is, and what to do.
const SIGNATURES: &[(&[u8], &str, &str)] = &[
    (b"\xD0\xCF\x11\xE0", "a Revit model or an older Office document", "In Revit, use File > Export > IFC"),
    (b"AC10", "a DWG drawing", EXPORT),
    (b"AutoCAD Binary DXF", "a DXF drawing", EXPORT),
    (b"0\nSECTION", "a DXF drawing", EXPORT),
    (b"0\r\nSECTION", "a DXF drawing", EXPORT),
    (b"ROF FDB", "an Archicad project", "In Archicad, use File > Save as > IFC"),
    (b"\xFF\xFE\xFF\x0ES\0k\0e\0t\0", "a SketchUp model", EXPORT),
    (b"3D Geometry File Format", "a Rhino model", EXPORT),
    (b"BLENDER", "a Blender scene", EXPORT),
    (b"glTF", "a glTF scene, which has shapes but no building data", ASK),
    (b"%PDF", "a PDF document", ASK),
    (b"\x89PNG", "a picture", ASK),
    (b"\xFF\xD8\xFF", "a picture", ASK),
    (b"\x1F\x8B", "a gzip archive", UNPACK),
    (b"7z\xBC\xAF", "a 7-Zip archive", UNPACK),
    (b"Rar!", "a RAR archive", UNPACK),
    (b"PK\x03\x04", "a zip archive within a zip archive", UNPACK),
    (b"{\\rtf", "a rich text document", "Save it as plain text"),
    (b"{", "JSON, perhaps IFC5 or ifcJSON, which Wythe does not read", "Export it as IFC4 or IFC4X3"),
    (b"version https://git-lfs", "a Git LFS pointer", "Fetch the model with `git lfs pull`"),
];

pub(super) fn identify(bytes: &[u8]) -> Option<String> {
    let (_, what, advice) = SIGNATURES.iter().find(|known| bytes.trim_ascii_start().starts_with(known.0))?;
    Some(refusal(what, advice))
}

/// For XML whose root is not ifcXML's.
pub(super) fn identify_xml(root: &str) -> String {
    match root.to_ascii_lowercase().as_str() {
        "html" => refusal("a web page", "The download may have failed; fetch the file again"),
        "ids" => refusal("an IDS specification", "Open a model first, then check it against this file"),
        "gbxml" => refusal("a gbXML energy model", EXPORT),
        _ => refusal(&format!("an XML document of the kind <{root}>"), ASK),
    }
}

pub(super) fn refusal(what: &str, advice: &str) -> String {
    format!("this is not an IFC file but {what}. {advice}")
}
