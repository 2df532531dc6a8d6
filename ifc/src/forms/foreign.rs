//! Files that people try to open and that are not IFC.

const EXPORT: &str = "Export it as IFC from the program that made it";
const UNPACK: &str = "Unpack it, then open the IFC file inside";
const ASK: &str = "Ask its author for the IFC model";

struct Signature {
    start: &'static [u8],
    what: &'static str,
    advice: &'static str,
}

const fn known(start: &'static [u8], what: &'static str, advice: &'static str) -> Signature {
    Signature { start, what, advice }
}

const SIGNATURES: &[Signature] = &[
    known(b"\xD0\xCF\x11\xE0", "a Revit model or an older Office document", "In Revit, use File > Export > IFC"),
    known(b"AC10", "a DWG drawing", EXPORT),
    known(b"AutoCAD Binary DXF", "a DXF drawing", EXPORT),
    known(b"0\nSECTION", "a DXF drawing", EXPORT),
    known(b"0\r\nSECTION", "a DXF drawing", EXPORT),
    known(b"ROF FDB", "an Archicad project", "In Archicad, use File > Save as > IFC"),
    known(b"\xFF\xFE\xFF\x0ES\0k\0e\0t\0", "a SketchUp model", EXPORT),
    known(b"3D Geometry File Format", "a Rhino model", EXPORT),
    known(b"BLENDER", "a Blender scene", EXPORT),
    known(b"glTF", "a glTF scene, which has shapes but no building data", ASK),
    known(b"%PDF", "a PDF document", ASK),
    known(b"\x89PNG", "a picture", ASK),
    known(b"\xFF\xD8\xFF", "a picture", ASK),
    known(b"\x1F\x8B", "a gzip archive", UNPACK),
    known(b"7z\xBC\xAF", "a 7-Zip archive", UNPACK),
    known(b"Rar!", "a RAR archive", UNPACK),
    known(b"PK\x03\x04", "a zip archive within a zip archive", UNPACK),
    known(b"{\\rtf", "a rich text document", "Save it as plain text"),
    known(b"{", "JSON, perhaps IFC5 or ifcJSON, which Wythe does not read", "Export it as IFC4 or IFC4X3"),
    known(b"version https://git-lfs", "a Git LFS pointer", "Fetch the model with `git lfs pull`"),
];

pub(super) fn identify(bytes: &[u8]) -> Option<String> {
    let signature = SIGNATURES.iter().find(|signature| bytes.trim_ascii_start().starts_with(signature.start))?;
    Some(refusal(signature.what, signature.advice))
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
