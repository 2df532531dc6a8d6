//! Chooses what a phase draws: the clusters in view, each as simply as it may be, without the pieces that are hidden.

use std::collections::BTreeMap;
use std::ops::Range;

use glam::{DMat4, DVec3, DVec4};
use wythe_geometry::Bounds;

use crate::hiding::Hiding;
use crate::layer::{GpuBatch, GpuGeometry, GpuLevel, Layer, Presence};
use crate::pack::Cluster;
use crate::pipelines::Phase;
use crate::{LayerId, View};

pub(crate) struct Draw<'a> {
    pub batch: &'a GpuBatch,
    pub geometry: &'a GpuGeometry,
    pub level: &'a GpuLevel,
    pub instances: Range<u32>,
    pub indices: Range<u32>,
}

/// Which of a cluster's pieces.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Pieces {
    All,
    /// The large, plain ones, which hide the most for what they cost.
    Occluders,
    Details,
}

/// A cluster that is in view.
struct Seen<'a> {
    batch: &'a GpuBatch,
    cluster: &'a Cluster,
    presence: &'a Presence,
    geometry: &'a GpuGeometry,
    /// The view's height in metres, where the cluster is nearest.
    height: f32,
}

/// How far a picture may stray. Both lengths are fractions of the view's height.
#[derive(Clone, Copy, Default)]
struct Licence {
    error: f32,
    /// The least size that is drawn.
    smallest: f32,
}

pub(crate) struct Culler<'a> {
    seen: Vec<Seen<'a>>,
    licence: Licence,
}

fn is_beyond(plane: DVec4, bounds: Bounds, origin: DVec3, margin: f64) -> bool {
    let nearest = DVec3::select(plane.truncate().cmpgt(DVec3::ZERO), bounds.min, bounds.max);
    plane.dot((nearest - origin).extend(1.0)) > margin
}

/// In pixels: an error that cannot be seen.
const UNSEEN_ERROR: f32 = 0.33;
/// The most that a surface may be out while the camera moves, as a fraction of the view's height.
const ROUGHEST: f32 = 0.01;
/// Apparent sizes are sorted into this many bins to each doubling.
const BINS_PER_OCTAVE: f32 = 8.0;
const BINS: usize = 192;
/// What looks larger than this fraction of the view's height is never left out.
const ALWAYS_DRAWN: f32 = 0.06;
/// Fewer hidden indices than this are quicker to draw than to skip with another call.
const CALL_COSTS_INDICES: u32 = 3 * 64;

impl Draw<'_> {
    pub fn triangles(&self) -> u64 {
        self.indices.len() as u64 / 3 * self.instances.len() as u64
    }
}

impl<'a> Culler<'a> {
    pub fn new(view: &View, clip_from_view: DMat4, layers: &'a BTreeMap<LayerId, Layer>) -> Self {
        let error = UNSEEN_ERROR / view.drawn_size()[1] as f32;
        let mut culler =
            Self { licence: Licence { error, smallest: 0.0 }, ..Self::exact(view, clip_from_view, layers) };
        if let Some(budget) = view.quality.triangle_budget {
            culler.keep_within(budget);
        }
        culler
    }

    pub fn exact(view: &View, clip_from_view: DMat4, layers: &'a BTreeMap<LayerId, Layer>) -> Self {
        let (clip, eye) = (clip_from_view * DMat4::from_mat3(view.camera.view_from_world()), view.camera.eye());
        let (x, y, w) = (clip.row(0), clip.row(1), clip.row(3));
        // Relative to the eye; the positive side is outside.
        let sides = [x - w, -x - w, y - w, -y - w];
        let mut seen = Vec::new();
        for (layer, batch) in layers.values().flat_map(|layer| layer.batches.iter().map(move |batch| (layer, batch))) {
            for (cluster, presence) in batch.clusters.iter().zip(&batch.presences) {
                let is_out = presence.phases == 0
                    || sides.iter().any(|&side| is_beyond(side, presence.reach, eye, 0.0))
                    || view.planes.iter().any(|&plane| is_beyond(plane, cluster.bounds, DVec3::ZERO, 0.01));
                if !is_out {
                    let distance = eye.distance(eye.max(presence.reach.min).min(presence.reach.max));
                    let (geometry, height) = (&layer.geometries[cluster.geometry], view.camera.height_at(distance));
                    seen.push(Seen { batch, cluster, presence, geometry, height: height as f32 });
                }
            }
        }
        Self { seen, licence: Licence::default() }
    }

