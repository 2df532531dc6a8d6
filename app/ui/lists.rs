//! Lists, bars and progress: the layouts that panels share.

use std::time::Duration;

use eframe::egui::{
    Align, Frame, Id, Layout, Margin, Panel, ProgressBar, Rect, Role, ScrollArea, Sense, Ui, WidgetInfo, vec2,
};

use super::theme;
use super::widgets::{self, Icon};

/// A resizable list at the left, beside which the caller draws the details.
pub fn list_column(ui: &mut Ui, share: f32, count: usize, row: impl FnMut(&mut Ui, usize)) {
    list_column_following(ui, share, count, None, row);
}

/// As [`list_column`]. It scrolls to the row that it is to `follow`.
pub fn list_column_following(
    ui: &mut Ui,
    share: f32,
    count: usize,
    follow: Option<usize>,
    row: impl FnMut(&mut Ui, usize),
) {
    let (width, frame) = (ui.available_width(), Frame::new().inner_margin(Margin { right: 8, ..Margin::ZERO }));
    let panel = Panel::left(ui.scope_id().with("list"))
        .frame(frame)
        .default_size(width * share)
        .size_range(160.0..=(width * 0.7).max(160.));
    panel.show(ui, |ui| rows_following(ui, "list", count, follow, row));
}

/// The room beside a [`list_column`].
pub fn details(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    Frame::new().inner_margin(Margin { left: 10, ..Margin::ZERO }).show(ui, contents);
}

/// A virtual list.
pub fn rows(ui: &mut Ui, name: impl std::hash::Hash + std::fmt::Debug, count: usize, row: impl FnMut(&mut Ui, usize)) {
    rows_following(ui, name, count, None, row);
}

/// As [`rows`]. It scrolls to the row that it is to `follow`.
pub fn rows_following(
    ui: &mut Ui,
    name: impl std::hash::Hash + std::fmt::Debug,
    count: usize,
    follow: Option<usize>,
    mut row: impl FnMut(&mut Ui, usize),
) {
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 0.;
        let area = ScrollArea::vertical().id_salt(name).auto_shrink(false).min_scrolled_height(0.);
        area.show_rows(ui, theme::ROW_HEIGHT, count, |ui, shown| {
            if let Some(followed) = follow {
                let top = ui.cursor().min + vec2(0.0, (followed as f32 - shown.start as f32) * theme::ROW_HEIGHT);
                ui.scroll_to_rect(Rect::from_min_size(top, vec2(1.0, theme::ROW_HEIGHT)), None);
            }
            for index in shown {
                row(ui, index);
            }
        });
    });
}

/// Rows of one height within a larger scroll area, of which only those in sight are made.
pub fn rows_in_sight(ui: &mut Ui, height: f32, count: usize, mut row: impl FnMut(&mut Ui, usize)) {
    let pitch = height + ui.spacing().item_spacing.y;
    let index_at = |y: f32| (((y - ui.cursor().top()) / pitch).max(0.0) as usize).min(count);
    let (first, end) = (index_at(ui.clip_rect().top()), index_at(ui.clip_rect().bottom() + pitch));
    ui.add_space(first as f32 * pitch);
    ui.skip_ahead_auto_ids(first);
    for index in first..end {
        row(ui, index);
    }
    ui.skip_ahead_auto_ids(count - end);
    ui.add_space((count - end) as f32 * pitch);
}

/// A menu's list, which scrolls only once it has used the height that the window has.
pub fn tall_menu(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    ui.style_mut().wrap_mode = Some(eframe::egui::TextWrapMode::Extend);
    let room = (ui.ctx().content_rect().height() - 70.0).max(100.0);
    ScrollArea::vertical().min_scrolled_height(room).max_height(room).show(ui, contents);
}

/// The rest of a toolbar, filled from its right end.
pub fn at_right(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    ui.with_layout(Layout::right_to_left(Align::Center), contents);
}

/// A bar and Cancel, for a job that fills a panel while it runs. Returns whether Cancel was pressed.
pub fn progress(ui: &mut Ui, label: &str, fraction: f32) -> bool {
    ui.ctx().request_repaint_after(Duration::from_millis(100));
    let column = ui.vertical_centered(|ui| {
        ui.add_space(20.);
        ui.weak(label);
        ui.add(ProgressBar::new(fraction).desired_width(260.).desired_height(6.));
        ui.button("Cancel").clicked()
    });
    column.inner
}

/// A heading that folds what is under it.
pub fn section(ui: &mut Ui, title: &str, contents: impl FnOnce(&mut Ui)) {
    let id = Id::unique(("folded", title));
    let mut is_folded = ui.data(|data| data.get_temp(id)).unwrap_or(false);
    ui.add_space(6.0);
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), theme::ROW_HEIGHT), Sense::click());
    response.widget_info(|| WidgetInfo::selected(Role::DisclosureTriangle, true, !is_folded, title));
    if response.clicked() {
        is_folded = !is_folded;
        ui.data_mut(|data| data.insert_temp(id, is_folded));
    }
    ui.painter().rect_filled(rect, 5.0, ui.visuals().faint_bg_color);
    widgets::paint_highlight(ui, &response, false);
    let (arrow, text) = rect.split_left_right_at_x(rect.left() + 20.0);
    let chevron = if is_folded { Icon::ChevronRight } else { Icon::ChevronDown };
    widgets::paint_icon(ui, arrow, chevron, ui.visuals().weak_text_color());
    widgets::paint_line(ui, text, title, theme::strong_font(theme::TEXT_SIZE), ui.visuals().text_color());
    if !is_folded {
        ui.add_space(2.0);
        contents(ui);
    }
}
