//! Panels shrink with a small window, so that the model keeps its share. Their sizes are stored as for a usual one.

use eframe::egui::{Id, Panel, Rangef, Rect, Ui, Vec2};

/// In points. Panels have their stored sizes in a window that is at least this large.
const USUAL_WINDOW: Vec2 = Vec2::new(1440.0, 880.0);
const LEAST_DOCK: f32 = 140.0;

#[derive(Clone, Copy)]
pub struct Sizing {
    window: Vec2,
    scale: Vec2,
}

impl Sizing {
    pub fn of(window: Vec2) -> Self {
        // In steps, so that a panel is not made anew for each point that the window grows by.
        let scale = ((window / USUAL_WINDOW).min(Vec2::splat(1.0)) * 40.0).round() / 40.0;
        Self { window, scale }
    }

    /// egui remembers a panel's size by its id, so each scale has its own.
    pub fn id(self, name: &str) -> Id {
        Id::unique((name, self.scale.x.to_bits(), self.scale.y.to_bits()))
    }

    pub fn show_beside(self, panel: Panel, width: &mut f32, least: f32, ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
        let range = Rangef::new(least, (self.window.x * 0.4).max(least));
        show(panel, width, self.scale.x, range, |rect| rect.width(), ui, contents);
    }

    pub fn show_across(self, panel: Panel, height: &mut f32, ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
        let range = Rangef::new(LEAST_DOCK, (ui.available_height() * 0.75).max(LEAST_DOCK));
        show(panel, height, self.scale.y, range, |rect| rect.height(), ui, contents);
    }
}

/// The stored size changes only when the user drags the panel's edge.
fn show(
    panel: Panel,
    stored: &mut f32,
    scale: f32,
    range: Rangef,
    size_of: fn(Rect) -> f32,
    ui: &mut Ui,
    contents: impl FnOnce(&mut Ui),
) {
    let expected = range.clamp((*stored * scale).round());
    let shown = size_of(panel.default_size(expected).size_range(range).show(ui, contents).response.rect);
    if (shown - expected).abs() > 1.0 && ui.input(|input| input.pointer.any_down()) {
        *stored = shown / scale;
    }
}
