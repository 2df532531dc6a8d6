//! PDF, a page for each sheet, with the letters that it uses embedded.
//!
//! Each letter has a code of its own, even if the font lacks it, so all text can be searched and copied.

use std::collections::BTreeSet;
use std::io::Write;

use flate2::Compression;
use flate2::write::ZlibEncoder;
use glam::DVec2;
use pdf_writer::types::{CidFontType, FontFlags, LineCapStyle, LineJoinStyle, SystemInfo, UnicodeCmap};
use pdf_writer::{Content, Filter, Finish, Name, Pdf, Rect, Ref, Str, TextStr};
use subsetter::GlyphRemapper;

use super::decimal;
use crate::sheet::marks::{BLACK, Mark, Pen, Text, hatch_strokes};
use crate::{Error, Rgb, Sheet, font};

const POINTS_PER_MILLIMETRE: f32 = 72.0 / 25.4;
const FONT: Name = Name(b"F");
/// Six capitals mark a font as a subset.
const FONT_NAME: Name = Name(b"WYTHEA+Inter");
const IDENTITY: SystemInfo = SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"Identity"), supplement: 0 };

pub fn write(sheets: &[Sheet]) -> Result<Vec<u8>, Error> {
    let used: BTreeSet<char> = sheets.iter().flat_map(Sheet::texts).flat_map(|text| text.words.chars()).collect();
    // A letter's code is its place here, counted from one.
    let letters: Vec<char> = used.into_iter().take(usize::from(u16::MAX) - 1).collect();
    let (mut pdf, mut next) = (Pdf::new(), Ref::new(1));
    let (catalog, tree, outline) = (next.bump(), next.bump(), next.bump());
    let font = embed_font(&mut pdf, &mut next, &letters)?;
    let pages: Vec<Ref> = sheets.iter().map(|_| next.bump()).collect();
    let bookmarks: Vec<Ref> = sheets.iter().map(|_| next.bump()).collect();

    for (index, sheet) in sheets.iter().enumerate() {
        let (contents, size) = (next.bump(), sheet.size.as_vec2() * POINTS_PER_MILLIMETRE);
        let mut page = pdf.page(pages[index]);
        page.parent(tree).media_box(Rect::new(0.0, 0.0, size.x, size.y)).contents(contents);
        page.resources().fonts().pair(FONT, font);
        page.finish();
        pdf.stream(contents, &deflated(&Painter::paint(sheet, &letters))).filter(Filter::FlateDecode);

        let mut bookmark = pdf.outline_item(bookmarks[index]);
        bookmark.title(TextStr(&sheet.title)).parent(outline);
        if index > 0 {
            bookmark.prev(bookmarks[index - 1]);
        }
        if let Some(&following) = bookmarks.get(index + 1) {
            bookmark.next(following);
        }
        bookmark.dest().page(pages[index]).fit();
    }
    if let (Some(&first), Some(&last)) = (bookmarks.first(), bookmarks.last()) {
        pdf.outline(outline).first(first).last(last).count(pages.len() as i32);
    }
    pdf.pages(tree).count(pages.len() as i32).kids(pages);
    // A print dialog that shrinks the page to fit would spoil the scale.
    pdf.catalog(catalog).pages(tree).outlines(outline).viewer_preferences().pair(Name(b"PrintScaling"), Name(b"None"));
    pdf.document_info(next.bump()).producer(TextStr("Wythe"));
    Ok(pdf.finish())
}

