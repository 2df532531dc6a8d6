//! The table of an alignment's segments or referents. A click on a row goes to its start.

use eframe::egui::{Response, ScrollArea, Sense, Ui, vec2};
use wythe_ifc::shapes::Alignment;

use crate::core::listings::alignments::Part;
use crate::core::stations::{Place, StationAction};
use crate::core::tolerance::ON_ALIGNMENT;
use crate::ui::theme::{ROW_HEIGHT, text_font};
use crate::ui::widgets;
use crate::window::app::App;

/// Where each column starts, and the last ends, as shares of the width.
const EDGES: [f32; 5] = [0.015, 0.2, 0.4, 0.6, 0.98];

#[derive(Default)]
pub struct Table {
    part: Part,
    /// The place that it was last scrolled for.
    followed: Option<(Place, Part)>,
}

impl Table {
    pub fn show(&mut self, ui: &mut Ui, app: &App, place: Place, alignment: &Alignment) {
        let parts: Vec<_> = Part::ALL.into_iter().filter(|part| part.count(alignment) > 0).collect();
        let (Some(&first), Some(member)) = (parts.first(), app.federation.member(place.alignment.model)) else {
            return widgets::empty_state(ui, widgets::Icon::Route, "This alignment is a plain line, with no segments.");
        };
        let part = if parts.contains(&self.part) { self.part } else { first };
        ui.spacing_mut().item_spacing.y = 0.0;
        ui.horizontal(|ui| {
            for other in parts {
                if widgets::tab(ui, other.name(), other == part).clicked() {
                    self.part = other;
                }
            }
        });
        line(ui, part.headings(), None);
        let row = |index| part.row(member, alignment, index);
        let is_here = |index| (row(index).from - ON_ALIGNMENT..=row(index).to + ON_ALIGNMENT).contains(&place.distance);
        let mut area = ScrollArea::vertical().id_salt(part).auto_shrink(false).min_scrolled_height(0.0);
        if self.followed.replace((place, part)) != Some((place, part))
            && !ui.rect_contains_pointer(ui.available_rect_before_wrap())
        {
            let here = (0..part.count(alignment)).rfind(|&index| is_here(index));
            if let Some(index) = here {
                area = area
                    .vertical_scroll_offset(((index as f32 + 0.5) * ROW_HEIGHT - ui.available_height() / 2.0).max(0.0));
            }
        }
        area.show_rows(ui, ROW_HEIGHT, part.count(alignment), |ui, shown| {
            for index in shown {
                let is_passed = index + 1 < part.count(alignment) && is_here(index + 1);
                let shown = row(index);
                if line(ui, shown.cells.each_ref().map(String::as_str), Some(is_here(index) && !is_passed)).clicked() {
                    app.send(StationAction::GoTo(Place { distance: shown.from, ..place }));
                }
            }
        });
    }
}

/// A row that may be the current one or, with no such flag, the headings.
fn line(ui: &mut Ui, cells: [&str; 4], is_current: Option<bool>) -> Response {
    let sense = if is_current.is_some() { Sense::click() } else { Sense::hover() };
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT), sense);
    if let Some(is_current) = is_current {
        widgets::paint_highlight(ui, &response, is_current);
    }
    let color = if is_current.is_some() { ui.visuals().text_color() } else { ui.visuals().weak_text_color() };
    let mut is_elided = false;
    for (text, edges) in cells.into_iter().zip(EDGES.windows(2)) {
        let [left, right] = [edges[0], edges[1]].map(|share| rect.left() + rect.width() * share);
        is_elided |= widgets::paint_line(ui, rect.with_min_x(left).with_max_x(right - 4.0), text, text_font(), color);
    }
    let response = widgets::named(response, &cells.join(" "));
    if is_elided { response.on_hover_text(cells.join("\n")) } else { response }
}
