//! The images that a picture is built up in.

use std::sync::OnceLock;

use wgpu::BindingResource::{Sampler, TextureView};

use crate::hiding::Hiding;
use crate::pipelines::{
    BYTE_FORMAT, DEPTH_FORMAT, FARTHEST_FORMAT, Layouts, OCCLUSION_FORMAT, SUM_FORMAT, SURFACE_FORMAT, WEIGHT_FORMAT,
};
use crate::{Gpu, View};

/// A picture in the making. Each sample is drawn a fraction of a pixel off and averaged in, so a still
/// view gains smooth edges without larger targets.
pub struct Canvas {
    pub(crate) size: [u32; 2],
    pub(crate) surfaces: wgpu::TextureView,
    pub(crate) depth: wgpu::TextureView,
    pub(crate) occlusion: wgpu::TextureView,
    pub(crate) blended_color: wgpu::TextureView,
    pub(crate) blended_weight: wgpu::TextureView,
    pub(crate) average: wgpu::TextureView,
    pub(crate) marks: wgpu::TextureView,
    pub(crate) picture: wgpu::TextureView,
    pub(crate) surfaces_group: wgpu::BindGroup,
    pub(crate) compose_group: wgpu::BindGroup,
    pub(crate) present_group: wgpu::BindGroup,
    /// Made when the first ghost is drawn.
    ghosts: OnceLock<(wgpu::TextureView, wgpu::BindGroup)>,
    farthest: OnceLock<wgpu::TextureView>,
    /// What the first sample has found to stand in front, if it looked.
    pub(crate) hiding: Option<Hiding>,
    /// The view and the revision of the scene that the samples are of.
    pub(crate) subject: Option<(View, u64)>,
    pub(crate) samples: u32,
    pub(crate) marks_revision: u64,
}

impl Canvas {
    pub(crate) fn new(gpu: &Gpu, layouts: &Layouts, size: [u32; 2]) -> Self {
        let [surfaces, depth, blended_color, blended_weight, average, marks, picture] =
            [SURFACE_FORMAT, DEPTH_FORMAT, SUM_FORMAT, WEIGHT_FORMAT, SUM_FORMAT, BYTE_FORMAT, BYTE_FORMAT]
                .map(|format| gpu.target(size, format));
        let occlusion = gpu.target(size.map(|side| side.div_ceil(2)), OCCLUSION_FORMAT);
        let bilinear = gpu.device.create_sampler(&wgpu::SamplerDescriptor {
            mag_filter: wgpu::FilterMode::Linear,
            min_filter: wgpu::FilterMode::Linear,
            ..Default::default()
        });
        Self {
            surfaces_group: gpu.bind(&layouts.table, &[TextureView(&surfaces)]),
            compose_group: gpu
                .bind(&layouts.compose, &[&surfaces, &occlusion, &blended_color, &blended_weight].map(TextureView)),
            present_group: gpu
                .bind(&layouts.present, &[TextureView(&average), TextureView(&marks), Sampler(&bilinear)]),
            size,
            surfaces,
            depth,
            occlusion,
            blended_color,
            blended_weight,
            average,
            marks,
            picture,
            ghosts: OnceLock::new(),
            farthest: OnceLock::new(),
            hiding: None,
            subject: None,
            samples: 0,
            marks_revision: 0,
        }
    }

    pub(crate) fn ghosts(&self, gpu: &Gpu, layouts: &Layouts) -> &(wgpu::TextureView, wgpu::BindGroup) {
        self.ghosts.get_or_init(|| {
            let target = gpu.target(self.size, SURFACE_FORMAT);
            (target.clone(), gpu.bind(&layouts.table, &[TextureView(&target)]))
        })
    }

    pub(crate) fn farthest(&self, gpu: &Gpu) -> &wgpu::TextureView {
        self.farthest.get_or_init(|| gpu.target(self.size.map(|side| side.div_ceil(2)), FARTHEST_FORMAT))
    }

    pub fn size(&self) -> [u32; 2] {
        self.size
    }

    /// The picture so far, as sRGB bytes.
    pub fn picture(&self) -> &wgpu::TextureView {
        &self.picture
    }

    pub fn samples(&self) -> u32 {
        self.samples
    }
}
