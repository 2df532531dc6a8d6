//! The Source tab: the record as written, with its attributes named and its references to follow.

use eframe::egui::{Align, Layout, RichText, Ui};
use wythe_ifc::{Entity, SourceToken};

use super::Page;
use crate::ui::widgets::{self, Icon};

const MOST_TOKENS: usize = 200;
const MOST_CHARACTERS: usize = 1000;

pub fn show(ui: &mut Ui, page: &mut Page, entity: Entity) {
    ui.horizontal(|ui| {
        ui.monospace(format!("#{} = {}", entity.id(), entity.class_name()));
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if widgets::icon_button(ui, Icon::Copy, "Copy the record", false).clicked() {
                page.app.copy(String::from_utf8_lossy(entity.source()).into_owned());
            }
        });
    });
    ui.spacing_mut().interact_size.y = 15.0;
    ui.style_mut().interaction.selectable_labels = true;
    for field in entity.source_fields() {
        ui.add_space(6.0);
        ui.label(RichText::new(if field.name.is_empty() { "Not in the schema" } else { field.name }).small().weak());
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing.x = 0.0;
            for token in field.tokens.iter().take(MOST_TOKENS) {
                match token {
                    SourceToken::Text(text) => {
                        let cut = text.char_indices().nth(MOST_CHARACTERS).map(|(end, _)| format!("{}…", &text[..end]));
                        ui.monospace(cut.as_deref().unwrap_or(text));
                    }
                    SourceToken::Reference(target) => {
                        let link = ui
                            .link(RichText::new(format!("#{}", target.id())).monospace())
                            .on_hover_text(target.class_name());
                        page.lead_to(&link, *target);
                    }
                }
            }
            if field.tokens.len() > MOST_TOKENS {
                ui.weak(" … copy the record to see the rest");
            }
        });
    }
}
