//! Where two elements differ, side by side.

use eframe::egui::{Rect, Role, Sense, Ui, WidgetInfo, vec2};

use crate::core::listings::pair::Difference;
use crate::ui::widgets;
use crate::ui::{lists, theme};
use crate::window::app::App;

const LINE_HEIGHT: f32 = 17.0;
const INDENT: f32 = 6.0;

pub fn show(ui: &mut Ui, app: &App, differences: &[&Difference]) {
    lists::section(ui, &format!("Different  ({})", differences.len()), |ui| {
        let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), theme::ROW_HEIGHT), Sense::hover());
        for (element, column) in app.view().selection.elements().zip(columns(rect)) {
            let (title, color) = (app.federation.title(element), ui.visuals().hyperlink_color);
            let response = ui.interact(column, ui.scope_id().with(element), Sense::click());
            widgets::paint_name(ui, column, &title, 6, color);
            app.link(&widgets::named(response, &format!("Only {title}")).on_hover_text(title), element);
        }
        lists::rows_in_sight(ui, 2.0 * LINE_HEIGHT + 4.0, differences.len(), |ui, index| row(ui, differences[index]));
    });
}

fn columns(line: Rect) -> [Rect; 2] {
    let (left, right) = line.split_left_right_at_fraction(0.5);
    [left, right].map(|column| column.with_min_x(column.left() + INDENT))
}

/// The name has a line of its own, which leaves the values the whole width.
fn row(ui: &mut Ui, Difference { section, name, values }: &Difference) {
    let [first, second] = values.each_ref().map(|value| value.as_deref().unwrap_or("–"));
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), 2.0 * LINE_HEIGHT + 4.0), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Row, true, format!("{name}: Varies: {first}, or {second}")));
    widgets::paint_highlight(ui, &response, false);
    let (above, below) = rect.shrink2(vec2(0.0, 2.0)).split_top_bottom_at_fraction(0.5);
    let weak = ui.visuals().weak_text_color();
    widgets::paint_line(ui, above.with_min_x(above.left() + INDENT), name, theme::small_font(), weak);
    // Revit's names differ at their ends.
    for (value, column) in [first, second].into_iter().zip(columns(below)) {
        widgets::paint_name(ui, column, value, 6, ui.visuals().text_color());
    }
    response.on_hover_text(format!("{section}: {name}\n{first}\n{second}"));
}
