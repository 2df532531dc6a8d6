//! All that could not be read or drawn as the file has it.

use eframe::egui::{ScrollArea, Ui};

use super::{Entry, Panel};
use crate::ui::theme;
use crate::ui::widgets::{self, Icon};
use crate::window::app::{App, WARNINGS};
use crate::window::symbols;

#[derive(Default)]
pub struct Warnings {}

impl Panel for Warnings {
    fn entry(&self) -> Entry {
        Entry { title: WARNINGS, icon: Icon::TriangleAlert }
    }

    fn show(&mut self, ui: &mut Ui, app: &App) {
        let members = app.federation.members();
        let count = members.iter().map(|member| member.diagnostics.len()).sum();
        if count == 0 {
            return widgets::empty_state(ui, Icon::CircleCheck, "Everything was read and drawn as the file has it.");
        }
        let all = members.iter().flat_map(|member| member.diagnostics.iter().map(move |it| (member, it)));
        ScrollArea::vertical().auto_shrink(false).show_rows(ui, theme::ROW_HEIGHT, count, |ui, rows| {
            for (member, diagnostic) in all.skip(rows.start).take(rows.len()) {
                let entity = diagnostic.id.and_then(|id| member.model.entity(id));
                let text = match (entity, diagnostic.id) {
                    (Some(entity), _) => format!("{} #{}: {}", entity.title(), entity.id(), diagnostic.message),
                    (None, Some(id)) => format!("#{id}: {}", diagnostic.message),
                    (None, None) => diagnostic.message.clone(),
                };
                let element = entity.and_then(|it| it.node()).map(|node| member.element(node));
                let is_selected = element.is_some_and(|it| app.view().selection.has(it));
                let lead = symbols::severity_lead(ui, diagnostic.severity);
                let response = widgets::row(ui, lead, &text, &member.name(), is_selected);
                if let Some(element) = element {
                    app.link(&response, element);
                }
            }
        });
    }
}
