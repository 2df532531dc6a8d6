//! Decides when the 3D view is drawn, and how well: cheaply while it moves, then finer until it is finished.

use std::time::{Duration, Instant};

use eframe::egui::{Color32, Rect, Shape, TextureId, pos2};
use eframe::wgpu::FilterMode;
use wythe_renderer::{Canvas, Quality, View};

use super::Screen;
use crate::stage::FINE_SAMPLES;
use crate::window::Session;

/// The view counts as still this long after it last moved.
const REST: Duration = Duration::from_millis(140);
/// Moving frames slower than the first step the quality down, and faster than the second step it up.
const SLOW: Duration = Duration::from_millis(55);
const QUICK: Duration = Duration::from_millis(19);
/// How long a still picture may go on being refined.
const REFINING: Duration = Duration::from_millis(1500);

#[derive(Default)]
pub struct Picture {
    canvas: Option<(Canvas, TextureId)>,
    /// The size that was asked for, which the canvas may fall short of.
    wanted_size: [u32; 2],
    last: Option<(View, Option<f64>)>,
    moved: Option<Instant>,
    /// When the last frame was drawn, and whether it was a moving one.
    drawn: Option<(Instant, bool)>,
    /// Into [`Quality::STEPS`], with the fraction of the way to the next.
    step: Option<f32>,
    /// From one frame to the next while drawing goes on.
    pub frame_time: Duration,
}

impl Picture {
    /// `amount` is that of an explosion, which moves things as the camera does.
    pub fn update(&mut self, screen: &Screen, session: &mut Session, amount: Option<f64>) -> Option<Shape> {
        let (mut view, context, now) = (screen.view(session), session.context().clone(), Instant::now());
        self.fit_canvas(session, view.size);
        // Refining an empty view would only take cores from the load, where the device is software.
        let is_awaiting = session.load_status().is_some() && session.federation.bounds().is_empty();
        let (stage, (canvas, texture)) = (session.stage.as_mut()?, self.canvas.as_mut()?);
        let step = self.step.get_or_insert(if stage.renderer.gpu().is_software() { 2.5 } else { 0.5 });

        let subject = Some((view.clone(), amount));
        let has_moved = std::mem::replace(&mut self.last, subject.clone()).is_some_and(|last| Some(last) != subject);
        if let Some((then, was_moving)) = self.drawn.take() {
            self.frame_time = now - then;
            if was_moving && has_moved {
                let change = if self.frame_time > SLOW {
                    0.4
                } else if self.frame_time < QUICK {
                    -0.03
                } else {
                    0.0
                };
                *step = (*step + change).clamp(0.0, Quality::STEPS.len() as f32 - 0.5);
            }
        }
        self.moved = if has_moved { Some(now) } else { self.moved.filter(|&moved| now - moved < REST) };
        let is_moving = self.moved.is_some() || stage.is_streaming() || is_awaiting;
        let samples = if is_moving {
            view.quality = Quality::STEPS[*step as usize];
            context.request_repaint_after(REST);
            1
        } else if self.frame_time * canvas.samples() < REFINING && !context.input(|input| input.pointer.any_down()) {
            FINE_SAMPLES
        } else {
            1
        };
        if stage.renderer.draw(canvas, &view, samples) {
            self.drawn = Some((now, has_moved));
            context.request_repaint();
        }
        Some(Shape::image(*texture, screen.rect, Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0)), Color32::WHITE))
    }

    /// A window too large for the device, or for its memory, gets a smaller picture that is stretched.
    fn fit_canvas(&mut self, session: &mut Session, size: [u32; 2]) {
        let (Some(stage), Some(state)) = (&session.stage, &session.render_state) else { return };
        if std::mem::replace(&mut self.wanted_size, size) == size {
            return;
        }
        let mut textures = state.renderer.write();
        self.canvas.take().into_iter().for_each(|(_, texture)| textures.free_texture(&texture));
        let canvas = (0..5).find_map(|halvings| stage.renderer.canvas(size.map(|side| side >> halvings)).ok());
        self.canvas = canvas.map(|canvas| {
            let texture = textures.register_native_texture(&state.device, canvas.picture(), FilterMode::Linear);
            (canvas, texture)
        });
        drop(textures);
        match &self.canvas {
            Some((canvas, _)) if canvas.size() == size => {}
            Some(_) => session
                .inform("The 3D view is drawn at a lower resolution, because the graphics device cannot hold it."),
            None => session.fail(
                "The graphics device has no memory left for the 3D view. Close other programs, then resize the window.",
            ),
        }
    }
}
