//! The scene on the GPU, and when it needs drawing again.

use std::collections::BTreeMap;

use glam::DVec2;
use wythe_geometry::Bounds;

use crate::cull::{Culler, Draw};
use crate::element::{HIDDEN, MARKED};
use crate::frame::{FrameConstants, sample_offset};
use crate::layer::Layer;
use crate::painter::Painter;
use crate::pipelines::Phase;
use crate::textures::{TABLE_WIDTH, TableRow};
use crate::{Batch, Canvas, ElementState, Gpu, GpuError, View};

/// Names geometry that is added and removed together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct LayerId(u64);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Statistics {
    /// Of the latest sample.
    pub draw_calls: usize,
    pub drawn_triangles: u64,
    pub scene_triangles: u64,
    pub geometry_bytes: u64,
}

pub struct Renderer {
    pub(crate) gpu: Gpu,
    pub(crate) painter: Painter,
    pub(crate) layers: BTreeMap<LayerId, Layer>,
    /// Of all that is shown.
    pub(crate) bounds: Bounds,
    next_layer: u64,
    elements: Vec<TableRow>,
    element_table: wgpu::TextureView,
    /// Selection and hover are drawn over the samples, so they are counted apart from the scene.
    scene_revision: u64,
    marks_revision: u64,
    drawn: Statistics,
}

const ABSENT: TableRow = [0, 0, 0, HIDDEN];

impl Renderer {
    pub fn new(gpu: Gpu) -> Self {
        let elements = vec![ABSENT; TABLE_WIDTH];
        let element_table = gpu.table(&elements);
        Self {
            painter: Painter::new(&gpu, &element_table),
            gpu,
            layers: BTreeMap::new(),
            bounds: Bounds::EMPTY,
            next_layer: 0,
            elements,
            element_table,
            scene_revision: 0,
            marks_revision: 0,
            drawn: Statistics::default(),
        }
    }

    pub fn gpu(&self) -> &Gpu {
        &self.gpu
    }

    pub fn add_layer(&mut self) -> LayerId {
        self.next_layer += 1;
        LayerId(self.next_layer)
    }

    /// Adds a batch to a layer. After a failure the layer keeps what it has and takes no more.
    pub fn upload(&mut self, layer: LayerId, batch: Batch) -> Result<(), GpuError> {
        let layouts = &self.painter.pipelines.layouts;
        let result = self.layers.entry(layer).or_default().upload(&self.gpu, layouts, batch, &self.elements);
        self.scene_changed();
        result
    }

    pub fn remove_layer(&mut self, layer: LayerId) {
        if self.layers.remove(&layer).is_some() {
            self.scene_changed();
        }
    }

    /// Sets how every element shows; those past the end of `states` are hidden.
    pub fn set_elements(&mut self, states: &[ElementState]) {
        self.set_ranked_elements(states, &[]);
    }

    /// As [`Self::set_elements`]. Where faces coincide, those of the element with the lower rank show. One past the end
    /// of `ranks` has rank 0. Each rank puts an element back by a third of a pixel, so keep them low.
    pub fn set_ranked_elements(&mut self, states: &[ElementState], ranks: &[u8]) {
        if states.len() > self.elements.len() {
            self.elements.resize(states.len().next_multiple_of(TABLE_WIDTH), ABSENT);
            self.element_table = self.gpu.table(&self.elements);
            self.painter.bind_elements(&self.gpu, &self.element_table);
        }
        let mut beyond_marks = false;
        let mut is_changed = vec![false; self.elements.len()];
        for (line, rows) in self.elements.chunks_mut(TABLE_WIDTH).enumerate() {
            for (index, row) in (line * TABLE_WIDTH..).zip(rows.iter_mut()) {
                let new = states.get(index).map_or(ABSENT, |state| state.row(ranks.get(index).copied().unwrap_or(0)));
                if new != *row {
                    beyond_marks |= new[..3] != row[..3] || (new[3] ^ row[3]) & !MARKED != 0;
                    *row = new;
                    is_changed[index] = true;
                }
            }
            if is_changed[line * TABLE_WIDTH..][..rows.len()].contains(&true) {
                self.gpu.write_table_line(&self.element_table, line, rows);
            }
        }
        if is_changed.contains(&true) {
            for batch in self.layers.values_mut().flat_map(|layer| &mut layer.batches) {
                batch.refresh(&self.elements, |element| is_changed.get(element) == Some(&true));
            }
            self.marks_revision += 1;
        }
        if beyond_marks {
            self.scene_changed();
        }
    }

