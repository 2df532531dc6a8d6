//! Line breaks that fall within a token.
//!
//! The standard has a reader ignore line breaks wherever they are. Few files put one in a number or a name, so the
//! decoders do not look for any. When the scan meets one, each such break is moved on to just after the next
//! punctuation mark, and the file is scanned again. The file keeps its length and each record its line. In a string a
//! break means nothing wherever it stands, so strings need no care.

pub(crate) fn is_break(byte: u8) -> bool {
    matches!(byte, b'\r' | b'\n')
}

/// No token goes on across one of these.
fn is_separator(byte: u8) -> bool {
    matches!(byte, b',' | b'(' | b')' | b';' | b'=' | b' ' | b'\t')
}

/// The length of the run of line breaks that starts at an offset.
pub(crate) fn run_of_breaks(bytes: &[u8], start: usize) -> usize {
    bytes[start..].iter().take_while(|&&byte| is_break(byte)).count()
}

/// Whether the run of breaks in `start..end` may have the two halves of a token on its sides.
#[inline]
pub(crate) fn splits_token(bytes: &[u8], start: usize, end: usize) -> bool {
    let (Some(&before), Some(&after)) = (bytes[..start].last(), bytes.get(end)) else { return false };
    let ends_token = is_separator(before) || is_break(before) || bytes[..start].ends_with(b"*/");
    // In a banner of stars, a line that starts with `/*` does not end the comment.
    let starts_token = is_separator(after) || after == b'#' || bytes[end..].starts_with(b"/*");
    !ends_token && !starts_token
}

/// Joins every token that is split, and says whether there was one.
pub(crate) fn join_tokens(bytes: &mut [u8]) -> bool {
    let (mut at, mut has_joined) = (0, false);
    while let Some(found) = memchr::memchr2(b'\r', b'\n', &bytes[at..]) {
        let start = at + found;
        at = start + run_of_breaks(bytes, start);
        if !splits_token(bytes, start, at) {
            continue;
        }
        let separator = bytes[at..].iter().position(|&byte| is_separator(byte));
        at = separator.map_or(bytes.len(), |length| at + length + 1);
        // The sort is stable, so the text closes up and the breaks gather behind it.
        bytes[start..at].sort_by_key(|&byte| is_break(byte));
        has_joined = true;
    }
    has_joined
}

/// A string's bytes without its line breaks, one of which may lie within a character.
pub(crate) fn without_breaks(raw: &[u8]) -> Vec<u8> {
    raw.iter().copied().filter(|&byte| !is_break(byte)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn breaks_move_out_of_tokens_and_no_others_move() {
        let mut bytes = b"#1=A\r\nB\r\nC(1.\n5,\n2)\n;/* c */\nD;#2\n3".to_vec();
        assert!(join_tokens(&mut bytes));
        assert_eq!(bytes, b"#1=ABC(\r\n\r\n1.5,\n\n2)\n;/* c */\nD;#23\n");
        assert!(!join_tokens(&mut bytes));
    }
}
