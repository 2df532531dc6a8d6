//! Wythe's own files are JSON objects that start with the name of their format and its version.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

pub(super) trait Stored: Serialize + DeserializeOwned {
    const FORMAT: &str;
    const VERSION: u32;
}

#[derive(Serialize, Deserialize)]
struct Labelled<T> {
    format: String,
    version: u32,
    #[serde(flatten)]
    content: T,
}

pub(super) fn read<T: Stored>(path: &Path) -> Result<T> {
    let bytes = std::fs::read(path)?;
    let label: Labelled<serde_json::Value> =
        serde_json::from_slice(&bytes).with_context(|| format!("it is no {} file", T::FORMAT))?;
    ensure!(label.format == T::FORMAT, "it is no {} file", T::FORMAT);
    ensure!(
        label.version <= T::VERSION,
        "it is version {}, from a newer Wythe; this one reads up to {}",
        label.version,
        T::VERSION
    );
    serde_json::from_value(label.content).context("it is damaged")
}

pub(super) fn encode<T: Stored>(content: &T) -> Result<Vec<u8>> {
    let text = serde_json::to_string_pretty(&Labelled { format: T::FORMAT.into(), version: T::VERSION, content })?;
    Ok((text + "\n").into_bytes())
}
