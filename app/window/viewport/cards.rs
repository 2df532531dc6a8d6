//! What floats over the 3D view: the tool's bar, the legend, what is hidden, and the statistics.

use std::time::Duration;

use eframe::egui::{Align, Align2, Area, Grid, Id, Label, Layout, Order, Rect, ScrollArea, Slider, Ui, Vec2};

use crate::core::ViewAction;
use crate::core::federation::{ElementSet, Federation};
use crate::core::operation::Latest;
use crate::core::reviews::Review;
use crate::core::view::{Legend, LegendEntry, StandardView};
use crate::ui::widgets::{self, Icon, Lead};
use crate::ui::{lists, theme};
use crate::window::app::{App, Tool};
use crate::window::commands::Command;

/// A card in a corner of the view, or at the middle of a side.
pub fn card(ui: &Ui, view: Rect, name: &str, align: Align2, inset: Vec2, contents: impl FnOnce(&mut Ui)) {
    let at = align.pos_in_rect(&view.shrink2(Vec2::splat(10.0) + inset));
    let area =
        Area::new(Id::unique(name)).order(Order::Middle).pivot(align).fixed_pos(at).constrain_to(view).fade_in(false);
    area.show(ui.ctx(), |ui| theme::card_frame(ui).show(ui, contents));
}

#[derive(Default)]
pub struct Cards {
    /// Such as "14 hidden, 3 ghosted", for a revision of the models and those two sets.
    withheld: Latest<(u64, [ElementSet; 2]), String>,
}

/// One way in which the view differs from the plain model, and the way back.
struct Reminder {
    icon: Icon,
    text: String,
    link: &'static str,
    actions: Vec<ViewAction>,
}

impl Cards {
    /// Says all the ways in which the view shows less than the model.
    pub fn reminders(&mut self, ui: &Ui, rect: Rect, app: &App, specks: usize) {
        let sets = [app.view().hidden.clone(), app.view().ghosted.clone()];
        self.withheld.update(&app.runner, "counting what is hidden", (app.federation.revision(), sets.clone()), || {
            let federation = app.federation.clone();
            move || withheld(&federation, &sets)
        });
        let reminders = reminders(app, self.withheld.value().map_or("", String::as_str));
        if reminders.is_empty() && specks == 0 {
            return;
        }
        card(ui, rect, "reminders", Align2::LEFT_TOP, Vec2::ZERO, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            for Reminder { icon, text, link, actions } in reminders {
                ui.horizontal(|ui| {
                    ui.label(widgets::icon(icon).weak());
                    ui.label(text);
                    if ui.link(link).clicked() {
                        for action in actions {
                            app.send(action);
                        }
                    }
                });
            }
            if specks > 0 {
                ui.horizontal(|ui| {
                    ui.label(widgets::icon(Icon::CircleDot).weak());
                    ui.label("Dots mark what is too small to see");
                });
            }
        });
    }
}

fn withheld(federation: &Federation, sets: &[ElementSet; 2]) -> String {
    let mut phrases = Vec::new();
    for (set, how) in sets.iter().zip(["hidden", "ghosted"]) {
        let built = set.iter().filter(|it| federation.member(it.model).is_some_and(|member| member.is_built(it.node)));
        let count = built.count();
        if count > 0 {
            phrases.push(format!("{} {how}", widgets::grouped(count as u64)));
        }
    }
    phrases.join(", ")
}

fn reminders(app: &App, withheld: &str) -> Vec<Reminder> {
    let view = app.view();
    let mut all = Vec::new();
    let mut remind = |icon, text: &str, link, actions| all.push(Reminder { icon, text: text.into(), link, actions });
    if let Some(review) = app.looks.review() {
        let text = match review {
            Review::Checks => "What fails a check",
            Review::Clashes => "A clash",
            Review::Changes => "The changes",
            Review::Topics => "A topic's view",
        };
        remind(Icon::Highlighter, text, "Back to my view", vec![ViewAction::LeaveReview]);
    }
    if !withheld.is_empty() {
        remind(Icon::EyeOff, withheld, "Show all", vec![ViewAction::ShowAll]);
    }
    if !view.sections.is_empty() && app.tool != Tool::Section {
        if let Some(storey) = view.plan {
            let leave = vec![ViewAction::ClearSections, ViewAction::Look(StandardView::Iso)];
            let level = app.federation.level_of_storey(storey).map(|level| level.name).unwrap_or_default();
            remind(Icon::Map, &level, "Leave the plan", leave);
        } else {
            let count = widgets::counted(view.sections.len(), "section");
            remind(Icon::Slice, &count, "Remove", vec![ViewAction::ClearSections]);
        }
    }
    if let Some(explode) = &view.explode {
        let text = if explode.subjects.is_empty() { "Storeys lifted apart" } else { "Exploded, the rest hidden" };
        remind(Command::Explode.icon(), text, "Put back", vec![ViewAction::ToggleExplode]);
    }
    all
}

