//! The rules that every IFC model should keep.

/// Whether the text is 128 bits in IFC's base 64.
pub(crate) fn is_global_id(text: &str) -> bool {
    text.len() == 22
        && text.starts_with(['0', '1', '2', '3'])
        && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'$')
}