    fn scene_changed(&mut self) {
        let presences = self.layers.values().flat_map(|layer| &layer.batches).flat_map(|batch| &batch.presences);
        self.bounds = presences.filter(|it| it.phases != 0).fold(Bounds::EMPTY, |all, it| all.union(it.reach));
        self.scene_revision += 1;
    }

    pub fn statistics(&self) -> Statistics {
        Statistics {
            scene_triangles: self.layers.values().map(|layer| layer.triangles).sum(),
            geometry_bytes: self.layers.values().map(|layer| layer.bytes).sum(),
            ..self.drawn
        }
    }

    pub fn canvas(&self, size: [u32; 2]) -> Result<Canvas, GpuError> {
        let limit = self.gpu.max_side();
        if size[0].max(size[1]) > limit {
            return Err(GpuError::TooLarge { size, limit });
        }
        self.gpu.allocating(|| Canvas::new(&self.gpu, &self.painter.pipelines.layouts, size.map(|side| side.max(1))))
    }

    /// A finished picture of `view`, as sRGB bytes with alpha, row by row from the top.
    pub fn snapshot(&mut self, view: &View, samples: u32) -> Result<Vec<u8>, GpuError> {
        let mut canvas = self.canvas(view.size)?;
        while self.draw(&mut canvas, view, samples) {
            self.gpu.finish()?;
        }
        self.gpu.read(&canvas.picture)
    }

    /// Whether the samples on `canvas` are of this view of the present scene.
    fn is_current(&self, canvas: &Canvas, view: &View) -> bool {
        canvas.subject.as_ref().is_some_and(|(shown, revision)| shown == view && *revision == self.scene_revision)
    }

    /// Brings `canvas` up to date with `view`, or one sample nearer to `samples`. Returns whether it drew.
    pub fn draw(&mut self, canvas: &mut Canvas, view: &View, samples: u32) -> bool {
        if !self.is_current(canvas, view) {
            (canvas.subject, canvas.samples) = (Some((view.clone(), self.scene_revision)), 0);
        }
        let new_sample = canvas.samples < samples.max(1);
        let new_marks = canvas.samples == 0 || canvas.marks_revision != self.marks_revision;
        if !new_sample && !new_marks {
            return false;
        }
        let view = &View { size: canvas.size, ..view.clone() };
        let clip_from_view = view.clip_from_view(self.bounds);
        let culler = Culler::new(view, clip_from_view, &self.layers);
        let draws = |phase| culler.draws(phase);
        let marked = draws(Phase::Marked);

        if new_sample {
            let phases = [Phase::Opaque, Phase::Blended, Phase::Ghosts].map(draws);
            let mut constants =
                FrameConstants::new(view, clip_from_view, canvas.samples, sample_offset(canvas.samples));
            [_, constants.has_blended, constants.has_ghosts] =
                phases.each_ref().map(|draws| (!draws.is_empty()).into());
            self.painter.set_constants(&constants);
            self.gpu.queue.submit([self.painter.sample(&self.gpu, canvas, view, &phases)]);
            canvas.samples += 1;
            let triangles = |draw: &Draw| u64::from(draw.index_count / 3) * draw.instances.len() as u64;
            self.drawn.draw_calls = phases.iter().map(Vec::len).sum();
            self.drawn.drawn_triangles = phases.iter().flatten().map(triangles).sum();
        }
        let mut constants = FrameConstants::new(view, clip_from_view, canvas.samples - 1, DVec2::ZERO);
        constants.has_marks = (!marked.is_empty()).into();
        self.painter.set_constants(&constants);
        self.gpu.queue.submit([self.painter.present(&self.gpu, canvas, view, if new_marks { &marked } else { &[] })]);
        canvas.marks_revision = self.marks_revision;
        true
    }
}