pub fn explode_bar(ui: &mut Ui, app: &App) {
    let Some(explode) = &app.view().explode else { return };
    let label = ui.label(if explode.subjects.is_empty() { "Storeys" } else { "Spread" });
    let mut amount = explode.amount;
    if ui.add(Slider::new(&mut amount, 0.0..=2.0).show_value(false)).labelled_by(label.id).changed() {
        app.send(ViewAction::Spread(amount));
    }
    let explosion = &app.exploded.explosion;
    if explosion.is_derived() {
        let doubt = if explosion.is_order_assumed { "; the order is a guess" } else { "" };
        let how =
            "The file gives this element one shape and a list of layer thicknesses. Wythe cut these layers from them.";
        ui.colored_label(ui.visuals().warn_fg_color, format!("Derived from the layer set{doubt}")).on_hover_text(how);
    }
}

pub fn legend(ui: &mut Ui, app: &App, legend: &Legend, most_height: f32) {
    ui.set_width(230.0);
    ui.spacing_mut().item_spacing = Vec2::ZERO;
    ui.horizontal(|ui| lists::at_right(ui, |ui| legend_title(ui, app, legend)));
    let height = most_height.min(legend.entries.len() as f32 * theme::ROW_HEIGHT);
    let list = ScrollArea::vertical().max_height(height).min_scrolled_height(height);
    list.show_rows(ui, theme::ROW_HEIGHT, legend.entries.len(), |ui, rows| {
        ui.spacing_mut().interact_size.y = theme::ROW_HEIGHT - 2.0;
        for entry in &legend.entries[rows] {
            ui.horizontal(|ui| ui.with_layout(Layout::right_to_left(Align::Min), |ui| legend_row(ui, app, entry)));
        }
    });
}

/// For a picture: without buttons, and with as many entries as there is room for.
pub fn plain_legend(ui: &mut Ui, legend: &Legend, most_height: f32) {
    ui.set_width(230.0);
    ui.spacing_mut().item_spacing = Vec2::ZERO;
    ui.add(Label::new(widgets::strong(&legend.title)).truncate());
    let room = ((most_height / theme::ROW_HEIGHT) as usize).max(1);
    for LegendEntry { label, color, elements } in legend.entries.iter().take(room) {
        widgets::row(ui, Lead::Swatch(widgets::color(*color)), label, &widgets::grouped(elements.len() as u64), false);
    }
    if legend.entries.len() > room {
        ui.weak(format!("and {} more", legend.entries.len() - room));
    }
}

/// From the right.
fn legend_title(ui: &mut Ui, app: &App, legend: &Legend) {
    let (name, action) = if legend.key.is_none() && app.looks.review().is_some() {
        ("Back to my own view", ViewAction::LeaveReview)
    } else {
        ("Back to the file's own colours", ViewAction::ColorBy(None))
    };
    if widgets::icon_button(ui, Icon::X, name, false).clicked() {
        app.send(action);
    }
    ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
        ui.add(Label::new(widgets::strong(&legend.title)).truncate());
    });
}

/// From the right.
fn legend_row(ui: &mut Ui, app: &App, LegendEntry { label, color, elements }: &LegendEntry) {
    /// Enough to tell, and quick whatever the entry's size.
    const SAMPLED: usize = 200;
    let is_shown = elements.elements().take(SAMPLED).any(|element| !app.view().hidden.has(element));
    let (symbol, verb) = if is_shown { (Icon::Eye, "Hide") } else { (Icon::EyeOff, "Show") };
    if widgets::icon_button(ui, symbol, &format!("{verb} {label}"), false).clicked() {
        app.send(if is_shown { ViewAction::Hide(elements.clone()) } else { ViewAction::Show(elements.clone()) });
    }
    let (swatch, count) = (Lead::Swatch(widgets::color(*color)), widgets::grouped(elements.len() as u64));
    app.link(&widgets::row(ui, swatch, label, &count, app.view().selection == *elements), elements.clone());
}

pub fn statistics(ui: &mut Ui, app: &App, frame_time: Duration) {
    let Some(stage) = &app.stage else { return };
    let drawn = stage.renderer.statistics();
    let milliseconds = |time: Duration| format!("{:.1} ms", time.as_secs_f64() * 1e3);
    let megabytes = |bytes: u64| format!("{:.1} MB", bytes as f64 / 1e6);
    let memory = memory_stats::memory_stats().map(|memory| megabytes(memory.physical_mem as u64));
    ui.spacing_mut().interact_size.y = 14.0;
    Grid::new("statistics").show(ui, |ui| {
        for (name, value) in [
            ("Frame", milliseconds(frame_time)),
            ("Of which our work", milliseconds(app.work_time)),
            ("Draw calls", widgets::grouped(drawn.draw_calls as u64)),
            ("Triangles drawn", widgets::grouped(drawn.drawn_triangles)),
            ("Triangles in all", widgets::grouped(drawn.scene_triangles)),
            ("Geometry on the GPU", megabytes(drawn.geometry_bytes)),
            ("Bytes a triangle", format!("{:.1}", drawn.geometry_bytes as f64 / drawn.scene_triangles.max(1) as f64)),
            ("Memory in all", memory.unwrap_or_default()),
        ] {
            ui.weak(name);
            ui.label(value);
            ui.end_row();
        }
    });
    ui.small(stage.renderer.gpu().description());
}