    /// Makes surfaces rougher and, only if that is not enough, leaves out the pieces that look smallest.
    fn keep_within(&mut self, budget: u64) {
        let cost = |seen: &Seen, licence| {
            let indices = seen.level(licence).ends.last().copied().unwrap_or(0);
            u64::from(indices / 3) * seen.cluster.instances.len() as u64
        };
        while self.seen.iter().map(|seen| cost(seen, self.licence)).sum::<u64>() > budget {
            if self.licence.error >= ROUGHEST {
                self.licence.smallest = self.smallest_within(budget);
                return;
            }
            self.licence.error = (self.licence.error * std::f32::consts::SQRT_2).min(ROUGHEST);
        }
    }

    /// Takes the pieces that look largest until the budget is spent.
    fn smallest_within(&self, budget: u64) -> f32 {
        let mut triangles = [0; BINS];
        for seen in &self.seen {
            let (level, mut start) = (seen.level(self.licence), 0);
            for &(size, meshes) in &seen.cluster.sizes {
                let bin = ((ALWAYS_DRAWN * seen.height / size).log2() * BINS_PER_OCTAVE) as usize;
                let end = level.start_of(meshes);
                triangles[bin.min(BINS - 1)] += u64::from((end - start) / 3) * seen.cluster.instances.len() as u64;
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

    pub fn draws(&self, phase: Phase, pieces: Pieces, hiding: Option<&Hiding>) -> Vec<Draw<'a>> {
        let mut draws: Vec<Draw> = Vec::new();
        for seen in self.seen.iter().filter(|seen| seen.presence.phases & phase.bit() != 0) {
            let Seen { batch, cluster, geometry, .. } = *seen;
            let large_enough = cluster.sizes.iter().take_while(|step| step.0 >= self.licence.smallest * seen.height);
            let Some(&(_, end)) = large_enough.last() else { continue };
            let meshes = match pieces {
                Pieces::All => 0..end,
                Pieces::Occluders => 0..end.min(cluster.occluders),
                Pieces::Details => end.min(cluster.occluders)..end,
            };
            let level = seen.level(self.licence);
            let whole = (cluster.instances.clone(), level.start_of(meshes.start)..level.start_of(meshes.end));
            let mut add = |(instances, indices)| join(&mut draws, Draw { batch, geometry, level, instances, indices });
            // The boxes do not follow an explosion.
            let Some(hiding) = hiding.filter(|_| seen.presence.reach == cluster.bounds) else {
                add(whole);
                continue;
            };
            let probe = hiding.about(cluster.bounds.center());
            if cluster.instances.len() > 1 {
                for (instance, _) in whole.0.zip(&cluster.boxes).filter(|&(_, &it)| !probe.hides(it)) {
                    add((instance..instance + 1, whole.1.clone()));
                }
            } else {
                for mesh in meshes.filter(|&mesh| !probe.hides(cluster.boxes[mesh])) {
                    add((whole.0.clone(), level.start_of(mesh)..level.start_of(mesh + 1)));
                }
            }
        }
        draws
    }
}

impl<'a> Seen<'a> {
    /// The lightest that the licence allows.
    fn level(&self, licence: Licence) -> &'a GpuLevel {
        let most_error = licence.error * self.height / self.cluster.scale;
        let lighter = self.geometry.lighter.iter().rfind(|level| level.error <= most_error);
        lighter.unwrap_or(&self.geometry.full)
    }
}

/// Makes one call of two, where the second goes on from the first.
fn join<'a>(draws: &mut Vec<Draw<'a>>, next: Draw<'a>) {
    if next.indices.is_empty() {
        return;
    }
    match draws.last_mut().filter(|last| std::ptr::eq(last.level, next.level) && std::ptr::eq(last.batch, next.batch)) {
        Some(last)
            if last.instances == next.instances && next.indices.start <= last.indices.end + CALL_COSTS_INDICES =>
        {
            last.indices.end = next.indices.end;
        }
        Some(last) if last.indices == next.indices && last.instances.end == next.instances.start => {
            last.instances.end = next.instances.end;
        }
        _ => draws.push(next),
    }
}
