//! Chooses what a phase draws: the clusters in view, down to the pieces large enough to see.

use std::ops::Range;

use glam::{DMat4, DVec3, DVec4};
use wythe_geometry::Bounds;

use crate::layer::{GpuBatch, GpuGeometry, Layer};
use crate::pipelines::Phase;
use crate::{Camera, View};

pub(crate) struct Draw<'a> {
    pub batch: &'a GpuBatch,
    pub geometry: &'a GpuGeometry,
    pub instances: Range<u32>,
    pub index_count: u32,
}

pub(crate) struct Culler<'a> {
    camera: Camera,
    eye: DVec3,
    /// Relative to the eye; the positive side is outside.
    sides: [DVec4; 4],
    sections: &'a [DVec4],
    /// The least size drawn, as a fraction of the view's height.
    smallest: f64,
}

fn is_beyond(plane: DVec4, bounds: Bounds, origin: DVec3, margin: f64) -> bool {
    let nearest = DVec3::select(plane.truncate().cmpgt(DVec3::ZERO), bounds.min, bounds.max);
    plane.dot((nearest - origin).extend(1.0)) > margin
}

impl<'a> Culler<'a> {
    pub fn new(view: &'a View, clip_from_view: DMat4) -> Self {
        let clip = clip_from_view * DMat4::from_mat3(view.camera.view_from_world());
        let (x, y, w) = (clip.row(0), clip.row(1), clip.row(3));
        Self {
            camera: view.camera,
            eye: view.camera.eye(),
            sides: [x - w, -x - w, y - w, -y - w],
            sections: &view.planes,
            smallest: f64::from(view.quality.smallest_pixels * view.scale_factor) / view.extent().y,
        }
    }

    pub fn draws<'l>(&self, layers: impl Iterator<Item = &'l Layer>, phase: Phase) -> Vec<Draw<'l>> {
        let mut draws: Vec<Draw> = Vec::new();
        for (layer, batch) in layers.flat_map(|layer| layer.batches.iter().map(move |batch| (layer, batch))) {
            for (cluster, presence) in batch.clusters.iter().zip(&batch.presences) {
                if presence.phases & phase.bit() == 0
                    || self.sides.iter().any(|&side| is_beyond(side, presence.reach, self.eye, 0.0))
                    || self.sections.iter().any(|&plane| is_beyond(plane, cluster.bounds, DVec3::ZERO, 0.01))
                {
                    continue;
                }
                let distance = self.eye.distance(self.eye.clamp(presence.reach.min, presence.reach.max));
                let least = (self.smallest * self.camera.height_at(distance)) as f32;
                let Some(&(_, index_count)) = cluster.sizes.iter().take_while(|step| step.0 >= least).last() else {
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
        }
        draws
    }
}
