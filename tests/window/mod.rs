//! The window: its panels and tools through egui_kittest, its pictures, and one run on a real display.

#[cfg(target_os = "linux")]
mod display;
mod front_ends;
mod keeping;
mod large_scenes;
#[cfg(target_os = "linux")]
mod machines;
mod panels;
mod pictures;
mod reviews;
#[cfg(target_os = "linux")]
mod snapshots;
pub mod support;
mod tools;
