//! What all threads share in one load, so that nothing is meshed or kept twice.
//!
//! An item is meshed once, by whichever thread comes to it first. Equal shapes from different records are found by a
//! 128-bit hash of their points about their own centre, rounded to a grain. Shapes that differ by a turn are not.

use std::hash::{BuildHasher, Hash};
use std::sync::atomic::AtomicUsize;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use glam::{DAffine2, DAffine3, DVec3};
use rustc_hash::{FxBuildHasher, FxHashMap};
use wythe_geometry::{Error, Form, Mesh, Shortfalls, Solid, TriMesh};
use wythe_step::Record;

use super::Texture;
use super::alignment::CurveOwners;
use super::mapper::{Result, Warned};
use super::style::has_face_styles;
use super::tolerance::{FARTHEST, GRAIN, GRAIN_OFFSET};
use crate::Model;

/// A mesh, and where it lies in its item's coordinates.
pub(super) type Meshed = (Arc<Mesh>, DAffine3);

/// An item's mesh, if it is not empty.
type Outcome = Warned<Result<Option<Meshed>>>;

/// An item with styles on only some of its faces has a mesh for each colour that the rest may take.
type ItemKey = (Record, Option<[u8; 4]>);

#[derive(Default)]
pub(super) struct Store {
    pub items: Shared<ItemKey, Arc<OnceLock<Outcome>>>,
    pub textures: Shared<Record, Arc<OnceLock<Result<Arc<Texture>>>>>,
    pub curve_owners: OnceLock<CurveOwners>,
    /// How many pieces have been placed so far.
    pub pieces: AtomicUsize,
    /// Whether shells and faces must be asked for their styles. In most models none has one.
    pub has_face_styles: bool,
    by_content: Shared<u128, (Arc<Mesh>, Shortfalls)>,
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
    /// The default one serves for shapes that are only measured.
    pub fn for_model(model: &Model) -> Self {
        Self { has_face_styles: has_face_styles(model), ..Self::default() }
    }

    /// Finishes a solid, or finds that its shape is already there. Prisms of one profile share a mesh of unit depth.
    pub fn share(&self, solid: Solid) -> std::result::Result<Option<Meshed>, Error> {
        if solid.is_empty() {
            return Ok(None);
        }
        let mut content: Vec<i64> = Vec::new();
        let grains = |length: f64| (length / GRAIN + GRAIN_OFFSET).floor() as i64;
        let (own_from_mesh, mesh) = match solid.form {
            Form::Prism(profile, vector) => {
                let center = profile.center();
                for ring in profile.polygons.iter().flatten().chain(&profile.lines) {
                    content.extend(ring.iter().flat_map(|&point| (point - center).to_array().map(grains)));
                    content.push(i64::MAX);
                }
                content.extend(profile.polygons.iter().map(|polygon| polygon.len() as i64));
                let make =
                    || Solid::prism(profile.transformed(&DAffine2::from_translation(-center)), DVec3::Z).into_mesh();
                let own_from_mesh = DAffine3::from_cols(DVec3::X, DVec3::Y, vector, center.extend(0.0) + vector / 2.0);
                (own_from_mesh, self.finished(digest(&content), make)?)
            }
            Form::Mesh(mesh) => {
                let center = mesh.bounds().center();
                content.reserve(3 * mesh.positions.len() + 2 * mesh.triangles.len());
                content.extend(mesh.positions.iter().flat_map(|&position| (position - center).to_array().map(grains)));
                let key = digest(&content) ^ digest(&mesh.triangles).rotate_left(1);
                (DAffine3::from_translation(center), self.finished(key, || Ok(mesh))?)
            }
        };
        Ok((!mesh.triangles.is_empty()).then(|| (mesh, solid.frame * own_from_mesh)))
    }

    fn finished(
        &self,
        key: u128,
        make: impl FnOnce() -> std::result::Result<TriMesh, Error>,
    ) -> std::result::Result<Arc<Mesh>, Error> {
        let (mesh, shortfalls) = self.by_content.get_or(key, || {
            let (mesh, shortfalls) = Shortfalls::during(make);
            Ok((finish(mesh?)?, shortfalls))
        })?;
        shortfalls.raise();
        Ok(mesh)
    }
}

fn finish(mesh: TriMesh) -> std::result::Result<Arc<Mesh>, Error> {
    if !mesh.positions.iter().all(|position| position.abs().cmplt(DVec3::splat(FARTHEST)).all()) {
        return Err(Error::OutOfRange);
    }
    Ok(Arc::new(mesh.shaded().0))
}

fn digest<T: bytemuck::Pod>(content: &[T]) -> u128 {
    twox_hash::XxHash3_128::oneshot(bytemuck::cast_slice(content))
}
