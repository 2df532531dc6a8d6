//! The scene on the GPU, and when it needs drawing again.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use glam::DVec2;
use wythe_geometry::Bounds;

use crate::cull::{Culler, Draw, Pieces};
use crate::element::{HIDDEN, MARKED};
use crate::frame::{FrameConstants, sample_offset};
use crate::hiding::Hiding;
use crate::layer::Layer;
use crate::painter::Painter;
use crate::pipelines::Phase;
use crate::textures::{TABLE_WIDTH, TableRow};
use crate::{Batch, Canvas, ElementState, Gpu, GpuError, Simplified, View};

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
    waited: Duration,
}

/// Finding what is hidden makes the processor wait for the device. That pays once the details in view have this many
/// triangles: in software, and on a GPU.
const WORTH_HIDING: [u64; 2] = [200_000, 20_000_000];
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
            waited: Duration::ZERO,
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

    /// Lets a part of a layer be drawn more simply from afar. After a failure it is drawn in full, as before.
    pub fn add_simplified(&mut self, layer: LayerId, simplified: Simplified) -> Result<(), GpuError> {
        self.layers.get_mut(&layer).map_or(Ok(()), |layer| layer.add_simplified(&self.gpu, simplified))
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
        self.set_some_elements(states, ranks, 0..states.len().max(self.elements.len()));
    }

    /// As [`Self::set_ranked_elements`], where only these elements can have changed. They come in rising order, and the
    /// work goes by how many they are.
    pub fn set_some_elements(&mut self, states: &[ElementState], ranks: &[u8], elements: impl Iterator<Item = usize>) {
        if states.len() > self.elements.len() {
            self.elements.resize(states.len().next_multiple_of(TABLE_WIDTH), ABSENT);
            self.element_table = self.gpu.table(&self.elements);
            self.painter.bind_elements(&self.gpu, &self.element_table);
        }
        let (mut changed, mut beyond_marks) = (Vec::new(), false);
        for index in elements {
            let new = states.get(index).map_or(ABSENT, |state| state.row(ranks.get(index).copied().unwrap_or(0)));
            if let Some(row) = self.elements.get_mut(index).filter(|row| **row != new) {
                beyond_marks |= new[..3] != row[..3] || (new[3] ^ row[3]) & !MARKED != 0;
                *row = new;
                changed.push(index as u32);
            }
        }
        let line_of = |element: &u32| *element as usize / TABLE_WIDTH;
        for in_line in changed.chunk_by(|a, b| line_of(a) == line_of(b)) {
            let line = line_of(&in_line[0]);
            self.gpu.write_table_line(&self.element_table, line, &self.elements[line * TABLE_WIDTH..][..TABLE_WIDTH]);
        }
        if !changed.is_empty() {
            for batch in self.layers.values_mut().flat_map(|layer| &mut layer.batches) {
                batch.refresh(&self.elements, |own| have_any_in_common(own, &changed));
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

    /// How long [`Self::draw`] has waited for the device so far, to learn what is hidden.
    pub fn time_waited(&self) -> Duration {
        self.waited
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
            (canvas.subject, canvas.samples, canvas.hiding) = (Some((view.clone(), self.scene_revision)), 0, None);
        }
        let new_sample = canvas.samples < samples.max(1);
        let new_marks = canvas.samples == 0 || canvas.marks_revision != self.marks_revision;
        if !new_sample && !new_marks {
            return false;
        }
        let view = &View { size: canvas.size, ..view.clone() };
        let clip_from_view = view.clip_from_view(self.bounds);
        let culler = Culler::new(view, clip_from_view, &self.layers);
        let marked = culler.draws(Phase::Marked, Pieces::All, None);

        if new_sample {
            let mut constants =
                FrameConstants::new(view, clip_from_view, canvas.samples, sample_offset(canvas.samples));
            let mut occluders = None;
            if canvas.samples == 0 && is_worth_hiding(&self.gpu, view, &culler) {
                self.painter.set_constants(&constants);
                let draws = occluders.insert(culler.draws(Phase::Opaque, Pieces::Occluders, None));
                self.gpu.queue.submit([self.painter.occluders(&self.gpu, canvas, view, draws)]);
                let began = Instant::now();
                let depths = self.gpu.read(canvas.farthest(&self.gpu));
                self.waited += began.elapsed();
                // The device keeps its own fault, for the caller to find.
                canvas.hiding = depths.ok().map(|depths| Hiding::new(view, &depths));
            }
            let opaque = if occluders.is_some() { Pieces::Details } else { Pieces::All };
            let phases = [(Phase::Opaque, opaque), (Phase::Blended, Pieces::All), (Phase::Ghosts, Pieces::All)]
                .map(|(phase, pieces)| culler.draws(phase, pieces, canvas.hiding.as_ref()));
            [_, constants.has_blended, constants.has_ghosts] =
                phases.each_ref().map(|draws| (!draws.is_empty()).into());
            self.painter.set_constants(&constants);
            self.gpu.queue.submit([self.painter.sample(&self.gpu, canvas, view, &phases, occluders.is_some())]);
            canvas.samples += 1;
            let all = || phases.iter().chain(&occluders).flatten();
            (self.drawn.draw_calls, self.drawn.drawn_triangles) = (all().count(), all().map(Draw::triangles).sum());
        }
        let mut constants = FrameConstants::new(view, clip_from_view, canvas.samples - 1, DVec2::ZERO);
        constants.has_marks = (!marked.is_empty()).into();
        self.painter.set_constants(&constants);
        self.gpu.queue.submit([self.painter.present(&self.gpu, canvas, view, if new_marks { &marked } else { &[] })]);
        canvas.marks_revision = self.marks_revision;
        true
    }
}

/// A moving picture has its budget instead.
fn is_worth_hiding(gpu: &Gpu, view: &View, culler: &Culler) -> bool {
    let details = || culler.draws(Phase::Opaque, Pieces::Details, None).iter().map(Draw::triangles).sum::<u64>();
    let is_full = view.quality.triangle_budget.is_none() && view.drawn_size() == view.size;
    is_full && details() > WORTH_HIDING[usize::from(!gpu.is_software())]
}

/// Both are sorted.
fn have_any_in_common(a: &[u32], b: &[u32]) -> bool {
    let (fewer, more) = if a.len() < b.len() { (a, b) } else { (b, a) };
    fewer.iter().any(|item| more.binary_search(item).is_ok())
}
