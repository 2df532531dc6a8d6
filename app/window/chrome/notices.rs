//! Messages, stacked above the status bar.

use eframe::egui::{Align2, Area, Context, Id, Label, Order, Ui};

use crate::core::{Action, Notice};
use crate::ui::theme;
use crate::ui::widgets::{self, Icon};
use crate::window::app::App;

const MOST_SHOWN: usize = 4;

pub fn show(context: &Context, app: &App) {
    if app.notices.is_empty() {
        return;
    }
    let area = Area::new(Id::unique("notices")).order(Order::Foreground).fade_in(false);
    let above_bar = if app.placing.is_some() { 124.0 } else { 84.0 };
    area.anchor(Align2::CENTER_BOTTOM, [0.0, -above_bar]).show(context, |ui| {
        ui.set_max_width(520.0);
        let earlier = app.notices.len().saturating_sub(MOST_SHOWN);
        for notice in &app.notices[earlier..] {
            theme::card_frame(ui).show(ui, |ui| ui.horizontal(|ui| card(ui, app, notice)));
        }
    });
}

fn card(ui: &mut Ui, app: &App, notice: &Notice) {
    if notice.is_failure() {
        ui.label(widgets::icon(Icon::CircleAlert).color(ui.visuals().error_fg_color));
    } else {
        ui.label(widgets::icon(Icon::Info).color(theme::ACCENT));
    }
    ui.scope(|ui| {
        ui.set_max_width(440.0);
        ui.add(Label::new(&notice.text).wrap().selectable(true));
    });
    if widgets::icon_button(ui, Icon::X, "Dismiss", false).clicked() {
        app.send(Action::DismissNotice(notice.text.clone()));
    }
}
