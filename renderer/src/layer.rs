//! Geometry on the GPU that comes and goes together, such as one model or the caps of a section.

use std::sync::Arc;

use glam::{DVec3, Vec3};
use wgpu::BufferUsages;
use wythe_geometry::Bounds;

use crate::Texture;

use crate::element::{GHOSTED, HIDDEN, MARKED, RECOLORED};
use crate::pack::{Batch, Cluster, Geometry, Kind, Level, Simplified};
use crate::pipelines::{Layouts, Phase};
use crate::textures::{TABLE_WIDTH, TableRow};
use crate::{Gpu, GpuError};

pub(crate) struct GpuGeometry {
    pub kind: Kind,
    pub full: GpuLevel,
    /// Each has fewer triangles and a larger error than the one before.
    pub lighter: Vec<GpuLevel>,
    pub texturing: Option<(wgpu::Buffer, wgpu::BindGroup)>,
}

/// A geometry at one level of detail.
pub(crate) struct GpuLevel {
    pub error: f32,
    pub vertices: wgpu::Buffer,
    pub indices: wgpu::Buffer,
    /// For each of its meshes, the index at which it ends.
    pub ends: Vec<u32>,
}

impl GpuLevel {
    pub fn start_of(&self, mesh: usize) -> u32 {
        mesh.checked_sub(1).map_or(0, |before| self.ends[before])
    }
}

/// What the state of its elements makes of a cluster.
#[derive(Clone, Copy)]
pub(crate) struct Presence {
    /// The [`Phase::bit`]s that it has anything to draw in.
    pub phases: u8,
    /// Its bounds, grown by its elements' offsets.
    pub reach: Bounds,
}

pub(crate) struct GpuBatch {
    pub instances: wgpu::Buffer,
    pub pieces: wgpu::BindGroup,
    pub clusters: Vec<Cluster>,
    pub presences: Vec<Presence>,
    /// Sorted within each cluster.
    element_of_piece: Vec<u32>,
}

#[derive(Default)]
pub(crate) struct Layer {
    pub geometries: Vec<GpuGeometry>,
    pub batches: Vec<GpuBatch>,
    pub bytes: u64,
    pub triangles: u64,
    images: Vec<(Arc<Texture>, wgpu::BindGroup)>,
    /// Later batches may point into one that failed, so they are refused too.
    failure: Option<GpuError>,
}

impl Layer {
    pub fn upload(
        &mut self,
        gpu: &Gpu,
        layouts: &Layouts,
        batch: Batch,
        elements: &[TableRow],
    ) -> Result<(), GpuError> {
        if self.failure.is_none() && !batch.clusters.is_empty() {
            let triangles = batch.triangles as u64;
            match gpu.allocating(|| self.allocate(gpu, layouts, batch)) {
                Ok(mut batch) => {
                    batch.refresh(elements, |_| true);
                    self.batches.push(batch);
                    self.triangles += triangles;
                }
                Err(error) => self.failure = Some(error),
            }
        }
        self.failure.clone().map_or(Ok(()), Err)
    }

    fn allocate(&mut self, gpu: &Gpu, layouts: &Layouts, mut batch: Batch) -> GpuBatch {
        for Geometry { kind, vertices, uvs, indices, ends, texture } in batch.geometries {
            let (vertices, indices) = (self.buffer(gpu, BufferUsages::VERTEX, &vertices), self.indices(gpu, indices));
            let full = GpuLevel { error: 0.0, vertices, indices, ends };
            let texturing =
                texture.map(|it| (self.buffer(gpu, BufferUsages::VERTEX, &uvs), self.image(gpu, layouts, it)));
            self.geometries.push(GpuGeometry { kind, full, lighter: Vec::new(), texturing });
        }
        let mut element_of_piece: Vec<_> = batch.pieces.iter().map(|piece| piece[0]).collect();
        for cluster in &batch.clusters {
            element_of_piece[cluster.pieces.clone()].sort_unstable();
        }
        if batch.pieces.len() > TABLE_WIDTH {
            batch.pieces.resize(batch.pieces.len().next_multiple_of(TABLE_WIDTH), [0; 4]);
        }
        self.bytes += size_of_val(&*batch.pieces) as u64;
        GpuBatch {
            instances: self.buffer(gpu, BufferUsages::VERTEX, &batch.instances),
            pieces: gpu.bind(&layouts.table, &[wgpu::BindingResource::TextureView(&gpu.table(&batch.pieces))]),
            presences: vec![Presence { phases: 0, reach: Bounds::EMPTY }; batch.clusters.len()],
            clusters: batch.clusters,
            element_of_piece,
        }
    }

