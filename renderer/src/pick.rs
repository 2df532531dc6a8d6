//! Finds what is under a pixel, by drawing only the few pixels around it.

use glam::{DMat4, DVec2, DVec3};

use crate::cull::{Culler, Pieces};
use crate::frame::FrameConstants;
use crate::painter::{begin_pass, clear};
use crate::pipelines::{DEPTH_FORMAT, Phase, SURFACE_FORMAT};
use crate::{Quality, Renderer, View};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pick {
    pub element: u32,
    /// Where it shows, its element's offset included.
    pub point: DVec3,
    /// The face's normal, on the side that is seen.
    pub normal: DVec3,
}

impl Renderer {
    /// Each element that shows within `reach` pixels of `pixel`, the closest to it first. What is ghosted or cut
    /// away does not count. Blocks until the GPU answers.
    pub fn pick(&mut self, view: &View, pixel: DVec2, reach: u32) -> Vec<Pick> {
        let side = 2 * reach + 1;
        let view = &View { quality: Quality::FULL, ..view.clone() };
        let extent = view.extent();
        let centre = (pixel / extent * 2.0 - 1.0) * DVec2::new(1.0, -1.0);
        let clip_from_view = DMat4::from_scale((extent / f64::from(side)).extend(1.0))
            * DMat4::from_translation(-centre.extend(0.0))
            * view.clip_from_view(self.bounds);
        let draws = Culler::exact(view, clip_from_view, &self.layers).draws(Phase::Picked, Pieces::All, None);
        if draws.is_empty() {
            return Vec::new();
        }
        self.painter.set_constants(&FrameConstants::new(view, clip_from_view, 0, DVec2::ZERO));
        let [surfaces, depth] = [SURFACE_FORMAT, DEPTH_FORMAT].map(|format| self.gpu.target([side; 2], format));
        let mut encoder = self.gpu.device.create_command_encoder(&Default::default());
        let mut pass =
            begin_pass(&mut encoder, [side; 2], &[(&surfaces, clear(0.0))], Some((&depth, wgpu::LoadOp::Clear(0.0))));
        self.painter.meshes(&mut pass, Phase::Picked, !view.planes.is_empty(), &draws);
        drop(pass);
        self.gpu.queue.submit([encoder.finish()]);

        let bytes = self.gpu.read(&surfaces).unwrap_or_default();
        let offsets =
            (0..).map(|index: u32| DVec2::new((index % side).into(), (index / side).into()) - f64::from(reach));
        let samples = bytes.chunks(16).map(bytemuck::pod_read_unaligned::<[u32; 4]>);
        let mut hits: Vec<_> = offsets.zip(samples).filter(|(_, sample)| sample[0] != 0).collect();
        hits.sort_by(|a, b| a.0.length_squared().total_cmp(&b.0.length_squared()));
        let mut seen = rustc_hash::FxHashSet::default();
        hits.retain(|(_, sample)| seen.insert(sample[0]));
        let pick = |(offset, [element, normal, depth, _]): (DVec2, [u32; 4])| Pick {
            element: element - 1,
            point: view.camera.unproject(pixel + offset, extent, f32::from_bits(depth).into()),
            normal: view.camera.view_from_world().transpose() * unfold_normal(normal),
        };
        hits.into_iter().map(pick).collect()
    }
}

fn unfold_normal(packed: u32) -> DVec3 {
    let folded = DVec2::new((packed as i16).into(), ((packed >> 16) as i16).into()) / f64::from(i16::MAX);
    let z = 1.0 - folded.abs().element_sum();
    (folded - folded.signum() * (-z).max(0.0)).extend(z).normalize()
}
