//! All that could not be read or drawn as the file has it.

use eframe::egui::{ScrollArea, Ui};
use wythe_ifc::Severity;

use super::DockPanel;
use crate::window::widgets::{self, Icon, Lead};
use crate::window::{Session, theme};

pub struct Warnings;

impl DockPanel for Warnings {
    fn title(&self) -> &'static str {
        super::WARNINGS
    }

    fn icon(&self) -> Icon {
        Icon::TriangleAlert
    }

    fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        let federation = session.federation.clone();
        let all =
            || federation.members().iter().flat_map(|member| member.diagnostics.iter().map(move |it| (member, it)));
        let count = federation.members().iter().map(|member| member.diagnostics.len()).sum();
        if count == 0 {
            return widgets::empty_state(ui, Icon::CircleCheck, "Everything was read and drawn as the file has it.");
        }
        ScrollArea::vertical().auto_shrink(false).show_rows(ui, theme::ROW_HEIGHT, count, |ui, rows| {
            for (member, diagnostic) in all().skip(rows.start).take(rows.len()) {
                let lead = match diagnostic.severity {
                    Severity::Error => Lead::Tinted(Icon::CircleAlert, ui.visuals().error_fg_color),
                    Severity::Warning => Lead::Tinted(Icon::TriangleAlert, ui.visuals().warn_fg_color),
                    Severity::Info => Lead::Icon(Icon::Info),
                };
                let entity = diagnostic.id.and_then(|id| member.model.entity(id));
                let subject = entity
                    .map(|it| format!("{} #{}: ", it.title(), it.id()))
                    .or(diagnostic.id.map(|id| format!("#{id}: ")));
                let element = entity.and_then(|it| it.node()).map(|node| member.element(node));
                let selected = element.is_some_and(|it| session.view.selection.has(it));
                let response = widgets::row(
                    ui,
                    lead,
                    &(subject.unwrap_or_default() + &diagnostic.message),
                    &member.name(),
                    selected,
                );
                element.into_iter().for_each(|element| session.link(&response, element));
            }
        });
    }
}
