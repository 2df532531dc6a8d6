//! The forms that an IFC file comes in, told apart by content and all brought to the STEP form.

mod archive;
mod charset;
mod foreign;
mod ifcxml;
mod origin;
mod salvage;

use std::io::{self, Read};
use std::path::{Path, PathBuf};

pub use charset::{Encoding, xml_text};
pub(crate) use origin::Origin;

use crate::diagnostic::Diagnostic;
use crate::shapes::Progress;

/// The usual endings of the files that can be opened, in lower case.
pub const EXTENSIONS: [&str; 3] = ["ifc", "ifczip", "ifcxml"];
/// The largest model, as a file or once unzipped.
const MOST_BYTES: u64 = 16 << 30;
/// How much is read or unzipped between two looks at whether to go on: a few milliseconds' worth.
const BYTES_AT_A_TIME: u64 = 1 << 20;

/// How a model was written, once it is out of any archive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    Step,
    /// STEP in an encoding of more than one byte to a letter, such as UTF-16.
    WideStep,
    Xml,
}

/// Why a file gave no model at all.
#[derive(Debug, thiserror::Error)]
#[error("{}: {cause}", path.display())]
pub struct OpenError {
    pub path: PathBuf,
    pub cause: String,
}

/// Why opening stopped.
pub(crate) enum Stop {
    Cancelled,
    Refused(String),
}

pub(crate) struct Cancelled;

impl From<Cancelled> for Stop {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}

impl From<String> for Stop {
    fn from(cause: String) -> Self {
        Self::Refused(cause)
    }
}

impl From<&str> for Stop {
    fn from(cause: &str) -> Self {
        Self::Refused(cause.into())
    }
}

pub(crate) fn go_on(progress: &Progress) -> Result<(), Cancelled> {
    if progress.is_cancelled() { Err(Cancelled) } else { Ok(()) }
}

pub(crate) fn read(path: &Path, progress: &Progress) -> Result<Vec<u8>, Stop> {
    let describe = |error: io::Error| match error.kind() {
        io::ErrorKind::NotFound => "there is no such file".to_owned(),
        _ => format!("the file cannot be read: {error}"),
    };
    let too_large = || format!("the file is larger than the limit of {} GiB", MOST_BYTES >> 30).into();
    let metadata = path.metadata().map_err(describe)?;
    if metadata.is_dir() {
        return Err("this is a folder; choose a file in it".into());
    }
    if metadata.len() > MOST_BYTES {
        return Err(too_large());
    }
    if metadata.is_file() {
        let outcome = wythe_step::read_unless(path, || progress.is_cancelled());
        go_on(progress)?;
        return Ok(outcome.map_err(describe)?);
    }
    // A pipe does not say how long it is.
    let mut bytes = Vec::new();
    let pipe = std::fs::File::open(path).map_err(describe)?;
    read_until_cancelled(pipe.take(MOST_BYTES + 1), &mut bytes, progress)?.map_err(describe)?;
    if bytes.len() as u64 > MOST_BYTES { Err(too_large()) } else { Ok(bytes) }
}

/// What comes before an error is kept.
fn read_until_cancelled(
    mut reader: impl Read,
    content: &mut Vec<u8>,
    progress: &Progress,
) -> Result<io::Result<()>, Cancelled> {
    loop {
        go_on(progress)?;
        match reader.by_ref().take(BYTES_AT_A_TIME).read_to_end(content) {
            Ok(0) => return Ok(Ok(())),
            Ok(_) => {}
            Err(error) => return Ok(Err(error)),
        }
    }
}

/// `encoding` is the user's choice. It is taken if it is applied here, and left for the strings if not.
pub(crate) fn to_step(
    path: &Path,
    mut bytes: Vec<u8>,
    encoding: &mut Option<Encoding>,
    diagnostics: &mut Vec<Diagnostic>,
    progress: &Progress,
) -> Result<(Vec<u8>, Origin), Stop> {
    let mut origin = Origin { path: path.to_owned(), form: Form::Step, archive: None };
    if bytes.starts_with(b"PK") {
        let _span = tracing::debug_span!("unzip", bytes = bytes.len()).entered();
        (bytes, origin.archive) = archive::unzip_model(bytes, diagnostics, progress)?;
    }
    if let Some(cause) = foreign::identify(&bytes) {
        return Err(cause.into());
    }
    let widened = charset::from_wide(&bytes);
    let text = widened.as_ref().map_or(&bytes[..], |text| text.as_bytes());
    if widened.is_some() {
        origin.form = Form::WideStep;
    }
    let step = match text.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(text).trim_ascii_start().first() {
        None => return Err("the file is empty".into()),
        Some(b'<') => {
            origin.form = Form::Xml;
            let _span = tracing::debug_span!("xml", bytes = bytes.len()).entered();
            let (text, guess) = match encoding.take().filter(|_| widened.is_none()) {
                Some(chosen) => (chosen.0.decode(&bytes).0, None),
                None => xml_text(&bytes),
            };
            diagnostics.extend(guess.map(Encoding::as_guess));
            ifcxml::to_step(&text, diagnostics, progress)?
        }
        Some(_) => widened.map_or(bytes, String::into_bytes),
    };
    Ok((step, origin))
}
