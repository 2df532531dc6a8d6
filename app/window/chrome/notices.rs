//! Messages, stacked above the status bar.

use std::time::Duration;

use eframe::egui::{Align2, Area, Context, Id, Label, Order};

use crate::window::widgets::{self, Icon};
use crate::window::{Session, theme};

const MOST_SHOWN: usize = 4;

pub fn show(context: &Context, session: &mut Session) {
    let now = context.input(|input| input.time);
    session.notices.retain(|notice| notice.until.is_none_or(|until| until > now));
    if session.notices.is_empty() {
        return;
    }
    let area = Area::new(Id::unique("notices"))
        .order(Order::Foreground)
        .anchor(Align2::CENTER_BOTTOM, [0.0, -84.0])
        .fade_in(false);
    area.show(context, |ui| {
        ui.set_max_width(520.0);
        let mut earlier = session.notices.len().saturating_sub(MOST_SHOWN);
        session.notices.retain(|notice| {
            if let Some(rest) = earlier.checked_sub(1) {
                earlier = rest;
                return true;
            }
            let card = theme::card_frame(ui).show(ui, |ui| {
                ui.horizontal(|ui| {
                    let (symbol, color) = notice
                        .until
                        .map_or((Icon::CircleAlert, ui.visuals().error_fg_color), |_| (Icon::Info, theme::ACCENT));
                    notice
                        .until
                        .into_iter()
                        .for_each(|until| context.request_repaint_after(Duration::from_secs_f64(until - now)));
                    ui.label(widgets::icon(symbol).color(color));
                    ui.scope(|ui| {
                        ui.set_max_width(440.0);
                        ui.add(Label::new(&notice.text).wrap().selectable(true));
                    });
                    !widgets::icon_button(ui, Icon::X, "Dismiss", false).clicked()
                })
            });
            card.inner.inner
        });
    });
}
