//! What a picture shows, and the constants that tell the shaders.

use bytemuck::{Pod, Zeroable};
use glam::{DMat4, DVec2, DVec3, DVec4, IVec3, Vec3};
use wythe_geometry::Bounds;

use crate::Camera;

pub const MAX_PLANES: usize = 6;

/// Everything but the scene that decides a picture.
#[derive(Clone, Debug, PartialEq)]
pub struct View {
    pub camera: Camera,
    pub size: [u32; 2],
    /// Pixels to a point; lines are about one point wide.
    pub scale_factor: f32,
    /// Points where `plane · (x, y, z, 1) > 0` are cut away. At most [`MAX_PLANES`] count.
    pub planes: Vec<DVec4>,
    pub backdrop: Backdrop,
    /// Without it the selection is only outlined, and keeps its colours.
    pub tints_selection: bool,
    pub quality: Quality,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Backdrop {
    Light,
    Dark,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Quality {
    /// The fraction of the view's width and height that is drawn, then stretched.
    pub resolution: f32,
    pub ambient_occlusion: bool,
    /// Beyond about this many triangles in view, surfaces get rougher, and then the smallest pieces are left out.
    pub triangle_budget: Option<u64>,
}

impl Quality {
    pub const FULL: Self = Self { resolution: 1.0, ambient_occlusion: true, triangle_budget: None };

    /// Ever cheaper pictures, for a camera that moves.
    pub const STEPS: [Self; 5] = [
        Self::FULL,
        Self { resolution: 1.0, ambient_occlusion: false, triangle_budget: Some(4_000_000) },
        Self { resolution: 0.75, ambient_occlusion: false, triangle_budget: Some(1_000_000) },
        Self { resolution: 0.6, ambient_occlusion: false, triangle_budget: Some(400_000) },
        Self { resolution: 0.5, ambient_occlusion: false, triangle_budget: Some(200_000) },
    ];
}

impl View {
    pub fn new(camera: Camera, size: [u32; 2]) -> Self {
        Self {
            camera,
            size,
            scale_factor: 1.0,
            planes: Vec::new(),
            backdrop: Backdrop::Light,
            tints_selection: true,
            quality: Quality::FULL,
        }
    }

    pub(crate) fn extent(&self) -> DVec2 {
        DVec2::from(self.size.map(f64::from))
    }

    pub(crate) fn drawn_size(&self) -> [u32; 2] {
        self.size.map(|side| ((side as f32 * self.quality.resolution) as u32).clamp(1, side.max(1)))
    }

    pub(crate) fn half_extent(&self) -> DVec2 {
        DVec2::new(self.extent().x / self.extent().y, 1.0) * self.camera.height_at(1.0) / 2.0
    }

    /// Reversed depth, fitted to `scene`: 1 is near and 0 is far.
    pub(crate) fn clip_from_view(&self, scene: Bounds) -> DMat4 {
        let depths = scene.corners().map(|corner| if scene.is_empty() { 1.0 } else { self.camera.depth_of(corner) });
        let nearest = depths.into_iter().fold(f64::INFINITY, f64::min);
        let farthest = depths.into_iter().fold(f64::NEG_INFINITY, f64::max);
        let scale = self.half_extent().recip();
        let (z, w) = if self.camera.orthographic {
            let margin = 1.0 + self.camera.distance * 0.01;
            let range = farthest - nearest + 2.0 * margin;
            (DVec4::Z / range, DVec4::new(0.0, 0.0, (farthest + margin) / range, 1.0))
        } else {
            let near = (nearest / 2.0).max((self.camera.distance * 0.005).clamp(1e-4, 0.1));
            (-DVec4::W, DVec4::Z * near)
        };
        DMat4::from_cols(DVec4::X * scale.x, DVec4::Y * scale.y, z, w)
    }
}

/// A position as whole cells plus a remainder. Cells subtract exactly, so nothing jitters far from the origin.
pub(crate) fn split_position(position: DVec3) -> (IVec3, Vec3) {
    const CELL: f64 = 64.0;
    let cell = (position / CELL).round();
    (cell.as_ivec3(), (position - cell * CELL).as_vec3())
}

/// `Frame` in `common.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(crate) struct FrameConstants {
    view_from_world: [f32; 16],
    clip_from_view: [f32; 16],
    eye_cell: [i32; 4],
    eye_rest: [f32; 4],
    planes: [[f32; 4]; MAX_PLANES],
    sky: [f32; 4],
    ground: [f32; 4],
    accent: [f32; 4],
    hover: [f32; 4],
    ghost: [f32; 4],
    key_light: [f32; 4],
    half_extent: [f32; 2],
    jitter: [f32; 2],
    drawn_size: [f32; 2],
    canvas_size: [f32; 2],
    orthographic: u32,
    plane_count: u32,
    sample: u32,
    occlusion: u32,
    focus_distance: f32,
    line_width: f32,
    pub has_marks: u32,
    pub has_blended: u32,
    pub has_ghosts: u32,
    padding: [u32; 3],
}

impl FrameConstants {
    /// `shift` moves the picture by that many pixels.
    pub fn new(view: &View, clip_from_view: DMat4, sample: u32, shift: DVec2) -> Self {
        let camera = &view.camera;
        let drawn_size = DVec2::from(view.drawn_size().map(f64::from));
        let jitter = shift * 2.0 / drawn_size;
        let (eye_cell, eye_rest) = split_position(camera.eye());
        let mut planes = [[0.0; 4]; MAX_PLANES];
        for (relative, plane) in planes.iter_mut().zip(&view.planes) {
            *relative = plane.with_w(plane.dot(camera.eye().extend(1.0))).as_vec4().to_array();
        }
        let toward_viewer = DVec3::Z.cross(-camera.right());
        let key_light = (toward_viewer * 0.5 - camera.right() * 0.45 + DVec3::Z * 0.74).normalize();
        let (sky, ground, ghost) = match view.backdrop {
            Backdrop::Light => ([0.80, 0.84, 0.89, 1.0], [0.94, 0.94, 0.93, 1.0], [0.92, 0.94, 0.97, 0.24]),
            Backdrop::Dark => ([0.042, 0.049, 0.063, 1.0], [0.018, 0.020, 0.024, 1.0], [0.50, 0.54, 0.61, 0.2]),
        };
        Self {
            view_from_world: DMat4::from_mat3(camera.view_from_world()).as_mat4().to_cols_array(),
            clip_from_view: (DMat4::from_translation(jitter.extend(0.0)) * clip_from_view).as_mat4().to_cols_array(),
            eye_cell: eye_cell.extend(0).to_array(),
            eye_rest: eye_rest.extend(0.0).to_array(),
            planes,
            sky,
            ground,
            accent: [0.13, 0.47, 0.98, if view.tints_selection { 0.92 } else { 0.0 }],
            hover: [1.0, 0.66, 0.14, 0.5],
            ghost,
            key_light: (camera.view_from_world() * key_light).as_vec3().extend(0.0).to_array(),
            half_extent: view.half_extent().as_vec2().to_array(),
            jitter: jitter.as_vec2().to_array(),
            drawn_size: drawn_size.as_vec2().to_array(),
            canvas_size: view.extent().as_vec2().to_array(),
            orthographic: camera.orthographic.into(),
            plane_count: view.planes.len().min(MAX_PLANES) as u32,
            sample,
            occlusion: view.quality.ambient_occlusion.into(),
            focus_distance: camera.distance as f32,
            line_width: (view.scale_factor * view.quality.resolution + 0.25).floor().max(1.0),
            has_marks: 0,
            has_blended: 0,
            has_ghosts: 0,
            padding: [0; 3],
        }
    }
}

/// Offsets within a pixel that cover it evenly however many are taken. The first is its centre.
pub(crate) fn sample_offset(sample: u32) -> DVec2 {
    const PLASTIC_STEP: DVec2 = DVec2::new(0.754_877_666, 0.569_840_291);
    (PLASTIC_STEP * f64::from(sample) + 0.5).fract() - 0.5
}
