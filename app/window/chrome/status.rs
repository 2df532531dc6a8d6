//! The status bar: what is open, how loading goes, and the way to the dock's panels.

use eframe::egui::{Align, Button, Label, Layout, ProgressBar, RichText, Ui};
use wythe_ifc::Severity;

use crate::federation::{Federation, Roster};
use crate::window::job::Memo;
use crate::window::widgets::{self, Icon};
use crate::window::{Command, Session, dock, theme};

#[derive(Default)]
pub struct Status {
    summary: Memo<(Roster, usize), (String, usize)>,
}

impl Status {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session, panels: &[(&'static str, Icon)]) {
        let diagnostics = session.federation.members().iter().map(|member| member.diagnostics.len()).sum();
        let (summary, warnings) =
            self.summary.get((session.federation.roster(), diagnostics), || summarize(&session.federation)).clone();
        ui.horizontal(|ui| {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                ui.spacing_mut().item_spacing.x = 2.0;
                for &(title, symbol) in
                    panels.iter().rev().filter(|(title, _)| *title != dock::WARNINGS && !summary.is_empty())
                {
                    let is_open = session.dock_panel == Some(title);
                    if ui
                        .add(Button::selectable(is_open, (widgets::icon(symbol), title)))
                        .accessible_name(format!("{title} panel"))
                        .clicked()
                    {
                        session.dock_panel = (!is_open).then_some(title);
                    }
                }
                ui.spacing_mut().item_spacing.x = 8.0;
                if !session.view.selection.is_empty() {
                    ui.separator();
                    ui.weak(format!("{} selected", widgets::grouped(session.view.selection.len() as u64)));
                }
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| match session.load_status() {
                    Some((name, fraction)) => loading(ui, session, &name, fraction),
                    None => {
                        ui.scope(|ui| {
                            ui.set_max_width((ui.available_width() - 120.0).max(0.0));
                            ui.add(Label::new(RichText::new(summary).weak()).truncate());
                        });
                        if warnings > 0 {
                            let (color, label) = (ui.visuals().warn_fg_color, widgets::counted(warnings, "warning"));
                            let atoms =
                                (widgets::icon(Icon::TriangleAlert).color(color), RichText::new(&label).color(color));
                            if ui.add(Button::selectable(false, atoms)).accessible_name(label).clicked() {
                                session.run(Command::Warnings);
                            }
                        }
                    }
                });
            });
        });
    }
}

fn loading(ui: &mut Ui, session: &mut Session, name: &str, fraction: f32) {
    // Until the file is read and indexed, there is no telling how much work it holds.
    if fraction > 0.0 {
        ui.add(ProgressBar::new(fraction).desired_width(140.0).desired_height(6.0).fill(theme::ACCENT));
    } else {
        ui.allocate_ui(eframe::egui::vec2(140.0, 16.0), |ui| ui.centered_and_justified(|ui| ui.spinner()));
    }
    if ui.button("Cancel").clicked() {
        session.cancel_loading();
    }
    ui.add(Label::new(format!("Opening {name}…")).truncate());
}

/// One line about the models, and how many warnings they have.
fn summarize(federation: &Federation) -> (String, usize) {
    let members = federation.members();
    let elements = federation.filter(|member, node| member.model.node(node).is_physical());
    let elements = widgets::counted(elements.len(), "element");
    let line = match members {
        [] => String::new(),
        [only] => format!("{}  ·  {}  ·  {elements}", only.name(), only.model.schema().version().name()),
        _ => format!("{} models  ·  {elements}", members.len()),
    };
    (line, members.iter().flat_map(|member| &member.diagnostics).filter(|it| it.severity != Severity::Info).count())
}
