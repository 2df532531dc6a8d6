//! Draws meshes with wgpu: meshes, a camera and per-element state in; pixels and picks out.
//!
//! A [`Packer`] turns placed meshes into [`Batch`]es on any thread, a [`Renderer`] holds them on the
//! GPU, and a [`Canvas`] gathers samples of one [`View`] until the picture is finished.
//!
//! It must not know IFC or egui. An element is only a row number in its table.

mod camera;
mod canvas;
mod cull;
mod element;
mod frame;
mod gpu;
mod hiding;
mod layer;
mod pack;
mod painter;
mod pick;
mod pipelines;
mod renderer;
mod route;
mod shaders;
mod textures;

pub use camera::Camera;
pub use canvas::Canvas;
pub use element::{ElementState, LAST_RANK};
pub use frame::{Backdrop, MAX_PLANES, Quality, View};
pub use gpu::{Gpu, GpuError, device_descriptor};
pub use pack::{Batch, Packer, Simplified, Solid};
pub use pick::Pick;
pub use renderer::{LayerId, Renderer, Statistics};
pub use route::Route;
pub use textures::Texture;
