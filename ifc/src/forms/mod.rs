//! The forms that an IFC file comes in, told apart by content and all brought to the STEP form.

mod archive;
mod charset;
mod foreign;
mod ifcxml;
mod origin;

use std::io::Read;
use std::path::{Path, PathBuf};

pub use charset::{Encoding, xml_text};
pub(crate) use origin::Origin;

use crate::diagnostic::Diagnostic;

/// The usual endings of the files that can be opened, in lower case.
pub const EXTENSIONS: [&str; 3] = ["ifc", "ifczip", "ifcxml"];
/// The largest model, as a file or once unzipped.
const MOST_BYTES: u64 = 16 << 30;

/// Why a file gave no model at all.
#[derive(Debug, thiserror::Error)]
#[error("{}: {cause}", path.display())]
pub struct OpenError {
    pub path: PathBuf,
    pub cause: String,
}

pub(crate) fn read(path: &Path) -> Result<Vec<u8>, String> {
    let describe = |error: std::io::Error| match error.kind() {
        std::io::ErrorKind::NotFound => "there is no such file".to_owned(),
        _ => format!("the file cannot be read: {error}"),
    };
    let too_large = || format!("the file is larger than the limit of {} GiB", MOST_BYTES >> 30);
    let metadata = path.metadata().map_err(describe)?;
    if metadata.is_dir() {
        return Err("this is a folder; choose a file in it".into());
    }
    if metadata.len() > MOST_BYTES {
        return Err(too_large());
    }
    if metadata.is_file() {
        return wythe_step::read_in_parallel(path).map_err(describe);
    }
    // A pipe does not say how long it is.
    let mut bytes = Vec::new();
    std::fs::File::open(path).and_then(|pipe| pipe.take(MOST_BYTES + 1).read_to_end(&mut bytes)).map_err(describe)?;
    if bytes.len() as u64 > MOST_BYTES { Err(too_large()) } else { Ok(bytes) }
}

/// `encoding` is the user's choice. It is taken if it is applied here, and left for the strings if not.
pub(crate) fn to_step(
    path: &Path,
    mut bytes: Vec<u8>,
    encoding: &mut Option<Encoding>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<(Vec<u8>, Origin), String> {
    let mut origin = Origin { path: path.to_owned(), archive: None };
    if bytes.starts_with(b"PK") {
        (bytes, origin.archive) = archive::unzip_model(bytes, diagnostics)?;
    }
    if let Some(cause) = foreign::identify(&bytes) {
        return Err(cause);
    }
    let widened = charset::from_wide(&bytes);
    let text = widened.as_ref().map_or(&bytes[..], |text| text.as_bytes());
    let step = match text.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(text).trim_ascii_start().first() {
        None => return Err("the file is empty".into()),
        Some(b'<') => {
            let (text, guess) = match encoding.take().filter(|_| widened.is_none()) {
                Some(chosen) => (chosen.0.decode(&bytes).0, None),
                None => xml_text(&bytes),
            };
            diagnostics.extend(guess.map(Encoding::as_guess));
            ifcxml::to_step(&text, diagnostics)?
        }
        Some(_) => widened.map_or(bytes, String::into_bytes),
    };
    Ok((step, origin))
}
