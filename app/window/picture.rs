//! Decides when the 3D view is drawn, and how well: cheaply while it moves, then finer until it is finished.

use std::time::{Duration, Instant};

use eframe::egui::{Color32, Rect, Shape, TextureId, pos2};
use eframe::wgpu::FilterMode;
use wythe_renderer::{Canvas, Quality, View};

use super::app::App;
use super::viewport::Showing;
use crate::core::federation::Roster;
use crate::core::view::ViewState;
use crate::stage::{FINE_SAMPLES, Transient};

/// The view counts as still this long after it last moved.
const REST: Duration = Duration::from_millis(140);
/// Moving frames slower than the first step the quality down, and faster than the second step it up.
const SLOW: Duration = Duration::from_millis(55);
const QUICK: Duration = Duration::from_millis(19);
/// How long a still picture may go on being refined.
const REFINING: Duration = Duration::from_millis(1500);
/// Below a sixteenth of its width, a picture shows nothing.
const MOST_HALVINGS: u32 = 4;

#[derive(Default)]
pub struct Picture {
    canvas: Option<(Canvas, TextureId)>,
    /// The size that was asked for, which the canvas may fall short of.
    wanted_size: [u32; 2],
    /// The last view, and how far open its explosion was, which moves things as the camera does.
    last: Option<(View, Option<f64>)>,
    moved: Option<Instant>,
    /// When the last frame was drawn, and whether it was a moving one.
    drawn: Option<(Instant, bool)>,
    /// Into [`Quality::STEPS`], with the fraction of the way to the next.
    step: Option<f32>,
    /// The models as they were when they were last drawn whole.
    whole: Roster,
    /// From one frame to the next while drawing goes on.
    pub frame_time: Duration,
}

impl Picture {
    /// It comes after the frame's requests, so that it shows their effect at once.
    pub fn show(&mut self, app: &mut App, showing: Option<Showing>) {
        let Some(stage) = &mut app.stage else { return };
        let core = &mut app.core;
        // With no 3D view the stage still follows, because the device's memory is wanted back.
        let explode = showing.as_ref().and_then(|showing| showing.explode.clone());
        let amount = showing.as_ref().and_then(|showing| showing.amount);
        let transient = Transient { hover: std::mem::take(&mut app.hover), amount, hurried: false };
        stage.follow(&core.federation, &ViewState { explode, ..core.view().clone() }, &transient, &core.exploded);
        stage.simplify();
        for problem in std::mem::take(&mut stage.problems) {
            core.fail(problem);
        }
        let Some(Showing { screen, painter, place, .. }) = showing else { return };
        if let Some(texture) = self.draw(app, View { camera: screen.camera, ..app.picture() }, amount) {
            let whole = Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0));
            painter.set(place, Shape::image(texture, screen.rect, whole, Color32::WHITE));
        }
    }

    fn draw(&mut self, app: &mut App, mut view: View, amount: Option<f64>) -> Option<TextureId> {
        self.fit_canvas(app, view.size);
        let now = Instant::now();
        let subject = (view.clone(), amount);
        let has_moved = self.last.as_ref().is_some_and(|last| *last != subject);
        self.last = Some(subject);
        let quality = self.pace(now, has_moved, app.gpu()?.is_software());
        self.moved = if has_moved { Some(now) } else { self.moved.filter(|&moved| now - moved < REST) };

        // Refining an empty view would only take cores from the load, where the device is software.
        let is_reading = app.load_status().is_some();
        let is_awaiting = is_reading && app.federation.bounds().is_empty();
        let (stage, (canvas, texture)) = (app.stage.as_mut()?, self.canvas.as_mut()?);
        let mut samples = 1;
        if self.moved.is_some() || stage.is_receiving_meshes() || is_awaiting {
            view.quality = quality;
            app.context.request_repaint_after(REST);
        } else if self.frame_time * canvas.samples() < REFINING && !app.context.input(|it| it.pointer.any_down()) {
            samples = FINE_SAMPLES;
        }
        if stage.renderer.draw(canvas, &view, samples) {
            self.drawn = Some((now, has_moved));
            app.context.request_repaint();
        }
        if !is_reading && !stage.is_receiving_meshes() && self.whole != app.core.federation.roster() {
            self.whole = app.core.federation.roster();
            tracing::info!("all geometry is drawn");
        }
        Some(*texture)
    }

    /// The quality for a moving frame. It drops quickly when frames are slow, and climbs back slowly.
    fn pace(&mut self, now: Instant, has_moved: bool, is_software: bool) -> Quality {
        let step = self.step.get_or_insert(if is_software { 2.5 } else { 0.5 });
        if let Some((then, was_moving)) = self.drawn.take() {
            self.frame_time = now - then;
            if was_moving && has_moved && self.frame_time > SLOW {
                *step += 0.4;
            } else if was_moving && has_moved && self.frame_time < QUICK {
                *step -= 0.03;
            }
            *step = step.clamp(0.0, Quality::STEPS.len() as f32 - 0.5);
        }
        Quality::STEPS[*step as usize]
    }

    /// A window too large for the device, or for its memory, gets a smaller picture that is stretched.
    fn fit_canvas(&mut self, app: &mut App, size: [u32; 2]) {
        let (Some(stage), Some(state)) = (&app.stage, &app.render_state) else { return };
        if self.wanted_size == size {
            return;
        }
        self.wanted_size = size;
        let mut textures = state.renderer.write();
        if let Some((_, texture)) = self.canvas.take() {
            textures.free_texture(&texture);
        }
        let mut halvings = app.picture_halvings.min(MOST_HALVINGS)..=MOST_HALVINGS;
        let fitting = halvings.find_map(|halvings| stage.renderer.canvas(size.map(|side| side >> halvings)).ok());
        let Some(canvas) = fitting else {
            return app.core.fail(
                "The graphics device has no memory left for the 3D view. Close other programs, then resize the window.",
            );
        };
        if canvas.size() != size {
            tracing::info!(size = ?canvas.size(), "a lighter picture is drawn");
            app.core.inform("The 3D view is drawn at a lower resolution, because the graphics device cannot hold it.");
        }
        let texture = textures.register_native_texture(&state.device, canvas.picture(), FilterMode::Linear);
        self.canvas = Some((canvas, texture));
    }
}