    pub fn add_simplified(&mut self, gpu: &Gpu, Simplified { geometry, levels }: Simplified) -> Result<(), GpuError> {
        let Some(shared) = self.geometries.get(geometry).map(|it| it.full.vertices.clone()) else { return Ok(()) };
        let allocate = |Level { error, geometry: Geometry { vertices, indices, ends, .. } }| {
            let vertices =
                if vertices.is_empty() { shared.clone() } else { self.buffer(gpu, BufferUsages::VERTEX, &vertices) };
            GpuLevel { error, vertices, indices: self.indices(gpu, indices), ends }
        };
        let lighter = gpu.allocating(|| levels.into_iter().map(allocate).collect())?;
        self.geometries[geometry].lighter = lighter;
        Ok(())
    }

    fn indices(&mut self, gpu: &Gpu, mut indices: Vec<u16>) -> wgpu::Buffer {
        // Buffers are written in whole words.
        indices.resize(indices.len().next_multiple_of(2), 0);
        self.buffer(gpu, BufferUsages::INDEX, &indices)
    }

    fn buffer<T: bytemuck::Pod>(&mut self, gpu: &Gpu, usage: BufferUsages, items: &[T]) -> wgpu::Buffer {
        self.bytes += size_of_val(items) as u64;
        gpu.buffer(usage, bytemuck::cast_slice(items))
    }

    fn image(&mut self, gpu: &Gpu, layouts: &Layouts, texture: Arc<Texture>) -> wgpu::BindGroup {
        if let Some((_, known)) = self.images.iter().find(|(known, _)| Arc::ptr_eq(known, &texture)) {
            return known.clone();
        }
        self.bytes += size_of_val(&*texture.pixels) as u64 * 4 / 3;
        let group = bind_image(gpu, layouts, &texture);
        self.images.push((texture, group.clone()));
        group
    }
}

pub(crate) fn bind_image(gpu: &Gpu, layouts: &Layouts, texture: &Texture) -> wgpu::BindGroup {
    let [address_mode_u, address_mode_v] =
        texture.repeat.map(|repeat| if repeat { wgpu::AddressMode::Repeat } else { wgpu::AddressMode::ClampToEdge });
    let sampler = gpu.device.create_sampler(&wgpu::SamplerDescriptor {
        address_mode_u,
        address_mode_v,
        mag_filter: wgpu::FilterMode::Linear,
        min_filter: wgpu::FilterMode::Linear,
        mipmap_filter: wgpu::MipmapFilterMode::Linear,
        anisotropy_clamp: if gpu.is_software() { 1 } else { 8 },
        ..Default::default()
    });
    let image = gpu.image(texture);
    gpu.bind(&layouts.image, &[wgpu::BindingResource::TextureView(&image), wgpu::BindingResource::Sampler(&sampler)])
}

impl GpuBatch {
    /// Works out anew the presence of each cluster for whose sorted elements `is_changed` holds.
    pub fn refresh(&mut self, elements: &[TableRow], is_changed: impl Fn(&[u32]) -> bool) {
        let presence = |cluster: &Cluster| {
            let own_phase = if cluster.translucent { Phase::Blended } else { Phase::Opaque };
            let (mut phases, mut low, mut high) = (0, Vec3::INFINITY, Vec3::NEG_INFINITY);
            for &element in &self.element_of_piece[cluster.pieces.clone()] {
                let Some(&[x, y, z, flags]) = elements.get(element as usize).filter(|row| row[3] & HIDDEN == 0) else {
                    continue;
                };
                phases |= match (flags & GHOSTED != 0, flags & RECOLORED != 0 || cluster.translucent) {
                    (false, _) => own_phase.bit() | Phase::Picked.bit(),
                    (true, false) => Phase::Ghosts.bit(),
                    (true, true) => Phase::Ghosts.bit() | Phase::Blended.bit(),
                };
                phases |= if flags & MARKED == 0 { 0 } else { Phase::Marked.bit() };
                let offset = Vec3::from_array([x, y, z].map(f32::from_bits));
                (low, high) = (low.min(offset), high.max(offset));
            }
            let reach =
                Bounds { min: cluster.bounds.min + DVec3::from(low), max: cluster.bounds.max + DVec3::from(high) };
            Presence { phases, reach }
        };
        for (cluster, known) in self.clusters.iter().zip(&mut self.presences) {
            if is_changed(&self.element_of_piece[cluster.pieces.clone()]) {
                *known = presence(cluster);
            }
        }
    }
}
