//! What is left of a zip archive that has lost its end.
//!
//! An archive's directory comes last, so one that is cut short has none. But each entry also has a header of its own
//! before its data, and deflated data can be unpacked as far as it goes.

use std::io::Read;

use flate2::bufread::DeflateDecoder;

use super::archive::{is_litter, names_model, plain_name, starts_like_ifc};
use super::{Cancelled, read_until_cancelled};
use crate::shapes::Progress;

const SIGNATURE: &[u8] = b"PK\x03\x04";
const HEADER_LENGTH: usize = 30;
const STORED: usize = 0;
const DEFLATED: usize = 8;
const IS_ENCRYPTED: usize = 1;

struct Header<'z> {
    name: String,
    method: usize,
    is_encrypted: bool,
    /// Zero where the writer did not know it yet.
    packed_size: usize,
    /// All that follows the header.
    data: &'z [u8],
}

impl<'z> Header<'z> {
    fn read(bytes: &'z [u8]) -> Option<Self> {
        let fixed = bytes.first_chunk::<HEADER_LENGTH>()?;
        let number = |at: usize| usize::from(u16::from_le_bytes([fixed[at], fixed[at + 1]]));
        let name_end = HEADER_LENGTH + number(26);
        Some(Self {
            name: plain_name(bytes.get(HEADER_LENGTH..name_end)?),
            method: number(8),
            is_encrypted: number(6) & IS_ENCRYPTED != 0,
            packed_size: number(18) | number(20) << 16,
            data: bytes.get(name_end + number(28)..)?,
        })
    }
}

/// As much as there is of the largest model. No more than `limit` bytes are unpacked in all.
pub(super) fn largest_model(mut rest: &[u8], mut limit: u64, progress: &Progress) -> Result<Vec<u8>, Cancelled> {
    let mut largest = Vec::new();
    while let Some(header) = memchr::memmem::find(rest, SIGNATURE).and_then(|start| Header::read(&rest[start..])) {
        let mut content = Vec::new();
        let packed_size = match header.method {
            _ if header.is_encrypted => header.packed_size,
            DEFLATED => {
                let mut decoder = DeflateDecoder::new(header.data);
                // It is expected to break off, and the caller says so.
                _ = read_until_cancelled(decoder.by_ref().take(limit), &mut content, progress)?;
                decoder.total_in() as usize
            }
            STORED => {
                let to_next = || memchr::memmem::find(header.data, SIGNATURE).unwrap_or(header.data.len());
                let size = if header.packed_size > 0 { header.packed_size } else { to_next() };
                content.extend(header.data.iter().take(size));
                size
            }
            _ => header.packed_size,
        };
        rest = header.data.get(packed_size..).unwrap_or_default();
        limit = limit.saturating_sub(content.len() as u64);
        let is_model = !is_litter(&header.name) && (names_model(&header.name) || starts_like_ifc(&content));
        if is_model && content.len() > largest.len() {
            largest = content;
        }
    }
    Ok(largest)
}
