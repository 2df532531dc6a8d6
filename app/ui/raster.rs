//! Paints what egui has laid out onto a picture in memory, with no GPU.
//!
//! egui smooths its edges with thin see-through triangles, so one sample at each pixel's centre is enough. A pixel
//! belongs to one triangle only, by the rule that an edge is owned by the side to its left or above it.

use eframe::egui::epaint::{ClippedPrimitive, Primitive, Vertex};
use eframe::egui::{Color32, ColorImage, Context, Pos2, RawInput, Rect, Ui, Vec2, ViewportId, pos2};
use image::RgbaImage;

use super::theme;

/// Shapes and text, ready to be painted on any thread.
pub struct Overlay {
    primitives: Vec<ClippedPrimitive>,
    atlas: ColorImage,
    pixels_per_point: f32,
}

impl Overlay {
    /// Lays out `contents` on a screen of this size in points, in the fonts and the theme of `like`.
    pub fn of(like: &Context, size: Vec2, pixels_per_point: f32, mut contents: impl FnMut(&mut Ui)) -> Self {
        let context = Context::default();
        theme::install(&context);
        context.set_theme(like.theme());
        for font in like.fonts(|fonts| fonts.discovered_fonts().to_vec()) {
            context.add_font(font);
        }
        let mut input = RawInput { screen_rect: Some(Rect::from_min_size(Pos2::ZERO, size)), ..Default::default() };
        input.viewports.entry(ViewportId::ROOT).or_default().native_pixels_per_point = Some(pixels_per_point);
        // A card learns its size in one pass, and shows in the next.
        let mut shapes = Vec::new();
        for _ in 0..3 {
            let mut output = context.run_ui(input.clone(), &mut contents);
            output.textures_delta.clear();
            shapes = output.shapes;
        }
        let primitives = context.tessellate(shapes, pixels_per_point);
        Self { primitives, atlas: context.fonts(|fonts| fonts.image()), pixels_per_point }
    }

    pub fn paint_on(&self, picture: &mut RgbaImage) {
        let whole = Rect::from_min_max(Pos2::ZERO, pos2(picture.width() as f32, picture.height() as f32));
        for ClippedPrimitive { clip_rect, primitive } in &self.primitives {
            let Primitive::Mesh(mesh) = primitive else { continue };
            let clip = (*clip_rect * self.pixels_per_point).intersect(whole);
            for &corners in mesh.indices.as_chunks::<3>().0 {
                self.paint_triangle(picture, clip, corners.map(|index| mesh.vertices[index as usize]));
            }
        }
    }

    fn paint_triangle(&self, picture: &mut RgbaImage, clip: Rect, mut corners: [Vertex; 3]) {
        let side = |from: Pos2, to: Pos2, at: Pos2| (to - from).x * (at - from).y - (to - from).y * (at - from).x;
        if side(corners[0].pos, corners[1].pos, corners[2].pos) < 0.0 {
            corners.swap(1, 2);
        }
        let [a, b, c] = corners.map(|corner| corner.pos * self.pixels_per_point);
        let (area, covered) = (side(a, b, c), Rect::from_points(&[a, b, c]).intersect(clip));
        if area <= 0.0 || !covered.is_positive() {
            return;
        }
        let edges = [(b, c), (c, a), (a, b)];
        let owns = edges.map(|(from, to)| to.y < from.y || (to.y == from.y && to.x > from.x));
        for y in covered.top() as u32..covered.bottom().ceil() as u32 {
            for x in covered.left() as u32..covered.right().ceil() as u32 {
                let weights = edges.map(|(from, to)| side(from, to, pos2(x as f32 + 0.5, y as f32 + 0.5)) / area);
                if (0..3).all(|edge| weights[edge] > 0.0 || (weights[edge] == 0.0 && owns[edge])) {
                    self.blend(&mut picture[(x, y)].0, &corners, weights);
                }
            }
        }
    }

    /// Colours have their alpha multiplied in.
    fn blend(&self, pixel: &mut [u8; 4], corners: &[Vertex; 3], weights: [f32; 3]) {
        let mix = |value: &dyn Fn(&Vertex) -> f32| {
            (0..3).map(|corner| value(&corners[corner]) * weights[corner]).sum::<f32>()
        };
        let [width, height] = self.atlas.size;
        let column = ((mix(&|it| it.uv.x) * width as f32) as usize).min(width - 1);
        let row = ((mix(&|it| it.uv.y) * height as f32) as usize).min(height - 1);
        let texel: Color32 = self.atlas[(column, row)];
        let channel = |index: usize| mix(&|it| f32::from(it.color[index])) * f32::from(texel[index]) / 255.0;
        let clear = 1.0 - channel(3) / 255.0;
        for (index, under) in pixel.iter_mut().enumerate().take(3) {
            *under = (channel(index) + f32::from(*under) * clear).round() as u8;
        }
    }
}
