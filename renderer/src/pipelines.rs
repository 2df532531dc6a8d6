//! Bind group layouts and render pipelines. Mesh pipelines are built when first drawn with.

use rustc_hash::FxHashMap;
use wgpu::{BlendComponent, BlendFactor, BlendOperation, BlendState, TextureFormat};

use crate::pack::{Instance, Kind, Vertex};
use crate::{Gpu, shaders};

pub(crate) const SURFACE_FORMAT: TextureFormat = TextureFormat::Rgba32Uint;
pub(crate) const DEPTH_FORMAT: TextureFormat = TextureFormat::Depth32Float;
pub(crate) const OCCLUSION_FORMAT: TextureFormat = TextureFormat::Rg16Float;
pub(crate) const FARTHEST_FORMAT: TextureFormat = TextureFormat::R32Uint;
pub(crate) const SUM_FORMAT: TextureFormat = TextureFormat::Rgba16Float;
pub(crate) const WEIGHT_FORMAT: TextureFormat = TextureFormat::R16Float;
pub(crate) const BYTE_FORMAT: TextureFormat = TextureFormat::Rgba8Unorm;

/// `PHASE` in `mesh.wgsl`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Phase {
    Opaque,
    Blended,
    Marked,
    Picked,
    Ghosts,
}

impl Phase {
    pub fn bit(self) -> u8 {
        1 << self as u8
    }
}

pub(crate) struct Layouts {
    pub frame: wgpu::BindGroupLayout,
    /// One integer texture: a table of pieces, or the surface samples.
    pub table: wgpu::BindGroupLayout,
    pub image: wgpu::BindGroupLayout,
    pub compose: wgpu::BindGroupLayout,
    pub present: wgpu::BindGroupLayout,
}

impl Layouts {
    fn new(device: &wgpu::Device) -> Self {
        let texture = |sample_type| wgpu::BindingType::Texture {
            sample_type,
            view_dimension: wgpu::TextureViewDimension::D2,
            multisampled: false,
        };
        let integers = texture(wgpu::TextureSampleType::Uint);
        let colors = texture(wgpu::TextureSampleType::Float { filterable: true });
        let sampler = wgpu::BindingType::Sampler(wgpu::SamplerBindingType::Filtering);
        let uniform = wgpu::BindingType::Buffer {
            ty: wgpu::BufferBindingType::Uniform,
            has_dynamic_offset: false,
            min_binding_size: None,
        };
        let layout = |types: &[wgpu::BindingType]| {
            let visibility = wgpu::ShaderStages::VERTEX_FRAGMENT;
            let entries: Vec<_> = (0..)
                .zip(types)
                .map(|(binding, &ty)| wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None })
                .collect();
            device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries: &entries })
        };
        Self {
            frame: layout(&[uniform, integers]),
            table: layout(&[integers]),
            image: layout(&[colors, sampler]),
            compose: layout(&[integers, colors, colors, colors]),
            present: layout(&[colors, colors, sampler]),
        }
    }
}

pub(crate) struct Pipelines {
    gpu: Gpu,
    pub layouts: Layouts,
    pub occlusion: wgpu::RenderPipeline,
    pub compose: wgpu::RenderPipeline,
    pub present: wgpu::RenderPipeline,
    farthest: Option<wgpu::RenderPipeline>,
    meshes: FxHashMap<(Phase, Kind, bool), wgpu::RenderPipeline>,
}

#[derive(Default)]
struct Recipe<'a> {
    source: &'a str,
    vertex_entry: &'a str,
    /// Whether the fragment stage works out its own depth, which is exact but costs the early depth test.
    writes_depth: bool,
    groups: &'a [&'a wgpu::BindGroupLayout],
    buffers: &'a [Option<wgpu::VertexBufferLayout<'a>>],
    constants: &'a [(&'a str, f64)],
    targets: &'a [TextureFormat],
    blend: Option<BlendState>,
    depth: Option<wgpu::DepthStencilState>,
    topology: wgpu::PrimitiveTopology,
}

impl Recipe<'_> {
    fn build(self, device: &wgpu::Device) -> wgpu::RenderPipeline {
        let source = wgpu::ShaderSource::Wgsl(self.source.into());
        let module = &device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source });
        let groups: Vec<_> = self.groups.iter().copied().map(Some).collect();
        let layout = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            bind_group_layouts: &groups,
            ..Default::default()
        });
        let target =
            |&format| Some(wgpu::ColorTargetState { format, blend: self.blend, write_mask: wgpu::ColorWrites::ALL });
        let targets: Vec<_> = self.targets.iter().map(target).collect();
        let options = || wgpu::PipelineCompilationOptions { constants: self.constants, ..Default::default() };
        device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: None,
            layout: Some(&layout),
            vertex: wgpu::VertexState {
                module,
                entry_point: Some(self.vertex_entry),
                compilation_options: options(),
                buffers: self.buffers,
            },
            fragment: Some(wgpu::FragmentState {
                module,
                entry_point: Some(if self.writes_depth { "fragment_with_depth" } else { "fragment" }),
                compilation_options: options(),
                targets: &targets,
            }),
            primitive: wgpu::PrimitiveState { topology: self.topology, ..Default::default() },
            depth_stencil: self.depth,
            multisample: Default::default(),
            multiview_mask: None,
            cache: None,
        })
    }
}

