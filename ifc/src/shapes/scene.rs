//! What meshing gives.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use glam::{DAffine3, DVec3};
use wythe_geometry::{Bounds, Mesh};

use crate::tree::NodeId;

/// One solid or surface of an element, placed.
#[derive(Clone)]
pub struct Piece {
    /// Shared by every piece that repeats it.
    pub mesh: Arc<Mesh>,
    /// To metres in the project's coordinates. It may mirror, or scale unevenly.
    pub world_from_mesh: DAffine3,
    /// sRGB and opacity: the file's, else a default for the class. The mesh's own face colours override it.
    pub color: [f32; 4],
    pub texture: Option<Arc<Texture>>,
}

impl Piece {
    /// Tight, from every vertex.
    pub fn bounds(&self) -> Bounds {
        self.mesh.positions.iter().map(|p| self.world_from_mesh.transform_point3(p.as_dvec3())).collect()
    }
}

/// An sRGB image with alpha, top row first. A mesh's `uvs` have their origin at its bottom left.
pub struct Texture {
    pub width: u32,
    pub height: u32,
    pub pixels: Vec<u8>,
    pub repeat: [bool; 2],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The element's body.
    Body,
    /// The body of a whole whose parts have bodies too. Draw the one or the others, never both.
    BodyOfWhole,
    /// A space or zone: hidden at first.
    Space,
    /// An opening or other void, or a projection that is already part of its host: hidden at first.
    Feature,
    /// The element has no body, and this is the best other representation that it has.
    Substitute,
    Overlay(Overlay),
}

/// The representations other than the body.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Overlay {
    Box,
    Axis,
    FootPrint,
    Profile,
    Surface,
    CenterOfGravity,
    Clearance,
    Lighting,
    Grid,
    Alignment,
    Annotation,
}

impl Overlay {
    pub const ALL: [Self; 11] = [
        Self::Grid,
        Self::Alignment,
        Self::Annotation,
        Self::Axis,
        Self::FootPrint,
        Self::Profile,
        Self::Surface,
        Self::Box,
        Self::Clearance,
        Self::CenterOfGravity,
        Self::Lighting,
    ];
}

/// Curves, points and text, in metres in the project's coordinates.
#[derive(Clone, Default)]
pub struct Drawing {
    pub polylines: Vec<Vec<DVec3>>,
    pub points: Vec<DVec3>,
    pub labels: Vec<(DVec3, String)>,
}

impl Drawing {
    pub fn is_empty(&self) -> bool {
        self.polylines.is_empty() && self.points.is_empty() && self.labels.is_empty()
    }
}

/// All that is drawn for one node.
#[derive(Clone)]
pub struct Shape {
    pub node: NodeId,
    pub role: Role,
    pub pieces: Vec<Piece>,
    /// Empty for most bodies.
    pub drawing: Drawing,
}

/// Lets another thread watch a load, or stop it.
#[derive(Default)]
pub struct Progress {
    pub(super) done: AtomicUsize,
    pub(super) total: AtomicUsize,
    cancelled: AtomicBool,
}

impl Progress {
    /// From 0 to 1.
    pub fn fraction(&self) -> f32 {
        self.done.load(Relaxed) as f32 / self.total.load(Relaxed).max(1) as f32
    }

    /// Begins a job of this many steps.
    pub fn start(&self, total: usize) {
        self.done.store(0, Relaxed);
        self.total.store(total, Relaxed);
    }

    /// Counts a step, and says whether to go on.
    pub fn step(&self) -> bool {
        self.done.fetch_add(1, Relaxed);
        !self.is_cancelled()
    }

    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Relaxed)
    }
}
