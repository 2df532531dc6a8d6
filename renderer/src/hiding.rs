//! Tells which boxes lie wholly behind what has been drawn.
//!
//! It holds the farthest depth in each square of two by two pixels, and of four by four, and so on. A box is looked up
//! at the size where its outline covers only a few squares, and is hidden if it starts behind them all.

use glam::{DMat3, DVec3, Mat3, Vec2, Vec3};

use crate::View;

/// In pixels: how far a later sample's offset, and a simplified surface, can move an edge.
const SLACK: f32 = 1.0;
const MOST_SQUARES_ACROSS: usize = 6;
/// A share of the depth that rounding cannot explain.
const CLEARLY_BEHIND: f32 = 2e-5;

struct Depths {
    size: [usize; 2],
    farthest: Vec<f32>,
}

pub(crate) struct Hiding {
    /// The finest first.
    levels: Vec<Depths>,
    eye: DVec3,
    view_from_world: DMat3,
    is_orthographic: bool,
    /// From a place across the view, at unit depth, to pixels from the middle.
    zoom: Vec2,
    middle: Vec2,
}

/// [`Hiding`], for boxes that are given from one point.
pub(crate) struct Probe<'a> {
    hiding: &'a Hiding,
    origin: Vec3,
    turn: Mat3,
}

impl Hiding {
    /// `bytes` are the pixels that `farthest.wgsl` has drawn, in a target of half the view's size.
    pub fn new(view: &View, bytes: &[u8]) -> Self {
        let farthest = bytes.as_chunks().0.iter().map(|&bits| f32::from_ne_bytes(bits)).collect();
        let mut levels = vec![Depths { size: view.size.map(|side| side.div_ceil(2) as usize), farthest }];
        while let Some(last) = levels.last().filter(|last| last.size != [1, 1]) {
            levels.push(last.halved());
        }
        let middle = view.extent() / 2.0;
        Self {
            levels,
            eye: view.camera.eye(),
            view_from_world: view.camera.view_from_world(),
            is_orthographic: view.camera.orthographic,
            zoom: (middle / view.half_extent()).as_vec2() * Vec2::new(1.0, -1.0),
            middle: middle.as_vec2(),
        }
    }

    pub fn about(&self, origin: DVec3) -> Probe<'_> {
        let origin = (self.view_from_world * (origin - self.eye)).as_vec3();
        Probe { hiding: self, origin, turn: self.view_from_world.as_mat3() }
    }

    fn covers(&self, low: Vec2, high: Vec2, depth: f32) -> bool {
        let last = self.middle * 2.0 - 1.0;
        if high.cmplt(Vec2::ZERO).any() || low.cmpgt(last + 1.0).any() {
            return true;
        }
        let [low, high] = [low, high].map(|corner| corner.clamp(Vec2::ZERO, last).to_array().map(|it| it as usize));
        let span = (high[0] - low[0]).max(high[1] - low[1]);
        let level = (span / MOST_SQUARES_ACROSS).max(1).ilog2().min(self.levels.len() as u32 - 1) as usize;
        let (depths, [left, top], [right, bottom]) =
            (&self.levels[level], low.map(|it| it >> (level + 1)), high.map(|it| it >> (level + 1)));
        (top..=bottom).all(|row| depths.farthest[row * depths.size[0]..][left..=right].iter().all(|&far| far < depth))
    }
}

impl Probe<'_> {
    /// The box is given by its middle and its half sides. One that is out of the view is hidden too.
    pub fn hides(&self, [middle, half]: [Vec3; 2]) -> bool {
        let (middle, half) = (self.origin + self.turn * middle, self.turn.abs() * half);
        let (near, far) = (-middle.z - half.z, -middle.z + half.z);
        let (mut low, mut high) = ((middle - half).truncate(), (middle + half).truncate());
        if !self.hiding.is_orthographic {
            if near <= 0.0 {
                return far <= 0.0;
            }
            (low, high) = ((low / near).min(low / far), (high / near).max(high / far));
        }
        let [a, b] = [low, high].map(|corner| corner * self.hiding.zoom + self.hiding.middle);
        self.hiding.covers(a.min(b) - SLACK, a.max(b) + SLACK, near - near.abs() * CLEARLY_BEHIND)
    }
}

impl Depths {
    fn halved(&self) -> Self {
        let size = self.size.map(|side| side.div_ceil(2));
        let mut farthest = vec![f32::MIN; size[0] * size[1]];
        for (row, line) in self.farthest.chunks(self.size[0]).enumerate() {
            for (column, &depth) in line.iter().enumerate() {
                let square = &mut farthest[row / 2 * size[0] + column / 2];
                *square = square.max(depth);
            }
        }
        Self { size, farthest }
    }
}