fn sum(src_factor: BlendFactor, dst_factor: BlendFactor) -> BlendComponent {
    BlendComponent { src_factor, dst_factor, operation: BlendOperation::Add }
}

impl Pipelines {
    pub fn new(gpu: &Gpu) -> Self {
        let device = &gpu.device;
        let layouts = Layouts::new(device);
        let screen = |source, inputs: &[&wgpu::BindGroupLayout], format, blend| {
            let groups = &[&[&layouts.frame], inputs].concat();
            Recipe { source, vertex_entry: "cover", groups, targets: &[format], blend, ..Default::default() }
                .build(device)
        };
        let average = sum(BlendFactor::Constant, BlendFactor::OneMinusConstant);
        Self {
            gpu: gpu.clone(),
            occlusion: screen(shaders::OCCLUSION, &[&layouts.table], OCCLUSION_FORMAT, None),
            compose: screen(
                shaders::COMPOSE,
                &[&layouts.compose, &layouts.table],
                SUM_FORMAT,
                Some(BlendState { color: average, alpha: average }),
            ),
            present: screen(shaders::PRESENT, &[&layouts.present], BYTE_FORMAT, None),
            farthest: None,
            meshes: FxHashMap::default(),
            layouts,
        }
    }

    pub fn farthest(&mut self) -> &wgpu::RenderPipeline {
        self.farthest.get_or_insert_with(|| {
            let (groups, targets) = (&[&self.layouts.frame, &self.layouts.table], &[FARTHEST_FORMAT]);
            Recipe { source: shaders::FARTHEST, vertex_entry: "cover", groups, targets, ..Default::default() }
                .build(&self.gpu.device)
        })
    }

    pub fn mesh(&mut self, phase: Phase, kind: Kind, clipped: bool) -> &wgpu::RenderPipeline {
        let key = (phase, kind, clipped);
        self.meshes.entry(key).or_insert_with(|| mesh_pipeline(&self.gpu, &self.layouts, phase, kind, clipped))
    }
}

fn mesh_pipeline(gpu: &Gpu, layouts: &Layouts, phase: Phase, kind: Kind, clipped: bool) -> wgpu::RenderPipeline {
    use wgpu::VertexStepMode as Step;
    let (textured, lines) = (kind == Kind::Textured, kind == Kind::Lines);
    let vertex = wgpu::vertex_attr_array![0 => Float32x3, 1 => Uint16x2];
    let instance = wgpu::vertex_attr_array![2 => Float32x4, 3 => Float32x4, 4 => Float32x4, 5 => Sint32x4];
    let uv = wgpu::vertex_attr_array![6 => Float32x2];
    let buffers = [
        (size_of::<Vertex>(), Step::Vertex, &vertex[..]),
        (size_of::<Instance>(), Step::Instance, &instance[..]),
        (size_of::<glam::Vec2>(), Step::Vertex, &uv[..]),
    ]
    .map(|(stride, step_mode, attributes)| {
        Some(wgpu::VertexBufferLayout { array_stride: stride as u64, step_mode, attributes })
    });
    let depth = |write, compare| wgpu::DepthStencilState {
        format: DEPTH_FORMAT,
        depth_write_enabled: Some(write),
        depth_compare: Some(compare),
        stencil: Default::default(),
        bias: Default::default(),
    };
    let groups = [&layouts.frame, &layouts.table, &layouts.image, &layouts.table];
    let shared = Recipe {
        vertex_entry: if textured { "textured" } else { "plain" },
        writes_depth: gpu.rounds_depth() && phase != Phase::Marked,
        groups: &groups,
        buffers: &buffers[..2 + usize::from(textured)],
        constants: &[
            ("PHASE", f64::from(phase as u8)),
            ("CLIPPED", clipped.into()),
            ("TEXTURED", textured.into()),
            ("LINES", lines.into()),
        ],
        topology: if lines { wgpu::PrimitiveTopology::LineList } else { wgpu::PrimitiveTopology::TriangleList },
        ..Default::default()
    };
    let nearer = wgpu::CompareFunction::Greater;
    let greatest = BlendComponent { operation: BlendOperation::Max, ..sum(BlendFactor::One, BlendFactor::One) };
    match phase {
        Phase::Opaque | Phase::Picked | Phase::Ghosts => Recipe {
            source: shaders::SURFACE,
            groups: &groups[..3],
            targets: &[SURFACE_FORMAT],
            depth: Some(depth(true, nearer)),
            ..shared
        },
        // One blend state serves both targets, since OpenGL ES 3 allows no more.
        Phase::Blended => Recipe {
            source: shaders::BLEND,
            targets: &[SUM_FORMAT, WEIGHT_FORMAT],
            blend: Some(BlendState {
                color: sum(BlendFactor::One, BlendFactor::One),
                alpha: sum(BlendFactor::Zero, BlendFactor::OneMinusSrcAlpha),
            }),
            depth: Some(depth(false, if lines { wgpu::CompareFunction::Always } else { nearer })),
            ..shared
        },
        Phase::Marked => Recipe {
            source: shaders::MARK,
            targets: &[BYTE_FORMAT],
            blend: Some(BlendState { color: greatest, alpha: greatest }),
            ..shared
        },
    }
    .build(&gpu.device)
}
