//! The status bar: what is open, how loading and other work go, and the way to the dock's panels.

use std::time::Duration;

use eframe::egui::{Align, Button, Label, Layout, ProgressBar, RichText, Ui, vec2};
use wythe_ifc::{Class, Severity};

use crate::core::Action;
use crate::core::federation::{Federation, Roster};
use crate::core::operation::Operation;
use crate::ui::widgets::{self, Icon};
use crate::ui::{lists, theme};
use crate::window::app::{App, BOUNDARIES, Request, WARNINGS};
use crate::window::commands::Command;
use crate::window::panels::Entry;

const BAR_WIDTH: f32 = 140.0;

#[derive(Default)]
pub struct Status {
    /// Its key also counts the diagnostics, which grow as a model is read.
    summary: Operation<(Roster, usize), Summary>,
}

struct Summary {
    line: String,
    warnings: usize,
}

impl Status {
    pub fn show(&mut self, ui: &mut Ui, app: &App, panels: &[Entry]) {
        ui.horizontal(|ui| {
            lists::at_right(ui, |ui| {
                if !app.federation.members().is_empty() {
                    panel_buttons(ui, app, panels);
                }
                ui.spacing_mut().item_spacing.x = 8.0;
                let selected = app.view().selection.len();
                if selected > 0 {
                    ui.separator();
                    ui.weak(format!("{} selected", widgets::grouped(selected as u64)));
                }
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| self.state(ui, app));
            });
        });
    }

    fn state(&mut self, ui: &mut Ui, app: &App) {
        if app.has_tasks() {
            ui.ctx().request_repaint_after(Duration::from_millis(100));
        }
        if let Some((name, fraction)) = app.load_status() {
            return work(ui, app, &format!("Opening {name}"), fraction, Action::CancelLoading);
        }
        if let Some((label, fraction)) = app.task_status() {
            return work(ui, app, label, fraction, Action::CancelTasks);
        }
        let diagnostics = app.federation.members().iter().map(|member| member.diagnostics.len()).sum();
        let summary = self.summary.get(&app.runner, "counting", (app.federation.roster(), diagnostics), || {
            let federation = app.federation.clone();
            move || Summary::of(&federation)
        });
        let Some(Summary { line, warnings }) = summary else { return };
        ui.scope(|ui| {
            ui.set_max_width((ui.available_width() - 120.0).max(0.0));
            ui.add(Label::new(RichText::new(&*line).weak()).truncate());
        });
        if *warnings > 0 {
            let (color, label) = (ui.visuals().warn_fg_color, widgets::counted(*warnings, "warning"));
            let atoms = (widgets::icon(Icon::TriangleAlert).color(color), RichText::new(&label).color(color));
            if ui.add(Button::selectable(false, atoms)).accessible_name(label).clicked() {
                app.send(Command::Warnings);
            }
        }
    }
}

/// From the right.
fn panel_buttons(ui: &mut Ui, app: &App, panels: &[Entry]) {
    ui.spacing_mut().item_spacing.x = 2.0;
    // Most buildings have space boundaries, and few users want them.
    for &Entry { title, icon } in panels.iter().rev().filter(|panel| ![WARNINGS, BOUNDARIES].contains(&panel.title)) {
        let is_open = app.dock_panel == Some(title);
        let button = Button::selectable(is_open, (widgets::icon(icon), title));
        if ui.add(button).accessible_name(format!("{title} panel")).clicked() {
            app.send(Request::ShowPanel(if is_open { None } else { Some(title) }));
        }
    }
}

fn work(ui: &mut Ui, app: &App, label: &str, fraction: f32, cancel: Action) {
    // Until a file is read and indexed, there is no telling how much work it holds.
    if fraction > 0.0 {
        ui.add(ProgressBar::new(fraction).desired_width(BAR_WIDTH).desired_height(6.0).fill(theme::ACCENT));
    } else {
        ui.allocate_ui(vec2(BAR_WIDTH, 16.0), |ui| ui.centered_and_justified(|ui| ui.spinner()));
    }
    if ui.button("Cancel").clicked() {
        app.send(cancel);
    }
    ui.add(Label::new(format!("{label}…")).truncate());
}

/// How many elements there are or, with none, how many of what an engineer's model has in their place.
fn contents(federation: &Federation) -> String {
    let count = |class| federation.filter(|member, node| member.model.node(node).is_a(class)).len();
    let elements = federation.filter(|member, node| member.model.node(node).is_physical()).len();
    if elements == 0 {
        for (class, noun) in [
            (Class::IfcStructuralMember, "structural member"),
            (Class::IfcAlignment, "alignment"),
            (Class::IfcAnnotation, "annotation"),
        ] {
            if let found @ 1.. = count(class) {
                return widgets::counted(found, noun);
            }
        }
    }
    widgets::counted(elements, "element")
}

impl Summary {
    fn of(federation: &Federation) -> Self {
        let members = federation.members();
        let elements = contents(federation);
        let line = match members {
            [] => String::new(),
            [only] => format!("{}  ·  {}  ·  {elements}", only.name(), only.model.schema().version().name()),
            _ => format!("{} models  ·  {elements}", members.len()),
        };
        let diagnostics = members.iter().flat_map(|member| &member.diagnostics);
        Self { line, warnings: diagnostics.filter(|it| it.severity != Severity::Info).count() }
    }
}
