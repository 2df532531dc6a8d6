//! Encodes the passes of a picture, in their fixed order.

use crate::Texture;
use wgpu::LoadOp;

use crate::cull::Draw;
use crate::frame::FrameConstants;
use crate::layer::bind_image;
use crate::pack::Kind;
use crate::pipelines::{Phase, Pipelines};
use crate::{Canvas, Gpu, View};

pub(crate) struct Painter {
    pub pipelines: Pipelines,
    queue: wgpu::Queue,
    constants: wgpu::Buffer,
    frame_group: wgpu::BindGroup,
    no_image: wgpu::BindGroup,
}

impl Painter {
    pub fn new(gpu: &Gpu, elements: &wgpu::TextureView) -> Self {
        let pipelines = Pipelines::new(gpu);
        let constants = gpu.buffer(wgpu::BufferUsages::UNIFORM, &[0; size_of::<FrameConstants>()]);
        let white = Texture { width: 1, height: 1, pixels: [[u8::MAX; 4]].into(), repeat: [true; 2] };
        Self {
            frame_group: frame_group(gpu, &pipelines, &constants, elements),
            no_image: bind_image(gpu, &pipelines.layouts, &white),
            queue: gpu.queue.clone(),
            pipelines,
            constants,
        }
    }

    pub fn bind_elements(&mut self, gpu: &Gpu, elements: &wgpu::TextureView) {
        self.frame_group = frame_group(gpu, &self.pipelines, &self.constants, elements);
    }

    pub fn set_constants(&self, constants: &FrameConstants) {
        self.queue.write_buffer(&self.constants, 0, bytemuck::bytes_of(constants));
    }

    /// Starts a sample with the pieces that hide others, and notes how far they are.
    pub fn occluders(&mut self, gpu: &Gpu, canvas: &Canvas, view: &View, draws: &[Draw]) -> wgpu::CommandBuffer {
        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        self.surfaces(&mut encoder, canvas, view, draws, false);
        {
            let (size, pipeline) = (view.size.map(|side| side.div_ceil(2)), self.pipelines.farthest().clone());
            let mut pass = begin_pass(&mut encoder, size, &[(canvas.farthest(gpu), clear(0.0))], None);
            self.cover(&mut pass, &pipeline, &canvas.surfaces_group);
        }
        encoder.finish()
    }

    fn surfaces(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        canvas: &Canvas,
        view: &View,
        draws: &[Draw],
        goes_on: bool,
    ) {
        let (color, depth) = if goes_on { (LoadOp::Load, LoadOp::Load) } else { (clear(0.0), LoadOp::Clear(0.0)) };
        let mut pass =
            begin_pass(encoder, view.drawn_size(), &[(&canvas.surfaces, color)], Some((&canvas.depth, depth)));
        self.meshes(&mut pass, Phase::Opaque, !view.planes.is_empty(), draws);
    }

    /// `has_occluders` says that [`Self::occluders`] has started it.
    pub fn sample(
        &mut self,
        gpu: &Gpu,
        canvas: &Canvas,
        view: &View,
        [opaque, blended, ghosts]: &[Vec<Draw>; 3],
        has_occluders: bool,
    ) -> wgpu::CommandBuffer {
        let (size, clipped) = (view.drawn_size(), !view.planes.is_empty());
        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        self.surfaces(&mut encoder, canvas, view, opaque, has_occluders);
        if !blended.is_empty() {
            let targets = [(&canvas.blended_color, clear(1.0)), (&canvas.blended_weight, clear(0.0))];
            let mut pass = begin_pass(&mut encoder, size, &targets, Some((&canvas.depth, LoadOp::Load)));
            pass.set_bind_group(3, &canvas.surfaces_group, &[]);
            self.meshes(&mut pass, Phase::Blended, clipped, blended);
        }
        let ghost_target = (!ghosts.is_empty()).then(|| canvas.ghosts(gpu, &self.pipelines.layouts));
        if let Some((target, _)) = ghost_target {
            let mut pass = begin_pass(&mut encoder, size, &[(target, clear(0.0))], Some((&canvas.depth, LoadOp::Load)));
            self.meshes(&mut pass, Phase::Ghosts, clipped, ghosts);
        }
        if view.quality.ambient_occlusion {
            let mut pass =
                begin_pass(&mut encoder, size.map(|side| side.div_ceil(2)), &[(&canvas.occlusion, clear(0.0))], None);
            self.cover(&mut pass, &self.pipelines.occlusion, &canvas.surfaces_group);
        }
        {
            let load = if canvas.samples == 0 { clear(0.0) } else { LoadOp::Load };
            let mut pass = begin_pass(&mut encoder, size, &[(&canvas.average, load)], None);
            pass.set_bind_group(2, ghost_target.map_or(&canvas.surfaces_group, |(_, group)| group), &[]);
            let share = 1.0 / f64::from(canvas.samples + 1);
            pass.set_blend_constant(wgpu::Color { r: share, g: share, b: share, a: share });
            self.cover(&mut pass, &self.pipelines.compose, &canvas.compose_group);
        }
        encoder.finish()
    }

