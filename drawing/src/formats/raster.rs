//! A sheet as pixels, for a preview.

use glam::DVec2;
use skrifa::outline::OutlinePen;
use tiny_skia::{Color, FillRule, Paint, PathBuilder, Pixmap, Stroke, StrokeDash, Transform};

use crate::sheet::marks::{BLACK, Mark, Pen, Text, hatch_strokes};
use crate::{Rgb, Sheet, font};

#[derive(Clone)]
#[non_exhaustive]
pub struct Picture {
    pub size: [usize; 2],
    /// Opaque sRGB with alpha, top row first.
    pub pixels: Vec<u8>,
}

impl Sheet {
    /// As large as fits a width and a height in pixels. None if the drawing does not fit on the paper.
    pub fn picture(&self, room: [u16; 2]) -> Option<Picture> {
        if self.misfit.is_some() {
            return None;
        }
        let zoom = (DVec2::from(room.map(f64::from)) / self.size).min_element();
        let size = (self.size * zoom).round().as_uvec2();
        let pixels_from_paper = Transform::from_row(zoom as f32, 0.0, 0.0, -zoom as f32, 0.0, size.y as f32);
        let mut canvas = Canvas { pixmap: Pixmap::new(size.x, size.y)?, pixels_from_paper };
        canvas.pixmap.fill(Color::WHITE);
        for (_, mark) in &self.marks {
            match mark {
                Mark::Line(points, pen) => canvas.stroke(traced([&points[..]]), *pen),
                Mark::Hatch(rings, rulings) => {
                    canvas.stroke(traced(hatch_strokes(rings, rulings).iter().map(|ends| &ends[..])), Pen::HATCH)
                }
                Mark::Fill(rings, color) => {
                    let outline = traced(rings.iter().map(Vec::as_slice));
                    canvas.fill(outline, *color, FillRule::EvenOdd, Transform::identity())
                }
                Mark::Text(text) => canvas.write(text),
            }
        }
        Some(Picture { size: [size.x as usize, size.y as usize], pixels: canvas.pixmap.take() })
    }
}

struct Canvas {
    pixmap: Pixmap,
    pixels_from_paper: Transform,
}

impl Canvas {
    fn stroke(&mut self, path: PathBuilder, pen: Pen) {
        let Some(path) = path.finish() else { return };
        let dash = StrokeDash::new(Pen::CHAIN.map(|length| length as f32).into(), 0.0).filter(|_| pen.is_chain);
        let stroke = Stroke { width: pen.width as f32, dash, ..Stroke::default() };
        self.pixmap.stroke_path(&path, &paint(pen.color), &stroke, self.pixels_from_paper, None);
    }

    fn fill(&mut self, path: PathBuilder, color: Rgb, rule: FillRule, paper_from_path: Transform) {
        let Some(path) = path.finish() else { return };
        self.pixmap.fill_path(&path, &paint(color), rule, self.pixels_from_paper.pre_concat(paper_from_path), None);
    }

    fn write(&mut self, text: &Text) {
        let (mut at, unit) = (text.start(), (text.along * text.size() / font::units()).as_vec2());
        for letter in text.words.chars() {
            let mut glyph = Glyph(PathBuilder::new());
            if font::trace(letter, &mut glyph).is_some() {
                let paper_from_glyph = Transform::from_row(unit.x, unit.y, -unit.y, unit.x, at.x as f32, at.y as f32);
                self.fill(glyph.0, BLACK, FillRule::Winding, paper_from_glyph);
            }
            at += text.along * font::advance(letter) * text.size();
        }
    }
}

fn paint([r, g, b]: Rgb) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(r, g, b, u8::MAX);
    paint
}

fn traced<'a>(lines: impl IntoIterator<Item = &'a [DVec2]>) -> PathBuilder {
    let mut path = PathBuilder::new();
    for line in lines {
        for (index, point) in line.iter().map(|point| point.as_vec2()).enumerate() {
            if index == 0 { path.move_to(point.x, point.y) } else { path.line_to(point.x, point.y) }
        }
    }
    path
}

struct Glyph(PathBuilder);

impl OutlinePen for Glyph {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.move_to(x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0.line_to(x, y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.0.quad_to(x1, y1, x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.0.cubic_to(x1, y1, x2, y2, x, y);
    }

    fn close(&mut self) {
        self.0.close();
    }
}
