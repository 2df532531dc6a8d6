//! The Links tab: every relationship, in both directions.

use eframe::egui::Ui;
use wythe_ifc::Entity;

use super::{Page, section};
use crate::window::widgets::{self, Icon, Lead};

pub struct Group {
    label: &'static str,
    /// Each target's instance number, and what the relationship adds.
    links: Vec<(u64, Option<String>)>,
}

pub fn of(entity: Entity) -> Vec<Group> {
    let groups = entity.links().into_iter();
    groups
        .map(|it| Group {
            label: it.label,
            links: it.links.into_iter().map(|link| (link.target.id(), link.note)).collect(),
        })
        .collect()
}

pub fn show(ui: &mut Ui, page: &mut Page, groups: &[Group]) {
    if groups.is_empty() {
        return widgets::empty_state(ui, Icon::Link, "Nothing is linked to this. The Source tab has its record.");
    }
    for Group { label, links } in groups {
        let title = if links.len() > 1 {
            format!("{label}  ({})", widgets::grouped(links.len() as u64))
        } else {
            (*label).to_owned()
        };
        section(ui, &title, |ui| {
            widgets::virtual_rows(ui, links.len(), |ui, index| {
                let (id, note) = &links[index];
                let Some(target) = page.member.model.entity(*id) else { return };
                match target.web_address() {
                    Some(address)
                        if widgets::row(ui, Lead::Icon(Icon::ExternalLink), &target.title(), &address, false)
                            .clicked() =>
                    {
                        widgets::open_address(ui, &address);
                    }
                    Some(_) => {}
                    None => page.entity_row(ui, target, note.as_deref().unwrap_or(target.class_name())),
                }
            });
        });
    }
}
