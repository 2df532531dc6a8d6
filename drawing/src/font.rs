//! The one font of every sheet, and how wide a text is in it.

use std::sync::LazyLock;

use skrifa::instance::{LocationRef, Size};
use skrifa::outline::OutlinePen;
use skrifa::{FontRef, GlyphId, MetadataProvider};

pub static FILE: &[u8] = include_bytes!("../../assets/fonts/InterVariable.ttf");
/// The height of a capital, as a share of the font's size.
pub const CAPITAL: f64 = 0.727;

static FONT: LazyLock<FontRef> = LazyLock::new(|| FontRef::new(FILE).expect("the built-in font is valid"));

pub fn glyph(letter: char) -> Option<GlyphId> {
    FONT.charmap().map(letter)
}

/// As a share of the font's size. A letter that the font lacks is taken to be square, as those of Chinese are.
pub fn advance(letter: char) -> f64 {
    let metrics = FONT.glyph_metrics(Size::unscaled(), LocationRef::default());
    glyph(letter).and_then(|glyph| metrics.advance_width(glyph)).map_or(1.0, |it| f64::from(it) / units())
}

/// `height` is that of a capital.
pub fn width(text: &str, height: f64) -> f64 {
    text.chars().map(advance).sum::<f64>() * height / CAPITAL
}

/// How many of its own units the font's size is.
pub fn units() -> f64 {
    FONT.metrics(Size::unscaled(), LocationRef::default()).units_per_em.into()
}

/// In the font's own units.
pub fn trace(letter: char, pen: &mut impl OutlinePen) -> Option<()> {
    let outline = FONT.outline_glyphs().get(glyph(letter).unwrap_or_default())?;
    outline.draw((Size::unscaled(), LocationRef::default()), pen).ok().map(drop)
}

/// The text on one line, cut short with an ellipsis if it is wider than `room`.
pub fn fitted(text: &str, height: f64, room: f64) -> String {
    let is_blank = |letter: char| letter.is_control() || matches!(letter, '\u{FFFE}' | '\u{FFFF}');
    let plain = text.replace(is_blank, " ").trim().to_owned();
    if width(&plain, height) <= room {
        return plain;
    }
    let (mut kept, mut left) = (String::new(), room - width("…", height));
    for letter in plain.chars() {
        left -= advance(letter) * height / CAPITAL;
        if left < 0.0 {
            break;
        }
        kept.push(letter);
    }
    kept + "…"
}