fn embed_font(pdf: &mut Pdf, next: &mut Ref, letters: &[char]) -> Result<Ref, Error> {
    let [whole, glyphs, descriptor, file, glyph_map, unicode_map] = [(); 6].map(|()| next.bump());
    let (mut subset, mut glyph_of_code) = (GlyphRemapper::new(), vec![0, 0]);
    let mut unicode = UnicodeCmap::<u16>::new(Name(b"Custom"), IDENTITY);
    for (&letter, code) in letters.iter().zip(1..) {
        let glyph = font::glyph(letter).map_or(0, |glyph| glyph.to_u32() as u16);
        glyph_of_code.extend(subset.remap(glyph).to_be_bytes());
        unicode.pair(code, letter);
    }
    pdf.type0_font(whole)
        .base_font(FONT_NAME)
        .encoding_predefined(Name(b"Identity-H"))
        .descendant_font(glyphs)
        .to_unicode(unicode_map);
    pdf.cid_font(glyphs)
        .subtype(CidFontType::Type2)
        .base_font(FONT_NAME)
        .system_info(IDENTITY)
        .font_descriptor(descriptor)
        .cid_to_gid_map_stream(glyph_map)
        .widths()
        .consecutive(1, letters.iter().map(|&letter| 1000.0 * font::advance(letter) as f32));
    // In thousandths of the font's size.
    pdf.font_descriptor(descriptor)
        .name(FONT_NAME)
        .flags(FontFlags::SYMBOLIC)
        .bbox(Rect::new(-750.0, -330.0, 2600.0, 1120.0))
        .italic_angle(0.0)
        .ascent(969.0)
        .descent(-241.0)
        .cap_height(1000.0 * font::CAPITAL as f32)
        .stem_v(90.0)
        .font_file2(file);
    let bytes = subsetter::subset(font::FILE, 0, &subset).map_err(|_| Error::Font)?;
    pdf.stream(file, &deflated(&bytes)).filter(Filter::FlateDecode).pair(Name(b"Length1"), bytes.len() as i32);
    pdf.stream(glyph_map, &glyph_of_code);
    pdf.cmap(unicode_map, &unicode.finish());
    Ok(whole)
}

fn deflated(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes).and_then(|()| encoder.finish()).expect("writing to memory does not fail")
}

struct Painter {
    content: Content,
    pen: Option<Pen>,
}

impl Painter {
    fn paint(sheet: &Sheet, letters: &[char]) -> Vec<u8> {
        let mut painter = Self { content: Content::new(), pen: None };
        painter.content.transform([POINTS_PER_MILLIMETRE, 0.0, 0.0, POINTS_PER_MILLIMETRE, 0.0, 0.0]);
        painter
            .content
            .set_line_cap(LineCapStyle::RoundCap)
            .set_line_join(LineJoinStyle::MiterJoin)
            .set_miter_limit(2.0);
        for (_, mark) in &sheet.marks {
            match mark {
                Mark::Line(points, pen) => painter.stroke(points, *pen),
                Mark::Hatch(rings, rulings) => {
                    for ends in hatch_strokes(rings, rulings) {
                        painter.stroke(&ends, Pen::HATCH);
                    }
                }
                Mark::Fill(rings, color) => {
                    painter.fill_with(*color);
                    for ring in rings {
                        painter.trace(ring);
                    }
                    painter.content.fill_even_odd();
                }
                Mark::Text(text) => painter.write(text, letters),
            }
        }
        painter.content.finish().into_vec()
    }

    fn trace(&mut self, points: &[DVec2]) {
        for (index, point) in points.iter().enumerate() {
            let [x, y] = point.to_array().map(|value| decimal(value, 3) as f32);
            match index {
                0 => self.content.move_to(x, y),
                _ if index + 1 == points.len() && *point == points[0] => self.content.close_path(),
                _ => self.content.line_to(x, y),
            };
        }
    }

    fn stroke(&mut self, points: &[DVec2], pen: Pen) {
        if self.pen.replace(pen) != Some(pen) {
            let ([r, g, b], dashes) = (shares(pen.color), if pen.is_chain { &Pen::CHAIN[..] } else { &[] });
            self.content.set_line_width(pen.width as f32).set_stroke_rgb(r, g, b);
            self.content.set_dash_pattern(dashes.iter().map(|&length| length as f32), 0.0);
        }
        self.trace(points);
        self.content.stroke();
    }

    fn fill_with(&mut self, color: Rgb) {
        let [r, g, b] = shares(color);
        self.content.set_fill_rgb(r, g, b);
    }

    fn write(&mut self, text: &Text, letters: &[char]) {
        let code = |letter: char| letters.binary_search(&letter).map_or(0, |index| index as u16 + 1);
        let codes: Vec<u8> = text.words.chars().flat_map(|letter| code(letter).to_be_bytes()).collect();
        let (along, start) = (text.along.as_vec2(), text.start().as_vec2());
        self.fill_with(BLACK);
        self.content.begin_text().set_font(FONT, text.size() as f32);
        self.content.set_text_matrix([along.x, along.y, -along.y, along.x, start.x, start.y]);
        self.content.show(Str(&codes)).end_text();
    }
}

fn shares(color: Rgb) -> [f32; 3] {
    color.map(|channel| f32::from(channel) / 255.0)
}
