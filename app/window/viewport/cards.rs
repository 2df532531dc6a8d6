//! What floats over the 3D view: the tool's bar, the legend, what is hidden, and the statistics.

use std::time::Duration;

use eframe::egui::{Align, Align2, Area, Id, Label, Layout, Order, Rect, ScrollArea, Slider, Ui, Vec2};

use crate::federation::ElementSet;
use crate::view::{Legend, ViewState};
use crate::window::job::Memo;
use crate::window::widgets::{self, Icon, Lead};
use crate::window::{Command, Session, theme};

/// A card in a corner of the view, or at the middle of a side.
pub fn card(ui: &Ui, view: Rect, name: &str, align: Align2, inset: Vec2, contents: impl FnOnce(&mut Ui)) {
    let at = align.pos_in_rect(&view.shrink2(Vec2::splat(10.0) + inset));
    let area =
        Area::new(Id::unique(name)).order(Order::Middle).pivot(align).fixed_pos(at).constrain_to(view).fade_in(false);
    area.show(ui.ctx(), |ui| theme::card_frame(ui).show(ui, contents));
}

#[derive(Default)]
pub struct Cards {
    counts: Memo<(u64, [ElementSet; 2]), [usize; 2]>,
}

impl Cards {
    /// Says all the ways in which the view shows less than the model.
    pub fn reminders(&mut self, ui: &Ui, rect: Rect, session: &mut Session) {
        let (view, federation) = (&session.view, &session.federation);
        let sets = [view.hidden.clone(), view.ghosted.clone()];
        let built = |set: &ElementSet| {
            set.iter().filter(|it| federation.member(it.model).is_some_and(|member| member.is_built(it.node))).count()
        };
        let [hidden, ghosted] = *self.counts.get((federation.revision(), sets.clone()), || sets.each_ref().map(built));
        let withheld = [(hidden, "hidden"), (ghosted, "ghosted")].into_iter().filter(|it| it.0 > 0);
        let withheld: Vec<_> =
            withheld.map(|(count, how)| format!("{} {how}", widgets::grouped(count as u64))).collect();
        let mut lines = Vec::new();
        lines.extend((!withheld.is_empty()).then(|| (Icon::EyeOff, withheld.join(", "), "Show all", Command::ShowAll)));
        match view.plan {
            _ if view.sections.is_empty() || session.tool == crate::window::Tool::Section => {}
            Some(storey) => lines.push((Icon::Map, federation.title(storey), "Leave the plan", Command::ClearSections)),
            None => lines.push((
                Icon::Slice,
                widgets::counted(view.sections.len(), "section"),
                "Remove",
                Command::ClearSections,
            )),
        }
        if let Some(explode) = &view.explode {
            let text = if explode.subjects.is_empty() { "Storeys lifted apart" } else { "Exploded, the rest hidden" };
            lines.push((Command::Explode.icon(), text.into(), "Put back", Command::Explode));
        }
        if lines.is_empty() {
            return;
        }
        card(ui, rect, "reminders", Align2::LEFT_TOP, Vec2::ZERO, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            for (symbol, text, action, command) in lines {
                ui.horizontal(|ui| {
                    ui.label(widgets::icon(symbol).weak());
                    ui.label(text);
                    if ui.link(action).clicked() {
                        let was_plan = command == Command::ClearSections && session.view.plan.is_some();
                        session.run(command);
                        was_plan.then(|| session.run(Command::ViewIso));
                    }
                });
            }
        });
    }
}

pub fn explode_bar(ui: &mut Ui, session: &mut Session) {
    let Some(explode) = &mut session.view.explode else { return };
    let label = ui.label(if explode.subjects.is_empty() { "Storeys" } else { "Spread" });
    ui.add(Slider::new(&mut explode.amount, 0.0..=2.0).show_value(false)).labelled_by(label.id);
    if let Some(explosion) = session.stage.as_ref().map(|stage| stage.explosion()).filter(|it| it.is_derived()) {
        let doubt = if explosion.is_order_assumed { ", which does not say which side is first" } else { "" };
        ui.colored_label(ui.visuals().warn_fg_color, format!("Derived from the layer set{doubt}")).on_hover_text(
            "The file gives this element one shape and a list of layer thicknesses. Wythe cut these layers from them.",
        );
    }
}

pub fn legend(ui: &mut Ui, session: &mut Session, legend: &Legend, height: f32) {
    ui.set_width(230.0);
    ui.spacing_mut().item_spacing = Vec2::ZERO;
    ui.horizontal(|ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if widgets::icon_button(ui, Icon::X, "Back to the file's own colours", false).clicked() {
                session.color_by(None);
            }
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                ui.add(Label::new(widgets::strong(&legend.title)).truncate())
            });
        });
    });
    let height = height.min(legend.entries.len() as f32 * theme::ROW_HEIGHT);
    ScrollArea::vertical().max_height(height).min_scrolled_height(height).show_rows(
        ui,
        theme::ROW_HEIGHT,
        legend.entries.len(),
        |ui, rows| {
            ui.spacing_mut().interact_size.y = theme::ROW_HEIGHT - 2.0;
            for entry in &legend.entries[rows] {
                ui.horizontal(|ui| {
                    ui.with_layout(Layout::right_to_left(Align::Min), |ui| {
                        let is_shown =
                            entry.elements.elements().take(200).any(|element| !session.view.hidden.has(element));
                        let (symbol, verb) = if is_shown { (Icon::Eye, "Hide") } else { (Icon::EyeOff, "Show") };
                        if widgets::icon_button(ui, symbol, &format!("{verb} {}", entry.label), false).clicked() {
                            (if is_shown { ViewState::hide } else { ViewState::show })(
                                &mut session.view,
                                &session.federation,
                                &entry.elements,
                            );
                        }
                        let (swatch, count) =
                            (Lead::Swatch(widgets::color(entry.color)), widgets::grouped(entry.elements.len() as u64));
                        let row =
                            widgets::row(ui, swatch, &entry.label, &count, session.view.selection == entry.elements);
                        session.link(&row, entry.elements.clone());
                    });
                });
            }
        },
    );
}

pub fn statistics(ui: &mut Ui, session: &Session, frame_time: Duration) {
    let Some(stage) = &session.stage else { return };
    let it = stage.renderer.statistics();
    let milliseconds = |time: Duration| format!("{:.1} ms", time.as_secs_f64() * 1e3);
    let megabytes = |bytes: u64| format!("{:.1} MB", bytes as f64 / 1e6);
    ui.spacing_mut().interact_size.y = 14.0;
    eframe::egui::Grid::new("statistics").show(ui, |ui| {
        for (name, value) in [
            ("Frame", milliseconds(frame_time)),
            ("Of which our work", milliseconds(session.work_time)),
            ("Draw calls", widgets::grouped(it.draw_calls as u64)),
            ("Triangles drawn", widgets::grouped(it.drawn_triangles)),
            ("Triangles in all", widgets::grouped(it.scene_triangles)),
            ("Geometry on the GPU", megabytes(it.geometry_bytes)),
            ("Bytes a triangle", format!("{:.1}", it.geometry_bytes as f64 / it.scene_triangles.max(1) as f64)),
            (
                "Memory in all",
                memory_stats::memory_stats().map(|it| megabytes(it.physical_mem as u64)).unwrap_or_default(),
            ),
        ] {
            ui.weak(name);
            ui.label(value);
            ui.end_row();
        }
    });
    ui.small(stage.renderer.gpu().description());
}
