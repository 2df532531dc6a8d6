//! Chooses what a phase draws: the clusters in view, down to the pieces large enough to see.

use std::collections::BTreeMap;
use std::ops::Range;

use glam::{DMat4, DVec3, DVec4};
use wythe_geometry::Bounds;

use crate::layer::{GpuBatch, GpuGeometry, Layer};
use crate::pack::Cluster;
use crate::pipelines::Phase;
use crate::{Camera, LayerId, View};

pub(crate) struct Draw<'a> {
    pub batch: &'a GpuBatch,
    pub geometry: &'a GpuGeometry,
    pub instances: Range<u32>,
    pub index_count: u32,
}

pub(crate) struct Culler<'a> {
    layers: &'a BTreeMap<LayerId, Layer>,
    camera: Camera,
    eye: DVec3,
    /// Relative to the eye; the positive side is outside.
    sides: [DVec4; 4],
    sections: &'a [DVec4],
    /// The least size drawn, as a fraction of the view's height.
    smallest: f32,
}

fn is_beyond(plane: DVec4, bounds: Bounds, origin: DVec3, margin: f64) -> bool {
    let nearest = DVec3::select(plane.truncate().cmpgt(DVec3::ZERO), bounds.min, bounds.max);
    plane.dot((nearest - origin).extend(1.0)) > margin
}

/// Apparent sizes are sorted into this many bins to each doubling.
const BINS_PER_OCTAVE: f32 = 8.0;
const BINS: usize = 192;
/// What looks larger than this fraction of the view's height is never left out.
const ALWAYS_DRAWN: f32 = 0.06;

impl<'a> Culler<'a> {
    pub fn new(view: &'a View, clip_from_view: DMat4, layers: &'a BTreeMap<LayerId, Layer>) -> Self {
        let clip = clip_from_view * DMat4::from_mat3(view.camera.view_from_world());
        let (x, y, w) = (clip.row(0), clip.row(1), clip.row(3));
        let sides = [x - w, -x - w, y - w, -y - w];
        let mut culler =
            Self { layers, camera: view.camera, eye: view.camera.eye(), sides, sections: &view.planes, smallest: 0.0 };
        culler.smallest = view.quality.triangle_budget.map_or(0.0, |budget| culler.smallest_within(budget));
        culler
    }

    /// The clusters in view that have any of `phases`, each with the view's height in metres where it is nearest.
    fn in_view(&self, phases: u8) -> impl Iterator<Item = (&'a Layer, &'a GpuBatch, &'a Cluster, f32)> {
        let batches = self.layers.values().flat_map(|layer| layer.batches.iter().map(move |batch| (layer, batch)));
        batches.flat_map(move |(layer, batch)| {
            batch.clusters.iter().zip(&batch.presences).filter_map(move |(cluster, presence)| {
                let is_seen = presence.phases & phases != 0
                    && !self.sides.iter().any(|&side| is_beyond(side, presence.reach, self.eye, 0.0))
                    && !self.sections.iter().any(|&plane| is_beyond(plane, cluster.bounds, DVec3::ZERO, 0.01));
                is_seen.then(|| {
                    let distance = self.eye.distance(self.eye.max(presence.reach.min).min(presence.reach.max));
                    (layer, batch, cluster, self.camera.height_at(distance) as f32)
                })
            })
        })
    }

    /// Takes the pieces that look largest until the budget is spent, so that a far model keeps its form.
    fn smallest_within(&self, budget: u64) -> f32 {
        let mut triangles = [0; BINS];
        for (.., cluster, height) in self.in_view(u8::MAX) {
            let mut start = 0;
            for &(size, end) in &cluster.sizes {
                let bin = ((ALWAYS_DRAWN * height / size).log2() * BINS_PER_OCTAVE) as usize;
                triangles[bin.min(BINS - 1)] += u64::from((end - start) / 3) * cluster.instances.len() as u64;
                start = end;
            }
        }
        let mut spent = 0;
        let last = triangles.iter().position(|more| {
            spent += more;
            spent > budget
        });
        last.map_or(0.0, |bin| ALWAYS_DRAWN * (-((bin + 1) as f32) / BINS_PER_OCTAVE).exp2())
    }

    pub fn draws(&self, phase: Phase) -> Vec<Draw<'a>> {
        let mut draws: Vec<Draw> = Vec::new();
        for (layer, batch, cluster, height) in self.in_view(phase.bit()) {
            let Some(&(_, index_count)) =
                cluster.sizes.iter().take_while(|step| step.0 >= self.smallest * height).last()
            else {
                continue;
            };
            let geometry = &layer.geometries[cluster.geometry];
            match draws.last_mut() {
                Some(last)
                    if std::ptr::eq(last.geometry, geometry)
                        && std::ptr::eq(last.batch, batch)
                        && last.instances.end == cluster.instances.start =>
                {
                    last.instances.end = cluster.instances.end;
                }
                _ => draws.push(Draw { batch, geometry, instances: cluster.instances.clone(), index_count }),
            }
        }
        draws
    }
}
