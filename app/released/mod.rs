//! What the first release made public and the program no longer has in that shape. Each item is a thin wrapper that
//! keeps programs written against that release working. Nothing else in Wythe may use it.
#![allow(deprecated, reason = "the wrappers use each other")]

mod session;
pub mod window;

use glam::DVec2;
use wythe_geometry::Plane;
use wythe_renderer::View;

use crate::core::federation::Federation;
use crate::core::view::ViewState;
use crate::stage::{Hit, Stage, Transient};

/// The dock's panels for reviewing.
pub mod review_panels {
    use super::window::dock::{DockPanel, reviewing};

    /// Between the view state and a BCF viewpoint.
    pub mod viewpoint {
        pub use crate::core::view::viewpoint::{capture, restore};
    }

    #[deprecated = "the window lists its own panels"]
    pub fn all() -> [Box<dyn DockPanel>; 4] {
        use crate::core::reviews::Review::*;
        [Checks, Clashes, Changes, Topics].map(reviewing)
    }
}

impl Stage {
    /// Does only what has changed since the last call, and never waits for meshes.
    #[deprecated = "it makes the caller wait for explosions and section fills"]
    pub fn update(&mut self, federation: &Federation, view: &ViewState, transient: &Transient) {
        self.catch_up(federation, view, transient, &self.explosion_for(federation, view));
    }

    /// See [`wythe_renderer::Renderer::pick`].
    #[deprecated = "it makes the caller wait for the GPU"]
    pub fn pick(&mut self, federation: &Federation, view: &View, pixel: DVec2, reach: u32) -> Vec<Hit> {
        let picks = self.renderer.pick(view, pixel, reach);
        let hit = |pick: wythe_renderer::Pick| {
            self.hit_on(federation, pick.element as usize, Plane { point: pick.point, normal: pick.normal })
        };
        picks.into_iter().filter_map(hit).collect()
    }
}
