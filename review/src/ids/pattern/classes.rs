//! The sets of characters that XML Schema has names for.

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};

/// XML's `NameStartChar`.
const NAME_START: &str = r":A-Z_a-z\xC0-\xD6\xD8-\xF6\xF8-\x{2FF}\x{370}-\x{37D}\x{37F}-\x{1FFF}\x{200C}\x{200D}\x{2070}-\x{218F}\x{2C00}-\x{2FEF}\x{3001}-\x{D7FF}\x{F900}-\x{FDCF}\x{FDF0}-\x{FFFD}\x{10000}-\x{EFFFF}";
/// What `NameChar` adds to it.
const NAME_REST: &str = r"\-.0-9\xB7\x{300}-\x{36F}\x{203F}\x{2040}";
/// Blocks that Unicode has renamed since XML Schema 1.0.
const OLD_BLOCKS: [(&str, &str); 5] = [
    ("greek", "greekandcoptic"),
    ("combiningmarksforsymbols", "combiningdiacriticalmarksforsymbols"),
    ("privateuse", "privateusearea"),
    ("privateuse", "supplementaryprivateuseareaa"),
    ("privateuse", "supplementaryprivateuseareab"),
];
/// Every block starts at a multiple of this.
const BLOCK_STEP: usize = 16;

pub(super) fn range(first: char, last: char) -> ClassUnicode {
    ClassUnicode::new([ClassUnicodeRange::new(first, last)])
}

/// What `.` matches.
pub(super) fn any() -> ClassUnicode {
    let mut class = range('\n', '\n');
    class.union(&range('\r', '\r'));
    class.negate();
    class
}

/// For `\s`, `\d`, `\w`, `\i` or `\c`. Unlike Perl's, this `\w` has symbols and no underscore.
pub(super) fn shorthand(letter: char) -> Option<ClassUnicode> {
    match letter {
        's' => written(r"[ \t\n\r]"),
        'd' => written(r"\p{Nd}"),
        'w' => written(r"[^\p{P}\p{Z}\p{C}]"),
        'i' => written(&format!("[{NAME_START}]")),
        'c' => written(&format!("[{NAME_START}{NAME_REST}]")),
        _ => None,
    }
}

/// For `\p{name}`: a block after `Is`, else a category or a script.
pub(super) fn property(name: &str) -> Option<ClassUnicode> {
    if !name.chars().all(|c| c.is_ascii_alphanumeric() || c == '-' || c == '_') {
        return None;
    }
    let bare = name.strip_prefix("Is");
    bare.and_then(block).or_else(|| written(&format!(r"\p{{{}}}", bare.unwrap_or(name))))
}

fn block(name: &str) -> Option<ClassUnicode> {
    let plain = |name: &str| name.replace([' ', '-', '_'], "").to_lowercase();
    let wanted = plain(name);
    let mut ranges = Vec::new();
    for start in (0..=u32::from(char::MAX)).step_by(BLOCK_STEP).filter_map(char::from_u32) {
        let Some(block) = unicode_blocks::find_unicode_block(start).filter(|it| it.start() == start.into()) else {
            continue;
        };
        let own = plain(block.name());
        if own == wanted || OLD_BLOCKS.contains(&(&wanted, &own)) {
            ranges.push(ClassUnicodeRange::new(start, char::from_u32(block.end())?));
        }
    }
    (!ranges.is_empty()).then(|| ClassUnicode::new(ranges))
}

/// From the `regex` crate's syntax, which has Unicode's tables.
fn written(syntax: &str) -> Option<ClassUnicode> {
    match regex_syntax::parse(syntax).ok()?.into_kind() {
        HirKind::Class(Class::Unicode(class)) => Some(class),
        // A category of one character.
        HirKind::Literal(literal) => str::from_utf8(&literal.0).ok()?.chars().next().map(|only| range(only, only)),
        _ => None,
    }
}
