//! The Links tab: every relationship, in both directions.

use eframe::egui::Ui;

use super::Page;
use crate::core::listings::links::{Group, Link};
use crate::ui::lists;
use crate::ui::widgets::{self, Icon, Lead};
use crate::window::symbols;

pub fn show(ui: &mut Ui, page: &mut Page, groups: &[Group]) {
    if groups.is_empty() {
        return widgets::empty_state(ui, Icon::Link, "Nothing is linked to this. The Source tab has its record.");
    }
    for Group { label, links } in groups {
        let title = match links.len() {
            1 => (*label).to_owned(),
            count => format!("{label}  ({})", widgets::grouped(count as u64)),
        };
        lists::section(ui, &title, |ui| {
            widgets::virtual_rows(ui, links.len(), |ui, index| row(ui, page, &links[index]))
        });
    }
}

fn row(ui: &mut Ui, page: &mut Page, link: &Link) {
    let Some(target) = page.member.model.entity(link.target) else { return };
    let Some(address) = target.web_address() else {
        return page.entity_row(ui, target, link.note.as_deref().unwrap_or(target.class_name()));
    };
    if widgets::row(ui, Lead::Icon(Icon::ExternalLink), &target.title(), &address, false).clicked() {
        symbols::open_address(ui, &address);
    }
}
