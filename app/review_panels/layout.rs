//! What the review panels' layouts share.

use eframe::egui::{Align, ComboBox, Frame, Layout, Margin, Panel, ScrollArea, Ui};

use crate::federation::{Federation, ModelId};
use crate::window::{theme, widgets};

/// A resizable list at the left, beside which the caller draws the details.
pub(super) fn list_column(ui: &mut Ui, share: f32, count: usize, row: impl FnMut(&mut Ui, usize)) {
    let (width, frame) = (ui.available_width(), Frame::new().inner_margin(Margin { right: 8, ..Margin::ZERO }));
    let panel = Panel::left(ui.scope_id().with("list"))
        .frame(frame)
        .default_size(width * share)
        .size_range(160.0..=(width * 0.7).max(160.));
    panel.show(ui, |ui| rows(ui, "list", count, row));
}

/// The room beside a [`list_column`].
pub(super) fn details(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    Frame::new().inner_margin(Margin { left: 10, ..Margin::ZERO }).show(ui, contents);
}

/// A virtual list.
pub(super) fn rows(
    ui: &mut Ui,
    name: impl std::hash::Hash + std::fmt::Debug,
    count: usize,
    mut row: impl FnMut(&mut Ui, usize),
) {
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 0.;
        let area = ScrollArea::vertical().id_salt(name).auto_shrink(false).min_scrolled_height(0.);
        area.show_rows(ui, theme::ROW_HEIGHT, count, |ui, shown| shown.for_each(|index| row(ui, index)));
    });
}

/// The rest of a toolbar, filled from its right end.
pub(super) fn at_right(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    ui.with_layout(Layout::right_to_left(Align::Center), contents);
}

/// Chooses a model. With a label for it, none can be chosen too.
pub(super) fn model_choice(
    ui: &mut Ui,
    name: &str,
    federation: &Federation,
    chosen: &mut Option<ModelId>,
    none: Option<&str>,
) {
    let label =
        chosen.and_then(|id| federation.member(id)).map_or(none.unwrap_or_default().into(), |member| member.name());
    // Revisions of a file differ at the end of its name.
    let label = widgets::shortened(ui, &label, 9, 132.).unwrap_or(label);
    ui.allocate_ui([170., ui.available_height()].into(), |ui| {
        ComboBox::from_id_salt(name)
            .width(170.)
            .truncate()
            .selected_text(label)
            .show_ui(ui, |ui| {
                if let Some(label) = none {
                    ui.selectable_value(chosen, None, label);
                }
                for member in federation.members() {
                    ui.selectable_value(chosen, Some(member.id), member.name());
                }
            })
            .response
            .accessible_name(format!("{name} model"));
    });
}
