//! What the overlay of space boundaries adds to the view: its legend, and what the cursor is on.

use eframe::egui::{Pos2, Ui};
use wythe_ifc::Measure;
use wythe_ifc::shapes::{BoundaryKind, Overlay};

use super::labels::shortened;
use super::screen::{Scene, Screen};
use crate::core::ViewAction;
use crate::stage::Hit;
use crate::ui::lists;
use crate::ui::memo::Memo;
use crate::ui::widgets::{self, Icon, Lead};
use crate::window::app::App;

pub fn are_shown(app: &App) -> bool {
    app.view().overlays.contains(&Overlay::Surface) && app.federation.has_boundaries()
}

#[derive(Default)]
pub struct Boundaries {
    hit: Memo<(Screen, Pos2), Option<Hit>>,
}

impl Boundaries {
    pub fn tooltip(&mut self, scene: &Scene) {
        let Scene { app, screen, response, .. } = *scene;
        let cursor = response.hover_pos().filter(|_| are_shown(app) && !response.dragged());
        let (Some(cursor), Some(stage)) = (cursor, &app.stage) else { return };
        let Some(hit) = *self.hit.get((screen, cursor), || screen.pick(app, cursor)) else { return };
        let Some((member, boundary)) = stage.boundary_at(&app.federation, &hit) else { return };
        response.clone().on_hover_ui_at_pointer(|ui| {
            ui.style_mut().wrap_mode = Some(eframe::egui::TextWrapMode::Extend);
            let area = boundary.area().map(|area| app.format(Measure::AREA, area)).unwrap_or_default();
            ui.label(widgets::strong(format!("{} boundary, {area}", boundary.kind.name())));
            for node in boundary.space.into_iter().chain(boundary.element) {
                ui.label(shortened(&member.model.node(node).title()));
            }
        });
    }
}

pub fn legend(ui: &mut Ui, app: &App) {
    ui.set_width(160.0);
    ui.spacing_mut().item_spacing.y = 0.0;
    ui.horizontal(|ui| {
        ui.label(widgets::strong("Space boundaries"));
        lists::at_right(ui, |ui| {
            if widgets::icon_button(ui, Icon::X, "Hide the space boundaries", false).clicked() {
                app.send(ViewAction::ShowOverlay(Overlay::Surface, false));
            }
        });
    });
    let all = || app.federation.members().iter().flat_map(|member| member.engineering.known_boundaries());
    for &kind in BoundaryKind::ALL {
        let count = all().filter(|boundary| boundary.kind == kind && boundary.face.is_some()).count();
        if count > 0 {
            widgets::row(
                ui,
                Lead::Swatch(widgets::color(kind.color())),
                kind.name(),
                &widgets::grouped(count as u64),
                false,
            );
        }
    }
}
