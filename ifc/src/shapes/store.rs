//! What all threads share in one load, so that nothing is meshed or kept twice.

use std::hash::{BuildHasher, Hash};
use std::sync::atomic::AtomicUsize;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use glam::{DAffine2, DAffine3, DVec3};
use rustc_hash::{FxBuildHasher, FxHashMap};
use wythe_geometry::{Error, Form, Mesh, Solid, TriMesh};
use wythe_step::Record;

use super::Texture;
use super::mapper::{Result, Warned};

/// Shapes are the same if they agree to this many metres.
const GRAIN: f64 = 1e-6;

/// A mesh, and where it lies in its item's coordinates.
pub(super) type Meshed = (Arc<Mesh>, DAffine3);

/// An item's mesh, if it is not empty.
type Outcome = Warned<Result<Option<Meshed>>>;

#[derive(Default)]
pub(super) struct Store {
    pub items: Shared<Record, Arc<OnceLock<Outcome>>>,
    pub textures: Shared<Record, Arc<OnceLock<Result<Arc<Texture>>>>>,
    /// How many pieces have been placed so far.
    pub pieces: AtomicUsize,
    by_content: Shared<u128, Arc<Mesh>>,
}

/// A map in many parts, so that threads seldom wait for each other.
pub(super) struct Shared<K, V>([Mutex<FxHashMap<K, V>>; 64]);

impl<K, V> Default for Shared<K, V> {
    fn default() -> Self {
        Self(std::array::from_fn(|_| Mutex::default()))
    }
}

impl<K: Hash + Eq, V: Clone> Shared<K, V> {
    fn part(&self, key: &K) -> std::sync::MutexGuard<'_, FxHashMap<K, V>> {
        self.0[(FxBuildHasher.hash_one(key) >> 40) as usize % self.0.len()]
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
    }

    /// `make` runs outside the lock, so two threads may both run it; both get the first's value.
    pub fn get_or<E>(&self, key: K, make: impl FnOnce() -> std::result::Result<V, E>) -> std::result::Result<V, E> {
        if let Some(known) = self.part(&key).get(&key) {
            return Ok(known.clone());
        }
        let made = make()?;
        Ok(self.part(&key).entry(key).or_insert(made).clone())
    }

    pub fn slot(&self, key: K) -> V
    where
        V: Default,
    {
        self.part(&key).entry(key).or_default().clone()
    }
}

impl Store {
    /// Finishes a solid, or finds that its shape is already there. Prisms of one profile share a mesh of unit depth.
    pub fn share(&self, solid: Solid) -> std::result::Result<Option<Meshed>, Error> {
        if solid.is_empty() {
            return Ok(None);
        }
        let mut content: Vec<i64> = Vec::new();
        let grains = |length: f64| (length / GRAIN + 0.382).floor() as i64;
        let (own_from_mesh, mesh) = match solid.form {
            Form::Prism(profile, vector) => {
                let center = profile.center();
                for ring in profile.polygons.iter().flatten().chain(&profile.lines) {
                    content.extend(
                        ring.iter().flat_map(|&point| (point - center).to_array().map(grains)).chain([i64::MAX]),
                    );
                }
                content.extend(profile.polygons.iter().map(|polygon| polygon.len() as i64));
                let make = || {
                    finish(
                        Solid::prism(profile.transformed(&DAffine2::from_translation(-center)), DVec3::Z)
                            .into_mesh()?,
                    )
                };
                (
                    DAffine3::from_cols(DVec3::X, DVec3::Y, vector, center.extend(0.0) + vector / 2.0),
                    self.by_content.get_or(digest(&content), make)?,
                )
            }
            Form::Mesh(mesh) => {
                let center = mesh.bounds().center();
                content.reserve(3 * mesh.positions.len() + 2 * mesh.triangles.len());
                content.extend(mesh.positions.iter().flat_map(|&position| (position - center).to_array().map(grains)));
                let key = digest(&content) ^ digest(&mesh.triangles).rotate_left(1);
                (DAffine3::from_translation(center), self.by_content.get_or(key, || finish(mesh))?)
            }
        };
        Ok(Some((mesh, solid.frame * own_from_mesh)))
    }
}

fn finish(mesh: TriMesh) -> std::result::Result<Arc<Mesh>, Error> {
    if !mesh.positions.iter().all(|position| position.abs().cmplt(DVec3::splat(super::mapper::FARTHEST)).all()) {
        return Err(Error::OutOfRange);
    }
    Ok(Arc::new(mesh.shaded().0))
}

fn digest<T: bytemuck::Pod>(content: &[T]) -> u128 {
    twox_hash::XxHash3_128::oneshot(bytemuck::cast_slice(content))
}
