//! Finds what is under a pixel, by drawing only the few pixels around it.

use glam::{DMat4, DVec2, DVec3};

use crate::cull::Culler;
use crate::frame::FrameConstants;
use crate::painter::{begin_pass, clear};
use crate::pipelines::{DEPTH_FORMAT, Phase, SURFACE_FORMAT};
use crate::{Quality, Renderer, View};

/// A near miss still hits a thin line within this many pixels.
const REACH: u32 = 3;
const SIDE: u32 = 2 * REACH + 1;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pick {
    pub element: u32,
    /// Where it shows, its element's offset included.
    pub point: DVec3,
    /// The face's normal, on the side that is seen.
    pub normal: DVec3,
    /// The face is the fill of a section.
    pub on_cap: bool,
}

impl Renderer {
    /// The nearest surface at `pixel` that is neither ghosted nor cut away. Blocks until the GPU answers.
    pub fn pick(&mut self, view: &View, pixel: DVec2) -> Option<Pick> {
        let view = &View { quality: Quality::FULL, ..view.clone() };
        let extent = view.extent();
        let centre = (pixel / extent * 2.0 - 1.0) * DVec2::new(1.0, -1.0);
        let clip_from_view = DMat4::from_scale((extent / f64::from(SIDE)).extend(1.0))
            * DMat4::from_translation(-centre.extend(0.0))
            * view.clip_from_view(self.bounds);
        let draws = Culler::new(view, clip_from_view).draws(self.layers.values(), Phase::Picked);
        if draws.is_empty() {
            return None;
        }
        self.painter.set_constants(&FrameConstants::new(view, clip_from_view, 0, DVec2::ZERO));
        let [surfaces, depth] = [SURFACE_FORMAT, DEPTH_FORMAT].map(|format| self.gpu.target([SIDE; 2], format));
        let mut encoder = self.gpu.device.create_command_encoder(&Default::default());
        let mut pass =
            begin_pass(&mut encoder, [SIDE; 2], &[(&surfaces, clear(0.0))], Some((&depth, wgpu::LoadOp::Clear(0.0))));
        self.painter.meshes(&mut pass, Phase::Picked, !view.planes.is_empty(), &draws);
        drop(pass);
        self.gpu.queue.submit([encoder.finish()]);

        let samples: Vec<[u32; 4]> =
            self.gpu.read(&surfaces).ok()?.chunks(16).map(bytemuck::pod_read_unaligned).collect();
        let (offset, [element, normal, depth, color]) = (0..)
            .map(|index: u32| DVec2::new((index % SIDE).into(), (index / SIDE).into()) - f64::from(REACH))
            .zip(samples)
            .filter(|(_, sample)| sample[0] != 0)
            .min_by(|a, b| a.0.length_squared().total_cmp(&b.0.length_squared()))?;
        Some(Pick {
            element: element - 1,
            point: view.camera.unproject(pixel + offset, extent, f32::from_bits(depth).into()),
            normal: view.camera.view_from_world().transpose() * unfold_normal(normal),
            on_cap: color >> 31 == 1,
        })
    }
}

fn unfold_normal(packed: u32) -> DVec3 {
    let folded = DVec2::new((packed as i16).into(), ((packed >> 16) as i16).into()) / f64::from(i16::MAX);
    let z = 1.0 - folded.abs().element_sum();
    (folded - folded.signum() * (-z).max(0.0)).extend(z).normalize()
}
