//! Arrows, clouds, freehand lines and words on a picture. Places go from 0 to 1 along its width and its height.

use std::f32::consts::PI;

use eframe::egui::{Align2, Color32, Painter, Pos2, Rect, Shape, Stroke, Vec2, vec2};

use super::theme;

/// As shares of the picture's longer side.
const LINE: f32 = 0.004;
const ARROW_HEAD: f32 = 0.028;
const PUFF: f32 = 0.04;
const LETTERS: f32 = 0.028;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Pen {
    #[default]
    Arrow,
    Cloud,
    Freehand,
    Text,
}

#[derive(Clone)]
pub struct Mark {
    pub pen: Pen,
    pub color: Color32,
    /// There is at least one.
    pub points: Vec<Pos2>,
    pub text: String,
}

impl Mark {
    /// A click alone leaves no line, and no words.
    pub fn shows(&self) -> bool {
        if self.pen == Pen::Text { !self.text.is_empty() } else { self.points.len() > 1 }
    }

    /// With a white edge, so that it reads on any picture.
    pub fn paint(&self, painter: &Painter, picture: Rect) {
        let unit = picture.size().max_elem();
        let points: Vec<_> = self.points.iter().map(|at| picture.lerp_inside(at.to_vec2())).collect();
        let (from, to) = (points[0], points[points.len() - 1]);
        let lines = match self.pen {
            Pen::Text => return self.paint_text(painter, from, unit),
            Pen::Freehand => vec![points],
            Pen::Cloud => cloud(Rect::from_two_pos(from, to), unit * PUFF),
            Pen::Arrow => {
                let barb = |turn: f32| to + Vec2::angled((from - to).angle() + turn) * unit * ARROW_HEAD;
                vec![vec![from, to], vec![barb(0.45), to], vec![barb(-0.45), to]]
            }
        };
        for stroke in [Stroke::new(unit * LINE * 1.9, Color32::WHITE), Stroke::new(unit * LINE, self.color)] {
            for line in &lines {
                painter.add(Shape::line(line.clone(), stroke));
                for &end in line.first().into_iter().chain(line.last()) {
                    painter.circle_filled(end, stroke.width / 2.0, stroke.color);
                }
            }
        }
    }

    fn paint_text(&self, painter: &Painter, at: Pos2, unit: f32) {
        let galley = painter.layout_no_wrap(self.text.clone(), theme::strong_font(unit * LETTERS), self.color);
        let rect = Align2::LEFT_CENTER.anchor_size(at, galley.size());
        painter.rect_filled(rect.expand(unit * LINE * 1.5), unit * LINE, Color32::from_white_alpha(225));
        painter.galley(rect.min, galley, self.color);
    }
}

/// Arcs that bulge outward from a box, as a revision cloud's do.
fn cloud(rect: Rect, puff: f32) -> Vec<Vec<Pos2>> {
    const STEPS: usize = 10;
    let corners = [rect.left_top(), rect.right_top(), rect.right_bottom(), rect.left_bottom(), rect.left_top()];
    let mut arcs = Vec::new();
    for side in corners.windows(2) {
        let count = (side[0].distance(side[1]) / puff).round().max(1.0);
        let along = (side[1] - side[0]) / count;
        let outward = vec2(along.y, -along.x);
        for index in 0..count as usize {
            let middle = side[0] + along * (index as f32 + 0.5);
            let angles = (0..=STEPS).map(|step| PI * step as f32 / STEPS as f32);
            arcs.push(angles.map(|angle| middle - along * 0.5 * angle.cos() + outward * 0.4 * angle.sin()).collect());
        }
    }
    arcs
}
