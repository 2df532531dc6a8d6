//! ifcZIP. Entries are read into memory and never written out, so their names cannot reach the file system.

use std::io::{Cursor, Read};

use zip::ZipArchive;
use zip::result::ZipError;

use super::{MOST_BYTES, foreign};
use crate::Diagnostic;

/// IFC packs about ten to one, and ifcXML about forty.
const MOST_EXPANSION: u64 = 300;
const ALWAYS_ALLOWED: u64 = 64 << 20;
const MOST_SNIFFED: usize = 64;

type Zip<'a> = ZipArchive<Cursor<&'a [u8]>>;

struct Entry {
    index: usize,
    /// In lower case, with forward slashes.
    name: String,
    size: u64,
}

/// The model's bytes, and the archive again if it holds anything else.
pub(super) fn unzip_model(
    bytes: Vec<u8>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<(Vec<u8>, Option<Vec<u8>>), String> {
    let (mut zip, entries) = open(&bytes)?;
    let is_named = |entry: &&Entry| entry.name.ends_with(".ifc") || entry.name.ends_with(".ifcxml");
    let mut models: Vec<_> = entries.iter().filter(is_named).collect();
    if models.is_empty() {
        models.extend(entries.iter().take(MOST_SNIFFED).filter(|entry| looks_like_ifc(&mut zip, entry)));
    }
    let Some(&largest) = models.iter().max_by_key(|entry| entry.size) else {
        return Err(if entries.iter().any(|entry| entry.name.ends_with("markup.bcf") || entry.name == "bcf.version") {
            foreign::refusal("a set of BCF topics", "Open a model first, then open this file as its topics")
        } else {
            "this zip archive holds no IFC model".into()
        });
    };
    if models.len() > 1 {
        let message =
            format!("the archive holds {} models; only the largest, {}, is opened", models.len(), largest.name);
        diagnostics.push(Diagnostic::error(None, message));
    }
    let limit = (bytes.len() as u64).saturating_mul(MOST_EXPANSION).clamp(ALWAYS_ALLOWED, MOST_BYTES);
    if largest.size > limit {
        return Err(format!(
            "it unzips to {} bytes, past the limit of {} GiB or {MOST_EXPANSION} times the archive's size",
            largest.size,
            MOST_BYTES >> 30
        ));
    }
    let (model, damage) = read(&mut zip, largest)?;
    diagnostics.extend(damage.map(|cause| {
        Diagnostic::error(None, format!("the archive is damaged, so the model may be incomplete: {cause}")).about_end()
    }));
    let has_more = entries.len() > models.len();
    Ok((model, has_more.then_some(bytes)))
}

/// The entry whose path ends most like `path`.
pub(super) fn read_entry(bytes: &[u8], path: &str, limit: u64) -> Option<Result<Vec<u8>, String>> {
    let (mut zip, entries) = open(bytes).ok()?;
    let path = path.to_lowercase();
    let likeness = |entry: &Entry| entry.name.rsplit('/').zip(path.rsplit('/')).take_while(|(a, b)| a == b).count();
    let entry = entries.iter().filter(|entry| likeness(entry) > 0).max_by_key(|entry| likeness(entry))?;
    if entry.size > limit {
        return Some(Err(super::origin::too_large()));
    }
    Some(read(&mut zip, entry).and_then(|(content, damage)| damage.map_or(Ok(content), Err)))
}

fn open(bytes: &[u8]) -> Result<(Zip<'_>, Vec<Entry>), String> {
    let zip = ZipArchive::new(Cursor::new(bytes)).map_err(describe)?;
    let entries = (0..zip.len()).filter_map(|index| {
        let entry = zip.by_index_data(index).ok()?;
        let name = String::from_utf8_lossy(entry.name_raw()).to_lowercase().replace('\\', "/");
        let is_litter = name.split('/').any(|part| part == "__macosx" || part.starts_with("._"));
        (!is_litter && !name.ends_with('/')).then(|| Entry { index, name, size: entry.size() })
    });
    let entries = entries.collect();
    Ok((zip, entries))
}

/// No more than the entry's stated size is read. What came before any damage is kept.
fn read(zip: &mut Zip, entry: &Entry) -> Result<(Vec<u8>, Option<String>), String> {
    let mut content = Vec::new();
    content.try_reserve_exact(entry.size as usize + 1).map_err(|_| "there is too little memory to unzip it")?;
    let outcome = zip.by_index(entry.index).map_err(describe)?.take(entry.size + 1).read_to_end(&mut content);
    let overlong = (content.len() as u64 > entry.size).then(|| "it is longer than the archive says".into());
    match outcome {
        Err(error) if content.is_empty() => Err(describe(error.into())),
        outcome => Ok((content, outcome.err().map(|error| error.to_string()).or(overlong))),
    }
}

fn looks_like_ifc(zip: &mut Zip, entry: &Entry) -> bool {
    let mut start = Vec::new();
    let is_read = zip.by_index(entry.index).is_ok_and(|file| file.take(2048).read_to_end(&mut start).is_ok());
    let start = String::from_utf8_lossy(&start).replace('\0', "").to_lowercase();
    is_read && ["iso-10303-21", "iso_10303_28", "ifcxml"].iter().any(|mark| start.contains(mark))
}

fn describe(error: ZipError) -> String {
    match error {
        ZipError::UnsupportedArchive(_) | ZipError::CompressionMethodNotSupported(_) => {
            format!("the zip archive cannot be read ({error}). Unpack it, then open the IFC file inside")
        }
        _ => format!("the zip archive is damaged or incomplete ({error}). Fetch it again"),
    }
}