    pub fn present(&mut self, gpu: &Gpu, canvas: &Canvas, view: &View, marked: &[Draw]) -> wgpu::CommandBuffer {
        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        if !marked.is_empty() {
            let mut pass = begin_pass(&mut encoder, view.drawn_size(), &[(&canvas.marks, clear(0.0))], None);
            pass.set_bind_group(3, &canvas.surfaces_group, &[]);
            self.meshes(&mut pass, Phase::Marked, !view.planes.is_empty(), marked);
        }
        {
            let mut pass = begin_pass(&mut encoder, canvas.size, &[(&canvas.picture, clear(1.0))], None);
            self.cover(&mut pass, &self.pipelines.present, &canvas.present_group);
        }
        encoder.finish()
    }

    fn cover(&self, pass: &mut wgpu::RenderPass, pipeline: &wgpu::RenderPipeline, inputs: &wgpu::BindGroup) {
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, &self.frame_group, &[]);
        pass.set_bind_group(1, inputs, &[]);
        pass.draw(0..3, 0..1);
    }

    pub fn meshes(&mut self, pass: &mut wgpu::RenderPass, phase: Phase, clipped: bool, draws: &[Draw]) {
        pass.set_bind_group(0, &self.frame_group, &[]);
        pass.set_bind_group(2, &self.no_image, &[]);
        let (mut kind, mut batch, mut level) = (None::<Kind>, std::ptr::null(), std::ptr::null());
        for draw in draws {
            if kind.replace(draw.geometry.kind) != Some(draw.geometry.kind) {
                pass.set_pipeline(self.pipelines.mesh(phase, draw.geometry.kind, clipped));
            }
            if !std::ptr::eq(batch, draw.batch) {
                batch = draw.batch;
                pass.set_bind_group(1, &draw.batch.pieces, &[]);
                pass.set_vertex_buffer(1, draw.batch.instances.slice(..));
            }
            if let Some((uvs, image)) = &draw.geometry.texturing {
                pass.set_vertex_buffer(2, uvs.slice(..));
                pass.set_bind_group(2, image, &[]);
            }
            if !std::ptr::eq(level, draw.level) {
                level = draw.level;
                pass.set_vertex_buffer(0, draw.level.vertices.slice(..));
                pass.set_index_buffer(draw.level.indices.slice(..), wgpu::IndexFormat::Uint16);
            }
            pass.draw_indexed(draw.indices.clone(), 0, draw.instances.clone());
        }
    }
}

fn frame_group(
    gpu: &Gpu,
    pipelines: &Pipelines,
    constants: &wgpu::Buffer,
    elements: &wgpu::TextureView,
) -> wgpu::BindGroup {
    gpu.bind(&pipelines.layouts.frame, &[constants.as_entire_binding(), wgpu::BindingResource::TextureView(elements)])
}

pub(crate) fn clear(alpha: f64) -> LoadOp<wgpu::Color> {
    LoadOp::Clear(wgpu::Color { a: alpha, ..wgpu::Color::BLACK })
}

/// A pass over the top left `size` pixels of its targets.
pub(crate) fn begin_pass<'e>(
    encoder: &'e mut wgpu::CommandEncoder,
    size: [u32; 2],
    colors: &[(&wgpu::TextureView, LoadOp<wgpu::Color>)],
    depth: Option<(&wgpu::TextureView, LoadOp<f32>)>,
) -> wgpu::RenderPass<'e> {
    let store = wgpu::StoreOp::Store;
    let attachment = |&(view, load)| {
        Some(wgpu::RenderPassColorAttachment {
            view,
            depth_slice: None,
            resolve_target: None,
            ops: wgpu::Operations { load, store },
        })
    };
    let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        color_attachments: &colors.iter().map(attachment).collect::<Vec<_>>(),
        depth_stencil_attachment: depth.map(|(view, load)| wgpu::RenderPassDepthStencilAttachment {
            view,
            depth_ops: Some(wgpu::Operations { load, store }),
            stencil_ops: None,
        }),
        ..Default::default()
    });
    pass.set_viewport(0.0, 0.0, size[0] as f32, size[1] as f32, 0.0, 1.0);
    pass
}
