//! ifcZIP. Entries are read into memory and never written out, so their names cannot reach the file system.

use std::io::{Cursor, Read};

use zip::ZipArchive;
use zip::result::ZipError;

use super::{MOST_BYTES, Stop, foreign, read_until_cancelled, salvage};
use crate::Diagnostic;
use crate::shapes::Progress;

/// IFC packs about ten to one, and ifcXML about forty.
const MOST_EXPANSION: u64 = 300;
const ALWAYS_ALLOWED: u64 = 64 << 20;
/// Where no entry is named as a model: how many are looked into, and how far.
const MOST_SNIFFED: usize = 64;
const SNIFFED_BYTES: usize = 2048;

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
    progress: &Progress,
) -> Result<(Vec<u8>, Option<Vec<u8>>), Stop> {
    let limit = (bytes.len() as u64).saturating_mul(MOST_EXPANSION).clamp(ALWAYS_ALLOWED, MOST_BYTES);
    let (mut zip, entries) = match open(&bytes) {
        Ok(opened) => opened,
        Err(cause) => {
            let model = salvage::largest_model(&bytes, limit, progress)?;
            if model.is_empty() {
                return Err(cause.into());
            }
            let message = "the zip archive is cut short or damaged, so the model may be incomplete";
            diagnostics.push(Diagnostic::warning(None, message).about_end());
            return Ok((model, None));
        }
    };
    let mut models: Vec<_> = entries.iter().filter(|entry| names_model(&entry.name)).collect();
    if models.is_empty() {
        for entry in entries.iter().take(MOST_SNIFFED) {
            if starts_like_ifc(&start_of(&mut zip, entry)) {
                models.push(entry);
            }
        }
    }
    let Some(&largest) = models.iter().max_by_key(|entry| entry.size) else {
        if entries.iter().any(|entry| entry.name.ends_with("markup.bcf") || entry.name == "bcf.version") {
            let advice = "Open a model first, then open this file as its topics";
            return Err(foreign::refusal("a set of BCF topics", advice).into());
        }
        return Err("this zip archive holds no IFC model".into());
    };
    if models.len() > 1 {
        let message =
            format!("the archive holds {} models; only the largest, {}, is opened", models.len(), largest.name);
        diagnostics.push(Diagnostic::error(None, message));
    }
    if largest.size > limit {
        return Err(format!(
            "it unzips to {} bytes, past the limit of {} GiB or {MOST_EXPANSION} times the archive's size",
            largest.size,
            MOST_BYTES >> 30
        )
        .into());
    }
    let (model, damage) = read(&mut zip, largest, progress)?;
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
    match read(&mut zip, entry, &Progress::default()) {
        Ok((content, None)) => Some(Ok(content)),
        Ok((_, Some(cause))) | Err(Stop::Refused(cause)) => Some(Err(cause)),
        Err(Stop::Cancelled) => None,
    }
}

fn open(bytes: &[u8]) -> Result<(Zip<'_>, Vec<Entry>), String> {
    let zip = ZipArchive::new(Cursor::new(bytes)).map_err(describe)?;
    let entries = (0..zip.len()).filter_map(|index| {
        let entry = zip.by_index_data(index).ok()?;
        let name = plain_name(entry.name_raw());
        (!is_litter(&name)).then(|| Entry { index, name, size: entry.size() })
    });
    let entries = entries.collect();
    Ok((zip, entries))
}

/// In lower case, with forward slashes.
pub(super) fn plain_name(raw: &[u8]) -> String {
    String::from_utf8_lossy(raw).to_lowercase().replace('\\', "/")
}

/// Folders, and what macOS adds to an archive.
pub(super) fn is_litter(name: &str) -> bool {
    name.ends_with('/') || name.split('/').any(|part| part == "__macosx" || part.starts_with("._"))
}

pub(super) fn names_model(name: &str) -> bool {
    name.ends_with(".ifc") || name.ends_with(".ifcxml")
}

/// No more than the entry's stated size is read. What came before any damage is kept.
fn read(zip: &mut Zip, entry: &Entry, progress: &Progress) -> Result<(Vec<u8>, Option<String>), Stop> {
    let mut content = Vec::new();
    content.try_reserve_exact(entry.size as usize + 1).map_err(|_| "there is too little memory to unzip it")?;
    let unzipped = zip.by_index(entry.index).map_err(describe)?.take(entry.size + 1);
    let outcome = read_until_cancelled(unzipped, &mut content, progress)?;
    let overlong = (content.len() as u64 > entry.size).then(|| "it is longer than the archive says".into());
    match outcome {
        Err(error) if content.is_empty() => Err(describe(error.into()).into()),
        outcome => Ok((content, outcome.err().map(|error| error.to_string()).or(overlong))),
    }
}

/// Empty if it cannot be read.
fn start_of(zip: &mut Zip, entry: &Entry) -> Vec<u8> {
    let mut start = Vec::new();
    let Ok(file) = zip.by_index(entry.index) else { return start };
    if file.take(SNIFFED_BYTES as u64).read_to_end(&mut start).is_ok() { start } else { Vec::new() }
}

pub(super) fn starts_like_ifc(content: &[u8]) -> bool {
    let start = String::from_utf8_lossy(&content[..content.len().min(SNIFFED_BYTES)]).replace('\0', "").to_lowercase();
    ["iso-10303-21", "iso_10303_28", "ifcxml"].iter().any(|mark| start.contains(mark))
}

fn describe(error: ZipError) -> String {
    match error {
        ZipError::UnsupportedArchive(_) | ZipError::CompressionMethodNotSupported(_) => {
            format!("the zip archive cannot be read ({error}). Unpack it, then open the IFC file inside")
        }
        _ => format!("the zip archive is damaged or incomplete ({error}). Fetch it again"),
    }
}
